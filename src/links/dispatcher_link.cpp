#include "raillab/links/dispatcher_link.h"

#include "branch.h"
#include "raillab/core/text.h"

#include <QDeadlineTimer>
#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// In wall time: how long held measures wait for more, and how long one client keeps the event loop at most.
constexpr Duration longestPause = 500ms;
constexpr Duration longestTurn = 20ms;

constexpr std::size_t longestName = 60;

} // namespace

DispatcherLink::DispatcherLink(Lab& lab, Pacer& pacer, Endpoint endpoint, Mode mode)
    : m_lab(lab), m_pacer(pacer), m_mode(mode), m_settings(lab.results().scenario().settings.link),
      m_connector(std::move(endpoint)),
      m_thinking(lab.scheduler(), mode == Mode::Lockstep ? lab.scenario().settings.uncertainty : Uncertainty()),
      m_queries(std::make_unique<QueryDesk>(lab))
{
    for (QTimer* timer : {&m_serving, &m_settling, &m_patience}) {
        timer->setSingleShot(true);
        timer->setTimerType(Qt::PreciseTimer);
    }
    connect(&m_serving, &QTimer::timeout, this, &DispatcherLink::serveAll);
    connect(&m_settling, &QTimer::timeout, &lab.messageHandler(), &MessageHandler::settle);
    connect(&lab.messageHandler(), &MessageHandler::holding, this, [this] { m_settling.start(longestPause); });
    connect(&m_patience, &QTimer::timeout, this, &DispatcherLink::giveUp);

    connect(&m_connector, &Connector::connected, this, &DispatcherLink::admit);
    connect(&m_connector, &Connector::turnedAway, this,
            [this](const std::string& address) { emit noted(address + " is not an allowed peer"); });
    connect(&lab.reporter(), &Reporter::reported, this, &DispatcherLink::broadcast);
    connect(&lab.messageHandler(), &MessageHandler::rejected, this, [this](const message::Rejected& rejection) {
        Client* sender = m_speaker != nullptr ? m_speaker : m_dispatcher;
        if (sender != nullptr && sender->audience >= Audience::Greeted) {
            sender->send(rejection);
        }
    });
    if (mode == Mode::Lockstep) {
        pacer.hold();
    }
}

DispatcherLink::~DispatcherLink()
{
    Branch::reap();
}

Result<> DispatcherLink::open()
{
    if (m_mode == Mode::Lockstep && endpoint().role == Endpoint::Role::Connects) {
        m_patience.start(m_settings.timeout);
    }
    return m_connector.open();
}

void DispatcherLink::close(bool isOver)
{
    m_connector.close();
    m_lab.messageHandler().settle();
    for (const auto& client : m_clients) {
        if (isOver && client->queries) {
            client->sendAnswer(query::lineOf(m_queries->summary(), m_settings.separator, "summary"));
        }
        if (isOver && client->audience >= Audience::Greeted) {
            client->send(message::Finished{});
        }
        client->close();
    }
    m_dispatcher = nullptr;
    m_clients.clear();
}

void DispatcherLink::admit(QTcpSocket* socket)
{
    auto newcomer = std::make_unique<Client>(socket, m_settings);
    // A dispatcher that returns at once must not find its own old connection in its place.
    if (m_dispatcher != nullptr && m_dispatcher->hasHungUp()) {
        while (serve(*m_dispatcher) && m_dispatcher->mayGoOn()) {
        }
        dismiss(*m_dispatcher);
    }
    if (m_clients.size() == mostClients) {
        emit noted(fmt::format("{} is turned away: {} clients are connected", newcomer->name, mostClients));
        return;
    }
    Client& client = *m_clients.emplace_back(std::move(newcomer));
    const auto wake = [this] { m_serving.start(0); };
    connect(socket, &QTcpSocket::readyRead, this, wake);
    connect(socket, &QTcpSocket::disconnected, this, wake);

    m_pacer.catchUp();
    for (const Message& message : m_lab.reporter().briefing()) {
        client.send(message);
    }
    if (m_dispatcher != nullptr) {
        emit noted(client.name + " has connected, and watches");
        return;
    }
    appoint(client);
    if (m_awaitsAnswer) {
        client.send(message::RequestDispatching{});
    }
}

