#include "raillab/links/built_in_dispatcher.h"

#include <algorithm>

namespace raillab {
namespace {

/// How long before it is needed a decision is proposed, for a person to look at it.
constexpr Duration timeToAccept = 90s;

} // namespace

BuiltInDispatcher::BuiltInDispatcher(DispatcherPort& port, Pacer& pacer, DispatcherSetting setting)
    : m_port(port), m_pacer(pacer), m_setting(setting), m_traffic(port.scenario(), port.plan()),
      m_dispatcher(port.scenario())
{
    m_traffic.expectNoDetours();
    m_worker.setMaxThreadCount(1);
    connect(&port, &DispatcherPort::heard, this, &BuiltInDispatcher::hear);
}

void BuiltInDispatcher::set(DispatcherSetting setting)
{
    if (std::exchange(m_setting, setting) != setting) {
        m_proposals.clear();
        emit proposalsChanged();
    }
}

void BuiltInDispatcher::accept(std::size_t proposal)
{
    send(withdraw(proposal));
    m_port.settle();
}

void BuiltInDispatcher::reject(std::size_t proposal)
{
    m_rejected.push_back(withdraw(proposal));
}

Decision BuiltInDispatcher::withdraw(std::size_t proposal)
{
    Decision decision = std::move(m_proposals.at(proposal));
    m_proposals.erase(m_proposals.begin() + static_cast<std::ptrdiff_t>(proposal));
    emit proposalsChanged();
    return decision;
}

void BuiltInDispatcher::hear(const Message& message)
{
    std::ignore = m_traffic.receive(message); // The next message makes up for one that does not fit.
    if (holds_alternative<message::RequestDispatching>(message)) {
        // In lockstep, a client is first heard at the first request.
        m_port.isSubscribed() ? think() : m_port.subscribe();
    }
}

void BuiltInDispatcher::think()
{
    if (!m_setting.method || m_port.thinking().isBusy() || std::exchange(m_isThinking, true)) {
        return;
    }
    m_pacer.hold();
    const Duration patience = m_setting.proposes ? timeToAccept : m_port.scenario().settings.uncertainty.answerDelay;
    m_worker.start(
        [this, patience, traffic = m_traffic, setting = m_setting, rejected = std::exchange(m_rejected, {})] {
            const auto began = std::chrono::steady_clock::now();
            std::ranges::for_each(rejected, [&](const Decision& each) { m_dispatcher.forgo(each, traffic.now()); });
            Response response = m_dispatcher.respond(traffic, *setting.method, patience);
            const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
            QMetaObject::invokeMethod(this, [this, setting, taken, response = std::move(response)] {
                m_answerTimes.push_back(seconds(taken.count()));
                m_pacer.catchUp();
                m_isThinking = false;
                answer(setting == m_setting ? response : Response());
            });
        });
}

void BuiltInDispatcher::answer(Response response)
{
    if (response.gap) {
        m_port.explain(event::Bounded{*response.gap});
    }
    if (m_setting.proposes) {
        const auto before = std::exchange(m_proposals, std::move(response.decisions));
        emit proposalsChanged();
        for (const Decision& proposal : m_proposals) {
            if (std::ranges::none_of(before, [&](const Decision& each) { return areAlike(each, proposal); })) {
                emit proposed(proposal);
            }
        }
    } else {
        const auto act = [this, decisions = std::move(response.decisions)] {
            std::ranges::for_each(decisions, [this](const Decision& each) { send(each); });
            m_port.settle();
        };
        if (m_pacer.isBound()) { // A real railway has not waited.
            act();
        } else {
            m_port.thinking().add(act);
            m_port.thinking().end(m_answerTimes.back());
        }
    }
    m_pacer.release();
}

void BuiltInDispatcher::send(const Decision& decision)
{
    m_port.explain(event::Decided{toString(decision.what), toString(decision.why), decision.saving});
    for (const Message& measure : decision.measures) {
        m_port.send(measure);
    }
    m_taken.emplace_back(m_port.now(), decision);
}

} // namespace raillab
