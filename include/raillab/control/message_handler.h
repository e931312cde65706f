#pragma once

#include "raillab/control/live_timetable.h"
#include "raillab/protocol/dispatch_message.h"

namespace raillab {

/// Takes a dispatcher's lines, whatever they hold, and turns them into measures. The Reporter is its outgoing half.
///
/// The wire has one station in each route change, and nothing that says which changes belong together. One that does
/// not work by itself is therefore held, and made as soon as later ones complete it. settle() refuses the rest.
class MessageHandler : public QObject {
    Q_OBJECT

public:
    enum class Sender : std::uint8_t { Dispatcher, Watcher };

    MessageHandler(const Infrastructure& infrastructure, const WorkingPlan& plan, LiveTimetable& timetable)
        : m_infrastructure(infrastructure), m_plan(plan), m_timetable(timetable)
    {
    }

    /// Returns the message if it is well formed and a client's to send, so that the transport can do its part.
    std::optional<Message> receive(std::string_view line, Sender sender = Sender::Dispatcher);

    void settle();

signals:
    /// Printable, and no longer than a message may be.
    void received(const std::string& line);
    void rejected(const raillab::message::Rejected& rejection);
    void timesChanged(raillab::RunId run, std::size_t call);
    void routeChanged(raillab::RunId run, std::size_t call);

private:
    struct Subject {
        RunId run;
        std::size_t call;
    };

    struct HeldRoute {
        RouteChange change;
        Refusal refusal;
    };

    void take(const message::TimeChange& message);
    void take(const message::RouteChange& message);
    void retryHeldTimes();
    [[nodiscard]] std::optional<Subject> find(const std::string& train, const std::string& station);
    void reject(const std::string& reason);
    void reject(Subject subject, const Refusal& refusal);
    void rejectHeld(std::vector<HeldRoute>::iterator held);

    const Infrastructure& m_infrastructure;
    const WorkingPlan& m_plan;
    LiveTimetable& m_timetable;
    std::vector<HeldRoute> m_heldRoutes;
    std::vector<message::TimeChange> m_heldTimes; ///< Refused so far, but a held route may bring the stop they need.
};

} // namespace raillab
