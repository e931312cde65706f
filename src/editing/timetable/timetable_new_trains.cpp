#include "raillab/editing/timetable_new_trains.h"

#include "raillab/core/text.h"
#include "raillab/planning/run_fitting.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {
namespace {

Phrase sentenceFor(const RunAdjustment& adjustment, const Run& run, const Run& wished,
                   const Infrastructure& infrastructure)
{
    const Call& call = run.calls[adjustment.call];
    const Station& station = infrastructure[call.station];
    const std::string& place = station.name.empty() ? station.code : station.name;
    if (adjustment.kind == RunAdjustment::Kind::Start) {
        return phrase("%1 begins at %2 instead of %3.", run.number, formatClock(call.firstTime()),
                      formatClock(wished.calls.front().firstTime()));
    }
    if (adjustment.kind == RunAdjustment::Kind::Wait) {
        return phrase("%1 waits at %2 on track %3 until %4.", run.number, place, call.route.track,
                      formatClock(call.lastTime()));
    }
    return phrase("%1 takes track %2 at %3.", run.number, call.route.track, place);
}

/// Tells first what has not been achieved.
std::vector<Run> fittedWithNotes(const TimetableRouter& router, const Timetable& others, const std::vector<Run>& wished,
                                 std::vector<Phrase>& notes)
{
    FittedRuns fitted = fitRuns(router, others, wished);
    if (fitted.firstUnfitted) {
        notes.insert(notes.begin(), phrase("No free path was found for %1.", wished[*fitted.firstUnfitted].number));
    }
    for (const RunAdjustment& each : fitted.adjustments) {
        notes.push_back(sentenceFor(each, fitted.runs[each.run], wished[each.run], router.network().infrastructure));
    }
    return std::move(fitted.runs);
}

/// Collects new runs, gives them numbers, and adds them to the draft.
class NewRunsOfDraft {
public:
    explicit NewRunsOfDraft(TimetableDraft& draft) : m_draft(draft) {}

    /// Where a number is taken, it counts on in steps of two, which keep a number's direction.
    void add(const RunsOfRound& round)
    {
        for (Run run : round) {
            const auto hasItsNumber = [&](const Run& other) { return sameName(other.number, run.number); };
            while (m_draft.find(run.number) || std::ranges::any_of(m_runs, hasItsNumber)) {
                run.number = numberAfter(run.number, 2);
            }
            m_runs.push_back(std::move(run));
        }
    }

    void addRepeatsOf(const RunsOfRound& first, const Repetition& repetition)
    {
        const Fleet& fleet = m_draft.router().network().fleet;
        const Repeats repeats = repeatsOf(m_draft.router(), withRuns(m_draft.timetable(), m_runs), first, repetition);
        for (const LabTime time : repeats.withoutVehicle) {
            m_notes.push_back(phrase("The repeat at %1 is left out, since no vehicle like %2 is free.",
                                     formatClock(time), fleet[first.front().vehicle].name));
        }
        for (const RunsOfRound& round : repeats.rounds) {
            add(round);
            if (round.front().vehicle != first.front().vehicle) {
                m_notes.push_back(phrase("%1 is worked by %2.", m_runs[m_runs.size() - round.size()].number,
                                         fleet[round.front().vehicle].name));
            }
        }
    }

    TimetableEdit commit(bool fitsThemIn)
    {
        if (m_runs.empty()) {
            return m_notes.empty() ? phrase("no repeat would begin by then")
                                   : phrase("no vehicle is free for a repeat");
        }
        Timetable others = m_draft.scenario().timetable;
        std::set<VehicleId> done;
        for (const Run& run : m_runs) {
            if (done.insert(run.vehicle).second) {
                placeRunsOf(run.vehicle, fitsThemIn, others);
            }
        }
        const auto changed = m_draft.change(withRuns(m_draft.timetable(), m_runs));
        return changed ? m_notes : timetableEditOf(changed);
    }

private:
    /// All of a vehicle's runs are fitted together, since where it stands in between depends on them.
    void placeRunsOf(VehicleId vehicle, bool fitsThemIn, Timetable& others)
    {
        const auto isOwn = [vehicle](const Run& run) { return run.vehicle == vehicle; };
        std::vector<Run> own;
        std::ranges::copy_if(m_runs, std::back_inserter(own), isOwn);
        own = fitsThemIn ? fittedWithNotes(m_draft.router(), others, own, m_notes)
                         : withTracksChosen(m_draft.router(), others, own);
        std::ranges::copy(own, (m_runs | std::views::filter(isOwn)).begin());
        others = withRuns(std::move(others), own);
    }

