#include "raillab/model/layout_editor.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// A shorter circuit could lie between two axles of a train, and seem free.
constexpr Length shortestCircuit = 25_m;
constexpr Length farthestFromSignal = 100_m;

/// Each main signal gets a counter behind it. If one lies just before it, the signal moves back to that.
std::size_t equipSignals(const Infrastructure& infrastructure, LayoutEditor& editor)
{
    std::size_t added = 0;
    for (const Section& section : infrastructure.layout().sections) {
        std::set<Length> counters;
        std::vector<ElementId> signals;
        for (std::size_t index = section.first.index(); index < section.last.index(); ++index) {
            if (const ElementId id(index); infrastructure.delimitsCircuits(id)) {
                counters.insert(infrastructure[id].offset);
            } else if (isMainSignalPost(infrastructure[id])) {
                signals.push_back(id);
            }
        }

        for (const ElementId id : signals) {
            const Element& signal = infrastructure[id];
            const auto behind = infrastructure.counterBehind(id);
            if (behind && infrastructure[*behind].section == signal.section &&
                infrastructure.distance(id, *behind) <= farthestFromSignal) {
                continue;
            }
            auto near = counters.lower_bound(signal.offset - shortestCircuit);
            if (near == counters.end() || *near > signal.offset + shortestCircuit) {
                near = counters.insert(signal.offset).first;
                editor.add(signal.section,
                           {.kind = AxleCounter{}, .offset = *near, .line = signal.line, .isInvented = true});
                ++added;
            }
            editor[id].offset = *near;
        }
    }
    return added;
}

/// Whether one of the counters lies nearer than a circuit may be short, by any way.
bool isCrowded(const Infrastructure& infrastructure, ElementId counter, const std::set<ElementId>& counters)
{
    std::set<Heading> seen;
    std::vector<std::pair<Heading, Length>> open{{{counter, Direction::Up}, {}}, {{counter, Direction::Down}, {}}};
    while (!open.empty()) {
        const auto [at, way] = open.back();
        open.pop_back();
        if (counters.contains(at.element)) {
            return true;
        }
        for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            const auto next = infrastructure.next(at, position);
            const Length farther = next ? way + infrastructure.stepFrom(at, next->element) : shortestCircuit;
            if (farther < shortestCircuit && seen.insert(*next).second) {
                open.emplace_back(*next, farther);
            }
        }
    }
    return false;
}

std::set<ElementId> signalCounters(const Infrastructure& infrastructure)
{
    std::set<ElementId> counters;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (const auto counter =
                isMainSignalPost(infrastructure[id]) ? infrastructure.counterBehind(id) : std::nullopt) {
            counters.insert(*counter);
        }
    }
    return counters;
}

std::size_t thinOut(const Infrastructure& infrastructure, LayoutEditor& editor)
{
    std::size_t removed = 0;
    std::set<ElementId> kept = signalCounters(infrastructure);
    for (const ElementId id : infrastructure.elements().ids()) {
        if (!infrastructure.delimitsCircuits(id) || kept.contains(id)) {
            continue;
        }
        if (isCrowded(infrastructure, id, kept)) {
            editor.remove(id);
            ++removed;
        } else {
            kept.insert(id);
        }
    }
    return removed;
}

/// Divides every section without a counter: in the circuits that reach round a counter, or everywhere.
std::size_t divide(const Infrastructure& infrastructure, LayoutEditor& editor, bool everywhere)
{
    constexpr Length clearOfSwitch = 50_m;
    std::set<CircuitId> looped;
    std::set<SectionId> counted;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (delimitsNothing(infrastructure, id)) {
            looped.insert(infrastructure.circuitAhead({id, Direction::Up}));
        }
        if (infrastructure.delimitsCircuits(id)) {
            counted.insert(infrastructure[id].section);
        }
    }
    std::size_t added = 0;
    for (const Section& section : infrastructure.layout().sections) {
        const Element& last = infrastructure[section.last];
        if (counted.contains(last.section) || last.offset < shortestCircuit ||
            !(everywhere || looped.contains(infrastructure.circuitAhead({section.first, Direction::Up})))) {
            continue;
        }
        for (const Length offset : last.offset < 3 * clearOfSwitch
                                       ? std::vector{last.offset / 2}
                                       : std::vector{clearOfSwitch, last.offset - clearOfSwitch}) {
            editor.add(last.section, {.kind = AxleCounter{}, .offset = offset, .line = last.line, .isInvented = true});
            ++added;
        }
    }
    return added;
}

