#include "support/lab_bench.h"
#include "support/wire.h"

#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::MatchesRegex;

double weightedDelayOf(const LabBench& bench)
{
    return summarise(bench.lab.results()).total.weightedFinalDelay.seconds();
}

double weightedDelayWithoutDispatcher(const Scenario& scenario)
{
    LabBench bench(scenario);
    bench.runToEnd();
    return weightedDelayOf(bench);
}

/// Runs to the end, and expects no trouble and no rejection.
void dispatchCleanly(LabBench& bench, solver::Method method = solver::Method::Auto)
{
    bench.dispatch(method);
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(bench.lab.results().messagesRejected(), 0);
}

/// Liebhold's §9.1.1 delays one train of concept 2. The runs that begin after 07:30 have no part in it.
Scenario situation(const std::string& delays, bool changesRoutes)
{
    const ScratchFolder folder;
    const Scenario whole = bundled("elva/concept-2");
    std::string timetable;
    std::istringstream lines(readFile(whole.timetable.file));
    for (std::string line; std::getline(lines, line);) {
        const auto run = whole.timetable.find(line.substr(0, line.find(',')));
        timetable += run && whole.timetable.runs[*run].calls.front().firstTime() > at("07:30") ? "" : line + '\n';
    }
    return bundled("elva/concept-2",
                   {.timetable = folder.write("timetable.csv", timetable),
                    .delays = folder.write("delays.csv", delays),
                    .settings = {changesRoutes ? "dispatch.route_changes=true" : "dispatch.route_changes=false"}});
}

const std::array<std::string, 4> situationDelays{"train,entry\nICE 1/2,5\n", "train,NE\nRE_2 1/2,10\n",
                                                 "train,NM\nLDF_2 2/2,14\n", "train,NE\nICE 1/2,8\n"};

// On the same routes, the answers are those of OptDis in §9.1.2.

TEST(ConflictSituation, TheRegionalExpressWaitsForTheLateIceAndTheFreightTrainIsBent)
{
    LabBench lab(situation(situationDelays[0], false));
    dispatchCleanly(lab);
    EXPECT_THAT(lab.decisions(), testing::IsSupersetOf(
                                     {MatchesRegex("RE 1/2 stops at NM until .*: conflict with ICE 1/2 .*"),
                                      MatchesRegex("LDF_2 1/2 runs slower, to be at NM .*: conflict with RE 1/2 .*")}));
    EXPECT_LT(lab.call("ICE 1/2", "NMB").arrival, lab.call("RE 1/2", "NMB").arrival);
    EXPECT_EQ(summarise(lab.lab.results()).total.unplannedStops, 0);
}

TEST(ConflictSituation, TheFreightTrainIsBentBehindTheLateRegionalExpress)
{
    LabBench lab(situation(situationDelays[1], false));
    dispatchCleanly(lab);
    EXPECT_THAT(lab.decisions(),
                Contains(MatchesRegex("LDF 2/2 runs slower, to be at NE .*: conflict with RE_2 1/2 .*")));
    EXPECT_LT(lab.call("RE_2 1/2", "NMH").arrival, lab.call("LDF 2/2", "NMH").arrival);
}

TEST(ConflictSituation, TheLateFreightTrainStopsInECityAndLetsTheIntercityGoFirst)
{
    LabBench lab(situation(situationDelays[2], false));
    dispatchCleanly(lab);
    EXPECT_THAT(lab.decisions(), Contains(MatchesRegex("LDF_2 2/2 stops at NE until .*: conflict with IC 1/4 .*")));
    EXPECT_LT(lab.call("IC 1/4", "NEH").arrival, lab.call("LDF_2 2/2", "NEH").arrival);
}

TEST(ConflictSituation, TheIntercityStopsInEHausenForTheLateIce)
{
    LabBench lab(situation(situationDelays[3], false));
    dispatchCleanly(lab);
    EXPECT_THAT(lab.decisions(), Contains(MatchesRegex("IC 1/2 stops at NEH until .*: conflict with ICE 1/2 .*")));
    EXPECT_LT(lab.call("ICE 1/2", "NEWK").arrival, lab.call("IC 1/2", "NEWK").arrival);
}

