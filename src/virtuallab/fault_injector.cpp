#include "raillab/virtuallab/fault_injector.h"

#include <algorithm>

namespace raillab {

FaultInjector::FaultInjector(const FaultPlan& plan, const Network& network, const FieldSetup& setup,
                             Scheduler& scheduler, VirtualLab& railway, FieldLink& bus, FieldLink& station)
    : m_plan(plan), m_infrastructure(network.infrastructure), m_setup(setup), m_scheduler(scheduler),
      m_railway(railway), m_random(plan.seed), m_frameLuck(~plan.seed), m_next(scheduler, [this] { wake(); })
{
    using enum InjectedFault::Kind;
    const bool isOneLink = &bus == &station;
    station.interfere([this](const std::function<void()>& frame) { pass(frame, isOn(StationLost)); });
    bus.interfere([this, isOneLink](const std::function<void()>& frame) {
        pass(frame, isOn(BusLost) || (isOneLink && isOn(StationLost)));
    });
    railway.station().setInertia(plan.accelerationCv, plan.brakingCv);
    if (plan.mostCoils) {
        railway.limitCoils(*plan.mostCoils);
    }
    railway.detectors().setJitter(plan.jitter, plan.seed + 1);
    for (const auto& [vehicle, levels] : plan.trueSpeeds) {
        railway.station().change(vehicle,
                                 [&levels = levels](CommandStation::Decoder& decoder) { decoder.levels = &levels; });
    }
    for (const InjectedFault& mishap : plan.mishaps) {
        m_due.push_back(mishap.at ? *mishap.at : afterAWhile(mishap.perHour));
    }
    if (!m_due.empty()) {
        m_next.set(std::max(std::ranges::min(m_due), scheduler.now() + 1ms)); // Once the vehicles are on the track.
    }
}

void FaultInjector::repair(Device::Part part)
{
    end([&](const Strike& each) {
        return each.part == part && !each.until && each.kind != InjectedFault::Kind::Drift;
    });
}

void FaultInjector::pass(const std::function<void()>& frame, bool isCut)
{
    if (isCut || m_frameLuck.chance(m_plan.lost)) {
        return;
    }
    for (int copies = m_frameLuck.chance(m_plan.repeated) ? 2 : 1; copies > 0; --copies) {
        if (m_frameLuck.chance(m_plan.late)) {
            m_scheduler.at(m_scheduler.now() + toDuration(toSeconds(m_plan.lateBy) * m_frameLuck.uniform()), frame);
        } else {
            frame();
        }
    }
}

void FaultInjector::wake()
{
    const LabTime now = m_scheduler.now();
    end([&](const Strike& each) { return each.until && each.until <= now; });
    for (std::size_t index = 0; index < m_due.size(); ++index) {
        if (const InjectedFault& mishap = m_plan.mishaps[index]; m_due[index] <= now) {
            m_due[index] = afterAWhile(mishap.perHour);
            strike(mishap);
        }
    }
    LabTime next = std::ranges::min(m_due);
    for (const Strike& each : m_strikes) {
        next = std::min(next, each.until.value_or(next));
    }
    if (next != LabTime::max()) {
        m_next.set(next);
    }
}

void FaultInjector::strike(const InjectedFault& mishap)
{
    using enum InjectedFault::Kind;
    const auto strikes = traitsOf(mishap.kind).strikes;
    const Strike strike{mishap.kind, mishap.part || !strikes ? mishap.part : victim(*strikes, mishap.kind == Runaway),
                        mishap.lasts ? std::optional(m_scheduler.now() + *mishap.lasts) : std::nullopt};
    const auto isSame = [&](const Strike& each) { return each.kind == strike.kind && each.part == strike.part; };
    if ((strikes && !strike.part) || std::ranges::any_of(m_strikes, isSame)) {
        return;
    }
    if (strike.kind != Miscount && strike.kind != Bounce && (strike.until || strike.kind < SwitchLever)) {
        m_strikes.push_back(strike);
    }
    emit struck(strike, true);
    apply(strike, true, mishap.share);
}

void FaultInjector::end(const std::function<bool(const Strike&)>& isOver)
{
    for (auto found = std::ranges::find_if(m_strikes, isOver); found != m_strikes.end();
         found = std::ranges::find_if(m_strikes, isOver)) {
        const Strike strike = *found;
        m_strikes.erase(found);
        emit struck(strike, false);
        apply(strike, false);
    }
}

void FaultInjector::apply(const Strike& strike, bool on, double share)
{
    using enum InjectedFault::Kind;
    const auto element = [&] { return std::get<ElementId>(*strike.part); };
    switch (strike.kind) {
    case BusLost:
    case StationLost:
        return;
    case PowerCut:
    case ShortCircuit:
        return m_railway.station().setOutage(isOn(ShortCircuit) ? std::optional(TrackPower::ShortCircuit)
                                             : isOn(PowerCut)   ? std::optional(TrackPower::Off)
                                                                : std::nullopt);
    case SwitchStuck:
        return m_railway.setStuck(element(), on);
    case SwitchDetection:
    case SignalFailure:
        return m_railway.setFailed(element(), on);
    case Miscount:
        return m_railway.detectors().miscount(*strike.part);
    case Bounce:
        return m_railway.detectors().bounce(*strike.part);
    case DeadDetector:
        return m_railway.detectors().setDead(*strike.part, on);
    case SwitchLever:
        if (m_railway.vehiclesIn(m_infrastructure.circuitAhead({element(), Direction::Up})).empty()) {
            m_railway.throwSwitch(element(), opposite(m_railway.trackside()[element()].position));
        }
        return;
    case SignalLever:
        return m_railway.showAspect(element(), {on});
    case Handheld:
        return on ? m_railway.station().takeByHandheld(std::get<VehicleId>(*strike.part)) : void();
    case Stall:
    case Runaway:
    case Drift:
        break;
    }
    m_railway.station().change(std::get<VehicleId>(*strike.part), [&](CommandStation::Decoder& decoder) {
        if (strike.kind == Drift) {
            decoder.drift = share;
        } else {
            (strike.kind == Stall ? decoder.isStalled : decoder.runsAway) = on;
        }
    });
}

/// A fault that no train meets would show nothing.
std::optional<Device::Part> FaultInjector::victim(Device::Kind kind, bool mayStand)
{
    constexpr Length reach = 3000_m;
    std::vector<VehicleId> vehicles = m_railway.vehicles();
    std::erase_if(vehicles, [&](VehicleId id) { return !mayStand && m_railway.train(id).speed() == Speed(); });
    if (vehicles.empty()) {
        return std::nullopt;
    }
    const VehicleId vehicle = vehicles[m_random.below(vehicles.size())];
    if (kind == Device::Kind::Vehicle) {
        return vehicle;
    }
    std::vector<Device::Part> ahead;
    Path path{{m_railway.train(vehicle).heading(), {}}};
    while (path.back().at < reach &&
           extend(m_infrastructure, path, m_railway.trackside()[path.back().heading.element].position)) {
        const Heading at = path.back().heading;
        const Element& element = m_infrastructure[at.element];
        if (kind == Device::Kind::Detector && m_setup.detection == Detection::Occupancy &&
            m_infrastructure.delimitsCircuits(at.element)) {
            ahead.emplace_back(m_infrastructure.circuitAhead(at));
        } else if (kind == Device::Kind::Switch   ? element.as<Switch>() != nullptr
                   : kind == Device::Kind::Signal ? m_infrastructure.signalAt(at) != nullptr
                                                  : element.as<AxleCounter>() != nullptr) {
            ahead.emplace_back(at.element);
        }
    }
    return ahead.empty() ? std::nullopt : std::optional(ahead[m_random.below(ahead.size())]);
}

bool FaultInjector::isOn(InjectedFault::Kind kind) const
{
    return std::ranges::count(m_strikes, kind, &Strike::kind) > 0;
}

LabTime FaultInjector::afterAWhile(double perHour)
{
    return perHour > 0 ? m_scheduler.now() + 1ms + toDuration(seconds(m_random.exponential(3600 / perHour)))
                       : LabTime::max();
}

} // namespace raillab
