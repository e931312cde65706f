#include "aggregation.h"

namespace raillab {
namespace {

/// A draft stands so long at each stop that the blocking times of its hops lie apart.
constexpr Duration draftStay = 2h;
constexpr Seconds draftReach = seconds(3000);

/// By which a hop may take longer than its margin asks, to fit in.
constexpr std::array hopStretches{1.0, 1.07, 1.18, 1.35};

/// For less, a passing train keeps to the straightest way.
constexpr Seconds leastGainOfPass = seconds(30);

/// In seconds of a passenger train's journey.
constexpr double costOfFreightTime = 0.3;
constexpr double costOfExtraStop = 60;
constexpr double costOfLayover = 0.01;

/// Lays one variant of a line after another out as a timetable of its own, and cuts the forecast into arcs. The draft
/// has one run more than a round, and its first is not used: a vehicle that has turned starts from another place.
class Aggregator {
public:
    Aggregator(const Scenario& scenario, const LineWish& line, VehicleId vehicle, MacroPlan& plan)
        : m_scenario(scenario), m_line(line), m_vehicle(vehicle), m_plan(plan),
          m_timeCost(scenario.network->fleet[vehicle].traffic() == Traffic::Freight ? costOfFreightTime : 1)
    {
    }

    std::optional<MacroLine> aggregate(Diagnostics& diagnostics)
    {
        Diagnostics own;
        const LineWish fastest =
            withFastPasses(m_line, [&](StationId station) { return infrastructure().tracksOf(station); });
        for (const LineWish::Call& call : fastest.runs | std::views::join) {
            if (!call.stops && !call.track.empty()) {
                m_fastTracks[call.station].push_back(call.track);
            }
        }
        if (!add(fastest, own)) {
            diagnostics.error(m_line.place, own.all().front().cause);
            return std::nullopt;
        }
        for (std::size_t run = 0; run < m_line.runs.size(); ++run) {
            for (std::size_t call = m_line.turns() ? 1 : 0; call < m_line.runs[run].size(); ++call) {
                addVariantsAt(run, call);
            }
        }
        return finish();
    }

private:
    /// A stop by its run, call and track. That of a turn is the first call of the next run, and the yard comes first.
    using NodeKey = std::tuple<std::size_t, std::ptrdiff_t, std::string>;

    struct DraftArc {
        NodeKey from;
        NodeKey to;
        Service::Arc arc;
        MacroLine::Hop hop;
        bool isNominal;
    };

    [[nodiscard]] const Infrastructure& infrastructure() const { return m_scenario.network->infrastructure; }

    /// Another track for a stop, or a stop where the line may make one.
    void addVariantsAt(std::size_t run, std::size_t index)
    {
        const LineWish::Call& call = m_line.runs[run][index];
        if (!call.stops && !call.mayStop) {
            return;
        }
        const std::vector<std::string> all = infrastructure().tracksOf(call.station);
        for (const std::string& track : call.track.empty() ? all : std::vector{call.track}) {
            LineWish variant = m_line;
            variant.runs[run][index] = {call.station, true, false, track};
            if (m_line.turns() && index + 1 == m_line.runs[run].size()) {
                variant.runs[1 - run].front() = variant.runs[run][index];
            }
            if (Diagnostics noWay; !call.stops || call.track.empty()) {
                add(withFastPasses(std::move(variant), [&](StationId station) { return m_fastTracks[station]; }),
                    noWay);
            }
        }
    }

    [[nodiscard]] std::unique_ptr<RoutedTimetable> prospectOf(const LineWish& variant, Diagnostics& diagnostics) const
    {
        Timetable draft;
        const std::vector<Run> round = draftRound(m_scenario, variant, m_vehicle);
        LabTime time(6h);
        for (std::size_t index = 0; index <= round.size(); ++index) {
            for (Call& call : draft.runs[draft.runs.add(round[index % round.size()])].calls) {
                const Duration stay = call.lastTime() - call.firstTime();
                call.arrival = call.arrival ? std::optional(time) : std::nullopt;
                call.departure = call.departure ? std::optional(time + stay) : std::nullopt;
                time += draftStay;
            }
        }
        return RoutedTimetable::of(m_scenario, std::move(draft), diagnostics);
    }

