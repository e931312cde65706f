#include "raillab/state/state_file.h"

#include "raillab/evaluation/json_line.h"
#include "raillab/evaluation/name_index.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <utility>

namespace raillab {
namespace {

using published::Update;

// These are in the order of their enumerations.
constexpr std::array<std::string_view, 3> occupancyNames{"vacant", "occupied", "unknown"};
constexpr std::array<std::string_view, 4> lockNames{"none", "route", "overlap", "time_lock"};
constexpr std::array<std::string_view, 2> positionNames{"straight", "diverging"};

class ChangeWriter : public JsonLine {
public:
    ChangeWriter(std::string& text, LabTime time, const Scenario& scenario,
                 const Table<CircuitId, std::string>& circuits, Table<ElementId, std::string>& elements)
        : JsonLine(text, time), m_scenario(scenario), m_network(*scenario.network), m_circuits(circuits),
          m_elements(elements)
    {
    }

    void operator()(const Update<CircuitId, published::Circuit>& update)
    {
        const published::Circuit& circuit = update.value;
        add("circuit", m_circuits[update.id]);
        if (circuit.isOccupied()) {
            add("is", occupancyNames.at(static_cast<std::size_t>(circuit.occupancy)));
        }
        if (circuit.occupant) {
            add("by", m_network.fleet[*circuit.occupant].name);
        }
        if (circuit.lock != published::Circuit::Lock::None) {
            add("lock", lockNames.at(static_cast<std::size_t>(circuit.lock)));
        }
        if (circuit.entry) {
            addHeading(*circuit.entry);
        }
        addFlag("blocked", circuit.isBlocked);
        addSpeed(circuit.restriction);
    }

    void operator()(const Update<ElementId, published::Switch>& update)
    {
        add("switch", labelOf(update.id));
        if (update.value.position) {
            add("is", pick(positionNames, *update.value.position));
        }
        addFlag("failed", update.value.hasFailed);
        addFlag("locked", update.value.isLocked);
        addFlag("locked_by_hand", update.value.isLockedByHand);
        addFlag("blocked", update.value.isBlocked);
        addFlag("made_to_fail", update.value.isMadeToFail);
    }

    void operator()(const Update<ElementId, published::Signal>& update)
    {
        add("signal", labelOf(update.id));
        addFlag("proceed", update.value.aspect.proceed);
        if (update.value.aspect.speedKmh > 0) {
            add("speed_kmh", update.value.aspect.speedKmh);
        }
        addFlag("blocked", update.value.isBlocked);
        addFlag("made_to_fail", update.value.isMadeToFail);
    }

    void operator()(const Update<StationId, published::Station>& update)
    {
        add("station", m_network.infrastructure[update.id].code);
        addFlag("by_hand", !update.value.isAutomatic);
    }

    void operator()(const Update<VehicleId, published::Train>& update)
    {
        const published::Train& train = update.value;
        add("vehicle", m_network.fleet[update.id].name);
        add("number", train.number);
        if (train.run) {
            add("train", m_scenario.timetable.runs[*train.run].number);
        }
        addFlag("has_work", train.hasWork);
        addFlag("emergency", train.isInEmergency);
        addFlag("by_hand", !train.isAutomatic);
        addFlag("shunting", train.isShunting);
        addSpeed(train.throttle);
    }

    /// A path is told by its ends, and by a letter for each switch that it faces.
    void operator()(const Update<VehicleId, Path>& update)
    {
        const Path& path = update.value;
        std::string ways;
        for (std::size_t index = 0; index + 1 < path.size(); ++index) {
            if (const Heading at = path[index].heading; m_network.infrastructure.isFacingSwitch(at)) {
                ways += m_network.infrastructure.next(at) == path[index + 1].heading ? 's' : 'd';
            }
        }
        add("route_list", m_network.fleet[update.id].name);
        addHeading(path.front().heading);
        add("from_m", path.front().at.metres());
        add("ways", ways);
        add("to", labelOf(path.back().heading.element));
        add("to_m", path.back().at.metres());
    }

    void operator()(published::AllStopped stop) { add("all_trains", stop.on ? "stopped" : "released"); }

private:
    [[nodiscard]] const std::string& labelOf(ElementId id)
    {
        std::string& label = m_elements[id];
        return label.empty() ? label = m_network.infrastructure.label(id) : label;
    }

