#pragma once

#include "raillab/control/train/train.h"

#include <memory>

namespace raillab {

/// A change of speed level, with what the train's odometer and altimeter read.
struct LevelChange {
    Speed speed;
    Length position;
    Length height;
};

/// The trains. It hands each the news from the field that concerns it.
class TrainControl : public QObject {
    Q_OBJECT

public:
    TrainControl(const Network& network, const Itineraries& itineraries, Scheduler& scheduler, FieldLevel& field);

    /// Only a vehicle with a placement has a train.
    [[nodiscard]] Train& operator[](VehicleId vehicle) { return *m_trains[vehicle]; }
    [[nodiscard]] const Train& operator[](VehicleId vehicle) const { return *m_trains[vehicle]; }

    /// The vehicles that have one.
    [[nodiscard]] const std::vector<VehicleId>& vehicles() const { return m_vehicles; }
    /// The last whose route list has led to the signal or axle counter.
    [[nodiscard]] std::optional<VehicleId> watcherOf(Heading element) const { return m_watchers.of(element); }

    void signalChanged(ElementId signal);

signals:
    void routeExtended(raillab::VehicleId vehicle);
    /// The train has a new plan, or has decided to stay where it is.
    void replanned(raillab::VehicleId vehicle);
    /// The head has passed an axle counter.
    void located(raillab::VehicleId vehicle);
    /// The head has passed the first axle counter behind a main signal.
    void reachedSignal(raillab::VehicleId vehicle, raillab::ElementId signal);
    void levelChanged(raillab::VehicleId vehicle, raillab::LevelChange change);
    void started(raillab::VehicleId vehicle);
    void turned(raillab::VehicleId vehicle);
    /// See Train::isAtRest().
    void restChanged(raillab::VehicleId vehicle, bool isAtRest);
    void passedTimingPoint(raillab::VehicleId vehicle);
    /// At the stop of its orders. It stays there until it is released.
    void arrived(raillab::VehicleId vehicle);
    /// Anywhere else.
    void halted(raillab::VehicleId vehicle);
    void stoppedInEmergency(raillab::VehicleId vehicle, const raillab::Phrase& cause);

private:
    const Infrastructure& m_infrastructure;
    Watchers m_watchers;
    Table<VehicleId, std::unique_ptr<Train>> m_trains;
    std::vector<VehicleId> m_vehicles;
};

} // namespace raillab
