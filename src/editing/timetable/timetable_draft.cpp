#include "raillab/editing/timetable_draft.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/scenario_file.h"
#include "raillab/formats/timetable_file.h"

namespace raillab {
namespace {

/// The loader makes up a vehicle for the sample train of a scenario that has neither vehicles nor a timetable.
bool hasOnlySampleVehicle(const LoadedScenario& lab)
{
    const auto copy = std::ranges::find(lab.inputs, lab.choiceOfCopies.file, &FileCopy::path);
    if (copy == lab.inputs.end() || lab.withoutOutside->fleet.size() != 1) {
        return false;
    }
    Diagnostics reportedByTheLoader;
    const auto source = decodeSource(copy->path, copy->bytes, reportedByTheLoader);
    const ScenarioFile file = source ? readScenarioFile(*source, {}, reportedByTheLoader) : ScenarioFile();
    return file.wantsSample && file.trains.empty();
}

/// The text of the timetable's file, if that is a table.
std::optional<std::string> tableOfTimetable(const Timetable& timetable)
{
    Diagnostics reportedByTheLoader;
    const auto source = InputFiles().read(timetable.file, reportedByTheLoader);
    const bool isTable = source && !source->isXml() && hasColumn(*source, "station") && readTimetableRows(source->text);
    return isTable ? std::optional(source->text) : std::nullopt;
}

void keepOtherCells(const RunRows& old, RunRows& run)
{
    for (CallRow& call : run.calls) {
        const auto same = std::ranges::find(old.calls, call.station, &CallRow::station);
        if (same != old.calls.end()) {
            call.otherCells = same->otherCells;
        }
    }
}

} // namespace

TimetableDraft::TimetableDraft(const LoadedScenario& lab, std::string csv)
    : m_router(lab.scenario, lab.withoutOutside),
      m_hasVehicles(!lab.withoutOutside->fleet.empty() && !(csv.empty() && hasOnlySampleVehicle(lab))),
      m_versions{std::move(csv)}, m_saved(m_versions.front())
{
    goTo(0);
    std::ranges::transform(m_rows.runs, std::back_inserter(m_firstNumbers), &RunRows::number);
}

std::optional<TimetableDraft> TimetableDraft::open(const std::string& scenario, ScenarioChoice choice,
                                                   Diagnostics& diagnostics)
{
    const auto file = findScenario(scenario, bundledFolder());
    if (!file) {
        diagnostics.error({scenario}, file.error().reason);
        return std::nullopt;
    }
    choice.file = *file;
    choice.isForPlanning = true;
    Diagnostics ofLoading;
    const auto lab = loadScenario(choice, ofLoading);
    const auto table = lab ? tableOfTimetable(lab->scenario.timetable) : std::nullopt;
    const auto preventsEditing = [&](const Diagnostic& each) {
        return each.severity == Diagnostic::Severity::Error &&
               !(table && each.place.file == lab->scenario.timetable.file);
    };
    const bool opens = lab && std::ranges::none_of(ofLoading.all(), preventsEditing);
    for (const auto& [severity, place, cause] : ofLoading.all()) {
        if (severity == Diagnostic::Severity::Warning) {
            diagnostics.warn(place, cause);
        } else if (severity == Diagnostic::Severity::Note) {
            diagnostics.note(place, cause);
        } else if (!opens) {
            diagnostics.error(place, cause);
        }
    }
    if (!opens) {
        return std::nullopt;
    }
    return TimetableDraft(*lab, table ? *table : writeTimetable(lab->scenario.timetable, *lab->scenario.network));
}

std::optional<std::size_t> TimetableDraft::find(std::string_view number) const
{
    const auto found =
        std::ranges::find_if(m_rows.runs, [&](const RunRows& run) { return sameName(run.number, number); });
    return found == m_rows.runs.end() ? std::nullopt
                                      : std::optional(static_cast<std::size_t>(found - m_rows.runs.begin()));
}

std::vector<RunRows> TimetableDraft::rowsOf(const Timetable& timetable) const
{
    return readTimetableRows(writeTimetable(timetable, m_router.network()))->runs;
}

Result<> TimetableDraft::change(const Timetable& timetable, bool amends)
{
    const std::vector<RunRows> before = rowsOf(m_check->read);
    std::vector<RunRows> after = rowsOf(timetable);
    for (const RunRows& run : after) {
        const auto read = std::ranges::count(before, run) > 0 ? Result<Run>(Run()) : readRun(m_router, run);
        if (!read) {
            return read.error();
        }
    }
    TimetableRows rows{m_rows.comments, m_rows.otherColumns};
    for (std::size_t index = 0; index < m_rows.runs.size(); ++index) {
        const RunRows& old = m_rows.runs[index];
        const auto read = m_check->runs[index].read;
        const auto now = std::ranges::find(after, old.number, &RunRows::number);
        if (now == after.end()) {
            if (!read) {
                rows.runs.push_back(old);
            }
            continue;
        }
        // A run keeps its own words while it is unchanged. But once a time is written as 24:10, one that was only taken
        // to follow midnight, with a warning, must be written so too.
        const bool keepsWords = read && *now == before[read->index()] && !m_check->wasReadWithWarnings;
        keepOtherCells(old, *now);
        rows.runs.push_back(keepsWords ? old : *now);
        after.erase(now);
    }
    rows.runs.insert(rows.runs.end(), after.begin(), after.end());
    return changeRows(rows, amends);
}

Result<> TimetableDraft::changeRows(const TimetableRows& rows, bool amends)
{
    if (m_unreadable) {
        return *m_unreadable;
    }
    const std::size_t version = amends && m_current > 0 ? m_current : m_current + 1;
    m_versions.resize(version);
    m_versions.push_back(rows.runs.empty() ? "" : writeTimetableRows(rows));
    goTo(version);
    return Done{};
}

void TimetableDraft::goTo(std::size_t version)
{
    auto rows = readTimetableRows(m_versions.at(version));
    m_current = version;
    m_unreadable = rows ? std::nullopt : std::optional(rows.error());
    m_rows = rows ? std::move(*rows) : TimetableRows();
    m_check.emplace(m_router, m_rows);
}

std::vector<std::string> TimetableDraft::lostNumbers() const
{
    std::vector<std::string> lost = m_firstNumbers;
    std::erase_if(lost, [this](const std::string& number) { return find(number).has_value(); });
    return lost;
}

Result<> TimetableDraft::save(const std::filesystem::path& file)
{
    const bool isRailml = sameName(file.extension().string(), ".railml") || sameName(file.extension().string(), ".xml");
    if (isRailml && timetable().runs.size() < m_rows.runs.size()) {
        return Refusal{"railML cannot hold the runs that do not fit the layout; mend them, or save it as CSV"};
    }
    const std::string csv = text().empty() ? writeTimetableRows({}) : text();
    auto written =
        writeFile(file, isRailml ? writeRailml(timetable(), *m_router.scenarioFor(timetable()).network) : csv);
    if (written) {
        m_saved = text();
        m_file = file;
    }
    return written;
}

} // namespace raillab
