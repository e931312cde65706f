#pragma once

#include "raillab/protocol/field_message.h"

namespace raillab {

/// Märklin's CS2 and CS3. A vehicle or accessory goes by its Loc-ID, and a contact by its device and number, two bytes
/// each. A response to an accessory command says that it was carried out, and not where the switch lies.
class MarklinProfile : public FrameProfile {
public:
    static constexpr std::uint32_t firstDccAccessory = 0x3800;
    static constexpr std::uint32_t firstDccVehicle = 0xC000;
    /// That of the protocol's own examples.
    static constexpr std::uint16_t usualHash = 0x4711;

    explicit MarklinProfile(SpeedSteps steps = {}, std::uint16_t hash = usualHash)
        : m_steps(std::move(steps)), m_hash(hash)
    {
    }

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override;
    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& frame) const override;
    /// Halt is step 0, and some stations ignore it.
    [[nodiscard]] StationTraits traits() const override { return {.canStopAll = false, .confirmsSpeeds = true}; }
    /// A DCC decoder's steps and the length of its address. Untold, a station sends 28 steps to a short one.
    [[nodiscard]] std::vector<CanFrame> setUpVehicle(std::uint32_t address) const override;

private:
    [[nodiscard]] std::vector<FieldMessage> decodeDriving(const CanFrame& frame, bool isDirection) const;

    SpeedSteps m_steps;
    std::uint16_t m_hash;
    /// Speed and direction are separate commands, so each end remembers the last. Control acts on none that it hears.
    mutable std::map<std::uint32_t, field::SetSpeed> m_sent;
    mutable std::map<std::uint32_t, field::SetSpeed> m_heard;
};

} // namespace raillab
