#include "raillab/planning/construction.h"

#include "candidate.h"
#include "raillab/model/outside.h"
#include "raillab/planning/robustness.h"

#include <fmt/format.h>

#include <future>

namespace raillab {
namespace {

/// After so many rechecks, a candidate is left with its conflicts.
constexpr int mostRechecks = 8;

/// Beyond this, trains would hardly keep their order.
constexpr Duration longestDelayOfChoice = 30min;

bool isPossibleByItself(const PlanningTask& task, const LineWish& line, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const MacroLine& macro = task.services.at(line.vehicles.front());
    if (line.rounds > line.vehicles.size() && macro.cycle > line.period * std::ssize(line.vehicles)) {
        diagnostics.error(
            line.place,
            fmt::format("a round of {} takes {} with its margin and turns, so a period of {} needs {} vehicles",
                        line.name, formatDuration(macro.cycle), formatDuration(line.period),
                        (macro.cycle + line.period - 1ms) / line.period));
    }
    if (const LabTime first = line.first.value_or(task.wishes.from); first > task.latestStartOf(line)) {
        diagnostics.error(line.place,
                          fmt::format("from {} on, the last round of {} would end at {}, which is after until",
                                      formatClock(first), line.name,
                                      formatClock(task.wishes.until + (first - task.latestStartOf(line)))));
    }
    return diagnostics.errorCount() == errors;
}

/// `lines` are the task's.
bool prepare(PlanningTask& task, std::span<LineWish> lines, Diagnostics& diagnostics)
{
    bool isSound = true;
    for (LineWish& line : lines) {
        const auto findsWay = [&](VehicleId vehicle) {
            auto macro = aggregate(task.scenario, line, vehicle, task.plan, diagnostics);
            return macro && task.services.emplace(vehicle, std::move(*macro)).second;
        };
        const bool hasWay = std::ranges::all_of(line.vehicles, findsWay);
        while (hasWay && line.fillsHours && line.rounds > 1 &&
               line.first.value_or(task.wishes.from) > task.latestStartOf(line)) {
            --line.rounds;
        }
        isSound = hasWay && isPossibleByItself(task, line, diagnostics) && isSound;
    }
    const auto kept = RoutedTimetable::of(task.scenario, task.scenario.timetable, diagnostics);
    for (const VehicleId vehicle : task.scenario.network->fleet.ids()) {
        for (const BlockingTime& time : kept ? kept->forecast().stairways[vehicle] : Stairway()) {
            MacroPlan::Use& use = task.plan.uses.emplace_back(task.useOf(time.circuit, time.begin, time.end));
            use.holder = vehicle;
            use.weight = 0.1; // A train has many of these, where one of the lines has one for each hop.
        }
    }
    task.plan.fixUses();
    return isSound && kept;
}

/// Those that a line has a part in.
std::vector<Clash> newClashesOf(const PlanningTask& task, const RoutedTimetable& prospect)
{
    std::vector<Clash> clashes = clashesOf(prospect.forecast().stairways);
    std::erase_if(clashes, [&](const Clash& each) {
        return !task.services.contains(each.first.vehicle) && !task.services.contains(each.second.vehicle);
    });
    return clashes;
}

/// How easily a vehicle can give way.
enum class Freedom : std::uint8_t { Kept, StandingForGood, OnEmptyMove, OnRun };

/// The macroscopic level knows nothing of empty moves, nor of where a vehicle stays after its work. Of two that clash,
/// the freer gives way, and by more if only its run's times can move it.
void resolveClashes(const PlanningTask& task, Candidate& candidate, const Forecast& forecast,
                    std::span<const Clash> clashes, int attempt)
{
    const auto freedomOf = [&](Clash::Party party) {
        const BlockingTime& time = forecast.timeOf(party);
        return !task.services.contains(party.vehicle)          ? Freedom::Kept
               : time.end - time.begin == Seconds::unlimited() ? Freedom::StandingForGood
               : forecast.vehicles[party.vehicle].runOf(time)  ? Freedom::OnRun
                                                               : Freedom::OnEmptyMove;
    };
    std::set<VehicleId> moved;
    for (auto [holder, victim] : clashes) {
        if (freedomOf(holder) > freedomOf(victim)) {
            std::swap(holder, victim);
        }
        const BlockingTime& held = forecast.timeOf(holder);
        const Seconds room = seconds(20) * attempt + (freedomOf(victim) < Freedom::OnRun ? seconds(300) : Seconds());
        candidate.ban(victim.vehicle, held.circuit, held.begin - room, held.end + room);
        moved.insert(victim.vehicle);
    }
    for (std::size_t line = 0; line < task.wishes.lines.size(); ++line) {
        if (std::ranges::any_of(task.wishes.lines[line].vehicles,
                                [&](VehicleId each) { return moved.contains(each); })) {
            candidate.reinsert(line);
        }
    }
    candidate.makeRoom();
}

struct Entrant {
    std::unique_ptr<RoutedTimetable> prospect;
    std::vector<UnmetWish> unmet;
    Seconds expectedTime;    ///< Of all journeys, with their knock-on delay. Waiting by plan is no cure for that.
    Diagnostics diagnostics; ///< Without a prospect.

    [[nodiscard]] auto count(UnmetWish::Kind kind) const { return std::ranges::count(unmet, kind, &UnmetWish::kind); }

    [[nodiscard]] bool isFreeOfConflicts() const { return prospect && count(UnmetWish::Kind::Conflict) == 0; }

