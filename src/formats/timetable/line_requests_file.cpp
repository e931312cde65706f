#include "raillab/formats/line_requests_file.h"

#include "raillab/formats/spare_vehicles.h"
#include "raillab/model/trip_search.h"
#include "text/keys.h"

namespace raillab {
namespace {

/// The prefixes of their keys.
std::vector<std::string> tablesOf(const Keys& keys, std::string_view name)
{
    std::vector<std::string> tables;
    for (std::string next; !keys.keysUnder(next = fmt::format("{}.{}.", name, tables.size() + 1)).empty();) {
        tables.push_back(next);
    }
    return tables;
}

class WishesReader {
public:
    WishesReader(const Source& source, const Scenario& scenario, std::set<VehicleId> busy, Diagnostics& diagnostics)
        : m_source(source), m_scenario(scenario), m_infrastructure(scenario.network->infrastructure),
          m_busy(std::move(busy)), m_diagnostics(diagnostics), m_keys(source, diagnostics)
    {
    }

    LineRequests read()
    {
        if (!m_keys.parse(1)) {
            return {};
        }
        const auto from = isGiven("", "from") ? m_keys.time("from") : std::nullopt;
        const auto until = isGiven("", "until") ? m_keys.time("until") : std::nullopt;
        m_wishes.from = from.value_or(LabTime());
        m_wishes.until = until.value_or(m_wishes.from + 24h);
        if (m_wishes.until <= m_wishes.from) { // TOML has no hours past 23.
            m_wishes.until += 24h;
            m_diagnostics.note(m_keys.placeOf("until"), "until is not after from, and so is on the next day");
        }
        m_keys.read("buffer_s", m_wishes.buffer, inSeconds, 0, 1800);
        m_keys.read("candidates", m_wishes.candidates, whole<std::size_t>, 1, 1000);
        m_keys.read("seed", m_wishes.seed, whole<std::uint64_t>, 0, 1e9);
        m_keys.read("fine_tuning.energy_weight", m_wishes.tuning.energy, plain, 0, 1000);
        m_keys.read("fine_tuning.final_delay_weight", m_wishes.tuning.finalDelay, plain, 0, 1000);
        m_keys.read("fine_tuning.delay_weight", m_wishes.tuning.delayOnTheWay, plain, 0, 1000);
        m_keys.read("fine_tuning.punctual_percent", m_wishes.tuningLimits.punctualShare, percent, 0, 100);
        m_keys.read("fine_tuning.punctual_s", m_wishes.tuningLimits.punctual, inSeconds, 0, 3600);
        m_keys.read("fine_tuning.most_delay_s", m_wishes.tuningLimits.delayOnTheWay, inSeconds, 0, 3600);
        m_keys.read("fine_tuning.dwell_spread_s", m_wishes.dwellSpread, inSeconds, 0, 300);
        for (const std::string& table : tablesOf(m_keys, "line")) {
            m_wishes.lines.push_back(readLine(table));
        }
        if (m_wishes.lines.empty()) {
            m_diagnostics.error(m_source.at(0), "it has no [[line]]");
        }
        for (const std::string& table : tablesOf(m_keys, "connection")) {
            readConnection(table);
        }
        m_keys.rejectUnknown();
        return m_wishes;
    }

private:
    [[nodiscard]] Place placeOf(const std::string& table) const
    {
        Place first = m_source.at(0);
        for (const std::string& key : table.empty() ? std::vector<std::string>() : m_keys.keysUnder(table)) {
            first = first.line == 0 || m_keys.placeOf(key).line < first.line ? m_keys.placeOf(key) : first;
        }
        return first;
    }

    bool isGiven(const std::string& table, const char* key)
    {
        if (!m_keys.text(table + key)) {
            m_diagnostics.error(placeOf(table), fmt::format("the key {} is missing", key));
        }
        return m_keys.text(table + key).has_value();
    }

    void complain(const std::string& key, const std::string& cause) { m_diagnostics.error(m_keys.placeOf(key), cause); }

