#include "raillab/links/client.h"

#include "raillab/protocol/endpoint.h"

#include <QDeadlineTimer>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

namespace raillab {
namespace {

constexpr qint64 mostUnreadBytes = 64 << 10;
constexpr qint64 bytesAtOnce = 4 << 10;

/// In wall time: how long a client gets to take the last messages, and then to hang up.
constexpr Duration longestDrain = 2s;
constexpr Duration longestLinger = 200ms;

/// A plain client holds each write back until the one before is acknowledged, which Linux would put off for 40 ms.
void acknowledgeAtOnce([[maybe_unused]] const QTcpSocket& socket)
{
#ifdef TCP_QUICKACK
    const int on = 1;
    setsockopt(static_cast<int>(socket.socketDescriptor()), IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
#endif
}

} // namespace

Client::Client(QTcpSocket* socket, LinkSettings settings)
    : name(toString(Endpoint{.host = socket->peerAddress().toString().toStdString(), .port = socket->peerPort()})),
      m_socket(socket), m_settings(std::move(settings)), m_lines(m_settings.terminator.back())
{
    socket->setParent(nullptr);
    socket->setReadBufferSize(mostUnreadBytes);
    socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
    socket->setSocketOption(QAbstractSocket::KeepAliveOption, 1);
    m_sinceRefill.start();
}

Client::~Client()
{
    m_socket->disconnect();
    m_socket->abort();
    m_socket->deleteLater(); // One of its signals may be on the stack.
}

void Client::send(const Message& message)
{
    write(encode(message, m_settings.separator));
}

void Client::sendAnswer(std::string_view line)
{
    m_longestAnswer = std::max<qint64>(m_longestAnswer, std::ssize(line));
    write(std::string(line));
}

void Client::write(std::string line)
{
    if (m_socket->state() != QAbstractSocket::ConnectedState) {
        return;
    }
    line += m_settings.terminator;
    m_socket->write(line.data(), std::ssize(line));
    if (m_socket->bytesToWrite() > mostUnsentBytes + m_longestAnswer) {
        m_hasOverflowed = true;
        m_socket->abort();
    }
}

void Client::close()
{
    m_socket->disconnect();
    const auto isOpen = [this] { return m_socket->state() == QAbstractSocket::ConnectedState; };
    const auto left = [](const QDeadlineTimer& deadline) { return static_cast<int>(deadline.remainingTime()); };
    for (const QDeadlineTimer end(longestDrain); isOpen() && m_socket->bytesToWrite() > 0 && !end.hasExpired();) {
        m_socket->readAll();
        m_socket->waitForBytesWritten(left(end));
    }
    // Closing with input unread would reset the connection, and the client could lose the last lines.
    shutdown(static_cast<int>(m_socket->socketDescriptor()), SHUT_WR);
    for (const QDeadlineTimer end(longestLinger); isOpen() && !end.hasExpired();) {
        m_socket->readAll();
        m_socket->waitForReadyRead(left(end));
    }
}

std::optional<std::string> Client::nextLine()
{
    if (!m_lines.hasLine() && m_socket->bytesAvailable() > 0) {
        m_lines.add(m_socket->read(bytesAtOnce).toStdString());
        acknowledgeAtOnce(*m_socket);
    }
    auto line = m_lines.next();
    m_allowance = std::max(m_allowance - (line ? 1 : 0), 0.0);
    return line;
}

bool Client::mayGoOn()
{
    if (m_sinceRefill.elapsed() > 0) {
        const double earned = static_cast<double>(m_sinceRefill.restart()) / 1000 * mostLinesPerSecond;
        m_allowance = std::min(m_allowance + earned, mostLinesPerSecond);
    }
    return m_allowance >= 1;
}

bool Client::hasHungUp()
{
    while (m_socket->state() == QAbstractSocket::ConnectedState && m_socket->bytesAvailable() < mostUnreadBytes &&
           m_socket->waitForReadyRead(0)) {
    }
    return m_socket->state() != QAbstractSocket::ConnectedState;
}

bool Client::isGone() const
{
    return m_hasOverflowed || (m_socket->state() != QAbstractSocket::ConnectedState && !hasUnread());
}

} // namespace raillab
