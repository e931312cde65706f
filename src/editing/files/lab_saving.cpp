#include "files/circuit_names.h"
#include "raillab/editing/lab_draft.h"
#include "raillab/formats/output_file.h"

namespace raillab {
namespace {

namespace fs = std::filesystem;

/// Nothing if there is no such file.
std::optional<std::string> bytesOnDisk(const fs::path& path)
{
    InputFiles files;
    Diagnostics ignored;
    std::ignore = files.read(path, ignored);
    return files.files().empty() ? std::nullopt : std::optional(files.files().front().bytes);
}

/// Writing such a track anew loses its comments, and how its kilometres count.
bool isWrittenByHand(const std::string& track)
{
    const bool isBlank = track.ends_with("/>\n");
    return !isBlank && track.find("<Outline>") == std::string::npos;
}

fs::path wholeFolder(const fs::path& folder)
{
    std::error_code ignored;
    return (absolute(folder, ignored) / "").lexically_normal().parent_path();
}

/// Their paths are absolute.
Result<> writeAllOrNone(const fs::path& folder, std::vector<FileCopy> copies)
{
    std::ranges::for_each(copies, [&](FileCopy& each) { each.path = each.path.lexically_relative(folder); });
    // It is a lab only once its scenario file is there.
    std::ranges::stable_partition(copies, [](const FileCopy& each) { return each.path.extension() != ".toml"; });
    return writeFolder(folder, copies, true);
}

} // namespace

std::vector<FileCopy> LabDraft::copiesOf(const LabFiles& files) const
{
    std::vector<FileCopy> copies;
    for (const auto& [path, file] : files.all) {
        if (file.role != LabFile::Role::Unused) {
            copies.push_back({path, file.bytes ? *file.bytes : writeKeepingNames(infrastructure())});
        }
    }
    return copies;
}

void LabDraft::markSaved(const std::vector<FileCopy>& written)
{
    for (const auto& [path, bytes] : written) {
        m_hashesOnDisk[path] = std::hash<std::string>()(bytes);
    }
    m_now.isCircuitSaved.assign(m_now.isCircuitSaved.size(), true);
    m_savedRevision = m_now.revision;
    m_file = files().scenario;
}

Result<Done, Phrase> LabDraft::save()
{
    if (m_file.empty()) {
        return phrase("the lab has no folder of its own yet");
    }
    const std::vector<FileCopy> copies = copiesOf(files());
    std::vector<FileCopy> changed;
    for (const FileCopy& copy : copies) {
        const auto known = m_hashesOnDisk.find(copy.path);
        const auto isAsKnown = [&](const std::string& bytes) {
            return known != m_hashesOnDisk.end() && known->second == std::hash<std::string>()(bytes);
        };
        const auto there = bytesOnDisk(copy.path);
        if (there && (*there == copy.bytes || isAsKnown(copy.bytes))) {
            continue;
        }
        if (there && !isAsKnown(*there)) {
            return phrase("another program has changed %1 meanwhile; save the lab into another folder",
                          files().shortName(copy.path));
        }
        changed.push_back(copy);
        if (there && files().all.at(copy.path).role == LabFile::Role::Track && isWrittenByHand(*there)) {
            if (fs::path spare = fs::path(copy.path) += ".original"; !bytesOnDisk(spare)) {
                changed.push_back({std::move(spare), *there});
            }
        }
    }
    if (const auto written = writeAllOrNone(m_file.parent_path(), std::move(changed)); !written) {
        return phrase("%1", written.error().reason);
    }
    markSaved(copies);
    return Done{};
}

Result<Done, Phrase> LabDraft::saveAs(const fs::path& folder)
{
    const fs::path home = wholeFolder(folder);
    if (std::error_code ignored; !m_file.empty() && equivalent(home, m_file.parent_path(), ignored)) {
        return save();
    }
    const std::vector<FileCopy> copies = copiesOf(gatheredIn(home, files()));
    std::vector<FileCopy> missing;
    for (const FileCopy& copy : copies) {
        const auto there = bytesOnDisk(copy.path);
        if (there && (*there != copy.bytes || copy.path == home / "scenario.toml")) {
            return phrase("the folder already has %1; choose another", copy.path.lexically_relative(home).string());
        }
        if (!there) {
            missing.push_back(copy);
        }
    }
    if (const auto written = writeAllOrNone(home, std::move(missing)); !written) {
        return phrase("%1", written.error().reason);
    }
    const auto moveHome = [&](State& state) { state.files = gatheredIn(home, state.files); };
    moveHome(m_now);
    std::ranges::for_each(m_past, moveHome);
    std::ranges::for_each(m_undone, moveHome);
    m_hashesOnDisk.clear();
    markSaved(copies);
    return Done{};
}

Result<fs::path> LabDraft::writeCopy(const fs::path& folder) const
{
    const LabFiles gathered = gatheredIn(wholeFolder(folder), files());
    const auto written = writeAllOrNone(wholeFolder(folder), copiesOf(gathered));
    return written ? Result<fs::path>(gathered.scenario) : written.error();
}

} // namespace raillab
