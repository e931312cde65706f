#include "raillab/formats/scenario_loader.h"

#include "railjson/railjson.h"
#include "raillab/core/text.h"
#include "raillab/formats/connection_table.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/disruption_table.h"
#include "raillab/formats/estimator_file.h"
#include "raillab/formats/fault_file.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/import.h"
#include "raillab/formats/infrastructure_file.h"
#include "raillab/formats/open_data.h"
#include "raillab/formats/passenger_table.h"
#include "raillab/formats/route_setting_file.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/spare_vehicles.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trace_table.h"
#include "raillab/formats/trains_file.h"
#include "raillab/formats/unfinished_scenario.h"
#include "raillab/model/outside.h"
#include "raillab/model/survey.h"
#include "raillab/traffic/planned_times.h"
#include "timetable/sample_timetable.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

namespace fs = std::filesystem;

bool isThere(const fs::path& path)
{
    std::error_code ignored;
    return exists(path, ignored);
}

fs::path fullPath(const fs::path& path)
{
    std::error_code ignored;
    return absolute(path, ignored).lexically_normal();
}

fs::path commonFolder(const std::vector<FileCopy>& files)
{
    fs::path common = fullPath(files.front().path).parent_path();
    for (const auto& file : files) {
        while (*fullPath(file.path).lexically_relative(common).begin() == "..") {
            common = common.parent_path();
        }
    }
    return common;
}

class Loader {
public:
    Loader(InputFiles files, const ScenarioChoice& choice, WithoutRuns withoutRuns, Diagnostics& diagnostics)
        : m_choice(choice), m_needsRuns(withoutRuns == WithoutRuns::SampleTrain), m_diagnostics(diagnostics),
          m_files(std::move(files))
    {
    }

    std::optional<LoadedScenario> load()
    {
        const auto source = readScenario();
        std::vector<std::string> settings;
        std::vector<std::string> hardwareSettings;
        for (const std::string& each : m_choice.settings) {
            (trimmed(each).starts_with(hardwarePrefix) ? hardwareSettings : settings).push_back(each);
        }
        m_file = source ? readScenarioFile(*source, settings, m_diagnostics) : ScenarioFile();
        Scenario& scenario = m_loaded.scenario;
        scenario.name = m_file.name.empty() ? m_choice.file.stem().string() : m_file.name;
        m_loaded.choiceOfCopies = {
            .seed = m_choice.seed, .settings = m_choice.settings, .isOfFirstRelease = m_choice.isOfFirstRelease};

        m_hasHardware = !m_choice.hardware.empty() || !hardwareSettings.empty();
        const std::size_t errors = m_diagnostics.errorCount();
        const std::shared_ptr<Network> given = loadNetwork();
        const bool hasSoundFiles = m_diagnostics.errorCount() == errors && !given->infrastructure.elements().empty();
        m_loaded.withoutOutside = given;
        scenario.timetable = loadTimetable(*given, hasSoundFiles);
        scenario.network = networkFor(scenario.timetable);
        scenario.settings = m_file.settings;
        scenario.settings.control.delaysOutlastStops = !m_choice.isOfFirstRelease;
        const Network& network = *scenario.network;
        const bool isSound = hasSoundFiles && (!network.fleet.empty() || !m_needsRuns) && m_hasSoundVehicles;
        if (const std::size_t count = isSound ? timeUntimedCalls(network, scenario.timetable) : 0; count > 0) {
            m_diagnostics.note(
                {scenario.timetable.file},
                fmt::format("passes without a time, which get one in proportion to the fastest run: {}", count));
        }
        assignSpeedErrors(network.fleet, scenario.settings.virtualLab.speedErrors);
        scenario.settings.ato.equipment = assignEquipment(network.fleet);
        scenario.day = m_file.day;
        scenario.seed = m_choice.seed;
        m_loaded.linesFile = m_file.lines.value_or(NamedFile()).path;
        scenario.delays =
            m_choice.isForPlanning ? noDelays(scenario.timetable) : loadDelays(network, scenario.timetable);
        scenario.routeSettingPlan = loadRouteSettingPlan(network);
        if (m_choice.isForPlanning) {
            m_file.connections.reset();
            m_file.traces.reset();
            m_file.disturbances.clear();
        }
        if (const auto table = read(m_file.connections)) {
            scenario.connections =
                readConnections(*table, network.infrastructure, scenario.timetable, m_listedTrains, m_diagnostics);
        }
        if (const auto table = read(m_file.traces)) {
            scenario.traces = readTraces(*table, scenario.timetable, network.fleet, m_listedTrains, m_diagnostics);
        }
        if (const auto file = read(m_file.estimator)) {
            scenario.estimator = readEstimator(*file, m_diagnostics);
        }
        if (!isSound) {
            return std::nullopt;
        }

        if (!m_choice.isForPlanning) {
            loadDisruptions(scenario);
            loadPassengers(scenario);
        }
        scenario.exercise = m_file.exercise;
        scenario.exercise.disturbances =
            resolveDisturbances(m_file.disturbances, scenario, m_listedTrains, m_diagnostics);
        m_loaded.choiceOfCopies.file = keep(m_files.files(), {});
        loadHardware(network, hardwareSettings);
        loadFaults(network);
        return std::move(m_loaded);
    }

private:
    std::optional<Source> readScenario()
    {
        std::vector paths{m_choice.file};
        paths.insert(paths.end(), m_choice.companions.begin(), m_choice.companions.end());
        if (std::ranges::count(paths, OpenData::Map, openDataKindOf) == 0 && !m_choice.map.isWhole()) {
            m_diagnostics.error({m_choice.file}, "--area, --corridor and --include need a map, and this is none");
            return std::nullopt;
        }
        InputFiles files = std::exchange(m_files, {});
        if (std::ranges::any_of(paths, [](const fs::path& path) { return openDataKindOf(path).has_value(); })) {
            const auto converted = convertOpenData(paths, m_choice, files, m_diagnostics);
            return converted ? compose(*converted, files) : std::nullopt;
        }
        Diagnostics ofReading;
        const auto first = files.read(m_choice.file, ofReading);
        if (!first || (isScenarioFile(*first) && m_choice.companions.empty())) {
            auto source = first ? decodeSource(first->name, files.files().front().bytes, m_diagnostics)
                                : m_files.read(m_choice.file, m_diagnostics);
            m_files = files;
            return source;
        }
        return compose(paths, {});
    }

