#include "raillab/bus/local_can_device.h"

namespace raillab {

LocalCanDevice::LocalCanDevice(Scheduler& scheduler, Duration latency)
    : m_scheduler(scheduler), m_latency(latency), m_delivery(scheduler, [this] { deliver(); })
{
}

void LocalCanDevice::join(LocalCanDevice& a, LocalCanDevice& b)
{
    a.m_peer = &b;
    b.m_peer = &a;
    a.connectDevice();
    b.connectDevice();
}

bool LocalCanDevice::writeFrame(const QCanBusFrame& frame)
{
    if (state() != ConnectedState) {
        return false;
    }
    // Even without latency a frame waits for the scheduler, so that no sender is called back while it sends.
    m_inTransit.push_back({m_scheduler.now() + m_latency, frame});
    if (!m_delivery.isSet()) {
        m_delivery.set(m_inTransit.front().due);
    }
    return true;
}

QString LocalCanDevice::interpretErrorFrame(const QCanBusFrame& /*frame*/)
{
    return {}; // This bus has no error frames.
}

bool LocalCanDevice::open()
{
    setState(m_peer != nullptr ? ConnectedState : UnconnectedState);
    return m_peer != nullptr;
}

void LocalCanDevice::close()
{
    setState(UnconnectedState);
}

void LocalCanDevice::deliver()
{
    QList<QCanBusFrame> frames;
    for (; !m_inTransit.empty() && m_inTransit.front().due <= m_scheduler.now(); m_inTransit.pop_front()) {
        frames.append(std::move(m_inTransit.front().frame));
    }
    if (!m_inTransit.empty()) {
        m_delivery.set(m_inTransit.front().due);
    }
    m_peer->enqueueReceivedFrames(frames);
}

} // namespace raillab
