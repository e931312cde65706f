#include "raillab/evaluation/journal.h"

#include "raillab/evaluation/json_line.h"
#include "raillab/formats/scenario_loader.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

/// Appends an event's line to a text.
class LineWriter : private JsonLine {
public:
    LineWriter(std::string& text, const Scenario& scenario, LabTime time)
        : JsonLine(text, time), m_scenario(scenario), m_infrastructure(scenario.network->infrastructure)
    {
    }

    void finish(const JournalEntry& entry)
    {
        if (entry.turn) {
            add("turn", *entry.turn);
        } else if (!entry.isInput && canBeInput(entry.event)) {
            add("by", "lab");
        }
        close();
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

    void operator()(const event::Stalled& /*stalled*/) { add("event", "stalled"); }

    void operator()(const event::RunChanged& changed)
    {
        begin("run_changed", changed.run);
        add("vehicle", m_scenario.network->fleet[changed.vehicle].name);
        add("calls", fmt::to_string(fmt::join(changed.calls, " ")));
    }

    void operator()(const event::ExtraCall& call)
    {
        begin(call.isLeft ? "extra_call_left" : "extra_call_reached", call.vehicle);
        add("train", call.train);
        add("station", m_infrastructure[call.station].code);
        add("track", call.track);
    }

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

    /// A refusal is an event of another name, so that no reader of older journals takes it for carried out.
    void operator()(const event::Commanded& commanded)
    {
        add("event", commanded.refusal ? "command_refused" : "command");
        std::visit([this](const auto& each) { addCommand(each); }, commanded.command);
        if (commanded.refusal) {
            add("reason", *commanded.refusal);
        }
    }

private:
    void addCommand(const command::SetRoute& route)
    {
        add("command", route.isShunting ? "set_shunting_route" : "set_route");
        addName("from", route.from);
        addName("to", route.to);
    }

    void addCommand(const command::CancelRoute& cancel) { addCommand("cancel_route", cancel.signal); }
    void addCommand(const command::ThrowSwitch& thrown) { addCommand("throw_switch", thrown.toe); }
    void addCommand(const command::LockSwitch& lock) { addCommand(lock.on ? "lock" : "unlock", lock.toe); }
    void addCommand(const command::ResetCircuit& reset) { addCommand("reset_circuit", reset.circuit); }
    void addCommand(const command::ReleaseRoute& release) { addCommand("release_route", release.signal); }
    void addCommand(const command::PassSignal& order) { addCommand("pass_signal", order.signal); }
    void addCommand(const command::PlaceVehicle& place) { addCommand("place_vehicle", place.vehicle); }
    void addCommand(const command::Fail& fail) { addCommand(fail.on ? "fail" : "repair", fail.element); }
    void addCommand(const command::ConfirmTrack& /*confirm*/) { add("command", "confirm_track"); }
    void addCommand(const command::Pause& pause) { add("command", pause.on ? "pause" : "go_on"); }
    void addCommand(const command::StopAll& stop) { add("command", stop.on ? "stop_all" : "resume_all"); }

    void addCommand(const command::Disrupt& command)
    {
        const Disruption disruption = command.disruption ? *command.disruption : Disruption();
        add("command", "disrupt");
        add("kind", disruptionKindNames.at(static_cast<std::size_t>(disruption.kind)));
        add("station", disruption.station);
        add("part", disruption.part);
        add("train", disruption.train);
        for (const auto& [key, time] :
             {std::pair("end_s", disruption.end), {"expected_end_s", disruption.expectedEnd}}) {
            if (time) {
                add(key, secondsSinceMidnight(*time));
            }
        }
        addSpeed(disruption.speed);
    }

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
        addName("train", delay.run);
        if (delay.call) {
            add("call", static_cast<double>(*delay.call));
        }
        add("delay_s", toSeconds(delay.delay).seconds());
    }

    template <typename Tag>
    void addCommand(const char* name, Id<Tag> subject)
    {
        add("command", name);
        const auto isSwitch = [&](ElementId id) {
            return id.index() < m_infrastructure.elements().size() && m_infrastructure.isSwitch(id);
        };
        Overloaded{
            [&](ElementId id) { addName(isSwitch(id) ? "switch" : "signal", id); },
            [&](CircuitId id) { addName("circuit", id); },
            [&](StationId id) { addName("station", id); },
            [&](VehicleId id) { addName("vehicle", id); },
        }(subject);
    }

    /// A refused command may name what does not exist. That goes by its index, as in `#99`.
    template <typename Tag>
    void addName(const char* key, Id<Tag> subject)
    {
        const auto addFrom = [&](const auto& table, const auto& nameIn) {
            add(key, subject.index() < table.size() ? nameIn(table) : '#' + std::to_string(subject.index()));
        };
        if constexpr (std::is_same_v<Id<Tag>, ElementId>) {
            addFrom(m_infrastructure.elements(), [&](const auto&) { return m_infrastructure.label(subject); });
        } else if constexpr (std::is_same_v<Id<Tag>, CircuitId>) {
            addFrom(m_infrastructure.circuits(), [&](const auto&) { return m_infrastructure.label(subject); });
        } else if constexpr (std::is_same_v<Id<Tag>, StationId>) {
            addFrom(m_infrastructure.stations(), [&](const auto& stations) { return stations[subject].code; });
        } else if constexpr (std::is_same_v<Id<Tag>, VehicleId>) {
            addFrom(m_scenario.network->fleet, [&](const auto& fleet) { return fleet[subject].name; });
        } else {
            addFrom(m_scenario.timetable.runs, [&](const auto& runs) { return runs[subject].number; });
        }
    }

    void addSpeed(std::optional<Speed> speed)
    {
        if (speed) {
            add("speed_kmh", speed->kmh());
        }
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
    nlohmann::ordered_json header{{"format", "raillab-journal"},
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
    for (const auto& [key, file] :
         {std::pair("disruptions", copies.disruptions), {"passengers", copies.passengers.generic_string()}}) {
        if (!file.empty()) {
            header[key] = file;
        }
    }
    if (copies.isOfFirstRelease && origin.version != "0.1.0") {
        header["read_as"] = "0.1.0";
    }
    if (origin.speed) {
        header["speed"] = *origin.speed;
    }
    return header.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string journalLine(const Scenario& scenario, const JournalEntry& entry)
{
    constexpr std::size_t usualLength = 160;
    std::string line;
    line.reserve(usualLength);
    LineWriter writer(line, scenario, entry.time);
    std::visit(writer, entry.event);
    writer.finish(entry);
    return line;
}

} // namespace raillab
