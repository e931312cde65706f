#include "raillab/virtuallab/protection_watch.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// In which control must have heard of a lever, and have put the signal back.
constexpr Duration timeToReact = 3s;

/// A shunting move has no overlap, and its speed is all that shows it.
constexpr Speed fastestShunting = shuntingSpeed * 1.2;

} // namespace

ProtectionWatch::ProtectionWatch(const Network& network, const TracksideStates& trackside, const Scheduler& scheduler)
    : m_network(network), m_infrastructure(network.infrastructure), m_trackside(trackside), m_scheduler(scheduler),
      m_positions([&trackside](ElementId toe) { return trackside[toe].position; }), m_flanks(network.fleet.size())
{
    const auto protects = [](const FlankProtection& flank) {
        return !flank.switches.empty() || !flank.signalsAtStop.empty();
    };
    for (const Element& element : m_infrastructure.elements()) {
        m_hasFlanks =
            m_hasFlanks || (element.is<Switch>() && std::ranges::any_of(element.as<Switch>()->flank, protects));
        m_hasOverlaps = m_hasOverlaps || (element.is<Signal>() && element.as<Signal>()->overlap > Length());
    }
}

template <typename Predicate>
std::optional<std::string> ProtectionWatch::gapIn(const FlankProtection& flank, Predicate counts) const
{
    for (const auto [toe, position] : flank.switches) {
        if ((m_trackside[toe].position != position || m_trackside[toe].moving) && counts(toe)) {
            return fmt::format("switch {} does not protect it", m_infrastructure.label(toe));
        }
    }
    for (const ElementId signal : flank.signalsAtStop) {
        if (m_trackside[signal].aspect.proceed && counts(signal)) {
            return fmt::format("signal {} is not at stop", m_infrastructure.label(signal));
        }
    }
    return std::nullopt;
}

std::optional<std::string> ProtectionWatch::passSignal(const ModelTrain& train, ElementId signal)
{
    if (!m_hasFlanks) {
        return std::nullopt;
    }
    FlankProtection& flank = m_flanks[train.id()];
    flank = safety::wayAlong(m_infrastructure, safety::pathFrom(m_infrastructure, signal, true, m_positions)).flank;
    return gapIn(flank, [&](ElementId id) {
        const auto pulled = m_trackside[id].leverPulledAt;
        return !pulled || m_scheduler.now() - *pulled > timeToReact;
    });
}

std::optional<std::string> ProtectionWatch::passSwitch(const ModelTrain& train, SwitchSetting setting) const
{
    const FlankProtection& owed = m_flanks[train.id()];
    return gapIn(pick(m_infrastructure[setting.toe].as<Switch>()->flank, setting.position), [&](ElementId id) {
        return !m_trackside[id].leverPulledAt && (std::ranges::count(owed.signalsAtStop, id) > 0 ||
                                                  std::ranges::count(owed.switches, id, &SwitchSetting::toe) > 0);
    });
}

std::optional<std::string> ProtectionWatch::passCounter(const ModelTrain& train, Heading counter,
                                                        const OtherVehicleIn& otherVehicleIn) const
{
    if (!m_hasOverlaps || train.speed() <= fastestShunting) {
        return std::nullopt;
    }
    std::optional<Heading> at = counter;
    do {
        at = m_infrastructure.next(*at, m_positions(at->element));
    } while (at && !m_infrastructure.delimitsCircuits(at->element) && !m_infrastructure.isMainSignal(*at));
    if (!at || !m_infrastructure.isMainSignal(*at) || m_trackside[at->element].aspect.proceed) {
        return std::nullopt;
    }
    const safety::Way overlap =
        safety::wayAlong(m_infrastructure, safety::overlapBeyond(m_infrastructure, *at, m_positions));
    if (std::ranges::any_of(overlap.switches,
                            [&](SwitchSetting each) { return m_trackside[each.toe].leverPulledAt.has_value(); })) {
        return std::nullopt;
    }
    for (const Heading entry : overlap.entries) {
        if (const auto other = otherVehicleIn(m_infrastructure.circuitAhead(entry), train.id())) {
            return fmt::format("{} is behind signal {}", m_network.fleet[*other].name,
                               m_infrastructure.label(at->element));
        }
    }
    return std::nullopt;
}

} // namespace raillab
