#include "marklin_frames.h"
#include "raillab/protocol/stations.h"

#include <cmath>

namespace raillab {
namespace {

/// A Märklin station as its documents describe it, with the Halt of the worst.
class MarklinEmulator : public MarklinProfile {
public:
    MarklinEmulator(const StationWiring& wiring, StationQuirks quirks)
        : MarklinProfile(wiring.steps, ownHash), m_decoderSteps(wiring.steps), m_quirks(quirks)
    {
    }

    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& frame) const override
    {
        using namespace marklin;
        const bool isSystem = commandOf(frame) == systemCommand;
        if (isSystem && frame.length == 6 && frame.data[4] == vehicleProtocol && frame.data[5] < dccSteps.size() &&
            addressIn(frame) <= UINT16_MAX) {
            m_vehicles[addressIn(frame)].steps = dccSteps.at(frame.data[5]);
        }
        std::vector<FieldMessage> messages = MarklinProfile::decode(frame);
        if (auto* set = messages.empty() ? nullptr : std::get_if<field::SetSpeed>(&messages.front())) {
            Slot& slot = m_vehicles[set->vehicle];
            slot.asked = *set;
            set->step = slot.driven = roundedToSteps(*set, slot.steps);
        } else if (isSystem && frame.length == 5 && frame.data[4] == halt) {
            return rollOut();
        }
        return messages;
    }

    /// A response repeats the command, whatever has gone to the track.
    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override
    {
        const auto* state = std::get_if<field::SpeedState>(&message);
        const auto slot = state != nullptr ? m_vehicles.find(state->vehicle) : m_vehicles.end();
        const bool isEcho = slot != m_vehicles.end() && slot->second.driven == state->step;
        return MarklinProfile::encode(isEcho ? field::SpeedState{state->vehicle, slot->second.asked.step, false}
                                             : message);
    }

private:
    static constexpr std::uint16_t ownHash = 0x9B01;

    struct Slot {
        int steps = 28;
        field::SetSpeed asked{};
        std::uint8_t driven = 0;
    };

    /// In the decoder's own steps.
    [[nodiscard]] std::uint8_t roundedToSteps(const field::SetSpeed& set, int steps) const
    {
        const double ratio = 1.0 * m_decoderSteps.of(set.vehicle) / steps;
        return set.vehicle > firstDccVehicle
                   ? static_cast<std::uint8_t>(std::lround(std::ceil(set.step / ratio) * ratio))
                   : set.step;
    }

    [[nodiscard]] std::vector<FieldMessage> rollOut() const
    {
        std::vector<FieldMessage> stops;
        for (const auto& [vehicle, slot] : m_vehicles) {
            if (!m_quirks.ignoresHalt) {
                stops.emplace_back(field::SetSpeed{vehicle, 0, slot.asked.backward});
            }
        }
        return stops;
    }

    SpeedSteps m_decoderSteps;
    StationQuirks m_quirks;
    mutable std::map<std::uint32_t, Slot> m_vehicles;
};

} // namespace

const StationKind& marklinStation()
{
    static const StationKind kind{
        .name = "marklin",
        .accessories = {{0x3800, 0x3FFB}, {0x3000, 0x33FF}},
        .detectors = {{1, UINT32_MAX}, {0, 0}},
        .vehicles = {{0xC001, 0xE7FF}, {0x0001, 0x00FF}, {0x4001, 0x7FFF}},
        .accessoryInterval = 100ms,
        .makeCodec = [](const StationWiring& wiring) { return std::make_unique<MarklinProfile>(wiring.steps); },
        .makeEmulator = [](const StationWiring& wiring,
                           StationQuirks quirks) { return std::make_unique<MarklinEmulator>(wiring, quirks); }};
    return kind;
}

} // namespace raillab
