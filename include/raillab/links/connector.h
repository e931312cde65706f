#pragma once

#include "raillab/protocol/endpoint.h"

#include <QTcpServer>
#include <QTcpSocket>
#include <QTimer>

namespace raillab {

/// Makes TCP connections at an endpoint: accepts the peers that are allowed, or calls until somebody answers.
class Connector : public QObject {
    Q_OBJECT

public:
    explicit Connector(Endpoint endpoint);

    /// Refuses to listen beyond loopback without a list of allowed peers.
    Result<> open();
    void close();
    /// Calls again after a connection has ended, if it is the lab that connects.
    void redial();

    /// With the port that the system chose, if it was 0.
    [[nodiscard]] const Endpoint& endpoint() const { return m_endpoint; }

signals:
    /// The receiver takes the socket.
    void connected(QTcpSocket* socket);
    void turnedAway(const std::string& address);

private:
    Result<> listen();
    void accept();
    void dial();

    Endpoint m_endpoint;
    std::vector<std::pair<QHostAddress, int>> m_subnets;
    QTcpServer m_server;
    std::unique_ptr<QTcpSocket> m_call;
    QTimer m_redial;
};

} // namespace raillab
