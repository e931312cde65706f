#include "text/xml.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace raillab {
namespace {

constexpr std::size_t mostXmlTags = 20'000'000;
constexpr int deepestXmlNesting = 64;
constexpr std::ptrdiff_t mostAttributes = 200;

/// Stops at the first node that is beyond a limit.
struct LimitWalker : pugi::xml_tree_walker {
    pugi::xml_node culprit;
    std::string cause;

    bool for_each(pugi::xml_node& node) override
    {
        if (depth() > deepestXmlNesting) {
            cause = fmt::format("elements are nested more than {} deep", deepestXmlNesting);
        } else if (std::distance(node.attributes_begin(), node.attributes_end()) > mostAttributes) {
            cause = fmt::format("an element has more than {} attributes", mostAttributes);
        } else if (node.type() == pugi::node_doctype &&
                   std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
            cause = "the file defines entities of its own, which are not supported; write their text in their place";
        } else if (depth() == 0 && node.type() == pugi::node_element &&
                   node !=
                       node.root().find_child([](pugi::xml_node each) { return each.type() == pugi::node_element; })) {
            cause = "this is not well-formed XML: there is a second root element";
        }
        culprit = node;
        return cause.empty();
    }
};

std::string_view localName(std::string_view name)
{
    return name.substr(name.find(':') + 1);
}

bool isNamed(std::string_view name, std::string_view wanted)
{
    // Setting this bit makes a capital small. Names hold no two other characters that it could confuse.
    const auto small = [](char letter) { return static_cast<unsigned char>(letter) | 0x20U; };
    return std::ranges::equal(localName(name), wanted, {}, small, small);
}

/// `ETCS Level 2` is `ETCS_level_2`.
std::string choiceKey(std::string_view text)
{
    std::string key = folded(text);
    std::erase_if(key, [](char each) { return each == ' ' || each == '_' || each == '-'; });
    return key;
}

} // namespace

std::string_view XmlElement::name() const
{
    return localName(m_node.name());
}

bool XmlElement::is(std::string_view wanted) const
{
    return isNamed(m_node.name(), wanted);
}

Place XmlElement::place() const
{
    return m_file->placeOf(m_node.offset_debug());
}

void XmlElement::error(const std::string& cause) const
{
    m_file->m_diagnostics.error(place(), cause);
}

void XmlElement::warn(const std::string& cause) const
{
    m_file->m_diagnostics.warn(place(), cause);
}

std::vector<XmlElement> XmlElement::children() const
{
    std::vector<XmlElement> elements;
    for (const pugi::xml_node node : m_node.children()) {
        if (node.type() == pugi::node_element) {
            elements.emplace_back(*m_file, node);
        }
    }
    return elements;
}

std::vector<XmlElement> XmlElement::listed(std::string_view list, std::string_view wanted) const
{
    const auto parent = child(list);
    auto elements = parent ? parent->children() : std::vector<XmlElement>();
    std::erase_if(elements, [&](const XmlElement& each) { return !each.is(wanted); });
    return elements;
}

std::optional<XmlElement> XmlElement::child(std::string_view wanted) const
{
    const auto node = m_node.find_child([&](pugi::xml_node each) { return isNamed(each.name(), wanted); });
    return node.empty() ? std::nullopt : std::optional(XmlElement(*m_file, node));
}

std::vector<XmlElement> XmlElement::all(std::string_view wanted) const
{
    std::vector<XmlElement> found;
    const auto collect = [&](pugi::xml_node node) {
        if (isNamed(node.name(), wanted)) {
            found.emplace_back(*m_file, node);
        }
        return false;
    };
    collect(m_node);
    m_node.find_node(collect);
    return found;
}

std::string_view XmlElement::text(std::string_view field) const
{
    const auto attribute = m_node.find_attribute([&](pugi::xml_attribute each) { return isNamed(each.name(), field); });
    if (!attribute.empty()) {
        return trimmed(attribute.value());
    }
    const auto element = child(field);
    return element ? trimmed(element->m_node.child_value()) : "";
}

std::string_view XmlElement::text(std::string_view element, std::string_view field) const
{
    const auto inner = child(element);
    return inner ? inner->text(field) : "";
}

std::string_view XmlElement::firstOf(std::initializer_list<std::string_view> fields) const
{
    const auto* field = std::ranges::find_if(fields, [&](std::string_view each) { return !text(each).empty(); });
    return field == fields.end() ? "" : text(*field);
}

bool XmlElement::require(std::initializer_list<std::string_view> fields) const
{
    bool complete = true;
    for (const std::string_view field : fields) {
        if (text(field).empty()) {
            error(fmt::format("<{}> has no {}", name(), field));
            complete = false;
        }
    }
    return complete;
}

