#pragma once

#include "raillab/editing/lab_draft.h"

#include <cstdio>

namespace raillab {

/// Keeps a draft's unsaved work in a file, so that it survives a crash. Several programs may share the folder.
/// What has been kept stays there until discard(), also beyond this object's life.
class Recovery {
public:
    /// Work that was kept by a Recovery which no longer lives.
    struct Left {
        std::string name;
        std::filesystem::path file; ///< The lab's scenario file. Empty if it was never saved.
        std::filesystem::path keptIn;
        std::filesystem::file_time_type keptAt;
    };

    /// It is created when it is first needed.
    explicit Recovery(std::filesystem::path folder) : m_folder(std::move(folder)) {}

    /// In place of what it has kept before.
    Result<> keep(const LabDraft& draft);
    void discard();

    /// The latest first. What a later RailLab has left is not among them.
    [[nodiscard]] std::vector<Left> left() const;
    /// The draft has unsaved changes and nothing to undo, and saves to its old place. From then on the work is kept by
    /// this Recovery, as after keep().
    [[nodiscard]] std::optional<LabDraft> restore(const Left& work, Diagnostics& diagnostics);
    void discard(const Left& work);

private:
    struct Unlocker {
        void operator()(std::FILE* file) const;
    };
    using Lock = std::unique_ptr<std::FILE, Unlocker>;

    /// Null if another holds it. The system gives it up when its process ends.
    [[nodiscard]] static Lock lockOf(const std::filesystem::path& kept);

    std::filesystem::path m_folder;
    std::filesystem::path m_kept;
    Lock m_lock;
};

} // namespace raillab
