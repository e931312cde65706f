#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace raillab {

/// Without blanks, tabs, line ends and no-break spaces at either end.
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// The trimmed parts between the separators; at least one.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

/// What is left of a name when letter case and the kind and number of blanks do not matter.
[[nodiscard]] std::string folded(std::string_view text);

[[nodiscard]] inline bool sameName(std::string_view a, std::string_view b)
{
    return a == b || folded(a) == folded(b);
}

[[nodiscard]] std::string replaced(std::string_view text, std::string_view part, std::string_view by);

/// At most `bytes` of the text, cut between characters, and then dots if there was more.
[[nodiscard]] std::string shortened(std::string_view text, std::size_t bytes);

/// Replaces every typographic dash and the minus sign by `-`.
[[nodiscard]] std::string withPlainDashes(std::string_view text);

[[nodiscard]] bool isUtf8(std::string_view text);

/// With control characters, and the high bytes of what is not UTF-8, as `\xNN`. It is then one harmless line.
[[nodiscard]] std::string printable(std::string_view text);

/// A finite number with a decimal point or comma.
[[nodiscard]] std::optional<double> parseNumber(std::string_view text);

/// Digits and nothing else.
[[nodiscard]] std::optional<std::uint32_t> parseCount(std::string_view text);
[[nodiscard]] std::optional<std::uint32_t> parseHex(std::string_view text);
/// Decimal, or hexadecimal after `0x`.
[[nodiscard]] std::optional<std::uint32_t> parseAddress(std::string_view text);

/// `; did you mean "X"?` if one of the names is close to `wrong`, and otherwise nothing.
[[nodiscard]] std::string suggestion(std::string_view wrong, const std::vector<std::string>& names);

} // namespace raillab
