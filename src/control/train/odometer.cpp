#include "raillab/control/train/odometer.h"

#include <algorithm>

namespace raillab {
namespace {

/// The drift is that of about so much of the latest way, and counts from a third of it.
constexpr Length memory = 10000_m;
/// A train that is further off than this is taken to be so. It is half the way between two axles,
constexpr Length leastDoubt = 12_m;
/// or a share of the way since the last counter. Once the train's drift is known, that share is so many times its usual
/// error, but no more than `mostScatter`.
constexpr double scatterFactor = 3;
constexpr double mostScatter = 0.02;
/// A train is at fault if it is off by so many times its tolerance, and by two axles.
constexpr double faultFactor = 3;
constexpr Length twoAxles = 50_m;

} // namespace

void Odometer::reset(Length place, LabTime now)
{
    setSpeed(m_speed, now);
    m_fixedAt = place;
    m_speedAtFix = m_speed;
    m_doubt = {};
    m_blur = m_run = m_unbiased = {};
}

void Odometer::setSpeed(Speed speed, LabTime now)
{
    m_run = run(now);
    if (speed > Speed() || m_speed > Speed()) {
        m_changedAt = now;
    }
    m_speed = speed;
}

/// A train that has stopped too late has further to go once it has turned, and one that has stopped short has less.
void Odometer::turn(LabTime now)
{
    m_unbiased = 2 * run(now) - m_unbiased;
    std::swap(m_doubt.beyond, m_doubt.before);
}

Odometer::Fix Odometer::fix(Length place, LabTime now)
{
    const Length way = place - m_fixedAt;
    const Length off = expected(now) - place;
    const bool hasDrift = drift().has_value();
    const Length least = std::max(leastDoubt, abs(way) * (hasDrift ? scatter() : m_tolerance));
    const Length early = -off - m_doubt.beyond;
    const Fix doubt{off > least ? off : Length(), early > least ? early : Length()};
    if (m_blur == Length() && m_unbiased == Length() && way > Length()) {
        const double kept = memory / (memory + way);
        m_measured = m_measured * kept + way;
        m_reckoned = m_reckoned * kept + run(now);
        m_errors = m_errors * kept + (hasDrift ? std::min(abs(off), least) : Length());
    }
    reset(place, now);
    return m_doubt = doubt;
}

bool Odometer::hasStopped(LabTime now) const
{
    return m_speed == Speed() && toSeconds(now - m_changedAt) > 2 * m_lateness + seconds(1);
}

Length Odometer::hindmost(Length place, LabTime now) const
{
    return std::min(expected(now), place) - abs(place - m_fixedAt) * m_tolerance - leastDoubt - m_doubt.before - m_blur;
}

bool Odometer::isTooEarly(Length place, LabTime now, bool wouldPassSignal) const
{
    if (wouldPassSignal && hasStopped(now) && m_blur == Length()) {
        return true;
    }
    const Length way = abs(place - m_fixedAt);
    const bool isStrict = hasStopped(now) || (wouldPassSignal && drift());
    const Length allowed = isStrict ? way * m_tolerance + leastDoubt : way * m_tolerance * faultFactor + twoAxles;
    return place - expected(now) > allowed + m_speedAtFix * m_lateness + m_doubt.beyond + m_blur;
}

bool Odometer::isOverdue(Length place, Length end, LabTime now) const
{
    const Length way = abs(place - m_fixedAt);
    const Length least = way * m_tolerance + leastDoubt / 2;
    const Length most = way * m_tolerance * faultFactor + twoAxles + m_blur + m_doubt.before;
    const Length late = m_speed * m_lateness;
    const Length room = end - place - late - (drift() ? Length() : way * m_tolerance); // It may be that much faster.
    return expected(now) - place > late + std::max(least, std::min(most, room));
}

std::optional<double> Odometer::drift() const
{
    return m_measured > memory / 3 && m_reckoned > Length() ? std::optional(m_measured / m_reckoned - 1) : std::nullopt;
}

double Odometer::scatter() const
{
    return std::min(mostScatter, scatterFactor * (m_errors / m_measured));
}

} // namespace raillab