    LineWish readLine(const std::string& table)
    {
        LineWish line{placeOf(table), isGiven(table, "name") ? *m_keys.text(table + "name") : "?"};
        if (std::ranges::any_of(m_wishes.lines, [&](const LineWish& each) { return sameName(each.name, line.name); }) ||
            trimmed(line.name).empty()) {
            complain(table + "name", fmt::format("the name \"{}\" is empty, or that of an earlier line", line.name));
        }
        line.vehicles = readVehicles(table, line.name);
        const Vehicle vehicle = line.vehicles.empty() ? Vehicle() : m_scenario.network->fleet[line.vehicles.front()];
        const bool isFreight = vehicle.traffic() == Traffic::Freight;
        line.dwell = m_scenario.settings.dwells.of(vehicle.traffic());
        const double leastDwell = toSeconds(line.dwell).seconds();
        line.turn = std::max({line.turn, line.dwell, m_scenario.settings.control.reversing});
        line.tolerance = isFreight ? 20min : line.tolerance;
        line.isFineTuned = vehicle.trainClass == TrainClass::Local;
        m_keys.read(table + "dwell_s", line.dwell, inSeconds, leastDwell, 7200);
        m_keys.read(table + "turn_s", line.turn, inSeconds,
                    std::max(leastDwell, toSeconds(m_scenario.settings.control.reversing).seconds()), 7200);
        m_keys.read(table + "margin_percent", line.margin, percent, 0, 100);
        m_keys.read(table + "tolerance_min", line.tolerance, inMinutes, 0, 1440);
        m_keys.read(table + "period_min", line.period, inMinutes, 1, 1440);
        m_keys.flag(table + "fine_tune", line.isFineTuned);
        line.rounds =
            line.period > Duration()
                ? static_cast<std::size_t>(std::max<Duration::rep>((m_wishes.until - m_wishes.from) / line.period, 1))
                : 1;
        line.fillsHours = line.rounds > 1 && !m_keys.text(table + "rounds");
        m_keys.read(table + "rounds", line.rounds, whole<std::size_t>, 1, 1440);
        if (line.rounds > 1 && !m_keys.text(table + "period_min")) {
            complain(table + "rounds", "several rounds need a period_min");
        }
        line.first = m_keys.time(table + "first");
        if (line.first < m_wishes.from && line.first) {
            *line.first += 24h;
        }
        if (line.first >= m_wishes.until) {
            complain(table + "first", "first is not between from and until");
        }
        readRuns(table, line, isFreight);
        return line;
    }

    /// None unless there are so many.
    std::vector<std::string> freeVehiclesOf(const std::string& label, std::size_t count, const std::string& key,
                                            const std::string& line)
    {
        const auto labels = trainClasses() | std::views::transform(&ClassDefaults::label);
        if (std::ranges::none_of(labels, [&](std::string_view each) { return sameName(each, label); })) {
            m_keys.reject(key, fmt::format("one of {}", fmt::join(labels, ", ")));
            return {};
        }
        const Fleet& fleet = m_scenario.network->fleet;
        std::vector<std::string> names;
        for (const VehicleId id : fleet.ids()) {
            if (names.size() < count && !m_busy.contains(id) &&
                sameName(defaultsOf(fleet[id].trainClass).label, label)) {
                names.push_back(fleet[id].name);
            }
        }
        if (names.size() < count) {
            complain(key, fmt::format("{} needs {} of class {}, but the trains file has {} that are free", line, count,
                                      label, names.size()));
            return {};
        }
        return names;
    }

