#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace raillab {

/// Replaces the bytes from `begin` up to `end`.
struct TextEdit {
    std::size_t begin = 0;
    std::size_t end = 0;
    std::string text;
};

/// They must not overlap. Those at one place are inserted in their order.
[[nodiscard]] inline std::string withEdits(std::string text, std::vector<TextEdit> edits)
{
    std::ranges::stable_sort(edits, {}, &TextEdit::begin);
    std::for_each(edits.rbegin(), edits.rend(),
                  [&](const TextEdit& each) { text.replace(each.begin, each.end - each.begin, each.text); });
    return text;
}

[[nodiscard]] inline std::size_t startOfLine(std::string_view text, std::size_t at)
{
    return text.substr(0, at).rfind('\n') + 1;
}

/// Where its line feed is, or the end of the text.
[[nodiscard]] inline std::size_t endOfLine(std::string_view text, std::size_t at)
{
    return std::min(text.find('\n', at), text.size());
}

} // namespace raillab
