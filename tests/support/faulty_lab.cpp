#include "support/faulty_lab.h"

#include <fmt/format.h>

namespace raillab {

Scenario twoTrainsCrossing()
{
    return ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:03:40,08:06,1\nRB/1,C,08:10,,1\n"
                         "RE/1,C,,08:01,2\nRE/1,B,08:05,08:07,2\nRE/1,A,08:11,,2\n")
        .scenario;
}

std::string faultAt(const char* time, const char* kind, const char* name, const char* more)
{
    return fmt::format("[[fault]]\nat = '{}'\nkind = '{}'\n{}\n{}\n", time, kind,
                       *name != 0 ? fmt::format("name = '{}'", name) : "", more);
}

FaultyLab::FaultyLab(std::string_view faults, std::string_view hardware, const Scenario& given)
    : LabBench(given, hardwareOf(*given.network, hardware, faults))
{
}

std::vector<std::string> FaultyLab::alarms() const
{
    std::vector<std::string> open;
    for (const auto& each : lab.alarms().open() | std::views::keys) {
        open.push_back(std::string(nameOf(each.kind)) +
                       (each.part ? ' ' + labelOf(*scenario.network, *each.part) : ""));
    }
    return open;
}

void FaultyLab::expectSafeEnd()
{
    runToEnd();
    EXPECT_THAT(events<Violation>(), testing::IsEmpty()) << story();
    EXPECT_THAT(lab.unfinishedWork(), testing::IsEmpty()) << story();
}

} // namespace raillab
