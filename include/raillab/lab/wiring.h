#pragma once

#include "raillab/evaluation/journal.h"
#include "raillab/lab/modules.h"

namespace raillab {

/// Connects the modules. Each signal is connected once, to a function that calls its hearers in order, so the order of
/// the connections means nothing. The journal hears first, and so has each cause before its effects.
class Wiring {
public:
    Wiring(Modules& modules, std::function<void(Event)> record);

private:
    template <typename Sender, typename Signal, typename Hearers>
    void on(Sender& sender, Signal signal, Hearers hearers)
    {
        QObject::connect(&sender, signal, &m_context, std::move(hearers));
    }

    void wireRailway();
    void wireModel(ModelRailway& model);
    void wireField();
    void wireSupervision();
    void wireRouteSetting();
    void wireTrains();
    void wireTimetable();
    void wireClock();
    void wireMessages();
    void wireAdvice();
    void recordCall(RunId run, std::size_t call, const std::string& track, bool isLeft);
    void recordOfTrackside(Event event);
    void followRunChanges(const RunChanges& changes);
    void considerAllTrains();

    Modules& m_lab;
    std::function<void(Event)> m_record;
    std::size_t m_openOrders = 0;
    QObject m_context;              ///< The connections end with it.
    bool m_haveRunsChanged = false; ///< And their vehicles have yet to follow.
};

} // namespace raillab
