#include "raillab/bus/devices.h"

#include "network_devices.h"
#include "raillab/core/lab_time.h"
#include "serial_device.h"

#include <QCanBus>
#include <QEventLoop>
#include <QLoggingCategory>
#include <QTimer>
#include <netinet/in.h>
#include <netinet/tcp.h>

namespace raillab {
namespace {

/// The relay of virtualcan keeps a frame back until the one before is acknowledged, which can take 40 ms.
void hurry(QCanBusDevice& device)
{
    for (QTcpSocket* socket : device.findChildren<QTcpSocket*>()) {
        socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
        QObject::connect(socket, &QTcpSocket::readyRead, socket, [socket] {
            const int on = 1;
            setsockopt(static_cast<int>(socket->socketDescriptor()), IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
        });
    }
}

} // namespace

Result<std::unique_ptr<QCanBusDevice>> makeDevice(const BusAddress& address, LinkEnd end)
{
    std::unique_ptr<QCanBusDevice> device;
    if (address.kind == BusAddress::Kind::DccExUsb) {
        device = std::make_unique<SerialDevice>(address, end);
        return device;
    }
    if (address.kind == BusAddress::Kind::Tcp || address.kind == BusAddress::Kind::DccEx) {
        device = std::make_unique<StreamDevice>(address, end);
        return device;
    }
    if (address.kind != BusAddress::Kind::Can) {
        device = std::make_unique<DatagramDevice>(address, end);
        return device;
    }
    QLoggingCategory::setFilterRules("qt.canbus*.info=false"); // It would remark on every connection.
    const QString plugin = QString::fromStdString(address.plugin);
    if (const QStringList plugins = QCanBus::instance()->plugins(); !plugins.contains(plugin)) {
        return Refusal{"there is no such plugin; Qt has " + plugins.join(", ").toStdString()};
    }
    QString error;
    device.reset(QCanBus::instance()->createDevice(plugin, QString::fromStdString(address.interface), &error));
    if (!device || device->error() != QCanBusDevice::NoError) {
        return Refusal{(device ? device->errorString() : error).toStdString()};
    }
    // SocketCAN would otherwise set the interface to a bit rate of its own choice.
    device->setConfigurationParameter(QCanBusDevice::BitRateKey, address.bitRate > 0 ? address.bitRate : QVariant());
    QObject::connect(device.get(), &QCanBusDevice::stateChanged,
                     [made = device.get()](QCanBusDevice::CanBusDeviceState state) {
                         if (state == QCanBusDevice::ConnectedState) {
                             hurry(*made);
                         }
                     });
    return device;
}

Result<> openDevice(QCanBusDevice& device)
{
    if (!device.connectDevice()) {
        return Refusal{device.errorString().isEmpty() ? "it cannot be opened" : device.errorString().toStdString()};
    }
    // An adapter that is unplugged stays connected, and only fails to write. So does one whose queue is full, but not
    // for a second on end.
    auto* failing = new QTimer(&device);
    failing->setSingleShot(true);
    failing->callOnTimeout(&device, &QCanBusDevice::disconnectDevice);
    QObject::connect(&device, &QCanBusDevice::framesReceived, failing, &QTimer::stop);
    QObject::connect(&device, &QCanBusDevice::framesWritten, failing, &QTimer::stop);
    QObject::connect(&device, &QCanBusDevice::errorOccurred, failing, [failing](QCanBusDevice::CanBusError error) {
        if ((error == QCanBusDevice::WriteError || error == QCanBusDevice::ReadError) && !failing->isActive()) {
            failing->start(1s);
        }
    });
    auto* retry = new QTimer(&device);
    retry->callOnTimeout(&device, [&device] {
        if (device.state() == QCanBusDevice::UnconnectedState) {
            device.connectDevice();
        }
    });
    retry->start(250ms);
    return Done{};
}

void flushDevice(QCanBusDevice& device)
{
    std::ranges::for_each(device.findChildren<QTcpSocket*>(), &QTcpSocket::flush);
    // A plugin writes from the event loop, and the relay of virtualcan may be in this process.
    QEventLoop loop;
    QTimer::singleShot(30ms, &loop, &QEventLoop::quit);
    loop.exec(QEventLoop::ExcludeUserInputEvents);
}

} // namespace raillab