    [[nodiscard]] Seconds fastestRoundOf(const LineWish& variant) const
    {
        Diagnostics noWay;
        const auto prospect = prospectOf(variant, noWay);
        Seconds time = prospect ? Seconds() : Seconds::unlimited();
        for (std::size_t index = 1; prospect && index <= variant.runs.size(); ++index) {
            const RunId run(index);
            time += prospect->soonestTo(run, prospect->timetable().runs[run].calls.size() - 1) -
                    prospect->soonestTo(run, 0);
        }
        return time;
    }

    /// The search for a trip takes the straightest way, which may be a long one.
    [[nodiscard]] LineWish withFastPasses(LineWish line,
                                          const std::function<std::vector<std::string>(StationId)>& tracksToTry) const
    {
        std::optional<Seconds> best;
        for (LineWish::Call& call : line.runs | std::views::join) {
            if (call.stops || !call.track.empty()) {
                continue;
            }
            for (const std::string& track : tracksToTry(call.station)) {
                best = best ? best : fastestRoundOf(line);
                const std::string before = std::exchange(call.track, track);
                const Seconds time = fastestRoundOf(line);
                std::tie(best, call.track) =
                    time < *best - leastGainOfPass ? std::pair(time, track) : std::pair(*best, before);
            }
        }
        return line;
    }

    bool add(const LineWish& variant, Diagnostics& diagnostics)
    {
        const auto prospect = prospectOf(variant, diagnostics);
        for (const double stretch : prospect ? std::span(hopStretches) : std::span<const double>()) {
            LabTime time(6h);
            for (const RunId run : prospect->timetable().runs.ids()) {
                time = timeRun(*prospect, run, time, stretch) + draftStay;
            }
            prospect->redraw();
            for (const RunId run : prospect->timetable().runs.ids() | std::views::drop(1)) {
                cut(*prospect, run, stretch);
            }
        }
        if (prospect && !m_line.turns() && m_yardStay == 0) {
            m_yardStay = slotsIn(toDuration(timeInYard(*prospect) * 1.1) + 1min);
        }
        m_isWished = false;
        return prospect != nullptr;
    }

    /// The first call, the stops and the last call.
    static std::vector<std::size_t> hopEndsOf(const Run& run)
    {
        std::vector<std::size_t> ends;
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            if (call == 0 || call + 1 == run.calls.size() || run.calls[call].stops()) {
                ends.push_back(call);
            }
        }
        return ends;
    }

    /// Returns its last time.
    LabTime timeRun(RoutedTimetable& prospect, RunId id, LabTime time, double stretch) const
    {
        const Run& run = prospect.timetable().runs[id];
        const std::vector<std::size_t> ends = hopEndsOf(run);
        const auto fastest = [&](std::size_t hop) {
            return prospect.soonestTo(id, ends[hop]) - prospect.soonestTo(id, ends[hop - 1]);
        };
        std::vector<Seconds> times(1);
        for (std::size_t hop = 1; hop < ends.size(); ++hop) {
            times.push_back(fastest(hop) * (1 + m_line.margin) * stretch);
        }
        const std::vector<Duration> rounded = roundedTogether(times);
        for (std::size_t hop = 0; hop < ends.size(); ++hop) {
            const Call& call = run.calls[ends[hop]];
            time += hop == 0
                        ? Duration()
                        : slotLength *
                              static_cast<Duration::rep>(slotsIn(std::max(rounded[hop], toDuration(fastest(hop)))));
            const LabTime arrival = time;
            time += call.arrival && canBeDelayed(call) ? draftStay : Duration();
            prospect.setTimes(id, ends[hop], call.arrival ? std::optional(arrival) : std::nullopt,
                              call.departure ? std::optional(time) : std::nullopt);
            if (hop > 0) {
                timePasses(prospect, id, ends[hop - 1], ends[hop]);
            }
        }
        return time;
    }