void DispatcherLink::broadcast(const Message& message, Audience audience)
{
    const bool isRequest = holds_alternative<message::RequestDispatching>(message);
    if (isRequest && (!m_isAsking || m_thinking.isBusy())) {
        return;
    }
    for (const auto& client : m_clients) {
        if (client->audience >= audience) {
            client->send(message);
        }
    }
    if (m_mode == Mode::Lockstep && m_dispatcher != nullptr && isRequest) {
        holdClock();
    }
}

void DispatcherLink::serveAll()
{
    for (std::size_t index = 0; index < m_clients.size();) {
        Client& client = *m_clients[index];
        if (serve(client)) {
            m_serving.start(client.mayGoOn() || m_awaitsAnswer ? 0 : 1);
        }
        client.flush();
        if (client.isGone()) {
            dismiss(client);
        } else {
            ++index;
        }
    }
}

bool DispatcherLink::serve(Client& client)
{
    // While the clock is held for it, a dispatcher may be as fast as it likes.
    const auto isInLockstep = [&] { return m_mode == Mode::Lockstep && &client == m_dispatcher; };
    const auto isHeard = [&] { return !client.awaitsAnswer && (isInLockstep() ? m_awaitsAnswer : client.mayGoOn()); };
    if (client.hasUnread()) {
        m_pacer.catchUp();
    }
    for (const QDeadlineTimer turn(longestTurn); client.hasUnread() && isHeard() && !turn.hasExpired();) {
        if (const auto line = client.nextLine()) {
            handle(client, *line);
        }
    }
    return client.hasUnread() && !client.awaitsAnswer && (m_awaitsAnswer || !isInLockstep());
}

void DispatcherLink::handle(Client& client, const std::string& line)
{
    if (query::Reader::isForIt(line)) {
        takeQuery(client, line);
        return;
    }
    if (m_dispatcher == nullptr) {
        if (const auto first = decodeMessage(line); first && isMeasure(*first)) {
            appoint(client);
        }
    }
    using enum MessageHandler::Sender;
    MessageHandler& handler = m_lab.messageHandler();
    if (const auto part = &client == m_dispatcher && m_thinking.costs() ? decodeMessage(line) : Refusal();
        part && (isMeasure(*part) || holds_alternative<message::DispatchingDone>(*part))) {
        m_thinking.add([&handler, line] { handler.receive(line); });
        if (!isMeasure(*part)) {
            endAnswer();
        }
        return;
    }
    m_speaker = &client;
    const auto message = handler.receive(line, &client == m_dispatcher ? Dispatcher : Watcher);
    m_speaker = nullptr;
    if (!message) {
        return;
    }
    std::visit(Overloaded{
                   [&](const message::Hello& hello) {
                       if (client.audience == Audience::Everyone) {
                           client.audience = Audience::Greeted;
                           client.name =
                               fmt::format("\"{}\" at {}", shortened(printable(hello.name), longestName), client.name);
                       }
                   },
                   [&](const message::Subscribe& /*subscribe*/) {
                       if (std::exchange(client.audience, Audience::Subscribed) != Audience::Subscribed) {
                           std::ranges::for_each(m_lab.reporter().subscriberBriefing(),
                                                 [&](const Message& each) { client.send(each); });
                       }
                   },
                   [&](const message::DispatchingDone& /*done*/) {
                       if (&client == m_dispatcher) {
                           endAnswer();
                       }
                   },
                   [](const auto& /*other*/) {},
               },
               *message);
}

