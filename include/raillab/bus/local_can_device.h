#pragma once

#include "raillab/core/scheduler.h"

#include <QCanBusDevice>

#include <deque>

namespace raillab {

/// One end of a CAN bus inside the process. Its frames reach the other end in lab time.
class LocalCanDevice : public QCanBusDevice {
    Q_OBJECT

public:
    LocalCanDevice(Scheduler& scheduler, Duration latency);

    /// Joins the two ends and opens them.
    static void join(LocalCanDevice& a, LocalCanDevice& b);

    bool writeFrame(const QCanBusFrame& frame) override;
    QString interpretErrorFrame(const QCanBusFrame& frame) override;

private:
    bool open() override;
    void close() override;
    void deliver();

    struct InTransit {
        LabTime due;
        QCanBusFrame frame;
    };

    Scheduler& m_scheduler;
    Duration m_latency;
    LocalCanDevice* m_peer = nullptr;
    std::deque<InTransit> m_inTransit;
    Alarm m_delivery;
};

} // namespace raillab
