#include "support/files.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

TEST(SumoExport, SumoRunsItInTheLabsTime)
{
    const ScratchFolder folder;
    const Arguments scenario{"elva/energy", "--delays", "none"};
    ASSERT_EQ(raillab(Arguments{"export"} + scenario + Arguments{"--format", "sumo", "--out", folder / ""}).status, 0);
    ASSERT_EQ(execute("netconvert", {"-c", folder / "lab.netccfg"}).status, 0);
    ASSERT_EQ(execute("sumo", {"-c", folder / "lab.sumocfg", "--tripinfo-output", folder / "trips.xml"}).status, 0);

    // The RE runs flat out from 06:02:00 to 06:18:55.
    const std::string trips = readFile(folder / "trips.xml");
    const std::size_t duration = trips.find("duration=\"", trips.find("<tripinfo id=\"RE"));
    ASSERT_NE(duration, std::string::npos);
    EXPECT_NEAR(std::stod(trips.substr(duration + 10)), 1015, 10);
}

TEST(SumoExport, NeedsAFolderAndKeepsWhatIsThere)
{
    const ScratchFolder folder;
    const Arguments command{"export", "example", "--format", "sumo"};
    EXPECT_EQ(raillab(command).status, 2);
    folder.write("lab.rou.xml", "mine");
    EXPECT_THAT(raillab(command + Arguments{"--out", folder / ""}).err, testing::HasSubstr("--force"));
    EXPECT_EQ(readFile(folder / "lab.rou.xml"), "mine");
}

TEST(GeneratedNetwork, ADelayCrossesIntoTheNextRegion)
{
    const ScratchFolder folder;
    ASSERT_EQ(
        execute(RAILLAB_PYTHON, {"-B", inProject("tools/scenarios/network.py"), folder / "n", "--regions", "2"}).status,
        0);
    // The shuttle of region 1 stays on the track in M-Dorf of region 2 that the RB there needs at 06:51.
    const std::string delays = folder.write("d.csv", "train,2-NM\n1-S 2/1,25\n");
    ASSERT_EQ(raillab({"run", folder / "n", "--delays", delays, "--out", folder / "r"}).status, 0);
    const std::string trains = readFile(folder / "r/trains.csv");
    EXPECT_THAT(trains, testing::ContainsRegex("\n2-RB 2/2,RB,1,0.000,[0-9]{3}"));
    EXPECT_THAT(trains, testing::ContainsRegex("\n1-RB 2/2,RB,1,0.000,[0-9]\\."));
}

} // namespace
} // namespace raillab