    /// The scenario file must be the first that is kept.
    std::optional<Source> compose(const std::vector<fs::path>& paths, const InputFiles& converted)
    {
        auto composed = composeScenario(paths, converted, m_diagnostics);
        if (composed) {
            m_files.add(*composed);
            std::ranges::for_each(converted.files(), [&](const FileCopy& each) {
                m_files.add({each.path, each.bytes});
            });
        }
        return composed;
    }

    /// Keeps copies in that folder, such that they still find each other. Returns the path of the first.
    fs::path keep(const std::vector<FileCopy>& files, const fs::path& folder)
    {
        const fs::path common = commonFolder(files);
        for (const auto& [path, bytes] : files) {
            m_loaded.inputs.push_back({folder / fullPath(path).lexically_relative(common), bytes});
        }
        return folder / fullPath(files.front().path).lexically_relative(common);
    }

    void loadHardware(const Network& network, const std::vector<std::string>& settings)
    {
        const bool hasFile = !m_choice.hardware.empty();
        if (!hasFile && settings.empty()) {
            return;
        }
        InputFiles files;
        if (const auto source = hasFile ? files.read(m_choice.hardware, m_diagnostics) : Source{"--hardware"}) {
            m_loaded.hardware = (m_choice.isOfFirstRelease ? readFirstHardwareFile : readHardwareFile)(
                *source, settings, network, files, m_diagnostics);
            auto all = files.files();
            if (!hasFile) {
                all.insert(all.begin(), {"hardware.toml", "version = 1\n"});
            }
            m_loaded.choiceOfCopies.hardware = keep(all, "chosen/hardware");
        }
    }

    void loadFaults(const Network& network)
    {
        InputFiles files;
        if (const auto source = m_choice.faults.empty() ? std::nullopt : files.read(m_choice.faults, m_diagnostics)) {
            Hardware& hardware = m_loaded.hardware;
            hardware.faults = readFaultFile(*source, m_choice.seed, devicesOf(network, hardware.setup.detection), files,
                                            m_diagnostics);
            hardware.setup.isFallible = true;
            m_loaded.choiceOfCopies.faults = keep(files.files(), "chosen/faults");
        }
    }

