#pragma once

#include "raillab/dispatch/delay_forecast.h"

namespace raillab {

/// The stretch of a chart's axis that each circuit has. Other circuits are not shown.
using CircuitAxis = std::map<CircuitId, std::pair<Length, Length>>;

/// A blocking time, or the overlap of two.
struct BlockingArea {
    Length from;
    Length to;
    Seconds begin;
    Seconds end;
    Conflict::Party party;
    bool isConflict = false;
};

/// Those that reach into the period, with the conflicts last.
[[nodiscard]] std::vector<BlockingArea> blockingAreasOf(const DelayForecast& outlook, const CircuitAxis& axis,
                                                        Seconds begin, Seconds end);

/// The circuit of each of the station's tracks, a metre for each in the order of Infrastructure::tracksOf().
[[nodiscard]] CircuitAxis axisOfTracks(const Infrastructure& infrastructure, StationId station);

struct GraphPoint {
    Length at;
    Seconds time;
};

/// A run's way to one of its calls, or its dwell there.
struct PathPart {
    std::size_t call;
    bool isDwell;
    std::vector<GraphPoint> points; ///< At least two, in order of time.
    bool isOnward = false;          ///< The way on from the call, on a corridor of one station. It ends at no event.
};

/// The way of one run, or that between two stations, as the distance axis of a time-distance graph. Runs are laid along
/// it by their stations.
/// If it has only one, they are laid along it by their distance from their stop, and their direction.
class Corridor {
public:
    struct Post {
        StationId station;
        Length at;
    };

    Corridor(const Infrastructure& infrastructure, const WorkingPlan& plan, RunId run);
    /// Along the shortest way that leads through these stations in turn. Its circuits are those that runs use in that
    /// direction. Nothing if no track joins the stations, or they are all the same.
    [[nodiscard]] static std::optional<Corridor> through(const Infrastructure& infrastructure, const WorkingPlan& plan,
                                                         std::span<const StationId> stations);

    [[nodiscard]] const std::vector<Post>& posts() const { return m_posts; }
    [[nodiscard]] const CircuitAxis& axis() const { return m_axis; }

    /// From the first post to the last, or as far as the tracks of a single station reach.
    [[nodiscard]] std::pair<Length, Length> extent() const { return m_extent; }

    /// Straight from one time of the timetable to the next.
    [[nodiscard]] std::vector<PathPart> plannedPath(const Timetable& timetable, RunId run) const;
    /// As driven so far, and as forecast from there.
    [[nodiscard]] std::vector<PathPart> path(const DelayForecast& outlook, RunId run) const;

    /// Of the signal, if it lies between two of the run's calls on the corridor.
    [[nodiscard]] std::optional<Length> placeOf(const WorkingPlan& plan, const Passage& passage) const;

    /// By call. A run that meets the way of another at a single station is not on it.
    [[nodiscard]] std::vector<std::optional<Length>> placesOf(const Run& run) const;
    /// Where a run between two of those is drawn from. The last post of a ring is its first too.
    [[nodiscard]] Length startOf(Length from, Length to) const;

    /// On a corridor of one station: the run's way to its call there, and on from it. `way` is on an odometer that
    /// reads zero at the call.
    [[nodiscard]] std::vector<PathPart> pathThrough(const WorkingPlan& plan, RunId run, std::size_t call,
                                                    std::span<const GraphPoint> way) const;

private:
    Corridor() = default;

    void addCircuitsOf(const Infrastructure& infrastructure, const WorkingPlan& plan, RunId run);
    /// Whether the run goes to the right in the track diagram, as it comes to the call or as it leaves.
    [[nodiscard]] bool goesRight(const WorkingPlan& plan, RunId run, std::size_t call, bool isLeaving) const;

    std::vector<Post> m_posts;
    CircuitAxis m_axis;
    std::pair<Length, Length> m_extent;
    Table<ElementId, Direction> m_rightward; ///< Only with one station.
    bool m_goesRight = true;
    bool m_isOfRun = true;
};

/// For each line of the timetable, the first run that serves it. A line is a row of stations that no run goes beyond.
[[nodiscard]] std::vector<RunId> linesOf(const Timetable& timetable);

} // namespace raillab
