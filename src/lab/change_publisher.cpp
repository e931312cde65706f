#include "raillab/lab/change_publisher.h"

#include "raillab/lab/lab.h"

#include <algorithm>

namespace raillab {
namespace {

/// It also looks at all parts this often, in case something has changed unannounced.
constexpr Duration fullLookInterval = 5min;

} // namespace

template <typename Key>
void ChangePublisher::WatchList<Key>::add(Key id)
{
    if (!isListed[id.index()]) {
        isListed[id.index()] = true;
        ids.push_back(id);
    }
}

template <typename Key>
template <typename Look>
void ChangePublisher::WatchList<Key>::lookAtEach(const Look& look)
{
    std::erase_if(ids, [&](Key id) {
        const bool stays = look(id);
        if (!stays) {
            isListed[id.index()] = false;
        }
        return !stays;
    });
}

template <typename Key, typename Value>
const Value& ChangePublisher::update(Key id, const Value& value)
{
    const Value& known = published::tableOf<Value>(m_published)[id];
    if (value != known) {
        publish(published::Update<Key, Value>{id, value});
    }
    return known;
}

ChangePublisher::ChangePublisher(Lab& lab, Listener listener)
    : m_lab(lab), m_infrastructure(lab.scenario().network->infrastructure), m_publisher(lab),
      m_listener(std::move(listener)), m_published(*lab.scenario().network), m_vehicles(m_publisher.vehicles()),
      m_circuits(m_published.circuits.size()), m_elements(m_published.switches.size()),
      m_routed(m_published.trains.size())
{
    m_publisher.tellOfReports(*this, [this](Publisher::Part part) { watch(part); });
    connect(&lab, &Lab::happened, this, &ChangePublisher::take);
    lab.scheduler().observeSeconds([this](LabTime second) { publishAt(second); });
}

ChangePublisher::~ChangePublisher()
{
    m_lab.scheduler().observeSeconds({});
}

void ChangePublisher::publishNow()
{
    publishAt(std::chrono::ceil<std::chrono::seconds>(m_lab.now()));
}

void ChangePublisher::take(const JournalEntry& entry)
{
    using namespace event;
    const auto isAny = [&]<typename... Kinds>() { return (std::holds_alternative<Kinds>(entry.event) || ...); };
    if (const auto* locked = std::get_if<RouteLocked>(&entry.event)) {
        m_routed.add(locked->vehicle);
    } else if (isAny.template operator()<Commanded, Alarmed, Struck, LeverWorked, Resumed>()) {
        m_nextLookAtAll = LabTime::min();
    }
}

void ChangePublisher::watch(Publisher::Part part)
{
    m_hasNews = true;
    std::visit(Overloaded{[this](CircuitId id) { m_circuits.add(id); }, [this](ElementId id) { m_elements.add(id); }},
               part);
}

void ChangePublisher::watchAll()
{
    std::ranges::for_each(m_infrastructure.circuits().ids(), [this](CircuitId id) { watch(id); });
    for (const ElementId id : m_infrastructure.elements().ids()) {
        if (m_infrastructure[id].is<Switch>() || m_infrastructure[id].is<Signal>()) {
            m_elements.add(id);
        }
    }
}

void ChangePublisher::watchRoutesOf(VehicleId vehicle)
{
    for (const RoutePtr& route : m_publisher.routesOf(vehicle)) {
        for (const auto* sections : {&route->sections, &route->overlap}) {
            for (const RouteSection& section : *sections) {
                watch(section.circuit);
                for (const auto* settings : {&section.switches, &section.flank.switches}) {
                    std::ranges::for_each(*settings, [this](SwitchSetting each) { m_elements.add(each.toe); });
                }
            }
        }
    }
}

void ChangePublisher::publishAt(LabTime second)
{
    m_published.now = second;
    m_routed.lookAtEach([this](VehicleId vehicle) {
        watchRoutesOf(vehicle);
        return false;
    });
    // After the others, so that the order of the changes does not depend on which second this falls in.
    if (second >= m_nextLookAtAll) {
        m_nextLookAtAll = Beat{fullLookInterval, {}}.firstAfter(second);
        watchAll();
        for (const StationId id : m_infrastructure.stations().ids()) {
            update(id, m_publisher.stationOf(id));
        }
    }
    publishTrains();
    for (const CircuitId id : m_timed) {
        update(id, m_publisher.circuitOf(id));
    }
    if (m_hasNews) {
        publishTrack();
        m_hasNews = false;
    }
}

void ChangePublisher::publishTrack()
{
    using Lock = published::Circuit::Lock;
    m_timed.clear();
    m_circuits.lookAtEach([this](CircuitId id) {
        const published::Circuit& circuit = update(id, m_publisher.circuitOf(id));
        if (circuit.lock == Lock::Overlap || circuit.lock == Lock::TimeLock) {
            m_timed.push_back(id);
        }
        return circuit.lock != Lock::None || circuit.isOccupied();
    });
    m_elements.lookAtEach([this](ElementId id) {
        if (m_infrastructure[id].is<Switch>()) {
            return update(id, m_publisher.switchOf(id)).isLocked;
        }
        update(id, m_publisher.signalOf(id));
        return false;
    });
}

void ChangePublisher::publishTrains()
{
    if (m_publisher.isAllStopped() != m_published.isAllStopped) {
        publish(published::AllStopped{!m_published.isAllStopped});
    }
    for (const VehicleId vehicle : m_vehicles) {
        update(vehicle, m_publisher.trainOf(vehicle));
        // That a route list has lost what lies far behind the train is no news.
        const Path& path = m_publisher.routeListOf(vehicle);
        const Path& known = m_published.routeLists[vehicle];
        if (known.empty() || path.back().heading != known.back().heading || path.back().at != known.back().at) {
            publish(published::Update<VehicleId, Path>{vehicle, path});
        }
    }
}

void ChangePublisher::publish(StateChange::What what)
{
    const StateChange change{m_published.now, std::move(what)};
    change.applyTo(m_published);
    m_listener(change);
    m_hasNews = true;
}

} // namespace raillab
