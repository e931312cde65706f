#include "raillab/advice/envelope.h"

#include "bisection.h"
#include "following.h"
#include "path_bound.h"

#include <map>

namespace raillab {
namespace {

/// Times that differ by less are the same.
constexpr Seconds envelopeRounding = seconds(0.5);

/// A follower whose supplement does not cover the buffers gets less of them, and is made late only with the last share.
constexpr std::array bufferShares{1.0, 0.5, 0.1};

/// A slower train also asks for its route nearer to the signal, so a whole overlap would overshoot.
constexpr double stride = 0.6;

/// A leader that holds a route for so much longer than the follower's turn shows that the order is not sound. Two
/// trains could then slow each other without end, so they are left to the signals.
constexpr Seconds longestOverstay = seconds(120);

/// Each round moves a timing point by at least the rounding, and a handful settle one.
constexpr int mostRoundsPerLeg = 200;

/// The source shrinks a leader's tolerance, restricts the follower if none is left, and restores what tolerance it can.
/// This comes to the same end without going back: it restricts the followers against leaders without tolerance, and
/// then gives each departure the tolerance that is left.
class EnvelopeMaker {
public:
    EnvelopeMaker(const Network& network, std::span<const TrainPath> paths, const EnvelopeRules& rules, Seconds now)
        : m_network(network), m_rules(rules)
    {
        std::vector<Stairway> stairways;
        for (const TrainPath& path : paths) {
            m_trains.push_back({path,
                                {network, path, rules, Strategy::Coasting},
                                {network, path, rules, Strategy::Cruising},
                                std::vector<LegLimits>(path.targets.size())});
            stairways.push_back(m_trains.back().latest.stairway());
        }
        for (const Following& following : followingsOf(paths, stairways)) {
            const Seconds end = stairways[following.leader.path][following.leader.index].end;
            if (end > now && end < Seconds::unlimited()) {
                enter(following);
            }
        }
    }

    std::vector<Envelope> make()
    {
        for (bool hasChanged = true; std::exchange(hasChanged, false);) {
            for (Bounded* train : inOrderOfStart()) {
                for (std::size_t leg = 0; leg < train->legs.size(); ++leg) {
                    while (train->legs[leg].rounds < mostRoundsPerLeg&& restrict(*train, leg)) {
                        ++train->legs[leg].rounds;
                        hasChanged = true;
                    }
                }
            }
        }
        std::ranges::for_each(m_trains, [this](Bounded& train) { dropNeedlessPoints(train); });
        std::vector<Envelope> envelopes;
        std::ranges::transform(m_trains, std::back_inserter(envelopes), [this](Bounded& each) { return finish(each); });
        return envelopes;
    }

private:
    struct LegLimits {
        std::vector<Following> behind; ///< Those that a timing point of this leg could part.
        std::map<std::size_t, AddedPoint> points;
        std::size_t squeezes = 0; ///< Of its buffers.
        int rounds = 0;
    };

    struct Bounded {
        const TrainPath& path;
        PathBound earliest;
        PathBound latest;
        std::vector<LegLimits> legs;
        std::vector<Following> ahead; ///< Where it leads.
    };

    void enter(const Following& following)
    {
        Bounded& train = m_trains[following.follower.path];
        const TrainPath& path = train.path;
        const std::size_t step = stepOf(following);
        const Length signal = path.steps[step].startSignal;
        if (step < path.claimedSteps) {
            return;
        }
        m_trains[following.leader.path].ahead.push_back(following);
        const auto target = std::ranges::find_if(path.targets, [&](const TrainPath::Target& each) {
            return path.course->waypoints[each.waypoint].at > signal;
        });
        if (target != path.targets.end() && target->arrival > -Seconds::unlimited() && signal > path.known.back().at) {
            train.legs[static_cast<std::size_t>(target - path.targets.begin())].behind.push_back(following);
        }
    }

    [[nodiscard]] std::vector<Bounded*> inOrderOfStart()
    {
        std::vector<Bounded*> trains;
        std::ranges::transform(m_trains, std::back_inserter(trains), [](Bounded& each) { return &each; });
        std::ranges::stable_sort(trains, {}, [](const Bounded* each) { return each->path.turns.front(); });
        return trains;
    }

    [[nodiscard]] std::size_t stepOf(const Following& following) const
    {
        return m_trains[following.follower.path].earliest.stairway()[following.follower.index].step;
    }

    [[nodiscard]] Seconds overlapOf(const Following& following, double bufferShare = 1) const
    {
        const auto [leader, follower] = following;
        return m_trains[leader.path].latest.stairway()[leader.index].end -
               m_trains[follower.path].earliest.stairway()[follower.index].begin +
               toSeconds(m_rules.buffers.before + m_rules.buffers.after) * bufferShare;
    }

    [[nodiscard]] bool isSound(const Following& following) const
    {
        const auto [leader, follower] = following;
        return m_trains[leader.path].latest.stairway()[leader.index].end <
               m_trains[follower.path].path.turns[stepOf(following)] + longestOverstay;
    }

    /// With its overlap, if there is one.
    [[nodiscard]] std::optional<std::pair<Following, Seconds>> criticalOf(const LegLimits& leg) const
    {
        std::optional<std::pair<Following, Seconds>> critical;
        for (const Following& following : leg.behind) {
            const Seconds overlap = overlapOf(following, bufferShares[leg.squeezes]);
            if (overlap > (critical ? critical->second : Seconds()) && isSound(following)) {
                critical = {following, overlap};
            }
        }
        return critical;
    }

