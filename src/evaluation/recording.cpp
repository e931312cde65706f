#include "raillab/evaluation/recording.h"

#include "raillab/core/text.h"
#include "raillab/evaluation/name_index.h"
#include "raillab/protocol/dispatch_message.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>

namespace raillab {
namespace {

LabTime timeIn(const nlohmann::json& line, const char* key)
{
    constexpr double century = 3e9;
    return toLabTime(seconds(std::clamp(line.at(key).get<double>(), -century, century)));
}

/// Undoes what journalLine() does. It throws if that cannot be done.
class LineReader {
public:
    LineReader(const Scenario& scenario, Recording::Wanted wanted)
        : m_scenario(scenario), m_infrastructure(scenario.network->infrastructure), m_names(scenario), m_wanted(wanted)
    {
    }

    [[nodiscard]] std::optional<JournalEntry> read(const std::string& line)
    {
        m_line = nlohmann::json::parse(line);
        const std::string name = text("event");
        m_isRefusal = name == "command_refused";
        auto event = input(name);
        event = event ? event : movement(name);
        event = event ? event : trouble(name);
        event = event ? event : envelope(name);
        event = event ? event : changeOfRun(name);
        event = event || m_wanted == Recording::Wanted::Effective ? event : remark(name);
        if (!event) {
            return std::nullopt;
        }
        const bool isInput = canBeInput(*event) && !m_line.contains("by");
        return JournalEntry{timeIn(m_line, "time_s"), std::move(*event), isInput,
                            m_line.contains("turn") ? std::optional(m_line.at("turn").get<int>()) : std::nullopt};
    }

private:
    [[nodiscard]] std::optional<Event> input(const std::string& name) const
    {
        using namespace event;
        if (name == "report" || name == "sign_of_life") {
            return Heard{parseFrame(text("frame")).value(), name == "sign_of_life"};
        }
        if (name == "message_received") {
            return Line{Line::Kind::Received, text("line"), m_line.contains("from")};
        }
        if (name == "message_sent") {
            return Line{text("line").starts_with(message::Rejected::head) ? Line::Kind::Rejection : Line::Kind::Sent,
                        text("line")};
        }
        if (name == "decided") {
            return Decided{text("measure"), text("conflict"), seconds(m_line.at("saving_s"))};
        }
        if (name == "bounded") {
            return Bounded{m_line.at("gap_percent").get<double>() / 100};
        }
        if (name == "rated") {
            return Rated{m_line.at("workload")};
        }
        if (name == "command") {
            return Commanded{command()};
        }
        return name == "settled" ? Settled{} : name == "resumed" ? std::optional<Event>(Resumed{}) : std::nullopt;
    }

    [[nodiscard]] std::optional<Event> movement(const std::string& name) const
    {
        using namespace event;
        if (name == "level_changed") {
            return LevelChanged{vehicle(), kmh(m_line.at("speed_kmh")), metres(m_line.at("odometer_m")),
                                metres(m_line.at("height_m"))};
        }
        if (name == "circuit_entered" || name == "circuit_left") {
            return Occupation{circuit(), vehicle(), name == "circuit_entered"};
        }
        if (name == "route_locked") {
            return RouteLocked{vehicle(), element<Signal>("from"), element<Signal, TrackEnd>("to")};
        }
        if (name == "route_delayed") {
            return RouteDelayed{vehicle(), element<Signal>("from"), text("reason"),
                                m_line.contains("holder") ? std::optional(find(m_names.vehicles, "holder"))
                                                          : std::nullopt};
        }
        if (name == "signal_reached") {
            return SignalReached{vehicle(), element<Signal>("signal")};
        }
        if (name == "trip_began") {
            return TripBegan{vehicle(), m_line.contains("train") ? std::optional(run()) : std::nullopt};
        }
        if (name == "call_reached" || name == "call_left") {
            return name == "call_left" ? Event(CallLeft{run(), call(), text("track")})
                                       : CallReached{run(), call(), text("track")};
        }
        return name == "finished" ? std::optional<Event>(Finished{}) : std::nullopt;
    }

