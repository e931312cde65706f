#include "raillab/planning/run_fitting.h"

#include "raillab/planning/timetable_edits.h"
#include "runs/variant_search.h"

namespace raillab {
namespace {

/// Up to an hour earlier, but not before midnight.
std::vector<RunVariant> earlierVariantsOf(const Run& first)
{
    std::vector<RunVariant> variants;
    for (Duration advance = 5min; advance <= 1h && first.calls.front().firstTime() - advance >= LabTime();
         advance += 5min) {
        variants.push_back({advance});
    }
    return variants;
}

/// `wished` has the tracks that the runs would have taken alone.
std::vector<RunAdjustment> adjustmentsOf(const VariantSearch::Outcome& outcome, const std::vector<Run>& wished)
{
    std::vector<RunAdjustment> adjustments;
    for (std::size_t run = 0; run < wished.size(); ++run) {
        const std::vector<Call>& calls = outcome.runs[run].calls;
        if (calls.front().firstTime() != wished[run].calls.front().firstTime()) {
            adjustments.push_back({RunAdjustment::Kind::Start, run, 0});
        }
        for (std::size_t call = 0; call < calls.size(); ++call) {
            const Call& before = wished[run].calls[call];
            if (calls[call].lastTime() - calls[call].firstTime() > before.lastTime() - before.firstTime()) {
                adjustments.push_back({RunAdjustment::Kind::Wait, run, call});
            } else if (outcome.variant.tracks.contains({run, call}) && calls[call].route.track != before.route.track) {
                adjustments.push_back({RunAdjustment::Kind::Track, run, call});
            }
        }
    }
    return adjustments;
}

} // namespace

FittedRuns fitRuns(const TimetableRouter& router, const Timetable& others, std::vector<Run> runs)
{
    const auto isOwn = [vehicle = runs.front().vehicle](const Run& run) { return run.vehicle == vehicle; };
    const Scenario scenario = router.scenarioFor(withRuns(others, runs));
    const VariantRouter variants(scenario, runsWhere(others, isOwn), runs);
    Diagnostics cannotRun;
    const auto otherVehicles = RoutedTimetable::of(scenario, runsWhere(others, std::not_fn(isOwn)), cannotRun);
    if (!otherVehicles || variants.asWished() == nullptr) {
        return {std::move(runs), {}, 0};
    }
    const std::array<std::pair<VariantSearch::Manner, std::vector<RunVariant>>, 3> attempts{
        {{VariantSearch::Manner::Thorough, {RunVariant()}},
         {VariantSearch::Manner::Hasty, {RunVariant()}},
         {VariantSearch::Manner::Thorough, earlierVariantsOf(runs.front())}}};
    std::optional<VariantSearch::Outcome> outcome;
    for (const auto& [manner, beginnings] : attempts) {
        auto found = VariantSearch(variants, *otherVehicles, others, manner).searchFrom(beginnings);
        if (found && !found->firstHindered) {
            outcome = std::move(found);
            break;
        }
        if (!outcome) {
            outcome = std::move(found);
        }
    }
    std::vector<Run> wished = variants.newRunsOf(*variants.asWished());
    // Adjustments are worth keeping only if they have freed a whole round.
    if (!outcome || outcome->firstHindered.value_or(2) < 2) {
        return {std::move(wished), {}, outcome ? outcome->firstHindered : 0};
    }
    return {outcome->runs, adjustmentsOf(*outcome, wished), outcome->firstHindered};
}

std::vector<Run> withTracksChosen(const TimetableRouter& router, const Timetable& others, std::vector<Run> runs)
{
    const Timetable own = runsWhere(others, [&](const Run& run) { return run.vehicle == runs.front().vehicle; });
    const Scenario scenario = router.scenarioFor(withRuns(others, runs));
    const VariantRouter variants(scenario, own, runs);
    return variants.asWished() != nullptr ? variants.newRunsOf(*variants.asWished()) : std::move(runs);
}

} // namespace raillab
