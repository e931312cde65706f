#include "raillab/protocol/field_message.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <span>

namespace raillab {

std::string toString(const CanFrame& frame)
{
    return fmt::format("{:0{}X}#{:02X}", frame.identifier, frame.isExtended ? 8 : 3,
                       fmt::join(std::span(frame.data).first(frame.length), ""));
}

std::optional<CanFrame> parseFrame(std::string_view text)
{
    const auto parts = split(text, '#');
    const auto identifier = parseHex(parts.front());
    CanFrame frame{.identifier = identifier.value_or(0), .isExtended = parts.front().size() == 8};
    if (!identifier || parts.size() != 2 || parts[1].size() % 2 != 0 || parts[1].size() > 2 * frame.data.size()) {
        return std::nullopt;
    }
    for (std::string_view digits = parts[1]; !digits.empty(); digits.remove_prefix(2)) {
        const auto byte = parseHex(digits.substr(0, 2));
        if (!byte) {
            return std::nullopt;
        }
        frame.data[frame.length++] = static_cast<std::uint8_t>(*byte);
    }
    return frame;
}

} // namespace raillab
