#include "raillab/control/messages/message_handler.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <charconv>

#include <algorithm>

namespace raillab {
namespace {

/// Of route changes, and of stops. It bounds the work that one message can cause.
constexpr std::size_t mostHeld = 16;
constexpr std::size_t mostRunMeasures = 200;
constexpr std::size_t longestReason = 400;

} // namespace

template <typename Held>
void MessageHandler::hold(std::vector<Held>& list, Held measure)
{
    if (list.size() == mostHeld) {
        reject(list.front().subject, list.front().refusal);
        list.erase(list.begin());
    }
    list.push_back(std::move(measure));
    emit holding();
}

template <typename Held, typename Predicate>
void MessageHandler::rejectHeld(std::vector<Held>& list, Predicate isMeant)
{
    for (const Held& held : list) {
        if (isMeant(held)) {
            reject(held.subject, held.refusal);
        }
    }
    std::erase_if(list, isMeant);
}

/// A backslash that looks like the beginning of an escape is escaped itself. Of a line that is too long, enough is kept
/// to be too long again.
std::string MessageHandler::journalled(std::string_view line)
{
    return printable(replaced(line.substr(0, longestLine + 1), "\\x", "\\x5Cx"));
}

std::string MessageHandler::asReceived(std::string_view text)
{
    constexpr std::size_t escapeLength = 4;
    std::string line;
    while (!text.empty()) {
        unsigned char byte = 0;
        const std::string_view digits = text.starts_with("\\x") ? text.substr(2, 2) : "";
        const bool isEscape =
            digits.size() == 2 && std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.end();
        line += isEscape ? static_cast<char>(byte) : text.front();
        text.remove_prefix(isEscape ? escapeLength : 1);
    }
    return line;
}

std::optional<Message> MessageHandler::receive(std::string_view line, Sender sender)
{
    emit received(journalled(line), sender);
    auto message = decodeMessage(line);
    if (!message || isFromLab(*message)) {
        reject(message ? "only the lab sends messages that begin with 1" : message.error().reason);
        return std::nullopt;
    }
    const auto takeMeasure = [this](const auto& each) {
        if constexpr (requires { take(each); }) {
            take(each);
        }
    };
    if (isMeasure(*message) && sender != Sender::Dispatcher) {
        reject("another client dispatches");
    } else if (auto ofRun = runMeasureIn(*message)) {
        holdRunMeasure(std::move(*ofRun));
    } else if (isMeasure(*message)) {
        changeRuns();
        std::visit(takeMeasure, *message);
    } else if (std::holds_alternative<message::DispatchingDone>(*message) && sender == Sender::Dispatcher) {
        settle();
    }
    return std::move(*message);
}

void MessageHandler::settle()
{
    if (!m_heldRoutes.empty() || !m_heldStops.empty() || !m_heldRuns.empty()) {
        emit settling();
    }
    changeRuns();
    rejectHeld(m_heldRoutes, [](const HeldRoute& /*held*/) { return true; });
    rejectHeld(m_heldStops, [](const HeldStop& /*held*/) { return true; });
}

void MessageHandler::holdRunMeasure(RunMeasure measure)
{
    if (m_heldRuns.size() == mostRunMeasures) {
        changeRuns();
    }
    m_heldRuns.push_back(std::move(measure));
    emit holding();
}

/// What is held for a call would be made for another once the run has changed, so it is refused.
void MessageHandler::changeRuns()
{
    const std::vector<RunMeasure> measures = std::exchange(m_heldRuns, {});
    if (measures.empty()) {
        return;
    }
    rejectHeld(m_heldRoutes, [](const HeldRoute& /*held*/) { return true; });
    rejectHeld(m_heldStops, [](const HeldStop& /*held*/) { return true; });
    emit changingRuns(measures);
    if (const auto changed = m_measures.changeRuns(measures); !changed) {
        reject(
            changed.error().reason +
            (measures.size() > 1 ? fmt::format("; so none of these {} changes of runs is made", measures.size()) : ""));
    }
}

void MessageHandler::take(const message::TimeChange& message)
{
    const auto subject = find(message.train, message.station);
    if (!subject) {
        return;
    }
    const Call call = m_plan.timetable().runs[subject->run].calls[subject->call];
    if (!(message.arrival && call.arrival) && !(message.departure && call.departure)) {
        reject(*subject, {"it gives no time that this call has"});
        return;
    }
    const auto meant = [](std::optional<LabTime> given, LabTime current) {
        // The wire drops fractions, so a time that comes back without its own is unchanged.
        const LabTime time = nearestTo(current, given.value_or(current));
        return time == std::chrono::floor<std::chrono::seconds>(current) ? current : time;
    };
    rejectHeld(m_heldStops, [&](const HeldStop& held) { return held.subject == *subject; });
    HeldStop change{*subject, meant(message.arrival, call.firstTime()), meant(message.departure, call.lastTime())};
    if (tryTimes(change)) {
        if (call.stops() && change.arrival == change.departure) {
            tryRoutes(subject->run);
        }
    } else if (change.arrival < change.departure && !m_plan.hasStoppingPosition(subject->run, subject->call)) {
        hold(m_heldStops, std::move(change));
    } else {
        reject(*subject, change.refusal);
    }
}

void MessageHandler::take(const message::RouteChange& message)
{
    const auto subject = find(message.train, message.station);
    if (!subject) {
        return;
    }
    if (const auto possible = m_measures.checkRoute({subject->run, subject->call, message.route}); !possible) {
        reject(*subject, possible.error());
        return;
    }
    rejectHeld(m_heldRoutes, [&](const HeldRoute& held) { return held.subject == *subject; });
    hold(m_heldRoutes, HeldRoute{*subject, message.route});
    tryRoutes(subject->run);
}

void MessageHandler::take(const message::OrderChange& message)
{
    if (const auto fixed = m_orders.fix(message); !fixed) {
        reject(fixed.error().reason);
    }
}

void MessageHandler::take(const message::OrderCancel& message)
{
    if (const auto cancelled = m_orders.cancel(message); !cancelled) {
        reject(cancelled.error().reason);
    }
}

void MessageHandler::take(const message::TimeCorridor& message)
{
    if (const auto followed = m_advisor.follow(message); !followed) {
        reject(followed.error().reason);
    }
}

void MessageHandler::take(const message::ArrivalReport& message)
{
    const auto subject = find(message.train, message.station);
    if (subject && m_plan.timetable().runs[subject->run].calls[subject->call].arrival) {
        emit arrivalReported(message);
    } else if (subject) {
        reject(*subject, {"the run starts there"});
    }
}

bool MessageHandler::tryTimes(HeldStop& change)
{
    const auto [run, call] = change.subject;
    const auto changed = m_measures.changeTime(run, call, change.arrival, change.departure);
    if (changed) {
        emit timesChanged(run, call);
    } else {
        change.refusal = changed.error();
    }
    return static_cast<bool>(changed);
}

/// Tries the run's held changes, and then all that are held, since trains may have to make way for each other. Each
/// time it drops the oldest until the rest work, so that an earlier mistake spoils nothing.
void MessageHandler::tryRoutes(RunId run)
{
    std::vector<RouteChange> own;
    std::vector<RouteChange> all;
    for (const auto& [subject, route, refusal] : m_heldRoutes) {
        all.push_back({subject.run, subject.call, route});
        if (subject.run == run) {
            own.push_back(all.back());
        }
    }
    for (std::span<const RouteChange> group = own; !group.empty(); group = group.subspan(1)) {
        if (tryGroup(group, group.size() == own.size())) {
            return;
        }
    }
    const auto isMixed = [&](std::span<const RouteChange> group) {
        const auto ofRun = std::ranges::count(group, run, &RouteChange::run);
        return ofRun > 0 && ofRun < std::ssize(group);
    };
    for (std::span<const RouteChange> group = all; isMixed(group) && !tryGroup(group, false);) {
        group = group.subspan(1);
    }
}

bool MessageHandler::tryGroup(std::span<const RouteChange> group, bool givesReason)
{
    const auto isInGroup = [&](const HeldRoute& held) {
        return std::ranges::any_of(group, [&](const RouteChange& each) {
            return held.subject == Subject{each.run, each.call};
        });
    };
    if (const auto changed = m_measures.changeRoutes(group); !changed) {
        for (HeldRoute& held : m_heldRoutes) {
            held.refusal = givesReason && isInGroup(held) ? changed.error() : held.refusal;
        }
        return false;
    }
    std::erase_if(m_heldRoutes, isInGroup);
    for (const RouteChange& made : group) {
        emit routeChanged(made.run, made.call);
    }
    for (HeldStop& stop : std::exchange(m_heldStops, {})) {
        if (!tryTimes(stop)) {
            m_heldStops.push_back(std::move(stop));
        }
    }
    return true;
}

std::optional<MessageHandler::Subject> MessageHandler::find(const std::string& train, const std::string& station)
{
    const auto run = m_plan.timetable().find(train);
    const auto place = m_infrastructure.findStation(station);
    if (!run || !place) {
        reject(run ? m_infrastructure.unknownStation(station) : m_plan.timetable().unknownTrain(train));
        return std::nullopt;
    }
    const bool isCancelled = m_plan.timetable().runs[*run].isCancelled;
    const auto call = isCancelled ? std::nullopt : m_measures.callAt(*run, *place);
    if (!call) {
        reject(isCancelled ? train + " is cancelled" : fmt::format("{} does not call at {}", train, station));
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

} // namespace raillab
