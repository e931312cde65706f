#include "raillab/virtuallab/watchdog.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

using Kind = Violation::Kind;

/// Like a train protection system, the watchdog lets a limit be exceeded a little.
Speed tolerated(Speed limit)
{
    return limit * 1.05 + 3_kmh;
}

/// Short enough that no two trains can pass through each other unseen.
constexpr Duration collisionCheckInterval = 20ms;

bool touch(const ModelTrain& a, const ModelTrain& b)
{
    const auto others = b.extents();
    return std::ranges::any_of(a.extents(), [&](const Extent& one) {
        return std::ranges::any_of(others, [&](const Extent& other) {
            return one.section == other.section && one.low <= other.high && other.low <= one.high;
        });
    });
}

} // namespace

Watchdog::Watchdog(const Network& network, const TracksideStates& trackside, Scheduler& scheduler, Report report)
    : m_network(network), m_infrastructure(network.infrastructure), m_trackside(trackside), m_scheduler(scheduler),
      m_report(std::move(report)), m_protection(network, trackside, scheduler), m_supervisions(network.fleet.size()),
      m_occupants(m_infrastructure.circuits().size()), m_collisionCheck(scheduler, [this] { checkSharedCircuits(); })
{
    std::ranges::copy_if(m_infrastructure.elements().ids(), std::back_inserter(m_crossings),
                         [&](ElementId id) { return m_infrastructure[id].is<Crossing>(); });
}

void Watchdog::startWatching(const ModelTrain& train)
{
    const ProtectionSystem system = m_network.fleet[train.id()].protection;
    m_supervisions[train.id()] = {.signs = {conditionsAt(m_infrastructure, train.heading(), system), system}};
}

void Watchdog::speedChanged(const ModelTrain& train)
{
    checkSpeed(train, train.head());
    if (!m_sharedCircuits.empty() && !m_collisionCheck.isSet()) {
        m_collisionCheck.setNow();
    }
}

bool Watchdog::headPassed(const ModelTrain& train, const PathPoint& point)
{
    const ElementId id = point.heading.element;
    const Element& element = m_infrastructure[id];
    const Vehicle& vehicle = m_network.fleet[train.id()];
    Supervision& supervision = m_supervisions[train.id()];
    Speed pointLimit = Speed::unlimited();

    if (element.as<TrackEnd>() != nullptr) {
        report(Kind::Collision, train, id, "with the end of the track");
        return false;
    }
    if (element.as<Signal>() != nullptr) {
        const Aspect aspect = m_trackside[id].aspect;
        if (!aspect.proceed && !aspect.isOnOrder()) {
            report(Kind::SignalPassedAtStop, train, id);
        } else if (const auto gap = m_protection.passSignal(train, id)) {
            report(Kind::FlankUnprotected, train, id, *gap);
        }
        if (aspect.speedKmh > 0 && vehicle.protection < ProtectionSystem::EtcsLevel2) {
            pointLimit = kmh(aspect.speedKmh);
        }
    } else if (const auto* leg = element.as<SwitchLeg>()) {
        const auto [toe, position] = leg->setting;
        if (m_trackside[toe].moving || m_trackside[toe].position != position) {
            report(Kind::SwitchRunThrough, train, toe);
        }
        if (const auto gap = m_protection.passSwitch(train, leg->setting)) {
            report(Kind::FlankUnprotected, train, toe, *gap);
        }
        if (position == SwitchPosition::Diverging) {
            const Speed limit = m_infrastructure[toe].as<Switch>()->divergingSpeed;
            supervision.lingering.push_back({point.at + vehicle.length, limit});
        }
    } else if (const auto* sign = element.as<SpeedSign>()) {
        // Signs for several systems stand together, so the new limit is checked once all of them are read.
        const Speed before = supervision.signs.conditions().lineSpeed;
        if (supervision.signs.pass(element, point)) {
            if (point.at > supervision.lastSignAt + 1_m) {
                supervision.lingering.push_back({point.at + vehicle.length, before});
            }
            supervision.lastSignAt = point.at;
            m_scheduler.at(m_scheduler.now(), [this, &train] { checkSpeed(train, train.head()); });
            return true;
        }
        pointLimit = sign->fromSignal && sign->system <= vehicle.protection ? sign->speed : pointLimit;
    }
    checkSpeed(train, point.at, pointLimit);
    return true;
}

