#pragma once

#include "raillab/core/print_faults.h"
#include "raillab/lab/session.h"

namespace raillab {

enum class ExitStatus : std::uint8_t { Done = 0, Failed = 1, BadInput = 2 };

/// What the commands share. `choice.file` is yet to be found from `scenario`.
struct ScenarioOptions {
    std::string scenario;
    ScenarioChoice choice;
    bool json = false;
};

struct RunOptions : ScenarioOptions, SessionOptions {};

struct DeskCommandOptions : RunOptions {
    std::optional<LabTime> at;
    std::string screenshot;
    std::string size;
    std::string language;
    std::string theme;
    std::vector<std::string> shown;
    bool trainee = false;
    bool proposes = false;
};

struct ForecastOptions : ScenarioOptions {
    std::filesystem::path messages;
    std::filesystem::path problem;
    std::optional<LabTime> at;
};

[[nodiscard]] ExitStatus runCommand(const RunOptions& options);
/// It makes its own application object.
[[nodiscard]] ExitStatus deskCommand(const DeskCommandOptions& options, char** argv);
[[nodiscard]] ExitStatus checkCommand(const ScenarioOptions& options);
[[nodiscard]] ExitStatus forecastCommand(const ForecastOptions& options);

/// For `--at`: a time of day that is far before the timetable begins means the next day.
[[nodiscard]] inline LabTime meantFrom(LabTime start, LabTime time)
{
    return time + (time < start - 6h ? 24h : 0h);
}

} // namespace raillab
