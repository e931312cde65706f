#include "raillab/evaluation/journal.h"

#include "raillab/formats/scenario_loader.h"

#include <nlohmann/json.hpp>

namespace raillab {
namespace {

using Json = nlohmann::ordered_json;

constexpr int formatVersion = 1;

std::string dump(const Json& json)
{
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

double rounded(double value)
{
    return std::round(value * 1000) / 1000;
}

/// Adds an event's name and fields to its line.
class LineWriter {
public:
    LineWriter(const Scenario& scenario, Json& line)
        : m_scenario(scenario), m_infrastructure(scenario.network->infrastructure), m_line(line)
    {
    }

    void operator()(const event::TripBegan& began)
    {
        begin("trip_began", began.vehicle);
        if (began.run) {
            m_line["train"] = m_scenario.timetable.runs[*began.run].number;
        }
    }

    void operator()(const event::CallReached& reached) { addCall("call_reached", reached); }
    void operator()(const event::CallLeft& left) { addCall("call_left", left); }
    void operator()(const event::Halted& halted) { begin("halted", halted.vehicle); }
    void operator()(const event::Finished& /*finished*/) { m_line["event"] = "finished"; }

    void operator()(const event::LevelChanged& change)
    {
        begin("level_changed", change.vehicle);
        m_line["speed_kmh"] = rounded(change.speed.kmh());
        m_line["odometer_m"] = rounded(change.position.metres());
        m_line["height_m"] = rounded(change.height.metres());
    }

    void operator()(const event::EmergencyStop& stop)
    {
        begin("emergency_stop", stop.vehicle);
        m_line["cause"] = stop.cause;
    }

    void operator()(const event::Occupation& occupation)
    {
        begin(occupation.begins ? "circuit_entered" : "circuit_left", occupation.vehicle);
        m_line["circuit"] = m_infrastructure.label(occupation.circuit);
    }

    void operator()(const event::RouteLocked& locked)
    {
        begin("route_locked", locked.vehicle);
        m_line["from"] = m_infrastructure.label(locked.start);
        m_line["to"] = m_infrastructure.label(locked.end);
    }

    void operator()(const event::RouteDelayed& delayed)
    {
        begin("route_delayed", delayed.vehicle);
        m_line["from"] = m_infrastructure.label(delayed.start);
        m_line["reason"] = delayed.reason;
    }

    void operator()(const event::SignalReached& reached)
    {
        begin("signal_reached", reached.vehicle);
        m_line["signal"] = m_infrastructure.label(reached.signal);
    }

    void operator()(const event::EntryPredicted& predicted)
    {
        begin("entry_predicted", predicted.run);
        m_line["entry_s"] = secondsSinceMidnight(predicted.time);
        m_line["signal"] = m_infrastructure.label(predicted.signal);
    }

    void operator()(const event::Line& line)
    {
        m_line["event"] = line.kind == event::Line::Kind::Received ? "message_received" : "message_sent";
        m_line["line"] = line.text;
    }

    void operator()(const Violation& violation)
    {
        begin("violation", violation.vehicle);
        m_line["kind"] = nameOf(violation.kind);
        m_line["detail"] = violation.detail;
    }

private:
    void begin(const char* name, VehicleId vehicle)
    {
        m_line["event"] = name;
        m_line["vehicle"] = m_scenario.network->fleet[vehicle].name;
    }

    void begin(const char* name, RunId run)
    {
        m_line["event"] = name;
        m_line["train"] = m_scenario.timetable.runs[run].number;
    }

    template <typename CallEvent>
    void addCall(const char* name, const CallEvent& event)
    {
        begin(name, event.run);
        m_line["call"] = event.call;
        m_line["station"] = m_infrastructure[m_scenario.timetable.runs[event.run].calls[event.call].station].code;
        m_line["track"] = event.track;
    }

    const Scenario& m_scenario;
    const Infrastructure& m_infrastructure;
    Json& m_line;
};

} // namespace

std::string journalHeader(const ScenarioChoice& copies, LabTime start)
{
    return dump({{"format", "raillab-journal"},
                 {"version", formatVersion},
                 {"start_s", secondsSinceMidnight(start)},
                 {"scenario", copies.file.generic_string()},
                 {"timetable", copies.timetable.generic_string()},
                 {"delays", copies.delays},
                 {"seed", copies.seed},
                 {"settings", copies.settings}});
}

std::string journalLine(const Scenario& scenario, const JournalEntry& entry)
{
    Json line{{"time_s", secondsSinceMidnight(entry.time)}};
    std::visit(LineWriter(scenario, line), entry.event);
    return dump(line);
}

} // namespace raillab