TEST(ConflictSituation, EachEndsBetterThanWithoutADispatcherAndBetterStillOnOtherRoutes)
{
    for (const std::string& delays : situationDelays) {
        LabBench sameRoutes(situation(delays, false));
        LabBench anyRoutes(situation(delays, true));
        dispatchCleanly(sameRoutes);
        dispatchCleanly(anyRoutes);
        EXPECT_LT(weightedDelayOf(sameRoutes), weightedDelayWithoutDispatcher(sameRoutes.scenario)) << delays;
        EXPECT_LT(weightedDelayOf(anyRoutes), weightedDelayOf(sameRoutes)) << delays;
        EXPECT_THAT(sameRoutes.wire(), testing::Not(Contains(HasSubstr("routeChange"))));
    }
}

TEST(BuiltInDispatcher, WithoutDelaysItMakesNothingWorseAndSendsNextToNothingWithinFittedBounds)
{
    for (const char* name : {"elva/concept-1", "elva/concept-2", "elva/concept-3"}) {
        LabBench lab(bundled(name));
        dispatchCleanly(lab);
        EXPECT_LE(weightedDelayOf(lab), weightedDelayWithoutDispatcher(lab.scenario)) << name;
        EXPECT_EQ(summarise(lab.lab.results()).total.unplannedStops, 0) << name;
        EXPECT_LE(lab.decisions().size(), lab.scenario.timetable.runs.size() / 10) << name;
    }
}

/// On a single track, a light train is about to leave A just before a heavy one that is late.
Scenario lightBeforeHeavy(const Settings& settings = {})
{
    Vehicle heavy = plainVehicle("RE");
    Vehicle light = plainVehicle("RB");
    heavy.weight = 10;
    light.weight = 1;
    return scenarioOf(networkOf(threeStations, {light, heavy}),
                      "RB/1,A,,08:00,1\nRB/1,B,08:03:30,,1\nRE/1,A,,08:00:40,2\nRE/1,B,08:04:10,,2\n", "", settings);
}

TEST(BuiltInDispatcher, EachMethodLetsTheHeavierTrainGoFirstAndSaysWhatThatSavesWithinFittedBounds)
{
    const double undispatched = weightedDelayWithoutDispatcher(lightBeforeHeavy());
    for (const std::string_view name : solver::methodNames) {
        SCOPED_TRACE(name);
        LabBench lab(lightBeforeHeavy());
        dispatchCleanly(lab, solver::methodNamed(name).value());
        EXPECT_LT(lab.locked("RE", "A N2"), lab.locked("RB", "A N1"));
        const auto decided = lab.events<event::Decided>().at(0).second;
        EXPECT_THAT(decided.conflict, testing::StartsWith("conflict with RE/1 at A "));
        const double saved = undispatched - weightedDelayOf(lab);
        EXPECT_NEAR(decided.saving.seconds(), saved, 0.25 * saved);
        EXPECT_EQ(summarise(lab.lab.results()).gaps.has_value(), name == "milp");
    }
}

/// RB brings passengers to B, where RE leaves three minutes later. They need two.
Scenario withConnection(std::string_view delays, std::optional<Duration> longestWait)
{
    Scenario scenario =
        ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:04,,1\nRE/1,B,,08:07,2\nRE/1,C,08:11:10,,2\n", delays).scenario;
    scenario.connections = {{RunId(0), 1, RunId(1), 0, 2min, longestWait}};
    return scenario;
}

TEST(Connection, HoldsTheTrainUntilThePassengersHaveChanged)
{
    for (const char* minutes : {"1.5", "3.3", "6", "20"}) {
        SCOPED_TRACE(minutes);
        const Scenario scenario = withConnection("train,A\nRB/1," + std::string(minutes) + '\n', std::nullopt);
        LabBench lab(scenario);
        dispatchCleanly(lab);
        const LabTime ready = lab.call("RB/1", "B").arrival.value() + 2min;
        EXPECT_GE(lab.call("RE/1", "B").departure, ready);
        EXPECT_LE(lab.call("RE/1", "B").departure, std::max(ready + 30s, at("08:07:10")));
        EXPECT_EQ(summarise(lab.lab.results()).connectionsMissed, 0);
    }
}

TEST(Connection, IsGivenUpAfterItsLongestWaitAndNotKeptWithoutADispatcher)
{
    LabBench dispatched(withConnection("train,A\nRB/1,20\n", 5min));
    dispatchCleanly(dispatched);
    EXPECT_LE(dispatched.call("RE/1", "B").departure, at("08:12"));
    EXPECT_EQ(summarise(dispatched.lab.results()).connectionsMissed, 1);

    LabBench alone(withConnection("train,A\nRB/1,6\n", std::nullopt));
    alone.runToEnd();
    EXPECT_EQ(summarise(alone.lab.results()).connectionsMissed, 1);
}