    [[nodiscard]] std::optional<Event> envelope(const std::string& name) const
    {
        using namespace event;
        if (name == "timing_point_set" || name == "timing_point_lifted") {
            return TimingPointSet{run(), element<Signal>("signal"),
                                  m_line.contains("earliest_s") ? std::optional(timeIn(m_line, "earliest_s"))
                                                                : std::nullopt};
        }
        if (name == "escalated") {
            return Escalated{run(), std::min(enumNamed<Tier>(tierNames, text("to")), Tier::Management)};
        }
        if (name != "retimed") {
            return std::nullopt;
        }
        Retimed retimed{run(), call(), toSeconds(timeIn(m_line, "delay_s"))};
        if (m_line.contains("leader")) {
            retimed.leader = find(m_names.runs, "leader");
            retimed.signal = element<Signal>("signal");
        }
        return retimed;
    }

    [[nodiscard]] std::optional<Event> changeOfRun(const std::string& name) const
    {
        if (name == "extra_call_reached" || name == "extra_call_left") {
            return event::ExtraCall{{},
                                    text("train"),
                                    vehicle(),
                                    find(m_names.stations, "station"),
                                    text("track"),
                                    name == "extra_call_left"};
        }
        if (name != "run_changed") {
            return name == "stalled" ? std::optional<Event>(event::Stalled{}) : std::nullopt;
        }
        event::RunChanged changed{{}, run(), vehicle()};
        const std::string calls = text("calls");
        for (const std::string_view call : calls.empty() ? std::vector<std::string_view>() : split(calls, ' ')) {
            changed.calls.push_back(parseCount(call).value());
        }
        return changed;
    }

    [[nodiscard]] command::Disrupt disrupt() const
    {
        const auto time = [&](const char* key) {
            return m_line.contains(key) ? std::optional(timeIn(m_line, key)) : std::nullopt;
        };
        const Disruption named{
            std::min(enumNamed<Disruption::Kind>(disruptionKindNames, text("kind")), Disruption::Kind::Breakdown),
            text("station"),
            text("part"),
            text("train"),
            LabTime(),
            time("end_s"),
            time("expected_end_s"),
            speed().value_or(Speed())};
        const auto found = resolved(named, *m_scenario.network, m_scenario.timetable);
        return {std::make_shared<Disruption>(found ? *found : named)};
    }

    [[nodiscard]] std::optional<Event> trouble(const std::string& name) const
    {
        if (name == "halted") {
            return event::Halted{vehicle()};
        }
        if (name == "emergency_stop") {
            return event::EmergencyStop{vehicle(), text("cause")};
        }
        if (name == "alarm") {
            return event::Alarmed{text("kind"), text("subject"), text("what"), text("remedy"), true};
        }
        if (name != "violation") {
            return std::nullopt;
        }
        Violation violation{{}, vehicle(), text("detail")};
        while (nameOf(violation.kind) != text("kind") && violation.kind != Violation::Kind::FlankUnprotected) {
            violation.kind = static_cast<Violation::Kind>(static_cast<int>(violation.kind) + 1);
        }
        return violation;
    }

    /// What has no effect on results.
    [[nodiscard]] std::optional<Event> remark(const std::string& name) const
    {
        using namespace event;
        if (m_isRefusal) {
            return Commanded{command(), text("reason")};
        }
        if (name == "advised" || name == "advice_over") {
            return Advised{vehicle(), speed()};
        }
        if (name == "entry_predicted") {
            return EntryPredicted{run(), timeIn(m_line, "entry_s"), element<Signal>("signal")};
        }
        if (name == "alarm_over") {
            return Alarmed{text("kind"), text("subject"), {}, {}, false};
        }
        if (name == "fault" || name == "fault_over") {
            return Struck{text("kind"), text("subject"), name == "fault"};
        }
        if (name == "lever_route_set" || name == "lever_route_restored") {
            return LeverWorked{element<Signal>("from"), element<Signal, TrackEnd>("to"), name == "lever_route_set"};
        }
        return std::nullopt;
    }

    [[nodiscard]] std::string text(const char* key) const { return m_line.at(key); }

    /// Only a refused command may name what the scenario lacks.
    template <typename Key>
    [[nodiscard]] Key lacking(const char* key) const
    {
        const std::string name = text(key);
        const auto index = m_isRefusal && name.starts_with('#') ? parseCount(name.substr(1)) : std::nullopt;
        if (!index) {
            throw std::invalid_argument(fmt::format("the scenario has no {} {}", key, name));
        }
        return Key(*index);
    }

