#include "raillab/editing/recovery.h"

#include "files/circuit_names.h"
#include "raillab/core/text.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/unfinished_scenario.h"

#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <charconv>
#include <fstream>

namespace raillab {
namespace {

namespace fs = std::filesystem;

// After its first line, the file is a row of fields: each is its length on a line, and then its bytes and a line feed.
// They are the lab's name, its file, its scenario's path, and the number of its files. Each of those has its path, its
// role, whether it is out of date, the hash of what was on the disk, and its bytes.
constexpr std::string_view recoveryHeading = "RailLab unsaved lab, version 1";
const char* const recoveryEnding = ".unsaved";

fs::path lockFileOf(fs::path kept)
{
    return kept.replace_extension(".lock");
}

class RecoveryFields {
public:
    explicit RecoveryFields(const fs::path& path) : m_stream(path, std::ios::binary)
    {
        std::error_code error;
        m_size = file_size(path, error);
        if (std::string heading; error || !std::getline(m_stream, heading) || heading != recoveryHeading) {
            m_stream.setstate(std::ios::failbit);
        }
    }

    [[nodiscard]] bool isSound() const { return !m_stream.fail(); }

    std::string text()
    {
        std::size_t size = 0;
        if (!(m_stream >> size) || size > m_size || m_stream.get() != '\n') {
            m_stream.setstate(std::ios::failbit);
            return {};
        }
        std::string bytes(size, '\0');
        m_stream.read(bytes.data(), std::ssize(bytes));
        return bytes;
    }

    std::size_t number()
    {
        const std::string digits = text();
        std::size_t value = 0;
        if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
            m_stream.setstate(std::ios::failbit);
        }
        return value;
    }

private:
    std::ifstream m_stream;
    std::uintmax_t m_size = 0;
};

} // namespace

void Recovery::Unlocker::operator()(std::FILE* file) const
{
    std::ignore = std::fclose(file); // NOLINT(*-owning-memory)
}

Recovery::Lock Recovery::lockOf(const fs::path& kept)
{
    Lock lock(std::fopen(lockFileOf(kept).c_str(), "ae"));
    return lock && flock(fileno(lock.get()), LOCK_EX | LOCK_NB) == 0 ? std::move(lock) : nullptr;
}

Result<> Recovery::keep(const LabDraft& draft)
{
    constexpr int mostTries = 1000;
    std::error_code error;
    create_directories(m_folder, error);
    // An earlier process may have had the same id.
    for (int number = 1; !m_lock && number <= mostTries; ++number) {
        m_kept = m_folder / fmt::format("lab-{}-{}{}", getpid(), number, recoveryEnding);
        m_lock = exists(m_kept, error) ? nullptr : lockOf(m_kept);
    }
    if (!m_lock) {
        return Refusal{"cannot write into " + m_folder.string()};
    }
    std::string text = fmt::format("{}\n", recoveryHeading);
    const auto add = [&](std::string_view field) { text += fmt::format("{}\n{}\n", field.size(), field); };
    add(draft.name());
    add(draft.file().string());
    add(draft.files().scenario.string());
    add(std::to_string(draft.files().all.size()));
    for (const auto& [path, file] : draft.files().all) {
        const auto hash = draft.m_hashesOnDisk.find(path);
        add(path.string());
        add(std::to_string(static_cast<int>(file.role)));
        add(file.isOutOfDate ? "1" : "0");
        add(std::to_string(hash == draft.m_hashesOnDisk.end() ? 0 : hash->second));
        add(file.bytes                          ? *file.bytes
            : file.role == LabFile::Role::Track ? writeKeepingNames(draft.infrastructure())
                                                : "");
    }
    return writeFile(m_kept, text);
}

void Recovery::discard()
{
    if (std::error_code ignored; m_lock) {
        remove(m_kept, ignored);
        remove(lockFileOf(m_kept), ignored);
        m_lock.reset();
    }
}

std::vector<Recovery::Left> Recovery::left() const
{
    std::vector<Left> found;
    std::error_code error;
    for (fs::directory_iterator each(m_folder, error); !error && each != fs::directory_iterator();
         each.increment(error)) {
        if (each->path().extension() != recoveryEnding || !lockOf(each->path())) {
            continue;
        }
        std::error_code ignored;
        RecoveryFields fields(each->path());
        Left work{fields.text(), fields.text(), each->path(), each->last_write_time(ignored)};
        if (fields.isSound()) {
            found.push_back(std::move(work));
        }
    }
    std::ranges::stable_sort(found, std::greater(), &Left::keptAt);
    return found;
}

std::optional<LabDraft> Recovery::restore(const Left& work, Diagnostics& diagnostics)
{
    Lock lock = lockOf(work.keptIn);
    if (std::error_code ignored; !lock || !exists(work.keptIn, ignored)) {
        diagnostics.error({work.keptIn}, "another RailLab has taken this work up");
        return std::nullopt;
    }
    RecoveryFields fields(work.keptIn);
    std::string name = fields.text();
    const fs::path home = fields.text();
    LabFiles files{fields.text()};
    std::map<fs::path, std::size_t> hashes;
    for (std::size_t count = fields.number(); count > 0 && fields.isSound(); --count) {
        const fs::path path = fields.text();
        const auto role =
            static_cast<LabFile::Role>(std::min(fields.number(), static_cast<std::size_t>(LabFile::Role::Other)));
        const bool isOutOfDate = fields.number() != 0;
        hashes[path] = fields.number();
        files.all[path] = {role, std::make_shared<const std::string>(fields.text()), isOutOfDate};
    }
    const auto tracks = files.named(LabFile::Role::Track);
    if (!fields.isSound() || tracks.empty()) {
        diagnostics.error({work.keptIn}, "the file is damaged");
        return std::nullopt;
    }
    const std::size_t errors = diagnostics.errorCount();
    Layout layout =
        readUnfinishedLayout({files.shortName(tracks.front()), files.source(tracks.front()).text}, diagnostics);
    if (diagnostics.errorCount() > errors) {
        return std::nullopt;
    }
    LabDraft draft(std::move(name), std::move(layout), std::move(files));
    draft.m_file = home;
    draft.m_hashesOnDisk = std::move(hashes);
    draft.m_savedRevision.reset();
    discard();
    m_kept = work.keptIn;
    m_lock = std::move(lock);
    return draft;
}

void Recovery::discard(const Left& work)
{
    if (const Lock lock = lockOf(work.keptIn)) {
        std::error_code ignored;
        remove(work.keptIn, ignored);
        remove(lockFileOf(work.keptIn), ignored);
    }
}

} // namespace raillab
