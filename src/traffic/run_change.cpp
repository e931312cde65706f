#include "raillab/traffic/run_change.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

using Calls = std::vector<Call>;

/// It keeps the work for one measure, and the length of its echo, within bounds.
constexpr std::size_t mostStations = 50;
constexpr std::size_t mostAddedRuns = 1000;

class RunEditor {
public:
    explicit RunEditor(const RunContext& context) : m_context(context), m_infrastructure(context.network.infrastructure)
    {
    }

    [[nodiscard]] RunChanges& changes() { return m_changes; }

    template <typename Measure>
    Result<> operator()(const Measure& measure)
    {
        const auto id = find(measure.train);
        if (!id) {
            return Refusal{m_context.promised.unknownTrain(measure.train)};
        }
        Run run = m_changes.contains(*id) ? m_changes.at(*id) : m_context.promised.runs[*id];
        if (&m_context.promised == &m_context.planned && !m_changes.contains(*id)) {
            markAsPlanned(run);
        }
        if (const auto changed = change(*id, run, measure); !changed) {
            return Refusal{fmt::format("{}: {}", run.number, changed.error().reason)};
        }
        m_changes.insert_or_assign(*id, std::move(run));
        return Done{};
    }

    Result<> operator()(const message::AddRun& measure)
    {
        const auto vehicle = vehicleNamed(measure.vehicle);
        const auto stations = stationsIn(measure.stations);
        const LabTime departure = nearestTo(m_context.now, measure.departure);
        const LabTime arrival = nearestTo(departure, measure.arrival);
        const std::size_t id =
            std::max(m_context.promised.runs.size(), m_changes.empty() ? 0 : m_changes.rbegin()->first.index() + 1);
        if (!vehicle || !stations) {
            return vehicle ? stations.error() : vehicle.error();
        }
        if (measure.train.empty() || find(measure.train) || vehicleNamed(measure.train)) {
            return Refusal{
                fmt::format("an added run needs a number that no run or vehicle has, and not \"{}\"", measure.train)};
        }
        if (arrival <= departure || id >= m_context.planned.runs.size() + mostAddedRuns) {
            return Refusal{arrival <= departure ? "the arrival must be after the departure"
                                                : "too many runs have been added"};
        }
        Calls calls = passesBetween(*stations, departure, arrival);
        calls.front().arrival.reset();
        calls.back().departure.reset();
        m_changes.emplace(RunId(id), Run{measure.train, *vehicle, std::move(calls)});
        return Done{};
    }

private:
    static Result<> change(RunId /*id*/, Run& run, const message::CancelRun& /*measure*/)
    {
        run.isCancelled = true;
        return Done{};
    }

    Result<> change(RunId /*id*/, Run& run, const message::AssignVehicle& measure) const
    {
        const auto vehicle = vehicleNamed(measure.vehicle);
        if (vehicle && m_context.network.fleet[*vehicle].traffic() != m_context.network.fleet[run.vehicle].traffic()) {
            return Refusal{"a passenger train and a freight train cannot stand in for each other"};
        }
        run.vehicle = vehicle ? *vehicle : run.vehicle;
        return vehicle ? Result<>(Done{}) : vehicle.error();
    }

    Result<> change(RunId id, Run& run, const message::EndRunAt& measure) const
    {
        const auto station = stationNamed(measure.station);
        Calls calls = run.calls;
        if (const Calls* planned = plannedCalls(id);
            planned != nullptr && calls.back().plannedIndex && calls.size() > 1) {
            const std::size_t last = *calls.back().plannedIndex;
            calls.pop_back();
            appendPlanned(calls, *planned, last, planned->size());
        } else if (planned != nullptr && calls.back().plannedIndex) { // Its one call is where it starts too.
            const std::size_t last = *calls.back().plannedIndex;
            calls.back().departure = (*planned)[last].departure;
            appendPlanned(calls, *planned, last + 1, planned->size());
        }
        const auto end = std::ranges::find_if(
            calls, [&](const Call& each) { return station && each.station == *station && each.arrival; });
        if (end == calls.end()) {
            return station ? Refusal{"it does not arrive at " + measure.station} : station.error();
        }
        if (std::next(end) != calls.end()) {
            end->departure.reset();
            end->route.to.reset();
            end->route.divergingSwitches.clear();
            calls.erase(std::next(end), calls.end());
        }
        run.calls = std::move(calls);
        run.isCancelled = false;
        return Done{};
    }

    Result<> change(RunId id, Run& run, const message::StartRunAt& measure) const
    {
        const auto station = stationNamed(measure.station);
        Calls calls = run.calls;
        if (const Calls* planned = plannedCalls(id); planned != nullptr && calls.front().plannedIndex) {
            Calls earlier;
            appendPlanned(earlier, *planned, 0, *calls.front().plannedIndex + 1);
            earlier.back().departure = calls.front().departure;
            calls.erase(calls.begin());
            calls.insert(calls.begin(), earlier.begin(), earlier.end());
        }
        const auto start = std::ranges::find_if(
            calls, [&](const Call& each) { return station && each.station == *station && each.departure; });
        if (start == calls.end()) {
            return station ? Refusal{"it does not leave " + measure.station} : station.error();
        }
        if (start != calls.begin()) { // It starts from wherever its vehicle stands there.
            start->arrival.reset();
            start->route = {};
            calls.erase(calls.begin(), start);
        }
        run.calls = std::move(calls);
        run.isCancelled = false;
        return Done{};
    }

