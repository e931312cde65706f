#include "raillab/solver/track_order.h"

#include <algorithm>

namespace raillab::solver {

TrackOrder::TrackOrder(const Problem& problem, std::span<const Start> sequence)
    : m_problem(&problem), m_sequence(sequence.begin(), sequence.end()), m_runs(problem.trains.size()),
      m_last(problem.resources.size())
{
    for (const Start& start : sequence) {
        m_runs[start.train].path.push_back(start);
    }
    std::ranges::fill(m_last, noStay);
    Table<ResourceId, StayId> latest = m_last;
    for (std::size_t train = 0; train < m_runs.size(); ++train) {
        addStays(train, latest);
    }
    std::vector<std::size_t> steps(m_runs.size());
    for (const Start& start : sequence) {
        for (const StayId stay : staysBegun(start.train, steps[start.train]++)) {
            const ResourceId resource = m_stays[stay].resource;
            link(m_last[resource], stay, resource);
            m_last[resource] = stay;
        }
    }
}

void TrackOrder::addStays(std::size_t train, Table<ResourceId, StayId>& latest)
{
    auto& [starts, firstStays] = m_runs[train];
    firstStays.reserve(starts.size() + 1);
    for (std::uint32_t step = 0; step < starts.size(); ++step) {
        firstStays.push_back(m_stays.size());
        const Time end = step + 1 < starts.size() ? starts[step + 1].time : never;
        for (const Use& use : operation(train, step).uses) {
            StayId& id = latest[use.resource];
            if (id == noStay || m_stays[id].train != train || m_stays[id].endStep != step) {
                id = m_stays.add({.resource = use.resource,
                                  .train = static_cast<std::uint32_t>(train),
                                  .firstStep = step,
                                  .from = starts[step].time});
            }
            m_stays[id].endStep = step + 1;
            m_stays[id].until = std::max(m_stays[id].until, end + use.release);
        }
    }
    firstStays.push_back(m_stays.size());
}

Time TrackOrder::ready(std::size_t train, std::size_t step) const
{
    const Time arrival = step == 0 ? 0 : path(train)[step - 1].time + operation(train, step - 1).duration;
    return std::max(arrival, operation(train, step).earliest);
}

void TrackOrder::moveUp(StayId stay)
{
    const Stay moved = m_stays[stay];
    link(m_stays[moved.ahead].ahead, stay, moved.resource);
    link(stay, moved.ahead, moved.resource);
    link(moved.ahead, moved.behind, moved.resource);
}

void TrackOrder::link(StayId ahead, StayId behind, ResourceId resource)
{
    if (ahead != noStay) {
        m_stays[ahead].behind = behind;
    }
    (behind == noStay ? m_last[resource] : m_stays[behind].ahead) = ahead;
}

} // namespace raillab::solver
