#include "raillab/formats/connection_table.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct ConnectionTable : testing::Test {
    std::vector<Connection> read(const std::string& rows)
    {
        return readConnections({"connections", "feeder,station,train,transfer,longest_wait\n" + rows},
                               scenario.network->infrastructure, scenario.timetable, {"RB/1", "IC/1"}, diagnostics);
    }

    Scenario scenario = ThreeStations("RB/1,A,,08:00,1\nRB/1,B,08:05,,1\nRE/1,B,,08:08,2\nRE/1,C,08:13,,2\n").scenario;
    Diagnostics diagnostics;
};

TEST_F(ConnectionTable, NamesTwoRunsAndAStation)
{
    const auto connections = read("rb/1,B,RE/1,2.5,10\nRB/1,B,RE/1,3,\nIC/1,B,RE/1,3,\n");
    ASSERT_EQ(connections.size(), 2) << "IC/1 is left out of this timetable";
    const auto& [feeder, feederCall, run, call, transfer, longestWait] = connections[0];
    EXPECT_EQ(std::tuple(feeder, feederCall, run, call), std::tuple(RunId(0), 1, RunId(1), 0));
    EXPECT_EQ(std::tuple(transfer, longestWait, connections[1].longestWait), std::tuple(150s, 10min, std::nullopt));
    EXPECT_THAT(messages(diagnostics), testing::IsEmpty());
}

TEST_F(ConnectionTable, EachFaultHasItsLineAndCause)
{
    std::ignore = read("RB/2,B,RE/1,2,\nRB/1,X,RE/1,2,\nRB/1,A,RE/1,2,\nRE/1,C,RB/1,2,\nRB/1,B,RE/1,soon,\n"
                       "RB/1,B,RE/1,2,-1\nRB/1,B,RE/1,4,\n");
    EXPECT_THAT(
        messages(diagnostics),
        ElementsAre(
            HasSubstr(":2: error: "), HasSubstr(":3: error: "),
            "connections:4: error: RB/1 has no stop at A where passengers could get off",
            "connections:5: error: RB/1 has no stop at C where passengers could get on",
            "connections:6: error: transfer is \"soon\", but must be minutes from 0 to 1440",
            "connections:7: error: longest_wait is \"-1\", but must be minutes from 0 to 1440",
            "connections:8: warning: by the timetable, RE/1 leaves 0:01:00 too early for the passengers of RB/1"));
}

} // namespace
} // namespace raillab
