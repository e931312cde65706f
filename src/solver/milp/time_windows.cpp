#include "milp/time_windows.h"

#include <algorithm>
#include <limits>

namespace raillab::solver {
namespace {

using TrainWindows = std::vector<TimeWindow>;

constexpr Cost unreachableCost = std::numeric_limits<Cost>::max();

/// By then all is over, even if the trains run one after the other on their slowest paths.
Time horizonOf(const Problem& problem, const PerOperation<bool>& allowed)
{
    Time lastEarliest = 0;
    Time busy = 0;
    for (std::size_t index = 0; index < problem.trains.size(); ++index) {
        const Operations& train = problem.trains[index];
        std::vector<Time> slowest(train.size());
        for (std::size_t operation = 0; operation < train.size(); ++operation) {
            if (!allowed[index][operation]) {
                continue;
            }
            const Operation& own = train[operation];
            const Time release = own.uses.empty() ? 0 : std::ranges::max(own.uses, {}, &Use::release).release;
            lastEarliest = std::max(lastEarliest, own.earliest);
            for (const std::size_t successor : own.successors) {
                slowest[successor] = std::max(slowest[successor], slowest[operation] + own.duration + release);
            }
        }
        busy += slowest.back();
    }
    return std::min(lastEarliest + busy, never - 1);
}

void findEarliest(const Operations& train, TrainWindows& windows)
{
    for (TimeWindow& window : windows) {
        window.earliest = never;
    }
    windows.front().earliest = train.front().earliest;
    for (std::size_t operation = 0; operation < train.size(); ++operation) {
        if (!windows[operation].isOpen()) {
            continue;
        }
        const Time end = windows[operation].earliest + train[operation].duration;
        for (const std::size_t next : train[operation].successors) {
            windows[next].earliest = std::min(windows[next].earliest, std::max(end, train[next].earliest));
        }
    }
}

void findLatestAndLink(const Operations& train, TrainWindows& windows)
{
    for (std::size_t operation = train.size() - 1; operation-- > 0;) {
        TimeWindow& window = windows[operation];
        if (!window.isOpen()) {
            continue;
        }
        const Time duration = train[operation].duration;
        Time latest = -1;
        for (const std::size_t next : train[operation].successors) {
            if (windows[next].isOpen() && window.earliest + duration <= windows[next].latest &&
                std::ranges::count(window.successors, next) == 0) {
                latest = std::max(latest, windows[next].latest - duration);
                window.successors.push_back(next);
                windows[next].predecessors.push_back(operation);
            }
        }
        window.latest = std::min(window.latest, latest);
    }
}

/// For each operation, the least that a path through it costs if nothing hinders the train.
std::vector<Cost> leastCostsThrough(const Operations& train, const TrainWindows& windows)
{
    std::vector<Cost> before(train.size(), unreachableCost);
    before.front() = 0;
    for (std::size_t operation = 0; operation < train.size(); ++operation) {
        if (windows[operation].isOpen()) {
            const Cost cost = before[operation] + train[operation].costAt(windows[operation].earliest);
            for (const std::size_t next : train[operation].successors) {
                before[next] = std::min(before[next], cost);
            }
        }
    }
    std::vector<Cost> through(train.size(), unreachableCost);
    for (std::size_t operation = train.size(); operation-- > 0;) {
        Cost after = operation + 1 == train.size() ? 0 : unreachableCost;
        for (const std::size_t next : train[operation].successors) {
            after = through[next] == unreachableCost ? after : std::min(after, through[next] - before[next]);
        }
        if (windows[operation].isOpen() && after != unreachableCost) {
            through[operation] = before[operation] + train[operation].costAt(windows[operation].earliest) + after;
        }
    }
    return through;
}

/// Ends the window before the operation costs more than `spare` above its least.
void limitByCost(const Operation& operation, Cost spare, TimeWindow& window)
{
    if (spare < 0) {
        window.latest = -1;
    } else if (window.isOpen() && !operation.costs.empty()) {
        const Cost most = operation.costAt(window.earliest) + spare;
        Time tooLate = window.latest + 1;
        for (window.latest = window.earliest; window.latest + 1 < tooLate;) {
            const Time middle = (window.latest + tooLate) / 2;
            (operation.costAt(middle) <= most ? window.latest : tooLate) = middle;
        }
    }
}

} // namespace

std::optional<TimeWindows> timeWindowsOf(const Problem& problem, const PerOperation<bool>& allowed,
                                         std::optional<Cost> cutoff)
{
    const Time horizon = horizonOf(problem, allowed);
    TimeWindows result;
    PerOperation<Cost> through;
    for (std::size_t index = 0; index < problem.trains.size(); ++index) {
        const Operations& train = problem.trains[index];
        TrainWindows& windows = result.trains.emplace_back(train.size());
        for (std::size_t operation = 0; operation < train.size(); ++operation) {
            windows[operation].latest = allowed[index][operation] ? std::min(train[operation].latest, horizon) : -1;
        }
        findEarliest(train, windows);
        through.push_back(leastCostsThrough(train, windows));
        if (through.back().front() == unreachableCost) {
            return std::nullopt;
        }
        result.leastCost += through.back().front();
    }
    if (cutoff && result.leastCost >= *cutoff) {
        return std::nullopt;
    }
    for (std::size_t index = 0; index < problem.trains.size(); ++index) {
        const Operations& train = problem.trains[index];
        TrainWindows& windows = result.trains[index];
        for (std::size_t operation = 0; cutoff && operation < train.size(); ++operation) {
            const Cost extra = through[index][operation] - through[index].front();
            limitByCost(train[operation], *cutoff - 1 - result.leastCost - extra, windows[operation]);
        }
        findEarliest(train, windows);
        findLatestAndLink(train, windows);
        if (!windows.front().isOpen()) {
            return std::nullopt;
        }
    }
    return result;
}

} // namespace raillab::solver
