#pragma once

#include "raillab/evaluation/history.h"

namespace raillab {

/// The four figures of Kaeslin and Gerber's capacity chart (2013, §2.2.8).
struct Capacity {
    double trainsPerHour = 0;
    Speed meanSpeed;
    std::optional<double> stability;     ///< The share of the time that is left when all buffers are taken out.
    std::optional<double> heterogeneity; ///< 0 if all headways are equal. It takes three trains in one direction.
};

/// A train's way over a line section.
struct Transit {
    Seconds departure;
    Seconds arrival;
    Length length;
    bool isBack = false;
    std::vector<History::Blocking> stairway;
};

/// The period is closed: its first train follows its last again. Without one, it reaches from the first departure to a
/// mean headway after the last.
[[nodiscard]] Capacity capacityOf(std::vector<Transit> transits, std::optional<Seconds> period = std::nullopt);

/// Two stations at which runs call one after the other.
using LineSection = std::pair<StationId, StationId>;

/// Those that two runs or more use, by falling planned running time of all their runs together.
[[nodiscard]] std::vector<LineSection> lineSectionsOf(const Timetable& timetable);
[[nodiscard]] std::string nameOf(const Infrastructure& infrastructure, LineSection section);
[[nodiscard]] std::vector<Transit> transitsOf(const History& history, LineSection section);

} // namespace raillab
