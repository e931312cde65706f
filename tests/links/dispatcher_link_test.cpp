// The built program, over real sockets on loopback.

#include "raillab/core/text.h"
#include "support/lab_bench.h"
#include "support/storm.h"
#include "support/wire.h"

#include <QTcpServer>
#include <nlohmann/json.hpp>

#include <list>
#include <set>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

std::set<std::string> kindsOf(const std::vector<std::string>& lines)
{
    std::set<std::string> kinds;
    for (const std::string& line : lines) {
        kinds.emplace(split(line, '|').at(1));
    }
    return kinds;
}

struct Link : testing::Test {
    /// Writes its run to the folder `run`.
    LabProcess lockstep(std::vector<std::string> arguments, const std::string& run = "run") const
    {
        arguments.insert(arguments.end(), {"--listen", "127.0.0.1:0", "--lockstep", "--json", "--out", folder / run});
        return LabProcess(arguments);
    }

    struct Row {
        std::optional<LabTime> arrival;
        std::optional<LabTime> departure;
        std::string track;
    };

    /// Of calls.csv.
    [[nodiscard]] Row call(const std::string& train, const std::string& station) const
    {
        const std::string table = readFile(folder / "run/calls.csv");
        const std::size_t begin = table.find('\n' + train + ',' + station + ',') + 1;
        const auto cells = split(std::string_view(table).substr(begin, table.find('\n', begin) - begin), ',');
        return {parseClock(cells.at(4)), parseClock(cells.at(5)), std::string(cells.at(6))};
    }

    ScratchFolder folder;
};

MATCHER_P(IsWithin10sOf, clock, "")
{
    *result_listener << formatClock(arg.value());
    return std::chrono::abs(*arg - at(clock)) <= 10s;
}

TEST_F(Link, EachKindOfMeasureChangesWhatTheTrainDoes)
{
    LabProcess lab = lockstep({"elva/concept-1"});
    Wire wire(lab.port());
    wire.send("0|hello|test");
    wire.idleUntil("06:20");
    for (const char* line : {
             "0|timeChange|RE 2/2|NEWK|07:00:30|07:00:30",            // Bending.
             "0|timeChange|RB 1/2|NZB|06:29:34|06:32:00",             // A longer dwell.
             "0|timeChange|LDF 1/2|NE|07:07:00|07:09:00",             // An added stop.
             "0|timeChange|RF 2/2|NZB|06:58:00|06:58:00",             // A cancelled stop.
             "0|routeChange|RE 1/4|NE|NMH(1) \u2013 1 \u2013 NEH(1)", // A changed track.
             "0|routeChange|RE 1/2|NM|3 - NMB(2)",                    // Wrong-line running.
             "0|routeChange|RE 1/2|NMB|NM(2) - 2 - NMH(2)",
             "0|routeChange|RE 1/2|NMH|NMB(2) - 2 - NE(2)",
             "0|dispatchingDone",
         }) {
        wire.send(line);
    }
    wire.dispatch();
    ASSERT_EQ(lab.finish().status, 0);
    EXPECT_THAT(wire.heard, Not(Contains(HasSubstr("rejected"))));
    EXPECT_EQ(wire.heard.back(), "1|finished");

    EXPECT_THAT(call("RE 2/2", "NEWK").arrival, IsWithin10sOf("07:00:30"));
    EXPECT_THAT(call("RB 1/2", "NZB").departure, IsWithin10sOf("06:32:00"));
    EXPECT_THAT(call("LDF 1/2", "NE").arrival, IsWithin10sOf("07:07:00"));
    EXPECT_THAT(call("LDF 1/2", "NE").departure, IsWithin10sOf("07:09:00"));
    EXPECT_THAT(call("RF 2/2", "NZB").arrival, IsWithin10sOf("06:58:00"));
    EXPECT_EQ(call("RF 2/2", "NZB").departure, call("RF 2/2", "NZB").arrival);
    EXPECT_EQ(call("RE 1/4", "NE").track, "1");
    EXPECT_EQ(call("RE 1/2", "NMB").track, "2");
}