    std::optional<Source> read(const std::optional<NamedFile>& file)
    {
        return file && !refusesOpenData(file->path, file->namedAt)
                   ? m_files.read(file->path, m_diagnostics, file->namedAt)
                   : std::nullopt;
    }

    bool refusesOpenData(const fs::path& path, const Place& namedAt)
    {
        const auto kind = openDataKindOf(path);
        if (kind) {
            m_diagnostics.error(namedAt, fmt::format("{} must be imported first: raillab import {}{} --out FOLDER",
                                                     kind == OpenData::Map ? "a map" : "a feed",
                                                     kind == OpenData::Map ? "" : "INFRASTRUCTURE ", path.string()));
        }
        return kind.has_value();
    }

    /// A file from the command line may lie anywhere, so its copy gets a name of ours.
    std::optional<Source> readChosen(const fs::path& path, const fs::path& copy)
    {
        InputFiles files;
        auto source = refusesOpenData(path, {path}) ? std::nullopt : files.read(path, m_diagnostics);
        if (source) {
            m_loaded.inputs.push_back({copy, files.files().front().bytes});
        }
        return source;
    }

    std::shared_ptr<Network> loadNetwork()
    {
        const auto source = read(m_file.infrastructure);
        LayoutExport given = source ? readInfrastructure(*source, m_files, m_diagnostics) : LayoutExport();
        if (given.routeSetUp && !m_file.givesRouteSetUp) {
            m_file.settings.control.routeSetUp = m_file.settings.forecast.blocking.setUp = *given.routeSetUp;
        }
        m_stock = std::move(given.stock);
        if (m_file.derivesProtection) {
            // A real railway has only the detectors that it has.
            given.layout = withProtection(std::move(given.layout), !m_hasHardware, m_diagnostics);
        }
        auto network = std::make_shared<Network>(std::move(given.layout), m_file.settings.driving);
        checkOperable(network->infrastructure, m_diagnostics);
        loadFleet(*network);
        return network;
    }

    void loadFleet(Network& network)
    {
        const std::size_t errors = m_diagnostics.errorCount();
        for (const NamedFile& file : m_file.trains) {
            const auto source = read(file);
            Diagnostics reportedByTheReader;
            if (source && kindsOf(*source, reportedByTheReader) == std::vector{FileKind::Stock}) {
                readRollingStock(*source, m_stock, m_diagnostics);
            } else if (source && network.fleet.empty()) {
                network.fleet = readFleet(*source, network.infrastructure, m_files, m_diagnostics);
            } else if (source) {
                m_diagnostics.error(file.namedAt, "only one of the files may be in RailLab's own format");
            }
        }
        std::uint32_t address =
            network.fleet.empty() ? 0 : std::ranges::max(network.fleet, {}, &Vehicle::address).address;
        for (Vehicle& vehicle :
             m_diagnostics.errorCount() == errors ? m_stock.vehicles(m_diagnostics) : std::vector<Vehicle>()) {
            vehicle.address = ++address;
            network.fleet.add(std::move(vehicle));
        }
    }

    /// A real railway has no track beyond its borders.
    [[nodiscard]] std::shared_ptr<const Network> networkFor(const Timetable& timetable) const
    {
        const Network& given = *m_loaded.withoutOutside;
        if (m_hasHardware || timetable.runs.empty() || !needsOutside(given.infrastructure.layout())) {
            return m_loaded.withoutOutside;
        }
        Fleet fleet = given.fleet;
        auto network = std::make_shared<Network>(withOutside(given.infrastructure, timetable, fleet), given.rules);
        network->fleet = std::move(fleet);
        return network;
    }

    Timetable makeSample(Network& network)
    {
        const Place place{network.infrastructure.layout().file};
        if (network.fleet.empty()) {
            network.fleet[network.fleet.add(m_stock.vehicleOf({"RB", place}, m_diagnostics))].address = 1;
        }
        Timetable sample = sampleTimetable(network.infrastructure, network.fleet,
                                           [this](const Timetable& each) { return networkFor(each); });
        m_diagnostics.note(place, sample.runs.empty() ? "there is no timetable, and no way was found for a sample train"
                                                      : "there is no timetable, so a sample train crosses the layout");
        return sample;
    }

