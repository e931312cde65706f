#include "raillab/solver/deadlock_guard.h"

#include "raillab/core/random.h"

#include <gmock/gmock.h>

#include <map>

namespace raillab {
namespace {

using Journeys = Table<VehicleId, Journey>;

/// Over one resource after another. The vehicle holds the last `length` of them, and vanishes at the end.
Journey journeyOver(const std::vector<std::size_t>& resources, std::size_t length = 1)
{
    Journey journey{.holds = {ResourceId(resources.front())}};
    std::vector<ResourceId> held = journey.holds;
    for (const std::size_t resource : std::span(resources).subspan(1)) {
        held.emplace_back(resource);
        held.erase(held.begin(), held.begin() + (held.size() > length ? 1 : 0));
        journey.moves.push_back({.needs = {ResourceId(resource)}, .holds = held});
    }
    journey.moves.emplace_back();
    return journey;
}

Journeys journeysOf(const std::vector<Journey>& list)
{
    Journeys journeys;
    std::ranges::for_each(list, [&](const Journey& each) { journeys.add(each); });
    return journeys;
}

/// Tries every order of moves.
class Exhaustive {
public:
    explicit Exhaustive(const std::vector<Journey>& journeys) : m_journeys(journeys) {}

    bool allows(std::vector<std::size_t> made, std::size_t mover)
    {
        if (made[mover] == m_journeys[mover].moves.size()) {
            return false;
        }
        for (std::size_t other = 0; other < made.size(); ++other) {
            const Journey& journey = m_journeys[other];
            const auto& held = made[other] == 0 ? journey.holds : journey.moves[made[other] - 1].holds;
            if (other != mover &&
                std::ranges::find_first_of(held, m_journeys[mover].moves[made[mover]].needs) != held.end()) {
                return false;
            }
        }
        ++made[mover];
        return canFinish(made);
    }

    bool canFinish(const std::vector<std::size_t>& made)
    {
        if (!m_known.contains(made)) {
            bool done = true;
            bool goesOn = false;
            for (std::size_t mover = 0; mover < made.size(); ++mover) {
                done = done && made[mover] == m_journeys[mover].moves.size();
                goesOn = goesOn || allows(made, mover);
            }
            m_known[made] = done || goesOn;
        }
        return m_known[made];
    }

private:
    const std::vector<Journey>& m_journeys;
    std::map<std::vector<std::size_t>, bool> m_known;
};

std::vector<Journey> randomJourneys(Random& random)
{
    constexpr std::size_t resources = 9;
    std::vector<Journey> journeys;
    for (std::size_t vehicle = 0, count = 2 + random.below(3); vehicle < count; ++vehicle) {
        std::vector<std::size_t> way{vehicle};
        while (way.size() < 6) {
            way.push_back((way.back() + 1 + random.below(resources - 1)) % resources);
        }
        Journey& journey = journeys.emplace_back(journeyOver(way, 1 + random.below(2)));
        journey.moves.resize(journey.moves.size() - (random.chance(0.1) ? 1 : 0)); // This one stays for good.
    }
    return journeys;
}

TEST(DeadlockGuard, KeepsATrainOutOfASingleTrackThatAnOpposingOneMustCross)
{
    // 0 --\         /-- 4
    //      2 ----- 3
    // 1 --/         \-- 5
    auto guard = DeadlockGuard::create(journeysOf({journeyOver({0, 2, 3, 4}), journeyOver({5, 3, 2, 1})}));
    ASSERT_TRUE(guard->advance(VehicleId(1)));
    const auto refused = guard->advance(VehicleId(0));
    ASSERT_FALSE(refused);
    EXPECT_THAT(refused.error(), testing::Contains(Progress{VehicleId(1), 1}));
    ASSERT_TRUE(guard->advance(VehicleId(1)));
    ASSERT_TRUE(guard->advance(VehicleId(1)));
    EXPECT_TRUE(guard->advance(VehicleId(0)));
}

TEST(DeadlockGuard, RefusesJourneysThatCannotAllBeMade)
{
    EXPECT_FALSE(DeadlockGuard::create(journeysOf({journeyOver({0, 1, 2}), journeyOver({2, 1, 0})})));
}

TEST(DeadlockGuard, KeepsTheOldJourneyIfTheNewOneMustDeadlock)
{
    auto guard = DeadlockGuard::create(journeysOf({journeyOver({0, 1, 2}), journeyOver({2, 1, 3})}));
    EXPECT_FALSE(guard->replace({{VehicleId(1), journeyOver({2, 1, 0})}}));
    for (const std::size_t mover : {1U, 1U, 0U, 0U}) {
        EXPECT_TRUE(guard->advance(VehicleId(mover)));
    }
}

TEST(DeadlockGuard, AllowsExactlyTheMovesThatAnExhaustiveSearchDoes)
{
    int refusals = 0;
    for (std::uint64_t seed = 1; seed <= 400; ++seed) {
        Random random(seed);
        const std::vector<Journey> journeys = randomJourneys(random);
        Exhaustive exhaustive(journeys);
        std::vector<std::size_t> made(journeys.size());
        auto guard = DeadlockGuard::create(journeysOf(journeys));
        ASSERT_EQ(static_cast<bool>(guard), exhaustive.canFinish(made)) << "seed " << seed;
        for (int attempt = 0; guard && attempt < 80; ++attempt) {
            const std::size_t mover = random.below(made.size());
            const bool allowed = exhaustive.allows(made, mover);
            ASSERT_EQ(static_cast<bool>(guard->advance(VehicleId(mover))), allowed) << "seed " << seed;
            made[mover] += allowed ? 1 : 0;
            refusals += !allowed && made[mover] < journeys[mover].moves.size() ? 1 : 0;
        }
    }
    EXPECT_GT(refusals, 1000);
}

} // namespace
} // namespace raillab
