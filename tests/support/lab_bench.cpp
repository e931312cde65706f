#include "support/lab_bench.h"

#include "raillab/formats/delay_table.h"
#include "raillab/formats/fault_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/links/built_in_dispatcher.h"

#include <QEventLoop>

namespace raillab {

WorkingPlan planOf(const Scenario& scenario)
{
    Diagnostics diagnostics;
    auto plan = WorkingPlan::create(*scenario.network, scenario.timetable, diagnostics);
    throwOnError(diagnostics);
    return std::move(plan).value();
}

const std::string_view threeStations = R"(
A: -300 bumper, -200 signal< P1, -195 stop<, 0 track 1, 195 stop>, 200 signal> N1, 260 straight W2
A: -300 bumper, -200 signal< P2, -195 stop<, 0 track 2, 195 stop>, 200 signal> N2, 260 diverging W2
A: 260 toe W2 Diverging_speed=60, 300 sign> 120, 500 signal< F, 650 locator, 1500 counter, 2500 border AB Track=1
B: 2500 border AB Track=1, 2501 counter, 3500 counter, 4350 locator, 4500 signal> A, 4700 sign< 120, 4740 toe W1
B: 4740 straight W1, 4800 signal< P1, 4805 stop<, 5000 track 1, 5195 stop>, 5200 signal> N1, 5260 straight W2
B: 4740 diverging W1, 4800 signal< P2, 4805 stop<, 5000 track 2, 5195 stop>, 5200 signal> N2, 5260 diverging W2
B: 5260 toe W2, 5300 sign> 120, 5500 signal< F, 5650 locator, 6500 counter, 7500 border BC Track=1
C: 7500 border BC Track=1, 7501 counter, 8500 counter, 9350 locator, 9500 signal> A, 9700 sign< 120, 9740 toe W1
C: 9740 straight W1, 9800 signal< P1, 9805 stop<, 10000 track 1, 10195 stop>, 10200 signal> N1, 10300 bumper
C: 9740 diverging W1, 9800 signal< P2, 9805 stop<, 10000 track 2, 10195 stop>, 10200 signal> N2, 10300 bumper
)";

Scenario scenarioOf(const std::shared_ptr<const Network>& network, std::string_view timetable, std::string_view delays,
                    const Settings& settings)
{
    const Infrastructure& infrastructure = network->infrastructure;
    Scenario scenario{.name = "test", .settings = settings, .network = network};
    while (scenario.settings.virtualLab.speedErrors.size() < network->fleet.size()) {
        scenario.settings.virtualLab.speedErrors.add(0);
    }
    scenario.routeSettingPlan =
        deriveRouteSettingPlan(infrastructure, network->routes, network->fleet, settings.control.routeSetUp);

    Diagnostics diagnostics;
    Source source{"timetable", std::string(timetable)};
    source.text.insert(0, source.isXml() ? "" : "train,station,arrival,departure,track,min_dwell_s\n");
    scenario.timetable = resolveTimetable(readTimetable(source, diagnostics), infrastructure, network->fleet,
                                          settings.dwells, diagnostics);
    scenario.delays = delays.empty() ? noDelays(scenario.timetable)
                                     : readDelays({"delays", std::string(delays)}, infrastructure, scenario.timetable,
                                                  {}, diagnostics);
    throwOnError(diagnostics);
    return scenario;
}

Scenario bundled(std::string_view name, ScenarioChoice choice)
{
    Diagnostics diagnostics;
    choice.file = *findScenario(std::string(name), inProject("resources/scenarios"));
    auto loaded = loadScenario(choice, diagnostics);
    throwOnError(diagnostics);
    return std::move(loaded.value().scenario);
}

Hardware hardwareOf(const Network& network, std::string_view hardware, std::string_view faults)
{
    Diagnostics found;
    InputFiles files;
    Hardware result = readHardwareFile({"hardware", std::string(hardware)}, {}, network, files, found);
    result.faults = readFaultFile({"faults", std::string(faults)}, 1, result.setup.addresses.devices(), files, found);
    throwOnError(found);
    return result;
}

