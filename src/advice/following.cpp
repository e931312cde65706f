#include "following.h"

#include <map>

namespace raillab {
namespace {

/// The circuits from which a train comes to one, and to which it goes on.
struct Neighbours {
    std::optional<CircuitId> before;
    std::optional<CircuitId> after;
};

std::map<CircuitId, Neighbours> neighboursOn(const Stairway& stairway)
{
    std::map<CircuitId, Neighbours> all;
    std::optional<CircuitId> last;
    for (const BlockingTime& time : stairway) {
        if (!time.isOverlap && time.circuit != last) {
            all[time.circuit].before = last;
            if (last) {
                all[*last].after = time.circuit;
            }
            last = time.circuit;
        }
    }
    return all;
}

} // namespace

std::vector<Following> followingsOf(std::span<const TrainPath> paths, std::span<const Stairway> stairways)
{
    std::vector<std::map<CircuitId, Neighbours>> ways;
    std::map<CircuitId, std::vector<Following::Party>> users;
    for (std::size_t path = 0; path < paths.size(); ++path) {
        ways.push_back(neighboursOn(stairways[path]));
        for (std::size_t index = 0; index < stairways[path].size(); ++index) {
            users[stairways[path][index].circuit].push_back({path, index});
        }
    }
    const auto turnOf = [&](Following::Party party) {
        return paths[party.path].turns[stairways[party.path][party.index].step];
    };
    std::vector<Following> followings;
    for (auto& [circuit, parties] : users) {
        std::ranges::stable_sort(parties, {}, turnOf);
        for (auto follower = parties.begin(); follower != parties.end(); ++follower) {
            const auto isOther = [&](Following::Party each) { return each.path != follower->path; };
            const auto leader = std::find_if(std::make_reverse_iterator(follower), parties.rend(), isOther);
            if (leader == parties.rend() || paths[leader->path].vehicle == paths[follower->path].vehicle) {
                continue;
            }
            const Neighbours one = ways[leader->path][circuit];
            const Neighbours other = ways[follower->path][circuit];
            if ((one.before && one.before == other.before) || (one.after && one.after == other.after)) {
                followings.push_back({*leader, *follower});
            }
        }
    }
    return followings;
}

} // namespace raillab