    /// From the last call of the first run to the first call of the second.
    [[nodiscard]] Seconds timeInYard(const RoutedTimetable& prospect) const
    {
        Seconds time = prospect.soonestTo(RunId(1), 0) - prospect.soonestTo(RunId(0), m_line.runs[0].size() - 1);
        for (std::size_t trip = prospect.plan().tripOf(RunId(0)); trip < prospect.plan().tripOf(RunId(1)); ++trip) {
            time += prospect.plan().courseOf(m_vehicle, trip).waypoints.back().soonest +
                    toSeconds(m_scenario.settings.control.reversing);
        }
        return time;
    }

    void cut(const RoutedTimetable& prospect, RunId id, double stretch)
    {
        const Run& run = prospect.timetable().runs[id];
        const std::size_t index = id.index() % m_line.runs.size();
        const NodeKey yard{0, -1, ""};
        std::vector<std::pair<std::size_t, NodeKey>> stops;
        if (run.comesFromYard()) {
            stops.emplace_back(0, yard);
        }
        for (std::size_t call = 0; call < run.calls.size(); ++call) {
            const std::string& track = prospect.forecast().runs[id].calls[call].track;
            if (run.calls[call].stops()) {
                stops.emplace_back(call, run.calls[call].departure ? NodeKey(index, call, track)
                                                                   : NodeKey(1 - index, 0, track));
            }
        }
        if (run.goesToYard()) {
            stops.emplace_back(run.calls.size() - 1, yard);
        }
        for (std::size_t next = 1; next < stops.size(); ++next) {
            const auto& [first, from] = stops[next - 1];
            const auto& [last, to] = stops[next];
            const LabTime departure = from == yard ? run.calls[first].firstTime() : run.calls[first].lastTime();
            const LabTime arrival = to == yard ? run.calls[last].lastTime() : run.calls[last].firstTime();
            if (!m_known.emplace(from, to, arrival == departure ? 1 : stretch).second) {
                continue;
            }
            MacroLine::Hop hop{index, first, {&run.calls[first], &run.calls[last] + 1}};
            for (std::size_t call = first; Call & each : hop.calls) {
                each.arrival = each.departure = LabTime(std::clamp(each.firstTime(), departure, arrival) - departure);
                each.route.track = prospect.forecast().runs[id].calls[call++].track;
            }
            const bool isExtra = to != yard && !m_line.runs[index][last].stops;
            const double cost = toSeconds(arrival - departure).seconds() * m_timeCost + (isExtra ? costOfExtraStop : 0);
            const MacroPlan::ShapeId shape = m_plan.addShape(shapeOf(prospect, departure, arrival));
            m_arcs.push_back({from,
                              to,
                              {0, 0, shape, slotsIn(arrival - departure), cost},
                              std::move(hop),
                              m_isWished && stretch == 1});
            if (to != yard && !m_stands.contains(to)) {
                m_stands[to] = m_plan.addShape(standOf(prospect, arrival));
            }
        }
    }

    /// What the vehicle stands on before and after is held only up to the departure, and from the arrival.
    [[nodiscard]] Stairway shapeOf(const RoutedTimetable& prospect, LabTime departure, LabTime arrival) const
    {
        const auto [from, to] = std::pair(toSeconds(departure), toSeconds(arrival));
        Stairway shape;
        for (const BlockingTime& time : prospect.forecast().stairways[m_vehicle]) {
            if (time.end > from - draftReach && time.begin < to + draftReach) {
                const Seconds begin = time.begin < from - draftReach ? std::min(from, time.end) : time.begin;
                const Seconds end = time.end > to + draftReach ? std::max(to, time.begin) : time.end;
                shape.push_back({.circuit = time.circuit, .begin = begin - from, .end = end - from});
            }
        }
        return shape;
    }

