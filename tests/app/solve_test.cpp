#include "raillab/formats/displib_file.h"
#include "support/files.h"
#include "support/small_problem.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

struct SolveCommand : testing::Test {
    ScratchFolder folder;
    /// At best the first train waits 110 s for the second.
    std::string problem =
        folder.write("problem.json", toDisplib(solver::problemOf({{{{"x", 300}}, 0, 1}, {{{"x", 100}}, 10, 2}})));
    std::string out = folder / "solution.json";
};

TEST_F(SolveCommand, WritesASolutionThatVerifies)
{
    const Finished run = raillab({"solve", problem, "--time-limit", "30", "--out", out});
    EXPECT_EQ(std::tuple(run.status, run.err), std::tuple(0, ""));
    EXPECT_THAT(run.out, StartsWith("Status: feasible. Cost: 110. Bound: 0. Gap: 100.0 %. Time: "));
    EXPECT_EQ(nlohmann::json::parse(readFile(out))["objective_value"], 110);
    EXPECT_EQ(readFolder(folder / "").size(), 2U);

    const Finished check = raillab({"solve", problem, "--verify", out});
    EXPECT_EQ(std::tuple(check.status, check.out), std::tuple(0, "The solution is valid. Cost: 110.\n"));
}

TEST_F(SolveCommand, MilpReportsItsProofAsJson)
{
    auto json = nlohmann::json::parse(raillab({"solve", problem, "--method", "milp", "--json"}).out);
    EXPECT_EQ(json.erase("time_s"), 1U);
    EXPECT_EQ(json.dump(), R"({"bound":110,"cost":110,"gap_percent":0.0,"method":"milp","status":"optimal"})");
}

TEST_F(SolveCommand, TheSameSeedAndEffortGiveTheSameFile)
{
    problem = folder.write("problem.json", toDisplib(solver::busyLine(1)));
    for (const std::string& file : {out, folder / "again.json"}) {
        EXPECT_EQ(raillab({"solve", problem, "--seed", "5", "--effort", "20", "--out", file}).status, 0);
    }
    EXPECT_EQ(readFile(out), readFile(folder / "again.json"));
}

TEST_F(SolveCommand, AnInfeasibleProblemLeavesNoFile)
{
    const solver::TrainOutline standing{.stretches = {{"x", 10}}, .stands = true};
    problem = folder.write("problem.json", toDisplib(solver::problemOf({standing, standing})));
    const Finished run = raillab({"solve", problem, "--out", out});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, StartsWith("Status: infeasible."));
    EXPECT_EQ(readFolder(folder / "").size(), 1U);
}

TEST_F(SolveCommand, VerifyNamesTheBrokenRule)
{
    folder.write("solution.json", toDisplib(solver::Solution()));
    const Finished check = raillab({"solve", problem, "--verify", out, "--json"});
    EXPECT_EQ(check.status, 1);
    EXPECT_EQ(nlohmann::json::parse(check.out).dump(), R"({"reason":"train 0 has no events","status":"invalid"})");
}

TEST_F(SolveCommand, BadInputIsNamedAndEndsWithStatusTwo)
{
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{folder / "missing.json"}, "missing.json: error: cannot read the file"},
        {{folder.write("broken.json", "{")}, "broken.json:1: error: this is not valid JSON"},
        {{problem, "--verify", problem}, R"(unknown key "trains")"},
        {{problem, "--out", folder / "missing/solution.json"}, "solution.json: error: cannot write the file"},
        {{problem, "--out", folder / ""}, "cannot write the file"},
        {{problem, "--out", problem}, "the solution would replace the problem"},
        {{problem, "--verify", out, "--out", out}, "excludes"},
        {{problem, "--time-limit", "0"}, "--time-limit"},
        {{problem, "--time-limit", "nan"}, "--time-limit"},
        {{problem, "--effort=-1"}, "--effort"},
        {{problem, "--method", "best"}, "--method"}};
    for (auto [arguments, cause] : cases) {
        arguments.insert(arguments.begin(), "solve");
        const Finished run = raillab(arguments);
        EXPECT_EQ(std::tuple(run.status, run.out), std::tuple(2, "")) << cause;
        EXPECT_THAT(run.err, HasSubstr(cause));
    }
}

} // namespace
} // namespace raillab
