
#include "raillab/core/text.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/infrastructure_file.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/timetable_file.h"
#include "support/lab_bench.h"
#include "support/samples.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <random>

namespace raillab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::Pair;

Scenario composed(const std::vector<std::filesystem::path>& files, Diagnostics& diagnostics,
                  std::vector<std::string> settings = {})
{
    auto loaded = loadScenario(
        {.file = files.front(), .settings = std::move(settings), .companions = {files.begin() + 1, files.end()}},
        diagnostics);
    throwOnError(diagnostics);
    return loaded.value().scenario;
}

Census censusOfFile(const std::filesystem::path& path)
{
    Diagnostics diagnostics;
    Census census = checkFile(InputFiles().read(path, diagnostics).value(), diagnostics);
    throwOnError(diagnostics);
    return census;
}

/// Of a sample with one piece of its text replaced.
std::vector<std::string> faultsOfChanged(const std::string& name, std::string_view from, std::string_view to)
{
    Diagnostics diagnostics;
    std::ignore = checkFile({"f", replaced(readFile(sample(name)), from, to)}, diagnostics);
    return messages(diagnostics);
}

std::vector<std::string> routeEnds(const Network& network, std::string_view station, std::string_view signal)
{
    std::vector<std::string> ends;
    for (const RoutePtr& route : network.routes.from(*network.infrastructure.lookUpSignal(station, signal))) {
        ends.push_back(fmt::format("{} {:.0f} m {:.0f}", network.infrastructure.nameOf(route->end),
                                   route->length().metres(), route->speedAspect.value_or(Speed()).kmh()));
    }
    return ends;
}

struct Iss : testing::Test {
    Diagnostics diagnostics;
    Scenario scenario = composed({sample("iss/Index.xml"), sample("kss.xml")}, diagnostics);
};

TEST_F(Iss, ASingleSlipLeadsOneWayOnlyAndLengthsAreMeasuredWithinPieces)
{
    EXPECT_THAT(routeEnds(*scenario.network, "AA", "A"), ElementsAre("N1 700 m 0", "N2 700 m 40"));
    EXPECT_THAT(routeEnds(*scenario.network, "AA", "B"), ElementsAre("N2 700 m 0"));
    // 1.5 km to the border, 1 km to the jump, and 0.7 km beyond it.
    EXPECT_THAT(routeEnds(*scenario.network, "AA", "N1"), ElementsAre("A 3200 m 0"));
    EXPECT_THAT(routeEnds(*scenario.network, "BB", "A"), ElementsAre("#15 900 m 0", "#17 900 m 60"));
    EXPECT_EQ(scenario.settings.control.routeSetUp, 12s);
}

TEST_F(Iss, SaysWhatItAssumedOrLeftOut)
{
    EXPECT_THAT(messages(diagnostics),
                IsSupersetOf({HasSubstr("note: left out: Tunnel (1)"), HasSubstr("within 25 m of another: 1"),
                              HasSubstr("left out of every run: unknown station \"FAR\"")}));
}

TEST_F(Iss, AKssTrainHasItsUnitAndItsLoad)
{
    const Vehicle& freight =
        scenario.network->fleet[scenario.timetable.runs[scenario.timetable.find("20").value()].vehicle];
    EXPECT_EQ(freight.trainClass, TrainClass::LocalFreight);
    EXPECT_EQ(freight.length, 300_m);
    EXPECT_NEAR(freight.braking.si(), 0.5, 1e-9); // (106.25 + 7) / 151 * 2 / 3
    // 100 kN, less 2 per mille of 80 t and 1.2 of 320 t, move 80 t * 1.1 and 320 t * 1.06.
    EXPECT_NEAR(freight.acceleration.front().acceleration.si(), (100 - 9.81 * (0.16 + 0.384)) / (88 + 339.2), 1e-4);
}