void DispatcherLink::takeQuery(Client& client, const std::string& line)
{
    client.queries = client.queries ? client.queries : std::make_shared<query::Reader>();
    auto asked = client.queries->take(line);
    if (!asked) {
        return;
    }
    const auto reply = [&](Result<query::Json> document) {
        client.sendAnswer(query::lineOf(std::move(document), m_settings.separator));
    };
    const bool dispatches = &client == m_dispatcher;
    if (!*asked) {
        reply(asked->error());
    } else if (const std::string& name = (*asked)->name; name == "lab") {
        reply(labDocument(m_lab, m_mode == Mode::Lockstep, dispatches || m_dispatcher == nullptr, m_folder));
    } else if (name == "settle") {
        if (dispatches) {
            m_thinking.add([this] { m_lab.messageHandler().settle(); });
        }
        reply(query::Json::object());
    } else if (name == "branch") {
        reply(m_branches != Branches::None && m_awaitsAnswer
                  ? Branch::split({m_lab, *m_queries, m_thinking, *this, client.audience, m_branches == Branches::Any},
                                  **asked)
                  : Refusal{"only a lab that is held in lockstep, and has no desk or broker, can branch"});
    } else if (m_mode == Mode::Lockstep) {
        reply(m_queries->answer(**asked));
    } else {
        answerLater(client, std::move(**asked));
    }
}

void DispatcherLink::answerLater(Client& client, query::Query query)
{
    client.awaitsAnswer = true;
    m_queries->answerLater(std::move(query), [this, asker = client.queries](const std::string& answer) {
        if (const auto waiting = std::ranges::find(m_clients, asker, &Client::queries); waiting != m_clients.end()) {
            (*waiting)->sendAnswer(answer);
            (*waiting)->awaitsAnswer = false;
            m_serving.start(0);
        }
    });
}

void DispatcherLink::endAnswer()
{
    if (m_awaitsAnswer) {
        m_answerTimes.push_back(seconds(static_cast<double>(m_sinceRequest.nsecsElapsed()) / 1e9));
        m_thinking.end(m_answerTimes.back());
        releaseClock();
    }
}

void DispatcherLink::appoint(Client& client)
{
    m_dispatcher = &client;
    emit noted(client.name + " dispatches");
    if (m_awaitsAnswer) {
        m_patience.start(m_settings.timeout);
    } else {
        releaseClock();
    }
}

void DispatcherLink::dismiss(Client& client)
{
    emit noted(client.name + (client.hasOverflowed() ? " is dropped: it does not read its messages" : " has gone"));
    if (&client == m_dispatcher) {
        m_lab.messageHandler().settle();
        m_dispatcher = nullptr;
        emit dispatcherLeft();
        if (m_mode == Mode::Lockstep) {
            m_pacer.hold();
            m_patience.start(m_settings.grace);
        }
    }
    std::erase_if(m_clients, [&](const auto& each) { return each.get() == &client; });
    m_connector.redial();
}

void DispatcherLink::holdClock()
{
    m_awaitsAnswer = true;
    m_sinceRequest.start();
    m_pacer.hold();
    m_patience.start(m_settings.timeout);
    m_serving.start(0);
}

void DispatcherLink::releaseClock()
{
    m_awaitsAnswer = false;
    m_patience.stop();
    m_pacer.release();
}

void DispatcherLink::giveUp()
{
    const double timeout = toSeconds(m_settings.timeout).seconds();
    if (m_dispatcher != nullptr) {
        emit timedOut(fmt::format("{} did not answer the requestDispatching of {} with 0|dispatchingDone within {} s",
                                  m_dispatcher->name, formatClock(m_lab.now()), timeout));
    } else if (!m_lab.reporter().hasStarted()) {
        emit timedOut(fmt::format("no dispatcher answered at {} within {} s", toString(endpoint()), timeout));
    } else {
        emit noted("the trains run on without a dispatcher");
        releaseClock();
    }
}

} // namespace raillab
