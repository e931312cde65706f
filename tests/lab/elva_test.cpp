#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::IsEmpty;

std::string nameOf(int number)
{
    return fmt::format("elva/concept-{}", number);
}

LabBench withTimetable(std::string_view rows)
{
    return LabBench(scenarioOf(bundled(nameOf(1)).network, rows));
}

struct Concept : testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Elva, Concept, testing::Values(1, 2, 3));

TEST_P(Concept, KeepsItsTimetableWithoutDelaysWithinFittedBounds)
{
    LabBench bench(bundled(nameOf(GetParam())));
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    double calls = 0;
    double punctual = 0;
    for (const RunId id : bench.scenario.timetable.runs.ids()) {
        const raillab::Run& run = bench.scenario.timetable.runs[id];
        for (std::size_t i = 0; i < run.calls.size(); ++i) {
            const CallResult& actual = bench.lab.results()[id].calls[i];
            const Duration in = run.calls[i].arrival ? actual.arrival.value() - *run.calls[i].arrival : 0s;
            const Duration out = run.calls[i].departure ? actual.departure.value() - *run.calls[i].departure : 0s;
            EXPECT_LE(std::max(in, out), 120s) << run.number;
            EXPECT_TRUE(out >= 0s || !run.calls[i].stops()) << run.number << " leaves early";
            calls += 1;
            punctual += std::max(abs(in), abs(out)) <= 15s ? 1 : 0;
        }
    }
    EXPECT_GE(punctual / calls, 0.98); // As the README says.
}

TEST_P(Concept, RunsItsDelayCasesSafely)
{
    // The ICE's sums of concepts 1 and 3 are those of Liebhold's tables 24 and 30. That of concept 2 is the sum
    // of its printed delay tables, in which one illegible value counts as 0.
    const std::array<std::string, 3> published = {"1:19:41", "1:50:37", "2:34:56"};
    Seconds startingDelay;
    for (const std::string& name :
         delayCases(inProject("resources/scenarios") / nameOf(GetParam()) / "scenario.toml")) {
        LabBench bench(bundled(nameOf(GetParam()), {.delays = name}));
        bench.runToEnd();
        EXPECT_THAT(bench.troubles(), IsEmpty()) << name;
        startingDelay += summarise(bench.lab.results()).byClass[TrainClass::HighSpeed].startingDelay;
    }
    EXPECT_THAT(formatDuration(toDuration(startingDelay)),
                testing::StartsWith(published.at(static_cast<std::size_t>(GetParam() - 1))));
}

TEST_P(Concept, IsSafeWithLargeDelaysWrongSpeedsAndASlowBus)
{
    for (const std::string error : {"3", "-3"}) {
        LabBench bench(bundled(nameOf(GetParam()), {.delays = "draw",
                                                    .seed = error.size(),
                                                    .settings = {"draw.scale=5", "virtual_lab.bus_latency_ms=20",
                                                                 "virtual_lab.speed_error_percent=" + error}}));
        bench.runToEnd();
        EXPECT_THAT(bench.troubles(), IsEmpty()) << error;
    }
}

TEST(Elva, FlatOutTimesAreThePublishedMinimumRunningTimesWithinFittedBounds)
{
    Diagnostics diagnostics;
    const auto spans = readCsv({"", readFile(inProject("resources/scenarios/elva/minimum-running-times.csv"))},
                               {"train", "from", "to", "minimum_s"}, diagnostics);
    std::map<std::string, std::vector<CsvRow>> byTrain;
    std::ranges::for_each(spans.value().rows, [&](const CsvRow& row) { byTrain[row.cells[0]].push_back(row); });
    const Scenario published = bundled(nameOf(1));
    for (const auto& [train, rows] : byTrain) {
        // The train alone, with all its times within a few seconds.
        Scenario scenario = published;
        raillab::Run run = published.timetable.runs[published.timetable.find(train).value()];
        for (Call& call : run.calls) {
            call.departure = call.departure ? std::optional(at(call.stops() ? "06:00:01" : "06:00")) : std::nullopt;
            call.arrival = call.arrival ? std::optional(at("06:00")) : std::nullopt;
        }
        scenario.timetable = {};
        scenario.timetable.runs.add(run);
        scenario.delays = noDelays(scenario.timetable);
        LabBench bench(scenario);
        bench.runToEnd();

        double ours = 0;
        double theirs = 0;
        for (const CsvRow& row : rows) {
            const double driven =
                bench.arrival(train, row.cells[2], "6:00") - bench.departure(train, row.cells[1], "6:00");
            const double minimum = parseNumber(row.cells[spans->column("minimum_s").value()]).value();
            EXPECT_NEAR(driven / minimum, 1, 0.05) << train << " from " << row.cells[1];
            ours += driven;
            theirs += minimum;
        }
        EXPECT_NEAR(ours / theirs, 1, 0.02) << train;
    }
}

TEST(Elva, AnEntryIsPredictedHalfAnHourAheadWithItsDelay)
{
    LabBench bench(scenarioOf(bundled(nameOf(1)).network, "ICE 1/2,NM,07:00,07:00,2\n", "train,entry\nICE 1/2,4\n",
                              {.control = {.start = at("06:00")}}));
    bench.runToEnd();
    EXPECT_THAT(bench.events<event::EntryPredicted>(),
                testing::ElementsAre(
                    testing::Pair(at("06:30"), testing::FieldsAre(RunId(), at("07:04"), bench.element("NM A")))));
    EXPECT_NEAR(bench.arrival("ICE 1/2", "NM", "07:04"), 0, 3);
}

TEST(Elva, ATrainRoundTheRingDoesNotTakeItsYardTrackForItsDestination)
{
    LabBench bench = withTimetable("ICE 1/2,NM,06:00,06:00,2\nICE 1/2,ND,06:25,06:25,1\n"
                                   "ICE 1/4,NM,06:40,06:40,2\nICE 1/4,ND,07:05,07:05,1\n");
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_NEAR(bench.arrival("ICE 1/4", "ND", "07:05"), 0, 15);
}

TEST(Elva, AnEmptyMoveKeepsClearOfOtherVehiclesYardTracks)
{
    // The short way from D-Stadt to M-Dorf is through the yard, whose main tracks are the homes of the two ICEs.
    LabBench bench = withTimetable("RE 1/2,NEH,,06:00,3\nRE 1/2,ND,06:08,,1\nRE 1/4,NM,,06:40,2\nRE 1/4,NE,06:55,,3\n"
                                   "ICE 1/2,NM,08:00,08:00,2\nICE 2/2,ND,08:00,08:00,3\n");
    bench.runToEnd();
    EXPECT_THAT(bench.troubles(), IsEmpty());
    EXPECT_NEAR(bench.departure("RE 1/4", "NM", "06:40"), 0, 15);
}

TEST(Elva, TheBundledFilesAreThoseOfTheGenerator)
{
    const ScratchFolder folder;
    ASSERT_EQ(execute(RAILLAB_PYTHON, {"-B", inProject("tools/scenarios/generate.py"), folder / ""}).status, 0);
    const auto generated = readFolder(folder / "");
    EXPECT_EQ(generated.size(), 22U);
    for (const auto& [name, bytes] : generated) {
        EXPECT_TRUE(bytes == readFile(inProject("resources/scenarios") / name)) << name;
    }
}

} // namespace
} // namespace raillab