    template <typename Key>
    [[nodiscard]] Key find(const std::map<std::string, Key>& known, const char* key) const
    {
        const auto found = known.find(text(key));
        return found == known.end() ? lacking<Key>(key) : found->second;
    }

    /// Of several with that name, one of the first kind is preferred. A refused command may name one of any kind.
    template <typename... Kinds>
    [[nodiscard]] ElementId element(const char* key, bool isOfAnyKind = false) const
    {
        for (const auto isOfKind : {&Element::is<Kinds>...}) {
            const auto fits = [&](ElementId id) { return (m_infrastructure[id].*isOfKind)(); };
            if (const auto found = m_names.findElement(text(key), fits)) {
                return *found;
            }
        }
        const auto found = m_names.findElement(text(key), [&](ElementId /*id*/) { return m_isRefusal || isOfAnyKind; });
        return found ? *found : lacking<ElementId>(key);
    }

    [[nodiscard]] std::optional<Speed> speed() const
    {
        if (!m_line.contains("speed_kmh")) {
            return std::nullopt;
        }
        return m_isRefusal && m_line.at("speed_kmh").is_null() ? Speed::unlimited() : kmh(m_line.at("speed_kmh"));
    }

    [[nodiscard]] CircuitId circuit() const { return find(m_names.circuits, "circuit"); }
    [[nodiscard]] VehicleId vehicle() const { return find(m_names.vehicles, "vehicle"); }
    [[nodiscard]] RunId run() const { return find(m_names.runs, "train"); }

    [[nodiscard]] std::size_t call() const
    {
        const auto index = m_line.at("call").get<std::size_t>();
        if (!m_isRefusal && index >= m_scenario.timetable.runs[run()].calls.size()) {
            throw std::invalid_argument(
                fmt::format("the timetable has only {} calls of {}, so it must have been changed",
                            m_scenario.timetable.runs[run()].calls.size(), text("train")));
        }
        return index;
    }

    [[nodiscard]] Command command() const
    {
        using namespace command;
        const std::string name = text("command");
        const auto either = [&] {
            return m_line.contains("switch") ? element<Switch, SwitchLeg>("switch") : element<Signal>("signal");
        };
        struct Kind {
            std::string_view on;
            std::string_view off;
            std::function<Command(bool on)> make;
        };
        const std::initializer_list<Kind> kinds{
            {"set_shunting_route", "set_route",
             [&](bool on) {
                 return SetRoute{
                     element<Signal>("from"),
                     element<Signal, TrackEnd, Joint, ReferencePoint, StoppingPosition, AxleCounter>("to", true), on};
             }},
            {"cancel_route", "", [&](bool) { return CancelRoute{either()}; }},
            {"throw_switch", "", [&](bool) { return ThrowSwitch{either()}; }},
            {"lock", "unlock",
             [&](bool on) {
                 return LockSwitch{either(), on};
             }},
            {"block", "unblock",
             [&](bool on) {
                 return m_line.contains("circuit") ? Block{circuit(), on} : Block{either(), on};
             }},
            {"restrict", "lift_restriction",
             [&](bool) {
                 return Restrict{circuit(), speed()};
             }},
            {"automatic_on", "automatic_off",
             [&](bool on) {
                 return m_line.contains("vehicle") ? SetAutomatic{vehicle(), on}
                                                   : SetAutomatic{find(m_names.stations, "station"), on};
             }},
            {"set_throttle", "hand_back_throttle",
             [&](bool) {
                 return SetThrottle{vehicle(), speed()};
             }},
            {"begin_shunting", "end_shunting",
             [&](bool on) {
                 return SetShunting{vehicle(), on};
             }},
            {"stop_all", "resume_all", [&](bool on) { return StopAll{on}; }},
            {"pause", "go_on", [&](bool on) { return Pause{on}; }},
            {"confirm_track", "", [&](bool) { return ConfirmTrack{}; }},
            {"reset_circuit", "", [&](bool) { return ResetCircuit{circuit()}; }},
            {"release_route", "", [&](bool) { return ReleaseRoute{either()}; }},
            {"pass_signal", "", [&](bool) { return PassSignal{either()}; }},
            {"place_vehicle", "", [&](bool) { return PlaceVehicle{vehicle()}; }},
            {"fail", "repair",
             [&](bool on) {
                 return Fail{either(), on};
             }},
            {"disrupt", "", [&](bool) { return disrupt(); }},
            {"set_delay", "", [&](bool) { return delay(); }},
        };
        const auto* kind =
            std::ranges::find_if(kinds, [&](const Kind& each) { return name == each.on || name == each.off; });
        if (kind == kinds.end() || name.empty()) {
            throw std::invalid_argument("there is no command " + name);
        }
        return kind->make(name == kind->on);
    }