TEST_F(Link, AnIdleClientChangesNothingAndHearsOnlyTheFive)
{
    LabProcess lab = lockstep({"elva/concept-2", "--delays", "case-03", "--set", "link.position_period_s=60"});
    Wire wire(lab.port());
    wire.send("nonsense");
    wire.dispatch();
    EXPECT_EQ(nlohmann::json::parse(lab.finish().out)["messages_rejected"], 1);
    EXPECT_THAT(kindsOf(wire.heard), testing::ElementsAre("predictedTimeOfEntry", "reachedSignal", "requestDispatching",
                                                          "synchronizeTime", "trainRouteClaimed"));
    ASSERT_EQ(raillab({"run", "elva/concept-2", "--delays", "case-03", "--out", folder / "alone"}).status, 0);
    EXPECT_EQ(readFile(folder / "run/calls.csv"), readFile(folder / "alone/calls.csv"));
}

TEST_F(Link, AStormLeavesEveryRunCompleteAndSafeAndIsRepeatable)
{
    const Scenario scenario = bundled("elva/concept-3");
    for (const std::string run : {"a", "b"}) {
        LabProcess lab = lockstep({"elva/concept-3", "--delays", "case-02"}, run);
        Wire wire(lab.port());
        Random random(7);
        Random packets(run == "a" ? 1 : 2);
        wire.send("0|hello|storm");
        wire.dispatch([&](LabTime now) {
            std::string bytes;
            for (int line = 0; line < 8 && now < at("09:00"); ++line) {
                bytes += (random.chance(0.7) ? senselessMeasure : garbage)(scenario, now, random) + '\n';
            }
            for (std::size_t sent = 0, size = 0; sent < bytes.size(); sent += size) {
                size = 1 + packets.below(200);
                wire.sendBytes(std::string_view(bytes).substr(sent, size));
            }
        });
        const Finished finished = lab.finish();
        ASSERT_EQ(finished.status, 0) << finished.err;
        const auto summary = nlohmann::json::parse(finished.out);
        EXPECT_EQ(summary["runs_completed"], summary["runs_planned"]);
        EXPECT_EQ(summary["emergency_stops"], 0);
        EXPECT_EQ(summary["messages_rejected"], std::ranges::count_if(wire.heard, [](const std::string& line) {
                      return line.starts_with("1|rejected|");
                  }));
        EXPECT_TRUE(std::ranges::all_of(wire.heard, isUtf8));
    }
    EXPECT_TRUE(isUtf8(readFile(folder / "a/messages.log")));
    const std::string journal = readFile(folder / "a/journal.jsonl");
    EXPECT_TRUE(std::ranges::all_of(split(trimmed(journal), '\n'),
                                    [](std::string_view line) { return nlohmann::json::accept(line); }));
    EXPECT_TRUE(readFolder(folder / "a") == readFolder(folder / "b"));
    const Finished forecast = raillab({"forecast", "elva/concept-3", "--messages", folder / "a/messages.log"});
    EXPECT_EQ(forecast.status, 0);
    EXPECT_EQ(forecast.err, "");
}

TEST_F(Link, ADispatcherThatDropsAndReturnsIsBroughtUpToDate)
{
    LabProcess lab = lockstep({"elva/concept-1", "--set", "link.grace_s=100"});
    Wire(lab.port()).idleUntil("06:25");
    Wire wire(lab.port());
    wire.readUntil("requestDispatching");
    EXPECT_EQ(wire.heard.front(), "1|synchronizeTime|06:25:00");
    EXPECT_THAT(wire.heard, Contains("1|predictedTimeOfEntry|LDF 1/2|06:48:16|NM|A"));
    EXPECT_THAT(wire.heard, Not(Contains(HasSubstr("Entry|ICE 1/2"))));
    EXPECT_THAT(wire.heard, Contains(HasSubstr("1|reachedSignal|RE 1/2|NM|N3|06:23:")));
    wire.send("0|timeChange|RB 1/2|NZB||06:32:00\n0|dispatchingDone");
    wire.dispatch();
    ASSERT_EQ(lab.finish().status, 0);
    EXPECT_THAT(call("RB 1/2", "NZB").departure, IsWithin10sOf("06:32:00"));
}