std::size_t demote(const Infrastructure& infrastructure, LayoutEditor& editor)
{
    std::size_t demoted = 0;
    const std::set<ElementId> needed = signalCounters(infrastructure);
    for (const ElementId id : infrastructure.elements().ids()) {
        if (delimitsNothing(infrastructure, id) && !needed.contains(id)) {
            editor[id].kind = AxleCounter{false};
            ++demoted;
        }
    }
    return demoted;
}

/// Where the stretch between two places of a section needs counters to clear the switches or crossings among them.
std::vector<Length> clearingPoints(const Infrastructure& infrastructure, ElementId first, ElementId last)
{
    constexpr Length room = 50_m;
    const auto fouls = [&](ElementId id) { return infrastructure.isSwitch(id) || infrastructure[id].is<Crossing>(); };
    const Length from = infrastructure[first].offset;
    const Length to = infrastructure[last].offset;
    std::vector<Length> places;
    if (to - from >= 3 * room) {
        places = {from + room, to - room};
        places.erase(places.begin() + (fouls(last) ? 2 : 1), places.end());
        places.erase(places.begin(), places.begin() + (fouls(first) ? 0 : 1));
    } else if (to - from >= 25_m && (fouls(first) || fouls(last))) {
        places = {(from + to) / 2};
    }
    // A main signal brings its own.
    for (std::size_t index = first.index(); index < last.index(); ++index) {
        if (const Element& element = infrastructure[ElementId(index)]; isMainSignalPost(element)) {
            std::erase_if(places, [&](Length place) { return abs(place - element.offset) <= room; });
        }
    }
    return places;
}

} // namespace

Layout withClearingCounters(const Layout& layout)
{
    const Infrastructure infrastructure(layout);
    LayoutEditor editor(layout);
    const auto add = [&](SectionId section, Length offset, bool delimits) {
        editor.add(section, {.kind = AxleCounter{delimits}, .offset = offset, .isInvented = true});
    };
    ElementId last;
    for (const ElementId id : layout.elements.ids()) {
        const Element& element = layout.elements[id];
        if (element.is<ReferencePoint>()) {
            add(element.section, element.offset, false);
        } else if (endsSection(element) || element.is<Crossing>()) {
            if (layout.sections[element.section].first != id) {
                std::ranges::for_each(clearingPoints(infrastructure, last, id),
                                      [&](Length at) { add(element.section, at, true); });
            }
            last = id;
        }
    }
    return std::move(editor).finish();
}

Layout withCircuits(Layout layout, Diagnostics& diagnostics)
{
    const bool hasNone = std::ranges::none_of(layout.elements, &Element::is<AxleCounter>);
    const auto step = [&](const auto& change, fmt::format_string<std::size_t> note) {
        LayoutEditor editor(layout);
        if (const std::size_t count = change(Infrastructure(layout), editor); count > 0) {
            diagnostics.note({layout.file}, fmt::format(note, std::size_t(count)));
        }
        layout = std::move(editor).finish();
    };
    step(equipSignals, "axle counters added behind main signals: {}");
    step(thinOut, "axle counters left out, being within 25 m of another: {}");
    step([&](const Infrastructure& now, LayoutEditor& editor) { return divide(now, editor, hasNone); },
         "axle counters added to divide the track into circuits: {}");
    step(demote, "axle counters that only locate trains, having one circuit on both sides: {}");
    return layout;
}

} // namespace raillab