TEST_F(Iss, TrainsComeAndGoAtOpenBordersAndTakeTurnsAtTheCrossing)
{
    LabBench bench(scenario);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(bench.call("10", "BB").track, "2");
    EXPECT_EQ(bench.call("30", "AA").track, "2");
    EXPECT_NEAR(bench.arrival("30", "AA", "08:10"), 0, 15);
    EXPECT_EQ(bench.events<event::RouteDelayed>().at(0).second.reason, "circuit AA K1a is locked for 10");
}

TEST(Kss, TakesTheBusiestDayOrTheOneAskedFor)
{
    const auto runsOn = [](std::vector<std::string> settings) {
        Diagnostics diagnostics;
        return composed({sample("iss/Index.xml"), sample("kss.xml")}, diagnostics, std::move(settings))
            .timetable.runs.size();
    };
    EXPECT_EQ(runsOn({}), 3U);
    EXPECT_EQ(runsOn({"day=2026-11-02"}), 1U);
    EXPECT_EQ(runsOn({"day=2026-11-04"}), 2U);
    EXPECT_THAT(raillab({"run", sample("iss"), sample("kss.xml"), "--day", "2026-11-05"}).err,
                HasSubstr("no train runs on 2026-11-05; the day with the most is 2026-11-03"));
}

TEST(IssIndex, CannotReachOutsideItsFolder)
{
    const ScratchFolder folder;
    const std::string outside = folder.write("Spurplan.xml", readFile(sample("iss/Spurplan.xml")));
    std::filesystem::create_directory(folder / "export");
    std::filesystem::create_symlink(outside, folder / "export/link.xml");
    for (const std::string& name :
         std::vector<std::string>{"../Spurplan.xml", "..\\Spurplan.xml", outside, "link.xml"}) {
        const Finished check =
            raillab({"check", folder.write("export/Index.xml", "<XmlIssIndex><Dateien><Datei><Name>" + name +
                                                                   "</Name></Datei></Dateien></XmlIssIndex>")});
        EXPECT_EQ(check.status, 2);
        EXPECT_THAT(check.err, HasSubstr("is not a file in the folder of the index"));
    }
}

TEST(IssFile, ABrokenLinkNamesItsLine)
{
    EXPECT_THAT(faultsOfChanged("iss/Spurplan.xml", "<Stamm ID=\"14\"/>", "<Stamm ID=\"99\"/>"),
                ElementsAre(testing::MatchesRegex("f:[0-9]+: error: <Stamm> refers to ID 99, which no end .*")));
    EXPECT_THAT(faultsOfChanged("iss/Spurplan.xml", "<Ende ID=\"15\"/>", "<Ende ID=\"17\"/>"),
                Contains(HasSubstr("the path \"AA.1\" does not lead")));
}

TEST(Railml, StationsReachHalfwayToEachOtherAndTheirTrainsCross)
{
    Diagnostics diagnostics;
    LabBench bench(composed({sample("line.railml")}, diagnostics));
    const Network& network = *bench.scenario.network;
    EXPECT_THAT(censusOf(network.infrastructure),
                IsSupersetOf({Pair("stations", 2), Pair("switches", 2), Pair("signals", 8), Pair("slip_switches", 4)}));
    EXPECT_THAT(routeEnds(network, "Aue", "A"), ElementsAre("N1 1100 m 0", "N2 1100 m 60"));
    EXPECT_THAT(routeEnds(network, "BG", "P1"), ElementsAre("F 3900 m 0"));
    EXPECT_EQ(network.fleet[bench.scenario.timetable.runs[bench.run("4711")].vehicle].length, 80_m);
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_EQ(bench.scenario.timetable.runs.size(), 2U);
    EXPECT_EQ(bench.call("4711", "AU").track, "2");
    EXPECT_NEAR(bench.arrival("4711", "BG", "24:04"), 0, 15);
}

