#pragma once

#include "raillab/protocol/field_message.h"

namespace raillab {

/// What Roco's Z21 LAN protocol has for driving and for the track's power.
class Z21Profile : public FrameProfile {
public:
    static constexpr std::uint16_t port = 21105;
    static constexpr std::uint32_t highestAddress = 9999;

    explicit Z21Profile(SpeedSteps steps = {}) : m_steps(std::move(steps)) {}

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override;
    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& record) const override;

private:
    SpeedSteps m_steps;
};

} // namespace raillab
