#pragma once

#include "raillab/editing/timetable_changes.h"
#include "raillab/planning/rounds.h"

namespace raillab {

// New runs are added as the last of the draft, all in one step of undo. If they are to be fitted in, they get other
// tracks, waits or later starts so that they have no conflict. One that finds no free path is added all the same.

/// The vehicle's name with the lowest odd number that is free, so that a way back can have the even one.
[[nodiscard]] std::string proposedTrainNumber(const TimetableDraft& draft, VehicleId vehicle);

struct NewTrain {
    RoundRequest round; ///< Without a number, it gets the proposed one.
    std::optional<Repetition> repetition;
    bool isFittedIn = true;
};

TimetableEdit addTrain(TimetableDraft& draft, NewTrain train);

struct RunRepeats {
    Repetition repetition;
    bool includesWayBack = true; ///< If it has one: see wayBackOf().
    bool areFittedIn = true;
};

/// `run` is counted among the runs of TimetableDraft::rows(), here and below.
TimetableEdit repeatRun(TimetableDraft& draft, std::size_t run, const RunRepeats& repeats);

/// Fits a run that is in the draft already among the others.
TimetableEdit fitRunIn(TimetableDraft& draft, std::size_t run);

} // namespace raillab
