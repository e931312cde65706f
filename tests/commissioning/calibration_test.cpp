#include "raillab/commissioning/calibration.h"
#include "raillab/commissioning/commissioning.h"
#include "raillab/formats/trains_file.h"
#include "support/lab_bench.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using testing::HasSubstr;

/// It does not move below step 3, passes 10 km/h at step 7, and RB's top speed of 100 at step 57.
double hiddenKmh(int step)
{
    return step < 3 ? 0 : 1.4 * step + 0.0065 * step * step;
}

struct Calibrate : testing::Test {
    [[nodiscard]] Finished run(const std::string& diagnostics, const std::string& detection = "axle-counts") const
    {
        std::string table = "level,speed\n";
        for (int step = 1; step <= 126; ++step) {
            table += fmt::format("{},{}\n", step, hiddenKmh(step));
        }
        folder.write("hidden.csv", table);
        return raillab({"calibrate", "elva/concept-1", "--vehicle", "3", "--json", "--out",
                        folder.write("levels.csv", "old"), "--set", "hardware.detection=" + detection, "--faults",
                        folder.write("faults.toml", "true_speeds = {RB = 'hidden.csv'}\n" + diagnostics)});
    }

    ScratchFolder folder;
};

TEST_F(Calibrate, RecoversAHiddenTableToOnePercentDespiteJitterAndLateFrames)
{
    for (const char* detection : {"axle-pulses", "occupancy"}) {
        SCOPED_TRACE(detection);
        const Finished done = run("detector_jitter_ms = 200\nframes = {late_percent = 3, late_ms = 600}", detection);
        ASSERT_EQ(done.status, 0) << done.err;
        Diagnostics diagnostics;
        const SpeedLevels levels = readSpeedLevels({"levels", readFile(folder / "levels.csv")}, diagnostics).value();
        ASSERT_EQ(levels.size(), 1 + 57 - 6);
        for (int step = 7; step <= 57; ++step) {
            EXPECT_NEAR(levels.speedOfStep(static_cast<std::uint8_t>(step)).kmh(), hiddenKmh(step),
                        0.01 * hiddenKmh(step));
        }
        // 10.12 km/h are 281 cm/s, or 1.41 at 1:200.
        EXPECT_NEAR(nlohmann::json::parse(done.out)["levels"][0]["model_cm_s"], 1.41, 0.015);
        EXPECT_EQ(readFile(folder / "levels.csv.old"), "old");
    }
}

TEST_F(Calibrate, KeepsTheOldTableIfItCannotFinish)
{
    for (const auto& [fault, cause] :
         {std::pair("kind = 'stall'\nname = 'RB'\nat = '00:30'", "RB has stalled"),
          {"kind = 'power-cut'\nat = '00:30'", "have been stopped"},
          {"kind = 'stall'\nname = 'RB'\nat = '00:00'", "check its address, place and direction"}}) {
        const Finished done = run(std::string("[[fault]]\n") + fault);
        EXPECT_EQ(done.status, 1);
        EXPECT_THAT(done.err, HasSubstr(cause));
        EXPECT_EQ(readFile(folder / "levels.csv"), "old");
    }
}

TEST(Timings, LeaveOutAWildOneAndAverageTheDirections)
{
    Timings timings;
    for (const double time : {10.0, 10.01, 9.99, 14.0}) {
        timings.add(false, seconds(time));
    }
    timings.add(true, seconds(11));
    EXPECT_FALSE(timings.suffice(2));
    timings.add(true, seconds(11));
    EXPECT_TRUE(timings.suffice(2));
    EXPECT_EQ(timings.outliers(), 1);
    EXPECT_DOUBLE_EQ(timings.mean().seconds(), 10.5);
}

TEST_F(Calibrate, MeasuresADecodersInertiaAndSaysWhichCvToSet)
{
    for (const auto& [key, cv] : {std::pair("braking_cv", 4), {"acceleration_cv", 3}}) {
        const Finished done =
            raillab({"calibrate", "elva/concept-1", "--vehicle", "3", "--out", folder / "levels.csv", "--faults",
                     folder.write("faults.toml", fmt::format("devices = {{{} = 20}}", key))});
        EXPECT_EQ(done.status, 1);
        EXPECT_THAT(done.err,
                    testing::ContainsRegex(fmt::format("as if CV {} were (1[89]|2[012]); set CV 3 and CV 4 to 0", cv)));
    }
}

TEST_F(Calibrate, WorksOnTheExampleAndOnEachStation)
{
    for (const char* profile : {"raillab", "marklin", "z21", "dcc-ex"}) {
        const Finished done =
            raillab({"calibrate", "example", "--vehicle", "3", "--out", folder / "levels.csv", "--set",
                     std::string("hardware.profile=") + profile, "--set", "hardware.throw_time_s=2"});
        EXPECT_EQ(done.status, 0) << profile << done.err;
    }
}

} // namespace
} // namespace raillab
