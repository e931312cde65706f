#pragma once

#include "raillab/core/text.h"
#include "raillab/protocol/dcc_ex.h"

#include <fmt/format.h>

namespace raillab::dccex {

template <typename... Arguments>
[[nodiscard]] CanFrame textOf(fmt::format_string<Arguments...> pattern, Arguments&&... arguments)
{
    return CanFrame::ofRecord(
        0, fmt::format(pattern, std::forward<Arguments>(arguments)...).substr(0, CanFrame::longestRecord));
}

/// A command taken apart: its words with `#` for each number, as in `T # DCC #`, and those numbers.
struct Sentence {
    explicit Sentence(const CanFrame& record)
    {
        const std::string text = record.bytes();
        for (const std::string_view word : split(text, ' ')) {
            const auto number = shape.empty() ? std::nullopt : parseCount(word);
            if (number && *number <= UINT32_MAX) {
                numbers.push_back(static_cast<std::uint32_t>(*number));
            }
            if (!word.empty()) {
                shape.append(shape.empty() ? "" : " ")
                    .append(number && *number <= UINT32_MAX ? "#"
                            : word == "#" && !shape.empty() ? "?"
                                                            : word);
            }
        }
    }

    std::string shape;
    std::vector<std::uint32_t> numbers;
};

} // namespace raillab::dccex
