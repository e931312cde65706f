#include "raillab/bus/field_link.h"
#include "raillab/bus/local_can_device.h"
#include "raillab/protocol/frame_table.h"

#include <QCoreApplication>

#include <gmock/gmock.h>

namespace raillab {
namespace {

struct Bus : testing::Test {
    Bus()
    {
        LocalCanDevice::join(near, far);
        sender.attach(near);
        receiver.attach(far);
        QObject::connect(&receiver, &FieldLink::received, [this](const FieldMessage& message) {
            heard.emplace_back(scheduler.now(), std::get<field::SetSwitch>(message).toe);
        });
    }

    Scheduler scheduler;
    LocalCanDevice near{scheduler, 20ms};
    LocalCanDevice far{scheduler, 20ms};
    FrameTable profile = FrameTable::own();
    FieldLink sender{profile};
    FieldLink receiver{profile};
    std::vector<std::pair<LabTime, std::uint32_t>> heard;
};

TEST_F(Bus, DeliversInOrderAfterItsLatency)
{
    sender.send(field::SetSwitch{1, true});
    sender.send(field::SetSwitch{2, true});
    scheduler.runUntil(LabTime(5ms));
    sender.send(field::SetSwitch{3, true});
    scheduler.runUntil(LabTime(1s));
    EXPECT_EQ(heard, (decltype(heard){{LabTime(20ms), 1}, {LabTime(20ms), 2}, {LabTime(25ms), 3}}));
}

TEST_F(Bus, PassesOverForeignFrames)
{
    const QByteArray payload = QByteArray::fromHex("0000000901");
    QCanBusFrame extended(0x130, payload);
    extended.setExtendedFrameFormat(true);
    QCanBusFrame remote(0x130, payload);
    remote.setFrameType(QCanBusFrame::RemoteRequestFrame);
    for (const QCanBusFrame& frame : {extended, remote, QCanBusFrame(0x131, payload), QCanBusFrame(0x130, payload),
                                      QCanBusFrame(0x130, payload + QByteArray(256, 0))}) {
        near.writeFrame(frame);
    }
    scheduler.runUntil(LabTime(1s));
    EXPECT_EQ(heard, (decltype(heard){{LabTime(20ms), 9}}));
}

TEST_F(Bus, KeepsInOrderWhatAFullQueueRefuses)
{
    struct FullDevice : LocalCanDevice {
        using LocalCanDevice::LocalCanDevice;
        bool writeFrame(const QCanBusFrame& frame) override
        {
            return refusals-- <= 0 && LocalCanDevice::writeFrame(frame);
        }
        int refusals = 1;
    } full(scheduler, 0ms);
    far.disconnectDevice();
    LocalCanDevice::join(full, far);
    FieldLink link(profile);
    link.attach(full);
    link.send(field::SetSwitch{1, true});
    link.send(field::SetSwitch{2, true});
    while (full.refusals == 0) {
        QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
    scheduler.runUntil(LabTime());
    EXPECT_EQ(heard, (decltype(heard){{LabTime(), 1}, {LabTime(), 2}}));
}

} // namespace
} // namespace raillab