    [[nodiscard]] auto rank() const
    {
        using enum UnmetWish::Kind;
        return std::tuple(!prospect, count(Conflict), count(Round), count(Period) + count(Connection), expectedTime);
    }
};

Entrant entrantOf(PlanningTask& task, std::uint64_t seed)
{
    Candidate candidate(task, seed);
    Entrant entrant;
    for (int attempt = 0;
         (entrant.prospect = RoutedTimetable::of(task.scenario, candidate.timetable(), entrant.diagnostics));
         ++attempt) {
        const std::vector<Clash> clashes = newClashesOf(task, *entrant.prospect);
        if (clashes.empty() || attempt == mostRechecks) {
            break;
        }
        resolveClashes(task, candidate, entrant.prospect->forecast(), clashes, attempt);
    }
    if (!entrant.prospect) {
        return entrant;
    }
    entrant.unmet = candidate.unmetWishes();
    const Scenario& planned = entrant.prospect->scenario();
    for (const auto& [first, second, circuit, begin, overlap] : entrant.prospect->forecast().conflicts) {
        if (task.services.contains(first.vehicle) || task.services.contains(second.vehicle)) {
            entrant.unmet.push_back({UnmetWish::Kind::Conflict,
                                     {task.wishes.lines.front().place.file},
                                     fmt::format("{} and {} are left in conflict on {} at {}", nameOf(planned, first),
                                                 nameOf(planned, second),
                                                 planned.network->infrastructure.label(circuit), formatClock(begin))});
        }
    }
    entrant.expectedTime = robustnessOf(*entrant.prospect, task.wishes.seed, longestDelayOfChoice).knockOnDelay;
    for (const Run& run : planned.timetable.runs) {
        entrant.expectedTime += journeyTimeOf(run);
    }
    return entrant;
}

/// Each has a seed of its own, so the number of threads changes none.
std::vector<Entrant> entrantsOf(const PlanningTask& task)
{
    std::vector<Entrant> entrants(task.wishes.candidates);
    std::atomic<std::size_t> next = 0;
    const auto work = [&](PlanningTask own) {
        for (std::size_t index = 0; (index = next++) < entrants.size();) {
            entrants[index] = entrantOf(own, (task.wishes.seed << 20U) + index);
        }
    };
    std::vector<std::future<void>> workers(
        std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, entrants.size()));
    std::ranges::generate(workers, [&] { return std::async(std::launch::async, work, task); });
    std::ranges::for_each(workers, &std::future<void>::get);
    return entrants;
}

/// A stop is a main one if a connection or a longer dwell fixes it.
TuningResult fineTuneLines(RoutedTimetable& prospect, const LineRequests& wishes)
{
    TuningResult all;
    for (const RunId id : prospect.timetable().runs.ids()) {
        const Run& run = prospect.timetable().runs[id];
        const auto line = std::ranges::find_if(
            wishes.lines, [&](const LineWish& each) { return std::ranges::count(each.vehicles, run.vehicle) > 0; });
        if (line == wishes.lines.end() || !line->isFineTuned) {
            continue;
        }
        std::set<std::size_t> mainCalls;
        for (std::size_t index = 0; index < run.calls.size(); ++index) {
            const Call& call = run.calls[index];
            const auto isHere = [&](ConnectionWish::Stop stop) {
                return &wishes.lines[stop.line] == &*line && line->runs[stop.run][stop.call].station == call.station;
            };
            if (call.lastTime() - call.firstTime() >= line->dwell + 1min ||
                std::ranges::any_of(wishes.connections,
                                    [&](const auto& each) { return isHere(each.feeder) || isHere(each.onward); })) {
                mainCalls.insert(index);
            }
        }
        fineTune(prospect, id, mainCalls, wishes, all);
    }
    return all;
}

} // namespace

std::optional<Construction> construct(const Scenario& scenario, LineRequests wishes, Diagnostics& diagnostics)
{
    PlanningTask task{scenario, wishes, MacroPlan(wishes.from, wishes.until)};
    if (!prepare(task, wishes.lines, diagnostics)) {
        return std::nullopt;
    }
    std::vector<Entrant> entrants = entrantsOf(task);
    Entrant& best = *std::ranges::min_element(entrants, {}, &Entrant::rank);
    if (!best.prospect) {
        diagnostics.error({wishes.lines.front().place.file},
                          "the lines cannot be run together: " + best.diagnostics.all().front().cause);
        return std::nullopt;
    }
    Construction construction;
    construction.candidates = static_cast<std::size_t>(std::ranges::count_if(entrants, &Entrant::isFreeOfConflicts));
    construction.tuning = fineTuneLines(*best.prospect, wishes);
    construction.timetable = best.prospect->timetable();
    construction.unmet = std::move(best.unmet);
    return construction;
}

std::shared_ptr<const Network> withOutsideFor(const Network& given, const Scenario& scenario,
                                              const LineRequests& wishes)
{
    Timetable draft = scenario.timetable;
    for (const LineWish& line : wishes.lines) {
        for (const VehicleId vehicle : line.vehicles) {
            std::ranges::for_each(draftRound(scenario, line, vehicle), [&](const Run& run) { draft.runs.add(run); });
        }
    }
    Fleet fleet = scenario.network->fleet;
    auto network = std::make_shared<Network>(withOutside(given.infrastructure, draft, fleet), given.rules);
    network->fleet = std::move(fleet);
    return network;
}

} // namespace raillab
