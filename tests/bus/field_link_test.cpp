#include "raillab/bus/devices.h"
#include "raillab/bus/field_link.h"
#include "raillab/protocol/frame_table.h"
#include "raillab/protocol/marklin.h"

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
            setError("refused", WriteError);
            return false;
        }
        enqueueReceivedFrames({frame});
        return true;
    }

    bool open() override
    {
        setState(ConnectedState);
        refusals = 0;
        ++openings;
        return true;
    }

    void close() override { setState(UnconnectedState); }
    QString interpretErrorFrame(const QCanBusFrame& /*frame*/) override { return {}; }

    int refusals = 0;
    int openings = 0;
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

/// The kernel's error frames have identifier 0 in Qt, as Märklin's system commands do.
TEST(CanInterface, ItsErrorFramesAreComplaintsAndNoCommands)
{
    const MarklinProfile profile;
    EchoDevice device;
    device.connectDevice();
    FieldLink link(profile);
    link.attach(device);
    std::vector<bool> areBusOff;
    QObject::connect(&link, &FieldLink::received, [&](const FieldMessage& message) {
        areBusOff.push_back(std::get<field::BusTrouble>(message).isBusOff);
    });
    for (const auto& [error, data] : {std::pair(QCanBusFrame::ControllerRestartError, "0000000000000000"),
                                      {QCanBusFrame::ControllerError, "0020000000000000"},
                                      {QCanBusFrame::BusOffError, "0000000000000000"}}) {
        QCanBusFrame frame(QCanBusFrame::ErrorFrame);
        frame.setError(error);
        frame.setPayload(QByteArray::fromHex(data));
        device.writeFrame(frame);
    }
    EXPECT_THAT(areBusOff, testing::ElementsAre(false, true));
}

TEST(CanInterface, ThatIsUnpluggedAndStaysConnectedIsOpenedAgain)
{
    EchoDevice device;
    ASSERT_TRUE(openDevice(device));
    device.refusals = INT_MAX;
    device.writeFrame(QCanBusFrame(0x90, {}));
    for (const QDeadlineTimer deadline(60s); device.openings < 2 && !deadline.hasExpired();) {
        QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
    EXPECT_TRUE(device.writeFrame(QCanBusFrame(0x90, {})));
}

} // namespace
} // namespace raillab