    /// Those that are named; or else so many free ones of the class; or else that with the line's name.
    std::vector<VehicleId> readVehicles(const std::string& table, const std::string& name)
    {
        const Fleet& fleet = m_scenario.network->fleet;
        std::vector<std::string> names = m_keys.texts(table + "vehicles");
        std::size_t count = 1;
        m_keys.read(table + "vehicle_count", count, whole<std::size_t>, 1, 1000);
        if (const auto label = m_keys.text(table + "class"); label && names.empty()) {
            names = freeVehiclesOf(*label, count, table + "class", name);
            if (names.empty()) {
                return {};
            }
        } else if (m_keys.text(table + "vehicle_count")) {
            complain(table + "vehicle_count", "vehicle_count goes with class, in place of vehicles");
        }
        const std::string key = table + (names.empty() ? "name" : "vehicles");
        std::vector<VehicleId> vehicles;
        for (const std::string& each : names.empty() ? std::vector{name} : names) {
            const auto vehicle = vehicleFor(fleet, each);
            if (!vehicle || !m_busy.insert(*vehicle).second) {
                complain(key, vehicle ? fmt::format("the vehicle {} has other work", fleet[*vehicle].name)
                                      : vehicle.error().reason +
                                            (names.empty() ? "; give the line its vehicles or a class" : ""));
            } else {
                vehicles.push_back(*vehicle);
            }
        }
        return vehicles;
    }

    std::vector<StationId> readStations(const std::string& key)
    {
        std::vector<StationId> stations;
        for (const std::string& name : m_keys.texts(key)) {
            const auto station = m_infrastructure.findStation(name);
            station ? stations.push_back(*station) : complain(key, m_infrastructure.unknownStation(name));
            if (station && m_infrastructure[*station].fiddleYard) {
                complain(key, fmt::format("{} is a fiddle yard, which a line comes from and goes to without naming it",
                                          name));
            }
        }
        return stations;
    }

    void readRuns(const std::string& table, LineWish& line, bool isFreight)
    {
        std::vector<LineWish::Call> calls;
        for (const StationId station :
             isGiven(table, "stations") ? readStations(table + "stations") : std::vector<StationId>()) {
            calls.push_back({station, false, isFreight && !m_keys.text(table + "may_stop")});
        }
        if (m_keys.text(table + "stations") && m_keys.texts(table + "stations").size() < 2) {
            m_keys.reject(table + "stations", "a list of two stations or more");
        }
        for (const auto& [key, flag] :
             {std::pair("stops", &LineWish::Call::stops), {"may_stop", &LineWish::Call::mayStop}}) {
            for (const StationId station : readStations(table + key)) {
                if (std::ranges::count(calls, station, &LineWish::Call::station) == 0) {
                    complain(table + key,
                             fmt::format("{} is not among the line's stations", m_infrastructure[station].code));
                }
                std::ranges::for_each(calls, [&, flag = flag](LineWish::Call& call) {
                    call.*flag = call.*flag || call.station == station;
                });
            }
        }
        bool turns = false;
        m_keys.flag(table + "turns", turns);
        line.runs = {calls};
        readTracks(table + "tracks", line.runs[0]);
        if (turns && !calls.empty()) {
            auto& back = line.runs.emplace_back(calls.rbegin(), calls.rend());
            readTracks(table + "back_tracks", back);
            for (auto [ends, begins] :
                 {std::pair(&line.runs[0].back(), &back.front()), {&back.back(), &line.runs[0].front()}}) {
                if (!ends->track.empty() && !begins->track.empty() && !sameName(ends->track, begins->track)) {
                    complain(table + "back_tracks",
                             fmt::format("the line turns at {} on one track", m_infrastructure[ends->station].code));
                }
                *ends = *begins = {ends->station, true, false, std::max(ends->track, begins->track)};
            }
        }
        for (const char* key : {"back_tracks", "turn_s"}) {
            if (m_keys.text(table + key) && !turns) {
                complain(table + key, fmt::format("only a line with turns = true has {}", key));
            }
        }
    }

    void readTracks(const std::string& key, std::vector<LineWish::Call>& calls)
    {
        const std::vector<std::string> tracks = m_keys.texts(key);
        if (!tracks.empty() && tracks.size() != calls.size()) {
            m_keys.reject(key, fmt::format("a list of {}, with \"\" where any will do", calls.size()));
            return;
        }
        for (std::size_t index = 0; index < tracks.size(); ++index) {
            calls[index].track = tracks[index];
            if (const auto known = checkNames(m_infrastructure, calls[index].station, {.track = tracks[index]});
                !known && !tracks[index].empty()) {
                complain(key, known.error().reason);
            }
        }
    }

