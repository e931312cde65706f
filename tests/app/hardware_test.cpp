#include "raillab/core/text.h"
#include "support/null_modem.h"
#include "support/wire.h"

#include <QThread>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>

namespace raillab {
namespace {

using testing::HasSubstr;

/// Control and `raillab field` as two processes, with one ELVA run. The links get ample time, since how fast this
/// machine is must not matter. tools/measure/hardware.py measures the times.
struct TwoProcesses : testing::Test {
    TwoProcesses()
    {
        qputenv("XDG_STATE_HOME", (folder / "state").c_str());
        qputenv("XDG_DATA_HOME", (folder / "data").c_str());
    }

    void setUp(const std::string& hardware, const Arguments& ofField = {})
    {
        const std::string timetable = folder.write(
            "timetable.csv", "train,station,arrival,departure,track\nRB 1/2,NM,,06:00,4\nRB 1/2,NZB,06:09,,2\n");
        common = {"elva/concept-1",
                  "--timetable",
                  timetable,
                  "--speed",
                  "60",
                  "--json",
                  "--set",
                  "driving.speed_tolerance_percent=12",
                  "--set",
                  "driving.signal_margin_m=30",
                  "--hardware",
                  folder.write("hardware.toml",
                               "link_timeout_s = 10\nlateness_ms = 10000\nswitch_timeout_s = 600\n" + hardware)};
        field.emplace(common + ofField, "field");
        field->await("The virtual lab is on");
    }

    /// Until the journal has the train under way.
    void awaitTrain(const std::string& run) const
    {
        for (const QDeadlineTimer deadline(120s);
             !std::filesystem::exists(folder / run + "/journal.jsonl") ||
             readFile(folder / run + "/journal.jsonl").find("signal_reached") == std::string::npos;) {
            ASSERT_FALSE(deadline.hasExpired());
            QThread::msleep(20);
        }
    }

    nlohmann::json endField()
    {
        field->interrupt();
        return nlohmann::json::parse(field->finish().out);
    }

    void expectWhole(const Finished& run)
    {
        ASSERT_EQ(run.status, 0) << run.err;
        EXPECT_EQ(nlohmann::json::parse(run.out)["runs_completed"], 1);
        EXPECT_THAT(run.err, testing::Not(HasSubstr("emergency stop has been pressed")));
        EXPECT_EQ(endField()["trains_moving"], 0);
    }

    /// A Märklin station that ignores Halt, with decoders that roll out and feedback modules that only send changes.
    void setUpTheWorst()
    {
        setUp(fmt::format("profile = 'marklin'\nthrow_time_s = 4\ndetectors_answer = false\nbus = 'udp:127.0.0.1:{}'",
                          unusedPort()),
              {"--faults",
               folder.write("faults.toml", "devices = {acceleration_cv = 10, braking_cv = 10, ignores_halt = true}")});
    }