    TimetableDraft& m_draft;
    std::vector<Run> m_runs;
    std::vector<Phrase> m_notes;
};

} // namespace

std::string proposedTrainNumber(const TimetableDraft& draft, VehicleId vehicle)
{
    std::string number = draft.router().network().fleet[vehicle].name + "/1";
    while (draft.find(number) || draft.find(numberAfter(number, 1))) {
        number = numberAfter(number, 2);
    }
    return number;
}

TimetableEdit addTrain(TimetableDraft& draft, NewTrain train)
{
    if (train.round.number.empty()) {
        train.round.number = proposedTrainNumber(draft, train.round.vehicle);
    } else if (draft.find(train.round.number)) {
        return phrase("each train needs a number of its own");
    }
    const auto round = roundFor(draft.router(), draft.scenario().timetable, train.round);
    if (!round) {
        return timetableEditOf(round.error());
    }
    NewRunsOfDraft runs(draft);
    runs.add(*round);
    if (train.repetition) {
        if (std::optional<LabTime>& until = train.repetition->until) { // It is meant for the departure that was typed.
            *until -= train.round.departure - round->front().calls.front().firstTime();
        }
        runs.addRepeatsOf(*round, *train.repetition);
    }
    return runs.commit(train.isFittedIn);
}

TimetableEdit repeatRun(TimetableDraft& draft, std::size_t run, const RunRepeats& repeats)
{
    const auto id = draft.check().runs[run].read;
    if (!id) {
        return phrase("%1 does not fit the layout; mend its cells first", draft.rows().runs[run].number);
    }
    RunsOfRound round{draft.timetable().runs[*id]};
    if (const auto back = wayBackOf(draft.timetable(), *id); back && repeats.includesWayBack) {
        round.push_back(draft.timetable().runs[*back]);
    }
    NewRunsOfDraft runs(draft);
    runs.addRepeatsOf(round, repeats.repetition);
    return runs.commit(repeats.areFittedIn);
}

TimetableEdit fitRunIn(TimetableDraft& draft, std::size_t run)
{
    const auto id = draft.check().runs[run].read;
    if (!id) {
        return phrase("%1 does not fit the layout; mend its cells first", draft.rows().runs[run].number);
    }
    // Its way back goes with it, since a wait or another track at the end would not suit that.
    std::vector ids{*id};
    if (const auto back = wayBackOf(draft.timetable(), *id)) {
        ids.push_back(*back);
    }
    std::vector<Run> runs;
    std::ranges::transform(ids, std::back_inserter(runs), [&](RunId each) { return draft.timetable().runs[each]; });
    const Timetable others = runsWhere(draft.scenario().timetable, [&](const Run& other) {
        return std::ranges::count(runs, other.number, &Run::number) == 0;
    });
    std::vector<Phrase> notes;
    runs = fittedWithNotes(draft.router(), others, runs, notes);
    if (notes.empty()) {
        return std::vector{phrase("%1 has a free path already.", runs.front().number)};
    }
    Timetable timetable = draft.timetable();
    for (std::size_t index = 0; index < ids.size(); ++index) {
        timetable.runs[ids[index]] = runs[index];
    }
    const auto changed = draft.change(timetable);
    return changed ? notes : timetableEditOf(changed);
}

} // namespace raillab