Scenario lineWith(const std::vector<std::pair<std::string, std::string>>& changes)
{
    std::string text = readFile(sample("line.railml"));
    for (const auto& [from, to] : changes) {
        text = replaced(text, from, to);
    }
    const ScratchFolder folder;
    std::ofstream(folder / "line.railml") << text;
    Diagnostics diagnostics;
    return composed({folder / "line.railml"}, diagnostics);
}

/// Runs in place of the sample's, each as its number, first and last station, track at both, and two times.
Scenario lineWithRuns(const std::vector<std::array<std::string, 6>>& runs)
{
    std::string parts = "<r:trainParts>";
    for (const auto& [number, from, to, track, departure, arrival] : runs) {
        parts +=
            fmt::format(R"(<trainPart id="{0}" trainNumber="{0}"><ocpsTT>
            <ocpTT ocpRef="{1}" trackInfo="{6}"><times departure="{4}"/></ocpTT>
            <ocpTT ocpRef="{2}" trackInfo="{3}"><times arrival="{5}"/></ocpTT></ocpsTT></trainPart>)",
                        number, from, to, to == "aue" ? track : "", departure, arrival, from == "aue" ? track : "");
    }
    return lineWith({{"<r:trainParts>", parts}, {"1111100", "0000000"}, {"0000001", "0000000"}});
}

TEST(Railml, AStopWithOneTimeIsStillAStop)
{
    const Scenario scenario = lineWith(
        {{"arrival=\"23:55:00\" departure=\"23:58:00\"", "arrival=\"23:58:00\" departure=\"23:58:00-05:00\""}});
    const Call& call = scenario.timetable.runs[RunId(0)].calls.front();
    EXPECT_TRUE(call.stops());
    EXPECT_EQ(call.minimumDwell, 1min);
}

TEST(Railml, CancelledTrainsStayAwayAndTheDayBeforeCounts)
{
    EXPECT_EQ(lineWith({{"id=\"p2\"", "id=\"p2\" cancellation=\"true\""}}).timetable.runs.size(), 1U);
    EXPECT_EQ(lineWith({{"id=\"t1\"", "id=\"t1\" cancellation=\"true\""}}).timetable.runs.size(), 1U);
    const Scenario early = lineWith({{"departure=\"23:51:00\"", "departure=\"23:51:00\" departureDay=\"-1\""}});
    EXPECT_EQ(early.timetable.runs[RunId(0)].calls.front().firstTime() -
                  early.timetable.runs[RunId(1)].calls.front().firstTime(),
              24h + 4min);
}

TEST(Railml, ATrackIsFoundByItsInfoWhereTheReferenceIsUnknown)
{
    const Scenario scenario = lineWith({{"trackRef=\"loop\"", "trackRef=\"other\" trackInfo=\"Gleis 2\""}});
    EXPECT_EQ(scenario.timetable.runs[RunId(0)].calls.front().route.track, "2");
}

TEST(Railml, TheEndOfARestrictionRestoresTheSpeedBeforeIt)
{
    const Scenario scenario = lineWith(
        {{"vMax=\"80\"/>",
          R"(vMax="80"/><speedChange pos="4000" dir="up" vMax="30"/><speedChange pos="4200" dir="up" vMax="end"/>)"}});
    std::vector<long> speeds;
    for (const Element& element : scenario.network->infrastructure.elements()) {
        if (const auto* sign = element.as<SpeedSign>(); sign != nullptr && sign->speed <= 80_kmh) {
            speeds.push_back(std::lround(sign->speed.kmh()));
        }
    }
    EXPECT_THAT(speeds, ElementsAre(80, 30, 80));
}

TEST(Railml, VehiclesTurnInOrderOfTimeButDoNotWaitAllDay)
{
    const Scenario shuttle = lineWithRuns({{"RB1", "aue", "berg", "1", "10:00:00", "10:10:00"},
                                           {"RB3", "aue", "berg", "1", "11:00:00", "11:10:00"},
                                           {"RB2", "berg", "aue", "1", "10:30:00", "10:40:00"},
                                           {"RB4", "berg", "aue", "1", "18:00:00", "18:10:00"}});
    EXPECT_EQ(shuttle.network->fleet.size(), 2U);
}

