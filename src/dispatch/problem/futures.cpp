#include "problem/futures.h"

#include "raillab/solver/timing.h"

namespace raillab {

solver::Problem drawFuture(const DispatchProblem& question, const TrafficState& traffic, const Settings& settings,
                           std::uint64_t seed)
{
    const Delays delays = drawDelays(traffic.original(), traffic.network().fleet, settings.delays, seed);
    const UncertaintyDraws draws(settings.uncertainty, seed);
    solver::Problem future = question.problem;
    for (std::size_t train = 0; train < question.trains.size(); ++train) {
        const solver::Operations& planned = question.problem.trains[train];
        solver::Operations& operations = future.trains[train];
        for (const auto& [index, claim] : question.trains[train].claims) {
            const auto run = traffic.plan().itineraries()[claim.passage.vehicle].trips[claim.passage.trip].run;
            if (!run || run->index() >= delays.size()) {
                continue;
            }
            const auto& calls = traffic.planned().runs[*run].calls;
            solver::Operation& running = operations[planned[index].successors.front()];
            Seconds lost = claim.stage->duration * draws.slowness(*run, claim.passage.step);
            Seconds primary;
            for (const WayStage::Visit& visit : claim.stage->visits) {
                const auto call = calls[visit.call].plannedIndex;
                if (call && visit.stops && calls[visit.call].departure) {
                    primary += toSeconds(delays[*run].primary[*call]);
                    lost += calls[visit.call].minimumDwell > Duration() ? toSeconds(draws.longerDwell(*run, *call))
                                                                        : Seconds();
                }
                if (const auto onLine = call ? draws.lineDelay(*run, *call) : std::nullopt) {
                    lost += toSeconds(onLine->lasts);
                }
            }
            running.duration += wholeSeconds(lost + primary);
            for (const std::size_t next : running.successors) {
                operations[next].earliest =
                    std::max(operations[next].earliest, planned[next].earliest + wholeSeconds(primary));
            }
            if (claim.passage.step == 0 && calls.front().arrival) {
                operations[index].earliest =
                    std::max<solver::Time>(operations[index].earliest + draws.entryError(*run) / 1s, 0);
            }
        }
    }
    return future;
}

std::vector<double> meanCostsOver(std::span<const solver::Problem> futures,
                                  std::span<const solver::Solution> candidates)
{
    std::vector<double> means(candidates.size());
    for (const solver::Problem& future : futures) {
        std::vector<double> costs;
        for (const solver::Solution& candidate : candidates) {
            if (const auto timed = retimed(future, candidate.starts)) {
                costs.push_back(static_cast<double>(timed->cost) / static_cast<double>(futures.size()));
            }
        }
        if (costs.size() == means.size()) {
            std::ranges::transform(means, costs, means.begin(), std::plus());
        }
    }
    return means;
}

} // namespace raillab
