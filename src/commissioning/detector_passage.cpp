#include "raillab/commissioning/detector_passage.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr Duration longestBounce = 600ms;

} // namespace

DetectorPassage::DetectorPassage(const Vehicle& vehicle, Detection detection, Speed speed)
    : m_axles(detection == Detection::Occupancy ? 0 : vehicle.axles), m_expected(toDuration(vehicle.length / speed))
{
}

bool DetectorPassage::fire(LabTime now)
{
    const bool isApart = m_axles == 0 || now - m_last > 2 * m_expected + longestBounce;
    if (m_first && isApart) {
        if (isVehicle(now)) {
            return false;
        }
        m_first.reset();
        m_pulses = 0;
    }
    m_first = m_first.value_or(now);
    m_last = now;
    m_isOccupied = m_axles == 0;
    return ++m_pulses == 1;
}

void DetectorPassage::vacate(LabTime now)
{
    m_last = std::exchange(m_isOccupied, false) ? now : m_last;
}

bool DetectorPassage::isVehicle(LabTime now) const
{
    // A short vehicle at speed is past as soon as a bounce is over. It then counts as one if it has all its axles.
    const Duration least =
        m_axles == 0 ? std::min(longestBounce, m_expected / 3) : std::max(longestBounce, m_expected / 3);
    return m_first && ((m_isOccupied ? now : m_last) - *m_first > least || (m_axles > 0 && m_pulses >= m_axles));
}

std::optional<LabTime> DetectorPassage::headTime(LabTime now) const
{
    return isVehicle(now) && (m_axles == 0 || m_pulses <= m_axles) ? m_first : std::nullopt;
}

} // namespace raillab
