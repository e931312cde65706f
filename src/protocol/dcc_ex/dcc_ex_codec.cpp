#include "dcc_ex_text.h"

#include <algorithm>

namespace raillab {
namespace dccex {
namespace {

using namespace field;

/// A speed byte is a Z21's: the direction, then 0 for stop, 1 for the emergency stop, and the steps from 2.
constexpr unsigned forwardBit = 0x80;

std::vector<FieldMessage> decodeVehicle(const Sentence& sentence)
{
    const auto& [shape, numbers] = sentence;
    if (shape == "l # # # #" || shape == "l # -1 # #") {
        const std::uint32_t code = numbers[numbers.size() - 2] & ~forwardBit;
        return code <= SpeedSteps::most + 1 ? std::vector<FieldMessage>{SpeedState{
                                                  numbers[0], static_cast<std::uint8_t>(std::max(code, 1U) - 1), false}}
                                            : std::vector<FieldMessage>();
    }
    if (shape == "t # # #" && numbers[1] <= SpeedSteps::most) {
        return {SetSpeed{numbers[0], static_cast<std::uint8_t>(numbers[1]), numbers[2] == 0}};
    }
    if (shape == "t # -1 #") {
        return {EmergencyStop{numbers[0], numbers[1] == 0}};
    }
    if (shape == "F # # #" && numbers[1] <= UINT8_MAX) {
        return {SetFunction{numbers[0], static_cast<std::uint8_t>(numbers[1]), numbers[2] != 0}};
    }
    return shape == "t #" ? std::vector<FieldMessage>{QueryVehicle{numbers[0]}} : std::vector<FieldMessage>();
}

std::vector<FieldMessage> decodeTurnout(const Sentence& sentence)
{
    const auto& [shape, numbers] = sentence;
    if (shape == "T # #" && numbers[1] <= 1) {
        return {SetSwitch{numbers[0], numbers[1] == 1}, SetSignal{numbers[0], {numbers[1] == 0}}};
    }
    const bool isAnswer = shape.starts_with("jT # T") || shape.starts_with("jT # C");
    if (isAnswer || (shape == "H # #" && numbers[1] <= 1)) {
        const bool isThrown = isAnswer ? shape.starts_with("jT # T") : numbers[1] == 1;
        return {SwitchState{numbers[0], isThrown, false}, SignalState{numbers[0], {!isThrown}}};
    }
    return {};
}

} // namespace
} // namespace dccex

std::vector<CanFrame> DccExProfile::encode(const FieldMessage& message) const
{
    using namespace field;
    using dccex::textOf;
    using Records = std::vector<CanFrame>;
    // To define a turnout again changes nothing. The station tells only of a change, so it is asked.
    const auto ofTurnout = [&](std::uint32_t id, bool isThrown) {
        return Records{textOf("T {} DCC {}", id, id + m_wiring.accessoryOffset), textOf("T {} {:d}", id, isThrown),
                       textOf("JT {}", id)};
    };
    return std::visit(
        Overloaded{
            [](const SetSpeed& m) { return Records{textOf("t {} {} {:d}", m.vehicle, m.step, !m.backward)}; },
            [](const EmergencyStop& m) {
                return Records{textOf("t {} -1 {:d}", m.vehicle, !m.backward), textOf("t {}", m.vehicle)};
            },
            [](const QueryVehicle& m) { return Records{textOf("t {}", m.vehicle)}; },
            [](const SetFunction& m) { return Records{textOf("F {} {} {:d}", m.vehicle, m.number, m.on)}; },
            [](const SpeedState& m) {
                return Records{textOf("l {} 0 {} 0", m.vehicle, dccex::forwardBit + m.step + (m.step > 0 ? 1U : 0U))};
            },
            [&](const SetSwitch& m) { return ofTurnout(m.toe, m.diverging); },
            [](const SwitchState& m) { return Records{textOf("H {} {:d}", m.toe, m.diverging)}; },
            [&](const SetSignal& m) {
                const auto codes = m_wiring.aspects.find(m.signal);
                return codes == m_wiring.aspects.end()
                           ? ofTurnout(m.signal, !m.aspect.proceed)
                           : Records{textOf("A {} {}", m.signal, codes->second.codeOf(m.aspect))};
            },
            [&](const SignalState& m) {
                return m_wiring.aspects.contains(m.signal) ? Records()
                                                           : Records{textOf("H {} {:d}", m.signal, !m.aspect.proceed)};
            },
            [](const Query& /*m*/) { return Records{textOf("Q")}; },
            [](const Occupancy& m) { return Records{textOf("{} {}", m.occupied ? 'Q' : 'q', m.detector)}; },
            [](const Ping& /*m*/) { return Records{textOf("#")}; }, // How many vehicles it can hold.
            [](const Alive& /*m*/) { return Records{textOf("# 50")}; },
            [](const StopAll& /*m*/) { return Records{textOf("!")}; },
            [](const SetPower& m) { return Records{textOf("{:d}", m.on)}; },
            [](const PowerState& m) { return Records{textOf("p{:d}", m.state <= TrackPower::Stopped)}; },
            [](const auto& /*other*/) { return Records(); },
        },
        message);
}

std::vector<CanFrame> DccExProfile::setUpDetector(std::uint32_t address) const
{
    return {dccex::textOf("S {0} {0} 1", address)};
}

std::vector<FieldMessage> DccExProfile::decode(const CanFrame& record) const
{
    using namespace field;
    // Other tracks than the main one have lines of their own, which are passed over.
    static const std::map<std::string, FieldMessage> fixed{{"#", Ping{}},
                                                           {"# #", Alive{}},
                                                           {"!", StopAll{}},
                                                           {"1", SetPower{true}},
                                                           {"0", SetPower{false}},
                                                           {"p1", PowerState{TrackPower::On}},
                                                           {"p1 MAIN", PowerState{TrackPower::On}},
                                                           {"p1 JOIN", PowerState{TrackPower::On}},
                                                           {"p0", PowerState{TrackPower::Off}},
                                                           {"p0 MAIN", PowerState{TrackPower::Off}}};
    const dccex::Sentence sentence(record);
    const auto& [shape, numbers] = sentence;
    if (const auto found = fixed.find(shape); found != fixed.end()) {
        return {found->second};
    }
    if (shape == "Q #" || shape == "q #") {
        return {Occupancy{numbers[0], shape == "Q #"}};
    }
    const bool hasAspects = !numbers.empty() && m_wiring.aspects.contains(numbers[0]);
    if (shape == "A # #" && hasAspects && numbers[1] <= UINT8_MAX) {
        return {SetSignal{numbers[0], m_wiring.aspects.at(numbers[0]).aspectOf(static_cast<std::uint8_t>(numbers[1]))}};
    }
    const auto ofTurnout = hasAspects ? std::vector<FieldMessage>() : dccex::decodeTurnout(sentence);
    return ofTurnout.empty() ? dccex::decodeVehicle(sentence) : ofTurnout;
}

} // namespace raillab