TEST_F(Link, TheTrainsRunOnWhenTheDispatcherStaysAway)
{
    LabProcess lab = lockstep({"example", "--set", "link.grace_s=0.05"});
    Wire(lab.port()).idleUntil("08:10");
    const Finished finished = lab.finish();
    EXPECT_EQ(finished.status, 0);
    EXPECT_THAT(finished.err, HasSubstr("08:10:00 the trains run on without a dispatcher"));
}

TEST_F(Link, ASilentLockstepClientTimesOutAndTheResultsSoFarAreKept)
{
    LabProcess lab = lockstep({"example", "--set", "link.timeout_s=0.05"});
    const Wire wire(lab.port());
    const Finished finished = lab.finish();
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(finished.err,
                HasSubstr("did not answer the requestDispatching of 07:59:00 with 0|dispatchingDone within 0.05 s"));
    EXPECT_THAT(readFile(folder / "run/summary.json"), HasSubstr("\"runs_completed\": 0"));
}

TEST_F(Link, OnlyOneClientDispatchesAndALatecomerIsToldTheTime)
{
    // Without lockstep the clock runs at once, and at the speed of the wall clock.
    LabProcess lab({"example", "--listen", "0", "--set", "start=07:00:00"});
    auto first = std::make_unique<Wire>(lab.port());
    EXPECT_THAT(first->read(), testing::StartsWith("1|synchronizeTime|07:0"));
    Wire second(lab.port());
    second.send("0|subscribe\n0|timeChange|RB 1/2|AD||08:01:00");
    EXPECT_EQ(second.readUntil("rejected"), "1|rejected|another client dispatches");
    first->send("0|timeChange|RB 1/2|Altdorf||08:02:00");
    EXPECT_EQ(second.readUntil("timeChanged"), "1|timeChanged|RB 1/2|AD||08:02:00");

    first.reset();
    lab.await("has gone");
    second.send("0|timeChange|RB 1/2|AD||08:03:00");
    EXPECT_EQ(second.readUntil("timeChanged"), "1|timeChanged|RB 1/2|AD||08:03:00");
    // No dispatchingDone follows this one, and it is refused all the same.
    second.send("0|routeChange|RB 1/2|BH|2");
    EXPECT_THAT(second.readUntil("rejected"), HasSubstr("stopping position"));
    lab.interrupt();
    EXPECT_EQ(second.readUntil("finished"), "1|finished");
}

