#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// RB is due out of A two minutes before RE, and both end in B.
constexpr std::string_view oneAfterTheOther = "RB/1,A,,08:00,1\nRB/1,B,08:05,,1\nRE/1,A,,08:02,2\nRE/1,B,08:09,,2\n";
const std::string expressFirst = "0|orderChange|RE/1|A|N2|RB/1|A|N1";

TEST(Order, HoldsTheSecondTrainUntilTheFirstHasItsRoute)
{
    ThreeStations line(oneAfterTheOther);
    line.runUntil("07:59:30");
    EXPECT_EQ(line.tell({expressFirst}), "done");
    line.runUntil("08:01");
    EXPECT_THAT(line.lab.unfinishedWork(), Contains(HasSubstr("RB/1 is before A N1: the dispatcher")));
    line.finish();
    EXPECT_EQ(line.locked("RE", "A N2"), at("08:02"));
    EXPECT_GT(line.locked("RB", "A N1"), line.locked("RE", "B A"));
    EXPECT_THAT(line.wire(), Contains("07:59:30 1|orderChanged|RE/1|A|N2|RB/1|A|N1"));
}

TEST(Order, IsLiftedByItsCancellationOrItsOpposite)
{
    for (const char* lifting : {"0|orderCancel|RE/1|A|N2|RB/1|A|N1", "0|orderChange|RB/1|A|N1|RE/1|A|N2"}) {
        ThreeStations line(oneAfterTheOther);
        line.runUntil("07:59:30");
        line.tell({expressFirst});
        line.runUntil("08:01");
        EXPECT_EQ(line.tell({lifting}), "done");
        line.finish();
        EXPECT_EQ(line.locked("RB", "A N1"), at("08:01"));
        EXPECT_THAT(line.wire(), Contains("08:01:00 1|orderCancelled|RE/1|A|N2|RB/1|A|N1"));
    }
}

TEST(Order, LapsesAfterTheLongestWait)
{
    // RE stays for an hour. RB asks at 08:00, and waits ten minutes at most.
    ThreeStations line(oneAfterTheOther, "train,A\nRE/1,60\n", {.control = {.longestOrderedWait = 10min}});
    line.runUntil("07:59:30");
    line.tell({expressFirst});
    line.finish();
    EXPECT_EQ(line.locked("RB", "A N1"), at("08:10"));
}

TEST(Order, LapsesWhereTheTwoWouldWaitForEachOther)
{
    // RE is to end on the track where RB stands, so it cannot get there first. It stands before B by 08:04.
    ThreeStations line("RB/1,B,,08:00,1\nRB/1,C,08:05,,1\nRE/1,A,,08:00,2\nRE/1,B,08:04,,1\n");
    line.runUntil("07:59:30");
    EXPECT_EQ(line.tell({"0|orderChange|RE/1|B|A|RB/1|B|N1"}), "done");
    line.finish();
    EXPECT_GT(line.locked("RB", "B N1"), at("08:01"));
    EXPECT_LT(line.locked("RB", "B N1"), at("08:05"));
}

TEST(Order, IsRefusedWithItsReason)
{
    ThreeStations line(oneAfterTheOther);
    line.runUntil("08:00:30");
    EXPECT_EQ(line.tell({expressFirst}), "the route of RB/1 from A N1 is already claimed");
    EXPECT_EQ(line.tell({"0|orderChange|RE/1|A|N1|RB/1|B|A"}), "RE/1 does not pass A N1");
    EXPECT_EQ(line.tell({"0|orderChange|RE/1|A|N2|RE/1|B|A"}), "RE/1 and RE/1 are the same vehicle");
    EXPECT_THAT(line.tell({"0|orderChange|RE/7|A|N2|RB/1|B|A"}), HasSubstr("RE/7"));
    EXPECT_THAT(line.tell({"0|orderChange|RE/1|A|N9|RB/1|B|A"}), HasSubstr("N9"));
    line.finish();
}

} // namespace
} // namespace raillab
