#include "commands.h"
#include "findings.h"
#include "process.h"
#include "raillab/evaluation/summary.h"
#include "raillab/model/test_track.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

bool placeVehicles(ModelRailway& railway, const OpenScenario& open, const std::string& calibrated)
{
    if (calibrated.empty()) {
        railway.placeVehicles(open.plan.itineraries());
        return true;
    }
    const Network& network = *open.loaded.scenario.network;
    const auto vehicle = vehicleOf(network.fleet, calibrated, "--calibrate");
    if (!vehicle) {
        return false;
    }
    const auto track = findTestTrack(network.infrastructure, network.fleet[*vehicle]);
    track ? railway.place(*vehicle, track->start) : printError("--calibrate", track.error().reason);
    return static_cast<bool>(track);
}

/// Says what happens, and counts the safety violations.
class Commentary : public QObject {
public:
    Commentary(ModelRailway& railway, const Network& network, const Scheduler& scheduler)
        : m_railway(railway), m_network(network), m_scheduler(scheduler)
    {
        connect(&railway.lab, &VirtualLab::violated, this, [this](const Violation& violation) {
            ++m_violations;
            fmt::print(stderr, "{}\n", describeIncident(m_network.fleet, {m_scheduler.now(), violation}));
        });
        if (railway.injector) {
            connect(&*railway.injector, &FaultInjector::struck, this,
                    [this](const FaultInjector::Strike& strike, bool begins) {
                        say(fmt::format("{}: {}{}", begins ? "fault" : "fault over", traitsOf(strike.kind).name,
                                        strike.part ? ' ' + labelOf(m_network, *strike.part) : ""));
                    });
        }
        for (const FieldLink* link : railway.links.all()) {
            connect(link, &FieldLink::received, this, &Commentary::notePower);
        }
    }

    void notePower()
    {
        constexpr std::array words{"the power is on", "all trains are told to stop", "the power is off",
                                   "there is a short circuit"};
        if (const TrackPower power = m_railway.lab.station().power(); std::exchange(m_power, power) != power) {
            say(words.at(static_cast<std::size_t>(power)));
        }
    }

    [[nodiscard]] int violations() const { return m_violations; }

private:
    void say(const std::string& words) const { fmt::print(stderr, "{} {}\n", formatClock(m_scheduler.now()), words); }

    ModelRailway& m_railway;
    const Network& m_network;
    const Scheduler& m_scheduler;
    int m_violations = 0;
    TrackPower m_power = TrackPower::On;
};

} // namespace

ExitStatus fieldCommand(const FieldOptions& options)
{
    Diagnostics diagnostics;
    auto open = openScenario(options.scenario, options.choice, diagnostics);
    const double speed = options.speed.value_or(1);
    if (open && open->loaded.hardware.isVirtual()) {
        diagnostics.error({"--bus"}, "say where to speak, as in --bus can:virtualcan:can0");
    }
    if (!checkForHardware({}, speed, diagnostics) || diagnostics.errorCount() > 0) {
        printDiagnostics(diagnostics);
        return ExitStatus::BadInput;
    }
    printDiagnostics(diagnostics);
    const Scenario& scenario = open->loaded.scenario;
    const Hardware hardware = completed(open->loaded.hardware, *scenario.network, speed);
    Scheduler scheduler(
        Schedule(scenario.timetable, open->plan, scenario.delays, scenario.settings.control).clockStart());
    Pacer pacer(scheduler, speed);
    ModelRailway railway(scenario, hardware, scheduler);
    Commentary commentary(railway, *scenario.network, scheduler);
    if (!placeVehicles(railway, *open, options.calibrated)) {
        return ExitStatus::BadInput;
    }
    if (const auto opened = railway.links.open(); !opened) {
        printError("--bus", opened.error().reason);
        return ExitStatus::BadInput;
    }
    pacer.catchUpFor(railway.links.all());
    railway.links.attach();
    // Its clock stands until control speaks, so that the times of faults are those of the timetable.
    for (const FieldLink* link : railway.links.all()) {
        QObject::connect(link, &FieldLink::received, &pacer, &Pacer::release);
    }
    pacer.hold();
    scheduler.at(scheduler.now() + 24h * 365, [] {});
    QEventLoop loop;
    exitOnSignals(loop, pacer, 0);
    QObject::connect(&pacer, &Pacer::yielded, &commentary, &Commentary::notePower);
    fmt::print(stderr, "The virtual lab is on {}{} at speed {}. Ctrl+C ends it.\n", toString(hardware.bus),
               hardware.z21 ? " and " + toString(*hardware.z21) : "", speed);
    pacer.start();
    loop.exec();
    const auto moving = std::ranges::count_if(railway.lab.vehicles(),
                                              [&](VehicleId id) { return railway.lab.train(id).speed() > Speed(); });
    if (options.json) {
        printJson({{"safety_violations", commentary.violations()}, {"trains_moving", moving}});
    } else {
        fmt::print("Safety violations: {}. Trains moving: {}.\n", commentary.violations(), moving);
    }
    return commentary.violations() == 0 ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
