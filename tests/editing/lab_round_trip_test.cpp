#include "editing/example_lab.h"
#include "raillab/evaluation/run_tables.h"
#include "raillab/formats/import.h"
#include "raillab/formats/output_file.h"
#include "support/lab_bench.h"
#include "support/samples.h"

namespace raillab {
namespace {

class LabRoundTrip : public ExampleLab {
protected:
    /// The summary and the calls. If it cannot be run, the causes.
    static std::string resultsOf(const std::string& scenario, const ScenarioChoice& choice)
    {
        Diagnostics diagnostics;
        const auto open = openScenario(scenario, choice, diagnostics);
        if (!open) {
            std::string causes;
            for (const Diagnostic& each : diagnostics.all()) {
                causes += each.severity == Diagnostic::Severity::Error ? each.cause + '\n' : "";
            }
            return causes;
        }
        LabBench bench(open->loaded.scenario);
        bench.runToEnd();
        Results results(bench.scenario);
        std::ranges::for_each(bench.journal, [&](const JournalEntry& each) { results.record(each); });
        return toJson(summarise(results)) + RunTables(results).finalTables().at("calls.csv");
    }

    static void expectNoChange(const std::string& scenario, const ScenarioChoice& choice = {})
    {
        expectResults(resultsOf(scenario, choice), scenario, choice);
    }

    static void expectResults(const std::string& results, const std::string& scenario, const ScenarioChoice& choice)
    {
        SCOPED_TRACE(scenario);
        const ScratchFolder out;
        ASSERT_TRUE(opened(scenario, choice).saveAs(out / "first"));
        EXPECT_EQ(resultsOf(out / "first", {}), results);
        // An edit that changes nothing has the track written anew.
        LabDraft again = opened(out / "first");
        again.changeTrack(again.infrastructure().layout());
        ASSERT_TRUE(again.saveAs(out / "second"));
        auto first = readFolder(out / "first");
        first.erase("notes.txt"); // No scenario names it.
        const auto second = readFolder(out / "second");
        for (const auto& [name, bytes] : first) {
            EXPECT_TRUE(second.contains(name) && second.at(name) == bytes) << name;
        }
    }

    /// The first of the files has the track.
    static void expectNoChangeOf(const std::vector<std::string>& files)
    {
        ScenarioChoice choice;
        if (!exists(publicFile(files.front()))) {
            GTEST_SKIP() << files.front() << " is absent";
        }
        std::transform(files.begin() + 1, files.end(), std::back_inserter(choice.companions), publicFile);
        expectNoChange(publicFile(files.front()), choice);
    }
};

TEST_F(LabRoundTrip, OfEachBundledScenario)
{
    for (const std::string& name : bundledScenarios(bundledFolder())) {
        expectNoChange(name);
    }
}

TEST_F(LabRoundTrip, OfEachCase)
{
    for (const auto& cases : {inProject("tests/cases"), publicFile("../cases")}) {
        for (const std::string& name : bundledScenarios(cases)) {
            expectNoChange(cases / name);
        }
    }
}

TEST_F(LabRoundTrip, OfTheSamples)
{
    expectNoChange(sample("line.railml"));
    expectNoChange(sample("railml3.railml"));
    expectNoChange(sample("iss"), {.companions = {sample("kss.xml")}});
    expectNoChange(sample("railjson/infra.json"),
                   {.companions = {sample("railjson/schedules.json"), sample("railjson/stock.json")}});
}

TEST_F(LabRoundTrip, OfPublicRailml)
{
    for (const char* name :
         {"railml/singleline", "railml/twotrack", "railml/eidsvoll", "railml/weert", "railml3/simple-example"}) {
        expectNoChangeOf({std::string(name) + ".railml"});
    }
}

TEST_F(LabRoundTrip, OfPublicRailJson)
{
    expectNoChangeOf({"railjson/tiny-infra.json"});
    expectNoChangeOf({"railjson/small-infra.json", "railjson/train-schedules.json",
                      "railjson/electric-rolling-stock.json", "railjson/fast-rolling-stock.json",
                      "railjson/slow-rolling-stock.json"});
}

TEST_F(LabRoundTrip, OfPublicXmlIss)
{
    expectNoChangeOf({"iss-kss/infrastructure/interlocking_route_simple/Index.xml"});
    for (const std::string name : {"cross", "follow"}) {
        expectNoChangeOf(
            {"iss-kss/infrastructure/small/Index.xml", "iss-kss/timetable/" + name + "/KSS-100_0-101_0.xml"});
    }
}

/// A run straight from the map differs from both by a few milliseconds: the counters that are added for overlaps have
/// not been through a file then, and their places differ in the last digits.
TEST_F(LabRoundTrip, OfErfurtToHalleGivesWhatAnImportGives)
{
    const ScenarioChoice choice{.file = publicFile("osm/erfurt-halle.osm.pbf"),
                                .settings = {"day=2019-03-13"},
                                .companions = {publicFile("gtfs/db-long-distance-2019.zip")}};
    if (!exists(choice.file) || !exists(choice.companions.front())) {
        GTEST_SKIP() << "the public map and feed are absent";
    }
    Diagnostics notes;
    ASSERT_TRUE(writeFolder(folder / "imported", scenarioFolderOf(loadScenario(choice, notes).value(), notes), false));
    expectResults(resultsOf(folder / "imported", {}), choice.file, choice);
}

} // namespace
} // namespace raillab
