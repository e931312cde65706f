#pragma once

#include "raillab/dispatch/dispatcher.h"
#include "raillab/lab/pacer.h"
#include "raillab/links/dispatcher_port.h"
#include "raillab/state/lab_state.h"

#include <QThreadPool>

namespace raillab {

/// Joins a Dispatcher to a lab as if it were a client in lockstep: it hears the same lines and answers with lines. It
/// thinks off the event loop, while the clock is held if it can be.
class BuiltInDispatcher : public QObject {
    Q_OBJECT

public:
    /// The lab must not have started.
    BuiltInDispatcher(DispatcherPort& port, Pacer& pacer, DispatcherSetting setting);

    [[nodiscard]] DispatcherSetting setting() const { return m_setting; }
    /// From the next request on. Measures that have been taken stay.
    void set(DispatcherSetting setting);

    /// Those of the last request that are still open.
    [[nodiscard]] const std::vector<Decision>& proposals() const { return m_proposals; }
    void accept(std::size_t proposal);
    void reject(std::size_t proposal);
    [[nodiscard]] const std::vector<std::pair<LabTime, Decision>>& taken() const { return m_taken; }

    /// How long each answer took, in wall time.
    [[nodiscard]] const std::vector<Seconds>& answerTimes() const { return m_answerTimes; }

signals:
    void proposalsChanged();
    /// One whose like was not among the last.
    void proposed(const raillab::Decision& decision);

private:
    void hear(const Message& message);
    void think();
    void answer(Response response);
    void send(const Decision& decision);
    Decision withdraw(std::size_t proposal);

    DispatcherPort& m_port;
    Pacer& m_pacer;
    DispatcherSetting m_setting;
    TrafficState m_traffic;
    Dispatcher m_dispatcher; ///< Only the worker touches it.
    std::vector<Decision> m_proposals;
    std::vector<Decision> m_rejected; ///< Since the last request.
    std::vector<std::pair<LabTime, Decision>> m_taken;
    std::vector<Seconds> m_answerTimes;
    bool m_isThinking = false;
    QThreadPool m_worker; ///< Last, so that it has finished before the rest goes.
};

} // namespace raillab