    static void apply(Bounded& train, std::size_t leg, Strategy earliest)
    {
        std::vector<Gate> gates;
        std::ranges::transform(train.legs[leg].points | std::views::values, std::back_inserter(gates),
                               &AddedPoint::gate);
        train.earliest.drive(leg, {earliest, {}, gates});
        train.latest.drive(leg, {Strategy::Cruising, {}, gates});
    }

    /// Takes one step against the leg's largest overlap. Returns false if it has none.
    bool restrict(Bounded& train, std::size_t index)
    {
        LegLimits& leg = train.legs[index];
        const auto critical = criticalOf(leg);
        if (!critical) {
            return false;
        }
        const std::size_t step = stepOf(critical->first);
        if (!leg.points.contains(step) && train.earliest.manner(index).strategy == Strategy::Coasting) {
            apply(train, index, Strategy::Optimal);
            return true;
        }
        // The overlap in time is added, so that the train comes later. The next round allows for its new approach.
        const Length signal = train.path.steps[step].startSignal;
        const Seconds passing =
            std::max(pointAt(train.earliest[index].curve, signal).time,
                     leg.points.contains(step) ? leg.points[step].gate.earliest : -Seconds::unlimited());
        leg.points[step] = {
            step, {signal, passing + critical->second * stride + envelopeRounding}, {}, critical->first.leader.path};
        apply(train, index, Strategy::Coasting);
        const Seconds due = std::max(train.path.targets[index].arrival, train.latest.soonestArrival(index));
        if (train.latest.arrival(index) > due + envelopeRounding && leg.squeezes + 1 < bufferShares.size()) {
            ++leg.squeezes;
            leg.points.clear();
            apply(train, index, Strategy::Coasting);
        }
        return true;
    }

    /// A later timing point may have slowed the train enough for an earlier one.
    void dropNeedlessPoints(Bounded& train)
    {
        for (std::size_t index = 0; index < train.legs.size(); ++index) {
            std::erase_if(train.legs[index].points, [&](const auto& each) {
                const Gate gate = each.second.gate;
                return train.legs[index].points.size() > 1 &&
                       pointAt(train.earliest[index].curve, gate.at).time > gate.earliest + 2 * envelopeRounding &&
                       gate.at > train.earliest[index].curve.front().at + shortestApproach;
            });
        }
    }

    /// The longest postponement of the leg's departure that makes no overlap, nor any worse.
    void widen(Bounded& train, std::size_t leg)
    {
        const Seconds arrival = train.latest.arrival(leg);
        const Seconds supplement =
            std::min(arrival, train.path.targets[leg].arrival) - train.latest.soonestArrival(leg);
        if (supplement < seconds(1)) {
            return;
        }
        std::vector<Seconds> allowed;
        allowed.reserve(train.ahead.size());
        for (const Following& following : train.ahead) {
            allowed.push_back(std::max(overlapOf(following), Seconds()) + envelopeRounding / 2);
        }
        const auto fits = [&](Seconds postponement) {
            train.latest.drive(leg, {Strategy::Cruising, postponement, train.latest.manner(leg).gates});
            return train.latest.arrival(leg) < arrival + envelopeRounding &&
                   std::ranges::equal(train.ahead, allowed,
                                      [&](const Following& each, Seconds most) { return overlapOf(each) <= most; });
        };
        if (!fits(supplement)) {
            fits(fits(seconds(1)) ? lastGood(seconds(1), supplement, 8, fits) : Seconds());
        }
    }

    Envelope finish(Bounded& train)
    {
        const TrainPath& path = train.path;
        std::optional<PathBound> driven;
        if (m_rules.trajectories) {
            driven.emplace(m_network, path, m_rules, Strategy::Cruising);
        }
        Envelope envelope;
        for (std::size_t index = 0; index < train.legs.size(); ++index) {
            const TrainPath::Target& target = path.targets[index];
            EnvelopeLeg& leg = envelope.emplace_back(EnvelopeLeg{target.waypoint});
            const Seconds arrival = train.latest.arrival(index);
            const bool isLate = arrival > target.arrival + 2 * envelopeRounding;
            leg.arrival = isLate ? arrival : target.arrival;
            leg.delay = target.arrival > -Seconds::unlimited() ? leg.arrival - target.arrival : Seconds();
            if (const CurvePoint start = train.latest[index].curve.front(); start.speed == Speed()) {
                widen(train, index);
                leg.departure = {start.time, start.time + train.latest.manner(index).postponement};
            }
            for (AddedPoint point : train.legs[index].points | std::views::values) {
                point.latest = std::max(point.gate.earliest, pointAt(train.latest[index].curve, point.gate.at).time);
                leg.added.push_back(point);
            }
            if (driven) {
                driven->drive(index, {*m_rules.trajectories, {}, leg.gates()});
                leg.trajectory = (*driven)[index];
            }
        }
        return envelope;
    }

    const Network& m_network;
    const EnvelopeRules& m_rules;
    std::vector<Bounded> m_trains;
};

} // namespace

std::vector<Gate> EnvelopeLeg::gates() const
{
    std::vector<Gate> gates;
    std::ranges::transform(added, std::back_inserter(gates), &AddedPoint::gate);
    return gates;
}

std::vector<Envelope> envelopesOf(const Network& network, std::span<const TrainPath> paths, const EnvelopeRules& rules,
                                  Seconds now)
{
    return EnvelopeMaker(network, paths, rules, now).make();
}

} // namespace raillab
