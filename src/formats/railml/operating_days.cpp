#include "railml/operating_days.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

std::optional<Day> readDate(const XmlElement& xml, std::string_view field)
{
    const auto day = parseDate(xml.text(field).substr(0, 10));
    if (!day && !xml.text(field).empty()) {
        xml.reject(field, "a date such as 2026-11-01");
    }
    return day;
}

std::string formatDate(Day day)
{
    const std::chrono::year_month_day date(day);
    return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                       static_cast<unsigned>(date.day()));
}

bool runsOn(const OperatingPeriods& services, Day day)
{
    return services.empty() || std::ranges::any_of(services, [&](const auto& each) { return each->has(day); });
}

/// Among the days of a timetable year from the first that is named.
Day busiestDay(const std::vector<OperatingPeriods>& trains)
{
    std::optional<Day> start;
    for (const OperatingPeriods& services : trains) {
        for (const auto& service : services) {
            start = service->first && (!start || service->first < start) ? service->first : start;
        }
    }
    const Day aMonday{std::chrono::days(4)};
    std::pair best{std::ptrdiff_t{-1}, start.value_or(aMonday)};
    for (int index = 0; index < (start ? 400 : 7); ++index) {
        const Day day = start.value_or(aMonday) + std::chrono::days(index);
        const auto count =
            std::ranges::count_if(trains, [&](const OperatingPeriods& each) { return runsOn(each, day); });
        best = count > best.first ? std::pair(count, day) : best;
    }
    return best.second;
}

} // namespace

std::optional<Day> parseDate(std::string_view text)
{
    const auto parts = split(text, '-');
    const auto part = [&](std::size_t i, std::uint32_t most) {
        return parts.size() == 3 && parseCount(parts[i]) <= most ? parseCount(parts[i]).value_or(0) : 0;
    };
    const std::chrono::year_month_day date(std::chrono::year(static_cast<int>(part(0, 9999))),
                                           std::chrono::month(part(1, 12)), std::chrono::day(part(2, 31)));
    return date.ok() && part(0, 9999) >= 1000 ? std::optional(Day(date)) : std::nullopt;
}

OperatingPeriod OperatingPeriod::read(const XmlElement& xml, const std::optional<XmlElement>& period)
{
    OperatingPeriod service{readDate(xml, "startDate"), readDate(xml, "endDate"), std::string(xml.text("bitMask"))};
    if (service.mask.find_first_not_of("01") != std::string::npos) {
        xml.reject("bitMask", "a 0 or 1 for each day");
    }
    // In railML a mask spans the whole timetable period, unless it just fits the dates beside it.
    const bool fits =
        service.first && service.last && (*service.last - *service.first).count() + 1 == std::ssize(service.mask);
    if (period && (!service.first || (!service.mask.empty() && !fits))) {
        service.first = readDate(*period, "startDate");
        service.last = readDate(*period, "endDate");
    }
    for (const XmlElement& day : xml.all("operatingDay")) {
        if (const std::string_view code = day.text("operatingCode"); code.size() == 7) {
            service.weekdays.resize(7, '0');
            std::ranges::transform(service.weekdays, code, service.weekdays.begin(),
                                   [](char a, char b) { return std::max(a, b); });
        }
    }
    for (const XmlElement& special : xml.all("specialService")) {
        if (const auto day = readDate(special, "singleDate")) {
            (special.text("type") == "exclude" ? service.dropped : service.added).insert(*day);
        }
    }
    return service;
}

bool OperatingPeriod::has(Day day) const
{
    if (added.contains(day) || dropped.contains(day) || day < first.value_or(day) || day > last.value_or(day)) {
        return added.contains(day);
    }
    if (first && !mask.empty()) {
        const auto index = static_cast<std::size_t>((day - *first).count());
        return index < mask.size() && mask[index] == '1';
    }
    return weekdays.empty() || weekdays[std::chrono::weekday(day).iso_encoding() - 1] == '1';
}

std::vector<bool> runningOn(std::optional<Day> wanted, const std::vector<OperatingPeriods>& trains, const Place& place,
                            Diagnostics& diagnostics)
{
    const Day day = wanted ? *wanted : busiestDay(trains);
    std::vector<bool> runs(trains.size());
    std::transform(trains.begin(), trains.end(), runs.begin(),
                   [&](const OperatingPeriods& each) { return runsOn(each, day); });
    const auto absent = std::count(runs.begin(), runs.end(), false);
    if (absent > 0 && absent == std::ssize(runs)) {
        diagnostics.error(place, fmt::format("no train runs on {}; the day with the most is {}", formatDate(day),
                                             formatDate(busiestDay(trains))));
    } else if (absent > 0) {
        diagnostics.note(place, fmt::format("these are the trains of {}, and --day chooses another; left out: {}",
                                            formatDate(day), absent));
    }
    return runs;
}

} // namespace raillab
