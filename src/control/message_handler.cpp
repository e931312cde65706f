#include "raillab/control/message_handler.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// Of route changes, and of time changes. It bounds the work that one message can cause.
constexpr std::size_t mostHeld = 16;
constexpr std::size_t longestReason = 400;

} // namespace

std::optional<Message> MessageHandler::receive(std::string_view line, Sender sender)
{
    emit received(shortened(printable(line), longestLine));
    auto message = decodeMessage(line);
    if (!message || isFromLab(*message)) {
        reject(message ? "only the lab sends messages that begin with 1" : message.error().reason);
        return std::nullopt;
    }
    const auto takeMeasure = [&](const auto& measure) {
        sender == Sender::Dispatcher ? take(measure) : reject("another client dispatches");
    };
    if (const auto* times = std::get_if<message::TimeChange>(&*message)) {
        takeMeasure(*times);
    } else if (const auto* route = std::get_if<message::RouteChange>(&*message)) {
        takeMeasure(*route);
    } else if (std::holds_alternative<message::DispatchingDone>(*message) && sender == Sender::Dispatcher) {
        settle();
    }
    return std::move(*message);
}

void MessageHandler::settle()
{
    while (!m_heldRoutes.empty()) {
        rejectHeld(m_heldRoutes.begin());
    }
    retryHeldTimes();
}

void MessageHandler::take(const message::TimeChange& message)
{
    const auto subject = find(message.train, message.station);
    if (!subject) {
        return;
    }
    const Call& call = m_plan.timetable().runs[subject->run].calls[subject->call];
    const auto meant = [](std::optional<LabTime> given, LabTime current) {
        // The wire drops fractions, so a time that comes back without its own is unchanged.
        const LabTime time = nearestTo(current, given.value_or(current));
        return time == std::chrono::floor<std::chrono::seconds>(current) ? current : time;
    };
    const auto changed = m_timetable.changeTime(subject->run, subject->call, meant(message.arrival, call.firstTime()),
                                                meant(message.departure, call.lastTime()));
    const auto isOfRun = [&](const HeldRoute& held) { return held.change.run == subject->run; };
    if (changed) {
        std::erase_if(m_heldTimes, [&](const message::TimeChange& older) {
            const bool isReplaced = older.train == message.train && older.station == message.station;
            if (isReplaced) {
                reject(*subject, {"a later time change has replaced it"});
            }
            return isReplaced;
        });
        emit timesChanged(subject->run, subject->call);
    } else if (m_heldTimes.size() < mostHeld && std::ranges::any_of(m_heldRoutes, isOfRun)) {
        m_heldTimes.push_back(message);
    } else {
        reject(*subject, changed.error());
    }
}

void MessageHandler::take(const message::RouteChange& message)
{
    const auto subject = find(message.train, message.station);
    if (!subject) {
        return;
    }
    const RouteChange change{subject->run, subject->call, message.route};
    if (const auto possible = m_timetable.checkRoute(change); !possible) {
        reject(*subject, possible.error());
        return;
    }
    const auto replaced = std::ranges::find_if(m_heldRoutes, [&](const HeldRoute& held) {
        return held.change.run == change.run && held.change.call == change.call;
    });
    if (replaced != m_heldRoutes.end() || m_heldRoutes.size() == mostHeld) {
        rejectHeld(replaced != m_heldRoutes.end() ? replaced : m_heldRoutes.begin());
    }
    m_heldRoutes.push_back({change, {}});

    // The longest run of changes that ends with this one, so that an older mistake spoils nothing.
    std::vector<RouteChange> changes(m_heldRoutes.size());
    std::ranges::transform(m_heldRoutes, changes.begin(), &HeldRoute::change);
    for (std::size_t first = 0; first < changes.size(); ++first) {
        const auto group = std::span(changes).subspan(first);
        if (const auto changed = m_timetable.changeRoutes(group); !changed) {
            m_heldRoutes.back().refusal = changed.error();
            continue;
        }
        m_heldRoutes.resize(first);
        for (const RouteChange& made : group) {
            emit routeChanged(made.run, made.call);
        }
        retryHeldTimes();
        break;
    }
}

void MessageHandler::retryHeldTimes()
{
    for (const message::TimeChange& held : std::exchange(m_heldTimes, {})) {
        take(held);
    }
}

std::optional<MessageHandler::Subject> MessageHandler::find(const std::string& train, const std::string& station)
{
    const auto run = m_plan.timetable().find(train);
    const auto place = m_infrastructure.findStation(station);
    if (!run || !place) {
        reject(run ? m_infrastructure.unknownStation(station) : m_plan.timetable().unknownTrain(train));
        return std::nullopt;
    }
    const auto call = m_timetable.callAt(*run, *place);
    if (!call) {
        reject(fmt::format("{} does not call at {}", train, station));
        return std::nullopt;
    }
    return Subject{*run, *call};
}

void MessageHandler::reject(const std::string& reason)
{
    emit rejected({shortened(printable(reason), longestReason)});
}

void MessageHandler::reject(Subject subject, const Refusal& refusal)
{
    const Run& run = m_plan.timetable().runs[subject.run];
    reject(fmt::format("{} at {}: {}", run.number, m_infrastructure[run.calls[subject.call].station].code,
                       refusal.reason));
}

void MessageHandler::rejectHeld(std::vector<HeldRoute>::iterator held)
{
    reject({held->change.run, held->change.call}, held->refusal);
    m_heldRoutes.erase(held);
}

} // namespace raillab
