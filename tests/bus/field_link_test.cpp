#include "raillab/bus/field_link.h"
#include "raillab/protocol/frame_table.h"

#include <QCanBusDevice>
#include <QCoreApplication>

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// It hears what is written to it.
struct EchoDevice : QCanBusDevice {
    bool writeFrame(const QCanBusFrame& frame) override
    {
        if (refusals-- > 0) {
            return false;
        }
        enqueueReceivedFrames({frame});
        return true;
    }

    bool open() override
    {
        setState(ConnectedState);
        return true;
    }

    void close() override {}
    QString interpretErrorFrame(const QCanBusFrame& /*frame*/) override { return {}; }

    int refusals = 0;
};

struct Bus : testing::Test {
    Bus()
    {
        device.connectDevice();
        sender.feed(receiver, scheduler, 20ms);
        receiver.attach(device);
        QObject::connect(&receiver, &FieldLink::received, [this](const FieldMessage& message) {
            heard.emplace_back(scheduler.now(), std::get<field::SetSwitch>(message).toe);
        });
    }

    Scheduler scheduler;
    EchoDevice device;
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
        device.writeFrame(frame);
    }
    EXPECT_EQ(heard, (decltype(heard){{LabTime(), 9}}));
}

TEST_F(Bus, KeepsInOrderWhatAFullQueueRefuses)
{
    device.refusals = 1;
    receiver.send(field::SetSwitch{1, true});
    receiver.send(field::SetSwitch{2, true});
    while (device.refusals == 0) {
        QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
    EXPECT_EQ(heard, (decltype(heard){{LabTime(), 1}, {LabTime(), 2}}));
}

} // namespace
} // namespace raillab
