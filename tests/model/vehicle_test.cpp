#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

TEST(SpeedLevels, NeverExceedALimit)
{
    const SpeedLevels table7({{14, 39_kmh}, {15, 41_kmh}, {16, 43_kmh}, {17, 46_kmh}, {18, 50_kmh}});
    EXPECT_EQ(table7.within(40_kmh), 39_kmh);
    EXPECT_EQ(table7.within(46_kmh), 46_kmh);
    EXPECT_EQ(table7.within(Speed()), Speed());
    EXPECT_EQ(table7.speedOfStep(13), Speed());
    EXPECT_EQ(table7.speedOfStep(17), 46_kmh);
}

TEST(AccelerationBands, FollowForceAndThenPower)
{
    Vehicle vehicle = plainVehicle("RB");
    vehicle.massFactor = 1.25;
    vehicle.resistance = {.a = 10};
    const auto bands = accelerationBands(vehicle, Traction{kilonewtons(100), kilowatts(1000)});
    // 100 kN on 100 t are 1 m/s², less 10 per mille of g.
    EXPECT_NEAR(bands[0].acceleration.si(), (1 - 0.0981) / 1.25, 1e-9);
    // 1000 kW give 36 kN at 100 km/h, and 34.286 kN at 105.
    EXPECT_EQ(bands[20].from, 100_kmh);
    EXPECT_NEAR(bands[20].acceleration.si(), ((0.36 + 0.34286) / 2 - 0.0981) / 1.25, 1e-5);
}

TEST(VehicleFor, GoesByTheLineAndThenByTheFirstWord)
{
    Fleet fleet;
    for (const char* name : {"ICE 1", "ICE 2", "IC 1", "RE", "RE_2"}) {
        fleet.add(plainVehicle(name));
    }
    EXPECT_EQ(*vehicleFor(fleet, "ICE 2/4"), VehicleId(1));
    EXPECT_EQ(*vehicleFor(fleet, "IC 2/4"), VehicleId(2));
    EXPECT_EQ(*vehicleFor(fleet, "re_2 1/2"), VehicleId(4));
    EXPECT_THAT(vehicleFor(fleet, "ICE 3/2").error().reason, testing::HasSubstr(R"("ICE 1" or "ICE 2")"));
    EXPECT_THAT(vehicleFor(fleet, "TGV 9").error().reason, testing::HasSubstr("no vehicle"));
}

} // namespace
} // namespace raillab
