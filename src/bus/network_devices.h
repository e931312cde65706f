#pragma once

#include "raillab/bus/devices.h"

#include <QPointer>
#include <QTcpServer>
#include <QTcpSocket>
#include <QUdpSocket>

namespace raillab {

/// Frames as bytes.
class PackedDevice : public QCanBusDevice {
public:
    PackedDevice(BusAddress address, LinkEnd end) : m_address(std::move(address)), m_end(end) {}

    bool writeFrame(const QCanBusFrame& frame) override;
    QString interpretErrorFrame(const QCanBusFrame& /*frame*/) override { return {}; }

protected:
    [[nodiscard]] const BusAddress& address() const { return m_address; }
    [[nodiscard]] bool isRailway() const { return m_end == LinkEnd::Railway; }
    /// Leaves in `bytes` what is not yet a whole frame.
    void take(std::string& bytes);

private:
    virtual void write(const QByteArray& bytes) = 0;

    BusAddress m_address;
    LinkEnd m_end;
};

class NetworkDevice : public PackedDevice {
public:
    using PackedDevice::PackedDevice;

private:
    bool open() override;
    void close() override { setState(UnconnectedState); }
    /// Returns why it cannot, if it cannot.
    virtual QString begin(const QHostAddress& railway) = 0;
};

/// Control hears only the railway's host. The railway answers whoever spoke last.
class DatagramDevice : public NetworkDevice {
public:
    using NetworkDevice::NetworkDevice;

private:
    QString begin(const QHostAddress& railway) override;
    void write(const QByteArray& bytes) override;
    void read();

    QUdpSocket m_socket;
    QHostAddress m_peer;
    quint16 m_peerPort = 0;
};

/// The railway talks to whoever connected last.
class StreamDevice : public NetworkDevice {
public:
    using NetworkDevice::NetworkDevice;
    ~StreamDevice() override { drop(); }

private:
    QString begin(const QHostAddress& railway) override;
    void write(const QByteArray& bytes) override;
    void adopt(QTcpSocket* socket);
    void drop();

    QTcpServer m_server;
    QPointer<QTcpSocket> m_socket;
    std::string m_unread;
};

} // namespace raillab
