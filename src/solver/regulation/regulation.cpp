#include "raillab/solver/regulation.h"

#include "raillab/solver/quadratic_program.h"

#include <algorithm>

namespace raillab::solver {
namespace {

/// Of a second by which a least headway is missed, beside the largest weight.
constexpr double intrusionCost = 1e3;

/// A correction is the difference of two amounts, so that each direction has its own weight.
struct TwoWays {
    std::size_t longer;
    std::size_t shorter;
};

TwoWays addCorrection(QuadraticProgram& program, Regulation::Range range, double longerWeight, double shorterWeight)
{
    return {program.add({std::max(range.least, 0.0), std::max(range.most, 0.0), longerWeight}),
            program.add({std::max(-range.most, 0.0), std::max(-range.least, 0.0), shorterWeight})};
}

std::optional<std::vector<Correction>> correctionsOf(const Regulation& regulation, bool keepsHeadways)
{
    using Terms = std::vector<QuadraticProgram::Term>;
    constexpr double unbounded = QuadraticProgram::unbounded;
    QuadraticProgram program;
    for (const Regulation::Stop& stop : regulation.stops) {
        program.add({stop.leastDelay, unbounded, regulation.delayWeight}); // It has the index of its stop.
    }
    const auto less = [](Terms terms, const Regulation::Delay& delay) {
        if (delay.stop) {
            terms.push_back({*delay.stop, -1});
        }
        return terms;
    };
    const double heaviest = std::max({regulation.delayWeight, regulation.headwayWeight, regulation.costlyWeight});
    std::vector<std::pair<TwoWays, TwoWays>> corrections;
    for (std::size_t delay = 0; const Regulation::Stop& stop : regulation.stops) {
        const TwoWays run = addCorrection(program, stop.run, regulation.thriftyWeight, regulation.costlyWeight);
        const TwoWays dwell = addCorrection(program, stop.dwell, regulation.costlyWeight, regulation.thriftyWeight);
        corrections.emplace_back(run, dwell);
        const Terms arrival{{delay}, {dwell.longer, -1}, {dwell.shorter}};
        Terms before = arrival;
        before.insert(before.end(), {{run.longer, -1}, {run.shorter}});
        program.require(less(before, stop.before), stop.before.known, stop.before.known);
        if (const auto& leader = stop.leader) {
            const std::size_t headway = program.add({.squareCost = regulation.headwayWeight});
            program.require(less({{delay}, {headway, -1}}, *leader), leader->known, leader->known);
            if (keepsHeadways) {
                const std::size_t intrusion = program.add({.least = 0, .cost = intrusionCost * heaviest});
                program.require({{headway}, {intrusion}}, -stop.departureLeeway);
                program.require({{headway}, {dwell.longer, -1}, {dwell.shorter}, {intrusion}}, -stop.arrivalLeeway);
            }
        }
        ++delay;
    }
    const auto values = program.minimise();
    if (!values) {
        return std::nullopt;
    }
    const auto valueOf = [&](TwoWays each) { return (*values)[each.longer] - (*values)[each.shorter]; };
    std::vector<Correction> result;
    result.reserve(corrections.size());
    for (const auto& [run, dwell] : corrections) {
        result.push_back({valueOf(run), valueOf(dwell), (*values)[result.size()]});
    }
    return result;
}

} // namespace

/// The least headways double the problem, and seldom matter.
std::optional<std::vector<Correction>> regulate(const Regulation& regulation)
{
    auto corrections = correctionsOf(regulation, false);
    for (std::size_t index = 0; corrections && index < corrections->size(); ++index) {
        const Regulation::Stop& stop = regulation.stops[index];
        if (const auto& leader = stop.leader) {
            const Correction& own = (*corrections)[index];
            const double nearer = (leader->stop ? (*corrections)[*leader->stop].delay : leader->known) - own.delay;
            if (nearer > stop.departureLeeway || nearer + own.dwell > stop.arrivalLeeway) {
                return correctionsOf(regulation, true);
            }
        }
    }
    return corrections;
}

} // namespace raillab::solver
