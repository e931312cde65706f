#include "raillab/links/connector.h"

#include <QNetworkProxy>
#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

constexpr std::chrono::milliseconds redialPause(200);

/// A socket that listens on IPv6 sees IPv4 peers under mapped addresses.
QHostAddress plain(const QHostAddress& address)
{
    bool isIpv4 = false;
    const quint32 ipv4 = address.toIPv4Address(&isIpv4);
    return isIpv4 ? QHostAddress(ipv4) : address;
}

} // namespace

Connector::Connector(Endpoint endpoint) : m_endpoint(std::move(endpoint))
{
    m_server.setProxy(QNetworkProxy::NoProxy);
    connect(&m_server, &QTcpServer::newConnection, this, &Connector::accept);
    m_redial.setInterval(redialPause);
    connect(&m_redial, &QTimer::timeout, this, &Connector::dial);
}

Result<> Connector::open()
{
    if (m_endpoint.role == Endpoint::Role::Listens) {
        return listen();
    }
    redial();
    dial();
    return Done{};
}

void Connector::close()
{
    m_server.close();
    m_redial.stop();
    m_call.reset();
}

void Connector::redial()
{
    if (m_endpoint.role == Endpoint::Role::Connects) {
        m_redial.start();
    }
}

Result<> Connector::listen()
{
    const QHostAddress address(QString::fromStdString(m_endpoint.host));
    if (address.isNull()) {
        return Refusal{fmt::format("\"{}\" is not an IP address", m_endpoint.host)};
    }
    if (!address.isLoopback() && m_endpoint.allowed.empty()) {
        return Refusal{"other computers could connect there; name those that may with --allow ADDRESS"};
    }
    for (const std::string& peer : m_endpoint.allowed) {
        m_subnets.push_back(QHostAddress::parseSubnet(QString::fromStdString(peer)));
        if (m_subnets.back().first.isNull()) {
            return Refusal{fmt::format("--allow {} is neither an IP address nor a subnet such as 10.0.0.0/24", peer)};
        }
    }
    if (!m_server.listen(address, m_endpoint.port)) {
        return Refusal{"cannot listen there: " + m_server.errorString().toStdString()};
    }
    m_endpoint.port = m_server.serverPort();
    return Done{};
}

void Connector::accept()
{
    while (QTcpSocket* socket = m_server.nextPendingConnection()) {
        const QHostAddress peer = plain(socket->peerAddress());
        const auto holdsPeer = [&](const auto& subnet) { return peer.isInSubnet(subnet); };
        if (m_subnets.empty() || std::ranges::any_of(m_subnets, holdsPeer)) {
            emit connected(socket);
        } else {
            emit turnedAway(peer.toString().toStdString());
            delete socket;
        }
    }
}

void Connector::dial()
{
    if (!m_call) {
        m_call = std::make_unique<QTcpSocket>();
        m_call->setProxy(QNetworkProxy::NoProxy);
        connect(m_call.get(), &QTcpSocket::connected, this, [this] {
            m_redial.stop();
            emit connected(m_call.release());
        });
    }
    if (m_call->state() == QAbstractSocket::UnconnectedState) {
        m_call->connectToHost(QString::fromStdString(m_endpoint.host), m_endpoint.port);
    }
}

} // namespace raillab