LabBench::LabBench(Scenario given, const Hardware& hardware)
    : Names(*given.network), scenario(std::move(given)), lab(scenario, planOf(scenario), hardware)
{
    QObject::connect(&lab, &Lab::happened, [this](const JournalEntry& entry) { journal.push_back(entry); });
}

void LabBench::runToEnd()
{
    while (lab.scheduler().step()) {
    }
}

void LabBench::dispatch(DispatchMethod method)
{
    Pacer pacer(lab.scheduler(), Pacer::flatOut);
    DispatcherPort port(lab);
    const BuiltInDispatcher dispatcher(port, pacer, {method});
    QEventLoop loop;
    QObject::connect(&pacer, &Pacer::exhausted, &loop, &QEventLoop::quit);
    pacer.start();
    loop.exec();
}

std::vector<std::string> LabBench::decisions() const
{
    std::vector<std::string> lines;
    for (const auto& [time, decided] : events<event::Decided>()) {
        lines.push_back(decided.measure + ": " + decided.conflict);
    }
    return lines;
}

std::string LabBench::tell(const std::vector<std::string>& lines)
{
    std::string reasons;
    const QObject listener;
    QObject::connect(&lab.messageHandler(), &MessageHandler::rejected, &listener,
                     [&](const message::Rejected& each) { reasons += (reasons.empty() ? "" : "\n") + each.reason; });
    for (const std::string& line : lines) {
        lab.messageHandler().receive(line);
    }
    lab.messageHandler().settle();
    return reasons.empty() ? "done" : reasons;
}

std::string LabBench::command(const Command& command)
{
    const Outcome outcome = lab.execute(command);
    lab.scheduler().runUntil(lab.now());
    return outcome ? "done" : toString(outcome.error());
}

std::vector<std::string> LabBench::wire() const
{
    std::vector<std::string> lines;
    for (const auto& [time, line] : events<event::Line>()) {
        lines.push_back(formatClock(time) + ' ' + line.text);
    }
    return lines;
}

const CallResult& LabBench::call(std::string_view train, std::string_view code) const
{
    const auto& calls = scenario.timetable.runs[run(train)].calls;
    const auto found = std::ranges::find(calls, station(code), &Call::station);
    return lab.results()[run(train)].calls.at(static_cast<std::size_t>(found - calls.begin()));
}

double LabBench::arrival(std::string_view train, std::string_view code, std::string_view clock) const
{
    return toSeconds(call(train, code).arrival.value() - at(clock)).seconds();
}

double LabBench::departure(std::string_view train, std::string_view code, std::string_view clock) const
{
    return toSeconds(call(train, code).departure.value() - at(clock)).seconds();
}

LabTime LabBench::locked(std::string_view name, std::string_view signal) const
{
    for (const auto& [time, route] : events<event::RouteLocked>()) {
        if (route.vehicle == vehicle(name) && route.start == element(signal)) {
            return time;
        }
    }
    throw std::invalid_argument("no route was locked from " + std::string(signal));
}

std::vector<std::string> LabBench::troubles() const
{
    std::vector<std::string> lines = lab.unfinishedWork();
    for (const JournalEntry& incident : lab.results().incidents()) {
        lines.push_back(describeIncident(scenario.network->fleet, incident));
    }
    return lines;
}

std::string LabBench::story() const
{
    std::string text;
    for (const JournalEntry& entry : journal) {
        if (!holds_alternative<event::LevelChanged>(entry.event) &&
            !holds_alternative<event::Occupation>(entry.event) && !holds_alternative<event::Line>(entry.event) &&
            !holds_alternative<event::Settled>(entry.event)) {
            text += journalLine(scenario, entry) + '\n';
        }
    }
    return text;
}

ThreeStations::ThreeStations(std::string_view timetable, std::string_view delays, const Settings& settings)
    : LabBench(
          scenarioOf(networkOf(threeStations, {plainVehicle("RB"), plainVehicle("RE")}), timetable, delays, settings))
{
}

void ThreeStations::finish()
{
    runToEnd();
    EXPECT_THAT(troubles(), testing::IsEmpty());
}

} // namespace raillab
