#pragma once

#include "text/xml.h"

#include <chrono>
#include <set>

namespace raillab {

using Day = std::chrono::sys_days;

/// `2026-11-01`
[[nodiscard]] std::optional<Day> parseDate(std::string_view text);

/// A span of days, as XML-KSS and railML give it. What it leaves out does not restrict it.
struct OperatingPeriod {
    std::optional<Day> first;
    std::optional<Day> last;
    std::string mask;     ///< A 0 or 1 for each day from the first.
    std::string weekdays; ///< The same from Monday on. The mask overrides it.
    std::set<Day> added;
    std::set<Day> dropped;

    /// `period` has the dates where the element has none.
    [[nodiscard]] static OperatingPeriod read(const XmlElement& xml,
                                              const std::optional<XmlElement>& period = std::nullopt);
    [[nodiscard]] bool has(Day day) const;
};

/// Without any, a train runs daily.
using OperatingPeriods = std::vector<std::shared_ptr<const OperatingPeriod>>;

/// Whether each train runs on the day that is wanted, or else on the first with the most trains. It notes that day.
[[nodiscard]] std::vector<bool> runningOn(std::optional<Day> wanted, const std::vector<OperatingPeriods>& trains,
                                          const Place& place, Diagnostics& diagnostics);

} // namespace raillab
