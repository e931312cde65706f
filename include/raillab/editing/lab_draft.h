#pragma once

#include "raillab/core/phrase.h"
#include "raillab/editing/lab_files.h"
#include "raillab/formats/open_scenario.h"

#include <deque>

namespace raillab {

/// A name in one of the lab's files that stands for nothing, or could not be brought up to date.
struct LooseReference {
    Place place;
    Phrase cause;
};

/// A lab that is being edited: its track, its other files, and the steps that can be undone.
///
/// Each change is one step. With `amends` it becomes part of the step before it, as the moves of one drag do.
class LabDraft {
public:
    /// Without track, vehicles or timetable. Its line speed is 100 km/h.
    [[nodiscard]] static LabDraft blank(std::string name);
    /// Any scenario or loose infrastructure that RailLab reads, however unfinished. Nothing only if the track cannot be
    /// read. `choice.hardware` brings an address map; the choice's delays, timetable and settings are no part of a lab.
    [[nodiscard]] static std::optional<LabDraft> open(const std::string& scenario, ScenarioChoice choice,
                                                      Diagnostics& diagnostics);

    [[nodiscard]] const std::string& name() const { return m_now.name; }
    void rename(std::string name);

    /// Every section has an outline, and there is no outside. It lasts until the next change, undo or redo.
    [[nodiscard]] const Infrastructure& infrastructure() const { return *m_now.track; }
    /// An element is the same as before if it has the same address. What is renamed is renamed in the other files too.
    /// Circuit labels may be added, so that numbered circuits keep the names under which they were last saved.
    void changeTrack(Layout layout, bool amends = false);

    /// RailLab's CSV. Empty if there is no timetable.
    [[nodiscard]] std::string timetableText() const;
    void changeTimetable(std::string csv, bool amends = false);

    [[nodiscard]] const LabFiles& files() const { return m_now.files; }
    /// For any but the track's.
    void changeFiles(LabFiles files, bool amends = false);

    /// Each change gives a new one, and undo gives the old one back.
    [[nodiscard]] std::uint64_t revision() const { return m_now.revision; }
    [[nodiscard]] bool canUndo() const { return !m_past.empty(); }
    [[nodiscard]] bool canRedo() const { return !m_undone.empty(); }
    void undo();
    void redo();

    /// Loads the present files as a run would, less the faulty runs. There may be no runs and no vehicles: no sample
    /// train is added. Nothing if the track cannot be operated, or a vehicle is faulty. Its ids are not those of
    /// infrastructure(), but its names and addresses are.
    [[nodiscard]] std::optional<LoadedScenario> load(Diagnostics& diagnostics, bool isForPlanning = false) const;
    /// As openScenario(). Without runs, it has the sample train.
    [[nodiscard]] std::optional<OpenScenario> openForRun(Diagnostics& diagnostics) const;
    /// Each missing name once for each file, at its first line there.
    [[nodiscard]] std::vector<LooseReference> looseReferences() const;

    /// The scenario file that save() writes. Empty for a new lab, a bundled one or an import, which need saveAs().
    [[nodiscard]] const std::filesystem::path& file() const { return m_file; }
    /// Writes the files that have changed. It refuses if another program has changed one of those meanwhile.
    /// A track file that the editor has not written is kept once, with `.original` after its name.
    Result<Done, Phrase> save();
    /// Creates the folder, and makes it the lab's home. It refuses to replace a file there.
    Result<Done, Phrase> saveAs(const std::filesystem::path& folder);
    /// Returns the scenario file of the copy, which needs nothing outside the folder. It replaces what is there, and
    /// does not count as saving.
    Result<std::filesystem::path> writeCopy(const std::filesystem::path& folder) const;
    [[nodiscard]] bool hasUnsavedChanges() const { return m_now.revision != m_savedRevision; }

private:
    friend class Recovery;

    struct State {
        std::string name;
        std::shared_ptr<const Infrastructure> track;
        LabFiles files;
        std::vector<bool> isCircuitSaved; ///< By CircuitId. Files elsewhere may know those by their names.
        std::shared_ptr<const struct DeletedNames> deleted;
        std::uint64_t revision = 0;
    };

    LabDraft(std::string name, Layout layout, LabFiles files);

    void advanceTo(State next, bool amends);
    void markSaved(const std::vector<FileCopy>& written);
    /// With the track written out.
    [[nodiscard]] std::vector<FileCopy> copiesOf(const LabFiles& files) const;
    /// Those that the scenario needs, itself first.
    [[nodiscard]] InputFiles inputs() const;

    State m_now;
    std::deque<State> m_past;
    std::vector<State> m_undone;
    std::uint64_t m_lastRevision = 0;
    std::optional<std::uint64_t> m_savedRevision = 0;
    std::filesystem::path m_file;
    std::map<std::filesystem::path, std::size_t> m_hashesOnDisk; ///< When each file was last read or written.
};

} // namespace raillab
