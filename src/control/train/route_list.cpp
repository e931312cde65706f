#include "raillab/control/train/route_list.h"

#include <algorithm>

namespace raillab {

RouteList::RouteList(const Infrastructure& infrastructure, const Vehicle& vehicle, const Placement& placement)
    : m_infrastructure(infrastructure), m_vehicle(vehicle), m_path(placement.path),
      m_conditions(conditionsAt(infrastructure, m_path.front().heading, vehicle.protection))
{
    for (const PathPoint& point : m_path) {
        if (infrastructure[point.heading.element].as<AxleCounter>() != nullptr) {
            m_counters.push_back({point, vehicle.axlesPast(placement.head - point.at)});
        }
    }
    findNextCounter();
}

PathView RouteList::extend(const FieldLevel& field)
{
    const std::size_t known = m_path.size();
    while (m_infrastructure.signalAt(end()) == nullptr || field.aspects().mayPass(end().element)) {
        const auto way = m_infrastructure.isFacingSwitch(end()) ? field.switches().position(end().element)
                                                                : SwitchPosition::Straight;
        if (!way || !raillab::extend(m_infrastructure, m_path, *way)) {
            break;
        }
        if (m_infrastructure[end().element].as<AxleCounter>() != nullptr) {
            m_counters.push_back({m_path.back(), 0});
        }
        if (end() == m_path[known - 1].heading) {
            break; // Round an oval.
        }
    }
    findNextCounter();
    return PathView(m_path).subspan(known);
}

bool RouteList::reduce(ElementId signal, Length head)
{
    const auto found = std::ranges::find_if(
        m_path, [&](const PathPoint& point) { return point.heading.element == signal && point.at > head; });
    if (found == m_path.end() || std::next(found) == m_path.end()) {
        return false;
    }
    std::erase_if(m_counters, [&](const Counter& counter) { return counter.point.at >= found->at; });
    m_path.erase(std::next(found), m_path.end());
    findNextCounter();
    return true;
}

void RouteList::trim(Length head)
{
    // The list must begin at a main signal, because a restriction is known by the block that it lies in.
    const Length wellBehind = head - m_vehicle.length * 1.5 - 100_m;
    auto keep = m_path.begin();
    for (auto point = m_path.begin(); point != m_path.end() && point->at < wellBehind; ++point) {
        keep = m_infrastructure.isMainSignal(point->heading) ? point : keep;
    }
    SignReader signs(m_conditions, m_vehicle.protection);
    std::for_each(m_path.begin(), keep,
                  [&](const PathPoint& point) { signs.pass(m_infrastructure[point.heading.element], point); });
    m_conditions = signs.conditions();
    std::erase_if(m_counters, [&](const Counter& counter) { return counter.point.at < keep->at; });
    m_path.erase(m_path.begin(), keep);
}

std::optional<Heading> RouteList::signalBehind(Length head, bool ofAnyKind) const
{
    for (const PathPoint& point : m_path | std::views::reverse) {
        if (point.at > head) {
            continue;
        }
        if (ofAnyKind
                ? m_infrastructure.signalAt(point.heading.reversed()) != nullptr && point.at < head - m_vehicle.length
                : m_infrastructure.isMainSignal(point.heading.reversed())) {
            return point.heading.reversed();
        }
        if (m_infrastructure.isSwitch(point.heading.element) || m_infrastructure.isMainSignal(point.heading)) {
            break;
        }
    }
    return std::nullopt;
}

void RouteList::turn(Length head, Heading signal, Length kept)
{
    const Length mirror = 2 * head - m_vehicle.length;
    // What lay ahead is of no more use, but for one point that gives the list a beginning behind the new rear.
    m_path = wayBackTo(signal, head + kept, mirror);
    m_conditions = conditionsAt(m_infrastructure, m_path.front().heading, m_vehicle.protection);

    // Whether a counter is under the train is known exactly from its axles, whatever the reckoning says.
    std::ranges::reverse(m_counters);
    for (Counter& counter : m_counters) {
        counter = {{counter.point.heading.reversed(), mirror - counter.point.at}, m_vehicle.axles - counter.axles};
    }
    std::erase_if(m_counters, [&](const Counter& counter) { return !locate(m_path, counter.point.heading.element); });
    findNextCounter();
}

Path RouteList::wayBackTo(Heading signal, Length head, Length mirror) const
{
    const auto beyond = std::ranges::upper_bound(m_path, head, {}, &PathPoint::at);
    Path way = reversed({m_path.begin(), beyond == m_path.end() ? beyond : std::next(beyond)}, mirror);
    way.erase(std::next(std::ranges::find(way, signal, &PathPoint::heading)), way.end());
    return way;
}

const RouteList::Counter* RouteList::awaiting(Heading counter) const
{
    const auto found = std::ranges::find_if(
        m_counters, [&](const Counter& each) { return each.point.heading == counter && each.axles < m_vehicle.axles; });
    return found == m_counters.end() ? nullptr : &*found;
}

bool RouteList::countAxle(const Counter& due)
{
    const auto found = m_counters.begin() + (&due - m_counters.data());
    if (++found->axles > 1) {
        return false;
    }
    // A counter that was passed unnoticed is not to be waited for.
    std::for_each(m_counters.begin(), found, [](Counter& each) { each.axles = std::max(each.axles, 1); });
    findNextCounter();
    return true;
}

bool RouteList::leadsInto(CircuitId circuit) const
{
    return std::ranges::any_of(m_counters, [&](const Counter& counter) {
        return counter.axles == 0 && m_infrastructure.delimitsCircuits(counter.point.heading.element) &&
               m_infrastructure.circuitAhead(counter.point.heading) == circuit;
    });
}

bool RouteList::covers(CircuitId circuit, Length rear) const
{
    CircuitId ofHead = m_infrastructure.circuitAhead(m_path.front().heading);
    for (const auto& [point, axles] : m_counters) {
        if (axles > 0 && m_infrastructure.delimitsCircuits(point.heading.element)) {
            if (point.at > rear && m_infrastructure.circuitAhead(point.heading.reversed()) == circuit) {
                return true;
            }
            ofHead = m_infrastructure.circuitAhead(point.heading);
        }
    }
    return ofHead == circuit;
}

void RouteList::countOut(Length rear)
{
    for (Counter& counter : m_counters) {
        counter.axles = counter.axles > 0 && counter.point.at <= rear ? m_vehicle.axles : counter.axles;
    }
}

Length RouteList::clearOfNextCounter(Length head) const
{
    constexpr Length clearance = 10_m;
    if (head <= m_nextCounter - clearance) {
        return head;
    }
    const auto next = std::ranges::find(m_counters, m_nextCounter, [](const Counter& each) { return each.point.at; });
    Length last = next == m_counters.begin() ? -Length::unlimited() : std::prev(next)->point.at;
    // Nor is its rear put back into a circuit that it has left, and that another train may have been given since.
    for (const auto& [point, axles] : m_counters) {
        if (const Length cleared = point.at + m_vehicle.length; axles == m_vehicle.axles && cleared < m_nextCounter) {
            last = std::max(last, cleared);
        }
    }
    return std::max(m_nextCounter - clearance, (last + m_nextCounter) / 2);
}

void RouteList::recount(Length head)
{
    for (Counter& counter : m_counters) {
        counter.axles = m_vehicle.axlesPast(head - counter.point.at);
    }
    findNextCounter();
}

void RouteList::findNextCounter()
{
    std::optional<Heading>& at = m_overrunCounter = m_infrastructure.next(end());
    while (at && *at != end() && m_infrastructure[at->element].as<AxleCounter>() == nullptr) {
        at = m_infrastructure.next(*at);
    }
    m_nextCounter = Length::unlimited();
    for (auto counter = m_counters.rbegin(); counter != m_counters.rend() && counter->axles == 0; ++counter) {
        m_nextCounter = counter->point.at;
    }
}

} // namespace raillab
