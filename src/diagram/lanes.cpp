#include "lanes.h"

#include <map>
#include <numeric>
#include <set>

namespace raillab {
namespace {

/// Puts whole tracks in order from top to bottom, each where it costs least among those already there.
class Stacker {
public:
    Stacker(const std::vector<Piece>& pieces, const std::vector<Slant>& slants) : m_slants(slants)
    {
        for (const Piece& piece : pieces) {
            m_flats.try_emplace(piece.track, piece.flat).first->second.cover(piece.flat);
        }
    }

    /// The rank of each track.
    std::map<std::size_t, double> stack()
    {
        constexpr int revisions = 2;
        std::vector<std::size_t> order;
        while (order.size() < m_flats.size()) {
            order.push_back(nextToPlace());
            place(order.back());
        }
        for (int revision = 0; revision < revisions; ++revision) {
            std::ranges::for_each(order, [this](std::size_t track) { place(track); });
        }
        return m_ranks;
    }

    [[nodiscard]] double length(std::size_t track) const { return m_flats.at(track).right - m_flats.at(track).left; }

private:
    /// The longest of those that a slant joins to the ones placed, or else the longest of all.
    [[nodiscard]] std::size_t nextToPlace() const
    {
        std::tuple<bool, double, std::size_t> best{false, -1, 0};
        const auto offer = [&](bool isJoined, std::size_t track) {
            best = m_ranks.contains(track) ? best : std::max(best, {isJoined, length(track), track});
        };
        for (const auto& [track, flat] : m_flats) {
            offer(false, track);
        }
        for (const Slant& slant : m_slants) {
            offer(m_ranks.contains(slant.fromTrack), slant.toTrack);
            offer(m_ranks.contains(slant.toTrack), slant.fromTrack);
        }
        return std::get<2>(best);
    }

    void place(std::size_t track)
    {
        m_ranks.erase(track);
        std::vector<std::size_t> near;
        std::vector<double> candidates{static_cast<double>(m_flats.size())};
        for (const auto& [other, rank] : m_ranks) {
            if (m_flats[other].meets(m_flats[track], 3)) {
                near.push_back(other);
                candidates.insert(candidates.end(), {rank + 0.25, rank - 0.25});
            }
        }
        const double best = std::ranges::min(candidates, {}, [&](double rank) {
            m_ranks[track] = rank;
            return cost(track, near);
        });
        m_ranks[track] = best;
        std::multimap<double, std::size_t> sorted;
        for (const auto& [other, rank] : m_ranks) {
            sorted.emplace(rank, other);
        }
        for (double next = 0; const auto& [rank, other] : sorted) {
            m_ranks[other] = next++;
        }
    }

    [[nodiscard]] double cost(std::size_t track, const std::vector<std::size_t>& near) const
    {
        constexpr double crossing = 10;
        constexpr double wrongSide = 2;
        constexpr double distance = 0.01;
        double sum = 0;
        for (const Slant& slant : m_slants) {
            if (!slant.span.meets(m_flats.at(track), 3) || !m_ranks.contains(slant.fromTrack) ||
                !m_ranks.contains(slant.toTrack)) {
                continue;
            }
            const double from = m_ranks.at(slant.fromTrack);
            const double to = m_ranks.at(slant.toTrack);
            const auto costOfPassing = [&](std::size_t other) {
                const bool liesBetween = (m_ranks.at(other) - from) * (m_ranks.at(other) - to) < 0;
                return !liesBetween ? 0 : slant.span.meets(m_flats.at(other), -0.1) ? crossing : distance;
            };
            sum += costOfPassing(track);
            if (slant.fromTrack == track || slant.toTrack == track) {
                sum += (to - from) * slant.descends < 0 ? wrongSide : 0;
                std::ranges::for_each(near, [&](std::size_t other) { sum += costOfPassing(other); });
            }
        }
        return sum;
    }

    const std::vector<Slant>& m_slants;
    std::map<std::size_t, Span> m_flats;
    std::map<std::size_t, double> m_ranks;
};

/// Nothing if they can share a lane.
double lanesBetween(const Piece& upper, const Piece& lower, bool isAnotherLine)
{
    constexpr double roomForCaption = 2.4;
    if (upper.track == lower.track || !upper.span.meets(lower.span, -0.01)) {
        return 0;
    }
    return isAnotherLine && upper.span.meets(lower.caption) ? roomForCaption : 1;
}

} // namespace

std::vector<double> lanesOf(const std::vector<Piece>& pieces, const std::vector<Slant>& slants)
{
    Stacker stacker(pieces, slants);
    const auto ranks = stacker.stack();
    std::vector<std::size_t> order(pieces.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return pieces[index].span.left; });

    std::set<std::pair<std::size_t, StationId>> visits;
    std::ranges::for_each(pieces, [&](const Piece& piece) { visits.emplace(piece.track, piece.station); });
    const auto apartOf = [&](std::size_t upper, std::size_t lower) {
        return lanesBetween(pieces[upper], pieces[lower],
                            !visits.contains({pieces[upper].track, pieces[lower].station}));
    };
    std::vector<double> lanes(pieces.size());
    for (auto first = order.begin(); first != order.end();) {
        // A part that nothing joins to the rest is stacked outward from its own longest track.
        auto end = first;
        for (Span part = pieces[*first].span; end != order.end() && part.meets(pieces[*end].span, 1); ++end) {
            part.cover(pieces[*end].span);
        }
        const auto longest = std::ranges::max_element(
            first, end, {}, [&](std::size_t index) { return stacker.length(pieces[index].track); });
        const auto level = [&, middle = ranks.at(pieces[*longest].track)](std::size_t index) {
            return ranks.at(pieces[index].track) - middle;
        };
        std::ranges::stable_sort(first, end, {}, [&](std::size_t index) { return std::abs(level(index)); });
        for (auto piece = first; piece != end; ++piece) {
            const bool isBelow = level(*piece) > 0;
            double& lane = lanes[*piece] = level(*piece) == 0 ? 0 : isBelow ? 1 : -1;
            for (auto inner = first; inner != piece; ++inner) {
                const double apart = isBelow ? apartOf(*inner, *piece) : apartOf(*piece, *inner);
                if (apart > 0) {
                    lane = isBelow ? std::max(lane, lanes[*inner] + apart) : std::min(lane, lanes[*inner] - apart);
                }
            }
        }
        first = end;
    }
    return lanes;
}

} // namespace raillab
