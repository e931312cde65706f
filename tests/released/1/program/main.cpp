// A user's program, written against RailLab 0.1.0. It includes every header that was installed, and uses the names that
// things had then. It is given a run's folder, and must print expected.txt in every later version.

#include <raillab/advice/envelope.h>
#include <raillab/advice/signal_advice.h>
#include <raillab/advice/speed_trace.h>
#include <raillab/advice/strategy.h>
#include <raillab/advice/trajectory.h>
#include <raillab/core/faults.h>
#include <raillab/core/id.h>
#include <raillab/core/lab_time.h>
#include <raillab/core/phrase.h>
#include <raillab/core/print_faults.h>
#include <raillab/core/random.h>
#include <raillab/core/result.h>
#include <raillab/core/scheduler.h>
#include <raillab/core/station_route.h>
#include <raillab/core/text.h>
#include <raillab/core/units.h>
#include <raillab/diagram/corridor.h>
#include <raillab/diagram/schematic.h>
#include <raillab/diagram/sheet.h>
#include <raillab/dispatch/coarse_units.h>
#include <raillab/dispatch/dispatcher.h>
#include <raillab/dispatch/draft.h>
#include <raillab/dispatch/forecast.h>
#include <raillab/dispatch/impossible_times.h>
#include <raillab/dispatch/multi_scale.h>
#include <raillab/dispatch/outlook.h>
#include <raillab/dispatch/picture.h>
#include <raillab/dispatch/projector.h>
#include <raillab/dispatch/time_corridors.h>
#include <raillab/dispatch/train_paths.h>
#include <raillab/dynamics/blocking_time.h>
#include <raillab/dynamics/energy.h>
#include <raillab/dynamics/level_plan.h>
#include <raillab/dynamics/line_run.h>
#include <raillab/dynamics/running_time.h>
#include <raillab/dynamics/scale.h>
#include <raillab/dynamics/speed_curve.h>
#include <raillab/dynamics/speed_profile.h>
#include <raillab/dynamics/timings.h>
#include <raillab/evaluation/ato_log.h>
#include <raillab/evaluation/capacity.h>
#include <raillab/evaluation/estimator_fit.h>
#include <raillab/evaluation/figure.h>
#include <raillab/evaluation/history.h>
#include <raillab/evaluation/journal.h>
#include <raillab/evaluation/recording.h>
#include <raillab/evaluation/regularity.h>
#include <raillab/evaluation/results.h>
#include <raillab/evaluation/run_folder.h>
#include <raillab/evaluation/summary.h>
#include <raillab/evaluation/trial.h>
#include <raillab/formats/address_table.h>
#include <raillab/formats/ato_json.h>
#include <raillab/formats/connection_table.h>
#include <raillab/formats/csv.h>
#include <raillab/formats/delay_table.h>
#include <raillab/formats/displib_file.h>
#include <raillab/formats/estimator_file.h>
#include <raillab/formats/fault_file.h>
#include <raillab/formats/file_check.h>
#include <raillab/formats/hardware_file.h>
#include <raillab/formats/import.h>
#include <raillab/formats/infrastructure_file.h>
#include <raillab/formats/layout_file.h>
#include <raillab/formats/line_file.h>
#include <raillab/formats/message_log.h>
#include <raillab/formats/open_scenario.h>
#include <raillab/formats/rolling_stock.h>
#include <raillab/formats/route_setting_file.h>
#include <raillab/formats/scenario_file.h>
#include <raillab/formats/scenario_loader.h>
#include <raillab/formats/source.h>
#include <raillab/formats/sumo_export.h>
#include <raillab/formats/timetable_file.h>
#include <raillab/formats/trace_table.h>
#include <raillab/formats/trains_file.h>
#include <raillab/formats/wishes_file.h>
#include <raillab/model/address_map.h>
#include <raillab/model/brakes.h>
#include <raillab/model/command.h>
#include <raillab/model/connection.h>
#include <raillab/model/delays.h>
#include <raillab/model/driving_rules.h>
#include <raillab/model/element.h>
#include <raillab/model/estimator.h>
#include <raillab/model/exercise.h>
#include <raillab/model/fault_plan.h>
#include <raillab/model/infrastructure.h>
#include <raillab/model/itinerary.h>
#include <raillab/model/layout_editor.h>
#include <raillab/model/outside.h>
#include <raillab/model/path.h>
#include <raillab/model/platform_order.h>
#include <raillab/model/route.h>
#include <raillab/model/route_setting_plan.h>
#include <raillab/model/scenario.h>
#include <raillab/model/settings.h>
#include <raillab/model/survey.h>
#include <raillab/model/test_track.h>
#include <raillab/model/timetable.h>
#include <raillab/model/trip.h>
#include <raillab/model/trip_search.h>
#include <raillab/model/vehicle.h>
#include <raillab/model/violation.h>
#include <raillab/model/wishes.h>
#include <raillab/planning/analysis.h>
#include <raillab/planning/construction.h>
#include <raillab/planning/fine_tuning.h>
#include <raillab/planning/gaps.h>
#include <raillab/planning/insertion.h>
#include <raillab/planning/macro_plan.h>
#include <raillab/planning/prospect.h>
#include <raillab/planning/robustness.h>
#include <raillab/planning/timetable_edits.h>
#include <raillab/protocol/ato_message.h>
#include <raillab/protocol/bus_address.h>
#include <raillab/protocol/dispatch_message.h>
#include <raillab/protocol/endpoint.h>
#include <raillab/protocol/field_message.h>
#include <raillab/protocol/frame_table.h>
#include <raillab/protocol/line_splitter.h>
#include <raillab/protocol/marklin.h>
#include <raillab/protocol/z21.h>
#include <raillab/report/comparison.h>
#include <raillab/report/conflict_log.h>
#include <raillab/report/page.h>
#include <raillab/report/plan_pages.h>
#include <raillab/report/run_pages.h>
#include <raillab/report/statistics.h>
#include <raillab/solver/deadlock_guard.h>
#include <raillab/solver/detour.h>
#include <raillab/solver/first_come.h>
#include <raillab/solver/greedy.h>
#include <raillab/solver/knock_on.h>
#include <raillab/solver/method.h>
#include <raillab/solver/milp.h>
#include <raillab/solver/optimiser.h>
#include <raillab/solver/order_repair.h>
#include <raillab/solver/problem.h>
#include <raillab/solver/quadratic_program.h>
#include <raillab/solver/regulation.h>
#include <raillab/solver/revision.h>
#include <raillab/solver/solve.h>
#include <raillab/solver/tabu.h>
#include <raillab/solver/tabu_memory.h>
#include <raillab/solver/timing.h>
#include <raillab/solver/track_order.h>
#include <raillab/solver/verifier.h>
#include <raillab/solver/work_meter.h>
#include <raillab/traffic/journey.h>
#include <raillab/traffic/planned_times.h>
#include <raillab/traffic/schedule.h>
#include <raillab/traffic/signal_corridor.h>
#include <raillab/traffic/train_order.h>
#include <raillab/traffic/working_plan.h>