    void addHeading(Heading from)
    {
        add("from", labelOf(from.element));
        addFlag("up", from.direction == Direction::Up);
    }

    void addSpeed(std::optional<Speed> speed)
    {
        if (speed) {
            add("speed_kmh", speed->kmh());
        }
    }

    const Scenario& m_scenario;
    const Network& m_network;
    const Table<CircuitId, std::string>& m_circuits;
    Table<ElementId, std::string>& m_elements; ///< Each is filled in when it is first needed.
};

/// Undoes what ChangeWriter does. It throws if that cannot be done.
class ChangeReader {
public:
    explicit ChangeReader(const Scenario& scenario)
        : m_infrastructure(scenario.network->infrastructure), m_names(scenario)
    {
    }

    /// Nothing for a kind of change that it does not know.
    [[nodiscard]] std::optional<StateChange> read(const std::string& line)
    {
        constexpr double century = 3e9;
        m_line = nlohmann::json::parse(line);
        const LabTime time = toLabTime(seconds(std::clamp(m_line.at("time_s").get<double>(), -century, century)));
        auto what = readWhat();
        return what ? std::optional(StateChange{time, std::move(*what)}) : std::nullopt;
    }

private:
    [[nodiscard]] std::optional<StateChange::What> readWhat() const
    {
        if (has("circuit")) {
            return circuit();
        }
        if (has("switch")) {
            published::Switch part{
                {}, flag("failed"), flag("locked"), flag("locked_by_hand"), flag("blocked"), flag("made_to_fail")};
            if (has("is")) {
                part.position = named<SwitchPosition>(positionNames, "is");
            }
            return Update<ElementId, published::Switch>{element<Switch>("switch"), part};
        }
        if (has("signal")) {
            const Aspect aspect{flag("proceed"), m_line.value("speed_kmh", std::uint16_t{0})};
            return Update<ElementId, published::Signal>{element<Signal>("signal"),
                                                        {aspect, flag("blocked"), flag("made_to_fail")}};
        }
        if (has("station")) {
            return Update<StationId, published::Station>{find(m_names.stations, "station"), {!flag("by_hand")}};
        }
        if (has("vehicle")) {
            return Update<VehicleId, published::Train>{
                find(m_names.vehicles, "vehicle"),
                {text("number"), has("train") ? std::optional(find(m_names.runs, "train")) : std::nullopt,
                 flag("has_work"), flag("emergency"), !flag("by_hand"), flag("shunting"), speed()}};
        }
        if (has("route_list")) {
            return Update<VehicleId, Path>{find(m_names.vehicles, "route_list"), path()};
        }
        return has("all_trains") ? std::optional(published::AllStopped{text("all_trains") == "stopped"}) : std::nullopt;
    }

    [[nodiscard]] Update<CircuitId, published::Circuit> circuit() const
    {
        using Part = published::Circuit;
        const CircuitId id = find(m_names.circuits, "circuit");
        Part part{.isBlocked = flag("blocked"), .restriction = speed()};
        part.occupancy = has("is") ? named<Part::Occupancy>(occupancyNames, "is") : part.occupancy;
        part.occupant = has("by") ? std::optional(find(m_names.vehicles, "by")) : std::nullopt;
        part.lock = has("lock") ? named<Part::Lock>(lockNames, "lock") : part.lock;
        if (has("from")) {
            const auto leadsIn = [&](ElementId each) {
                return m_infrastructure[each].is<AxleCounter>() && m_infrastructure.circuitAhead(heading(each)) == id;
            };
            part.entry = heading(elementThat("from", leadsIn));
        }
        return {id, part};
    }

    [[nodiscard]] Path path() const
    {
        Path found;
        std::ignore = elementThat("from", [&](ElementId first) { return !(found = pathFrom(first)).empty(); });
        return found;
    }

