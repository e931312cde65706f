#pragma once

#include "raillab/protocol/field_message.h"

#include <QDeadlineTimer>
#include <QObject>

#include <deque>
#include <functional>

class QCanBusDevice;
class QCanBusFrame;

namespace raillab {

[[nodiscard]] QCanBusFrame toQt(const CanFrame& frame);
/// Nothing unless it is a classic data frame.
[[nodiscard]] std::optional<CanFrame> fromQt(const QCanBusFrame& frame);

/// Field messages over any CAN device. Frames that are not ours are passed over: a lab's bus carries others.
class FieldLink : public QObject {
    Q_OBJECT

public:
    /// Is given the passing on of each frame, in either direction, and does that late, twice or never.
    using Interference = std::function<void(std::function<void()>)>;

    /// The profile must outlive it.
    explicit FieldLink(const FrameProfile& profile) : m_profile(profile) {}

    /// The device must outlive it.
    void attach(QCanBusDevice& device);
    void detach();

    [[nodiscard]] const FrameProfile& profile() const { return m_profile; }
    void interfere(Interference interference) { m_interference = std::move(interference); }

    /// It is lost if no device is connected.
    void send(const FieldMessage& message);

signals:
    void carried(const raillab::CanFrame& frame, bool isSent);
    void received(const raillab::FieldMessage& message);

private:
    void write(const CanFrame& frame);
    void writeBacklog();
    void readFrames();
    void read(const CanFrame& frame);

    QCanBusDevice* m_device = nullptr;
    const FrameProfile& m_profile;
    Interference m_interference;
    /// What a full queue of the interface has refused, and until when it is worth sending.
    std::deque<std::pair<CanFrame, QDeadlineTimer>> m_backlog;
};

} // namespace raillab
