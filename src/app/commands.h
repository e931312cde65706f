#pragma once

#include "raillab/core/print_diagnostics.h"

#include "raillab/solver/solve.h"
#include "raillab/study/design.h"

namespace raillab {

enum class ExitStatus : std::uint8_t { Done = 0, Failed = 1, BadInput = 2 };

/// What the commands share. `choice.file` is yet to be found from `scenario`.
struct ScenarioOptions {
    std::string scenario;
    ScenarioChoice choice;
    bool json = false;
};

struct RunOptions : ScenarioOptions, SessionOptions {
    std::filesystem::path resume;
    bool isTrackClear = false;
};

struct DeskCommandOptions : RunOptions {
    std::optional<LabTime> at;
    std::string screenshot;
    std::string size;
    std::string language;
    std::string theme;
    std::vector<std::string> shown;
    std::vector<std::string> graphStations;
    bool showsAlone = false;
    bool trainee = false;
    bool proposes = false;
    bool commissions = false;
    bool edits = false;
    bool editsTrack = false;
};

struct ForecastOptions : ScenarioOptions {
    /// The first three are those of Detail.
    static constexpr std::array<std::string_view, 4> scaleNames{"micro", "meso", "macro", "mixed"};

    std::string scale = "micro";
    int budgetPercent = 0;
    std::filesystem::path messages;
    std::filesystem::path problem;
    std::filesystem::path names;
    std::filesystem::path solution;
    std::optional<LabTime> at;
};

struct AddressOptions : ScenarioOptions {
    std::filesystem::path out;
};

struct FieldOptions : ScenarioOptions {
    std::optional<double> speed;
    std::string calibrated; ///< The one vehicle that is on the track.
};

struct CalibrateOptions : AddressOptions {
    std::optional<double> speed;
    std::string vehicle;
    std::string from;
    std::string to;
    std::optional<double> centimetres;
    std::size_t passes = 2;
};

struct SolveOptions {
    std::filesystem::path problem;
    std::filesystem::path out;
    std::filesystem::path verify;
    solver::Method method = solver::Method::Auto;
    std::optional<std::chrono::duration<double>> timeLimit;
    solver::Budget budget; ///< Without the deadline.
    bool json = false;
};

struct ReplayOptions : SessionOptions {
    std::filesystem::path folder;
    bool checks = false;
    std::optional<Duration> timeout; ///< In place of the run's own.
    bool json = false;
};

struct ReportOptions {
    std::vector<std::filesystem::path> folders;
    std::filesystem::path out;
    bool debriefs = false;
    bool json = false;
};

struct StudyOptions : StudyWish {
    std::filesystem::path out;
    Shard shard;
    std::size_t jobs = 0; ///< By default, one for each core.
    std::size_t slurmTasks = 0;
    bool keepsRuns = false;
    bool json = false;
};

struct ImportOptions : AddressOptions {
    bool force = false;
};

struct PlanOptions : ImportOptions {
    std::filesystem::path lines;
    bool keepsRuns = false;
};

struct ExportOptions : ImportOptions {
    std::string format = "railml";
};

struct RuntimeOptions {
    std::vector<std::filesystem::path> trains;
    std::filesystem::path path;
    std::string vehicle;
    std::string line;
    std::filesystem::path plot;
    std::optional<Seconds> time;
    Strategy strategy = Strategy::Optimal;
    bool json = false;
};

[[nodiscard]] ExitStatus runCommand(const RunOptions& options);
/// It makes its own application object.
[[nodiscard]] ExitStatus deskCommand(const DeskCommandOptions& options, char** argv);
[[nodiscard]] ExitStatus checkCommand(const ScenarioOptions& options);
[[nodiscard]] ExitStatus forecastCommand(const ForecastOptions& options);
[[nodiscard]] ExitStatus solveCommand(const SolveOptions& options);
[[nodiscard]] ExitStatus addressesCommand(const AddressOptions& options);
[[nodiscard]] ExitStatus fieldCommand(const FieldOptions& options);
[[nodiscard]] ExitStatus calibrateCommand(const CalibrateOptions& options);
[[nodiscard]] ExitStatus importCommand(const ImportOptions& options);
[[nodiscard]] ExitStatus exportCommand(const ExportOptions& options);
[[nodiscard]] ExitStatus runtimeCommand(const RuntimeOptions& options);
[[nodiscard]] ExitStatus replayCommand(const ReplayOptions& options);
[[nodiscard]] ExitStatus reportCommand(const ReportOptions& options);
[[nodiscard]] ExitStatus studyCommand(const StudyOptions& options);
[[nodiscard]] ExitStatus mergeCommand(const ReportOptions& options);
[[nodiscard]] ExitStatus planCommand(const PlanOptions& options);
[[nodiscard]] ExitStatus analyseCommand(const ImportOptions& options);
[[nodiscard]] ExitStatus fitCommand(const ReportOptions& options);

/// For `--at`: a time of day that is far before the timetable begins means the next day.
[[nodiscard]] inline LabTime meantFrom(LabTime start, LabTime time)
{
    return time + (time < start - 6h ? 24h : 0h);
}

} // namespace raillab
