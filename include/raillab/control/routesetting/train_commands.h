#pragma once

#include "raillab/control/routesetting/route_setter.h"
#include "raillab/model/command.h"

namespace raillab {

/// Carries out an operator's commands on trains: throttles, shunting and the emergency stop.
class TrainCommands : public QObject {
    Q_OBJECT

public:
    TrainCommands(SignalBox& box, TrainControl& trains, LiveTimetable& timetable, RouteSetter& routeSetter)
        : m_infrastructure(box.interlocking().infrastructure()), m_box(box), m_trains(trains), m_timetable(timetable),
          m_routeSetter(routeSetter)
    {
    }

    Outcome execute(const command::SetThrottle& command);
    Outcome execute(const command::SetShunting& command);
    Outcome execute(const command::StopAll& command);
    Outcome execute(const command::Pause& command);

    void setBrokenDown(VehicleId vehicle, bool on);
    void stopAll(const Phrase& cause);
    [[nodiscard]] bool isAllStopped() const { return m_isAllStopped; }
    [[nodiscard]] bool isPaused() const { return m_isPaused; }

    /// Gives a shunting vehicle the shunting route from the signal before or behind it, if one is set.
    void offerShuntingRoute(VehicleId vehicle);

signals:
    /// Trains may now have other routes to ask for.
    void intervened();

private:
    const Infrastructure& m_infrastructure;
    SignalBox& m_box;
    TrainControl& m_trains;
    LiveTimetable& m_timetable;
    RouteSetter& m_routeSetter;
    bool m_isAllStopped = false;
    bool m_isPaused = false;
};

} // namespace raillab
