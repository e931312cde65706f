#pragma once

#include "raillab/evaluation/run_folder.h"
#include "raillab/lab/change_publisher.h"
#include "raillab/links/broker_link.h"
#include "raillab/links/built_in_dispatcher.h"
#include "raillab/links/dispatcher_link.h"
#include "raillab/session/journal_comparison.h"
#include "raillab/session/railway_pause.h"
#include "raillab/session/session_options.h"
#include "raillab/state/state_file.h"

namespace raillab {

/// One run of a lab, with its pace, its link to a dispatcher and its folder. The clock waits for its pacer's start().
class Session {
public:
    /// Nothing if a link cannot be opened or the folder not be made. On hardware it stops the trains first, and then
    /// refuses to start anew unasked after a run that was cut off. A resumed run begins with all trains stopped.
    [[nodiscard]] static std::unique_ptr<Session> open(OpenScenario scenario, const SessionOptions& options,
                                                       Diagnostics& diagnostics);

    ~Session();

    [[nodiscard]] Lab& lab() { return m_lab; }
    [[nodiscard]] Pacer& pacer() { return m_pacer; }
    /// Null without an external dispatcher.
    [[nodiscard]] DispatcherLink* link() { return m_link.get(); }
    [[nodiscard]] BuiltInDispatcher* builtIn() { return m_builtIn.get(); }
    [[nodiscard]] const BrokerLink* broker() const { return m_broker.get(); }
    [[nodiscard]] const std::filesystem::path& folder() const { return m_out; }
    [[nodiscard]] bool isClosed() const { return m_isClosed; }
    /// Until then, it takes no commands and no measures.
    [[nodiscard]] bool isReplaying() const { return m_isReplaying; }
    /// Of a run whose inputs come again: where today's control has first departed from the journal, if it has so far.
    [[nodiscard]] std::optional<JournalComparison::Departure> departure() const
    {
        return m_comparison ? m_comparison->departure() : std::nullopt;
    }

    /// For a person at the desk, and after all who listen to the lab are connected. The lab starts, so that it takes
    /// commands, and its clock goes on even when no train can move.
    void attend();
    /// With all that follows from it in the same instant, even while the clock is paused.
    Outcome execute(const Command& command);
    /// Also lets the trains of a real railway go on after a pause.
    void startClock();
    /// Sends measures as one answer of a dispatcher.
    void submit(std::span<const Message> measures);
    /// One of the built-in dispatcher's proposals.
    void accept(std::size_t proposal);
    void reject(std::size_t proposal) { m_builtIn->reject(proposal); }

    /// Stops the trains of a real railway, takes leave of the dispatcher, and writes the results so far. `isOver` tells
    /// it that the run has reached its end.
    Result<> close(bool isOver);

private:
    Session(OpenScenario scenario, const SessionOptions& options);
    bool takeRailway(const SessionOptions& options, Diagnostics& diagnostics);
    bool openFolder(const SessionOptions& options, Diagnostics& diagnostics);
    bool openBroker(const BrokerAccess& access, Diagnostics& diagnostics);
    bool resume(const std::shared_ptr<const Recording>& recording, Diagnostics& diagnostics);
    bool replay(const SessionOptions& options, Diagnostics& diagnostics);
    void compareWith(std::shared_ptr<const Recording> recording, std::span<const JournalEntry> expected);
    void settle();
    void flush();

    LoadedScenario m_loaded;
    Lab m_lab;
    Pacer m_pacer;
    std::filesystem::path m_out;
    std::unique_ptr<DispatcherLink> m_link;
    std::unique_ptr<DispatcherPort> m_port;
    std::unique_ptr<BuiltInDispatcher> m_builtIn;
    std::unique_ptr<BrokerLink> m_broker;
    std::unique_ptr<RunFolder> m_folder;
    std::optional<StateWriter> m_states;
    std::optional<ChangePublisher> m_changes;
    std::unique_ptr<CrashGuard> m_crashGuard;
    std::optional<RailwayPause> m_pause;
    bool m_isClosed = false;
    bool m_isAttended = false;
    bool m_isReplaying = false;
    std::optional<JournalComparison> m_comparison;
};

} // namespace raillab
