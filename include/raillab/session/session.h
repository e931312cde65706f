#pragma once

#include "raillab/evaluation/recording.h"
#include "raillab/evaluation/run_folder.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/lab/crash_guard.h"
#include "raillab/links/broker_link.h"
#include "raillab/links/built_in_dispatcher.h"
#include "raillab/links/dispatcher_link.h"

namespace raillab {

struct SessionOptions {
    std::optional<double> speed;
    std::optional<Endpoint> dispatcher; ///< Of an external one.
    bool lockstep = false;
    /// Never together with an external one.
    std::optional<BuiltInDispatcher::Setting> builtIn;
    std::optional<BrokerAccess> broker;
    std::filesystem::path out; ///< Without one, no folder is written.
    bool force = false;

    CrashGuardOptions crashGuard;
    /// The run on hardware that this one goes on from. See reopen().
    std::shared_ptr<const Recording> resumed;
    bool startsAfresh = false; ///< Though the last run on this railway was cut off.

    /// The run whose inputs come again. See openReplay().
    std::shared_ptr<const Recording> replayed;
    /// From then on they do not, and the run is for a person or the built-in dispatcher to go on with.
    std::optional<LabTime> takeOverAt;
};

/// A name in `runsFolder` that is not taken, from the date and the scenario's name.
[[nodiscard]] std::filesystem::path newRunFolder(const QString& runsFolder, const std::string& scenario);

/// Loads the scenario of a run on hardware, for `options` to resume it. `settings` add to those that it had.
[[nodiscard]] std::optional<OpenScenario> reopen(const std::filesystem::path& folder,
                                                 const std::vector<std::string>& settings, SessionOptions& options,
                                                 Diagnostics& diagnostics);

/// Loads the scenario of any run, for `options` to replay it. No hardware is touched: a run on hardware is replayed
/// from the reports in its journal or, to be taken over, operated anew on the virtual lab.
[[nodiscard]] std::optional<OpenScenario> openReplay(const std::filesystem::path& folder, SessionOptions& options,
                                                     Diagnostics& diagnostics);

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
    /// Of a replay: the first line of the journal that it has not repeated, if there is one so far.
    [[nodiscard]] std::optional<int> deviation() const { return m_deviation; }

    /// For a person at the desk, and after all who listen to the lab are connected. The lab starts, so that it takes
    /// commands, and its clock goes on even when no train can move.
    void attend();
    /// With all that follows from it in the same instant, even while the clock is paused.
    Outcome execute(const Command& command);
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
    bool resume(const Recording& recording, Diagnostics& diagnostics);
    bool replay(const SessionOptions& options, Diagnostics& diagnostics);
    void settle();

    LoadedScenario m_loaded;
    Lab m_lab;
    Pacer m_pacer;
    std::filesystem::path m_out;
    std::unique_ptr<DispatcherLink> m_link;
    std::unique_ptr<DispatcherPort> m_port;
    std::unique_ptr<BuiltInDispatcher> m_builtIn;
    std::unique_ptr<BrokerLink> m_broker;
    std::unique_ptr<RunFolder> m_folder;
    std::unique_ptr<CrashGuard> m_crashGuard;
    bool m_isClosed = false;
    bool m_isReplaying = false;
    std::optional<int> m_deviation;
};

} // namespace raillab
