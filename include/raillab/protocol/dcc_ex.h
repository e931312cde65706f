#pragma once

#include "raillab/protocol/decoders.h"

namespace raillab {

/// The text commands of DCC-EX, each as a record without its angle brackets. A switch, or a signal of two aspects, is
/// a turnout whose id is its DCC address, and a detector is a sensor whose id is its pin. A turnout's report repeats
/// the command, and a signal of more aspects has none.
class DccExProfile : public FrameProfile {
public:
    static constexpr std::uint16_t port = 2560;

    explicit DccExProfile(StationWiring wiring = {}) : m_wiring(std::move(wiring)) {}

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override;
    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& record) const override;
    [[nodiscard]] StationTraits traits() const override
    {
        return {.confirmsSpeeds = true, .hasRecords = true, .isText = true};
    }
    /// This makes the sensor forget its state for a moment, so it is only for one that is not known.
    [[nodiscard]] std::vector<CanFrame> setUpDetector(std::uint32_t address) const override;

protected:
    [[nodiscard]] const StationWiring& wiring() const { return m_wiring; }

private:
    StationWiring m_wiring;
};

} // namespace raillab
