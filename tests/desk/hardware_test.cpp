#include "desk_bench.h"
#include "raillab/desk/track/sheet_view.h"
#include "support/wire.h"

#include <QNetworkDatagram>
#include <QNetworkProxy>
#include <QTabBar>
#include <QUdpSocket>
#include <fmt/format.h>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;

struct DeskAtTheRailway : DeskBench {
    void confirm()
    {
        click("confirm");
        activate();
    }

    void waitFor(const char* table, const std::string& words)
    {
        const auto isThere = [&] {
            return std::ranges::any_of(rowsOf(table),
                                       [&](const std::string& row) { return row.find(words) != std::string::npos; });
        };
        EXPECT_TRUE(QTest::qWaitFor(isThere, 120'000)) << words;
    }

    void showKind(int index)
    {
        auto& kinds = widget<QTabBar>("kinds");
        click(kinds, kinds.tabRect(index).center());
    }
};

TEST_F(DeskAtTheRailway, AnAlarmSaysWhatToDoAndItsRemedyIsConfirmedAndJournalled)
{
    Diagnostics diagnostics;
    const std::string plan =
        folder.write("faults.toml", "[[fault]]\nkind = 'stall'\nname = 'RB'\nat = '06:45'\n[[fault]]\nkind = "
                                    "'power-cut'\nat = '06:46:30'\nfor_s = 5");
    ASSERT_TRUE(desk->open({.scenario = "elva/concept-2", .choice = {.faults = plan}}, diagnostics));
    settle();
    runTo("06:47");
    EXPECT_THAT(rowsOf("openAlarms"),
                Contains(testing::ContainsRegex("RB has stalled.*put its head [0-9]+ cm before")));
    savePicture("alarms.png");

    clickRow("openAlarms", "RB has stalled");
    click("remedy");
    EXPECT_THAT(textOf("confirmation"), HasSubstr("Have you put RB with its head"));
    EXPECT_THAT(rowsOf("openAlarms"), Contains(HasSubstr("RB has stalled")));
    confirm();
    click("release");
    runTo("06:48");
    EXPECT_THAT(rowsOf("openAlarms"), testing::IsEmpty());
    EXPECT_GT(lab().trains()[names().vehicle("RB")].speed(), Speed());
    EXPECT_THAT(readFile(state().session.folder / "journal.jsonl"),
                HasSubstr(R"("command":"place_vehicle","vehicle":"RB")"));
}

TEST_F(DeskAtTheRailway, CommissioningThrowsWatchesPlacesAndCalibrates)
{
    click("commission");
    clickRow("deviceTable", "NM W2|");
    click("work");
    waitFor("deviceTable", "|yes|diverging");
    EXPECT_THAT(rowsOf("frameTable"), Contains(HasSubstr("received|131|")));

    showKind(3);
    clickRow("deviceTable", "RB|");
    click("work");
    EXPECT_THAT(rowsOf("deviceTable"), Contains(HasSubstr("RB|3|yes|RB with its head")));
    click("calibrate");
    confirm();
    ASSERT_TRUE(QTest::qWaitFor([&] { return widget("saveLevels").isEnabled(); }, 300'000));
    EXPECT_THAT(rowsOf("levelTable"), Contains(HasSubstr("63|100.0 km/h|100.0 km/h|")));

    showKind(2);
    EXPECT_THAT(rowsOf("deviceTable"), Contains(testing::ContainsRegex("yes.[0-9]+ axles up")).Times(testing::Ge(2)));
    click("leave");
    EXPECT_TRUE(widget("start").isVisible());
}

/// The test is the Z21.
TEST_F(DeskAtTheRailway, ADetectorIsPickedOnTheDiagramAndLearnsItsAddressWhichIsKeptWithItsTick)
{
    QUdpSocket z21;
    z21.setProxy(QNetworkProxy::NoProxy);
    ASSERT_TRUE(z21.bind(QHostAddress::LocalHost));
    QNetworkDatagram client;
    QObject::connect(&z21, &QUdpSocket::readyRead, [&] {
        while (z21.hasPendingDatagrams()) {
            client = z21.receiveDatagram();
            if (client.data() == QByteArray::fromHex("04001800")) { // It is not locked, and its power is on.
                z21.writeDatagram(client.makeReply(QByteArray::fromHex("05001800 00  08004000 622200 40")));
            }
        }
    });
    const std::string scenario = inProject("tests/cases/junction-lab");
    const std::string hardware = folder.write(
        "lab.toml", fmt::format("bus = 'z21:127.0.0.1:{}'\nthrow_time_s = 1\naddresses = 'map.csv'", z21.localPort()));
    ASSERT_EQ(raillab({"addresses", scenario, "--hardware", hardware, "--out", folder / "map.csv"}).status, 0);
    RunChoice choice{.scenario = scenario, .choice = {.hardware = hardware}};
    choice.session.crashGuard.stateFolder = folder / "state";
    Diagnostics diagnostics;
    const auto open = [&] {
        ASSERT_TRUE(desk->commission(choice, diagnostics));
        settle();
        showKind(2);
    };
    open();
    const auto network = openScenario(scenario, {}, diagnostics)->loaded.scenario.network;
    const std::vector<Device> devices = devicesOf(*network, Detection::Occupancy);
    const Device first = *std::ranges::find(devices, Device::Kind::Detector, &Device::kind);
    auto& diagram = widget<SheetView>("deviceDiagram");
    click(diagram, diagram.pointOf(std::visit([](auto id) { return Target(id); }, first.part)).value());
    click("learn");
    z21.writeDatagram(client.makeReply(QByteArray::fromHex("0800A400 01070001"))); // LocoNet's input 7 is occupied.
    waitFor("deviceTable", first.name + "|L7|yes|");
    EXPECT_THAT(readFile(folder / "map.csv"), HasSubstr("detector," + first.name + ",L7,"));
    settle();
    savePicture("commissioning.png");

    click("leave");
    open();
    EXPECT_THAT(rowsOf("deviceTable"), Contains(HasSubstr(first.name + "|L7|yes|")));
    EXPECT_THAT(rowsOf("deviceTable"), Contains(HasSubstr("|yes|")).Times(1));
    click("leave");
}

TEST_F(DeskAtTheRailway, ThePauseBrakesTheTrainsAndThenStopsTheClock)
{
    const Arguments settings{fmt::format("hardware.bus=z21:127.0.0.1:{}", unusedPort()),
                             "hardware.throw_time_s=4",
                             "hardware.link_timeout_s=10",
                             "hardware.lateness_ms=10000",
                             "hardware.switch_timeout_s=600",
                             "driving.speed_tolerance_percent=12",
                             "driving.signal_margin_m=30"};
    Arguments arguments{"example", "--speed", "60"};
    std::ranges::for_each(settings, [&](const std::string& each) { arguments = arguments + Arguments{"--set", each}; });
    LabProcess field(arguments, "field");
    field.await("The virtual lab is on");
    Diagnostics diagnostics;
    RunChoice choice{.scenario = "example", .choice = {.settings = settings}};
    choice.session.speed = 60;
    ASSERT_TRUE(desk->open(choice, diagnostics));
    settle();
    click("runOrPause");
    confirm();
    const auto moves = [&] {
        return std::ranges::any_of(state().cabs, [](const published::Cab& cab) { return cab.speed > 40_kmh; });
    };
    ASSERT_TRUE(QTest::qWaitFor(moves, 120'000));
    click("runOrPause");
    ASSERT_TRUE(QTest::qWaitFor([&] { return !state().clock.isRunning; }, 120'000));
    EXPECT_TRUE(std::ranges::all_of(state().cabs, [](const published::Cab& cab) { return cab.speed == Speed(); }));
    EXPECT_TRUE(std::ranges::none_of(state().trains, &published::Train::isInEmergency));
    click("runOrPause");
    EXPECT_TRUE(QTest::qWaitFor(moves, 120'000));
    EXPECT_THAT(state().alarms, testing::IsEmpty());
}

} // namespace
} // namespace raillab
