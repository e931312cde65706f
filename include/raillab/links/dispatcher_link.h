#pragma once

#include "raillab/lab/lab.h"
#include "raillab/lab/pacer.h"
#include "raillab/links/client.h"
#include "raillab/links/connector.h"
#include "raillab/links/thinking_time.h"

namespace raillab {

class QueryDesk;
namespace query {
struct Query;
} // namespace query

/// Joins a lab to dispatching systems over TCP. The first to connect dispatches, and the others watch. When it has
/// gone, its place is for the next that connects or sends a measure.
///
/// In lockstep the clock is held from each request to its answer, and the dispatcher's lines are read only then. So
/// results do not depend on how fast either side is.
class DispatcherLink : public QObject {
    Q_OBJECT

public:
    enum class Mode : std::uint8_t { Free, Lockstep };
    /// Blind ones cannot be given the lab's true future.
    enum class Branches : std::uint8_t { None, Blind, Any };

    static constexpr std::size_t mostClients = 8;

    /// In lockstep it holds the pacer until a client has connected.
    DispatcherLink(Lab& lab, Pacer& pacer, Endpoint endpoint, Mode mode);
    ~DispatcherLink() override;

    /// Only in lockstep, and only for a process in which no other thread runs. By default there are none.
    void allow(Branches branches) { m_branches = branches; }
    /// For the clients to know.
    void setFolder(std::string folder) { m_folder = std::move(folder); }
    /// While a replay lasts, nobody is asked to dispatch.
    void setAsking(bool isAsking) { m_isAsking = isAsking; }

    Result<> open();
    /// Takes leave of the clients. `isOver` tells them that the run has reached its end.
    void close(bool isOver);

    [[nodiscard]] const Endpoint& endpoint() const { return m_connector.endpoint(); }

    [[nodiscard]] bool hasDispatcher() const { return m_dispatcher != nullptr; }
    /// In lockstep: how long each answer took, in wall time.
    [[nodiscard]] const std::vector<Seconds>& answerTimes() const { return m_answerTimes; }

signals:
    void dispatcherLeft();
    /// Who came or went, for the operator.
    void noted(const std::string& note);
    /// In lockstep; the clock stays held.
    void timedOut(const std::string& cause);

private:
    void admit(QTcpSocket* socket);
    void broadcast(const Message& message, Audience audience);
    void serveAll();
    /// Returns whether lines are left that it may send.
    bool serve(Client& client);
    void handle(Client& client, const std::string& line);
    void takeQuery(Client& client, const std::string& line);
    void answerLater(Client& client, query::Query query);
    void endAnswer();
    void appoint(Client& client);
    void dismiss(Client& client);
    void holdClock();
    void releaseClock();
    void giveUp();

    Lab& m_lab;
    Pacer& m_pacer;
    Mode m_mode;
    LinkSettings m_settings;
    Connector m_connector;
    ThinkingTime m_thinking;
    std::unique_ptr<QueryDesk> m_queries;
    Branches m_branches = Branches::None;
    std::string m_folder;
    bool m_isAsking = true;
    std::vector<std::unique_ptr<Client>> m_clients;
    Client* m_dispatcher = nullptr;
    Client* m_speaker = nullptr; ///< Whose line is being handled.
    bool m_awaitsAnswer = false;
    QTimer m_serving;
    QTimer m_settling;
    QTimer m_patience;
    QElapsedTimer m_sinceRequest;
    std::vector<Seconds> m_answerTimes;
};

} // namespace raillab
