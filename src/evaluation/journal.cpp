#include "raillab/evaluation/journal.h"

#include "raillab/formats/scenario_loader.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace raillab {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json)
{
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Writes an event's line field by field, because building each as a Json takes as long as running the lab.
class LineWriter {
public:
    LineWriter(const Scenario& scenario, LabTime time)
        : m_scenario(scenario), m_infrastructure(scenario.network->infrastructure),
          m_line(fmt::format(R"({{"time_s":{})", secondsSinceMidnight(time)))
    {
    }

    std::string finish(const JournalEntry& entry)
    {
        if (entry.turn) {
            add("turn", *entry.turn);
        } else if (!entry.isInput && canBeInput(entry.event)) {
            add("by", "lab");
        }
        return std::move(m_line += '}');
    }

    void operator()(const event::TripBegan& began)
    {
        begin("trip_began", began.vehicle);
        if (began.run) {
            add("train", m_scenario.timetable.runs[*began.run].number);
        }
    }

    void operator()(const event::CallReached& reached) { addCall("call_reached", reached); }
    void operator()(const event::CallLeft& left) { addCall("call_left", left); }
    void operator()(const event::Halted& halted) { begin("halted", halted.vehicle); }
    void operator()(const event::Finished& /*finished*/) { add("event", "finished"); }

    void operator()(const event::LevelChanged& change)
    {
        begin("level_changed", change.vehicle);
        add("speed_kmh", change.speed.kmh());
        add("odometer_m", change.position.metres());
        add("height_m", change.height.metres());
    }

    void operator()(const event::Advised& advised)
    {
        begin(advised.speed ? "advised" : "advice_over", advised.vehicle);
        addSpeed(advised.speed);
    }

    void operator()(const event::TimingPointSet& point)
    {
        begin(point.earliest ? "timing_point_set" : "timing_point_lifted", point.run);
        add("signal", m_infrastructure.label(point.signal));
        if (point.earliest) {
            add("earliest_s", secondsSinceMidnight(*point.earliest));
        }
    }

    void operator()(const event::Escalated& escalated)
    {
        begin("escalated", escalated.run);
        add("to", tierNames.at(static_cast<std::size_t>(escalated.tier)));
    }

    void operator()(const event::Retimed& retimed)
    {
        begin("retimed", retimed.run);
        add("call", static_cast<double>(retimed.call));
        add("delay_s", retimed.delay.seconds());
        if (retimed.leader && retimed.signal) {
            add("leader", m_scenario.timetable.runs[*retimed.leader].number);
            add("signal", m_infrastructure.label(*retimed.signal));
        }
    }

    void operator()(const event::EmergencyStop& stop)
    {
        begin("emergency_stop", stop.vehicle);
        add("cause", stop.cause);
    }

    void operator()(const event::Occupation& occupation)
    {
        begin(occupation.begins ? "circuit_entered" : "circuit_left", occupation.vehicle);
        add("circuit", m_infrastructure.label(occupation.circuit));
    }

    void operator()(const event::RouteLocked& locked)
    {
        begin("route_locked", locked.vehicle);
        add("from", m_infrastructure.label(locked.start));
        add("to", m_infrastructure.label(locked.end));
    }

    void operator()(const event::RouteDelayed& delayed)
    {
        begin("route_delayed", delayed.vehicle);
        add("from", m_infrastructure.label(delayed.start));
        add("reason", delayed.reason);
        if (delayed.holder) {
            add("holder", m_scenario.network->fleet[*delayed.holder].name);
        }
    }

    void operator()(const event::SignalReached& reached)
    {
        begin("signal_reached", reached.vehicle);
        add("signal", m_infrastructure.label(reached.signal));
    }

    void operator()(const event::EntryPredicted& predicted)
    {
        begin("entry_predicted", predicted.run);
        add("entry_s", secondsSinceMidnight(predicted.time));
        add("signal", m_infrastructure.label(predicted.signal));
    }

    void operator()(const event::Line& line)
    {
        add("event", line.kind == event::Line::Kind::Received ? "message_received" : "message_sent");
        add("line", line.text);
        if (line.isFromWatcher) {
            add("from", "watcher");
        }
    }

    void operator()(const event::Settled& /*settled*/) { add("event", "settled"); }

    void operator()(const event::Rated& rated)
    {
        add("event", "rated");
        add("workload", rated.workload);
    }

    void operator()(const event::Decided& decided)
    {
        add("event", "decided");
        add("measure", decided.measure);
        add("conflict", decided.conflict);
        add("saving_s", decided.saving.seconds());
    }

    void operator()(const event::Bounded& bounded)
    {
        add("event", "bounded");
        add("gap_percent", 100 * bounded.gap);
    }

    void operator()(const event::Resumed& /*resumed*/) { add("event", "resumed"); }

    void operator()(const event::Heard& heard)
    {
        add("event", heard.isSignOfLife ? "sign_of_life" : "report");
        add("frame", toString(heard.frame));
    }

    void operator()(const event::Alarmed& alarm)
    {
        add("event", alarm.begins ? "alarm" : "alarm_over");
        add("kind", alarm.kind);
        add("subject", alarm.subject);
        if (alarm.begins) {
            add("what", alarm.what);
            add("remedy", alarm.remedy);
        }
    }

    void operator()(const event::Struck& struck)
    {
        add("event", struck.begins ? "fault" : "fault_over");
        add("kind", struck.kind);
        add("subject", struck.subject);
    }

    void operator()(const event::LeverWorked& lever)
    {
        add("event", lever.isSet ? "lever_route_set" : "lever_route_restored");
        add("from", m_infrastructure.label(lever.start));
        add("to", m_infrastructure.label(lever.end));
    }

    void operator()(const Violation& violation)
    {
        begin("violation", violation.vehicle);
        add("kind", nameOf(violation.kind));
        add("detail", violation.detail);
    }

    void operator()(const event::Commanded& commanded)
    {
        add("event", "command");
        std::visit([this](const auto& each) { addCommand(each); }, commanded.command);
    }

private:
    void addCommand(const command::SetRoute& route)
    {
        add("command", route.isShunting ? "set_shunting_route" : "set_route");
        add("from", m_infrastructure.label(route.from));
        add("to", m_infrastructure.label(route.to));
    }

    void addCommand(const command::CancelRoute& cancel) { addCommand("cancel_route", cancel.signal); }
    void addCommand(const command::ThrowSwitch& thrown) { addCommand("throw_switch", thrown.toe); }
    void addCommand(const command::LockSwitch& lock) { addCommand(lock.on ? "lock" : "unlock", lock.toe); }
    void addCommand(const command::ResetCircuit& reset) { addCommand("reset_circuit", reset.circuit); }
    void addCommand(const command::ReleaseRoute& release) { addCommand("release_route", release.signal); }
    void addCommand(const command::PassSignal& order) { addCommand("pass_signal", order.signal); }
    void addCommand(const command::PlaceVehicle& place) { addCommand("place_vehicle", place.vehicle); }
    void addCommand(const command::Fail& fail) { addCommand(fail.on ? "fail" : "repair", fail.element); }
    void addCommand(const command::StopAll& stop) { add("command", stop.on ? "stop_all" : "resume_all"); }

    void addCommand(const command::SetShunting& shunting)
    {
        addCommand(shunting.on ? "begin_shunting" : "end_shunting", shunting.vehicle);
    }

    void addCommand(const command::Block& block)
    {
        std::visit([&](auto place) { addCommand(block.on ? "block" : "unblock", place); }, block.place);
    }

    void addCommand(const command::SetAutomatic& set)
    {
        std::visit([&](auto scope) { addCommand(set.on ? "automatic_on" : "automatic_off", scope); }, set.scope);
    }

    void addCommand(const command::Restrict& restriction)
    {
        addCommand(restriction.speed ? "restrict" : "lift_restriction", restriction.circuit);
        addSpeed(restriction.speed);
    }

    void addCommand(const command::SetThrottle& throttle)
    {
        addCommand(throttle.speed ? "set_throttle" : "hand_back_throttle", throttle.vehicle);
        addSpeed(throttle.speed);
    }

    void addCommand(const command::SetDelay& delay)
    {
        add("command", "set_delay");
        add("train", m_scenario.timetable.runs[delay.run].number);
        if (delay.call) {
            add("call", static_cast<double>(*delay.call));
        }
        add("delay_s", toSeconds(delay.delay).seconds());
    }

    template <typename Tag>
    void addCommand(const char* name, Id<Tag> subject)
    {
        add("command", name);
        Overloaded{
            [&](ElementId id) { add(m_infrastructure.isSwitch(id) ? "switch" : "signal", m_infrastructure.label(id)); },
            [&](CircuitId id) { add("circuit", m_infrastructure.label(id)); },
            [&](StationId id) { add("station", m_infrastructure[id].code); },
            [&](VehicleId id) { add("vehicle", m_scenario.network->fleet[id].name); },
        }(subject);
    }

    void addSpeed(std::optional<Speed> speed)
    {
        if (speed) {
            add("speed_kmh", speed->kmh());
        }
    }

    void add(std::string_view key, double value)
    {
        fmt::format_to(std::back_inserter(m_line), R"(,"{}":{})", key, std::round(value * 1000) / 1000 + 0.0);
    }

    void add(std::string_view key, std::string_view text)
    {
        const bool isPlain =
            std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; });
        m_line.append(",\"").append(key).append("\":");
        isPlain ? m_line.append("\"").append(text).append("\"") : m_line.append(dump(text));
    }

    void begin(const char* name, VehicleId vehicle)
    {
        add("event", name);
        add("vehicle", m_scenario.network->fleet[vehicle].name);
    }

    void begin(const char* name, RunId run)
    {
        add("event", name);
        add("train", m_scenario.timetable.runs[run].number);
    }

    template <typename CallEvent>
    void addCall(const char* name, const CallEvent& event)
    {
        begin(name, event.run);
        add("call", static_cast<double>(event.call));
        add("station", m_infrastructure[m_scenario.timetable.runs[event.run].calls[event.call].station].code);
        add("track", event.track);
    }

    const Scenario& m_scenario;
    const Infrastructure& m_infrastructure;
    std::string m_line;
};

} // namespace

