#include "raillab/control/train/running_orders.h"

#include <algorithm>
#include <utility>

namespace raillab {

void RunningOrders::give(Orders orders, Length rear)
{
    // Amended orders keep their origin: a stop may be cancelled when the timing point is already behind the train.
    if (!m_orders.stop && !m_orders.timingPoint) {
        m_from = std::max(m_from, rear);
    }
    m_orders = orders;
    m_timingAt = Length::unlimited();
}

const PathPoint* RunningOrders::find(PathView path, std::optional<ElementId> element) const
{
    const auto found = std::ranges::find_if(
        path, [&](const PathPoint& point) { return point.heading.element == element && point.at >= m_from; });
    return found == path.end() ? nullptr : &*found;
}

void RunningOrders::expectTimingPoint(const PathPoint* point)
{
    m_timingAt = point != nullptr ? point->at : Length::unlimited();
}

bool RunningOrders::passTimingPoint(Length head)
{
    if (head < m_timingAt - justBeyond) {
        return false;
    }
    m_from = std::exchange(m_timingAt, Length::unlimited()) + justBeyond;
    m_orders.timingPoint.reset();
    return true;
}

void RunningOrders::arriveAt(const PathPoint& stop)
{
    m_from = stop.at + justBeyond;
    m_orders = {};
}

} // namespace raillab
