#include "raillab/queries/query.h"

#include "raillab/core/text.h"
#include "raillab/protocol/dispatch_message.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::query {
namespace {

/// Cuts the first field off the line.
std::string_view takeField(std::string_view& line)
{
    const std::size_t bar = line.find('|');
    const std::string_view field = trimmed(line.substr(0, bar));
    line.remove_prefix(bar == std::string_view::npos ? line.size() : bar + 1);
    return field;
}

/// What it must be, if it is not.
std::optional<std::string_view> misfit(const Json& value, Parameter::Type type)
{
    const auto unless = [](bool fits, std::string_view wanted) { return fits ? std::nullopt : std::optional(wanted); };
    switch (type) {
    case Parameter::Type::Text:
        return unless(value.is_string(), "a string");
    case Parameter::Type::Seconds:
        return unless(value.is_number() && value >= 0 && value <= 1'000'000, "a number from 0 to 1000000");
    case Parameter::Type::Count:
        return unless(value.is_number_unsigned(), "a whole number, 0 or more");
    case Parameter::Type::Lines:
        return unless(value.is_array() && std::ranges::all_of(value, &Json::is_string), "a list of strings");
    case Parameter::Type::Object:
        break;
    }
    return unless(value.is_object(), "an object");
}

/// Copying or printing a value recurses, so its depth is bounded.
Result<Json> parseArguments(const std::string& text)
{
    constexpr int deepest = 16;
    bool isTooDeep = false;
    const auto keeps = [&](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
        isTooDeep = isTooDeep || depth > deepest;
        return !isTooDeep;
    };
    Json arguments = trimmed(text).empty() ? Json::object() : Json::parse(text, keeps, false);
    if (isTooDeep || !arguments.is_object()) {
        return Refusal{isTooDeep ? "the arguments are nested too deeply" : "the arguments are not a JSON object"};
    }
    return {std::move(arguments)};
}

} // namespace

Result<> check(const Query& query, std::initializer_list<Parameter> parameters)
{
    for (const auto& [name, value] : query.arguments.items()) {
        const auto* parameter = std::ranges::find(parameters, name, &Parameter::name);
        if (parameter == parameters.end()) {
            std::vector<std::string> known(parameters.size());
            std::ranges::transform(parameters, known.begin(), &Parameter::name);
            return Refusal{fmt::format("{} has no argument \"{}\"{}", query.name, name, suggestion(name, known))};
        }
        if (const auto wanted = misfit(value, parameter->type)) {
            return Refusal{fmt::format("{} must be {}", name, *wanted)};
        }
    }
    return Done{};
}

bool Reader::isForIt(std::string_view line)
{
    const bool isToLab = takeField(line) == "0";
    const std::string_view name = takeField(line);
    return isToLab && (name == "query" || name == "queryPart");
}

std::optional<Result<Query>> Reader::take(std::string_view line)
{
    m_isCut = m_isCut || line.size() > longestLine || m_parts.size() > mostBytes;
    takeField(line);
    const bool isLast = takeField(line) == "query";
    const std::string name(isLast ? takeField(line) : "");
    m_parts += m_isCut ? "" : line;
    if (!isLast) {
        return std::nullopt;
    }
    auto arguments = parseArguments(std::exchange(m_parts, {}));
    if (std::exchange(m_isCut, false)) {
        return Refusal{fmt::format("a line may have {} bytes, and a query {} MiB; send long arguments with queryPart",
                                   longestLine, mostBytes >> 20U)};
    }
    if (!arguments) {
        return arguments.error();
    }
    Query query{name};
    for (const auto& [key, value] : arguments->items()) {
        if (!value.is_null()) {
            query.arguments[key] = std::move(value);
        }
    }
    return query;
}

std::string lineOf(Result<Json> document, std::string_view separator, std::string_view name)
{
    constexpr std::size_t longestError = 400;
    Json json =
        document ? std::move(*document) : Json{{"error", shortened(printable(document.error().reason), longestError)}};
    json["version"] = version;
    return fmt::format("1{0}{1}{0}{2}", separator, name,
                       replaced(json.dump(-1, ' ', false, Json::error_handler_t::replace), "|", "\\u007c"));
}

} // namespace raillab::query
