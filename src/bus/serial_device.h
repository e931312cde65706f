#pragma once

#include "network_devices.h"

#include <QSerialPort>
#include <QTimer>

namespace raillab {

/// DCC-EX over USB.
class SerialDevice : public PackedDevice {
public:
    SerialDevice(BusAddress address, LinkEnd end);

private:
    bool open() override;
    void close() override;
    void write(const QByteArray& bytes) override;

    QSerialPort m_port;
    QTimer m_boot;
    std::string m_unread;
};

} // namespace raillab
