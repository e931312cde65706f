#pragma once

#include "raillab/diagram/schematic.h"
#include "raillab/session/manual_dispatcher.h"
#include "raillab/session/session_log.h"

namespace raillab {

/// What the panels of one run share: its console, what is selected, and the dispatcher's forecast and draft.
class Workplace : public QObject {
    Q_OBJECT

public:
    Workplace(std::unique_ptr<Console> console, bool isForTrainee, std::filesystem::path takenOverFrom = {});

    [[nodiscard]] Console& console() { return *m_console; }
    [[nodiscard]] const LabState& state() const { return m_console->state(); }
    [[nodiscard]] const Results& results() const { return m_console->results(); }
    [[nodiscard]] const Scenario& scenario() const { return m_console->scenario(); }
    [[nodiscard]] const Network& network() const { return *scenario().network; }
    [[nodiscard]] const Infrastructure& infrastructure() const { return network().infrastructure; }
    [[nodiscard]] const Schematic& schematic() const { return m_schematic; }
    [[nodiscard]] SessionLog& log() { return m_log; }
    [[nodiscard]] ManualDispatcher& dispatcher() { return m_dispatcher; }
    [[nodiscard]] const ManualDispatcher& dispatcher() const { return m_dispatcher; }
    /// A trainee sees no delay before it shows, and can cause none.
    [[nodiscard]] bool isForTrainee() const { return m_isForTrainee; }

    /// The folder of the run that this one has gone on from, if any.
    [[nodiscard]] const std::filesystem::path& takenOverFrom() const { return m_takenOverFrom; }
    [[nodiscard]] bool wantsDebrief() const { return !m_takenOverFrom.empty() || !scenario().exercise.empty(); }

    /// Pauses the clock until rate().
    void askForRating();
    [[nodiscard]] bool awaitsRating() const { return m_awaitsRating; }
    void rate(int workload);

    [[nodiscard]] std::optional<RunId> selectedRun() const
    {
        // An added run may have been undone.
        return m_run && m_run->index() < m_dispatcher.preview().picture.planned().runs.size() ? m_run : std::nullopt;
    }
    [[nodiscard]] std::optional<VehicleId> selectedVehicle() const { return m_vehicle; }
    void select(RunId run);
    void select(VehicleId vehicle);

    /// By the forecast; nothing unless the vehicle works a run.
    [[nodiscard]] std::optional<Duration> delayOf(VehicleId vehicle) const;

    /// These tell the user of a refusal, and return whether there was none.
    bool execute(const Command& command);
    bool request(const Request& request);
    bool propose(const Result<Edit, Phrase>& edit, bool amends = false);
    void submitDraft();

signals:
    /// By anything but the passing of time.
    void changed();
    void selected();
    /// Comes before whatever a command or a proposal brings about.
    void tried();
    void refused(const raillab::Phrase& reason);
    /// Asks the diagrams to bring something into view.
    void sought(raillab::VehicleId vehicle);
    void stationSought(raillab::StationId station);
    void conflictSought(const raillab::Conflict& conflict);

private:
    std::unique_ptr<Console> m_console;
    SessionLog m_log;
    ManualDispatcher m_dispatcher;
    Schematic m_schematic;
    bool m_isForTrainee;
    std::filesystem::path m_takenOverFrom;
    bool m_awaitsRating = false;
    std::optional<RunId> m_run;
    std::optional<VehicleId> m_vehicle;
};

} // namespace raillab
