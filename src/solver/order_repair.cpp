#include "raillab/solver/order_repair.h"

#include <algorithm>

namespace raillab::solver {
namespace {

/// It ends, because the leader only ever moves up the lists and the yielder only down.
class TokenWalk {
public:
    TokenWalk(TrackOrder order, const RightOfWay& rightOfWay, WorkMeter& meter)
        : m_order(std::move(order)), m_rightOfWay(rightOfWay), m_meter(meter), m_made(m_order.problem().trains.size())
    {
        m_trail.reserve(m_order.sequence().size());
    }

    OrderRepair run()
    {
        // Keeping close to the old sequence finds a circle early, when there is little to take back.
        while (m_trail.size() < m_order.sequence().size()) {
            for (const Start& start : m_order.sequence()) {
                while (hasYetToMake(start)) {
                    if (!makeWayFor(start.train)) {
                        return {std::nullopt, std::move(m_passings)};
                    }
                }
            }
        }
        return {std::move(m_trail), std::move(m_passings)};
    }

private:
    [[nodiscard]] bool isFinished(std::size_t train) const { return m_made[train] == m_order.path(train).size(); }

    [[nodiscard]] bool hasYetToMake(const Start& start) const
    {
        return !isFinished(start.train) && m_order.path(start.train)[m_made[start.train]].operation <= start.operation;
    }

    [[nodiscard]] const Stay& aheadOf(StayId stay) const { return m_order[m_order[stay].ahead]; }

    /// A stay of the train's next step whose turn has not come.
    StayId outOfTurn(std::size_t train)
    {
        m_meter.spend(1);
        for (const StayId stay : m_order.staysBegun(train, m_made[train])) {
            m_meter.spend(1);
            if (m_order[stay].ahead != noStay && m_made[aheadOf(stay).train] <= aheadOf(stay).endStep) {
                return stay;
            }
        }
        return noStay;
    }

    /// Moves the train or one that it waits for, or changes an order.
    bool makeWayFor(std::size_t train)
    {
        m_waits.clear();
        while (!isFinished(train)) {
            const StayId wait = outOfTurn(train);
            if (wait == noStay) {
                m_trail.push_back(m_order.path(train)[m_made[train]++]);
                return true;
            }
            m_waits.push_back(wait);
            train = aheadOf(wait).train;
            const auto circle = std::ranges::find(m_waits, train, [&](StayId each) { return m_order[each].train; });
            if (circle != m_waits.end()) {
                return changeOneOf({circle, m_waits.end()});
            }
        }
        // A train at its end keeps its resources for ever.
        return changeOneOf(std::span(m_waits).last(1));
    }

    bool changeOneOf(std::span<const StayId> waits)
    {
        for (const bool byYielding : {m_rightOfWay.prefersYielding, !m_rightOfWay.prefersYielding}) {
            for (const StayId wait : waits) {
                const Stay& ahead = aheadOf(wait);
                const bool mayPass =
                    byYielding ? m_rightOfWay.yielder == ahead.train : m_rightOfWay.leader == m_order[wait].train;
                if (mayPass && !standsThere(ahead)) {
                    takeBack(ahead);
                    m_passings.push_back({wait, m_order[wait].ahead});
                    m_order.moveUp(wait);
                    return !m_meter.budget().isOverdue();
                }
            }
        }
        return false;
    }

    [[nodiscard]] bool standsThere(const Stay& stay) const
    {
        return stay.firstStep == 0 && m_order.operation(stay.train, 0).latest <= stay.from;
    }

    void takeBack(const Stay& stay)
    {
        while (m_made[stay.train] > stay.firstStep) {
            --m_made[m_trail.back().train];
            m_trail.pop_back();
        }
    }

    TrackOrder m_order;
    RightOfWay m_rightOfWay;
    WorkMeter& m_meter;
    std::vector<std::size_t> m_made; ///< Steps, by train.
    std::vector<Start> m_trail;
    std::vector<StayId> m_waits; ///< Each is behind a stay of the next one's train.
    std::vector<Passing> m_passings;
};

} // namespace

OrderRepair repairOrder(TrackOrder order, const RightOfWay& rightOfWay, WorkMeter& meter)
{
    return TokenWalk(std::move(order), rightOfWay, meter).run();
}

} // namespace raillab::solver
