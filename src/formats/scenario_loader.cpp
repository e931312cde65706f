#include "raillab/formats/scenario_loader.h"

#include "raillab/core/text.h"
#include "raillab/formats/connection_table.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/fault_file.h"
#include "raillab/formats/layout_file.h"
#include "raillab/formats/route_setting_file.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/timetable_file.h"
#include "raillab/formats/trains_file.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

namespace fs = std::filesystem;

const char* const scenarioFileName = "scenario.toml";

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

fs::path commonFolder(const std::vector<InputFiles::File>& files)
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
    Loader(const ScenarioChoice& choice, Faults& faults) : m_choice(choice), m_faults(faults) {}

    std::optional<LoadedScenario> load()
    {
        const auto source = m_files.read(m_choice.file, m_faults);
        std::vector<std::string> settings;
        std::vector<std::string> hardwareSettings;
        for (const std::string& each : m_choice.settings) {
            (trimmed(each).starts_with(hardwarePrefix) ? hardwareSettings : settings).push_back(each);
        }
        m_file = source ? readScenarioFile(*source, settings, m_faults) : ScenarioFile();
        Scenario& scenario = m_loaded.scenario;
        scenario.name = m_file.name.empty() ? m_choice.file.stem().string() : m_file.name;
        scenario.settings = m_file.settings;
        m_loaded.choiceOfCopies = {.seed = m_choice.seed, .settings = m_choice.settings};

        const std::size_t errors = m_faults.errorCount();
        scenario.network = loadNetwork();
        const Network& network = *scenario.network;
        const bool isSound =
            m_faults.errorCount() == errors && !network.infrastructure.elements().empty() && !network.fleet.empty();
        assignSpeedErrors(network.fleet, scenario.settings.virtualLab.speedErrors);
        scenario.timetable = loadTimetable(network);
        scenario.delays = loadDelays(network, scenario.timetable);
        scenario.routeSettingPlan = loadRouteSettingPlan(network);
        if (const auto table = read(m_file.connections)) {
            scenario.connections =
                readConnections(*table, network.infrastructure, scenario.timetable, m_listedTrains, m_faults);
        }
        if (!isSound) {
            return std::nullopt;
        }

        m_loaded.choiceOfCopies.file = keep(m_files.files(), {});
        loadHardware(network, hardwareSettings);
        loadFaults(network);
        return std::move(m_loaded);
    }

