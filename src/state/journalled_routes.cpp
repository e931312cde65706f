#include "journalled_routes.h"

#include <algorithm>

namespace raillab {
namespace {

/// With those that protect its flank.
std::vector<SwitchSetting> settingsOf(const RouteSection& section)
{
    std::vector<SwitchSetting> settings = section.switches;
    settings.insert(settings.end(), section.flank.switches.begin(), section.flank.switches.end());
    return settings;
}

} // namespace

RoutePtr JournalledRoutes::setByHandFrom(ElementId signal) const
{
    const auto found =
        std::ranges::find_if(m_held, [&](const Held& each) { return !each.vehicle && each.route->start == signal; });
    return found == m_held.end() ? nullptr : found->route;
}

void JournalledRoutes::lock(const RoutePtr& route, std::optional<VehicleId> vehicle)
{
    if (const auto same = notEnteredFrom(route->start); same != m_held.end()) {
        if (!vehicle) {
            return;
        }
        remove(same);
    }
    for (Held& held : m_held) {
        if (held.holdsOverlap && (held.route->end == route->start || (vehicle && held.vehicle == vehicle))) {
            held.holdsOverlap = false;
            showLocks(*held.route);
        }
    }
    m_held.push_back({route, vehicle});
    showLocks(*route);
    for (const auto [signal, sectionBehind] : route->clearedSignals) {
        const Speed speed = signal == route->start ? route->speedAspect.value_or(Speed()) : Speed();
        m_changes.set(signal, &published::Signal::aspect, {true, static_cast<std::uint16_t>(std::lround(speed.kmh()))});
    }
}

std::optional<VehicleId> JournalledRoutes::cancel(ElementId signal)
{
    auto held = notEnteredFrom(signal);
    const auto vehicle = held == m_held.end() ? std::nullopt : held->vehicle;
    while (held != m_held.end() && held->vehicle == vehicle) {
        const ElementId end = held->route->end;
        remove(held);
        held = notEnteredFrom(end);
    }
    return vehicle;
}

void JournalledRoutes::releaseAllOf(VehicleId vehicle)
{
    for (std::size_t index = m_held.size(); index-- > 0;) {
        if (m_held[index].vehicle == vehicle) {
            remove(m_held.begin() + static_cast<std::ptrdiff_t>(index));
        }
    }
}

void JournalledRoutes::enter(CircuitId circuit, VehicleId vehicle)
{
    for (Held& held : m_held) {
        const auto ahead = std::span(held.route->sections).subspan(held.entered);
        const auto section = std::ranges::find(ahead, circuit, &RouteSection::circuit);
        if (held.vehicle == vehicle && section != ahead.end()) {
            const std::size_t entered = held.entered + static_cast<std::size_t>(section - ahead.begin()) + 1;
            restoreSignals(held, entered);
            held.entered = entered;
            if (held.entered == held.route->sections.size()) {
                held.overlapUntil = m_changes.state().now + held.route->overlapTime();
            }
            return;
        }
    }
}

void JournalledRoutes::leave(CircuitId circuit, VehicleId vehicle)
{
    for (auto held = m_held.begin(); held != m_held.end(); ++held) {
        const auto& sections = held->route->sections;
        for (std::size_t index = held->released; held->vehicle == vehicle && index < held->entered; ++index) {
            if (sections[index].circuit == circuit) {
                held->released = index + 1;
                held->released == sections.size() ? remove(held) : showLocks(*held->route);
                return;
            }
        }
    }
}

void JournalledRoutes::advanceTo(LabTime time)
{
    const auto due = [](const Held& held) { return held.holdsOverlap ? held.overlapUntil : LabTime::max(); };
    for (auto next = std::ranges::min_element(m_held, {}, due); next != m_held.end() && due(*next) <= time;
         next = std::ranges::min_element(m_held, {}, due)) {
        m_changes.advanceTo(next->overlapUntil);
        next->holdsOverlap = false;
        showLocks(*next->route);
    }
}

std::vector<JournalledRoutes::Held>::iterator JournalledRoutes::notEnteredFrom(ElementId signal)
{
    return std::ranges::find_if(m_held, [&](const Held& each) {
        const auto& cleared = each.route->clearedSignals;
        const auto found = std::ranges::find(cleared, signal, &RouteSignal::signal);
        return found != cleared.end() && each.entered <= found->sectionBehind;
    });
}

void JournalledRoutes::remove(std::vector<Held>::iterator held)
{
    const RoutePtr route = held->route;
    restoreSignals(*held, SIZE_MAX);
    m_held.erase(held);
    showLocks(*route);
}

/// Those that are still clear, and have one of the first `sections` behind them.
void JournalledRoutes::restoreSignals(const Held& held, std::size_t sections)
{
    for (const auto [signal, sectionBehind] : held.route->clearedSignals) {
        if (held.entered <= sectionBehind && sectionBehind < sections) {
            m_changes.set(signal, &published::Signal::aspect, {});
        }
    }
}

void JournalledRoutes::showLocks(const Route& route)
{
    for (const auto* sections : {&route.sections, &route.overlap}) {
        for (const RouteSection& section : *sections) {
            showLock(section.circuit);
            std::ranges::for_each(settingsOf(section), [this](SwitchSetting each) { showLock(each); });
        }
    }
}

void JournalledRoutes::showLock(CircuitId circuit)
{
    using enum published::Circuit::Lock;
    auto lock = None;
    std::optional<Heading> entry;
    for (const Held& held : m_held) {
        const auto own = std::span(held.route->sections).subspan(held.released);
        const auto overlap = std::span(held.route->overlap).first(held.holdsOverlap ? held.route->overlap.size() : 0);
        for (const auto& [sections, kind] : {std::pair(own, Route), {overlap, Overlap}}) {
            if (const auto found = std::ranges::find(sections, circuit, &RouteSection::circuit);
                found != sections.end() && lock != Route) {
                lock = kind;
                entry = found->entry;
            }
        }
    }
    m_changes.set(circuit, &published::Circuit::lock, lock);
    m_changes.set(circuit, &published::Circuit::entry, entry);
}

void JournalledRoutes::showLock(SwitchSetting setting)
{
    const auto isIn = [&](const RouteSection& section) {
        return std::ranges::count(section.switches, setting) + std::ranges::count(section.flank.switches, setting) > 0;
    };
    const bool isHeld = std::ranges::any_of(m_held, [&](const Held& held) {
        return std::ranges::any_of(std::span(held.route->sections).subspan(held.released), isIn) ||
               (held.holdsOverlap && std::ranges::any_of(held.route->overlap, isIn));
    });
    if (isHeld) {
        m_changes.set(setting.toe, &published::Switch::position, setting.position);
    }
    // A route that holds it the other way has set it so.
    if (m_changes.state().switches[setting.toe].position == setting.position) {
        m_changes.set(setting.toe, &published::Switch::isLocked, isHeld);
    }
}

} // namespace raillab
