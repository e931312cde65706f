#include "raillab/lab/disruption_player.h"

#include <algorithm>

namespace raillab {

DisruptionPlayer::DisruptionPlayer(std::vector<Disruption> disruptions, Scheduler& scheduler,
                                   const Infrastructure& infrastructure, const TrainControl& trains, Hands hands)
    : m_scheduler(scheduler), m_infrastructure(infrastructure), m_trains(trains), m_hands(hands),
      m_next(scheduler, [this] { play(); })
{
    for (Disruption& disruption : disruptions) {
        m_disruptions.push_back({std::move(disruption)});
    }
}

Outcome DisruptionPlayer::execute(const command::Disrupt& command)
{
    m_disruptions.push_back({*command.disruption});
    m_disruptions.back().begin = m_scheduler.now();
    if (const auto end = m_disruptions.back().end; end && end <= m_scheduler.now()) {
        m_disruptions.pop_back();
        return phrase("its end has passed");
    }
    play();
    return Done{};
}

void DisruptionPlayer::forgetFuture()
{
    const LabTime now = m_scheduler.now();
    std::erase_if(m_disruptions, [](const Played& each) { return !each.isOn(); });
    for (Played& each : m_disruptions) {
        each.end = each.announcedEnd().value_or(guessedEnd(each.begin, now));
    }
    play();
}

void DisruptionPlayer::play()
{
    const LabTime now = m_scheduler.now();
    LabTime next = LabTime::max();
    for (Played& each : m_disruptions) {
        const Stage stage = now < each.begin                              ? Stage::Ahead
                            : each.end && each.end <= now                 ? Stage::Over
                            : each.expectedEnd && each.expectedEnd <= now ? Stage::Overdue
                                                                          : Stage::AsExpected;
        const bool wasOn = each.isOn();
        if (std::exchange(each.stage, stage) != stage && (wasOn || each.isOn())) {
            apply(each);
            raiseAlarm(each);
        }
        for (const auto time : {std::optional(each.begin), each.end, each.expectedEnd}) {
            next = stage != Stage::Over && time > now ? std::min(next, *time) : next;
        }
    }
    followTrains();
    next < LabTime::max() ? m_next.set(next) : m_next.cancel();
}

void DisruptionPlayer::apply(const Played& changed)
{
    const auto isAlike = [&](const Played& each) {
        return each.isOn() && each.kind == changed.kind && each.element == changed.element &&
               each.vehicle == changed.vehicle;
    };
    const auto lasting = std::ranges::find_if(m_disruptions, isAlike);
    const bool isOn = lasting != m_disruptions.end();
    if (changed.vehicle) {
        const Played& told = isOn ? *lasting : changed;
        m_hands.trainCommands.setBrokenDown(*changed.vehicle, isOn);
        m_hands.reporter.breakdownChanged(*changed.vehicle, told.begin, told.announcedEnd(), !isOn);
    } else if (changed.element) {
        m_hands.signaller.setOutOfUse(*changed.element, isOn);
        applyTo(m_hands.signaller.circuitOf(*changed.element), Disruption::Kind::Fail);
        std::ignore = changed.kind == Disruption::Kind::Fail
                          ? m_hands.instructor.execute(command::Fail{*changed.element, isOn})
                          : m_hands.signaller.execute(command::Block{*changed.element, isOn});
    }
    std::ranges::for_each(changed.circuits, [&](CircuitId circuit) { applyTo(circuit, changed.kind); });
}

bool DisruptionPlayer::concerns(const Played& disruption, CircuitId circuit) const
{
    return disruption.isOn() && (disruption.element ? m_hands.signaller.circuitOf(*disruption.element) == circuit
                                                    : std::ranges::count(disruption.circuits, circuit) > 0);
}

void DisruptionPlayer::applyTo(CircuitId circuit, Disruption::Kind kind)
{
    using enum Disruption::Kind;
    const bool isClosed = std::ranges::any_of(
        m_disruptions, [&](const Played& each) { return each.kind != Restrict && concerns(each, circuit); });
    std::optional<std::pair<LabTime, std::optional<LabTime>>> period;
    std::optional<Speed> speed; // Of those of this kind.
    for (const Played& each : m_disruptions) {
        if (concerns(each, circuit) && (each.kind != Restrict) == isClosed) {
            const auto end = each.announcedEnd();
            period = !period ? std::pair(each.begin, end)
                             : std::pair(std::min(period->first, each.begin),
                                         period->second && end ? std::max(period->second, end) : std::nullopt);
        }
        if (concerns(each, circuit) && each.kind == kind && !each.element) {
            speed = std::min(speed.value_or(each.speed), each.speed);
        }
    }
    m_hands.reporter.expect(circuit, period);
    if (kind == Block || kind == Restrict) {
        std::ignore = kind == Block ? m_hands.signaller.execute(command::Block{circuit, speed.has_value()})
                                    : m_hands.signaller.execute(command::Restrict{circuit, speed});
        return;
    }
    if (kind == Breakdown) {
        m_hands.signaller.setObstructed(circuit, speed.has_value());
    }
    m_hands.signaller.reportRestriction(circuit);
}

void DisruptionPlayer::followTrains()
{
    for (Played& each : m_disruptions) {
        if (!each.vehicle || !each.isOn()) {
            continue;
        }
        const Path& path = m_trains[*each.vehicle].routeList().path();
        std::vector<CircuitId> held;
        for (const RouteSection& section : sectionsOn(m_infrastructure, path)) {
            held.push_back(section.circuit);
        }
        const std::vector<CircuitId> before = std::exchange(each.circuits, held);
        held.insert(held.end(), before.begin(), before.end());
        for (const CircuitId circuit : held) {
            if (std::ranges::count(before, circuit) != std::ranges::count(each.circuits, circuit)) {
                applyTo(circuit, Disruption::Kind::Breakdown);
            }
        }
    }
}

/// One that overruns its expected end is raised anew.
void DisruptionPlayer::raiseAlarm(const Played& changed)
{
    const auto alarmOf = [](const Played& each) {
        using enum FaultAlarm::Kind;
        return FaultAlarm{
            std::array{Closed, OutOfOrder, Restricted, BrokenDown}.at(static_cast<std::size_t>(each.kind)),
            each.vehicle   ? Device::Part(*each.vehicle)
            : each.element ? Device::Part(*each.element)
                           : each.circuits.front()};
    };
    m_hands.alarms.set(alarmOf(changed), false);
    for (const Played& each : m_disruptions) {
        if (const auto end = each.announcedEnd(); each.isOn()) {
            m_hands.alarms.set(
                alarmOf(each), true,
                {each.name(), end ? formatClock(*end) : "", each.stage == Stage::Overdue ? "overdue" : ""});
        }
    }
}

} // namespace raillab