TEST(Railml, AVehicleDoesNotStandInTheWayOfAnEmptyMove)
{
    LabBench bench(lineWithRuns({{"RB1", "berg", "aue", "2", "10:00:00", "10:10:00"},
                                 {"RB2", "aue", "berg", "1", "11:00:00", "11:10:00"},
                                 {"RE9", "aue", "berg", "1", "20:00:00", "20:10:00"}}));
    bench.runToEnd();
    EXPECT_LT(bench.arrival("RB2", "BG", "11:10"), 60);
}

TEST(Railml, WhatItCannotReadIsSaid)
{
    EXPECT_THAT(faultsOfChanged("line.railml", "version=\"2.4\"", "version=\"3.1\""),
                Contains(HasSubstr("RailLab reads railML 2")));
    EXPECT_THAT(faultsOfChanged("line.railml", "id=\"c2\" ref=\"c1\"", "id=\"c2\" ref=\"c4\""),
                Contains(HasSubstr("warning: c2 does not refer back to c1, but the two are joined")));
}

TEST(Railml, AnExportedTimetableGivesTheSameRun)
{
    const ScratchFolder folder;
    ASSERT_EQ(raillab({"run", "elva/concept-1", "--out", folder / "a"}).status, 0);
    ASSERT_EQ(raillab({"export", "elva/concept-1", "--out", folder / "planned.xml"}).status, 0);
    for (const std::string& file : {folder / "planned.xml", folder / "a/timetable.railml"}) {
        EXPECT_EQ(raillab({"run", "elva/concept-1", "--timetable", file, "--out", folder / "b", "--force"}).err, "");
        EXPECT_EQ(readFile(folder / "a/calls.csv"), readFile(folder / "b/calls.csv"));
    }
    EXPECT_THAT(readFile(folder / "a/timetable.railml"), HasSubstr("<times scope=\"actual\" arrival=\"06:"));
}

TEST(Import, TheFolderRunsAsItsFilesDoAndIsNotOverwritten)
{
    for (const std::vector<std::string>& files : {std::vector{sample("iss/Index.xml"), sample("kss.xml")},
                                                  {sample("line.railml")},
                                                  {sample("train.yaml"), sample("iss/Spurplan.xml")}}) {
        const ScratchFolder folder;
        const auto command = [&](const std::string& name, const std::string& out) {
            std::vector arguments{name, std::string("--out"), folder / out};
            arguments.insert(arguments.end(), files.begin(), files.end());
            return raillab(arguments);
        };
        ASSERT_EQ(command("import", "scenario").status, 0);
        ASSERT_EQ(command("run", "direct").status, 0);
        const Finished run = raillab({"run", folder / "scenario", "--out", folder / "imported"});
        EXPECT_EQ(std::tuple(run.status, run.err), std::tuple(0, ""));
        EXPECT_EQ(readFile(folder / "direct/calls.csv"), readFile(folder / "imported/calls.csv"));
        EXPECT_THAT(readFile(folder / "scenario/notes.txt"), HasSubstr("axle counters added"));
        EXPECT_THAT(command("import", "scenario").err, HasSubstr("add --force"));
    }
}

TEST(Import, AFolderTakesAnotherKssTimetableWithItsTrains)
{
    const ScratchFolder folder;
    ASSERT_EQ(raillab({"import", sample("iss"), "--out", folder / "s"}).status, 0);
    const Finished run = raillab({"run", folder / "s", "--timetable", sample("kss.xml"), "--json"});
    EXPECT_EQ(nlohmann::json::parse(run.out)["runs_completed"], 3);
    EXPECT_THAT(run.err, testing::Not(HasSubstr("no file describes")));
}

