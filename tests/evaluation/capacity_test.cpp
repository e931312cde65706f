#include "raillab/evaluation/capacity.h"
#include "raillab/report/statistics.h"

#include <gtest/gtest.h>

namespace raillab {
namespace {

/// Equal trains that take 300 s over 10 km, and block each of three circuits for 128 s.
std::vector<Transit> leavingAt(const std::vector<double>& times)
{
    std::vector<Transit> transits;
    for (const double time : times) {
        Transit& transit = transits.emplace_back(Transit{seconds(time), seconds(time + 300), 10'000_m});
        for (std::size_t block = 0; block < 3; ++block) {
            const Seconds begin = seconds(time + 80 * static_cast<double>(block));
            transit.stairway.push_back({CircuitId(block), begin, begin, begin + seconds(128)});
        }
    }
    return transits;
}

TEST(Capacity, TenEqualTrainsAnHourLeaveWhatTheirBlockingTimesDoNotTake)
{
    const Capacity capacity = capacityOf(leavingAt({0, 360, 720, 1080, 1440, 1800, 2160, 2520, 2880, 3240}));
    EXPECT_NEAR(capacity.trainsPerHour, 10, 1e-9);
    EXPECT_NEAR(capacity.meanSpeed.kmh(), 120, 1e-9);
    EXPECT_NEAR(capacity.stability.value(), 1 - 10 * 128 / 3600.0, 1e-9); // 0.644
    EXPECT_NEAR(capacity.heterogeneity.value(), 0, 1e-9);
}

TEST(Capacity, HeterogeneityComparesNeighbouringHeadwaysAtBothEnds)
{
    // Headways of 120, 240 and 120 s give two terms of 1/2 × 1/2.
    EXPECT_NEAR(capacityOf(leavingAt({0, 120, 360, 480})).heterogeneity.value(), 0.75, 1e-9);
    EXPECT_EQ(capacityOf(leavingAt({0, 120})).heterogeneity, std::nullopt);
    EXPECT_EQ(capacityOf({}).stability, std::nullopt);
}

TEST(Statistics, TheWorkedExampleOfTheThesisGivesItsReduction)
{
    // §9.1.2: 2:05:00 at the start, and 1:01:00 at the end.
    EXPECT_NEAR((DelaySums{seconds(125 * 60), seconds(61 * 60)}.relativeChange().value()), -0.512, 1e-9);
    EXPECT_EQ((DelaySums{{}, seconds(60)}.relativeChange()), std::nullopt);
}

TEST(Statistics, TheConfidenceIntervalIsStudents)
{
    // The variance is 2.5, and t is 2.776 for four degrees of freedom.
    const Estimate estimate = meanOf(std::vector<double>{1, 2, 3, 4, 5});
    EXPECT_DOUBLE_EQ(estimate.mean, 3);
    EXPECT_NEAR(estimate.margin.value(), 2.776 * std::sqrt(2.5 / 5), 0.002);
    EXPECT_EQ(meanOf(std::vector<double>{1}).margin, std::nullopt);
}

} // namespace
} // namespace raillab