private:
    /// Keeps copies in that folder, such that they still find each other. Returns the path of the first.
    fs::path keep(const std::vector<InputFiles::File>& files, const fs::path& folder)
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
        if (const auto source = hasFile ? files.read(m_choice.hardware, m_faults) : Source{"--hardware"}) {
            m_loaded.hardware = readHardwareFile(*source, settings, network, files, m_faults);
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
        if (const auto source = m_choice.faults.empty() ? std::nullopt : files.read(m_choice.faults, m_faults)) {
            Hardware& hardware = m_loaded.hardware;
            hardware.faults =
                readFaultFile(*source, m_choice.seed, devicesOf(network, hardware.setup.detection), files, m_faults);
            hardware.setup.isFallible = true;
            m_loaded.choiceOfCopies.faults = keep(files.files(), "chosen/faults");
        }
    }

    std::optional<Source> read(const std::optional<NamedFile>& file)
    {
        return file ? m_files.read(file->path, m_faults, file->namedAt) : std::nullopt;
    }

    /// A file from the command line may lie anywhere, so its copy gets a name of ours.
    std::optional<Source> readChosen(const fs::path& path, const fs::path& copy)
    {
        InputFiles files;
        auto source = files.read(path, m_faults);
        if (source) {
            m_loaded.inputs.push_back({copy, files.files().front().bytes});
        }
        return source;
    }

    std::shared_ptr<const Network> loadNetwork()
    {
        const auto layout = read(m_file.infrastructure);
        auto network =
            std::make_shared<Network>(layout ? readLayout(*layout, m_faults) : Layout(), m_file.settings.driving);
        checkOperable(network->infrastructure, m_faults);
        if (const auto trains = read(m_file.trains)) {
            network->fleet = readFleet(*trains, network->infrastructure, m_files, m_faults);
        }
        return network;
    }

    void assignSpeedErrors(const Fleet& fleet, Table<VehicleId, double>& errors)
    {
        std::ranges::for_each(fleet, [&](const Vehicle& /*each*/) { errors.add(m_file.speedError); });
        for (const auto& [name, share, place] : m_file.speedErrors) {
            if (const auto vehicle = vehicleFor(fleet, name)) {
                errors[*vehicle] = share;
            } else if (!fleet.empty()) {
                m_faults.error(place, vehicle.error().reason);
            }
        }
    }

    Timetable loadTimetable(const Network& network)
    {
        auto source = read(m_file.timetable);
        const auto list = [&](Faults& faults) {
            ListedTimetable listed = source ? readTimetable(*source, faults) : ListedTimetable();
            std::ranges::transform(listed.runs, std::back_inserter(m_listedTrains), &ListedRun::number);
            return listed;
        };
        if (!m_choice.timetable.empty()) {
            // The scenario's delay cases still fit: rows for its runs that are now left out are passed over.
            Faults irrelevant;
            list(irrelevant);
            m_loaded.choiceOfCopies.timetable =
                "chosen" / fs::path("timetable").replace_extension(m_choice.timetable.extension());
            source = readChosen(m_choice.timetable, m_loaded.choiceOfCopies.timetable);
        }
        return resolveTimetable(list(m_faults), network.infrastructure, network.fleet, m_file.settings.dwells,
                                m_faults);
    }

    Delays loadDelays(const Network& network, const Timetable& timetable)
    {
        const std::string& wanted = m_choice.delays;
        const fs::path copy = "chosen/delays.csv";
        const fs::path bundled = m_choice.file.parent_path() / "delays" / (wanted + ".csv");
        m_loaded.choiceOfCopies.delays = wanted.empty() || wanted == "none" ? wanted : copy.string();
        std::optional<Source> source;
        if (wanted == "draw") {
            Delays delays = drawDelays(timetable, network.fleet, m_file.settings.delays, m_choice.seed);
            m_loaded.inputs.push_back({copy, writeDelays(delays, network.infrastructure, timetable)});
            return delays;
        }
        if (const auto own = read(m_file.delays); wanted.empty()) {
            source = own;
        } else if (wanted != "none" && (isThere(wanted) || isThere(bundled))) {
            source =
                readChosen(isThere(bundled) && !is_regular_file(fs::path(wanted)) ? bundled : fs::path(wanted), copy);
        } else if (wanted != "none") {
            const auto cases = delayCases(m_choice.file);
            m_faults.error({wanted}, cases.empty()
                                         ? "there is no such file, and the scenario has no delay cases"
                                         : fmt::format("there is no such file or delay case; the cases are {}",
                                                       fmt::join(cases, ", ")));
        }
        return source ? readDelays(*source, network.infrastructure, timetable, m_listedTrains, m_faults)
                      : noDelays(timetable);
    }

    RouteSettingPlan loadRouteSettingPlan(const Network& network)
    {
        RouteSettingPlan plan = deriveRouteSettingPlan(network.infrastructure, network.routes, network.fleet,
                                                       m_file.settings.control.routeSetUp);
        if (const auto source = read(m_file.routeSettingPlan)) {
            const RouteSettingPlan given = readRouteSettingPlan(*source, network.infrastructure, m_faults);
            for (const ElementId signal : given.ids()) {
                plan[signal] = given[signal].empty() ? plan[signal] : given[signal];
            }
        }
        return plan;
    }

    const ScenarioChoice& m_choice;
    Faults& m_faults;
    InputFiles m_files;
    ScenarioFile m_file;
    std::vector<std::string> m_listedTrains;
    LoadedScenario m_loaded;
};

} // namespace

Result<fs::path> findScenario(const std::string& name, const fs::path& bundledFolder)
{
    std::error_code error;
    for (const fs::path& path : {fs::path(name), bundledFolder / name}) {
        if (const fs::path file = is_directory(path, error) ? path / scenarioFileName : path; isThere(file)) {
            return file;
        }
    }
    return Refusal{fmt::format("{}; the bundled scenarios are {}",
                               isThere(name) ? "the folder holds no scenario.toml" : "there is no such file or folder",
                               fmt::join(bundledScenarios(bundledFolder), ", "))};
}

std::vector<std::string> bundledScenarios(const fs::path& bundledFolder)
{
    std::error_code error;
    std::vector<std::string> names;
    for (const auto& entry : fs::recursive_directory_iterator(bundledFolder, error)) {
        if (entry.path().filename() == scenarioFileName) {
            names.push_back(entry.path().parent_path().lexically_relative(bundledFolder).string());
        }
    }
    std::ranges::sort(names);
    return names;
}

std::vector<std::string> delayCases(const fs::path& scenarioFile)
{
    std::vector<std::string> cases;
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(scenarioFile.parent_path() / "delays", error)) {
        if (entry.path().extension() == ".csv") {
            cases.push_back(entry.path().stem().string());
        }
    }
    std::ranges::sort(cases);
    return cases;
}

std::optional<LoadedScenario> loadScenario(const ScenarioChoice& choice, Faults& faults)
{
    return Loader(choice, faults).load();
}

} // namespace raillab