TEST(LayoutWriter, TheElvaComesBackAsItWas)
{
    const std::string once = writeLayout(bundled("elva/concept-1").network->infrastructure.layout());
    Diagnostics diagnostics;
    EXPECT_EQ(writeLayout(readLayout({"once", once}, diagnostics)), once);
    EXPECT_THAT(messages(diagnostics), IsEmpty());
}

struct PublicLayouts : testing::Test {
    std::filesystem::path darmstadt = publicFile("iss-kss/infrastructure/small/Index.xml");

    void SetUp() override
    {
        if (!exists(darmstadt)) {
            GTEST_SKIP() << "the public files are absent";
        }
    }
};

// The counts are those of each folder's SOURCE.md.

TEST_F(PublicLayouts, HaveTheirCounts)
{
    EXPECT_THAT(censusOfFile(darmstadt),
                IsSupersetOf({Pair("stations", 5), Pair("switches", 64), Pair("signals", 45), Pair("crossings", 7),
                              Pair("distant_signals", 31), Pair("minor_signals", 48), Pair("station_paths", 134),
                              Pair("pieces", 135), Pair("nodes", 747)}));
    for (const auto& [name, tracks, switches, signalCount, detectors] : {std::tuple("eidsvoll", 8, 11, 14, 32),
                                                                         {"weert", 34, 33, 0, 0},
                                                                         {"twotrack", 2, 2, 6, 6},
                                                                         {"singleline", 1, 0, 3, 5}}) {
        const auto path = publicFile(fmt::format("railml/{}.railml", name));
        EXPECT_THAT(censusOfFile(path), IsSupersetOf({Pair("tracks", tracks), Pair("switches", switches),
                                                      Pair("signals", signalCount), Pair("detectors", detectors)}));
        EXPECT_THAT(raillab({"run", path}).out, HasSubstr("Runs completed: 2 of 2. Safety violations: 0."));
    }
}

TEST_F(PublicLayouts, BothDarmstadtTimetablesRunSafelyAndOnTime)
{
    for (const std::string name : {"cross", "follow"}) {
        Diagnostics diagnostics;
        LabBench bench(
            composed({darmstadt, publicFile("iss-kss/timetable/" + name + "/KSS-100_0-101_0.xml")}, diagnostics));
        bench.runToEnd();
        EXPECT_THAT(bench.troubles(), IsEmpty());
        EXPECT_EQ(bench.call("100", "ZDW").track, "4");
        EXPECT_NEAR(bench.arrival("101", "ZDW", name == "cross" ? "05:35" : "05:45"), 0, 10);
    }
}

TEST_F(PublicLayouts, RandomTrafficCrossesDarmstadtSafely)
{
    const ScratchFolder folder;
    for (unsigned seed = 1; seed <= 3; ++seed) {
        std::mt19937 random(seed);
        std::string table = "train,station,arrival,departure\n";
        for (int train = 0; train < 12; ++train) {
            const std::string number = fmt::format("{} {}", std::array{"RB", "RE", "IC", "Gz"}[random() % 4], train);
            const bool isEastward = random() % 2 == 0;
            LabTime time = at("08:00") + 1s * (random() % 2400);
            for (const char* station : {isEastward ? "ZDMA" : "ZDK", "ZDW", isEastward ? "ZDK" : "ZDMA"}) {
                const LabTime arrival = time += 6min;
                table += fmt::format("{},{},{},{}\n", number, station, formatClock(arrival),
                                     formatClock(time += 1min * (random() % 2)));
            }
        }
        Diagnostics diagnostics;
        LabBench bench(composed({darmstadt, folder.write("t.csv", table)}, diagnostics));
        seed == 1 ? bench.dispatch() : bench.runToEnd();
        EXPECT_THAT(bench.troubles(), IsEmpty()) << seed;
    }
}

} // namespace
} // namespace raillab
