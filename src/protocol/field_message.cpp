#include "raillab/protocol/field_message.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace raillab {

CanFrame CanFrame::ofRecord(std::uint32_t identifier, std::string_view bytes)
{
    CanFrame record{.identifier = identifier};
    for (const char byte : bytes) {
        (record.length < record.data.size() ? record.data[record.length++] : record.more.at(record.moreLength++)) =
            static_cast<std::uint8_t>(byte);
    }
    return record;
}

std::string CanFrame::bytes() const
{
    return std::string(data.begin(), data.begin() + length).append(more.begin(), more.begin() + moreLength);
}

void FrameProfile::encodeInto(const FieldMessage& message, std::vector<CanFrame>& frames) const
{
    std::ranges::copy(encode(message), std::back_inserter(frames));
}

void FrameProfile::decodeInto(const CanFrame& frame, std::vector<FieldMessage>& messages) const
{
    std::ranges::copy(decode(frame), std::back_inserter(messages));
}

std::string toString(const CanFrame& frame)
{
    return fmt::format("{:0{}X}#{:02X}{:02X}", frame.identifier, frame.isExtended ? 8 : 3,
                       fmt::join(std::span(frame.data).first(frame.length), ""),
                       fmt::join(std::span(frame.more).first(frame.moreLength), ""));
}

std::optional<CanFrame> parseFrame(std::string_view text)
{
    const auto parts = split(text, '#');
    const auto identifier = parseHex(parts.front());
    if (!identifier || parts.size() != 2 || parts[1].size() % 2 != 0 || parts[1].size() > 2 * CanFrame::longestRecord) {
        return std::nullopt;
    }
    std::string bytes;
    for (std::string_view digits = parts[1]; !digits.empty(); digits.remove_prefix(2)) {
        const auto byte = parseHex(digits.substr(0, 2));
        if (!byte) {
            return std::nullopt;
        }
        bytes += static_cast<char>(*byte);
    }
    CanFrame frame = CanFrame::ofRecord(*identifier, bytes);
    frame.isExtended = parts.front().size() == 8;
    return frame;
}

} // namespace raillab
