#pragma once

#include "raillab/model/path.h"

namespace raillab {

/// Where the timetable wants a train next.
struct Orders {
    std::optional<ElementId> stop;        ///< A stopping position, or the end of a route.
    std::optional<ElementId> timingPoint; ///< Before the stop. Passing it is reported.
};

/// Finds a train's orders on its path. On a ring an element comes again and again, so it keeps from where they count.
class RunningOrders {
public:
    /// The train has left the place behind.
    explicit RunningOrders(Length place) : m_from(place + justBeyond) {}

    void give(Orders orders, Length rear);
    void withdraw() { m_orders = {}; }
    void countFrom(Length place) { m_from = place; }

    /// These are null until the path reaches them.
    [[nodiscard]] const PathPoint* stopOn(PathView path) const { return find(path, m_orders.stop); }
    [[nodiscard]] const PathPoint* timingPointOn(PathView path) const { return find(path, m_orders.timingPoint); }
    [[nodiscard]] const PathPoint* find(PathView path, std::optional<ElementId> element) const;

    /// The train's curve now leads over it, unless it is null.
    void expectTimingPoint(const PathPoint* point);
    [[nodiscard]] Length timingPlace() const { return m_timingAt; }
    /// Returns whether the head has come to the timing point, which is then done with.
    bool passTimingPoint(Length head);
    void arriveAt(const PathPoint& stop);

private:
    static constexpr Length justBeyond = metres(0.01);

    Orders m_orders;
    Length m_from;
    Length m_timingAt = Length::unlimited();
};

} // namespace raillab
