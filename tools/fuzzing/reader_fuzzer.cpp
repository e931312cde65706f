// The libFuzzer targets of users' files, one for each reader. RAILLAB_READER names it, and tools/fuzz runs them all.

#include "railjson/railjson.h"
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
#include "raillab/formats/line_requests_file.h"
#include "raillab/formats/message_log.h"
#include "raillab/formats/open_data.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/formats/route_setting_file.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trace_table.h"
#include "raillab/formats/trains_file.h"

#include <unistd.h>

#include <bit>
#include <cstdlib>
#include <fstream>

namespace {

using namespace raillab;

const Scenario& example()
{
    Diagnostics none;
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
void fuzzLayout(const Source& source, InputFiles& files, Diagnostics& diagnostics)
{
    const Network read(readInfrastructure(source, files, diagnostics).layout, {});
    if (diagnostics.errorCount() == 0) {
        Diagnostics again;
        const Layout copy = readLayout({"copy", writeLayout(read.infrastructure.layout())}, again);
        if (again.errorCount() == 0 && copy.elements.size() != read.infrastructure.elements().size()) {
            std::abort();
        }
    }
}

void fuzzTimetable(const Source& source, InputFiles& /*files*/, Diagnostics& diagnostics)
{
    ListedTimetable listed = readTimetable(source, diagnostics);
    Fleet fleet = network().fleet;
    if (source.text.size() % 2 == 0) { // Or no train would get past the example's stations.
        trimToLayout(listed, network().infrastructure, diagnostics);
    }
    addVehicles(listed, listed.stock, fleet, diagnostics);
    std::ignore = resolveTimetable(listed, network().infrastructure, fleet, {}, diagnostics);
}

/// On the sample's infrastructure, so that their places are found and their runs are timed.
void fuzzSchedules(const Source& source, InputFiles& files, Diagnostics& diagnostics)
{
    static const Source track = files.read(RAILLAB_SAMPLES "/railjson/infra.json", diagnostics).value();
    static const Network sample(readInfrastructure(track, files, diagnostics).layout, {});
    std::ignore = runsOfSchedules(source, track, sample, std::nullopt, diagnostics);
}

void fuzzStock(const Source& source, InputFiles& /*files*/, Diagnostics& diagnostics)
{
    RollingStock stock;
    readRollingStock(source, stock, diagnostics);
    for (const Vehicle& vehicle :
         diagnostics.errorCount() == 0 ? stock.vehicles(diagnostics) : std::vector<Vehicle>()) {
        std::ignore = diagnostics.errorCount() == 0
                          ? fastestRun(vehicle, SpeedProfile{{{0_m, 80_kmh}, {900_m, {}}}}, {})
                          : SpeedCurve();
    }
}

void fuzzLines(const Source& source, InputFiles& /*files*/, Diagnostics& diagnostics)
{
    const Vehicle& vehicle = network().fleet[VehicleId()];
    for (const Line& line : readLines(source, diagnostics)) {
        std::ignore = energyOver(vehicle, fastestRun(vehicle, hopsOf(line, vehicle), {line.stops.front(), {}}),
                                 line.profile.slopes);
    }
}

/// Maps and feeds are read from the disk.
std::filesystem::path scratchFile(const std::string& name, std::string_view bytes)
{
    static const auto folder = std::filesystem::temp_directory_path() / ("raillab-fuzz-" + std::to_string(getpid()));
    create_directories((folder / name).parent_path());
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
}

void fuzzMap(std::string_view bytes)
{
    Diagnostics diagnostics;
    std::ignore = loadScenario({.file = scratchFile("map.osm", bytes)}, diagnostics);
}

/// The input is an archive, or the tables with a tilde between each two.
void fuzzFeed(std::string_view bytes)
{
    const auto parts = split(bytes, '~');
    std::filesystem::path feed = scratchFile("feed.zip", bytes);
    for (std::size_t i = 0; const std::string table :
                            {"routes", "trips", "calendar", "calendar_dates", "stops", "stop_times", "frequencies"}) {
        const auto file = scratchFile("feed/" + table + ".txt", i < parts.size() ? parts[i++] : "");
        feed = bytes.starts_with("PK") ? feed : file.parent_path();
    }
    Diagnostics diagnostics;
    // A headway of seconds makes more trains than a fuzzer has time for.
    const Census census = checkFeed(feed, {}, diagnostics);
    if (!census.empty() && census.back().second < 50) {
        std::ignore = loadScenario({.file = RAILLAB_SEEDS "/map.osm", .companions = {feed}}, diagnostics);
    }
}

using Reader = void (*)(const Source&, InputFiles&, Diagnostics&);
using In = const Source&;

Reader readerNamed(const std::string& name)
{
    const std::map<std::string, Reader> readers{
        {"layout", fuzzLayout},
        {"iss", fuzzLayout},
        {"railml-layout", fuzzLayout},
        {"railml3", fuzzLayout},
        {"railjson-layout", fuzzLayout},
        {"railjson-stock", fuzzStock},
        {"railjson-schedules", fuzzSchedules},
        {"timetable", fuzzTimetable},
        {"kss", fuzzTimetable},
        {"railml-timetable", fuzzTimetable},
        {"stock", fuzzStock},
        {"lines", fuzzLines},
        {"any", [](In in, InputFiles&, Diagnostics& diagnostics) { std::ignore = checkFile(in, diagnostics); }},
        {"trains",
         [](In in, InputFiles& files, Diagnostics& diagnostics) {
             std::ignore = readFleet(in, network().infrastructure, files, diagnostics);
         }},
        {"levels",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = std::pair(readSpeedLevels(in, diagnostics), readAccelerationTable(in, diagnostics));
         }},
        {"delays",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = readDelays(in, network().infrastructure, example().timetable, {}, diagnostics);
         }},
        {"connections",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = readConnections(in, network().infrastructure, example().timetable, {}, diagnostics);
         }},
        {"traces",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = readTraces(in, example().timetable, network().fleet, {}, diagnostics);
         }},
        {"wishes", [](In in, InputFiles&,
                      Diagnostics& diagnostics) { std::ignore = readWishes(in, example(), {}, diagnostics); }},
        {"estimator",
         [](In in, InputFiles&, Diagnostics& diagnostics) { std::ignore = readEstimator(in, diagnostics); }},
        {"broker",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = std::pair(readAtoJson<ato::TrafficPlan>(in, diagnostics),
                                     readAtoJson<ato::StatusReport>(in, diagnostics));
         }},
        {"route-setting",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = readRouteSettingPlan(in, network().infrastructure, diagnostics);
         }},
        {"scenario",
         [](In in, InputFiles&, Diagnostics& diagnostics) { std::ignore = readScenarioFile(in, {}, diagnostics); }},
        {"hardware",
         [](In in, InputFiles& files, Diagnostics& diagnostics) {
             std::ignore = readHardwareFile(in, {}, network(), files, diagnostics);
         }},
        {"faults", [](In in, InputFiles& files,
                      Diagnostics& diagnostics) { std::ignore = readFaultFile(in, 1, devices(), files, diagnostics); }},
        {"addresses",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             auto all = devices();
             std::ignore = readAddresses(in, all, diagnostics);
         }},
        {"messages",
         [](In in, InputFiles&, Diagnostics& diagnostics) { std::ignore = readMessageLog(in, diagnostics); }},
        {"displib",
         [](In in, InputFiles&, Diagnostics& diagnostics) {
             std::ignore = std::pair(readProblem(in, diagnostics), readSolution(in, diagnostics));
         }},
    };
    return readers.at(name);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const char* const name = std::getenv("RAILLAB_READER");
    if (name != nullptr && (name == std::string_view("map") || name == std::string_view("feed"))) {
        (name == std::string_view("map") ? fuzzMap : fuzzFeed)({std::bit_cast<const char*>(data), size});
        return 0;
    }
    static const Reader reader = readerNamed(name != nullptr ? name : "any");
    Diagnostics diagnostics;
    InputFiles files;
    if (const auto source = decodeSource("nowhere/file", {std::bit_cast<const char*>(data), size}, diagnostics)) {
        reader(*source, files, diagnostics);
    }
    return 0;
}
