#pragma once

#include "commands.h"

namespace CLI { // NOLINT(readability-identifier-naming)
class App;
} // namespace CLI

namespace raillab {

/// These give a subcommand its options, which fill in the structure when the command line is parsed.
void addRunOptions(CLI::App& command, RunOptions& options);
void addDeskOptions(CLI::App& command, DeskCommandOptions& options);
void addCheckOptions(CLI::App& command, ScenarioOptions& options);
void addForecastOptions(CLI::App& command, ForecastOptions& options);
void addSolveOptions(CLI::App& command, SolveOptions& options);
void addAddressOptions(CLI::App& command, AddressOptions& options);
void addFieldOptions(CLI::App& command, FieldOptions& options);
void addCalibrateOptions(CLI::App& command, CalibrateOptions& options);
void addImportOptions(CLI::App& command, ImportOptions& options);
void addExportOptions(CLI::App& command, ExportOptions& options);
void addRuntimeOptions(CLI::App& command, RuntimeOptions& options);
void addReplayOptions(CLI::App& command, ReplayOptions& options);
void addReportOptions(CLI::App& command, ReportOptions& options);
void addStudyOptions(CLI::App& command, StudyOptions& options);
void addMergeOptions(CLI::App& command, ReportOptions& options);
void addPlanOptions(CLI::App& command, PlanOptions& options);
void addAnalyseOptions(CLI::App& command, ImportOptions& options);
void addFitOptions(CLI::App& command, ReportOptions& options);

} // namespace raillab
