#pragma once

#include "raillab/control/train/train_control.h"

namespace raillab {

/// Leaves a signal clear until the train that has been detected behind it must be past it. A counter that bounces just
/// before the train comes cannot be told from the train, and would otherwise put the signal to stop in its face.
class SignalReplacement {
public:
    SignalReplacement(const Infrastructure& infrastructure, SignalControl& aspects, const TrainControl& trains)
        : m_infrastructure(infrastructure), m_aspects(aspects), m_trains(trains)
    {
    }

    /// For the signals between the two places of the train's route list.
    void delay(VehicleId vehicle, Length hindmost, Length reported);
    /// Lets those go to stop whose train has run far enough, or is at rest.
    void pulse();

private:
    struct Delay {
        VehicleId vehicle;
        Length until; ///< On its odometer.
    };

    const Infrastructure& m_infrastructure;
    SignalControl& m_aspects;
    const TrainControl& m_trains;
    std::map<ElementId, Delay> m_delays;
};

} // namespace raillab