TEST(BuiltInDispatcher, LeadsATrainRoundABlockedTrack)
{
    ThreeStations line("RB/1,A,,08:00,1\nRB/1,B,08:04,08:05,1\nRB/1,C,08:09,,1\n");
    const auto block = [&] { EXPECT_TRUE(line.lab.execute(command::Block{line.circuit("B G1"), true})); };
    line.lab.scheduler().at(at("07:59:40"), block);
    dispatchCleanly(line);
    EXPECT_EQ(line.call("RB/1", "B").track, "2");
}

TEST(DispatcherProgram, GivesTheSameRunOverTcpAsTheBuiltInOne)
{
    const ScratchFolder folder;
    const std::vector<std::string> arguments{"elva/concept-3",      "--delays",  "case-02", "--set",
                                             "dispatch.effort=0.1", "--horizon", "20"};
    const auto with = [&](std::vector<std::string> before, const std::vector<std::string>& after) {
        before.insert(before.end(), arguments.begin(), arguments.end());
        before.insert(before.end(), after.begin(), after.end());
        return before;
    };
    const Finished builtIn = raillab(with({"run"}, {"--dispatcher", "auto", "--json", "--out", folder / "built-in"}));
    LabProcess lab(with({}, {"--listen", "127.0.0.1:0", "--lockstep", "--out", folder / "linked"}));
    const Finished client = execute(RAILLAB_PROGRAM "-dispatcher",
                                    {"elva/concept-3", "--connect", "127.0.0.1:" + std::to_string(lab.port()), "--set",
                                     "dispatch.effort=0.1", "--horizon", "20"});
    EXPECT_EQ(std::tuple(builtIn.status, lab.finish().status, client.status, client.err), std::tuple(0, 0, 0, ""));

    const auto decisions = nlohmann::json::parse(builtIn.out)["decisions"].get<std::ptrdiff_t>();
    EXPECT_GT(decisions, 5);
    EXPECT_EQ(std::ranges::count(client.out, '\n'), decisions);
    EXPECT_EQ(std::ranges::count(readFile(folder / "built-in/decisions.csv"), '\n'), 1 + decisions);
    for (const std::string file : {"/calls.csv", "/trains.csv", "/speeds.csv", "/occupancy.csv"}) {
        EXPECT_TRUE(readFile(folder / "built-in" + file) == readFile(folder / "linked" + file)) << file;
    }
}

TEST(DispatcherProgram, SaysWhenTheLabHangsUpEarly)
{
    LabProcess lab({"example", "--listen", "127.0.0.1:0", "--lockstep", "--set", "link.timeout_s=0.2"});
    Wire silent(lab.port());
    const Finished client = execute(RAILLAB_PROGRAM "-dispatcher",
                                    {"example", "--connect", "127.0.0.1:" + std::to_string(lab.port()), "--wait", "0"});
    EXPECT_EQ(client.status, 1);
    EXPECT_THAT(client.err, testing::ContainsRegex("127.0.0.1:[0-9]+: error: "));
}

TEST(ExportedMoment, IsADisplibProblemThatSolveTakes)
{
    const ScratchFolder folder;
    ASSERT_EQ(raillab({"run", "elva/concept-2", "--delays", "case-05", "--out", folder / "run"}).status, 0);
    const Finished exported = raillab({"forecast", "elva/concept-2", "--messages", folder / "run/messages.log", "--at",
                                       "06:46", "--problem", folder / "problem.json"});
    ASSERT_EQ(exported.status, 0) << exported.err;
    const auto problem = nlohmann::json::parse(readFile(folder / "problem.json"));
    EXPECT_EQ(problem["trains"].size(), bundled("elva/concept-2").network->fleet.size());
    EXPECT_EQ(raillab({"solve", folder / "problem.json", "--effort", "5", "--out", folder / "solution.json"}).status,
              0);
    EXPECT_GT(nlohmann::json::parse(readFile(folder / "solution.json"))["objective_value"], 0) << "ICE 1/2 is late";
    EXPECT_EQ(raillab({"forecast", "example", "--problem", folder / "missing/problem.json"}).status, 2);
}

} // namespace
} // namespace raillab
