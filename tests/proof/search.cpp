#include "proof/search.h"

#include <unordered_set>

namespace raillab::proof {
namespace {

/// Only the way to a state is kept, which takes a hundredth of the memory.
struct Visit {
    std::uint32_t parent;
    std::uint32_t move;
};

std::vector<std::uint32_t> movesTo(const std::vector<Visit>& visits, std::size_t state)
{
    std::vector<std::uint32_t> way;
    for (; state > 0; state = visits[state].parent) {
        way.push_back(visits[state].move);
    }
    std::ranges::reverse(way);
    return way;
}

} // namespace

Finding search(const Network& network, const World& start, const std::vector<Move>& moves)
{
    std::vector<Visit> visits{{0, 0}};
    std::unordered_set<std::size_t> seen{start.hash()};
    Finding finding;
    World parent = start;
    World world = start;
    World next = start;
    for (std::size_t state = 0; state < visits.size() && !finding.breach; ++state) {
        if (state > 0 && visits[state].parent != visits[state - 1].parent) {
            parent = start;
            const auto way = movesTo(visits, visits[state].parent);
            std::ranges::for_each(way, [&](std::uint32_t move) { std::ignore = parent.make(moves[move]); });
        }
        world = parent;
        if (state > 0) {
            std::ignore = world.make(moves[visits[state].move]);
        }
        for (std::uint32_t move = 0; move < moves.size() && !finding.breach; ++move) {
            if (!world.allows(moves[move])) {
                continue;
            }
            ++finding.moves;
            next = world;
            finding.breach = next.make(moves[move]);
            if (finding.breach || seen.insert(next.hash()).second) {
                finding.breach = finding.breach ? finding.breach : next.breach();
                // A state just beyond the bounds is checked, but not searched from.
                if (finding.breach || next.isWithinBounds()) {
                    visits.push_back({static_cast<std::uint32_t>(state), move});
                }
            }
        }
    }
    finding.states = visits.size();
    const auto way = movesTo(visits, visits.size() - 1);
    finding.depth = way.size();
    for (const std::uint32_t move : finding.breach ? way : std::vector<std::uint32_t>()) {
        finding.story.push_back(describe(network, moves[move]));
    }
    return finding;
}

} // namespace raillab::proof