    Result<> change(RunId id, Run& run, const message::DivertRun& measure) const
    {
        const auto stations = stationsIn(measure.stations);
        if (!stations) {
            return stations.error();
        }
        const auto from = std::ranges::find(run.calls, stations->front(), &Call::station);
        const auto to = std::ranges::find(from + (from == run.calls.end() ? 0 : 1), run.calls.end(), stations->back(),
                                          &Call::station);
        if (to == run.calls.end() || run.isCancelled) {
            return Refusal{"a diversion must begin at one of its calls, and end at a later one"};
        }
        Calls way = passesBetween(*stations, from->lastTime(), to->firstTime());
        if (const Calls* planned = plannedCalls(id); planned != nullptr && from->plannedIndex && to->plannedIndex) {
            Calls asPlanned;
            appendPlanned(asPlanned, *planned, *from->plannedIndex, *to->plannedIndex + 1);
            way = std::ranges::equal(asPlanned, *stations, {}, &Call::station) ? asPlanned : way;
        }
        for (const auto& [kept, onWay] : {std::pair(from, &way.front()), {to, &way.back()}}) {
            kept->route = onWay->route;
        }
        run.calls.insert(run.calls.erase(std::next(from), to), std::next(way.begin()), std::prev(way.end()));
        return Done{};
    }

    static void appendPlanned(Calls& calls, const Calls& planned, std::size_t first, std::size_t end)
    {
        for (std::size_t index = first; index < end; ++index) {
            calls.emplace_back(planned[index]).plannedIndex = index;
        }
    }

    /// At even intervals. A train that cannot keep them runs flat out.
    static Calls passesBetween(std::span<const StationId> stations, LabTime first, LabTime last)
    {
        Calls calls;
        for (const StationId station : stations) {
            const LabTime time = first + (last - first) * std::ssize(calls) / (std::ssize(stations) - 1);
            calls.push_back({station, time, time});
        }
        return calls;
    }

    [[nodiscard]] const Calls* plannedCalls(RunId id) const
    {
        return id.index() < m_context.planned.runs.size() ? &m_context.planned.runs[id].calls : nullptr;
    }

    [[nodiscard]] std::optional<RunId> find(const std::string& train) const
    {
        const auto added =
            std::ranges::find_if(m_changes, [&](const auto& each) { return sameName(each.second.number, train); });
        const auto known = m_context.promised.find(train);
        return known || added == m_changes.end() ? known : added->first;
    }

    [[nodiscard]] Result<VehicleId> vehicleNamed(const std::string& name) const
    {
        std::vector<std::string> names;
        for (const VehicleId id : m_context.network.fleet.ids()) {
            if (sameName(names.emplace_back(m_context.network.fleet[id].name), name)) {
                return id;
            }
        }
        return Refusal{fmt::format("unknown vehicle \"{}\"{}", name, suggestion(name, names))};
    }

    [[nodiscard]] Result<StationId> stationNamed(std::string_view name) const
    {
        const auto station = m_infrastructure.findStation(name);
        if (station && m_infrastructure[*station].fiddleYard) {
            return Refusal{"no run calls at the fiddle yard"};
        }
        return station ? Result<StationId>(*station) : Refusal{m_infrastructure.unknownStation(name)};
    }

    [[nodiscard]] Result<std::vector<StationId>> stationsIn(const std::string& list) const
    {
        std::vector<StationId> stations;
        for (const std::string_view name : split(list, ',')) {
            const auto station = stationNamed(name);
            if (!station) {
                return station.error();
            }
            stations.push_back(*station);
        }
        if (stations.size() < 2 || stations.size() > mostStations ||
            std::ranges::adjacent_find(stations) != stations.end()) {
            return Refusal{fmt::format("it needs 2 to {} stations with commas between them, and none twice in a row",
                                       mostStations)};
        }
        return stations;
    }

    const RunContext& m_context;
    const Infrastructure& m_infrastructure;
    RunChanges m_changes;
};

} // namespace

Result<RunChanges> runChangesOf(const RunContext& context, std::span<const RunMeasure> measures)
{
    RunEditor editor(context);
    for (const RunMeasure& measure : measures) {
        if (const auto understood = std::visit(editor, measure); !understood) {
            return understood.error();
        }
    }
    return std::move(editor.changes());
}

void markAsPlanned(Run& run)
{
    for (std::size_t index = 0; index < run.calls.size(); ++index) {
        run.calls[index].plannedIndex = index;
    }
}

} // namespace raillab
