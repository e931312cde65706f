#include "candidate.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// In seconds of a passenger train's journey.
constexpr double costOfDeviation = 0.5; ///< Of a second off the period.
constexpr double costOfFreightDeviation = 0.1;
constexpr double costOfExcess = 0.5; ///< Of a second more than a connection needs.
constexpr double costOfMissedConnection = 3000;
constexpr double costOfPositioning = 5000;
constexpr double costOfIrregularity = 200000;
constexpr double costOfBlockedHop = 1500; ///< Only for choosing a phase.

constexpr int improvingPasses = 1;
constexpr std::size_t phasesTried = 3;

/// Whether the hop ends at the stop, or else begins there.
bool serves(const MacroLine& line, std::size_t arc, ConnectionWish::Stop stop, bool arrives)
{
    const MacroLine::Hop& hop = line.hops[arc];
    const Service::Node& node = line.service.nodes[arrives ? line.service.arcs[arc].to : line.service.arcs[arc].from];
    return node.stand && hop.run == stop.run && hop.firstCall + (arrives ? hop.calls.size() - 1 : 0) == stop.call;
}

void appendHop(Run& run, const MacroLine::Hop& hop, LabTime departure, bool isFromStop, Duration minimumDwell)
{
    for (Call call : hop.calls) {
        call.arrival = call.departure = departure + call.arrival->time_since_epoch();
        if (!std::exchange(isFromStop, false)) {
            run.calls.push_back(call);
        } else if (run.calls.empty()) {
            call.arrival.reset();
            run.calls.push_back(call);
        } else {
            run.calls.back().departure = departure;
            run.calls.back().minimumDwell = minimumDwell;
        }
    }
}

} // namespace

std::optional<Duration> excessOf(const ConnectionWish& connection, LabTime own, bool arrives,
                                 std::span<const LabTime> others)
{
    std::optional<Duration> least;
    for (const LabTime other : others) {
        const auto excess = arrives ? connection.excess(own, other) : connection.excess(other, own);
        least = excess && (!least || excess < least) ? excess : least;
    }
    return least;
}

LabTime PlanningTask::latestStartOf(const LineWish& line) const
{
    return wishes.until - services.at(line.vehicles.front()).journey -
           line.period * static_cast<Duration::rep>(line.rounds - 1);
}

MacroPlan::Use PlanningTask::useOf(CircuitId circuit, Seconds from, Seconds until)
{
    const auto within = [&](Seconds time) {
        return toLabTime(std::clamp(time, toSeconds(wishes.from - 24h), toSeconds(wishes.until + 24h)));
    };
    return {.shape = plan.pointOn(circuit), .from = within(from), .until = within(until), .weight = 0};
}

Candidate::Candidate(PlanningTask& task, std::uint64_t seed)
    : m_task(task), m_wishes(task.wishes), m_keptUses(task.plan.uses.size()), m_random(seed),
      m_lines(m_wishes.lines.size()), m_refusals(m_lines.size())
{
    m_shyness = {m_wishes.buffer, 20 + 130 * m_random.uniform(), toDuration(seconds(120 + 240 * m_random.uniform()))};
    // Lines with many rounds have the least choice, and so tend to come first.
    std::multimap<double, std::size_t> order;
    for (std::size_t line = 0; line < m_lines.size(); ++line) {
        const LineWish& wish = m_wishes.lines[line];
        order.emplace(wish.first ? -1 : m_random.uniform() / static_cast<double>(wish.rounds), line);
    }
    for (int pass = 0; pass <= improvingPasses; ++pass) {
        std::ranges::for_each(order | std::views::values, [this](std::size_t line) { reinsert(line); });
        makeRoom();
    }
}

void Candidate::ban(VehicleId vehicle, CircuitId circuit, Seconds from, Seconds until)
{
    m_task.plan.uses.emplace_back(m_task.useOf(circuit, from, until)).onlyFor = vehicle;
}

void Candidate::reinsert(std::size_t line)
{
    withdraw(line);
    const ServiceCosts costs = costsFor(line, m_wishes.lines[line].vehicles.front());
    std::vector<std::size_t> phases = promisingPhases(line, costs);
    if (m_lines[line].hasPhase && std::ranges::count(phases, m_lines[line].phase) == 0) {
        phases.push_back(m_lines[line].phase);
    }
    std::pair<double, PlacedLine> best{std::numeric_limits<double>::infinity(), {}};
    for (const std::size_t phase : phases) {
        if (const double cost = place(line, phase, costs); cost < best.first) {
            best = {cost, m_lines[line]};
        }
        withdraw(line);
    }
    m_lines[line] = std::move(best.second);
    for (std::size_t index = 0; const Insertion& insertion : m_lines[line].insertions) {
        book(m_wishes.lines[line].vehicles[index++], insertion);
    }
}

