#pragma once

#include <string>
#include <vector>

namespace raillab {

/// Words for the user that the desk can translate. The pattern is English, with %1 to %9 for the arguments.
struct Phrase {
    const char* pattern = "";
    std::vector<std::string> arguments;
};

/// The pattern must be a literal: the translations are checked against each one in the source.
template <typename... Arguments>
[[nodiscard]] Phrase phrase(const char* pattern, Arguments... arguments)
{
    return {pattern, {std::string(std::move(arguments))...}};
}

/// Puts the arguments into the pattern or a translation of it. What they hold is never taken for a placeholder.
[[nodiscard]] std::string filledIn(std::string_view pattern, const std::vector<std::string>& arguments);

[[nodiscard]] inline std::string toString(const Phrase& phrase)
{
    return filledIn(phrase.pattern, phrase.arguments);
}

} // namespace raillab
