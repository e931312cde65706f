#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/model/path.h"

#include <functional>
#include <memory>

namespace raillab {

/// The part of a route that lies in one circuit, and is released with it.
struct RouteSection {
    CircuitId circuit;
    std::optional<Heading> entry; ///< The axle counter by which the train comes in.
    Length from;
    std::vector<SwitchSetting> switches;
    FlankProtection flank;
};

struct RouteSignal {
    ElementId signal;
    std::size_t sectionBehind; ///< The first section that begins behind it; occupying that restores the signal.
};

/// From a main signal to the next, or to the end of the track.
struct Route {
    ElementId start;
    ElementId end;
    /// Begins at `start`, or before it if the route takes a train from where it stands.
    Path path;
    std::vector<RouteSection> sections;
    std::size_t approachSections = 0; ///< How many of them lie before `start`, where the train itself may be.
    std::vector<RouteSection> overlap;
    std::vector<RouteSignal> clearedSignals; ///< `start` and the minor signals, in order.
    /// The axle counters by which opposing trains would enter the unbranched line beyond `end`.
    std::vector<Heading> opposingEntries;
    std::optional<Speed> speedAspect;
    int divergingSwitches = 0;
    bool isShunting = false; ///< Such a route may begin and end at any signal, and has no overlap.

    [[nodiscard]] Length length() const { return path.back().at - path.front().at; }
    /// The part of the path from `start` on.
    [[nodiscard]] PathView fromStart() const;
    [[nodiscard]] bool uses(CircuitId circuit) const;
    /// Whether it runs over the switch, or is protected by it.
    [[nodiscard]] bool needs(ElementId toe) const;
    /// Whether it cannot be used while this switch or signal is out of use.
    [[nodiscard]] bool dependsOn(ElementId element) const { return start == element || needs(element); }
    /// How long the overlap is kept once the train has entered the last section: for as long as that takes at
    /// 36 km/h, and half a minute more.
    [[nodiscard]] Duration overlapTime() const;
};

inline constexpr Speed shuntingSpeed = 25_kmh;
/// Of a train that has passed a signal on order, as far as the next.
inline constexpr Speed speedOnOrder = 40_kmh;

using RoutePtr = std::shared_ptr<const Route>;

/// The circuits along a path, beginning with the one in which it starts.
[[nodiscard]] std::vector<RouteSection> sectionsOn(const Infrastructure& infrastructure, PathView path);

/// Depth-first search for every route from a main signal, those with fewer diverging switches first.
[[nodiscard]] std::vector<RoutePtr> searchRoutes(const Infrastructure& infrastructure, ElementId start);

/// The same for shunting, from a signal of any kind.
[[nodiscard]] std::vector<RoutePtr> searchShuntingRoutes(const Infrastructure& infrastructure, ElementId start);

/// Whether the routes take the same track from their start signals on.
[[nodiscard]] bool sameWay(const Route& a, const Route& b);

using RouteSource = std::function<std::vector<RoutePtr>(ElementId start)>;

/// Routes end to end from a signal, until one arrives: the fewest, and among those the straightest. Empty if there is
/// no way.
[[nodiscard]] std::vector<RoutePtr> routesOnward(ElementId from, const RouteSource& routesFrom,
                                                 const std::function<bool(const Route&)>& arrives);

/// The route, preceded by the track from where a train stands to the start signal.
[[nodiscard]] RoutePtr withApproach(const Infrastructure& infrastructure, const Route& route, PathView approach);

/// All routes of a layout.
class RouteTable {
public:
    explicit RouteTable(const Infrastructure& infrastructure);

    [[nodiscard]] const std::vector<RoutePtr>& from(ElementId signal) const { return m_from[signal]; }
    [[nodiscard]] const std::vector<RoutePtr>& to(ElementId end) const { return m_to[end]; }
    /// The ranked routes that end at `destination` or, if that is a station border, cross it.
    [[nodiscard]] std::vector<RoutePtr> between(ElementId signal, ElementId destination) const;
    /// The steepest fall on which a train may brake for the main signal, as a gradient of 0 or less.
    [[nodiscard]] double fallBefore(ElementId signal) const { return m_fallBefore[signal]; }

private:
    const Infrastructure& m_infrastructure;
    Table<ElementId, std::vector<RoutePtr>> m_from;
    Table<ElementId, std::vector<RoutePtr>> m_to;
    Table<ElementId, double> m_fallBefore;
};

} // namespace raillab
