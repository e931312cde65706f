#include "raillab/core/text.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/rolling_stock.h"
#include "support/lab_bench.h"
#include "support/samples.h"

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::Pair;

// Aval ==a1==W1====west====+==Bourg==east====K==c1== Cime
//      ==a2==/                        spur==/ \=c2==
struct RailJson : testing::Test {
    Diagnostics diagnostics;
    ScratchFolder folder;

    /// The samples, with one piece of their text replaced.
    std::optional<LoadedScenario> tryLoad(std::string_view from, std::string_view to)
    {
        std::vector<std::filesystem::path> files;
        for (const std::string name : {"infra.json", "schedules.json", "stock.json"}) {
            files.emplace_back(folder.write(name, replaced(readFile(sample("railjson/" + name)), from, to)));
        }
        return loadScenario({.file = files[0], .companions = {files[1], files[2]}}, diagnostics);
    }

    Scenario load(std::string_view from = "unchanged", std::string_view to = {})
    {
        auto loaded = tryLoad(from, to);
        throwOnError(diagnostics);
        return loaded.value().scenario;
    }

    static const std::vector<Call>& callsOf(const Scenario& scenario, std::string_view number)
    {
        return scenario.timetable.runs[scenario.timetable.find(number).value()].calls;
    }

    double secondsUp(std::string_view margins)
    {
        const Scenario scenario = load(R"("boundaries": [], "values": ["0%"])", margins);
        return toSeconds(callsOf(scenario, "Up").back().firstTime() - LabTime(7h)).seconds();
    }
};

TEST_F(RailJson, TheStraighterPortIsTheStraightTrackAndASingleSlipHasOneCurve)
{
    const Scenario scenario = load();
    const Network& network = *scenario.network;
    const auto curves = [&](std::string_view station, std::string_view signal) {
        std::vector<int> counts;
        for (const RoutePtr& route : network.routes.from(*network.infrastructure.lookUpSignal(station, signal))) {
            counts.push_back(route->divergingSwitches);
        }
        return counts;
    };
    EXPECT_THAT(curves("AVL", "N1"), ElementsAre(0));
    EXPECT_THAT(curves("AVL", "N2"), ElementsAre(1));
    EXPECT_THAT(curves("CIM", "P1"), ElementsAre(0));
    EXPECT_THAT(curves("CIM", "P2"), ElementsAre(0, 2));
}

TEST_F(RailJson, ASwitchMayBeOfATypeThatTheFileDefines)
{
    const std::string type = R"("extended_switch_types": [{"id": "own", "ports": ["A", "B1", "B2"], "groups": {
        "left": [{"src": "A", "dst": "B1"}], "right": [{"src": "B2", "dst": "A"}]}}])";
    const std::string text = replaced(readFile(sample("railjson/infra.json")), R"("extended_switch_types": [])", type);
    EXPECT_THAT(checkFile({"f", replaced(text, "point_switch", "own")}, diagnostics),
                IsSupersetOf({Pair("switches", 1), Pair("slip_switches", 2), Pair("track_m", 14200)}));
}

TEST_F(RailJson, RollingStockHasItsEffortLessItsResistance)
{
    RollingStock stock;
    readRollingStock({"f", readFile(sample("railjson/stock.json"))}, stock, diagnostics);
    const Vehicle railcar = stock.vehicles(diagnostics).at(0);
    // At 20 m/s: 2000 + 36 * 20 + 6.48 * 400 = 5312 N.
    EXPECT_NEAR((railcar.resistance.at(72_kmh) * railcar.mass).si(), 5312, 1e-6);
    EXPECT_NEAR(railcar.acceleration.front().acceleration.si(), (200.0 - 2) / (200 * 1.05), 1e-4);
    EXPECT_EQ(railcar.braking, 0.6_mps2);
    EXPECT_NEAR(railcar.topSpeed.kmh(), 144, 1e-9);
}

TEST_F(RailJson, TimesAreInTheZoneOfTheFirstTrainAndAGivenArrivalHolds)
{
    const Scenario scenario = load();
    const auto& calls = callsOf(scenario, "Down");
    EXPECT_EQ(calls.at(0).departure, LabTime(7h + 30min));
    EXPECT_EQ(calls.at(1).arrival, LabTime(7h + 40min));
    EXPECT_EQ(calls.at(1).departure, LabTime(7h + 41min + 30s));
    EXPECT_EQ(calls.at(1).minimumDwell, 90s);
}