Rhythm Candidate::rhythmOf(std::size_t line, std::size_t vehicle, std::size_t phase) const
{
    const LineWish& wish = m_wishes.lines[line];
    const bool isFreight = m_task.scenario.network->fleet[wish.vehicles[vehicle]].traffic() == Traffic::Freight;
    Rhythm rhythm{{},
                  static_cast<std::size_t>(wish.tolerance / slotLength),
                  (isFreight ? costOfFreightDeviation : costOfDeviation) * toSeconds(slotLength).seconds()};
    rhythm.positioningCost = costOfPositioning;
    rhythm.wayBack = m_lines[line].wayBack;
    rhythm.irregularityCost = costOfIrregularity;
    for (std::size_t round = vehicle; round < wish.rounds; round += wish.vehicles.size()) {
        rhythm.ideals.push_back(phase +
                                static_cast<std::size_t>(wish.period * static_cast<Duration::rep>(round) / slotLength));
    }
    return rhythm;
}

ServiceCosts Candidate::costsFor(std::size_t line, VehicleId vehicle) const
{
    const MacroLine& macro = m_task.services.at(vehicle);
    MacroPlan::Shyness shyness = m_shyness;
    shyness.crowding *= std::sqrt(m_task.scenario.network->fleet[vehicle].weight);
    ServiceCosts costs = costsOf(macro.service, m_task.plan, vehicle, shyness);
    for (const ConnectionWish& connection : m_wishes.connections) {
        const bool arrives = connection.feeder.line == line;
        const auto others = arrives || connection.onward.line == line
                                ? timesAt(arrives ? connection.onward : connection.feeder, !arrives)
                                : std::vector<LabTime>();
        for (std::size_t arc = 0; !others.empty() && arc < costs.arcs.size(); ++arc) {
            for (std::size_t slot = 0; serves(macro, arc, arrives ? connection.feeder : connection.onward, arrives) &&
                                       slot < m_task.plan.slotCount();
                 ++slot) {
                const auto excess =
                    excessOf(connection, m_task.plan.timeOf(slot + (arrives ? macro.service.arcs[arc].length : 0)),
                             arrives, others);
                costs.arcs[arc][slot] += excess ? toSeconds(*excess).seconds() * costOfExcess : costOfMissedConnection;
            }
        }
    }
    return costs;
}

/// Those at which the line, just as it is wished, would meet the least trouble. Chance tells near equals apart.
std::vector<std::size_t> Candidate::promisingPhases(std::size_t line, const ServiceCosts& costs)
{
    const LineWish& wish = m_wishes.lines[line];
    if (wish.first) {
        return {m_task.slotOf(*wish.first)};
    }
    const MacroLine& macro = m_task.services.at(wish.vehicles.front());
    const LabTime latest =
        std::min(m_task.latestStartOf(wish), wish.period > Duration() ? m_wishes.from + wish.period : LabTime::max());
    std::multimap<double, std::size_t> byTrouble;
    for (std::size_t phase = 0; phase <= m_task.slotOf(latest); ++phase) {
        double alarm = 0;
        for (std::size_t slot : rhythmOf(line, 0, phase).ideals) {
            for (const std::size_t index : macro.nominal) {
                const Service::Arc& arc = macro.service.arcs[index];
                const double cost = costs.arcs[index].at(std::min(slot, m_task.plan.slotCount() - 1)) - arc.cost;
                alarm += std::isinf(cost) ? costOfBlockedHop + costOfMissedConnection *
                                                                   static_cast<double>(!m_wishes.connections.empty())
                                          : cost;
                slot += arc.length + macro.service.nodes[arc.to].leastStay;
            }
        }
        byTrouble.emplace((alarm + 1) * (1 + 0.3 * m_random.uniform()), phase);
    }
    const std::size_t apart = slotsIn(std::max<Duration>(2min, wish.tolerance / 2));
    std::vector<std::size_t> phases;
    for (const std::size_t phase : byTrouble | std::views::values) {
        if (phases.size() < phasesTried && std::ranges::all_of(phases, [&](std::size_t each) {
                return std::max(each, phase) - std::min(each, phase) >= apart;
            })) {
            phases.push_back(phase);
        }
    }
    return phases;
}

double Candidate::place(std::size_t line, std::size_t phase, const ServiceCosts& firstCosts)
{
    const LineWish& wish = m_wishes.lines[line];
    PlacedLine& placed = m_lines[line] = {phase, true};
    const auto insert = [&](std::size_t index, const ServiceCosts& costs) {
        return cheapestInsertion(m_task.services.at(wish.vehicles[index]).service, costs, rhythmOf(line, index, phase),
                                 m_task.plan.slotCount());
    };
    placed.insertions = {insert(0, firstCosts)};
    // The way back is to keep the period too, at the time that most rounds would choose.
    std::vector<std::size_t> waysBack;
    std::ranges::copy(waysBackOf(line, 0) | std::views::values, std::back_inserter(waysBack));
    if (std::ranges::sort(waysBack); !waysBack.empty()) {
        placed.wayBack = waysBack[(waysBack.size() - 1) / 2];
        if (waysBack.front() != waysBack.back()) {
            placed.insertions = {insert(0, firstCosts)};
        }
    }
    double cost = 0;
    for (std::size_t index = 0; index < wish.vehicles.size(); ++index) {
        if (index > 0) {
            placed.insertions.push_back(insert(index, costsFor(line, wish.vehicles[index])));
        }
        book(wish.vehicles[index], placed.insertions.back());
        cost += placed.insertions.back().cost;
    }
    return cost;
}

