#pragma once

#include "raillab/core/result.h"

#include <nlohmann/json.hpp>

#include <optional>
#include <span>

/// What a client may ask the lab; docs/reference/queries.md has the documents.
namespace raillab::query {

using Json = nlohmann::json;

/// Of every document. Keys may be added without raising it.
inline constexpr int version = 1;

struct Query {
    std::string name;
    Json arguments = Json::object();
};

/// An argument that a query may have. Null counts as left out.
struct Parameter {
    enum class Type : std::uint8_t { Text, Seconds, Count, Lines, Object };

    std::string_view name;
    Type type;
};

/// Refuses an argument that is not among these, or has another type.
[[nodiscard]] Result<> check(const Query& query, std::initializer_list<Parameter> parameters);

/// Puts one client's queries together from its lines.
class Reader {
public:
    static constexpr std::size_t mostBytes = 16U << 20U;

    [[nodiscard]] static bool isForIt(std::string_view line);
    /// Nothing while the query is not whole.
    [[nodiscard]] std::optional<Result<Query>> take(std::string_view line);

private:
    std::string m_parts;
    bool m_isCut = false;
};

/// A line without its terminator, whose last field is the document with its version, or else with an `error`.
[[nodiscard]] std::string lineOf(Result<Json> document, std::string_view separator, std::string_view name = "answer");

} // namespace raillab::query
