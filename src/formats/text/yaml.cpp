#include "raillab/core/result.h"
#include "raillab/core/text.h"
#include "text/json_element.h"

#include <fmt/format.h>
#include <yaml.h>

#include <bit>

namespace raillab {
namespace {

std::string yamlText(const yaml_char_t* text)
{
    return text == nullptr ? "" : std::bit_cast<const char*>(text);
}

nlohmann::json scalarOf(const yaml_event_t& event)
{
    const std::string text = yamlText(event.data.scalar.value);
    if (event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE) {
        return text;
    }
    if (const auto whole = parseCount(text)) {
        return *whole;
    }
    const auto number = parseNumber(text);
    return number                                          ? nlohmann::json(*number)
           : text.empty() || text == "~" || text == "null" ? nlohmann::json()
                                                           : nlohmann::json(text);
}

/// Builds the value of a document from the parser's events.
class YamlTree { // NOLINT(bugprone-exception-escape): a null JSON value is made without throwing.
public:
    Result<> take(const yaml_event_t& event)
    {
        switch (event.type) {
        case YAML_SCALAR_EVENT:
            return put({scalarOf(event), yamlText(event.data.scalar.anchor), 1 + event.data.scalar.length / 16});
        case YAML_SEQUENCE_START_EVENT:
            return open({nlohmann::json::array(), yamlText(event.data.sequence_start.anchor)});
        case YAML_MAPPING_START_EVENT:
            return open({nlohmann::json::object(), yamlText(event.data.mapping_start.anchor)});
        case YAML_SEQUENCE_END_EVENT:
        case YAML_MAPPING_END_EVENT: {
            Node node = std::move(m_open.back());
            m_open.pop_back();
            return put(std::move(node));
        }
        case YAML_ALIAS_EVENT:
            return repeat(yamlText(event.data.alias.anchor));
        default:
            return Done{};
        }
    }

    [[nodiscard]] nlohmann::json root() && { return std::move(m_root); }

private:
    struct Node { // NOLINT(bugprone-exception-escape)
        nlohmann::json value;
        std::string anchor;
        std::size_t size = 1; ///< With all that it holds.
        std::size_t depth = 0;
        std::optional<std::string> key; ///< Whose value comes next.
    };

    static constexpr std::size_t mostValues = 5'000'000;
    static constexpr std::size_t deepest = JsonFile::deepestNesting;

    static Refusal tooDeep() { return {fmt::format("lists and objects are nested more than {} deep", deepest)}; }

    Result<> open(Node node)
    {
        m_open.push_back(std::move(node));
        return m_open.size() > deepest ? Result<>(tooDeep()) : Done{};
    }

    /// An alias of aliases can stand for more values than there is memory.
    Result<> spend(std::size_t values)
    {
        m_values += values;
        return m_values > mostValues ? Result<>(Refusal{fmt::format("the file has more than {} values", mostValues)})
                                     : Done{};
    }

    Result<> repeat(const std::string& anchor)
    {
        const auto found = m_anchors.find(anchor);
        if (found == m_anchors.end()) {
            return Refusal{fmt::format("there is no anchor &{}", anchor)};
        }
        const Node& node = found->second;
        const auto spent = spend(node.size);
        return spent ? put({node.value, {}, node.size, node.depth}) : spent;
    }

    Result<> put(Node node)
    {
        if (auto spent = spend(node.anchor.empty() ? 1 : node.size); !spent || node.depth > deepest) {
            return spent ? tooDeep() : spent;
        }
        if (!node.anchor.empty()) {
            m_anchors[node.anchor] = node;
        }
        if (m_open.empty()) {
            if (!m_root.is_null() && !node.value.is_null()) {
                return Refusal{"the file has more than one document"};
            }
            m_root = m_root.is_null() ? std::move(node.value) : std::move(m_root);
            return Done{};
        }
        Node& parent = m_open.back();
        parent.size += node.size;
        parent.depth = std::max(parent.depth, node.depth + 1);
        if (parent.value.is_array()) {
            parent.value.push_back(std::move(node.value));
        } else if (!parent.key) {
            parent.key = node.value.is_string() ? node.value.get<std::string>() : std::to_string(m_values);
        } else if (const std::string key = *std::exchange(parent.key, std::nullopt);
                   key == "<<" && node.value.is_object()) {
            parent.value.insert(node.value.begin(), node.value.end());
        } else {
            parent.value[key] = std::move(node.value);
        }
        return Done{};
    }

    std::vector<Node> m_open;
    std::map<std::string, Node> m_anchors;
    nlohmann::json m_root;
    std::size_t m_values = 0;
};

} // namespace

void JsonFile::parseYaml()
{
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, std::bit_cast<const unsigned char*>(m_source.text.data()),
                                 m_source.text.size());
    YamlTree tree;
    for (bool isOver = false; !isOver && isSound();) {
        yaml_event_t event;
        if (yaml_parser_parse(&parser, &event) == 0) {
            error(fmt::format("this is not valid YAML: {}",
                              parser.problem != nullptr ? parser.problem : "it is too large"),
                  static_cast<int>(parser.problem_mark.line) + 1);
            break;
        }
        if (const auto taken = tree.take(event); !taken) {
            error(taken.error().reason, static_cast<int>(event.start_mark.line) + 1);
        }
        isOver = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    m_root = std::move(tree).root();
}

} // namespace raillab
