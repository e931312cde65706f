#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/model/itinerary.h"
#include "raillab/state/lab_state.h"

namespace raillab {

/// How each vehicle of a stored run has moved, from the changes of level in its journal.
class OdometerLog {
public:
    struct Reading {
        Length position;
        Speed speed;
        published::Cab::Mode mode;
    };

    OdometerLog(const Itineraries& itineraries, std::span<const JournalEntry> entries);

    /// Between two changes, the vehicle moves evenly from the one's place to the other's.
    [[nodiscard]] Reading at(VehicleId vehicle, LabTime time) const;

private:
    struct Change {
        LabTime time;
        Length position;
        Speed speed;
    };

    Table<VehicleId, std::vector<Change>> m_changes; ///< The first is where it was placed.
};

} // namespace raillab
