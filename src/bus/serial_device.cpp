#include "serial_device.h"

#include "raillab/core/lab_time.h"

#include <sys/ioctl.h>

namespace raillab {

SerialDevice::SerialDevice(BusAddress address, LinkEnd end) : PackedDevice(std::move(address), end)
{
    m_port.setPortName(QString::fromStdString(this->address().interface));
    m_port.setBaudRate(QSerialPort::Baud115200);
    m_boot.setSingleShot(true);
    m_boot.callOnTimeout(this, [this] { setState(ConnectedState); });
    connect(&m_port, &QSerialPort::readyRead, this, [this] { take(m_unread += m_port.readAll().toStdString()); });
    connect(
        &m_port, &QSerialPort::errorOccurred, this,
        [this](QSerialPort::SerialPortError error) {
            if (m_port.isOpen() && (error == QSerialPort::ResourceError || error == QSerialPort::ReadError ||
                                    error == QSerialPort::WriteError)) {
                close(); // It has been unplugged.
            }
        },
        Qt::QueuedConnection);
}

bool SerialDevice::open()
{
    if (!m_port.open(QIODevice::ReadWrite)) {
        setError(m_port.errorString(), ConnectionError);
        return false;
    }
    ioctl(m_port.handle(), TIOCNXCL);         // The guard must be able to write to it while this process hangs.
    m_boot.start(isRailway() ? 0ms : 2500ms); // An Arduino starts anew when its port is opened.
    return true;
}

void SerialDevice::close()
{
    m_boot.stop();
    m_port.close();
    m_unread.clear();
    setState(UnconnectedState);
}

void SerialDevice::write(const QByteArray& bytes)
{
    if (m_port.isOpen()) {
        m_port.write(bytes);
        m_port.flush();
    }
}

} // namespace raillab
