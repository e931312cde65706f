#include "raillab/formats/scenario_file.h"

#include "railml/operating_days.h"
#include "scenario/exercise_file.h"

#include <algorithm>

namespace raillab {
namespace {

constexpr int formatVersion = 1;
constexpr std::string_view speedErrorsKey = "virtual_lab.speed_errors_percent.";
constexpr std::string_view equipmentKey = "ato.vehicles.";

void readLinkSettings(Keys& keys, ClockSettings& clock, LinkSettings& link)
{
    keys.read("link.request_period_s", clock.dispatching.period, inSeconds, 1, 3600);
    keys.read("link.request_second", clock.dispatching.offset, inSeconds, 0, 3600);
    keys.read("link.synchronize_period_s", clock.synchronisation.period, inSeconds, 1, 3600);
    keys.read("link.synchronize_second", clock.synchronisation.offset, inSeconds, 0, 3600);
    Duration positions{};
    keys.read("link.position_period_s", positions, inSeconds, 0, 3600);
    if (positions > 0s) {
        clock.positions = Beat{std::max<Duration>(positions, 1s), 0s}; // The wire has whole seconds.
    }
    keys.choose("link.terminator", link.terminator,
                {{"lf", "\n"}, {"crlf", "\r\n"}, {"cr", "\r"}, {"nul", std::string(1, '\0')}});
    keys.choose("link.padding", link.separator, {{"false", "|"}, {"true", " | "}});
    keys.read("link.timeout_s", link.timeout, inSeconds, 0.01, 86400);
    keys.read("link.grace_s", link.grace, inSeconds, 0, 86400);
}

void readForecastSettings(Keys& keys, ForecastSettings& forecast)
{
    using enum BlockingRules::Approach;
    BlockingRules& blocking = forecast.blocking;
    keys.read("forecast.switch_throw_s", blocking.switchThrow, inSeconds, 0, 120);
    keys.read("forecast.sight_m", blocking.sight, metres, 0, 2000);
    keys.read("forecast.reaction_s", blocking.reaction, inSeconds, 0, 120);
    keys.choose("forecast.approach", blocking.approach,
                {{"braking-distance", BrakingDistance}, {"previous-block", PreviousBlock}});
    keys.read("forecast.release_s", blocking.release, inSeconds, 0, 600);
    keys.read("forecast.estimate_threshold_s", forecast.estimateThreshold, inSeconds, 0, 3600);
}

void readDispatchSettings(Keys& keys, DispatchSettings& dispatch)
{
    using enum DispatchSettings::Objective;

    keys.read("dispatch.horizon_min", dispatch.horizon, inMinutes, 1, 1440);
    keys.read("dispatch.least_gain_s", dispatch.leastGain, inSeconds, 0, 86400);
    keys.read("dispatch.stop_share_percent", dispatch.stopShare, percent, 0, 100);
    keys.flag("dispatch.early_running", dispatch.runsEarly);
    keys.flag("dispatch.route_changes", dispatch.changesRoutes);
    keys.flag("dispatch.run_changes", dispatch.changesRuns);
    keys.choose("dispatch.objective", dispatch.goal,
                {{"final", DispatchSettings::Goal::Final},
                 {"stops", DispatchSettings::Goal::Stops},
                 {"passengers", DispatchSettings::Goal::Passengers}});
    keys.read("dispatch.futures", dispatch.futures, whole<std::size_t>, 0, 1000);
    keys.read("dispatch.effort", dispatch.effort, plain, 0.01, 1000);
    keys.read("dispatch.seed", dispatch.seed, whole<std::uint64_t>, 0, 1e9);
    keys.choose("dispatch.tabu_objective", dispatch.tabuObjective, {{"delay", Delay}, {"liang", Liang}});
}

void readUncertainty(Keys& keys, Uncertainty& uncertainty)
{
    double level = 0;
    keys.read("uncertainty.level", level, plain, 0, 10);
    uncertainty = Uncertainty::atLevel(level);
    keys.read("uncertainty.running_time_percent", uncertainty.slowness, percent, 0, 100);
    keys.read("uncertainty.dwell_s", uncertainty.longerDwell, inSeconds, 0, 3600);
    keys.read("uncertainty.line_delay_percent", uncertainty.lineDelayChance, percent, 0, 100);
    keys.read("uncertainty.line_delay_min", uncertainty.lineDelay, inMinutes, 0, 60);
    keys.read("uncertainty.entry_error_s", uncertainty.entryError, inSeconds, 0, 3600);
    keys.read("uncertainty.message_delay_s", uncertainty.messageDelay, inSeconds, 0, 600);
    keys.read("uncertainty.message_loss_percent", uncertainty.messageLoss, percent, 0, 100);
    keys.read("uncertainty.answer_delay_s", uncertainty.answerDelay, inSeconds, 0, 3600);
    keys.read("uncertainty.thinking_factor", uncertainty.thinkingFactor, plain, 0, 10000);
}

void readAdviceSettings(Keys& keys, AdviceSettings& advice, Beat& beat)
{
    keys.choose("advice.kind", advice.kind, AdviceSettings::kindNames);
    keys.choose("advice.strategy", advice.strategy, strategyNames);
    keys.read("advice.horizon_min", advice.horizon, inMinutes, 1, 1440);
    keys.read("advice.period_s", beat.period, inSeconds, 1, 3600);
    keys.read("advice.early_margin_s", advice.earlyMargin, inSeconds, 0, 600);
    keys.read("advice.late_margin_s", advice.lateMargin, inSeconds, 0, 600);
    keys.read("advice.least_speed_kmh", advice.leastSpeed, kmh, 1, 1000);
    keys.flag("advice.knows_delays", advice.knowsDelays);
}

void readAtoSettings(Keys& keys, AtoSettings& ato)
{
    keys.choose("ato.architecture", ato.architecture, architectureNames);
    keys.read("ato.buffer_before_s", ato.buffers.before, inSeconds, 0, 600);
    keys.read("ato.buffer_after_s", ato.buffers.after, inSeconds, 0, 600);
    keys.read("ato.tolerance_s", ato.tolerance, inSeconds, 1, 600);
    keys.read("ato.reaction_s", ato.driver.meanReaction, inSeconds, 0, 60);
    keys.read("ato.speed_error_percent", ato.driver.speedError, percent, 0, 30);
    keys.read("ato.seed", ato.driver.seed, whole<std::uint64_t>, 0, 1e9);
}

void readEquipment(Keys& keys, ScenarioFile& file)
{
    keys.choose("ato.equipment", file.equipment, equipmentNames);
    keys.read("ato.equipped_percent", file.equippedShare, percent, 0, 100);
    for (const std::string& key : keys.keysUnder(equipmentKey)) {
        file.ownEquipment.push_back({key.substr(equipmentKey.size()), {}, keys.placeOf(key)});
        keys.choose(key, file.ownEquipment.back().equipment, equipmentNames);
    }
}

void readRetimingSettings(Keys& keys, RegulatorSettings& regulator, MeetSettings& meets)
{
    keys.read("regulator.horizon_stops", regulator.horizon, whole<std::size_t>, 1, 200);
    keys.read("regulator.delay_weight", regulator.delayWeight, plain, 0.001, 1000);
    keys.read("regulator.headway_weight", regulator.headwayWeight, plain, 0, 1000);
    keys.read("regulator.thrifty_weight", regulator.thriftyWeight, plain, 0.001, 1000);
    keys.read("regulator.costly_weight", regulator.costlyWeight, plain, 0.001, 1000);
    keys.read("regulator.faster_s", regulator.faster, inSeconds, 0, 3600);
    keys.read("regulator.slower_s", regulator.slower, inSeconds, 0, 3600);
    keys.read("regulator.longer_dwell_s", regulator.longerDwell, inSeconds, 0, 3600);
    keys.read("regulator.departure_headway_s", regulator.departureHeadway, inSeconds, 0, 3600);
    keys.read("regulator.platform_headway_s", regulator.platformHeadway, inSeconds, 0, 3600);
    keys.read("meets.before_pass_s", meets.beforePass, inSeconds, 0, 3600);
    keys.read("meets.before_departure_s", meets.beforeDeparture, inSeconds, 0, 3600);
    keys.read("meets.buffer_s", meets.buffer, inSeconds, 0, 3600);
    keys.read("meets.longest_wait_min", meets.longestWait, inMinutes, 0, 60);
}

void readSettings(Keys& keys, Settings& settings)
{
    ControlSettings& control = settings.control;
    control.start = keys.time("start");
    keys.choose("control.waiting_order", control.waitingOrder,
                {{"first-come", WaitingOrder::FirstCome}, {"priority", WaitingOrder::ByWeight}});
    keys.read("control.route_set_up_s", control.routeSetUp, inSeconds, 0, 600);
    keys.read("control.reversing_s", control.reversing, inSeconds, 0, 3600);
    keys.read("control.entry_notice_min", control.entryNotice, inMinutes, 0, 1440);
    keys.read("control.longest_ordered_wait_min", control.longestOrderedWait, inMinutes, 1, 720);
    keys.read("control.passenger_dwell_s", settings.dwells.passenger, inSeconds, 0, 3600);
    keys.read("control.freight_dwell_s", settings.dwells.freight, inSeconds, 0, 3600);

    readLinkSettings(keys, settings.clock, settings.link);
    readForecastSettings(keys, settings.forecast);
    readDispatchSettings(keys, settings.dispatch);
    readAdviceSettings(keys, settings.advice, settings.clock.advice);
    readAtoSettings(keys, settings.ato);
    readUncertainty(keys, settings.uncertainty);
    readRetimingSettings(keys, settings.regulator, settings.meets);
    settings.forecast.blocking.setUp = control.routeSetUp;

    keys.read("driving.signal_margin_m", settings.driving.signalMargin, metres, 1, 200);
    keys.read("driving.stop_margin_m", settings.driving.stopMargin, metres, 0, 200);
    keys.read("driving.bumper_margin_m", settings.driving.bumperMargin, metres, 1, 200);
    keys.read("driving.speed_tolerance_percent", settings.driving.speedTolerance, percent, 0, 20);
    keys.read("driving.restart_s", settings.driving.restart, inSeconds, 0, 600);

    const std::map<std::string, Utilisation> utilisations{{"low", Utilisation::Low}, {"high", Utilisation::High}};
    keys.choose("draw.access_routes", settings.delays.accessRoutes, utilisations);
    keys.choose("draw.stations", settings.delays.stations, utilisations);
    keys.read("draw.scale", settings.delays.scale, plain, 0, 20);

    keys.read("virtual_lab.switch_throw_s", settings.virtualLab.switchThrow, inSeconds, 0, 120);
    keys.read("virtual_lab.bus_latency_ms", settings.virtualLab.busLatency, inMilliseconds, 0, 5000);
}

} // namespace

ScenarioFile readScenarioFile(const Source& source, const std::vector<std::string>& changes, Diagnostics& diagnostics)
{
    constexpr double worstSpeedError = 50;
    Keys keys(source, diagnostics);
    if (!keys.parse(formatVersion)) {
        return {};
    }
    std::ranges::for_each(changes, [&](const std::string& each) { keys.change(each); });

    ScenarioFile file{
        .name = keys.text("name").value_or(""),
        .infrastructure = keys.file("infrastructure", true),
        .trains = keys.files("trains"),
        .routeSettingPlan = keys.file("route_setting_plan", false),
        .delays = keys.file("delays", false),
        .connections = keys.file("connections", false),
        .traces = keys.file("advice.traces", false),
        .estimator = keys.file("meets.estimator", false),
        .lines = keys.file("lines", false),
        .description = keys.text("description").value_or(""),
    };
    file.disruptions = keys.file("disruptions", false);
    file.passengers = keys.file("passengers", false);
    keys.flag("derive_protection", file.derivesProtection);
    keys.read("score.missed_call_min", file.settings.score.missedCall, inMinutes, 0, 1440);
    keys.read("score.transfer_min", file.settings.score.transfer, inMinutes, 0, 60);
    const std::vector<NamedFile> timetables = keys.files("timetable");
    file.wantsSample = timetables.empty() && keys.text("timetable");
    if (timetables.size() == 1) {
        file.timetable = timetables.front();
    } else if (!timetables.empty()) {
        keys.reject("timetable", "one file");
    }
    const auto day = keys.text("day");
    file.day = day ? parseDate(*day) : std::nullopt;
    if (day && !file.day) {
        keys.reject("day", "a date such as 2026-11-01");
    }
    readSettings(keys, file.settings);
    if (file.settings.advice.kind == AdviceSettings::Kind::Logged && !file.traces) {
        diagnostics.error({source.name}, "logged advice needs a table of speeds, named by advice.traces");
    }
    readExercise(keys, file, diagnostics);
    readEquipment(keys, file);
    file.givesRouteSetUp = keys.text("control.route_set_up_s").has_value();
    keys.read("virtual_lab.speed_error_percent", file.speedError, percent, -worstSpeedError, worstSpeedError);
    for (const std::string& key : keys.keysUnder(speedErrorsKey)) {
        file.speedErrors.push_back({key.substr(speedErrorsKey.size()), 0, keys.placeOf(key)});
        keys.read(key, file.speedErrors.back().share, percent, -worstSpeedError, worstSpeedError);
    }
    keys.rejectUnknown();
    return file;
}

} // namespace raillab
