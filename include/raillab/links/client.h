#pragma once

#include "raillab/control/messages/reporter.h"
#include "raillab/model/settings.h"
#include "raillab/protocol/line_splitter.h"

#include <QElapsedTimer>
#include <QTcpSocket>

namespace raillab {

namespace query {
class Reader;
} // namespace query

/// One connected dispatching system, as lines in and out. What the lab has not asked for yet stays with the sender, so
/// no client can fill the lab's memory.
class Client {
public:
    static constexpr double mostLinesPerSecond = 5000;
    static constexpr qint64 mostUnsentBytes = 4 << 20;

    /// Takes the socket.
    Client(QTcpSocket* socket, LinkSettings settings);
    ~Client();
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;

    /// Drops the connection if too much is left unread at the other end.
    void send(const Message& message);
    /// The same, but the line may be of any length.
    void sendAnswer(std::string_view line);
    void flush() { m_socket->flush(); }
    /// Sends what is left, and ends the connection so that all of it arrives.
    void close();

    /// The next whole line, if one has come.
    [[nodiscard]] std::optional<std::string> nextLine();
    /// Whether its rate leaves room for another line.
    [[nodiscard]] bool mayGoOn();
    /// Whether the connection has ended, looking first for news of that.
    [[nodiscard]] bool hasHungUp();
    /// Whether the connection has ended, and all that came by it has been taken.
    [[nodiscard]] bool isGone() const;
    [[nodiscard]] bool hasOverflowed() const { return m_hasOverflowed; }
    [[nodiscard]] bool hasUnread() const { return m_lines.hasLine() || m_socket->bytesAvailable() > 0; }

    Audience audience = Audience::Everyone;
    std::string name;                       ///< Its address, and what it has called itself.
    std::shared_ptr<query::Reader> queries; ///< Once it has asked one.
    bool awaitsAnswer = false;              ///< Its later lines must wait until then.

private:
    void write(std::string line);

    QTcpSocket* m_socket;
    LinkSettings m_settings;
    LineSplitter m_lines;
    QElapsedTimer m_sinceRefill;
    double m_allowance = mostLinesPerSecond;
    qint64 m_longestAnswer = 0;
    bool m_hasOverflowed = false;
};

} // namespace raillab
