#include "raillab/bus/field_link.h"

#include "raillab/core/lab_time.h"

#include <QCanBusDevice>
#include <QMetaMethod>
#include <QTimer>

#include <algorithm>

namespace raillab {
namespace {

/// An older command could undo what has been decided since.
constexpr Duration longestBacklog = 500ms;

} // namespace

QCanBusFrame toQt(const CanFrame& frame)
{
    QCanBusFrame result(frame.identifier, QByteArray::fromStdString(frame.bytes()));
    result.setExtendedFrameFormat(frame.isExtended);
    return result;
}

std::optional<CanFrame> fromQt(const QCanBusFrame& frame, bool mayBeRecord)
{
    const std::string payload = frame.payload().toStdString();
    if (frame.frameType() != QCanBusFrame::DataFrame ||
        payload.size() > (mayBeRecord ? CanFrame::longestRecord : CanFrame().data.size())) {
        return std::nullopt;
    }
    CanFrame result = CanFrame::ofRecord(frame.frameId(), payload);
    result.isExtended = frame.hasExtendedFrameFormat();
    return result;
}

void FieldLink::attach(QCanBusDevice& device)
{
    m_device = &device;
    connect(&device, &QCanBusDevice::framesReceived, this, &FieldLink::readFrames);
    connect(&device, &QCanBusDevice::errorOccurred, this, [this](QCanBusDevice::CanBusError error) {
        if (error == QCanBusDevice::ReadError) { // A failed write may only have met a full queue.
            complain(false);
        }
    });
}

void FieldLink::detach()
{
    m_backlog.clear();
    if (m_device != nullptr) {
        std::exchange(m_device, nullptr)->disconnect(this);
    }
}

void FieldLink::feed(FieldLink& other, Scheduler& scheduler, Duration latency)
{
    m_feed = std::make_unique<Feed>(other, scheduler, latency, [this] { deliver(); });
}

void FieldLink::send(const FieldMessage& message)
{
    std::vector<CanFrame> frames = std::move(m_spareFrames);
    m_profile.encodeInto(message, frames);
    sendFrames(frames);
    frames.clear();
    m_spareFrames = std::move(frames);
}

void FieldLink::sendFrames(std::span<const CanFrame> frames)
{
    for (const CanFrame& frame : frames) {
        if (m_isMonitored) {
            emit carried(frame, true);
        }
        m_interference ? m_interference([this, frame] { write(frame); }) : write(frame);
    }
}

void FieldLink::connectNotify(const QMetaMethod& signal)
{
    m_isMonitored = m_isMonitored || signal == QMetaMethod::fromSignal(&FieldLink::carried);
}

void FieldLink::write(const CanFrame& frame)
{
    if (m_feed) {
        m_feed->inTransit.emplace_back(m_feed->scheduler.now() + m_feed->latency, frame);
        if (!m_feed->delivery.isSet()) {
            m_feed->delivery.set(m_feed->inTransit.front().first);
        }
        return;
    }
    if (m_device == nullptr || m_device->state() != QCanBusDevice::ConnectedState ||
        (m_backlog.empty() && m_device->writeFrame(toQt(frame)))) {
        return;
    }
    m_backlog.emplace_back(frame, longestBacklog);
    if (m_backlog.size() == 1) {
        QTimer::singleShot(1ms, this, &FieldLink::writeBacklog);
    }
}

void FieldLink::deliver()
{
    auto& frames = m_feed->inTransit;
    std::size_t due = 0;
    while (due < frames.size() && frames[due].first <= m_feed->scheduler.now()) {
        ++due;
    }
    if (due < frames.size()) {
        m_feed->delivery.set(frames[due].first);
    }
    while (due-- > 0) {
        const CanFrame frame = frames.front().second;
        frames.pop_front();
        m_feed->other.take(frame);
    }
}

void FieldLink::writeBacklog()
{
    bool hasLost = false;
    while (!m_backlog.empty() &&
           (m_backlog.front().second.hasExpired() || m_device->writeFrame(toQt(m_backlog.front().first)))) {
        hasLost = hasLost || m_backlog.front().second.hasExpired();
        m_backlog.pop_front();
    }
    if (!m_backlog.empty()) {
        QTimer::singleShot(1ms, this, &FieldLink::writeBacklog);
    }
    if (hasLost) {
        complain(false);
    }
}

void FieldLink::readFrames()
{
    const QList<QCanBusFrame> frames = m_device->readAllFrames();
    for (const QCanBusFrame& raw : frames) {
        if (const auto frame = fromQt(raw, m_profile.traits().hasRecords)) {
            take(*frame);
        } else if (raw.frameType() == QCanBusFrame::ErrorFrame && raw.error() != QCanBusFrame::ControllerRestartError) {
            complain(raw.error().testFlag(QCanBusFrame::BusOffError));
        }
    }
}

void FieldLink::complain(bool isBusOff)
{
    if (QDeadlineTimer& next = m_nextComplaints.at(isBusOff ? 1 : 0); next.hasExpired()) {
        next.setRemainingTime(1s);
        emit received(field::BusTrouble{isBusOff});
    }
}

void FieldLink::take(const CanFrame& frame)
{
    m_interference ? m_interference([this, frame] { read(frame); }) : read(frame);
}

void FieldLink::read(const CanFrame& frame)
{
    if (m_isMonitored) {
        emit carried(frame, false);
    }
    std::vector<FieldMessage> messages = std::move(m_spareMessages);
    m_profile.decodeInto(frame, messages);
    for (const FieldMessage& message : messages) {
        emit received(message);
    }
    messages.clear();
    m_spareMessages = std::move(messages);
}

} // namespace raillab
