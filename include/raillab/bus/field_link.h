#pragma once

#include "raillab/core/scheduler.h"
#include "raillab/protocol/field_message.h"

#include <QDeadlineTimer>
#include <QObject>

#include <deque>
#include <functional>
#include <memory>
#include <span>

class QCanBusDevice;
class QCanBusFrame;

namespace raillab {

[[nodiscard]] QCanBusFrame toQt(const CanFrame& frame);
/// Nothing unless it is a classic data frame, or a record where those are expected.
[[nodiscard]] std::optional<CanFrame> fromQt(const QCanBusFrame& frame, bool mayBeRecord = false);

/// Field messages over any CAN device, or to another link in the process. Frames that are not ours are passed over: a
/// lab's bus carries others.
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
    /// In place of a device: its frames reach the other link in lab time. The scheduler must outlive it.
    void feed(FieldLink& other, Scheduler& scheduler, Duration latency);

    [[nodiscard]] const FrameProfile& profile() const { return m_profile; }
    void interfere(Interference interference) { m_interference = std::move(interference); }

    /// It is lost if no device is connected.
    void send(const FieldMessage& message);
    void sendFrames(std::span<const CanFrame> frames);

signals:
    void carried(const raillab::CanFrame& frame, bool isSent);
    void received(const raillab::FieldMessage& message);

private:
    /// Even without latency a frame waits for the scheduler, so that no sender is called back while it sends.
    struct Feed {
        Feed(FieldLink& to, Scheduler& clock, Duration delay, std::function<void()> deliver)
            : other(to), scheduler(clock), latency(delay), delivery(clock, std::move(deliver))
        {
        }

        FieldLink& other;
        Scheduler& scheduler;
        Duration latency;
        Timer delivery;
        std::deque<std::pair<LabTime, CanFrame>> inTransit;
    };

    void connectNotify(const QMetaMethod& signal) override;
    void deliver();
    void take(const CanFrame& frame);
    void write(const CanFrame& frame);
    void writeBacklog();
    void readFrames();
    void read(const CanFrame& frame);
    void complain(bool isBusOff);

    QCanBusDevice* m_device = nullptr;
    std::unique_ptr<Feed> m_feed;
    bool m_isMonitored = false; ///< Even a signal that nobody hears takes a tenth of the time for a frame.
    const FrameProfile& m_profile;
    Interference m_interference;
    /// What a full queue of the interface has refused, and until when it is worth sending.
    std::deque<std::pair<CanFrame, QDeadlineTimer>> m_backlog;
    std::array<QDeadlineTimer, 2> m_nextComplaints; ///< An interface may send thousands of error frames a second.
    std::vector<CanFrame> m_spareFrames;            ///< Empty, but with their memory,
    std::vector<FieldMessage> m_spareMessages;      ///< which saves an allocation for each frame.
};

} // namespace raillab
