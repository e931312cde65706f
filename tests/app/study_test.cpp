#include "raillab/core/text.h"
#include "support/wire.h"

#include <QThread>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Study : testing::Test {
    Finished study(const std::string& out, const Arguments& more = {}) const
    {
        return raillab(Arguments{"study", "--out", folder / out} + design + more);
    }

    /// All but the wall times.
    std::string resultsOf(const std::string& out) const
    {
        return readFile(folder / out + "/runs.csv") + readFile(folder / out + "/trains.csv") +
               readFile(folder / out + "/waits.csv");
    }

    ScratchFolder folder;
    Arguments design{"example", "--draws", "7", "--dispatchers", "none,greedy"};
};

TEST_F(Study, JobsAndShardsChangeNothing)
{
    ASSERT_EQ(study("one", {"--jobs", "1"}).status, 0);
    ASSERT_EQ(study("two", {"--jobs", "2"}).status, 0);
    for (const std::string shard : {"1", "2", "3"}) {
        ASSERT_EQ(study(shard, {"--shard", shard + "/3"}).status, 0);
    }
    ASSERT_EQ(raillab({"merge", folder / "3", folder / "1", folder / "2", "--out", folder / "merged"}).status, 0);
    EXPECT_EQ(std::ranges::count(readFile(folder / "one/runs.csv"), '\n'), 1 + 7 * 3);
    EXPECT_EQ(resultsOf("one"), resultsOf("two"));
    EXPECT_EQ(resultsOf("one"), resultsOf("merged"));
}

TEST_F(Study, ItsFiguresAreThoseOfSingleRuns)
{
    design = {"elva/concept-1", "--cases", "case-02", "--dispatchers", "none", "--json"};
    const auto row = nlohmann::json::parse(study("a").out)["results"][0];
    const auto run = nlohmann::json::parse(raillab({"run", "elva/concept-1", "--delays", "case-02", "--json"}).out);
    for (const char* key : {"weighted_starting_delay_s", "weighted_final_delay_s", "unplanned_stops", "energy_kwh"}) {
        EXPECT_NEAR(row[key].get<double>(), run[key].get<double>(), 0.1) << key;
    }
    EXPECT_LE(row["weighted_floor_s"], row["weighted_final_delay_s"]);
    EXPECT_THAT(readFile(folder / "a/report.html"),
                HasSubstr("raillab study elva/concept-1 --dispatchers none --cases case-02"));
}

TEST_F(Study, AKilledOneGoesOnToTheSameResults)
{
    design = {"example", "--draws", "60", "--dispatchers", "none"};
    ASSERT_EQ(study("whole").status, 0);
    LabProcess killed(design + Arguments{"--jobs", "1", "--keep-runs", "--out", folder / "cut"}, "study");
    for (std::error_code none;
         std::distance(std::filesystem::directory_iterator(folder / "cut/runs/1", none), {}) < 5;) {
        QThread::msleep(2);
    }
    killed.signal(SIGKILL);
    std::ignore = killed.finish();
    const Finished resumed = study("cut");
    EXPECT_EQ(resumed.status, 0) << resumed.err;
    EXPECT_THAT(resumed.err, Not(HasSubstr("of 120 runs")));
    EXPECT_EQ(resultsOf("whole"), resultsOf("cut"));
}

TEST_F(Study, MissingDoubledAndForeignShardsAreNamed)
{
    ASSERT_EQ(study("1", {"--shard", "1/2"}).status, 0);
    ASSERT_EQ(study("other", {"--shard", "2/2", "--seed", "9"}).status, 0);
    const auto errorOf = [&](const Arguments& shards) {
        const Finished merge = raillab(Arguments{"merge", "--out", folder / "merged"} + shards);
        EXPECT_EQ(merge.status, 2);
        return merge.err;
    };
    EXPECT_THAT(errorOf({folder / "1"}), HasSubstr("shard 2/2 is missing"));
    EXPECT_THAT(errorOf({folder / "1", folder / "1"}), HasSubstr("it is shard 1/2, as"));
    EXPECT_THAT(errorOf({folder / "1", folder / "other"}), HasSubstr("in its seed"));
    EXPECT_THAT(study("other", {"--shard", "2/2"}).err, HasSubstr("differs in its seed"));
}

