#pragma once

#include "raillab/control/timetable/measure_desk.h"
#include "raillab/control/timetable/order_book.h"
#include "raillab/control/train/onboard_advisor.h"

namespace raillab {

/// Takes a dispatcher's lines, whatever they hold, and turns them into measures. The Reporter is its outgoing half.
///
/// The wire has one station in each route change, and nothing that says which changes belong together. One that does
/// not work by itself is therefore held, and made as soon as later ones complete it. So is a stop that
/// needs another track. settle() refuses the rest.
///
/// Changes of runs that come in a row are all held, and taken or refused together at settle() or the next other
/// measure.
class MessageHandler : public QObject {
    Q_OBJECT

public:
    enum class Sender : std::uint8_t { Dispatcher, Watcher };

    MessageHandler(const Infrastructure& infrastructure, const WorkingPlan& plan, MeasureDesk& measures,
                   OrderBook& orders, OnboardAdvisor& advisor)
        : m_infrastructure(infrastructure), m_plan(plan), m_measures(measures), m_orders(orders), m_advisor(advisor)
    {
    }

    /// Returns the message if it is well formed and a client's to send, so that the transport can do its part.
    std::optional<Message> receive(std::string_view line, Sender sender = Sender::Dispatcher);

    void settle();

    /// A client's bytes as the journal keeps them, and back again for a replay.
    [[nodiscard]] static std::string journalled(std::string_view line);
    [[nodiscard]] static std::string asReceived(std::string_view text);

signals:
    /// Printable, and no longer than a message may be.
    void received(const std::string& line, raillab::MessageHandler::Sender sender);
    /// Before settle() refuses anything.
    void settling();
    void rejected(const raillab::message::Rejected& rejection);
    /// A measure is held, if only for a moment.
    void holding();
    void timesChanged(raillab::RunId run, std::size_t call);
    void routeChanged(raillab::RunId run, std::size_t call);
    /// Before it is known whether they are taken.
    void changingRuns(std::span<const raillab::RunMeasure> measures);
    void arrivalReported(const raillab::message::ArrivalEstimate& estimate);

private:
    struct Subject {
        RunId run;
        std::size_t call;

        friend bool operator==(Subject, Subject) = default;
    };

    struct HeldRoute {
        Subject subject;
        StationRoute route;
        Refusal refusal;
    };

    struct HeldStop {
        Subject subject;
        LabTime arrival;
        LabTime departure;
        Refusal refusal;
    };

    void take(const message::TimeChange& message);
    void take(const message::RouteChange& message);
    void take(const message::OrderChange& message);
    void take(const message::OrderCancel& message);
    void take(const message::TimeCorridor& message);
    void take(const message::ArrivalReport& message);
    void holdRunMeasure(RunMeasure measure);
    void changeRuns();
    bool tryTimes(HeldStop& change);
    void tryRoutes(RunId run);
    bool tryGroup(std::span<const RouteChange> group, bool givesReason);
    [[nodiscard]] std::optional<Subject> find(const std::string& train, const std::string& station);
    void reject(const std::string& reason);
    void reject(Subject subject, const Refusal& refusal);
    template <typename Held>
    void hold(std::vector<Held>& list, Held measure);
    template <typename Held, typename Predicate>
    void rejectHeld(std::vector<Held>& list, Predicate isMeant);

    const Infrastructure& m_infrastructure;
    const WorkingPlan& m_plan;
    MeasureDesk& m_measures;
    OrderBook& m_orders;
    OnboardAdvisor& m_advisor;
    std::vector<HeldRoute> m_heldRoutes;
    std::vector<HeldStop> m_heldStops;
    std::vector<RunMeasure> m_heldRuns;
};

} // namespace raillab
