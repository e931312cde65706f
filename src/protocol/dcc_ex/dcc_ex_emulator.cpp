#include "dcc_ex_text.h"
#include "raillab/protocol/stations.h"

#include <algorithm>
#include <ranges>

namespace raillab {
namespace {

/// A station that knows only the turnouts and sensors that it has been told of, and is silent on what does not change.
class DccExEmulator : public DccExProfile {
public:
    using DccExProfile::DccExProfile;

    [[nodiscard]] std::vector<FieldMessage> decode(const CanFrame& record) const override
    {
        const auto [shape, numbers] = dccex::Sentence(record);
        std::vector<FieldMessage> messages;
        m_isAsked = shape == "t #" || shape == "JT #";
        if (shape == "T # DCC #") {
            m_turnouts.try_emplace(numbers[0]);
        } else if (shape == "S # # #") {
            m_sensors.insert(numbers[0]);
        } else if (shape == "Q") {
            std::ranges::for_each(m_sensors, [&](std::uint32_t id) { messages.emplace_back(field::Query{id}); });
        } else if (shape == "JT #" && m_turnouts.contains(numbers[0]) && m_turnouts[numbers[0]]) {
            // To tell it what it was last told makes the railway answer.
            return DccExProfile::decode(dccex::textOf("T {} {:d}", numbers[0], *m_turnouts[numbers[0]]));
        } else if (shape == "!") { // It stops each vehicle, and leaves the power on.
            for (const std::uint32_t vehicle : m_steps | std::views::keys) {
                messages.emplace_back(field::EmergencyStop{vehicle, false});
            }
        } else if (shape != "T # #" || m_turnouts.contains(numbers[0])) {
            return DccExProfile::decode(record);
        }
        return messages;
    }

    [[nodiscard]] std::vector<CanFrame> encode(const FieldMessage& message) const override
    {
        using Records = std::vector<CanFrame>;
        const Records plain = DccExProfile::encode(message);
        const auto ofTurnout = [&](std::uint32_t id, bool isThrown) {
            const bool isNews = m_turnouts.contains(id) && std::exchange(m_turnouts[id], isThrown) != isThrown;
            return isNews                        ? plain
                   : m_isAsked && !plain.empty() ? Records{dccex::textOf(R"(jT {} {} "")", id, isThrown ? 'T' : 'C')}
                                                 : Records();
        };
        return std::visit(
            Overloaded{
                [&](const field::SpeedState& m) {
                    return std::exchange(m_steps[m.vehicle], m.step) != m.step || m_isAsked ? plain : Records();
                },
                [&](const field::SwitchState& m) { return ofTurnout(m.toe, m.diverging); },
                [&](const field::SignalState& m) { return ofTurnout(m.signal, !m.aspect.proceed); },
                [&](const field::Occupancy& m) { return m_sensors.contains(m.detector) ? plain : Records(); },
                [&](const auto& /*other*/) { return Records(plain); },
            },
            message);
    }

private:
    mutable std::map<std::uint32_t, std::optional<bool>> m_turnouts; ///< Whether each was last thrown.
    mutable std::set<std::uint32_t> m_sensors;
    mutable std::map<std::uint32_t, std::uint8_t> m_steps;
    mutable bool m_isAsked = false; ///< By the last command.
};

} // namespace

const StationKind& dccExStation()
{
    static const StationKind kind{
        .name = "dcc-ex",
        .accessories = {{1, 2040}},
        .detectors = {{22, 32767}, {2, 21}}, // The first pins of an Arduino Mega work its motor shield.
        .vehicles = {{1, 10239}},
        .accessoryInterval = 110ms, // Its pulse lasts 100 ms.
        .highestAspect = 31,
        .makeCodec = [](const StationWiring& wiring) { return std::make_unique<DccExProfile>(wiring); },
        .makeEmulator = [](const StationWiring& wiring,
                           StationQuirks /*quirks*/) { return std::make_unique<DccExEmulator>(wiring); }};
    return kind;
}

} // namespace raillab
