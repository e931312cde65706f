#include "raillab/editing/lab_draft.h"

#include "files/table_text.h"
#include "files/toml_text.h"
#include "files/track_renaming.h"
#include "raillab/core/text.h"
#include "raillab/editing/first_outlines.h"
#include "raillab/formats/unfinished_scenario.h"

namespace raillab {
namespace {

/// The oldest steps are forgotten beyond these. A million elements take about 350 MB.
constexpr std::size_t mostUndoSteps = 1000;
constexpr std::size_t mostElementsInUndoSteps = 500'000;
constexpr std::size_t fewestUndoSteps = 10;

void reportWithShortNames(const Diagnostics& found, const LabFiles& files, Diagnostics& diagnostics)
{
    const std::string folder = files.scenario.parent_path() / "";
    for (const auto& [severity, place, cause] : found.all()) {
        const auto report = severity == Diagnostic::Severity::Error     ? &Diagnostics::error
                            : severity == Diagnostic::Severity::Warning ? &Diagnostics::warn
                                                                        : &Diagnostics::note;
        (diagnostics.*report)({files.shortName(place.file), place.line}, replaced(cause, '"' + folder, "\""));
    }
}

} // namespace

LabDraft::LabDraft(std::string name, Layout layout, LabFiles files)
    : m_now{std::move(name), std::make_shared<const Infrastructure>(withOutlines(std::move(layout))), std::move(files)}
{
    m_now.isCircuitSaved.assign(infrastructure().circuits().size(), true);
}

void LabDraft::rename(std::string name)
{
    if (name == m_now.name) {
        return;
    }
    State next = m_now;
    TomlText toml(files().source(files().scenario).text);
    toml.set("name", tomlString(name));
    next.files.setText(files().scenario, toml.text());
    next.name = std::move(name);
    advanceTo(std::move(next), false);
}

void LabDraft::changeTrack(Layout layout, bool amends)
{
    State next = m_now;
    const auto track = std::make_shared<const Infrastructure>(
        withCircuitNamesOf(infrastructure(), m_now.isCircuitSaved, withOutlines(std::move(layout))));
    const TrackRenaming renaming(infrastructure(), *track, files(), m_now.deleted.get());
    next.track = track;
    next.isCircuitSaved.assign(track->circuits().size(), false);
    for (const CircuitId old : infrastructure().circuits().ids()) {
        if (const auto now = renaming.successors().circuits[old]) {
            next.isCircuitSaved[now->index()] = m_now.isCircuitSaved[old.index()];
        }
    }
    const bool changesNames = renaming.changesNames();
    for (const auto& [path, file] : files().all) {
        if (file.role == LabFile::Role::Track) {
            next.files.all.at(path).bytes.reset();
        } else if (changesNames) {
            changeReferences(next.files, path, [&](Reference& reference) { renaming.follow(reference); });
        }
    }
    if (changesNames) {
        next.deleted = std::make_shared<const DeletedNames>(renaming.deletedNames());
    }
    if (auto followed = renaming.followedLayout()) {
        next.track = std::make_shared<const Infrastructure>(std::move(*followed));
    }
    advanceTo(std::move(next), amends);
}

std::string LabDraft::timetableText() const
{
    const auto paths = files().named(LabFile::Role::Timetable);
    const Source source = paths.empty() ? Source() : files().source(paths.front());
    return source.isXml() || !hasColumn(source, "station") ? "" : source.text;
}

void LabDraft::changeTimetable(std::string csv, bool amends)
{
    LabFiles changed = files();
    const Source source{"", std::move(csv)};
    const TableText table(source, {"station"});
    // A table without runs is an error, and no timetable is none.
    if (trimmed(source.text).empty() || (!table.table().header.cells.empty() && table.rows().empty())) {
        changed.name(LabFile::Role::Timetable, {});
    } else {
        changed.setTable(LabFile::Role::Timetable, "timetable.csv", source.text);
    }
    changeFiles(std::move(changed), amends);
}

void LabDraft::changeFiles(LabFiles files, bool amends)
{
    State next = m_now;
    next.files = std::move(files);
    advanceTo(std::move(next), amends);
}

void LabDraft::advanceTo(State next, bool amends)
{
    next.revision = ++m_lastRevision;
    if (!amends || m_past.empty() || canRedo()) {
        m_past.push_back(std::move(m_now));
    }
    m_now = std::move(next);
    m_undone.clear();
    std::size_t kept = 0;
    std::size_t elements = 0;
    const Infrastructure* counted = m_now.track.get();
    for (auto step = m_past.rbegin(); step != m_past.rend() && kept < mostUndoSteps; ++step, ++kept) {
        elements += std::exchange(counted, step->track.get()) == step->track.get() ? 0 : counted->elements().size();
        if (elements > mostElementsInUndoSteps && kept >= fewestUndoSteps) {
            break;
        }
    }
    m_past.erase(m_past.begin(), m_past.end() - static_cast<std::ptrdiff_t>(kept));
}

void LabDraft::undo()
{
    if (canUndo()) {
        m_undone.push_back(std::exchange(m_now, std::move(m_past.back())));
        m_past.pop_back();
    }
}

void LabDraft::redo()
{
    if (canRedo()) {
        m_past.push_back(std::exchange(m_now, std::move(m_undone.back())));
        m_undone.pop_back();
    }
}

InputFiles LabDraft::inputs() const
{
    InputFiles inputs;
    for (std::vector open{files().scenario}; !open.empty();) {
        const std::filesystem::path path = open.back();
        open.pop_back();
        const auto file = files().all.find(path);
        if (file == files().all.end() || std::ranges::count(inputs.files(), path, &FileCopy::path) > 0) {
            continue;
        }
        inputs.add({path, file->second.bytes ? *file->second.bytes : writeKeepingNames(infrastructure())});
        std::ranges::for_each(files().namedBy(path), [&](const auto& each) { open.push_back(each.first); });
    }
    return inputs;
}

std::optional<LoadedScenario> LabDraft::load(Diagnostics& diagnostics, bool isForPlanning) const
{
    Diagnostics found;
    auto loaded = loadScenarioFrom(inputs(), {.file = files().scenario, .isForPlanning = isForPlanning},
                                   WithoutRuns::NoTrain, found);
    reportWithShortNames(found, files(), diagnostics);
    if (loaded) {
        loaded->scenario.timetable.file = files().shortName(loaded->scenario.timetable.file);
    }
    return loaded;
}

std::optional<OpenScenario> LabDraft::openForRun(Diagnostics& diagnostics) const
{
    Diagnostics found;
    auto loaded = loadScenarioFrom(inputs(), {.file = files().scenario}, WithoutRuns::SampleTrain, found);
    auto open = loaded ? withWorkingPlan(std::move(*loaded), found) : std::nullopt;
    reportWithShortNames(found, files(), diagnostics);
    return open;
}

} // namespace raillab