    [[nodiscard]] Stairway standOf(const RoutedTimetable& prospect, LabTime arrival) const
    {
        Stairway shape;
        for (const BlockingTime& time : prospect.forecast().stairways[m_vehicle]) {
            if (const Seconds midway = toSeconds(arrival + draftStay / 2); time.begin < midway && midway < time.end) {
                shape.push_back({.circuit = time.circuit});
            }
        }
        return shape;
    }

    [[nodiscard]] Service::Node nodeOf(const NodeKey& key) const
    {
        const auto& [run, call, track] = key;
        const auto stand = m_stands.contains(key) ? std::optional(m_stands.at(key)) : std::nullopt;
        const double slot = toSeconds(slotLength).seconds();
        if (call < 0 || (m_line.turns() && call == 0)) {
            return {stand, call < 0 ? m_yardStay : slotsIn(std::max(m_line.turn, slotLength)), costOfLayover * slot,
                    run == 0, run == 1};
        }
        return {stand, slotsIn(std::max(m_line.dwell, slotLength)), m_timeCost * slot};
    }

    MacroLine finish()
    {
        std::map<NodeKey, std::size_t> indices;
        for (const DraftArc& each : m_arcs) {
            indices.insert({{each.from, 0}, {each.to, 0}});
        }
        MacroLine line;
        for (auto& [key, index] : indices) {
            index = line.service.nodes.size();
            line.service.nodes.push_back(nodeOf(key));
        }
        std::ranges::stable_sort(m_arcs, {}, &DraftArc::from);
        for (auto& [from, to, arc, hop, isNominal] : m_arcs) {
            arc.from = indices[from];
            arc.to = indices[to];
            if (const Service::Node& node = line.service.nodes[arc.from]; isNominal) {
                line.nominal.push_back(line.hops.size());
                line.cycle += slotLength * static_cast<Duration::rep>(node.leastStay + arc.length);
                line.journey +=
                    slotLength * static_cast<Duration::rep>((node.beginsRound ? 0 : node.leastStay) + arc.length);
            }
            line.service.arcs.push_back(arc);
            line.hops.push_back(std::move(hop));
        }
        return line;
    }

    const Scenario& m_scenario;
    const LineWish& m_line;
    VehicleId m_vehicle;
    MacroPlan& m_plan;
    double m_timeCost;
    bool m_isWished = true; ///< The variant that is being added.
    std::size_t m_yardStay = 0;
    /// On which the line as it is wished passes faster. Its variants try only those, since there may be hundreds.
    std::map<StationId, std::vector<std::string>> m_fastTracks;
    std::set<std::tuple<NodeKey, NodeKey, double>> m_known;
    std::map<NodeKey, MacroPlan::ShapeId> m_stands;
    std::vector<DraftArc> m_arcs;
};

} // namespace

std::vector<Run> draftRound(const Scenario& scenario, const LineWish& line, VehicleId vehicle)
{
    const Duration dwell = scenario.settings.dwells.of(scenario.network->fleet[vehicle].traffic());
    std::vector<Run> round;
    for (const std::vector<LineWish::Call>& calls : line.runs) {
        Run& run = round.emplace_back(Run{line.name, vehicle});
        for (const LineWish::Call& call : calls) {
            run.calls.push_back({call.station,
                                 LabTime(),
                                 LabTime(call.stops ? 1min : 0min),
                                 {.track = call.track},
                                 call.stops ? dwell : Duration()});
        }
        if (line.turns()) {
            run.calls.front().arrival.reset();
            run.calls.back().departure.reset();
        }
    }
    return round;
}

std::optional<MacroLine> aggregate(const Scenario& scenario, const LineWish& line, VehicleId vehicle, MacroPlan& plan,
                                   Diagnostics& diagnostics)
{
    return Aggregator(scenario, line, vehicle, plan).aggregate(diagnostics);
}

} // namespace raillab