    [[nodiscard]] command::SetDelay delay() const
    {
        return {run(), m_line.contains("call") ? std::optional(call()) : std::nullopt,
                timeIn(m_line, "delay_s").time_since_epoch()};
    }

    const Scenario& m_scenario;
    const Infrastructure& m_infrastructure;
    NameIndex m_names;
    Recording::Wanted m_wanted;
    nlohmann::json m_line;
    bool m_isRefusal = false;
};

} // namespace

std::optional<Recording> Recording::read(const std::filesystem::path& folder, Diagnostics& diagnostics)
{
    Recording recording;
    recording.m_file = folder / journalName;
    std::ifstream stream(recording.m_file);
    for (std::string line; std::getline(stream, line) && !stream.eof();) {
        recording.m_lines.push_back(std::move(line));
    }
    if (recording.m_lines.empty()) {
        diagnostics.error({folder}, "it holds no run's journal");
        return std::nullopt;
    }
    int number = 1;
    try {
        const auto header = nlohmann::json::parse(recording.m_lines.front());
        if (header.at("format") != "raillab-journal" || header.at("version") != journalVersion) {
            throw std::invalid_argument(fmt::format("this RailLab reads version {} of its own", journalVersion));
        }
        const auto copyOf = [&](const char* key) {
            const std::string path = header.value(key, "");
            return path.empty() || path == "none" ? path : (folder / inputsName / path).string();
        };
        recording.m_choice = {copyOf("scenario"),    copyOf("timetable"), copyOf("delays"), header.at("seed"),
                              header.at("settings"), copyOf("hardware"),  copyOf("faults")};
        recording.m_choice.disruptions = copyOf("disruptions");
        recording.m_choice.passengers = copyOf("passengers");
        recording.m_choice.isOfFirstRelease = header.value("read_as", header.value("raillab", "0.1.0")) == "0.1.0";
        recording.m_origin = {timeIn(header, "start_s"),
                              header.value("speed", 0.0) > 0 ? std::optional<double>(header.at("speed")) : std::nullopt,
                              header.value("dispatcher", ""), header.value("raillab", "")};
        number = static_cast<int>(recording.m_lines.size());
        recording.m_end =
            number == 1 ? timeIn(header, "start_s") : timeIn(nlohmann::json::parse(recording.m_lines.back()), "time_s");
    } catch (const std::exception& error) {
        diagnostics.error({recording.m_file, number}, fmt::format("the journal cannot be read: {}", error.what()));
        return std::nullopt;
    }
    return recording;
}

bool Recording::isComplete() const
{
    return std::ranges::any_of(m_lines,
                               [](const std::string& line) { return line.ends_with(R"(,"event":"finished"})"); });
}

std::optional<std::filesystem::path> Recording::folderAt(const std::filesystem::path& path)
{
    std::error_code ignored;
    const std::filesystem::path folder = path.filename() == journalName ? path.parent_path() / "" : path;
    return !path.empty() && exists(folder / journalName, ignored) ? std::optional(folder.empty() ? "." : folder)
                                                                  : std::nullopt;
}

std::vector<JournalEntry> Recording::entries(const Scenario& scenario, Diagnostics& diagnostics, Wanted wanted) const
{
    std::vector<JournalEntry> entries;
    LineReader reader(scenario, wanted);
    for (std::size_t index = 1; index < m_lines.size(); ++index) {
        try {
            if (auto entry = reader.read(m_lines[index])) {
                entries.push_back(std::move(*entry));
            }
        } catch (const std::exception& error) {
            diagnostics.error({m_file, static_cast<int>(index + 1)},
                              fmt::format("the line cannot be read: {}", error.what()));
            return {};
        }
    }
    return entries;
}

} // namespace raillab
