#pragma once

#include "raillab/formats/source.h"
#include "raillab/model/scenario.h"

namespace raillab {

/// A file that the scenario file names, and where it does.
struct NamedFile {
    std::filesystem::path path;
    Place namedAt;
};

struct SpeedError {
    std::string vehicle;
    double share;
    Place place;
};

struct ListedEquipment {
    std::string vehicle;
    Equipment equipment;
    Place place;
};

/// As the file has it, with mere names.
struct ListedDisturbance {
    enum class Kind : std::uint8_t { Delay, Fail, Repair, Block, Unblock, Restrict };

    Place place;
    LabTime time;
    Kind kind = Kind::Delay;
    std::string train;
    std::string station;
    std::string part; ///< A switch, signal or circuit.
    Duration delay{};
    Speed speed;
};

/// What `scenario.toml` says.
struct ScenarioFile {
    std::string name;
    std::optional<NamedFile> infrastructure;
    std::vector<NamedFile> trains; ///< Without any, vehicles are assumed.
    std::optional<NamedFile> timetable;
    bool wantsSample = false; ///< In place of a timetable.
    std::optional<std::chrono::sys_days> day;
    std::optional<NamedFile> routeSettingPlan;
    std::optional<NamedFile> delays;
    std::optional<NamedFile> connections;
    std::optional<NamedFile> traces;
    std::optional<NamedFile> estimator;
    std::optional<NamedFile> lines;
    Settings settings;
    bool givesRouteSetUp = false;
    Exercise exercise; ///< Without its disturbances.
    std::vector<ListedDisturbance> disturbances;
    double speedError = 0;               ///< Of every vehicle
    std::vector<SpeedError> speedErrors; ///< but these.
    Equipment equipment = Equipment::Ato;
    double equippedShare = 1;                  ///< Of the vehicles, that have it
    std::vector<ListedEquipment> ownEquipment; ///< but for these.
    std::string description;                   ///< A sentence for the start page.
    std::optional<NamedFile> disruptions;
    std::optional<NamedFile> passengers;
    bool derivesProtection = false; ///< See withProtection().
};

/// Each change is `key=value`, as in `virtual_lab.bus_latency_ms=20`, and replaces what the file says.
[[nodiscard]] ScenarioFile readScenarioFile(const Source& source, const std::vector<std::string>& changes,
                                            Diagnostics& diagnostics);

/// Looks up their names. Those for one of `absentTrains` that the timetable lacks are passed over.
[[nodiscard]] std::vector<Exercise::Disturbance> resolveDisturbances(std::span<const ListedDisturbance> listed,
                                                                     const Scenario& scenario,
                                                                     const std::vector<std::string>& absentTrains,
                                                                     Diagnostics& diagnostics);

} // namespace raillab