#include <iostream>

using namespace raillab;

namespace {

/// It has a case for each kind, so a new alternative of Event would not compile.
struct Kind {
    const char* operator()(const event::TripBegan&) const { return "trip"; }
    const char* operator()(const event::CallReached&) const { return "call"; }
    const char* operator()(const event::CallLeft&) const { return "call"; }
    const char* operator()(const event::LevelChanged&) const { return "level"; }
    const char* operator()(const event::Halted&) const { return "stop"; }
    const char* operator()(const event::EmergencyStop&) const { return "stop"; }
    const char* operator()(const event::Occupation&) const { return "occupation"; }
    const char* operator()(const event::RouteLocked&) const { return "route"; }
    const char* operator()(const event::RouteDelayed&) const { return "route"; }
    const char* operator()(const event::SignalReached&) const { return "signal"; }
    const char* operator()(const event::EntryPredicted&) const { return "entry"; }
    const char* operator()(const event::Line&) const { return "line"; }
    const char* operator()(const event::Commanded& each) const
    {
        return std::holds_alternative<command::SetRoute>(each.command) ? "route by hand" : "command";
    }
    const char* operator()(const event::Decided&) const { return "decision"; }
    const char* operator()(const event::Bounded&) const { return "decision"; }
    const char* operator()(const event::Heard&) const { return "hardware"; }
    const char* operator()(const event::Alarmed&) const { return "alarm"; }
    const char* operator()(const event::Struck&) const { return "fault"; }
    const char* operator()(const event::LeverWorked&) const { return "hardware"; }
    const char* operator()(const event::Resumed&) const { return "hardware"; }
    const char* operator()(const event::Finished&) const { return "end"; }
    const char* operator()(const event::Settled&) const { return "line"; }
    const char* operator()(const event::Rated&) const { return "rating"; }
    const char* operator()(const event::Advised&) const { return "advice"; }
    const char* operator()(const Violation&) const { return "violation"; }
    const char* operator()(const event::TimingPointSet&) const { return "envelope"; }
    const char* operator()(const event::Escalated&) const { return "envelope"; }
    const char* operator()(const event::Retimed&) const { return "envelope"; }
};

void useCore()
{
    Scheduler scheduler(*parseClock("08:00"));
    Alarm alarm(scheduler, [&] { std::cout << "alarm at " << formatClock(scheduler.now()) << '\n'; });
    alarm.set(scheduler.now() + 90s);
    scheduler.runUntil(*parseClock("09:00"));

    Faults faults;
    faults.error({"a.csv", 3}, "a cause");
    const Fault& fault = faults.all().front();
    std::cout << describe(fault) << " (" << faults.count(Fault::Severity::Error) << ")\n";

    FaultPlan plan;
    plan.mishaps.push_back(Mishap{.kind = Mishap::Kind::Stall});
    const MishapTraits& traits = traitsOf(plan.mishaps.front().kind);
    std::cout << traits.name << " is among " << (mishapTraits.size() >= 15 ? "the" : "too few") << " faults\n";
    std::cout << "lines wished: " << Wishes().lines.size() << '\n';
}

void useJournal(const OpenScenario& open, const std::vector<JournalEntry>& entries)
{
    const Scenario& scenario = open.loaded.scenario;
    Results results(scenario);
    History history(results);
    std::map<std::string, int> counts;
    for (const JournalEntry& entry : entries) {
        results.record(entry);
        history.record(entry);
        ++counts[std::visit(Kind(), entry.event)];
    }
    for (const auto& [kind, count] : counts) {
        std::cout << kind << ": " << count << '\n';
    }
    const Summary summary = summarise(results);
    std::cout << "completed " << summary.total.runsCompleted << " of " << trialOf(history).trains.size() << ", "
              << std::lround(summary.total.finalDelay.seconds()) << " s late\n";
    std::cout << journalLine(scenario, {*parseClock("08:00"), event::Commanded{command::StopAll{true}}, true}) << '\n';
    Page page(scenario.name);
    writeRun(page, history, open.plan);
    std::cout << "the report has " << (page.html().find("<svg") == std::string::npos ? "no " : "") << "figures\n";
    std::ignore = conflictsIn(scenario, open.plan, entries, 60s);
}

void useDispatch(const OpenScenario& open)
{
    const Scenario& scenario = open.loaded.scenario;
    Picture picture(scenario, open.plan);
    std::ignore = picture.receive(*decodeMessage("1|synchronizeTime|07:59:00"));
    const Outlook outlook(picture);
    std::cout << "forecast: " << outlook.forecast.runs.size() << " runs from " << formatClock(outlook.picture.now())
              << ", first " << nameOf(scenario, Conflict::Party{VehicleId(0), RunId(0)}) << '\n';
    const Schedule schedule = picture.scheduleOf(open.plan);
    [[maybe_unused]] const Projector projector = picture.projectorOf(open.plan, schedule, VehicleId(0), 0, {});

    Draft draft;
    draft.add(*departAt(picture, RunId(0), 0, *parseClock("08:02")));
    std::cout << encode(draft.measures().front()) << '\n';
    Dispatcher dispatcher(scenario);
    std::ignore = dispatcher.respond(draft.appliedTo(picture), solver::Method::Greedy);
    std::ignore = problemOf(scenario, picture);
    std::ignore = MultiScale(scenario, open.plan).uniform(picture, Detail::Macroscopic);
}

void useModel(const OpenScenario& open)
{
    const Network& network = *open.loaded.scenario.network;
    const Infrastructure& infrastructure = network.infrastructure;
    const RoutePtr route = network.routes.from(*infrastructure.lookUpSignal("AD", "N1")).front();
    std::cout << "route to " << infrastructure.label(route->end) << ": " << std::lround(route->length().metres())
              << " m, " << route->sections.size() << " sections\n";
    std::cout << "braking: " << std::lround(brakingDistance(72_kmh, 0_kmh, 0.5_mps2).metres()) << " m\n";
    std::cout << "drawn: " << (arrange(infrastructure).points.size() == infrastructure.elements().size()) << '\n';
    Faults faults;
    const auto prospect = Prospect::of(open.loaded.scenario, open.loaded.scenario.timetable, faults);
    std::ignore = analyse(*prospect);
}

} // namespace

int main(int argc, char** argv)
{
    Faults faults;
    const auto recording = Recording::read(argc == 2 ? argv[1] : "RUN", faults);
    const auto open = recording ? openScenario(recording->choice().file, recording->choice(), faults) : std::nullopt;
    printFaults(faults);
    if (!open) {
        return 2;
    }
    useCore();
    useJournal(*open, recording->entries(open->loaded.scenario, faults));
    useDispatch(*open);
    useModel(*open);
}
