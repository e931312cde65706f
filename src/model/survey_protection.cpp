#include "raillab/model/layout_editor.h"
#include "raillab/model/route.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// The usual lengths of Deutsche Bahn: at a block signal, and elsewhere by the speed at which trains come.
Length usualOverlap(const Infrastructure& infrastructure, Heading signal, bool guardsSwitch)
{
    const Speed speed = guardsSwitch ? conditionsAt(infrastructure, signal, ProtectionSystem::None).lineSpeed : Speed();
    return speed <= 40_kmh ? 50_m : speed <= 60_kmh ? 100_m : 200_m;
}

/// The track of a signal's overlap, and how long that is. It ends before the track does, and before a signal behind
/// which another train may stand.
std::pair<Path, Length> overlapOf(const Infrastructure& infrastructure, Heading signal)
{
    constexpr Length farthest = 500_m;
    Path path{{signal, {}}};
    bool guardsSwitch = false;
    const auto ends = [&](Heading at) {
        guardsSwitch = guardsSwitch || infrastructure.isSwitch(at.element) || infrastructure[at.element].is<Crossing>();
        return infrastructure.isMainSignal(at) || (guardsSwitch && infrastructure.isMainSignal(at.reversed()));
    };
    while (path.back().at < farthest && path.size() < infrastructure.elements().size() &&
           extend(infrastructure, path) && !ends(path.back().heading)) {
    }
    const Length length = std::min(usualOverlap(infrastructure, signal, guardsSwitch), path.back().at - 5_m);
    return {std::move(path), metres(std::max(std::floor(length.metres()), 0.0))};
}

/// An overlap takes its last circuit whole, so a long one is divided where the overlap ends.
std::optional<std::pair<SectionId, Length>> counterAtEndOf(const Infrastructure& infrastructure, PathView path,
                                                           Length overlap)
{
    constexpr Length tolerable = 100_m;
    constexpr Length leastRoom = 30_m;
    const auto next = std::ranges::upper_bound(path, overlap, {}, &PathPoint::at);
    const bool hasRoom = std::ranges::none_of(path.subspan(1), [&](const PathPoint& point) {
        const ElementId id = point.heading.element;
        const bool bounds =
            infrastructure.delimitsCircuits(id) || infrastructure.isSwitch(id) || infrastructure[id].is<Crossing>();
        return bounds && point.at > overlap - leastRoom && point.at < overlap + tolerable;
    });
    if (!hasRoom || overlap < leastRoom || next == path.end() || path.back().at < overlap + tolerable) {
        return std::nullopt;
    }
    const Element& element = infrastructure[next->heading.element];
    return std::pair(element.section,
                     element.offset + (overlap - next->at) * (next->heading.direction == Direction::Up ? 1 : -1));
}

Layout withOverlaps(const Layout& layout, bool addsCounters, Diagnostics& diagnostics)
{
    const Infrastructure infrastructure(layout);
    LayoutEditor editor(layout);
    std::size_t overlaps = 0;
    std::set<std::pair<SectionId, Length>> counters;
    for (const ElementId id : layout.elements.ids()) {
        if (!layout.elements[id].is<Signal>() || !infrastructure.isMainSignal(infrastructure.facing(id))) {
            continue;
        }
        const auto [path, length] = overlapOf(infrastructure, infrastructure.facing(id));
        std::get<Signal>(editor[id].kind).overlap = length;
        overlaps += length > Length() ? 1U : 0U;
        if (const auto place = addsCounters ? counterAtEndOf(infrastructure, path, length) : std::nullopt) {
            // The overlaps of two signals may end at nearly the same place.
            const auto near = counters.lower_bound({place->first, place->second - 30_m});
            if (near == counters.end() || *near > std::pair(place->first, place->second + 30_m)) {
                counters.insert(*place);
                editor.add(place->first, {.kind = AxleCounter{},
                                          .offset = place->second,
                                          .line = layout.elements[id].line,
                                          .isInvented = true});
            }
        }
    }
    diagnostics.note({layout.file}, fmt::format("overlaps derived by rule: {}; axle counters added at their ends: {}",
                                                overlaps, counters.size()));
    Layout result = std::move(editor).finish();
    // In a circuit that forms a ring, one counter divides nothing.
    const Infrastructure divided(result);
    for (const ElementId id : result.elements.ids()) {
        if (result.elements[id].isInvented && delimitsNothing(divided, id)) {
            result.elements[id].kind = AxleCounter{false};
        }
    }
    return result;
}