TEST_F(Link, TheLabCanConnectAndFrameItsLinesAsTheDispatcherWants)
{
    QTcpServer server;
    ASSERT_TRUE(server.listen(QHostAddress::LocalHost));
    LabProcess lab({"example", "--connect", "127.0.0.1:" + std::to_string(server.serverPort()), "--lockstep", "--set",
                    "link.terminator=crlf", "--set", "link.padding=true", "--set", "link.grace_s=100"});
    for (const bool hangsUp : {true, false}) {
        ASSERT_TRUE(server.waitForNewConnection(120'000));
        Wire wire(server.nextPendingConnection());
        EXPECT_EQ(wire.read(), "1 | synchronizeTime | 07:59:00\r\n");
        if (!hangsUp) {
            wire.dispatch();
        }
    }
    EXPECT_EQ(lab.finish().status, 0);
}

TEST_F(Link, OnlyAllowedPeersGetIn)
{
    LabProcess lab = lockstep({"example", "--allow", "127.0.0.2,127.0.1.0/24"});
    EXPECT_EQ(Wire(lab.port(), "127.0.0.3").read(), "");
    Wire allowed(lab.port(), "127.0.0.2");
    EXPECT_THAT(Wire(lab.port(), "127.0.1.9").read(), HasSubstr("synchronizeTime"));
    allowed.dispatch();
    const Finished finished = lab.finish();
    EXPECT_EQ(finished.status, 0);
    EXPECT_THAT(finished.err, HasSubstr("127.0.0.3 is not an allowed peer"));
}

TEST_F(Link, ANinthClientIsTurnedAway)
{
    LabProcess lab = lockstep({"example"});
    std::list<Wire> wires;
    for (int client = 1; client <= 9; ++client) {
        EXPECT_EQ(wires.emplace_back(lab.port()).read().empty(), client == 9);
    }
    wires.front().dispatch();
    EXPECT_THAT(lab.finish().err, HasSubstr("is turned away: 8 clients are connected"));
}

TEST_F(Link, AClientThatDoesNotReadIsDropped)
{
    LabProcess lab = lockstep({"example", "--set", "link.grace_s=0", "--set", "link.timeout_s=300"});
    const quint16 port = lab.port();
    // Each line gets an answer of 400 bytes. This socket never reads, where a Wire would as it writes.
    const Finished client = execute(
        RAILLAB_PYTHON, {"-c", "import socket; s = socket.create_connection(('127.0.0.1', " + std::to_string(port) +
                                   ")); s.sendall(b'0|hello|deaf\\n')\n"
                                   "while True: s.sendall(b'0|' + b'\\1' * 100 + b'\\n')"});
    EXPECT_THAT(client.err, testing::ContainsRegex("ConnectionReset|BrokenPipe"));
    const Finished finished = lab.finish();
    EXPECT_EQ(finished.status, 0);
    EXPECT_THAT(finished.err, HasSubstr("is dropped: it does not read its messages"));
}

TEST_F(Link, BadAddressesGetStatus2AndLeaveNoFolder)
{
    QTcpServer taken;
    ASSERT_TRUE(taken.listen(QHostAddress::LocalHost));
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
        {{"--listen", "192.0.2.1:0"}, "name those that may with --allow"},
        {{"--listen", "127.0.0.1:" + std::to_string(taken.serverPort())}, "cannot listen there"},
        {{"--listen", "127.0.0.1:70000"}, "is not HOST:PORT"},
        {{"--listen", "127.0.0.1:0", "--allow", "friends"}, "--allow friends is neither an IP address nor a subnet"},
        {{"--dispatcher", "none", "--lockstep"}, "need external"},
    };
    for (auto [arguments, message] : cases) {
        arguments.insert(arguments.end(), {"example", "--out", folder / "run"});
        const Finished finished = LabProcess(arguments).finish();
        EXPECT_EQ(finished.status, 2) << message;
        EXPECT_THAT(finished.err, HasSubstr(message));
    }
    EXPECT_FALSE(std::filesystem::exists(folder / "run"));
}

TEST_F(Link, TheExampleClientKeepsAConnection)
{
    // ICE 1/2 is announced for 06:27:05, 670 s late. It is planned at NE at 06:26:52, and changing takes 120 s.
    LabProcess lab = lockstep({"elva/concept-1", "--delays", "case-04"});
    const Finished client =
        execute(RAILLAB_PYTHON,
                {inProject("tools/example_client.py"), "127.0.0.1:" + std::to_string(lab.port()), "--timetable",
                 inProject("resources/scenarios/elva/concept-1/timetable.csv"), "--keep", "ICE 1/2", "NE", "RE 1/2"});
    EXPECT_EQ(client.out, "timeChange | RE 1/2 | NE |  | 06:40:02\nfinished\n") << client.err;
    ASSERT_EQ(lab.finish().status, 0);
    EXPECT_THAT(call("RE 1/2", "NE").departure, IsWithin10sOf("06:40:02"));
}

} // namespace
} // namespace raillab
