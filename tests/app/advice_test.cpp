#include "support/files.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;

TEST(AdviceStudy, ComparesTheFourKindsInTheTunnel)
{
    const ScratchFolder folder;
    std::string firstHour = readFile(inProject("resources/scenarios/loetschberg/timetable.csv"));
    firstHour.erase(firstHour.find("G 2/1"));
    const Finished study =
        raillab({"study", "loetschberg", "--timetable", folder.write("t.csv", firstHour), "--dispatchers", "none",
                 "--advice", "none,simple,crossing,logged", "--keep-runs", "--out", folder / "s", "--json"});
    ASSERT_EQ(study.status, 0) << study.err;
    const auto results = nlohmann::json::parse(study.out)["results"];
    EXPECT_EQ(results[0]["unplanned_stops"], 1);
    for (const std::size_t advised : {1U, 2U, 3U}) {
        EXPECT_EQ(results[advised]["unplanned_stops"], 0);
        EXPECT_LT(results[advised]["energy_kwh"], results[0]["energy_kwh"]);
    }
    EXPECT_THAT(readFile(folder / "s/report.html"), HasSubstr("Time won by advice"));
    // A replay computes the same advice.
    EXPECT_EQ(raillab({"replay", folder / "s/runs/1/as given/none-crossing"}).status, 0);
}

TEST(AdviceStudy, LoggedAdviceNeedsALog)
{
    const Finished run = raillab({"run", "example", "--advice", "logged"});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("advice.traces"));
}

} // namespace
} // namespace raillab