    /// Empty if it does not come to the line's end.
    [[nodiscard]] Path pathFrom(ElementId first) const
    {
        constexpr Length rounding = metres(0.01);
        constexpr std::size_t mostLaps = 4; // It bounds the walk on an oval.
        const std::string ways = text("ways");
        const std::string to = text("to");
        const Length end = metres(m_line.at("to_m"));
        Path path{{heading(first), metres(m_line.at("from_m"))}};
        for (std::size_t taken = 0;
             path.back().at < end + rounding && path.size() < mostLaps * m_names.elements.size();) {
            const bool faces = m_infrastructure.isFacingSwitch(path.back().heading);
            const bool diverges = faces && taken < ways.size() && ways[taken] == 'd';
            taken += faces ? 1 : 0;
            if (!extend(m_infrastructure, path, diverges ? SwitchPosition::Diverging : SwitchPosition::Straight)) {
                break;
            }
            if (abs(path.back().at - end) < rounding && m_infrastructure.label(path.back().heading.element) == to) {
                return path;
            }
        }
        return {};
    }

    [[nodiscard]] bool has(const char* key) const { return m_line.contains(key); }
    [[nodiscard]] bool flag(const char* key) const { return m_line.value(key, false); }
    [[nodiscard]] std::string text(const char* key) const { return m_line.at(key); }
    [[nodiscard]] Heading heading(ElementId id) const { return {id, flag("up") ? Direction::Up : Direction::Down}; }

    [[nodiscard]] std::optional<Speed> speed() const
    {
        return has("speed_kmh") ? std::optional(kmh(m_line.at("speed_kmh"))) : std::nullopt;
    }

    [[noreturn]] void misfit(const char* key) const
    {
        throw std::invalid_argument(fmt::format("\"{}\" as its {} does not fit the scenario", text(key), key));
    }

    template <typename Enum>
    [[nodiscard]] Enum named(std::span<const std::string_view> names, const char* key) const
    {
        const auto found = std::ranges::find(names, text(key));
        if (found == names.end()) {
            misfit(key);
        }
        return static_cast<Enum>(found - names.begin());
    }

    template <typename Key>
    [[nodiscard]] Key find(const std::map<std::string, Key>& known, const char* key) const
    {
        if (!known.contains(text(key))) {
            misfit(key);
        }
        return known.at(text(key));
    }

    template <typename Test>
    [[nodiscard]] ElementId elementThat(const char* key, const Test& fits) const
    {
        const auto found = m_names.findElement(text(key), fits);
        if (!found) {
            misfit(key);
        }
        return *found;
    }

    template <typename Kind>
    [[nodiscard]] ElementId element(const char* key) const
    {
        return elementThat(key, [this](ElementId id) { return m_infrastructure[id].is<Kind>(); });
    }

    const Infrastructure& m_infrastructure;
    NameIndex m_names;
    nlohmann::json m_line;
};

} // namespace

StateWriter::StateWriter(const Scenario& scenario)
    : m_scenario(scenario), m_text(fmt::format("{{\"format\":\"raillab-states\",\"version\":{}}}\n", statesVersion)),
      m_elementLabels(scenario.network->infrastructure.elements().size())
{
    for (const CircuitId id : scenario.network->infrastructure.circuits().ids()) {
        m_circuitLabels.add(scenario.network->infrastructure.label(id));
    }
}

void StateWriter::add(const StateChange& change)
{
    ChangeWriter writer(m_text, change.time, m_scenario, m_circuitLabels, m_elementLabels);
    std::visit(writer, change.what);
    writer.close();
    m_text += '\n';
}

std::string StateWriter::takeNewLines()
{
    std::string lines = m_text;
    m_text.clear(); // It keeps its room.
    return lines;
}

std::optional<std::vector<StateChange>> readStates(const std::filesystem::path& file, const Scenario& scenario,
                                                   Diagnostics& diagnostics)
{
    std::ifstream stream(file);
    std::vector<StateChange> changes;
    ChangeReader reader(scenario);
    int number = 1;
    try {
        for (std::string line; std::getline(stream, line) && !stream.eof(); ++number) {
            if (number == 1 && nlohmann::json::parse(line).at("version") != statesVersion) {
                diagnostics.warn({file, 1}, fmt::format("this RailLab reads version {}, and so shows only what follows "
                                                        "from the journal",
                                                        statesVersion));
                return std::nullopt;
            }
            if (auto change = number > 1 ? reader.read(line) : std::nullopt) {
                changes.push_back(std::move(*change));
            }
        }
    } catch (const std::exception& error) {
        diagnostics.error({file, number}, fmt::format("the line cannot be read: {}", error.what()));
    }
    return changes.empty() ? std::nullopt : std::optional(std::move(changes));
}

} // namespace raillab
