#pragma once

#include "raillab/protocol/field_message.h"

#include <span>

namespace raillab {

/// One message's frame as a user writes it. docs/reference/bus.md has the notation.
struct FrameNotation {
    std::string_view message;
    std::uint32_t identifier = 0;
    std::string bytes; ///< A word for each.
    bool isExtended = false;
    bool isLittleEndian = false;
    /// If this is above zero, an address below it is added to the identifier.
    std::uint32_t identifiers = 0;
};

/// A profile that is a table of identifiers and byte positions: RailLab's own, or a user's.
class FrameTable : public FrameProfile {
public:
    /// Every message, in the order of FieldMessage.
    [[nodiscard]] static std::span<const FrameNotation> ownNotation();
    [[nodiscard]] static FrameTable own();

    /// Refuses a frame that lacks a part, or could be taken for another.
    Result<> add(const FrameNotation& notation);
    /// The highest address that fits into the frame of this kind of message.
    [[nodiscard]] std::uint32_t highestAddress(const FieldMessage& kind) const;

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override;
    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& frame) const override;
    void encodeInto(const FieldMessage& message, std::vector<CanFrame>& frames) const override;
    void decodeInto(const CanFrame& frame, std::vector<FieldMessage>& messages) const override;

private:
    struct Byte {
        std::optional<std::size_t> part; ///< Of the message. Otherwise the byte is constant or of no interest.
        unsigned shift = 0;
        std::vector<std::uint8_t> codes; ///< What stands for 0, 1 and so on, or the constant.
    };

    struct Format {
        std::size_t kind;
        FrameNotation notation;
        std::vector<Byte> bytes;

        /// In place, since to copy a message that was just written part by part takes longer than all the rest.
        [[nodiscard]] bool read(const CanFrame& frame, FieldMessage& message) const;
        [[nodiscard]] bool couldBeTakenFor(const Format& other) const;
    };

    [[nodiscard]] static Result<Byte> parseByte(std::string_view word, std::span<const std::string_view> parts);

    std::vector<Format> m_formats;
    std::array<std::uint8_t, std::variant_size_v<FieldMessage>> m_places{}; ///< In that, by kind and from 1.
};

} // namespace raillab
