#include "raillab/evaluation/recording.h"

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

/// Undoes what journalLine() does to one line. It throws if that cannot be done.
class LineReader {
public:
    LineReader(const Scenario& scenario, const std::string& line)
        : m_scenario(scenario), m_infrastructure(scenario.network->infrastructure), m_line(nlohmann::json::parse(line))
    {
    }

    [[nodiscard]] LabTime time() const { return timeIn(m_line, "time_s"); }

    [[nodiscard]] std::optional<Event> event() const
    {
        const std::string name = text("event");
        if (name == "report" || name == "sign_of_life") {
            return event::Heard{parseFrame(text("frame")).value(), name == "sign_of_life"};
        }
        if (name == "message_received" || name == "message_sent") {
            return event::Line{name == "message_sent" ? event::Line::Kind::Sent : event::Line::Kind::Received,
                               text("line")};
        }
        if (name == "route_locked") {
            return event::RouteLocked{vehicle(), element<Signal>("from")};
        }
        if (name == "decided") {
            return event::Decided{text("measure"), text("conflict"), seconds(m_line.at("saving_s"))};
        }
        return name == "command"   ? event::Commanded{command()}
               : name == "resumed" ? std::optional<Event>(event::Resumed{})
                                   : std::nullopt;
    }

private:
    [[nodiscard]] std::string text(const char* key) const { return m_line.at(key); }

    template <typename Ids, typename Predicate>
    [[nodiscard]] auto find(Ids ids, const char* key, Predicate isNamed) const
    {
        const std::string name = text(key);
        const auto found = std::ranges::find_if(ids, [&](auto id) { return isNamed(id, name); });
        if (found == ids.end()) {
            throw std::invalid_argument(fmt::format("the scenario has no {} {}", key, name));
        }
        return *found;
    }

    template <typename... Kinds>
    [[nodiscard]] ElementId element(const char* key) const
    {
        return find(m_infrastructure.elements().ids(), key, [&](ElementId id, const std::string& name) {
            return ((m_infrastructure[id].as<Kinds>() != nullptr) || ...) && m_infrastructure.label(id) == name;
        });
    }

    [[nodiscard]] CircuitId circuit() const
    {
        return find(m_infrastructure.circuits().ids(), "circuit",
                    [&](CircuitId id, const std::string& name) { return m_infrastructure.label(id) == name; });
    }

    [[nodiscard]] VehicleId vehicle() const
    {
        const Fleet& fleet = m_scenario.network->fleet;
        return find(fleet.ids(), "vehicle",
                    [&](VehicleId id, const std::string& name) { return fleet[id].name == name; });
    }

    [[nodiscard]] Command command() const
    {
        using namespace command;
        const std::string name = text("command");
        const auto signal = [&] { return element<Signal>("signal"); };
        const auto toe = [&] { return element<Switch>("switch"); };
        const auto either = [&] { return m_line.contains("switch") ? toe() : signal(); };
        const auto speed = m_line.contains("speed_kmh") ? std::optional(kmh(m_line.at("speed_kmh"))) : std::nullopt;
        struct Kind {
            std::string_view on;
            std::string_view off;
            std::function<Command(bool on)> make;
        };
        const std::initializer_list<Kind> kinds{
            {"set_shunting_route", "set_route",
             [&](bool on) {
                 return SetRoute{element<Signal>("from"),
                                 element<Signal, TrackEnd, Joint, ReferencePoint, StoppingPosition, AxleCounter>("to"),
                                 on};
             }},
            {"cancel_route", "", [&](bool) { return CancelRoute{signal()}; }},
            {"throw_switch", "", [&](bool) { return ThrowSwitch{toe()}; }},
            {"lock", "unlock",
             [&](bool on) {
                 return LockSwitch{toe(), on};
             }},
            {"block", "unblock",
             [&](bool on) {
                 return m_line.contains("circuit") ? Block{circuit(), on} : Block{either(), on};
             }},
            {"restrict", "lift_restriction",
             [&](bool) {
                 return Restrict{circuit(), speed};
             }},
            {"automatic_on", "automatic_off",
             [&](bool on) {
                 return m_line.contains("vehicle")
                            ? SetAutomatic{vehicle(), on}
                            : SetAutomatic{m_infrastructure.findStation(text("station")).value(), on};
             }},
            {"set_throttle", "hand_back_throttle",
             [&](bool) {
                 return SetThrottle{vehicle(), speed};
             }},
            {"begin_shunting", "end_shunting",
             [&](bool on) {
                 return SetShunting{vehicle(), on};
             }},
            {"stop_all", "resume_all", [&](bool on) { return StopAll{on}; }},
            {"reset_circuit", "", [&](bool) { return ResetCircuit{circuit()}; }},
            {"release_route", "", [&](bool) { return ReleaseRoute{signal()}; }},
            {"pass_signal", "", [&](bool) { return PassSignal{signal()}; }},
            {"place_vehicle", "", [&](bool) { return PlaceVehicle{vehicle()}; }},
            {"fail", "repair",
             [&](bool on) {
                 return Fail{either(), on};
             }},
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
        const RunId run = m_scenario.timetable.find(text("train")).value();
        const auto call = m_line.contains("call") ? std::optional(m_line.at("call").get<std::size_t>()) : std::nullopt;
        std::ignore = m_scenario.timetable.runs[run].calls.at(call.value_or(0));
        return {run, call, timeIn(m_line, "delay_s").time_since_epoch()};
    }

    const Scenario& m_scenario;
    const Infrastructure& m_infrastructure;
    nlohmann::json m_line;
};

} // namespace

std::optional<Recording> Recording::read(const std::filesystem::path& folder, Faults& faults)
{
    Recording recording;
    recording.m_file = folder / journalName;
    std::ifstream stream(recording.m_file);
    for (std::string line; std::getline(stream, line) && !stream.eof();) {
        recording.m_lines.push_back(std::move(line));
    }
    if (recording.m_lines.empty()) {
        faults.error({folder}, "it holds no run's journal");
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
        recording.m_speed = header.value("speed", 0.0) > 0 ? std::optional<double>(header.at("speed")) : std::nullopt;
        number = static_cast<int>(recording.m_lines.size());
        recording.m_end =
            number == 1 ? timeIn(header, "start_s") : timeIn(nlohmann::json::parse(recording.m_lines.back()), "time_s");
    } catch (const std::exception& error) {
        faults.error({recording.m_file, number}, fmt::format("the journal cannot be read: {}", error.what()));
        return std::nullopt;
    }
    return recording;
}

bool Recording::isComplete() const
{
    return std::ranges::any_of(m_lines,
                               [](const std::string& line) { return line.ends_with(R"(,"event":"finished"})"); });
}

std::vector<JournalEntry> Recording::inputs(const Scenario& scenario, Faults& faults) const
{
    std::vector<JournalEntry> entries;
    for (std::size_t index = 1; index < m_lines.size(); ++index) {
        try {
            const LineReader line(scenario, m_lines[index]);
            auto event = line.event();
            if (const auto* said = event ? std::get_if<event::Line>(&*event) : nullptr;
                said != nullptr && said->kind == event::Line::Kind::Sent) {
                // The measure of a client that only watches was never taken.
                if (said->text.ends_with("|another client dispatches") && !entries.empty()) {
                    entries.pop_back();
                }
            } else if (event) {
                entries.push_back({line.time(), std::move(*event)});
            }
        } catch (const std::exception& error) {
            faults.error({m_file, static_cast<int>(index + 1)},
                         fmt::format("the line cannot be read: {}", error.what()));
            return {};
        }
    }
    return entries;
}

} // namespace raillab