TEST_F(Study, AnExternalDispatcherIsStartedForEachRunAndOneThatFailsStopsNothing)
{
    design = {"example",   "--draws",
              "2",         "--json",
              "--command", "own=" + std::string(RAILLAB_PROGRAM) + "-dispatcher {scenario} --connect {address}"};
    const auto results = nlohmann::json::parse(study("a", {"--dispatchers", "auto,own"}).out)["results"];
    EXPECT_EQ(results[0]["weighted_final_delay_s"], results[1]["weighted_final_delay_s"]);

    const Finished broken = study("b", {"--dispatchers", "quits,own", "--command", "quits=false"});
    EXPECT_EQ(broken.status, 1);
    EXPECT_EQ(nlohmann::json::parse(broken.out)["failures"], 2);
    EXPECT_THAT(readFile(folder / "b/runs.csv"), HasSubstr("the dispatcher left before the run's end"));
    EXPECT_THAT(readFile(folder / "b/trains.csv"), HasSubstr(",own,"));
}

TEST_F(Study, AFileThatCannotGrowIsAnErrorAndLosesNothing)
{
    ASSERT_EQ(study("whole").status, 0);
    const Finished full = execute("sh", Arguments{"-c", R"(trap '' XFSZ; ulimit -f 120; exec "$0" "$@")",
                                                  RAILLAB_PROGRAM, "study", "--out", folder / "full"} +
                                            design);
    EXPECT_EQ(full.status, 1);
    EXPECT_THAT(full.err, HasSubstr("study.sqlite"));
    EXPECT_FALSE(std::filesystem::exists(folder / "full/runs.csv"));
    ASSERT_EQ(study("full").status, 0);
    EXPECT_EQ(resultsOf("whole"), resultsOf("full"));
}

TEST_F(Study, AJobArrayKeepsToSlurmsLimitAndItsTasksWorkOffAllShards)
{
    const std::string out = folder / "array";
    ASSERT_EQ(raillab({"study", "example", "--draws", "1200", "--dispatchers", "none", "--slurm", "1200", "--out", out})
                  .status,
              0);
    EXPECT_THAT(readFile(out + "/shard.sbatch"), HasSubstr("#SBATCH --array=1-1000\n"));
    EXPECT_EQ(execute("env", {"SLURM_ARRAY_TASK_ID=7", "sh", out + "/shard.sbatch"}).status, 0);
    EXPECT_TRUE(std::filesystem::exists(out + "/shard-7") && std::filesystem::exists(out + "/shard-1007"));
}

TEST_F(Study, NamesStayText)
{
    std::filesystem::copy(inProject("resources/scenarios/example"), folder / "own",
                          std::filesystem::copy_options::recursive);
    folder.write("own/scenario.toml",
                 replaced(readFile(folder / "own/scenario.toml"), "Altdorf to Bergheim", "=<i>');--"));
    folder.write("own/timetable.csv", replaced(readFile(folder / "own/timetable.csv"), "RB 1/2,", "RB 1/<i>,"));
    design = {folder / "own", "--draws", "2", "--dispatchers", "none", "--keep-runs"};
    ASSERT_EQ(study("a").status, 0);
    const auto run = std::filesystem::directory_iterator(folder / "a/runs/1")->path() / "none";
    ASSERT_EQ(raillab({"report", run}).status, 0);
    EXPECT_THAT(readFile(folder / "a/report.html"), Not(HasSubstr("<i>")));
    EXPECT_THAT(readFile(run / "report.html"), testing::AllOf(HasSubstr("RB 1/&lt;i&gt;"), Not(HasSubstr("<i>"))));
}

} // namespace
} // namespace raillab