    /// `end` is `from` or `to`.
    std::optional<ConnectionWish::Stop> readStop(const std::string& table, const char* end, StationId station)
    {
        bool isBack = false;
        m_keys.flag(table + end + "_back", isBack);
        const std::string name = isGiven(table, end) ? *m_keys.text(table + end) : "";
        const auto line =
            std::ranges::find_if(m_wishes.lines, [&](const LineWish& each) { return sameName(each.name, name); });
        const bool arrives = std::string_view(end) == "from";
        for (std::size_t run = isBack ? 1 : 0; line != m_wishes.lines.end() && run < line->runs.size(); ++run) {
            for (std::size_t call = 0; call < line->runs[run].size(); ++call) {
                const bool lacksTime = line->turns() && call == (arrives ? 0 : line->runs[run].size() - 1);
                if (line->runs[run][call].station == station && line->runs[run][call].stops && !lacksTime) {
                    return {{static_cast<std::size_t>(line - m_wishes.lines.begin()), run, call}};
                }
            }
        }
        if (!name.empty()) {
            complain(table + end, line == m_wishes.lines.end()
                                      ? fmt::format("this list has no line \"{}\", and only its own can connect", name)
                                      : fmt::format("{} has no such stop at {}", name, m_infrastructure[station].code));
        }
        return std::nullopt;
    }

    void readConnection(const std::string& table)
    {
        ConnectionWish connection{placeOf(table)};
        m_keys.read(table + "least_min", connection.least, inMinutes, 0, 120);
        connection.most = connection.least + 8min;
        m_keys.read(table + "most_min", connection.most, inMinutes, toSeconds(connection.least).seconds() / 60, 240);
        const auto stations = isGiven(table, "station") ? readStations(table + "station") : std::vector<StationId>();
        if (stations.empty()) {
            std::ranges::for_each(m_keys.keysUnder(table), [this](const std::string& key) { m_keys.text(key); });
            return;
        }
        const auto feeder = readStop(table, "from", stations.front());
        const auto onward = readStop(table, "to", stations.front());
        if (feeder && onward && feeder->line == onward->line) {
            complain(table + "to", "a connection needs two lines");
        } else if (feeder && onward) {
            connection.feeder = *feeder;
            connection.onward = *onward;
            m_wishes.connections.push_back(connection);
        }
    }

    const Source& m_source;
    const Scenario& m_scenario;
    const Infrastructure& m_infrastructure;
    std::set<VehicleId> m_busy;
    Diagnostics& m_diagnostics;
    Keys m_keys;
    LineRequests m_wishes;
};

} // namespace

std::optional<LineRequests> readWishes(const Source& source, const Scenario& scenario, std::set<VehicleId> busy,
                                       Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    LineRequests wishes = WishesReader(source, scenario, std::move(busy), diagnostics).read();
    return diagnostics.errorCount() == errors ? std::optional(std::move(wishes)) : std::nullopt;
}

void addVehiclesForLines(const Source& source, const std::set<VehicleId>& busy, Fleet& fleet)
{
    Diagnostics reportedByTheReader;
    Keys keys(source, reportedByTheReader);
    std::map<std::string, std::size_t> wanted; // By the label of the class.
    for (const std::string& table : keys.parse(1) ? tablesOf(keys, "line") : std::vector<std::string>()) {
        std::size_t count = 1;
        keys.read(table + "vehicle_count", count, whole<std::size_t>, 1, 1000);
        wanted[folded(keys.text(table + "class").value_or(""))] += keys.text(table + "vehicles") ? 0 : count;
    }
    for (const ClassDefaults& usual : trainClasses()) {
        std::size_t missing = wanted[folded(usual.label)];
        for (const VehicleId id : fleet.ids()) {
            missing -= missing > 0 && fleet[id].trainClass == usual.trainClass && !busy.contains(id) ? 1U : 0U;
        }
        addSpareVehicles(usual.trainClass, missing, fleet);
    }
}

} // namespace raillab
