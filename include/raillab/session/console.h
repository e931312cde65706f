#pragma once

#include "raillab/evaluation/results.h"
#include "raillab/model/address_map.h"
#include "raillab/session/session_options.h"
#include "raillab/state/request.h"
#include "raillab/state/stored_run.h"

#include <QObject>

namespace raillab {

class Session;

/// A frame on a link to the railway, with what it takes to tell its meaning.
struct BusFrame {
    LabTime time;
    bool isSent;
    CanFrame frame;
    const FrameProfile* profile;
    const AddressMap* addresses;
};

/// A view's only way to a run, live or stored: it reads the published state, and sends requests.
class Console : public QObject {
    Q_OBJECT

public:
    [[nodiscard]] virtual const Scenario& scenario() const = 0;
    /// As it was when the console was opened, for a forecast to begin with.
    [[nodiscard]] virtual const WorkingPlan& initialPlan() const = 0;
    /// As of the last update() or changed(). It stays at its address.
    [[nodiscard]] virtual const LabState& state() const = 0;
    [[nodiscard]] virtual const Results& results() const = 0;
    /// Null unless it plays one.
    [[nodiscard]] virtual const StoredRun* storedRun() const { return nullptr; }

    /// Once all who listen are connected. The run then takes requests, with its clock paused.
    virtual void begin() = 0;
    /// Publishes the present state. While the clock runs, a view asks for that as often as it can use it.
    virtual void update() = 0;
    /// Whether a real railway needs the event loop within so much wall time, so that a view should wait.
    [[nodiscard]] virtual bool isBusyWithin(Duration /*time*/) const { return false; }
    /// Carries it out and publishes the state, or changes nothing.
    virtual Outcome send(const Request& request) = 0;

signals:
    /// A state has been published unasked: after a request, or because the clock or the proposals have changed.
    void changed();
    /// The results already include it, but the state may not.
    void happened(const raillab::JournalEntry& entry);
    void noticed(const raillab::Notice& notice);
    void carried(const raillab::BusFrame& frame);
    /// At a pause of the exercise.
    void ratingDue();
    /// Nothing is left to happen.
    void ended();
};

/// A run's folder is played, unless it is to be taken over. A live run that has no folder of its own gets one in
/// `runsFolder`, if there is that, and `onLive` is told of it before it starts. Null after an error.
[[nodiscard]] std::unique_ptr<Console> openConsole(const RunChoice& choice, const QString& runsFolder,
                                                   const std::function<void(Session&)>& onLive,
                                                   Diagnostics& diagnostics);

} // namespace raillab
