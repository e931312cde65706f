#include "raillab/model/uncertainty.h"

#include <gtest/gtest.h>

namespace raillab {
namespace {

TEST(UncertaintyDraws, HaveTheMeansOfTheirSettings)
{
    constexpr std::size_t count = 10'000;
    const UncertaintyDraws draws(Uncertainty::atLevel(5), 1);
    double slowness = 0;
    Duration dwells{};
    Duration errors{};
    Duration bias{};
    int lineDelays = 0;
    for (std::size_t index = 0; index < count; ++index) {
        const RunId run(index / 10);
        slowness += draws.slowness(run, index % 10);
        dwells += draws.longerDwell(run, index % 10);
        lineDelays += draws.lineDelay(run, index % 10) ? 1 : 0;
        errors += std::chrono::abs(draws.entryError(RunId(index)));
        bias += draws.entryError(RunId(index));
    }
    // The mean of 10,000 exponential draws has a standard error of 1 %, and a count of 500 one of 22. Each bound is
    // four of those.
    EXPECT_NEAR(slowness / count, 5 * 0.02, 0.004);
    EXPECT_NEAR(toSeconds(dwells).seconds() / count, 5 * 10, 2);
    EXPECT_NEAR(toSeconds(errors).seconds() / count, 5 * 60, 12);
    EXPECT_NEAR(toSeconds(bias).seconds() / count, 0, 17); // With a sign, the error is sqrt(2) times as large.
    EXPECT_NEAR(lineDelays, 5 * 0.01 * count, 88);
}

TEST(UncertaintyDraws, DependOnTheSeedAndNotOnWhatWasAskedBefore)
{
    const Uncertainty level = Uncertainty::atLevel(1);
    const UncertaintyDraws used(level, 7);
    std::ignore = used.slowness(RunId(0), 0);
    std::ignore = used.lagOf("RE 1");
    EXPECT_EQ(used.slowness(RunId(3), 2), UncertaintyDraws(level, 7).slowness(RunId(3), 2));
    EXPECT_NE(used.slowness(RunId(3), 2), UncertaintyDraws(level, 8).slowness(RunId(3), 2));
}

} // namespace
} // namespace raillab
