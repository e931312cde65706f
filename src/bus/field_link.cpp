#include "raillab/bus/field_link.h"

#include <QCanBusDevice>

#include <algorithm>

namespace raillab {

FieldLink::FieldLink(QCanBusDevice& device) : m_device(device)
{
    connect(&device, &QCanBusDevice::framesReceived, this, &FieldLink::readFrames);
}

void FieldLink::send(const FieldMessage& message)
{
    emit sent(message);
    const CanFrame frame = encode(message);
    QByteArray payload(frame.length, Qt::Uninitialized);
    std::copy_n(frame.data.begin(), frame.length, payload.begin());
    m_device.writeFrame(QCanBusFrame(frame.identifier, payload));
}

void FieldLink::readFrames()
{
    const QList<QCanBusFrame> frames = m_device.readAllFrames();
    for (const QCanBusFrame& raw : frames) {
        const QByteArray payload = raw.payload();
        CanFrame frame{.identifier = raw.frameId()};
        if (raw.frameType() != QCanBusFrame::DataFrame || raw.hasExtendedFrameFormat() ||
            payload.size() > std::ssize(frame.data)) {
            continue;
        }
        frame.length = static_cast<std::uint8_t>(payload.size());
        std::ranges::copy(payload, frame.data.begin());
        if (const auto message = decode(frame)) {
            emit received(*message);
        }
    }
}

} // namespace raillab
