#pragma once

#include "raillab/control/field/field_level.h"
#include "raillab/control/timetable/live_timetable.h"
#include "raillab/interlocking/lock_table.h"
#include "raillab/lab/railway.h"
#include "raillab/model/command.h"

namespace raillab {

/// Does to a lab what no operator can: it delays trains, and makes switches and signals fail.
class Instructor {
public:
    /// On hardware there is no model railway, and the field level plays the failures.
    Instructor(Delays& delays, const Timetable& planned, LiveTimetable& timetable, const LockTable& locks,
               FieldLevel& field, ModelRailway* railway)
        : m_delays(delays), m_planned(planned), m_timetable(timetable), m_locks(locks), m_field(field),
          m_railway(railway)
    {
    }

    Outcome execute(const command::SetDelay& command);
    /// An element fails once no route holds it, so that a failure never takes a signal from a train that cannot stop.
    Outcome execute(const command::Fail& command);

    [[nodiscard]] const Delays& delays() const { return m_delays; }
    /// With those that are about to fail.
    [[nodiscard]] const std::set<ElementId>& failures() const { return m_failures; }
    /// By this or by the fault plan.
    [[nodiscard]] bool hasFailed(ElementId element) const;

    /// A route may have let go of an element.
    void bringAboutFailures();

private:
    Delays& m_delays;
    const Timetable& m_planned;
    LiveTimetable& m_timetable;
    const LockTable& m_locks;
    FieldLevel& m_field;
    ModelRailway* m_railway;
    std::set<ElementId> m_failures;
};

} // namespace raillab
