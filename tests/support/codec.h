#pragma once

#include "raillab/protocol/bus_address.h"
#include "raillab/protocol/frame_table.h"

#include <QByteArray>
#include <gmock/gmock.h>

namespace raillab {

using Texts = std::vector<std::string>;

/// Messages have no equality, so they are compared as RailLab's own frames.
inline Texts spelt(const std::vector<FieldMessage>& messages, const FrameProfile& profile = FrameTable::own())
{
    Texts texts;
    for (const FieldMessage& message : messages) {
        std::ranges::transform(profile.encode(message), std::back_inserter(texts),
                               [](const CanFrame& frame) { return toString(frame); });
    }
    return texts;
}

inline std::string bytesOf(const char* hex)
{
    return QByteArray::fromHex(hex).toStdString();
}

/// On the network.
struct Codec {
    const FrameProfile& profile;
    BusAddress::Kind kind;

    [[nodiscard]] std::string write(const FieldMessage& message) const
    {
        return packed(profile.encode(message).back(), kind);
    }

    [[nodiscard]] std::string bytes(const std::vector<CanFrame>& frames) const
    {
        std::string all;
        std::ranges::for_each(frames, [&](const CanFrame& frame) { all += packed(frame, kind); });
        return all;
    }

    [[nodiscard]] std::vector<FieldMessage> messagesIn(std::string bytes) const
    {
        std::vector<FieldMessage> messages;
        for (const CanFrame& frame : unpack(bytes, kind)) {
            std::ranges::copy(profile.decode(frame), std::back_inserter(messages));
        }
        return messages;
    }

    [[nodiscard]] Texts read(const char* hex) const { return spelt(messagesIn(bytesOf(hex))); }

    void expectBothWays(const FieldMessage& message, const char* hex) const
    {
        EXPECT_EQ(write(message), bytesOf(hex)) << hex;
        EXPECT_EQ(read(hex), spelt({message})) << hex;
    }
};

} // namespace raillab
