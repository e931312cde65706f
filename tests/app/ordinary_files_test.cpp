// Files with the flaws that other programs' files often have. What can be read is, and the rest is listed.

#include "raillab/core/text.h"
#include "support/samples.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

struct OrdinaryFile : testing::Test {
    /// A copy of the sample with that change.
    [[nodiscard]] std::string changed(const std::string& name, std::string_view from, std::string_view to) const
    {
        const std::string original = readFile(sample(name));
        EXPECT_THAT(original, testing::HasSubstr(std::string(from)));
        return folder.write(name, replaced(original, from, to));
    }

    static void expectRun(const Arguments& files, const std::string& runs, const std::string& remark)
    {
        const Finished run = raillab(Arguments{"run"} + files);
        EXPECT_THAT(run.out, testing::HasSubstr("Runs completed: " + runs)) << run.err;
        EXPECT_THAT(run.err, testing::HasSubstr(remark));
    }

    ScratchFolder folder;
};

TEST_F(OrdinaryFile, RailmlWithAConnectionFromOneSideIsJoined)
{
    expectRun({changed("line.railml", R"(id="c2" ref="c1")", R"(id="c2")")}, "2 of 2", "but the two are joined");
}

TEST_F(OrdinaryFile, RailmlWithACallWithoutATimeRunsWithoutIt)
{
    expectRun({changed("line.railml", R"(<r:times scope="scheduled" departure="00:04:00" departureDay="1"/>)", "")},
              "2 of 2", "no time");
}

TEST_F(OrdinaryFile, KssThatRepeatsATrainNumberKeepsBothRuns)
{
    expectRun({sample("iss/Index.xml"), changed("kss.xml", "<mainNumber>30<", "<mainNumber>20<")}, "3 of 3",
              "so this one is called");
}

TEST_F(OrdinaryFile, ATtobenchEfficiencyMayBeAShareOrBeMissing)
{
    // Two kilometres, each with 40 MJ at the wheels, of which braking gives 10 MJ back.
    const auto megajoulesOf = [](const std::string& train) {
        const Finished done = raillab({"runtime", "--train", train, "--path", sample("track.json"), "--json"});
        return 3.6 * nlohmann::json::parse(done.out)["energy_kwh"].get<double>();
    };
    EXPECT_NEAR(megajoulesOf(changed("train.json", R"("%", "value": 80)", R"("%", "value": 0.8)")), 2 * (40 / 0.8 - 10),
                0.1);
    EXPECT_NEAR(megajoulesOf(changed("train.json", R"("efficiency traction": {"unit": "%", "value": 80},)", "")),
                2 * (40 - 10), 0.1);
}

TEST_F(OrdinaryFile, TheSampleTimetableOfALayoutIsKept)
{
    for (const std::string& layout :
         Arguments{sample("iss/Index.xml"), inProject("tests/cases/junction-lab/infrastructure.xml"),
                   inProject("tests/cases/ladder/infrastructure.xml")}) {
        const auto total = nlohmann::json::parse(raillab({"run", layout, "--json"}).out);
        EXPECT_GT(total["runs_completed"].get<int>(), 0) << layout;
        EXPECT_LT(total["final_delay_s"].get<double>(), 5) << layout;
    }
}

} // namespace
} // namespace raillab