void XmlElement::allowOnly(const std::vector<std::string>& fields) const
{
    const auto check = [&](std::string_view field) {
        if (std::ranges::none_of(fields, [&](const std::string& each) { return isNamed(field, each); })) {
            warn(fmt::format("<{}> has an unknown field {}, which is ignored{}", name(), field,
                             suggestion(field, fields)));
        }
    };
    std::ranges::for_each(m_node.attributes(), [&](pugi::xml_attribute each) { check(each.name()); });
    std::ranges::for_each(children(), check, &XmlElement::name);
}

void XmlElement::reject(std::string_view field, std::string_view expected) const
{
    child(field).value_or(*this).error(fmt::format("{} is \"{}\", but must be {}", field, text(field), expected));
}

std::optional<double> XmlElement::number(std::string_view field, Bounds bounds) const
{
    const auto value = parseNumber(text(field));
    if (value && *value >= bounds.least && *value <= bounds.most) {
        return value;
    }
    if (!text(field).empty()) {
        reject(field, fmt::format("a number from {} to {}", bounds.least, bounds.most));
    }
    return std::nullopt;
}

std::optional<std::uint32_t> XmlElement::count(std::string_view field, Bounds bounds) const
{
    const auto value = parseCount(text(field));
    if (value && *value >= bounds.least && *value <= bounds.most) {
        return value;
    }
    if (!text(field).empty()) {
        reject(field, fmt::format("a whole number from {} to {}", bounds.least, bounds.most));
    }
    return std::nullopt;
}

std::optional<bool> XmlElement::flag(std::string_view field) const
{
    constexpr std::array<std::pair<std::string_view, bool>, 6> words = {
        {{"true", true}, {"false", false}, {"Yes", true}, {"No", false}, {"1", true}, {"0", false}}};
    return choice<bool>(field, words);
}

std::optional<std::size_t> XmlElement::indexAmong(std::string_view field,
                                                  const std::vector<std::string_view>& names) const
{
    if (text(field).empty()) {
        return std::nullopt;
    }
    const auto found = std::ranges::find(names, choiceKey(text(field)), choiceKey);
    if (found == names.end()) {
        reject(field, fmt::format("one of {}", fmt::join(names, ", ")));
        return std::nullopt;
    }
    return static_cast<std::size_t>(found - names.begin());
}

void LeftOut::note(const Place& place, Diagnostics& diagnostics) const
{
    std::vector<std::string> items;
    items.reserve(m_counts.size());
    for (const auto& [what, count] : m_counts) {
        items.push_back(fmt::format("{} ({})", what, count));
    }
    if (!items.empty()) {
        diagnostics.note(place, fmt::format("left out: {}", fmt::join(items, ", ")));
    }
}

XmlFile::XmlFile(const Source& source, Diagnostics& diagnostics) : m_name(source.name), m_diagnostics(diagnostics)
{
    if (static_cast<std::size_t>(std::ranges::count(source.text, '<')) > mostXmlTags) {
        diagnostics.error(source.at(0), fmt::format("the file has more than {} tags", mostXmlTags));
        return;
    }
    for (std::size_t at = source.text.find('\n'); at != std::string::npos; at = source.text.find('\n', at + 1)) {
        m_lineStarts.push_back(static_cast<std::ptrdiff_t>(at) + 1);
    }
    const auto parsed = m_document.load_buffer(source.text.data(), source.text.size(),
                                               pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
    if (!parsed) {
        diagnostics.error(placeOf(parsed.offset), "this is not well-formed XML: " + folded(parsed.description()));
        m_document.reset();
    } else if (LimitWalker walker; !m_document.traverse(walker)) {
        diagnostics.error(placeOf(walker.culprit.offset_debug()), walker.cause);
        m_document.reset();
    }
}

std::optional<XmlElement> XmlFile::root() const
{
    const pugi::xml_node node = m_document.document_element();
    return node.empty() ? std::nullopt : std::optional(XmlElement(*this, node));
}

std::vector<XmlElement> XmlFile::records(std::string_view name) const
{
    const auto top = root();
    if (!top) {
        return {};
    }
    const double version = parseNumber(top->text("Version")).value_or(1);
    if (top->is("railml") && version >= 3) {
        top->error(fmt::format("this is railML {}, and of timetables RailLab reads railML 2", top->text("Version")));
        return {};
    }
    if (!top->is("railml") && !top->is("KSS") && version >= 2) {
        top->error(fmt::format("the file has format version {}, and needs a later RailLab", top->text("Version")));
        return {};
    }
    auto found = XmlElement(*this, m_document.root()).all(name);
    if (found.empty()) {
        top->error(fmt::format("<{}> holds no <{}>", top->name(), name));
    }
    return found;
}

Place XmlFile::placeOf(std::ptrdiff_t offset) const
{
    return {m_name, static_cast<int>(std::ranges::upper_bound(m_lineStarts, offset) - m_lineStarts.begin())};
}

} // namespace raillab
