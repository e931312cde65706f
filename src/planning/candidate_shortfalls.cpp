// The part of Candidate that finds the wishes which it does not meet, and makes room for them.

#include "candidate.h"

#include <fmt/format.h>

namespace raillab {
namespace {

/// In seconds of a passenger train's journey. It is more than any detour, and less than any unmet period.
constexpr double costOfOusting = 10000;
/// Each attempt costs in proportion to arcs and slots, so a whole day on a real line gets fewer.
int attemptsAtRoom(const PlanningTask& task)
{
    constexpr std::size_t effort = 200'000'000;
    std::size_t size = 1;
    for (const MacroLine& line : task.services | std::views::values) {
        size += line.service.arcs.size() * task.plan.slotCount();
    }
    return static_cast<int>(std::clamp<std::size_t>(effort / size, 3, 40));
}

} // namespace

std::vector<std::pair<std::size_t, std::size_t>> Candidate::cancellations() const
{
    std::vector<std::pair<std::size_t, std::size_t>> all;
    for (std::size_t line = 0; line < m_lines.size(); ++line) {
        const std::size_t vehicles = m_wishes.lines[line].vehicles.size();
        for (std::size_t round = 0; round < m_wishes.lines[line].rounds; ++round) {
            if (m_lines[line].insertions[round % vehicles].rounds[round / vehicles].empty()) {
                all.emplace_back(line, round);
            }
        }
    }
    return all;
}

LabTime Candidate::idealOf(std::size_t line, std::size_t round) const
{
    return m_task.plan.timeOf(m_lines[line].phase) + m_wishes.lines[line].period * static_cast<Duration::rep>(round);
}

std::set<VehicleId> Candidate::inTheWayOf(std::size_t line, std::size_t round) const
{
    const LineWish& wish = m_wishes.lines[line];
    const VehicleId vehicle = wish.vehicles[round % wish.vehicles.size()];
    const MacroLine& macro = m_task.services.at(vehicle);
    std::set<VehicleId> others;
    for (LabTime time = idealOf(line, round); const std::size_t index : macro.nominal) {
        const Service::Arc& arc = macro.service.arcs[index];
        std::ranges::copy(m_task.plan.inTheWayOf({arc.shape, time, time, vehicle}, m_wishes.buffer),
                          std::inserter(others, others.end()));
        time = laterBy(time, arc.length + macro.service.nodes[arc.to].leastStay);
    }
    return others;
}

std::vector<std::size_t> Candidate::oustFor(std::size_t line)
{
    // Two lines that miss each other may both have to move.
    std::set<std::size_t> partners;
    for (const ConnectionWish& connection : m_wishes.connections) {
        const auto [feeder, onward] = std::pair(connection.feeder.line, connection.onward.line);
        if ((feeder == line || onward == line) && !missesOf(connection).empty() && m_random.chance(0.5)) {
            partners.insert(feeder == line ? onward : feeder);
            m_lines[line].hasPhase = false;
        }
    }
    std::ranges::for_each(partners, [this](std::size_t each) { withdraw(each); });
    for (std::size_t other = 0; other < m_lines.size(); ++other) {
        const double price = costOfOusting * (0.5 + m_random.uniform()) * (1 + 0.3 * m_refusals[other]);
        for (const VehicleId vehicle : other == line ? std::vector<VehicleId>() : m_wishes.lines[other].vehicles) {
            m_shyness.ousting[vehicle] = price;
        }
    }
    reinsert(line);
    m_shyness.ousting.clear();
    std::set<VehicleId> inTheWay;
    for (const MacroPlan::Use& use : m_task.plan.uses) {
        if (std::ranges::count(m_wishes.lines[line].vehicles, use.holder) > 0) {
            std::ranges::copy(m_task.plan.inTheWayOf(use, m_wishes.buffer), std::inserter(inTheWay, inTheWay.end()));
        }
    }
    std::vector<std::size_t> ousted;
    for (std::size_t other = 0; other < m_lines.size(); ++other) {
        const auto isInTheWay = [&](VehicleId id) { return inTheWay.contains(id); };
        if (partners.contains(other) ||
            (other != line && std::ranges::any_of(m_wishes.lines[other].vehicles, isInTheWay))) {
            withdraw(other);
            ousted.insert(ousted.begin() + static_cast<std::ptrdiff_t>(m_random.below(ousted.size() + 1)), other);
        }
    }
    return ousted;
}

std::vector<std::size_t> Candidate::shortfalls() const
{
    constexpr std::size_t weightOfRound = 3; // Of one that is off its period; a connection has two lines.
    std::vector<std::size_t> lines;
    for (const std::size_t line : cancellations() | std::views::keys) {
        lines.insert(lines.end(), weightOfRound, line);
    }
    for (std::size_t line = 0; line < m_lines.size(); ++line) {
        lines.insert(lines.end(), irregularitiesOf(line).size(), line);
    }
    for (const ConnectionWish& connection : m_wishes.connections) {
        for (std::size_t miss = missesOf(connection).size(); miss > 0; --miss) {
            lines.insert(lines.end(), {connection.feeder.line, connection.onward.line});
        }
    }
    return lines;
}

void Candidate::makeRoom()
{
    std::vector<std::size_t> lacking = shortfalls();
    if (lacking.empty()) {
        return;
    }
    for (int attempt = 0; attempt < attemptsAtRoom(m_task) && !lacking.empty(); ++attempt) {
        const auto before = std::pair(m_lines, m_task.plan.uses);
        for (const std::size_t line : oustFor(lacking[m_random.below(lacking.size())])) {
            reinsert(line);
        }
        std::vector<std::size_t> left = shortfalls();
        std::ranges::for_each(std::set(left.begin(), left.end()), [this](std::size_t line) { ++m_refusals[line]; });
        if (left.size() <= lacking.size()) {
            lacking = std::move(left);
        } else {
            std::tie(m_lines, m_task.plan.uses) = before;
        }
    }
    // A line may still give way to a path that has since gone.
    std::ranges::for_each(std::views::iota(std::size_t{0}, m_lines.size()),
                          [this](std::size_t line) { reinsert(line); });
}

UnmetWish Candidate::explainCancellation(std::size_t line, std::size_t round) const
{
    const LineWish& wish = m_wishes.lines[line];
    const auto others = inTheWayOf(line, round);
    const auto nameOf = [&](VehicleId id) {
        return m_task.scenario.network->fleet[id].name +
               (std::ranges::count(wish.vehicles, id) > 0 ? " (on another of its rounds)" : "");
    };
    return {UnmetWish::Kind::Round, wish.place,
            fmt::format("{} has no path within {} of {}: {}", wish.name, formatDuration(wish.tolerance),
                        formatClock(idealOf(line, round)),
                        others.empty() ? "its vehicle is not back in time, or a standing or empty one is in its way"
                                       : fmt::format("in its way are {}",
                                                     fmt::join(others | std::views::transform(nameOf), ", ")))};
}

std::vector<UnmetWish> Candidate::irregularitiesOf(std::size_t line) const
{
    std::vector<UnmetWish> unmet;
    const LineWish& wish = m_wishes.lines[line];
    for (std::size_t vehicle = 0; m_lines[line].wayBack && vehicle < wish.vehicles.size(); ++vehicle) {
        for (const auto& [round, slotCount] : waysBackOf(line, vehicle)) {
            const LabTime time = laterBy(idealOf(line, round), slotCount);
            if (const LabTime usual = laterBy(idealOf(line, round), *m_lines[line].wayBack);
                std::chrono::abs(time - usual) > wish.tolerance) {
                unmet.push_back({UnmetWish::Kind::Period, wish.place,
                                 fmt::format("{} starts back at {}: it has no path within {} of {}", wish.name,
                                             formatClock(time), formatDuration(wish.tolerance), formatClock(usual))});
            }
        }
    }
    return unmet;
}

/// Each run of the line that has fewer is to connect.
std::vector<UnmetWish> Candidate::missesOf(const ConnectionWish& connection) const
{
    std::vector<UnmetWish> unmet;
    const LineWish& feeder = m_wishes.lines[connection.feeder.line];
    const LineWish& onward = m_wishes.lines[connection.onward.line];
    const bool arrives = feeder.rounds <= onward.rounds;
    const std::vector<LabTime> others = timesAt(arrives ? connection.onward : connection.feeder, !arrives);
    for (const LabTime time : timesAt(arrives ? connection.feeder : connection.onward, arrives)) {
        const auto nearest =
            std::ranges::min_element(others, {}, [&](LabTime each) { return std::chrono::abs(each - time); });
        if (!excessOf(connection, time, arrives, others)) {
            unmet.push_back(
                {UnmetWish::Kind::Connection, connection.place,
                 fmt::format("{} {} at {}, and no path of {} {} {} to {} {}{}", (arrives ? feeder : onward).name,
                             arrives ? "arrives" : "leaves", formatClock(time), (arrives ? onward : feeder).name,
                             arrives ? "leaves" : "arrives", formatDuration(connection.least),
                             formatDuration(connection.most), arrives ? "later" : "earlier",
                             nearest == others.end() ? ""
                                                     : "; the nearest that was found is at " + formatClock(*nearest))});
        }
    }
    return unmet;
}

std::vector<UnmetWish> Candidate::unmetWishes() const
{
    std::vector<UnmetWish> unmet;
    for (const auto& [line, round] : cancellations()) {
        unmet.push_back(explainCancellation(line, round));
    }
    for (std::size_t line = 0; line < m_lines.size(); ++line) {
        std::ranges::move(irregularitiesOf(line), std::back_inserter(unmet));
    }
    for (const ConnectionWish& connection : m_wishes.connections) {
        std::ranges::move(missesOf(connection), std::back_inserter(unmet));
    }
    return unmet;
}

} // namespace raillab
