#include "raillab/solver/detour.h"

#include <algorithm>
#include <map>

namespace raillab::solver {
namespace {

/// A detour leaves the path at one of so many branches before the stay.
constexpr int branchesLookedBack = 3;

/// A shortest-path search through the operations beside the train's path.
class DetourSearch {
public:
    DetourSearch(const TrackOrder& order, const Stay& stay, WorkMeter& meter)
        : m_order(order), m_stay(stay), m_train(order.problem().trains[stay.train]), m_path(order.path(stay.train)),
          m_meter(meter), m_runningTime(m_path.size())
    {
        for (std::size_t step = 1; step < m_path.size(); ++step) {
            m_runningTime[step] = m_runningTime[step - 1] + m_train[m_path[step - 1].operation].duration;
        }
    }

    std::optional<Detour> run()
    {
        int branches = 0;
        for (std::size_t step = m_stay.firstStep; step-- > 0 && branches < branchesLookedBack;) {
            const Start& start = m_path[step];
            if (m_train[start.operation].successors.size() > 1) {
                m_reached[start.operation] = {start.time, m_runningTime[step], start.operation};
                ++branches;
            }
        }
        std::optional<std::size_t> rejoin;
        Time leastLoss = never;
        // Successors have higher indices, so the loop comes to what it adds.
        for (const auto& [operation, reach] : m_reached) {
            const auto step = stepOf(operation);
            if (!step || *step < m_stay.firstStep) {
                goOnFrom(operation, reach);
            } else if (const Time loss = reach.burden - m_runningTime[*step]; loss < leastLoss) {
                leastLoss = loss;
                rejoin = operation;
            }
        }
        return rejoin ? std::optional(spliced(*rejoin)) : std::nullopt;
    }

private:
    struct Reach {
        Time time = 0;
        Time burden = 0; ///< Running time and overlap so far.
        std::size_t from = 0;
    };

    [[nodiscard]] std::optional<std::size_t> stepOf(std::size_t operation) const
    {
        const auto found = std::ranges::lower_bound(m_path, operation, {}, &Start::operation);
        return found->operation == operation ? std::optional<std::size_t>(found - m_path.begin()) : std::nullopt;
    }

    void goOnFrom(std::size_t operation, const Reach& reach)
    {
        const Time duration = m_train[operation].duration;
        for (const std::size_t successor : m_train[operation].successors) {
            m_meter.spend(8);
            const Operation& next = m_train[successor];
            const auto step = stepOf(successor);
            const Time time = std::max(reach.time + duration, next.earliest);
            const bool isBarred =
                step ? *step < m_stay.endStep : std::ranges::count(next.uses, m_stay.resource, &Use::resource) > 0;
            if (isBarred || time > next.latest) {
                continue;
            }
            // The extra second favours the shorter of two detours that are otherwise alike.
            const Reach onward{time, reach.burden + duration + (step ? 0 : 1 + overlap(next, time)), operation};
            if (const auto [known, isNew] = m_reached.try_emplace(successor, onward);
                onward.burden < known->second.burden) {
                known->second = onward;
            }
        }
    }

    Time overlap(const Operation& operation, Time start)
    {
        Time longest = 0;
        for (const Use& use : operation.uses) {
            const Time until = start + operation.duration + use.release;
            for (StayId id = m_order.lastOn(use.resource); id != noStay; id = m_order[id].ahead) {
                m_meter.spend(1);
                const Stay& other = m_order[id];
                if (other.until <= start) {
                    break;
                }
                if (other.train != m_stay.train && other.from <= until) {
                    // One of the two has to wait until the other is gone.
                    longest = std::max(longest, std::min(other.until - start, until - other.from));
                }
            }
        }
        return longest;
    }

    [[nodiscard]] Detour spliced(std::size_t rejoin) const
    {
        Detour detour;
        std::vector<Start> pending; // Last first.
        std::size_t branch = m_reached.at(rejoin).from;
        for (; !stepOf(branch); branch = m_reached.at(branch).from) {
            pending.push_back({m_reached.at(branch).time, m_stay.train, branch});
            for (const Use& use : m_train[branch].uses) {
                detour.uses.push_back(use.resource);
            }
        }
        detour.sequence.reserve(m_order.sequence().size() + pending.size());
        bool hasBranched = false;
        for (const Start& start : m_order.sequence()) {
            const bool isOwn = start.train == m_stay.train;
            while (hasBranched && !pending.empty() &&
                   (pending.back().time < start.time || (isOwn && start.operation == rejoin))) {
                detour.sequence.push_back(pending.back());
                pending.pop_back();
            }
            if (!isOwn || start.operation <= branch || start.operation >= rejoin) {
                detour.sequence.push_back(start);
            }
            hasBranched = hasBranched || (isOwn && start.operation == branch);
        }
        return detour;
    }

    const TrackOrder& m_order;
    const Stay& m_stay;
    const Operations& m_train;
    std::span<const Start> m_path;
    WorkMeter& m_meter;
    std::vector<Time> m_runningTime;        ///< Up to each step of the path.
    std::map<std::size_t, Reach> m_reached; ///< By operation.
};

} // namespace

std::optional<Detour> detourRound(const TrackOrder& order, StayId stay, WorkMeter& meter)
{
    meter.spend(order.path(order[stay].train).size());
    return DetourSearch(order, order[stay], meter).run();
}

} // namespace raillab::solver
