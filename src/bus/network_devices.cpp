#include "network_devices.h"

#include "raillab/bus/field_link.h"

#include <QHostInfo>
#include <QNetworkDatagram>
#include <QNetworkProxy>

namespace raillab {

bool PackedDevice::writeFrame(const QCanBusFrame& frame)
{
    const auto ours = fromQt(frame, true);
    if (ours) {
        write(QByteArray::fromStdString(packed(*ours, m_address.kind)));
    }
    return ours.has_value();
}

void PackedDevice::take(std::string& bytes)
{
    QList<QCanBusFrame> frames;
    std::ranges::transform(unpack(bytes, m_address.kind), std::back_inserter(frames), toQt);
    enqueueReceivedFrames(frames);
}

bool NetworkDevice::open()
{
    const QString name = QString::fromStdString(address().railway.host);
    QHostAddress host = name == "localhost" ? QHostAddress::LocalHost : QHostAddress(name);
    host = host.isNull() ? QHostInfo::fromName(name).addresses().value(0) : host;
    const QString error = host.isNull() ? "the host is not known" : begin(host);
    if (!error.isEmpty()) {
        setError(error, ConnectionError);
    }
    return error.isEmpty();
}

QString DatagramDevice::begin(const QHostAddress& railway)
{
    m_socket.setProxy(QNetworkProxy::NoProxy);
    const bool isIpv4 = railway.protocol() == QAbstractSocket::IPv4Protocol;
    const QHostAddress own =
        railway.isLoopback() ? railway : QHostAddress(isIpv4 ? QHostAddress::AnyIPv4 : QHostAddress::AnyIPv6);
    if (!m_socket.bind(isRailway() ? railway : own, isRailway() ? address().railway.port : address().replyPort,
                       QUdpSocket::DontShareAddress)) {
        return m_socket.errorString();
    }
    constexpr int wholeReport = 4 << 20; // In bytes. Each frame is a datagram, which costs the kernel a kilobyte.
    m_socket.setSocketOption(QAbstractSocket::ReceiveBufferSizeSocketOption, wholeReport);
    m_peer = railway;
    m_peerPort = isRailway() ? 0 : address().railway.port;
    connect(&m_socket, &QUdpSocket::readyRead, this, &DatagramDevice::read);
    setState(ConnectedState);
    return {};
}

void DatagramDevice::write(const QByteArray& bytes)
{
    if (m_peerPort != 0) {
        m_socket.writeDatagram(bytes, m_peer, m_peerPort);
    }
}

void DatagramDevice::read()
{
    while (m_socket.hasPendingDatagrams()) {
        const QNetworkDatagram datagram = m_socket.receiveDatagram();
        if (isRailway() && datagram.isValid()) {
            m_peer = datagram.senderAddress();
            m_peerPort = address().replyPort > 0 ? address().replyPort : static_cast<quint16>(datagram.senderPort());
        }
        if (std::string bytes = datagram.data().toStdString(); datagram.senderAddress().isEqual(m_peer)) {
            take(bytes);
        }
    }
}

QString StreamDevice::begin(const QHostAddress& railway)
{
    if (isRailway()) {
        m_server.setProxy(QNetworkProxy::NoProxy);
        if (!m_server.listen(railway, address().railway.port)) {
            return m_server.errorString();
        }
        connect(&m_server, &QTcpServer::newConnection, this, [this] { adopt(m_server.nextPendingConnection()); });
        setState(ConnectedState);
        return {};
    }
    adopt(new QTcpSocket);
    connect(m_socket, &QTcpSocket::stateChanged, this, [this](QAbstractSocket::SocketState state) {
        m_socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
        setState(state == QAbstractSocket::ConnectedState     ? ConnectedState
                 : state == QAbstractSocket::UnconnectedState ? UnconnectedState
                                                              : ConnectingState);
    });
    m_socket->setProxy(QNetworkProxy::NoProxy);
    m_socket->connectToHost(railway, address().railway.port);
    return {};
}

void StreamDevice::adopt(QTcpSocket* socket)
{
    drop();
    m_socket = socket;
    socket->setParent(this);
    socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
    connect(socket, &QTcpSocket::readyRead, this, [this] { take(m_unread += m_socket->readAll().toStdString()); });
}

void StreamDevice::drop()
{
    m_unread.clear();
    if (m_socket != nullptr) {
        m_socket->disconnect(this);
        m_socket->deleteLater();
    }
}

void StreamDevice::write(const QByteArray& bytes)
{
    if (m_socket != nullptr && m_socket->state() == QAbstractSocket::ConnectedState) {
        m_socket->write(bytes);
        m_socket->flush();
    }
}

} // namespace raillab