    void assignSpeedErrors(const Fleet& fleet, Table<VehicleId, double>& errors)
    {
        std::ranges::for_each(fleet, [&](const Vehicle& /*each*/) { errors.add(m_file.speedError); });
        for (const auto& [name, share, place] : m_file.speedErrors) {
            if (const auto vehicle = vehicleFor(fleet, name)) {
                errors[*vehicle] = share;
            } else if (!fleet.empty()) {
                m_diagnostics.error(place, vehicle.error().reason);
            }
        }
    }

    /// The share is spread evenly over the trains file.
    Table<VehicleId, Equipment> assignEquipment(const Fleet& fleet)
    {
        const auto equippedOf = [&](std::size_t count) {
            return std::llround(m_file.equippedShare * static_cast<double>(count));
        };
        Table<VehicleId, Equipment> all;
        for (std::size_t index = 0; index < fleet.size(); ++index) {
            all.add(equippedOf(index + 1) > equippedOf(index) ? m_file.equipment : Equipment::Unequipped);
        }
        for (const auto& [name, equipment, place] : m_file.ownEquipment) {
            if (const auto vehicle = vehicleFor(fleet, name)) {
                all[*vehicle] = equipment;
            } else if (!fleet.empty()) {
                m_diagnostics.error(place, vehicle.error().reason);
            }
        }
        return all;
    }

    /// It adds the vehicles that the timetable brings.
    Timetable loadTimetable(Network& network, bool hasSoundFiles)
    {
        if (m_file.wantsSample && m_choice.timetable.empty()) {
            return hasSoundFiles && m_needsRuns ? makeSample(network) : Timetable();
        }
        auto source = read(m_file.timetable);
        const auto list = [&](Diagnostics& diagnostics) {
            ListedTimetable listed = source ? readTimetable(*source, diagnostics, m_file.day) : ListedTimetable();
            std::ranges::transform(listed.runs, std::back_inserter(m_listedTrains), &ListedRun::number);
            return listed;
        };
        if (!m_choice.timetable.empty()) {
            // The scenario's delay cases still fit: rows for its runs that are now left out are passed over.
            Diagnostics irrelevant;
            list(irrelevant);
            m_loaded.choiceOfCopies.timetable =
                "chosen" / fs::path("timetable").replace_extension(m_choice.timetable.extension());
            source = readChosen(m_choice.timetable, m_loaded.choiceOfCopies.timetable);
        }
        if (source && railJsonKindOf(*source) == FileKind::Runs) {
            const auto track = hasSoundFiles ? read(m_file.infrastructure) : std::nullopt;
            auto runs = track ? runsOfSchedules(*source, *track, network, m_file.day, m_diagnostics) : ScheduledRuns();
            m_loaded.withoutOutside = track ? runs.network : m_loaded.withoutOutside;
            return std::move(runs.timetable);
        }
        ListedTimetable listed = list(m_diagnostics);
        trimToLayout(listed, network.infrastructure, m_diagnostics);
        if (!m_choice.isOfFirstRelease) {
            stopWhereDwellIsGiven(listed, network.infrastructure, m_diagnostics);
        }
        m_stock.units.merge(listed.stock.units);
        const std::size_t errors = m_diagnostics.errorCount();
        if (hasSoundFiles && !m_hasHardware && !network.fleet.empty()) {
            addSpareVehicles(listed, network.fleet);
        }
        if (hasSoundFiles) {
            addVehicles(listed, m_stock, network.fleet, m_diagnostics);
        }
        m_hasSoundVehicles = m_diagnostics.errorCount() == errors;
        return resolveTimetable(listed, network.infrastructure, network.fleet, m_file.settings.dwells, m_diagnostics);
    }

