#pragma once

#include "aggregation.h"
#include "raillab/core/random.h"
#include "raillab/planning/construction.h"

namespace raillab {

[[nodiscard]] inline LabTime laterBy(LabTime time, std::size_t slotCount)
{
    return time + slotLength * static_cast<Duration::rep>(slotCount);
}

/// The least excess with any of the other line's times.
[[nodiscard]] std::optional<Duration> excessOf(const ConnectionWish& connection, LabTime own, bool arrives,
                                               std::span<const LabTime> others);

/// What all candidates share.
struct PlanningTask {
    const Scenario& scenario;
    const LineRequests& wishes;
    MacroPlan plan;
    std::map<VehicleId, MacroLine> services;

    [[nodiscard]] std::size_t slotOf(LabTime time) const
    {
        return static_cast<std::size_t>((time - plan.timeOf(0)) / slotLength);
    }
    /// The last time at which the line's first round can begin.
    [[nodiscard]] LabTime latestStartOf(const LineWish& line) const;
    /// A blocking time that the microscopic level has found, which may be endless.
    [[nodiscard]] MacroPlan::Use useOf(CircuitId circuit, Seconds from, Seconds until);
};

/// One timetable on the macroscopic level. It has the task's plan to itself while it lasts.
class Candidate {
public:
    /// Inserts the lines in a random order, and then each again.
    Candidate(PlanningTask& task, std::uint64_t seed);
    ~Candidate() { m_task.plan.uses.resize(m_keptUses); }
    Candidate(const Candidate&) = delete;
    Candidate& operator=(const Candidate&) = delete;

    /// The scenario's runs, and then those of the lines.
    [[nodiscard]] Timetable timetable() const;
    [[nodiscard]] std::vector<UnmetWish> unmetWishes() const;

    /// Keeps the vehicle off a circuit that the microscopic level has found to be held. reinsert() must follow.
    void ban(VehicleId vehicle, CircuitId circuit, Seconds from, Seconds until);
    void reinsert(std::size_t line);
    /// While a line falls short, lets it oust others, which then look for new paths.
    void makeRoom();

private:
    struct PlacedLine {
        std::size_t phase = 0;
        bool hasPhase = false;
        std::optional<std::size_t> wayBack; ///< As in its rhythm.
        std::vector<Insertion> insertions;  ///< By vehicle.
    };

    [[nodiscard]] Rhythm rhythmOf(std::size_t line, std::size_t vehicle, std::size_t phase) const;
    [[nodiscard]] ServiceCosts costsFor(std::size_t line, VehicleId vehicle) const;
    [[nodiscard]] std::vector<std::size_t> promisingPhases(std::size_t line, const ServiceCosts& costs);
    double place(std::size_t line, std::size_t phase, const ServiceCosts& firstCosts);
    void withdraw(std::size_t line);
    /// Inserts the line where it meets the fewest others, and withdraws those. Returns them in a random order.
    [[nodiscard]] std::vector<std::size_t> oustFor(std::size_t line);
    /// By round: how long after its ideal the vehicle starts back.
    [[nodiscard]] std::map<std::size_t, std::size_t> waysBackOf(std::size_t line, std::size_t vehicle) const;
    void book(VehicleId vehicle, const Insertion& insertion);
    [[nodiscard]] std::vector<LabTime> timesAt(ConnectionWish::Stop stop, bool arrives) const;
    /// As lines and rounds.
    [[nodiscard]] std::vector<std::pair<std::size_t, std::size_t>> cancellations() const;
    [[nodiscard]] LabTime idealOf(std::size_t line, std::size_t round) const;
    [[nodiscard]] std::set<VehicleId> inTheWayOf(std::size_t line, std::size_t round) const;
    [[nodiscard]] UnmetWish explainCancellation(std::size_t line, std::size_t round) const;
    [[nodiscard]] std::vector<UnmetWish> irregularitiesOf(std::size_t line) const;
    /// The lines that lack a round, start back off their period or miss a connection, each as often as that weighs.
    [[nodiscard]] std::vector<std::size_t> shortfalls() const;
    [[nodiscard]] std::vector<UnmetWish> missesOf(const ConnectionWish& connection) const;

    PlanningTask& m_task;
    const LineRequests& m_wishes;
    std::size_t m_keptUses;
    Random m_random;
    MacroPlan::Shyness m_shyness;
    std::vector<PlacedLine> m_lines;
    std::vector<int> m_refusals; ///< By line: how often it has fallen short. Such a line is dear to oust.
};

} // namespace raillab