/// On each way by which a vehicle could reach the leg: the first switch that can lead it elsewhere, or else the first
/// signal that can stop it.
FlankProtection protectionAgainst(const Infrastructure& infrastructure, ElementId leg)
{
    constexpr Length farthest = 1000_m;
    FlankProtection flank;
    std::set<Heading> seen;
    for (std::vector<std::pair<Heading, Length>> open{{infrastructure.inward(leg), {}}}; !open.empty();) {
        const auto [at, way] = open.back();
        open.pop_back();
        const auto* other = infrastructure[at.element].as<SwitchLeg>();
        if (way > farthest || !seen.insert(at).second) {
            continue;
        }
        if (other != nullptr && infrastructure.leavesSection(at)) {
            flank.switches.push_back({other->setting.toe, opposite(other->setting.position)});
        } else if (infrastructure.signalAt(at.reversed()) != nullptr) {
            flank.signalsAtStop.push_back(at.element);
        } else {
            for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
                if (const auto next = infrastructure.next(at, position)) {
                    open.emplace_back(*next, way + infrastructure.stepFrom(at, next->element));
                }
            }
        }
    }
    return flank;
}

/// A switch cannot protect a train that needs it the other way, for itself or at another of its switches; nor can a
/// signal that the train is to pass. `settings` and `signals` are those of one train's way.
void dropContradictions(Layout& layout, std::span<const SwitchSetting> settings, std::span<const ElementId> signals)
{
    std::map<ElementId, SwitchPosition> needed;
    std::ranges::for_each(settings, [&](SwitchSetting each) { needed.emplace(each.toe, each.position); });
    for (const SwitchSetting setting : settings) {
        FlankProtection& flank = pick(std::get<Switch>(layout.elements[setting.toe].kind).flank, setting.position);
        std::erase_if(flank.switches, [&](SwitchSetting each) {
            return needed.try_emplace(each.toe, each.position).first->second != each.position;
        });
        std::erase_if(flank.signalsAtStop, [&](ElementId each) { return std::ranges::count(signals, each) > 0; });
    }
}

void addWayOf(const Route& route, bool withOverlap, std::vector<SwitchSetting>& settings,
              std::vector<ElementId>& signals)
{
    for (const RouteSection& section : route.sections) {
        settings.insert(settings.end(), section.switches.begin(), section.switches.end());
    }
    for (const RouteSection& section : withOverlap ? std::span(route.overlap) : std::span<const RouteSection>()) {
        settings.insert(settings.end(), section.switches.begin(), section.switches.end());
    }
    std::ranges::transform(route.clearedSignals, std::back_inserter(signals), &RouteSignal::signal);
    signals.push_back(route.end);
}

void addFlankProtection(Layout& layout, Diagnostics& diagnostics)
{
    const Infrastructure infrastructure(layout);
    for (const ElementId id : layout.elements.ids()) {
        if (auto* toe = std::get_if<Switch>(&layout.elements[id].kind)) {
            toe->flank = {protectionAgainst(infrastructure, toe->legs[1]),
                          protectionAgainst(infrastructure, toe->legs[0])};
        }
    }
    const RouteTable routes(infrastructure);
    for (const ElementId id : layout.elements.ids()) {
        for (const RoutePtr& route : routes.from(id)) {
            // A train holds a route with its overlap, and then with the next.
            std::vector<RoutePtr> nexts = routes.from(route->end);
            nexts.push_back(nullptr);
            for (const RoutePtr& next : nexts) {
                std::vector<SwitchSetting> settings;
                std::vector<ElementId> signals;
                addWayOf(*route, !next, settings, signals);
                if (next) {
                    addWayOf(*next, true, settings, signals);
                }
                dropContradictions(layout, settings, signals);
            }
        }
    }
    std::array<std::size_t, 2> counts{};
    for (const Element& element : layout.elements) {
        for (const FlankProtection& flank :
             element.is<Switch>() ? element.as<Switch>()->flank : std::array<FlankProtection, 2>()) {
            counts = {counts[0] + flank.switches.size(), counts[1] + flank.signalsAtStop.size()};
        }
    }
    diagnostics.note({layout.file}, fmt::format("flank protection derived by rule: by {} switches and {} signals",
                                                counts[0], counts[1]));
}

} // namespace

Length overlapByRule(const Infrastructure& infrastructure, ElementId signal)
{
    return overlapOf(infrastructure, infrastructure.facing(signal)).second;
}

Layout withProtection(Layout layout, bool addsCounters, Diagnostics& diagnostics)
{
    const auto hasOverlap = [](const Element& each) {
        return each.is<Signal>() && each.as<Signal>()->overlap > Length();
    };
    const auto hasFlank = [](const Element& each) {
        return each.is<Switch>() && std::ranges::any_of(each.as<Switch>()->flank, [](const FlankProtection& flank) {
                   return !flank.switches.empty() || !flank.signalsAtStop.empty();
               });
    };
    if (!layout.elements.empty() && std::ranges::none_of(layout.elements, hasOverlap)) {
        layout = withOverlaps(layout, addsCounters, diagnostics);
    }
    if (!layout.elements.empty() && std::ranges::none_of(layout.elements, hasFlank)) {
        addFlankProtection(layout, diagnostics);
    }
    return layout;
}

} // namespace raillab
