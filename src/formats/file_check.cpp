#include "raillab/formats/file_check.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/route_setting_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trains_file.h"
#include "xml.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// An export without axle counters is a sound file, though no lab can run on it yet.
Census checkLayout(const Source& source, Faults& faults)
{
    const Infrastructure infrastructure(readLayout(source, faults));
    Faults hindrances;
    checkOperable(infrastructure, hindrances);
    for (const Fault& each : hindrances.all()) {
        faults.warn(each.place, each.cause);
    }
    return censusOf(infrastructure);
}

Census checkXml(const Source& source, const Infrastructure& nowhere, Faults& faults)
{
    const XmlFile file(source, faults);
    const auto root = file.root();
    if (!root) {
        return {};
    }
    if (!root->all("Operating_station").empty()) {
        return checkLayout(source, faults);
    }
    if (root->is("railml")) {
        return {{"runs", readTimetable(source, faults).runs.size()}};
    }
    if (root->is("Trains")) {
        InputFiles files;
        return {{"vehicles", readFleet(source, nowhere, files, faults).size()}};
    }
    if (root->is("Route_setting_plan")) {
        std::ignore = readRouteSettingPlan(source, nowhere, faults);
        return {{"rules", root->all("Route_setting_rule").size()}};
    }
    root->error(fmt::format("<{}> is not infrastructure, trains, a timetable or a route setting plan", root->name()));
    return {};
}

} // namespace

Census censusOf(const Infrastructure& infrastructure)
{
    const auto count = [&](auto isWanted) {
        return static_cast<std::size_t>(std::ranges::count_if(infrastructure.elements(), isWanted));
    };
    return {{"stations", infrastructure.stations().size()},
            {"switches", count([](const Element& each) { return each.as<Switch>() != nullptr; })},
            {"signals", count([](const Element& each) { return each.as<Signal>() != nullptr; })},
            {"circuits", infrastructure.circuits().size()}};
}

Census checkFile(const Source& source, Faults& faults)
{
    const Infrastructure nowhere({});
    const auto tableWith = [&](const std::string& column) {
        Faults irrelevant;
        return readCsv(source, {column}, irrelevant);
    };
    if (source.isXml()) {
        return checkXml(source, nowhere, faults);
    }
    if (tableWith("station") || tableWith("departure")) {
        return {{"runs", readTimetable(source, faults).runs.size()}};
    }
    if (const auto table = tableWith("train")) {
        std::ignore = readDelays(source, nowhere, {}, {}, faults);
        return {{"runs", table->rows.size()}};
    }
    if (tableWith("level")) {
        return {{"speed_levels", readSpeedLevels(source, faults).value_or(SpeedLevels()).size() - 1}};
    }
    if (tableWith("acceleration")) {
        return {{"acceleration_bands", readAccelerationTable(source, faults).size()}};
    }
    faults.error(source.at(1), "this is not XML, a scenario file, or a table with one of the columns train, level "
                               "and acceleration");
    return {};
}

bool isScenarioFile(const Source& source)
{
    const auto setsKey = [](std::string_view line) {
        const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_ \t");
        return end > 0 && end != std::string_view::npos && line[end] == '=' && !line.starts_with("sep=");
    };
    return source.name.ends_with(".toml") ||
           (!source.isXml() && std::ranges::any_of(split(source.text, '\n'), setsKey));
}

} // namespace raillab
