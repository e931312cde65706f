#include "support/lab_bench.h"

namespace raillab {
namespace {

/// RB and then ICE ask in one millisecond for routes over the same switch.
std::string firstToLeaveUnder(WaitingOrder order)
{
    const auto network =
        networkOf(threeStations, {plainVehicle("RB"), plainVehicle("ICE", 100_m, TrainClass::HighSpeed)});
    LabBench bench(scenarioOf(network, "RB/1,A,,08:00,1\nRB/1,B,08:05,,1\nICE/1,A,,08:00,2\nICE/1,B,08:05,,2", "",
                              {.control = {.waitingOrder = order}}));
    bench.runToEnd();
    return network->fleet[bench.events<event::RouteLocked>().at(0).second.vehicle].name;
}

TEST(WaitingList, GrantsOneOfTwoRequestsOfOneMillisecondByOrderOrPriority)
{
    EXPECT_EQ(firstToLeaveUnder(WaitingOrder::FirstCome), "RB");
    EXPECT_EQ(firstToLeaveUnder(WaitingOrder::ByWeight), "ICE");
}

TEST(WaitingList, GrantsARequestInTheMillisecondInWhichItsTrackIsFree)
{
    ThreeStations bench("RB/1,A,,08:00,1\nRB/1,B,08:05,,1\nRE/1,A,,08:01,2\nRE/1,B,08:09,,2");
    bench.finish();
    const CircuitId last = bench.route("A N2", "B A")->sections.back().circuit;
    const auto changes = bench.events<event::Occupation>();
    const auto left = std::ranges::find_if(
        changes, [&](const auto& each) { return each.second.circuit == last && !each.second.begins; });
    ASSERT_NE(left, changes.end());
    EXPECT_EQ(bench.locked("RE", "A N2"), left->first);
}

} // namespace
} // namespace raillab
