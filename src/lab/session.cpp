#include "raillab/lab/session.h"

namespace raillab {

Session::Session(OpenScenario scenario, const SessionOptions& options)
    : m_loaded(std::move(scenario.loaded)), m_lab(m_loaded.scenario, std::move(scenario.plan)),
      m_pacer(m_lab.scheduler(), options.speed.value_or(options.dispatcher && !options.lockstep ? 1 : Pacer::flatOut)),
      m_out(options.out)
{
}

std::unique_ptr<Session> Session::open(OpenScenario scenario, const SessionOptions& options, Faults& faults)
{
    std::unique_ptr<Session> session(new Session(std::move(scenario), options));
    Lab& lab = session->m_lab;
    if (options.dispatcher) {
        using enum DispatcherLink::Mode;
        session->m_link = std::make_unique<DispatcherLink>(lab, session->m_pacer, *options.dispatcher,
                                                           options.lockstep ? Lockstep : Free);
        if (const auto opened = session->m_link->open(); !opened) {
            faults.error({"--listen " + toString(*options.dispatcher)}, opened.error().reason);
            return nullptr;
        }
    } else if (options.builtIn) {
        session->m_builtIn = std::make_unique<BuiltInDispatcher>(lab, session->m_pacer, *options.builtIn);
    }
    if (!options.out.empty()) {
        const auto existing = options.force ? RunFolder::Existing::Replace : RunFolder::Existing::Keep;
        auto created = RunFolder::create(options.out, existing, session->m_loaded, lab.results(), lab.now());
        if (!created) {
            faults.error({options.out}, created.error().reason);
            return nullptr;
        }
        session->m_folder = std::move(*created);
        RunFolder* folder = session->m_folder.get();
        QObject::connect(&lab, &Lab::happened, &lab, [folder](const JournalEntry& entry) { folder->record(entry); });
        QObject::connect(&session->m_pacer, &Pacer::yielded, &lab, [folder] { folder->flush(); });
    }
    return session;
}

void Session::attend()
{
    m_lab.clock().keepGoing();
    QObject::connect(&m_lab.clock(), &SystemClock::idle, &m_pacer, [this] {
        if (m_pacer.speed() == Pacer::flatOut && !m_pacer.goal()) {
            m_pacer.pause(); // Or it would race through the days.
        }
    });
    // A dispatcher in lockstep must hear the start.
    if (!m_pacer.isHeld()) {
        settle();
    }
}

Outcome Session::execute(const Command& command)
{
    if (m_isClosed) {
        return phrase("the run is over");
    }
    m_pacer.catchUp();
    Outcome outcome = m_lab.execute(command);
    if (outcome) {
        settle();
    }
    return outcome;
}

void Session::submit(std::span<const Message> measures)
{
    if (m_isClosed) {
        return;
    }
    m_pacer.catchUp();
    for (const Message& measure : measures) {
        m_lab.messageHandler().receive(encode(measure));
    }
    m_lab.messageHandler().settle();
    settle();
}

void Session::accept(std::size_t proposal)
{
    m_pacer.catchUp();
    m_builtIn->accept(proposal);
    settle();
}

void Session::settle()
{
    m_lab.scheduler().runUntil(m_lab.now());
    if (m_folder) {
        m_folder->flush();
    }
}

Result<> Session::close(bool isOver)
{
    if (std::exchange(m_isClosed, true)) {
        return Done{};
    }
    m_pacer.pause();
    if (m_link) {
        m_link->close(isOver);
    }
    if (m_builtIn) {
        m_builtIn->set({});
    }
    return m_folder ? m_folder->close() : Done{};
}

} // namespace raillab
