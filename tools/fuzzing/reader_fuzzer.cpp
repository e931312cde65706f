// The libFuzzer targets of users' files, one for each reader. RAILLAB_READER names it, and tools/fuzz runs them all.

#include "raillab/core/text.h"
#include "raillab/dynamics/energy.h"
#include "raillab/formats/address_table.h"
#include "raillab/formats/ato_json.h"
#include "raillab/formats/connection_table.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/displib_file.h"
#include "raillab/formats/estimator_file.h"
#include "raillab/formats/fault_file.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/infrastructure_file.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/line_file.h"
#include "raillab/formats/message_log.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/formats/route_setting_file.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trace_table.h"
#include "raillab/formats/trains_file.h"
#include "raillab/formats/wishes_file.h"

#include <bit>
#include <cstdlib>

namespace {

using namespace raillab;

const Scenario& example()
{
    Faults none;
    static const auto open = openScenario("example", {}, none);
    return open.value().loaded.scenario;
}

const Network& network()
{
    return *example().network;
}

std::vector<Device> devices()
{
    return devicesOf(network(), {});
}

/// What is read without an error has routes, and can be written and read again.
void fuzzLayout(const Source& source, InputFiles& files, Faults& faults)
{
    const Network read(readInfrastructure(source, files, faults).layout, {});
    if (faults.errorCount() == 0) {
        Faults again;
        const Layout copy = readLayout({"copy", writeLayout(read.infrastructure.layout())}, again);
        if (again.errorCount() == 0 && copy.elements.size() != read.infrastructure.elements().size()) {
            std::abort();
        }
    }
}

void fuzzTimetable(const Source& source, InputFiles& /*files*/, Faults& faults)
{
    ListedTimetable listed = readTimetable(source, faults);
    Fleet fleet = network().fleet;
    if (source.text.size() % 2 == 0) { // Or no train would get past the example's stations.
        trimToLayout(listed, network().infrastructure, faults);
    }
    addVehicles(listed, listed.stock, fleet, faults);
    std::ignore = resolveTimetable(listed, network().infrastructure, fleet, {}, faults);
}

void fuzzStock(const Source& source, InputFiles& /*files*/, Faults& faults)
{
    RollingStock stock;
    readRollingStock(source, stock, faults);
    for (const Vehicle& vehicle : faults.errorCount() == 0 ? stock.vehicles(faults) : std::vector<Vehicle>()) {
        std::ignore = faults.errorCount() == 0 ? fastestRun(vehicle, SpeedProfile{{{0_m, 80_kmh}, {900_m, {}}}}, {})
                                               : SpeedCurve();
    }
}

void fuzzLines(const Source& source, InputFiles& /*files*/, Faults& faults)
{
    const Vehicle& vehicle = network().fleet[VehicleId()];
    for (const Line& line : readLines(source, faults)) {
        std::ignore = energyOver(vehicle, fastestRun(vehicle, hopsOf(line, vehicle), {line.stops.front(), {}}),
                                 line.profile.slopes);
    }
}

using Reader = void (*)(const Source&, InputFiles&, Faults&);
using In = const Source&;

Reader readerNamed(const std::string& name)
{
    const std::map<std::string, Reader> readers{
        {"layout", fuzzLayout},
        {"iss", fuzzLayout},
        {"railml-layout", fuzzLayout},
        {"timetable", fuzzTimetable},
        {"kss", fuzzTimetable},
        {"railml-timetable", fuzzTimetable},
        {"stock", fuzzStock},
        {"lines", fuzzLines},
        {"any", [](In in, InputFiles&, Faults& faults) { std::ignore = checkFile(in, faults); }},
        {"trains", [](In in, InputFiles& files,
                      Faults& faults) { std::ignore = readFleet(in, network().infrastructure, files, faults); }},
        {"levels",
         [](In in, InputFiles&, Faults& faults) {
             std::ignore = std::pair(readSpeedLevels(in, faults), readAccelerationTable(in, faults));
         }},
        {"delays",
         [](In in, InputFiles&, Faults& faults) {
             std::ignore = readDelays(in, network().infrastructure, example().timetable, {}, faults);
         }},
        {"connections",
         [](In in, InputFiles&, Faults& faults) {
             std::ignore = readConnections(in, network().infrastructure, example().timetable, {}, faults);
         }},
        {"traces",
         [](In in, InputFiles&, Faults& faults) {
             std::ignore = readTraces(in, example().timetable, network().fleet, {}, faults);
         }},
        {"wishes", [](In in, InputFiles&, Faults& faults) { std::ignore = readWishes(in, example(), {}, faults); }},
        {"estimator", [](In in, InputFiles&, Faults& faults) { std::ignore = readEstimator(in, faults); }},
        {"broker",
         [](In in, InputFiles&, Faults& faults) {
             std::ignore =
                 std::pair(readAtoJson<ato::TrafficPlan>(in, faults), readAtoJson<ato::StatusReport>(in, faults));
         }},
        {"route-setting",
         [](In in, InputFiles&, Faults& faults) {
             std::ignore = readRouteSettingPlan(in, network().infrastructure, faults);
         }},
        {"scenario", [](In in, InputFiles&, Faults& faults) { std::ignore = readScenarioFile(in, {}, faults); }},
        {"hardware", [](In in, InputFiles& files,
                        Faults& faults) { std::ignore = readHardwareFile(in, {}, network(), files, faults); }},
        {"faults", [](In in, InputFiles& files,
                      Faults& faults) { std::ignore = readFaultFile(in, 1, devices(), files, faults); }},
        {"addresses",
         [](In in, InputFiles&, Faults& faults) {
             auto all = devices();
             std::ignore = readAddresses(in, all, faults);
         }},
        {"messages", [](In in, InputFiles&, Faults& faults) { std::ignore = readMessageLog(in, faults); }},
        {"displib", [](In in, InputFiles&,
                       Faults& faults) { std::ignore = std::pair(readProblem(in, faults), readSolution(in, faults)); }},
    };
    return readers.at(name);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const char* const name = std::getenv("RAILLAB_READER");
    static const Reader reader = readerNamed(name != nullptr ? name : "any");
    Faults faults;
    InputFiles files;
    if (const auto source = decodeSource("nowhere/file", {std::bit_cast<const char*>(data), size}, faults)) {
        reader(*source, files, faults);
    }
    return 0;
}