TEST_F(RailJson, AnArrivalThatNoRunCanKeepIsPutOff)
{
    const Scenario scenario = load("PT10M", "PT1M");
    EXPECT_GT(callsOf(scenario, "Down").at(1).arrival, LabTime(7h + 33min)); // 5.5 km at 120 km/h take 165 s.
    EXPECT_THAT(messages(diagnostics), Contains(HasSubstr("warning: Down cannot reach BRG by 07:31:00")));
}

TEST_F(RailJson, MarginsAddToTheFastestRun)
{
    const double fastest = secondsUp(R"("values": ["none"])");
    EXPECT_NEAR(secondsUp(R"("values": ["20%"])"), fastest * 1.2, 1.5);
    // The stations lie 11.1 km apart, and a train stops within 200 m of each.
    EXPECT_NEAR(secondsUp(R"("values": ["10min/100km"])"), fastest + 11.1 * 6, 3);
    EXPECT_NEAR(secondsUp(R"("boundaries": ["c"], "values": ["0%", "50%"])"), fastest, 0.1);
}

TEST_F(RailJson, APacedTrainRunsOnceInEachIntervalOfItsWindow)
{
    const Scenario scenario =
        load(R"("train_name": "Up")", R"("train_name": "Up", "paced": {"time_window": "PT2H", "interval": "PT1H"})");
    EXPECT_EQ(scenario.timetable.runs.size(), 3);
    EXPECT_EQ(callsOf(scenario, "Up/2").front().departure, LabTime(8h));
}

TEST_F(RailJson, SchedulesRunOnTheirTracksWithTheirStock)
{
    const Scenario scenario = load();
    EXPECT_THAT(messages(diagnostics),
                IsSupersetOf({HasSubstr("railcar_v2 is taken to be railcar"),
                              HasSubstr("unknown, which no file describes, is taken to be a usual train")}));
    EXPECT_FALSE(callsOf(scenario, "Up").at(1).stops());
    LabBench bench(scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(bench.call("Up", "CIM").track, "V2");
    EXPECT_EQ(bench.call("Down", "AVL").track, "V2");
    EXPECT_NEAR(bench.arrival("Down", "BRG", "07:40"), 0, 15);
}

TEST_F(RailJson, AFaultNamesItsPlaceAndCause)
{
    for (const auto& [from, to, cause] : std::initializer_list<std::array<const char*, 3>>{
             {R"("position": 2500)", R"("position": 7000)",
              "level_crossings[0].parts[0].position is 7000, but its track section is 5000 m long"},
             {R"("A": {"track": "west")", R"("A": {"track": "w")",
              "switches[0].ports.A.track is \"w\", but there is no"},
             {"3.4.12", "3.1.0", "version is 3.1.0, but RailLab reads RailJSON from 3.4 on"},
             {"[0, 10, 40]", "[0, 10]", "default_curve must have as many max_efforts as speeds"},
             {"PT10M", "10 min", "[1].schedule[0].arrival is \"10 min\", but must be a duration"},
             {R"("c", "trigram": "CIM")", R"("c", "trigram": "X")",
              "Down goes by X, but the infrastructure has no such"}}) {
        diagnostics = {};
        std::ignore = tryLoad(from, to);
        EXPECT_THAT(messages(diagnostics), Contains(HasSubstr(cause)));
    }
}

TEST_F(RailJson, AllSchedulesOfOsrdRunOnItsSmallInfrastructure)
{
    const auto file = [](const std::string& name) { return publicFile("railjson/" + name + ".json"); };
    if (!exists(file("small-infra"))) {
        GTEST_SKIP() << file("small-infra") << " is absent";
    }
    EXPECT_THAT(checkFile({"f", readFile(file("small-infra"))}, diagnostics),
                IsSupersetOf({Pair("stations", 8), Pair("switches", 14), Pair("signals", 106), Pair("detectors", 92),
                              Pair("plain_crossings", 2), Pair("double_slips", 1)}));
    const Scenario scenario = loadScenario({.file = file("small-infra"),
                                            .companions = {file("train-schedules"), file("electric-rolling-stock"),
                                                           file("fast-rolling-stock"), file("slow-rolling-stock")}},
                                           diagnostics)
                                  .value()
                                  .scenario;
    EXPECT_EQ(scenario.timetable.runs.size(), 20);
    LabBench bench(scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
}

} // namespace
} // namespace raillab
