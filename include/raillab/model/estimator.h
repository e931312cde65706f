#pragma once

#include "raillab/model/timetable.h"

#include <map>

namespace raillab {

/// Estimates a train's times from how its line ran before. Each arrival or departure comes a usual time after the one
/// before it, but no earlier than a usual time after it is planned. Where nothing is known, the delay stays as it is.
struct Estimator {
    /// A run between two stations or, if they are the same, a stop.
    struct Subject {
        std::string line;
        std::string from;
        std::string to;

        friend auto operator<=>(const Subject&, const Subject&) = default;
    };

    struct Habit {
        Seconds duration;
        Seconds lateness;

        [[nodiscard]] Seconds after(Seconds before, Seconds planned) const
        {
            return std::max(before + duration, planned + lateness);
        }
    };

    std::map<Subject, Habit> habits;

    [[nodiscard]] Habit habitOf(const Subject& subject, Seconds plannedDuration) const
    {
        const auto habit = habits.find(subject);
        return habit == habits.end() ? Habit{plannedDuration, -Seconds::unlimited()} : habit->second;
    }
};

} // namespace raillab