std::map<std::size_t, std::size_t> Candidate::waysBackOf(std::size_t line, std::size_t vehicle) const
{
    const auto& vehicles = m_wishes.lines[line].vehicles;
    const Service& service = m_task.services.at(vehicles[vehicle]).service;
    const std::vector<std::size_t> ideals = rhythmOf(line, vehicle, m_lines[line].phase).ideals;
    std::map<std::size_t, std::size_t> waysBack;
    for (std::size_t round = 0; round < ideals.size(); ++round) {
        for (const auto [arc, slot] : m_lines[line].insertions[vehicle].rounds[round]) {
            if (service.nodes[service.arcs[arc].from].beginsWayBack) {
                waysBack[round * vehicles.size() + vehicle] = slot - std::min(slot, ideals[round]);
            }
        }
    }
    return waysBack;
}

void Candidate::withdraw(std::size_t line)
{
    m_lines[line].insertions.clear();
    std::erase_if(m_task.plan.uses, [&](const MacroPlan::Use& use) {
        return std::ranges::count(m_wishes.lines[line].vehicles, use.holder) > 0;
    });
}

void Candidate::book(VehicleId vehicle, const Insertion& insertion)
{
    const Service& service = m_task.services.at(vehicle).service;
    const double weight = std::sqrt(m_task.scenario.network->fleet[vehicle].weight);
    auto arrival = insertion.standsFromStart ? std::optional<LabTime>(m_wishes.from - 1h) : std::nullopt;
    for (const auto& [index, slot] : insertion.rounds | std::views::join) {
        const Service::Arc& arc = service.arcs[index];
        const LabTime departure = m_task.plan.timeOf(slot);
        if (const auto stand = service.nodes[arc.from].stand) {
            m_task.plan.uses.push_back(
                {*stand, arrival.value_or(departure - 3min), departure, vehicle, std::nullopt, 0});
        }
        m_task.plan.uses.push_back({arc.shape, departure, departure, vehicle, std::nullopt, weight});
        arrival = laterBy(departure, arc.length);
    }
}

std::vector<LabTime> Candidate::timesAt(ConnectionWish::Stop stop, bool arrives) const
{
    std::vector<LabTime> times;
    for (std::size_t index = 0; const Insertion& insertion : m_lines[stop.line].insertions) {
        const MacroLine& macro = m_task.services.at(m_wishes.lines[stop.line].vehicles[index++]);
        for (const auto& [arc, slot] : insertion.rounds | std::views::join) {
            if (serves(macro, arc, stop, arrives)) {
                times.push_back(m_task.plan.timeOf(slot + (arrives ? macro.service.arcs[arc].length : 0)));
            }
        }
    }
    return times;
}

/// Runs are numbered as in Liebhold's table 18: by direction, and then in even numbers.
Timetable Candidate::timetable() const
{
    Timetable timetable = m_task.scenario.timetable;
    for (std::size_t line = 0; line < m_lines.size(); ++line) {
        const LineWish& wish = m_wishes.lines[line];
        for (std::size_t round = 0, number = 2; round < wish.rounds; ++round, number += 2) {
            const VehicleId vehicle = wish.vehicles[round % wish.vehicles.size()];
            const MacroLine& macro = m_task.services.at(vehicle);
            const Duration dwell =
                m_task.scenario.settings.dwells.of(m_task.scenario.network->fleet[vehicle].traffic());
            std::map<std::size_t, Run> runs;
            for (const auto& [arc, slot] :
                 m_lines[line].insertions[round % wish.vehicles.size()].rounds[round / wish.vehicles.size()]) {
                appendHop(runs[macro.hops[arc].run], macro.hops[arc], m_task.plan.timeOf(slot),
                          macro.service.nodes[macro.service.arcs[arc].from].stand.has_value(), dwell);
            }
            for (auto& [direction, run] : runs) {
                const auto name = [&, direction = direction] {
                    return fmt::format("{}{}/{}", wish.name, wish.turns() ? fmt::format(" {}", direction + 1) : "",
                                       number);
                };
                while (timetable.find(name())) {
                    number += 2;
                }
                run.calls.back().departure = wish.turns() ? std::nullopt : run.calls.back().departure;
                timetable.runs.add({name(), vehicle, std::move(run.calls)});
            }
        }
    }
    return timetable;
}

} // namespace raillab