    Delays loadDelays(const Network& network, const Timetable& timetable)
    {
        const std::string& wanted = m_choice.delays;
        const fs::path copy = "chosen/delays.csv";
        fs::path bundled;
        for (const char* ending : tableEndings) {
            bundled = isThere(bundled) ? bundled : m_choice.file.parent_path() / "delays" / (wanted + ending);
        }
        m_loaded.choiceOfCopies.delays = wanted.empty() || wanted == "none" ? wanted : copy.string();
        std::optional<Source> source;
        const auto own = read(m_file.delays); // Even if it is not used, since the copy of the scenario names it.
        if (wanted == "draw") {
            Delays delays = drawDelays(timetable, network.fleet, m_file.settings.delays, m_choice.seed);
            m_loaded.inputs.push_back({copy, writeDelays(delays, network.infrastructure, timetable)});
            return delays;
        }
        if (wanted.empty()) {
            source = own;
        } else if (wanted != "none" && (isThere(wanted) || isThere(bundled))) {
            source =
                readChosen(isThere(bundled) && !is_regular_file(fs::path(wanted)) ? bundled : fs::path(wanted), copy);
        } else if (wanted != "none") {
            const auto cases = delayCases(m_choice.file);
            m_diagnostics.error({wanted}, cases.empty()
                                              ? "there is no such file, and the scenario has no delay cases"
                                              : fmt::format("there is no such file or delay case; the cases are {}",
                                                            fmt::join(cases, ", ")));
        }
        return source ? readDelays(*source, network.infrastructure, timetable, m_listedTrains, m_diagnostics)
                      : noDelays(timetable);
    }

    void loadDisruptions(Scenario& scenario)
    {
        const std::string& wanted = m_choice.disruptions;
        const fs::path copy = "chosen/disruptions.csv";
        m_loaded.choiceOfCopies.disruptions = wanted.empty() || wanted == "none" ? wanted : copy.string();
        const auto own = read(m_file.disruptions);
        if (wanted == "draw") {
            scenario.disruptions = drawDisruptions(*scenario.network, scenario.timetable, m_choice.seed);
            m_loaded.inputs.push_back({copy, writeDisruptions(scenario.disruptions)});
        } else if (const auto source = wanted.empty()     ? own
                                       : wanted == "none" ? std::nullopt
                                                          : readChosen(wanted, copy)) {
            scenario.disruptions = readDisruptions(*source, *scenario.network, scenario.timetable, m_diagnostics);
        }
    }

    void loadPassengers(Scenario& scenario)
    {
        auto source = read(m_file.passengers);
        Diagnostics ofOtherTimetable; // The scenario's passengers need not fit it.
        const bool mustFit = m_choice.timetable.empty() || !m_choice.passengers.empty();
        if (!m_choice.passengers.empty()) {
            m_loaded.choiceOfCopies.passengers = "chosen/passengers.csv";
            source = readChosen(m_choice.passengers, m_loaded.choiceOfCopies.passengers);
        }
        if (source) {
            scenario.passengers = readPassengers(*source, scenario, mustFit ? m_diagnostics : ofOtherTimetable);
        } else if (scenario.settings.dispatch.goal == DispatchSettings::Goal::Passengers) {
            m_diagnostics.error({"dispatch.objective"},
                                "it is passengers, but there is no table of them; name one with --passengers");
        }
    }

    RouteSettingPlan loadRouteSettingPlan(const Network& network)
    {
        RouteSettingPlan plan = deriveRouteSettingPlan(network.infrastructure, network.routes, network.fleet,
                                                       m_file.settings.control.routeSetUp);
        if (const auto source = read(m_file.routeSettingPlan)) {
            const RouteSettingPlan given = readRouteSettingPlan(*source, network.infrastructure, m_diagnostics);
            for (const ElementId signal : given.ids()) {
                plan[signal] = given[signal].empty() ? plan[signal] : given[signal];
            }
        }
        return plan;
    }

    const ScenarioChoice& m_choice;
    bool m_needsRuns;
    Diagnostics& m_diagnostics;
    InputFiles m_files;
    ScenarioFile m_file;
    RollingStock m_stock;
    bool m_hasHardware = false;
    bool m_hasSoundVehicles = true;
    std::vector<std::string> m_listedTrains;
    LoadedScenario m_loaded;
};

} // namespace

std::optional<LoadedScenario> loadScenarioFrom(InputFiles files, const ScenarioChoice& choice, WithoutRuns withoutRuns,
                                               Diagnostics& diagnostics)
{
    return Loader(std::move(files), choice, withoutRuns, diagnostics).load();
}

std::optional<LoadedScenario> loadScenario(const ScenarioChoice& choice, Diagnostics& diagnostics)
{
    return loadScenarioFrom({}, choice, WithoutRuns::SampleTrain, diagnostics);
}

} // namespace raillab
