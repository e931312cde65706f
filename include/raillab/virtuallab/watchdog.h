#pragma once

#include "raillab/model/violation.h"
#include "raillab/virtuallab/protection_watch.h"

namespace raillab {

/// Judges safety from the railway's true state alone. It shares no logic with the interlocking or the train control.
class Watchdog {
public:
    using Report = std::function<void(Violation)>;

    Watchdog(const Network& network, const TracksideStates& trackside, Scheduler& scheduler, Report report);

    /// The vehicle has been put on the track or has changed direction.
    void startWatching(const ModelTrain& train);
    void speedChanged(const ModelTrain& train);
    /// Returns false if the vehicle has crashed.
    [[nodiscard]] bool headPassed(const ModelTrain& train, const PathPoint& point);
    /// At an axle counter that delimits circuits.
    void headEntered(const ModelTrain& train, Heading counter);
    void switchThrown(ElementId toe);
    void entered(CircuitId circuit, ModelTrain& train);
    void left(CircuitId circuit, const ModelTrain& train);

private:
    /// A limit that the head has left behind, but the rear has not.
    struct LingeringLimit {
        Length until;
        Speed speed;
    };

    struct Supervision {
        SignReader signs{{}, {}};
        std::vector<LingeringLimit> lingering;
        Length lastSignAt = -Length::unlimited();
        bool speeding = false; ///< One spell counts once.
    };

    void checkSpeed(const ModelTrain& train, Length head, Speed pointLimit = Speed::unlimited());
    [[nodiscard]] bool cross(const ModelTrain& a, const ModelTrain& b) const;
    void checkSharedCircuits();
    void report(Violation::Kind kind, const ModelTrain& train, ElementId place, const std::string& more = {});

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const TracksideStates& m_trackside;
    Scheduler& m_scheduler;
    Report m_report;
    ProtectionWatch m_protection;
    Table<VehicleId, Supervision> m_supervisions;
    Table<CircuitId, std::vector<ModelTrain*>> m_occupants;
    std::vector<CircuitId> m_sharedCircuits;
    std::vector<ElementId> m_crossings;
    Timer m_collisionCheck;
};

} // namespace raillab