void Watchdog::headEntered(const ModelTrain& train, Heading counter)
{
    const auto otherVehicleIn = [this](CircuitId circuit, VehicleId own) {
        const auto& trains = m_occupants[circuit];
        const auto other = std::ranges::find_if(trains, [&](const ModelTrain* each) { return each->id() != own; });
        return other == trains.end() ? std::nullopt : std::optional((*other)->id());
    };
    if (const auto obstruction = m_protection.passCounter(train, counter, otherVehicleIn)) {
        report(Kind::OverlapObstructed, train, counter.element, *obstruction);
    }
}

void Watchdog::switchThrown(ElementId toe)
{
    for (const ModelTrain* train : m_occupants[m_infrastructure.circuitAhead({toe, Direction::Up})]) {
        if (train->standsOn(toe)) {
            report(Kind::SwitchThrownUnderTrain, *train, toe);
        }
    }
}

void Watchdog::entered(CircuitId circuit, ModelTrain& train)
{
    m_occupants[circuit].push_back(&train);
    if (m_occupants[circuit].size() == 2) {
        m_sharedCircuits.push_back(circuit);
        m_collisionCheck.setNow();
    }
}

void Watchdog::left(CircuitId circuit, const ModelTrain& train)
{
    std::erase(m_occupants[circuit], &train);
    if (m_occupants[circuit].size() == 1) {
        std::erase(m_sharedCircuits, circuit);
    }
}

void Watchdog::checkSpeed(const ModelTrain& train, Length head, Speed pointLimit)
{
    Supervision& supervision = m_supervisions[train.id()];
    std::erase_if(supervision.lingering, [&](LingeringLimit each) { return each.until <= head; });
    Speed limit =
        std::min({pointLimit, supervision.signs.conditions().lineSpeed, m_network.fleet[train.id()].topSpeed});
    for (const LingeringLimit each : supervision.lingering) {
        limit = std::min(limit, each.speed);
    }
    const bool speeding = train.speed() > tolerated(limit);
    if (!std::exchange(supervision.speeding, speeding) && speeding) {
        report(Kind::Overspeed, train, train.heading().element,
               fmt::format("{:.0f} km/h where {:.0f} are allowed", train.speed().kmh(), limit.kmh()));
    }
}

bool Watchdog::cross(const ModelTrain& a, const ModelTrain& b) const
{
    return std::ranges::any_of(m_crossings, [&](ElementId id) {
        return a.standsOn(id) && b.standsOn(m_infrastructure[id].as<Crossing>()->partner);
    });
}

/// Vehicles can only meet in a circuit that they share. That is so rare that it can simply be watched.
void Watchdog::checkSharedCircuits()
{
    for (const CircuitId circuit : m_sharedCircuits) {
        for (ModelTrain* train : m_occupants[circuit]) {
            for (ModelTrain* other : m_occupants[circuit]) {
                if (train != other && train->speed() > Speed() && (touch(*train, *other) || cross(*train, *other))) {
                    report(Kind::Collision, *train, train->heading().element,
                           "with " + m_network.fleet[other->id()].name);
                    train->wreck();
                    other->wreck();
                }
            }
            if (train->speed() > Speed()) {
                m_collisionCheck.set(m_scheduler.now() + collisionCheckInterval);
            }
        }
    }
}

void Watchdog::report(Violation::Kind kind, const ModelTrain& train, ElementId place, const std::string& more)
{
    m_report({kind, train.id(), "at " + m_infrastructure.label(place) + (more.empty() ? "" : ", " + more)});
}

} // namespace raillab
