#include "live_console.h"

#include "clock_requests.h"

namespace raillab {

LiveConsole::LiveConsole(std::unique_ptr<Session> session)
    : m_session(std::move(session)), m_lab(m_session->lab()), m_publisher(m_lab),
      m_initialPlan(m_lab.plan().unguarded()), m_state(*m_lab.scenario().network)
{
    connect(&m_lab, &Lab::happened, this, &Console::happened);
    connect(&m_lab, &Lab::ratingDue, this, [this] {
        if (!m_session->isReplaying()) {
            emit ratingDue();
        }
    });
    connect(&m_session->pacer(), &Pacer::changed, this, &LiveConsole::announce);
    connect(&m_session->pacer(), &Pacer::yielded, this, &LiveConsole::noteDeparture);
    connect(&m_session->pacer(), &Pacer::exhausted, this, &Console::ended);
    if (const BuiltInDispatcher* builtIn = m_session->builtIn()) {
        connect(builtIn, &BuiltInDispatcher::proposalsChanged, this, &LiveConsole::announce);
    }
    for (const FieldLink* link : m_lab.railway().links().all()) {
        connect(link, &FieldLink::carried, this, [this, link](const CanFrame& frame, bool isSent) {
            emit carried({m_lab.now(), isSent, frame, &link->profile(), &m_lab.railway().setup().addresses});
        });
    }
    publish();
}

void LiveConsole::begin()
{
    connectNotices();
    m_session->attend();
    noteDeparture();
    announce();
}

void LiveConsole::update()
{
    m_session->pacer().catchUp();
    publish();
}

Outcome LiveConsole::send(const Request& request)
{
    const bool isClosing = holds_alternative<request::Close>(request);
    if (m_session->isClosed() && !isClosing) {
        return phrase("the run is over");
    }
    const bool isOnRailway = m_session->pacer().isBound() && (holds_alternative<request::StartClock>(request) ||
                                                              holds_alternative<request::PauseClock>(request));
    const auto steered = isOnRailway ? std::nullopt : steerClock(m_session->pacer(), m_lab.scheduler(), request);
    Outcome outcome = steered ? *steered : carryOut(request);
    announce();
    return outcome;
}

Outcome LiveConsole::carryOut(const Request& request)
{
    const Phrase replaying = phrase("this is a replay; take over to change it");
    const Phrase external = phrase("the external dispatcher is in charge");
    return std::visit(
        Overloaded{
            [&](const Command& command) { return m_session->execute(command); },
            [&](const request::SubmitMeasures& submitted) -> Outcome {
                if (m_session->isReplaying() || m_session->link() != nullptr) {
                    return m_session->isReplaying() ? replaying : external;
                }
                m_session->submit(submitted.measures);
                return Done{};
            },
            [&](request::JudgeProposal verdict) { return judge(verdict); },
            [&](request::SetDispatcher set) -> Outcome {
                if (m_session->isReplaying() || m_session->builtIn() == nullptr) {
                    return m_session->isReplaying() ? replaying : external;
                }
                m_session->builtIn()->set(set.setting);
                return Done{};
            },
            [&](request::RateWorkload rating) -> Outcome {
                if (m_session->isReplaying() || rating.workload < 1 || rating.workload > highestWorkload) {
                    return m_session->isReplaying()
                               ? replaying
                               : phrase("a rating must be from 1 to %1", std::to_string(highestWorkload));
                }
                m_lab.record(event::Rated{rating.workload});
                return Done{};
            },
            [&](request::Close close) -> Outcome {
                const auto written = m_session->close(close.isOver);
                return written ? Outcome(Done{})
                               : phrase("%1 could not be written: %2", m_session->folder(), written.error().reason);
            },
            [&](request::PauseClock /*pause*/) { return m_session->execute(command::Pause{true}); },
            [&](request::StartClock /*start*/) -> Outcome {
                m_session->startClock();
                return Done{};
            },
            [](const auto& /*aboutTheClock*/) -> Outcome { return Done{}; },
        },
        request);
}

Outcome LiveConsole::judge(request::JudgeProposal verdict)
{
    if (m_session->builtIn() == nullptr || verdict.proposal >= m_session->builtIn()->proposals().size()) {
        return phrase("there is no such proposal");
    }
    verdict.accepts ? m_session->accept(verdict.proposal) : m_session->reject(verdict.proposal);
    return Done{};
}

void LiveConsole::publish()
{
    const Hardware& hardware = m_lab.railway().hardware();
    m_publisher.publish(m_state);
    m_state.clock = clockOf(m_session->pacer());
    m_state.clock.holdsTrains = m_lab.isPaused();
    m_state.session = {m_session->folder(), hardware.isVirtual() ? "" : toString(hardware.bus),
                       hardware.setup.isFallible, m_session->isReplaying(), m_session->isClosed()};
    publishDispatching();
}

void LiveConsole::publishDispatching()
{
    published::Dispatching& dispatching = m_state.dispatching;
    dispatching.planVersion = m_lab.planVersion();
    if (const DispatcherLink* link = m_session->link()) {
        dispatching.address = toString(link->endpoint());
        dispatching.isConnected = link->hasDispatcher();
    }
    if (const BrokerLink* broker = m_session->broker()) {
        dispatching.isBrokerConnected = broker->isConnected();
        dispatching.brokerRefusals = broker->refusals();
    }
    if (const BuiltInDispatcher* builtIn = m_session->builtIn()) {
        dispatching.builtIn = builtIn->setting();
        dispatching.proposals.clear();
        for (const Decision& each : builtIn->proposals()) {
            dispatching.proposals.push_back({m_lab.now(), each.vehicle, each.what, each.why, each.saving});
        }
        for (const auto& [time, each] : std::span(builtIn->taken()).subspan(dispatching.taken.size())) {
            dispatching.taken.push_back({time, each.vehicle, each.what, each.why, each.saving});
        }
    }
}

void LiveConsole::announce()
{
    publish();
    emit changed();
}

void LiveConsole::connectNotices()
{
    using enum Notice::Severity;
    m_publisher.tellOfNotices(*this, [this](const Notice& notice) { emit noticed(notice); });
    if (const BuiltInDispatcher* builtIn = m_session->builtIn()) {
        connect(builtIn, &BuiltInDispatcher::proposed, this, [this](const Decision& proposal) {
            note(Information, {phrase("the dispatcher proposes"), proposal.what});
        });
    }
    if (const DispatcherLink* link = m_session->link()) {
        connect(link, &DispatcherLink::noted, this,
                [this](const std::string& text) { note(Information, {phrase("dispatcher: %1", text)}); });
        connect(link, &DispatcherLink::dispatcherLeft, this,
                [this] { note(Warning, {phrase("the dispatcher has gone")}); });
        connect(link, &DispatcherLink::timedOut, this,
                [this](const std::string& text) { note(Danger, {phrase("dispatcher: %1", text)}); });
    }
}

/// Not before the run has been taken over, so that it is the latest notice then.
void LiveConsole::noteDeparture()
{
    if (const auto departure = m_session->departure();
        departure && !m_session->isReplaying() && !std::exchange(m_hasDeparted, true)) {
        note(Notice::Severity::Danger,
             {phrase("today's control departs from the record at %1, so trains may not be where they were",
                     formatClock(departure->time))});
    }
}

void LiveConsole::note(Notice::Severity severity, std::vector<Phrase> parts)
{
    emit noticed({m_lab.now(), severity, std::move(parts)});
}

} // namespace raillab