bool canBeInput(const Event& event)
{
    using namespace event;
    const auto isAny = [&]<typename... Kinds>() { return (std::holds_alternative<Kinds>(event) || ...); };
    const auto* line = std::get_if<Line>(&event);
    return line != nullptr ? line->kind == Line::Kind::Received
                           : isAny.template operator()<Heard, Commanded, Decided, Bounded, Settled, Rated, Resumed>();
}

std::string_view programVersion()
{
    return RAILLAB_VERSION;
}

std::string journalHeader(const ScenarioChoice& copies, const RunOrigin& origin)
{
    Json header{{"format", "raillab-journal"},
                {"version", journalVersion},
                {"raillab", origin.version},
                {"dispatcher", origin.dispatcher},
                {"start_s", secondsSinceMidnight(origin.start)},
                {"scenario", copies.file.generic_string()},
                {"timetable", copies.timetable.generic_string()},
                {"delays", copies.delays},
                {"seed", copies.seed},
                {"settings", copies.settings},
                {"hardware", copies.hardware.generic_string()},
                {"faults", copies.faults.generic_string()}};
    if (origin.speed) {
        header["speed"] = *origin.speed;
    }
    return dump(header);
}

std::string journalLine(const Scenario& scenario, const JournalEntry& entry)
{
    LineWriter writer(scenario, entry.time);
    std::visit(writer, entry.event);
    return writer.finish(entry);
}

} // namespace raillab