    ScratchFolder folder;
    Arguments common;
    std::optional<LabProcess> field;
    std::string virtualCan = fmt::format("bus = 'can:virtualcan:tcp://127.0.0.1:{}/can0'\nz21 = '127.0.0.1:{}'\n",
                                         unusedPort(), unusedPort());
};

TEST_F(TwoProcesses, RunOverVirtualCanAndZ21)
{
    setUp(virtualCan);
    expectWhole(LabProcess(common + Arguments{"--out", folder / "run"}).finish());
    const Finished replay = raillab({"replay", folder / "run", "--check", "--out", folder / "again"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_EQ(readFile(folder / "run/calls.csv"), readFile(folder / "again/calls.csv"));
}

TEST_F(TwoProcesses, RunOverMarklinsFramingOnUdp)
{
    setUp(
        fmt::format("profile = 'marklin'\nthrow_time_s = 4\nbus = 'udp:127.0.0.1:{}:{}'", unusedPort(), unusedPort()));
    expectWhole(LabProcess(common).finish());
}

TEST_F(TwoProcesses, RunOnAZ21AloneAndReplay)
{
    setUp(fmt::format("throw_time_s = 4\nbus = 'z21:127.0.0.1:{}'", unusedPort()));
    expectWhole(LabProcess(common + Arguments{"--out", folder / "run"}).finish());
    const Finished replay = raillab({"replay", folder / "run", "--check"});
    EXPECT_EQ(replay.status, 0) << replay.err;
}

TEST_F(TwoProcesses, RunOnDccExOverTcp)
{
    setUp(fmt::format("throw_time_s = 4\nbus = 'dcc-ex:127.0.0.1:{}'", unusedPort()));
    expectWhole(LabProcess(common).finish());
}

TEST_F(TwoProcesses, OnDccExOverUsbTheGuardReachesAPortThatControlHoldsOpen)
{
    const NullModem cable;
    setUp(fmt::format("throw_time_s = 4\nbus = 'dcc-ex:{}'", cable.port(0)), {"--bus", "dcc-ex:" + cable.port(1)});
    const LabProcess control(common + Arguments{"--out", folder / "run"});
    awaitTrain("run");
    field->forget();
    control.signal(SIGSTOP);
    field->await("the power is off");
    EXPECT_EQ(endField()["trains_moving"], 0);
}

TEST_F(TwoProcesses, ALockedZ21StartIsRefused)
{
    setUp(fmt::format("throw_time_s = 4\nbus = 'z21:127.0.0.1:{}'", unusedPort()),
          {"--faults", folder.write("faults.toml", "devices = {locked = true}")});
    const Finished refused = LabProcess(common).finish();
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr("this z21 start is locked"));
}

TEST_F(TwoProcesses, RunOnTheWorstMarklinOnTheOperatorsWord)
{
    setUpTheWorst();
    EXPECT_THAT(LabProcess(common).finish().err, HasSubstr("add --track-is-clear"));
    expectWhole(LabProcess(common + Arguments{"--track-is-clear", "--out", folder / "run"}).finish());
    const Finished replay = raillab({"replay", folder / "run", "--check"});
    EXPECT_EQ(replay.status, 0) << replay.err;
}

TEST_F(TwoProcesses, OnTheWorstMarklinTheGuardStopsTheTrainsAfterAKill)
{
    setUpTheWorst();
    const LabProcess control(common + Arguments{"--track-is-clear", "--out", folder / "run"});
    awaitTrain("run");
    field->forget();
    control.signal(SIGKILL);
    field->await("the power is off");
    EXPECT_EQ(endField()["trains_moving"], 0);
}

TEST_F(TwoProcesses, ASignalToQuitStopsTheTrainsFirstOverTcp)
{
    setUp(fmt::format("profile = 'marklin'\nthrow_time_s = 4\nbus = 'tcp:127.0.0.1:{}'", unusedPort()));
    LabProcess control(common + Arguments{"--out", folder / "run"});
    awaitTrain("run");
    EXPECT_THAT(LabProcess(common).finish().err, HasSubstr("another RailLab is driving it"));
    control.interrupt();
    EXPECT_THAT(control.finish().err, HasSubstr("With --resume"));
    EXPECT_EQ(endField()["trains_moving"], 0);
}

TEST_F(TwoProcesses, AfterACrashTheGuardStopsTheTrainsAndTheNextStartOffersToResume)
{
    setUp(virtualCan);
    LabProcess control(common + Arguments{"--out", folder / "run"});
    awaitTrain("run");
    field->forget();
    control.signal(SIGKILL);
    std::ignore = control.finish();
    field->await("the power is off");

    const Finished again = LabProcess(common).finish();
    EXPECT_EQ(again.status, 2);
    EXPECT_THAT(again.err, HasSubstr("--resume \"" + folder / "run" + '"'));

    expectWhole(LabProcess({"--resume", folder / "run", "--out", folder / "rest", "--json"}).finish());
    EXPECT_THAT(readFile(folder / "rest/journal.jsonl"), HasSubstr(R"("event":"resumed")"));
    EXPECT_THAT(LabProcess({"--resume", folder / "rest"}).finish().err, HasSubstr("this run is complete"));
}

TEST_F(TwoProcesses, TheGuardStopsTheTrainsIfControlHangs)
{
    setUp(virtualCan + "dead_man = false");
    const LabProcess control(common + Arguments{"--out", folder / "run"});
    awaitTrain("run");
    field->forget();
    control.signal(SIGSTOP);
    field->await("the power is off");
    EXPECT_EQ(endField()["trains_moving"], 0);
}

TEST_F(TwoProcesses, OptionsThatDoNotGoWithHardwareAreRefused)
{
    const Arguments run{"run", "example", "--field", fmt::format("udp:127.0.0.1:{}", unusedPort())};
    for (const auto& [more, cause] : std::vector<std::pair<Arguments, const char*>>{
             {{"--speed", "max"}, "needs a factor"},
             {{"--lockstep"}, "cannot be held"},
             {{"--faults", folder.write("faults.toml", "version = 1")}, "give the file to raillab field"},

             {{"--resume", folder / "none"}, "it holds no run's journal"}}) {
        const Finished refused = raillab(run + more);
        EXPECT_EQ(refused.status, 2);
        EXPECT_THAT(refused.err, HasSubstr(cause));
    }
    EXPECT_THAT(raillab({"run", "example", "--field", "can:nosuch:can0"}).err,
                HasSubstr("there is no such plugin; Qt has"));
}

TEST(BundledHardwareAndFaults, AreSoundAndTheRunRecovers)
{
    EXPECT_EQ(raillab({"check", "elva/concept-1", "--hardware", inProject("config/hardware.toml")}).err, "");
    const Finished run = raillab({"run", "elva/concept-1", "--faults", inProject("config/faults.toml")});
    EXPECT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.err, HasSubstr("06:40:00 ALARM: the track has no power. To do: check the supply"));
}

} // namespace
} // namespace raillab
