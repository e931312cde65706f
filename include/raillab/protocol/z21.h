#pragma once

#include "raillab/protocol/decoders.h"

namespace raillab {

/// Roco's Z21 LAN protocol. Switches and signals have their numbers in Roco's app. A turnout's report repeats the
/// command, and does not say where it lies.
class Z21Profile : public FrameProfile {
public:
    static constexpr std::uint16_t port = 21105;
    static constexpr std::uint32_t highestAddress = 9999;
    /// @name Detectors
    /// The R-Bus has the addresses from 1, eight to a module. The other buses follow at these.
    /// @{
    static constexpr std::uint32_t rBusInputs = 160;
    static constexpr std::uint32_t locoNetBase = 10'000; ///< Plus the input.
    static constexpr std::uint32_t canBase = 100'000;    ///< Plus ten times the module, plus the input from 1 to 8.
    /// @}

    explicit Z21Profile(SpeedSteps steps = {}) : m_wiring{std::move(steps)} {}
    /// For one that also works the switches, signals and detectors.
    [[nodiscard]] static Z21Profile of(StationWiring wiring);

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override;
    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& record) const override;
    [[nodiscard]] StationTraits traits() const override
    {
        return {.confirmsSpeeds = true, .namesVehicles = true, .hasRecords = true};
    }
    [[nodiscard]] std::vector<CanFrame> releaseCoil(const FieldMessage& command) const override;
    [[nodiscard]] std::vector<CanFrame> logOff() const override;

    /// `R2.3`, `L7` or `C1.1`: the bus, then the module and input, or for LocoNet the input alone.
    [[nodiscard]] static std::optional<std::uint32_t> parseDetector(std::string_view text);
    [[nodiscard]] static std::string nameDetector(std::uint32_t address);

protected:
    [[nodiscard]] const StationWiring& wiring() const { return m_wiring; }

private:
    [[nodiscard]] std::vector<CanFrame> encodeSignal(std::uint32_t signal, Aspect aspect, bool isReport) const;
    [[nodiscard]] CanFrame turnout(std::uint32_t number, unsigned command, unsigned value) const;
    [[nodiscard]] std::vector<FieldMessage> decodeAccessory(const std::vector<unsigned>& bytes) const;

    StationWiring m_wiring;
};

} // namespace raillab
