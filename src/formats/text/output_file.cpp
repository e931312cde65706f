#include "raillab/formats/output_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>

namespace raillab {
namespace {

Refusal cannotWrite(int error)
{
    return {"cannot write the file: " + std::generic_category().message(error)};
}

/// A link stays a link, and what it leads to is replaced.
std::filesystem::path withLinksFollowed(std::filesystem::path path)
{
    constexpr int mostLinks = 40;
    std::error_code ignored;
    for (int links = 0; links < mostLinks && is_symlink(path, ignored); ++links) {
        path = path.parent_path() / read_symlink(path, ignored);
    }
    return path;
}

} // namespace

void OutputFile::Closer::operator()(std::FILE* stream) const
{
    std::ignore = std::fclose(stream); // NOLINT(*-owning-memory)
}

void OutputFile::Remover::operator()(std::filesystem::path* draft) const
{
    std::error_code ignored;
    remove(*std::unique_ptr<std::filesystem::path>(draft), ignored);
}

Result<OutputFile> OutputFile::open(const std::filesystem::path& path)
{
    OutputFile file;
    std::error_code ignored;
    const auto old = status(path, ignored);
    if (is_other(old) || is_directory(old)) {
        file.m_stream.reset(std::fopen(path.c_str(), "we")); // NOLINT(*-owning-memory)
        return file.m_stream ? Result<OutputFile>(std::move(file)) : cannotWrite(errno);
    }
    file.m_path = withLinksFollowed(path);
    file.m_replaces = exists(old);
    if (file.m_replaces && access(path.c_str(), W_OK) != 0) {
        return cannotWrite(errno);
    }
    for (int attempt = 0; !file.m_stream; ++attempt) {
        const auto draft = file.m_path.parent_path() / fmt::format(".raillab-draft-{}-{}", getpid(), attempt);
        file.m_stream.reset(std::fopen(draft.c_str(), "wxe")); // NOLINT(*-owning-memory)
        if (file.m_stream) {
            file.m_draft.reset(std::make_unique<std::filesystem::path>(draft).release());
        } else if (errno != EEXIST) {
            return cannotWrite(errno);
        }
    }
    if (file.m_replaces) {
        permissions(*file.m_draft, old.permissions(), ignored);
    }
    return file;
}

void OutputFile::append(std::string_view text)
{
    if (m_error == 0 && !text.empty() && std::fwrite(text.data(), 1, text.size(), m_stream.get()) != text.size()) {
        m_error = errno;
    }
}

Result<> OutputFile::finish()
{
    const auto note = [this](int status) { m_error = m_error == 0 && status != 0 ? errno : m_error; };
    if (m_stream) {
        note(std::fflush(m_stream.get()));
        if (m_replaces) { // Otherwise a power cut could leave neither the old text nor the new.
            note(fsync(fileno(m_stream.get())));
        }
        note(std::fclose(m_stream.release())); // NOLINT(*-owning-memory)
    }
    return m_error == 0 ? Result<>(Done{}) : cannotWrite(m_error);
}

Result<> OutputFile::commit()
{
    if (auto finished = finish(); !finished || !m_draft) {
        return finished;
    }
    std::error_code error;
    rename(*m_draft, m_path, error);
    if (!error) {
        m_draft->clear(); // Its name may be that of another draft by now.
    }
    m_draft.reset();
    return error ? Result<>(cannotWrite(error.value())) : Done{};
}

Result<> OutputFile::write(std::string_view text)
{
    append(text);
    return commit();
}

Result<> writeFile(const std::filesystem::path& path, std::string_view text)
{
    auto file = OutputFile::open(path);
    return file ? file->write(text) : file.error();
}

Result<> writeFolder(const std::filesystem::path& folder, const std::vector<FileCopy>& files, bool force)
{
    std::error_code error;
    for (const FileCopy& file : files) {
        if (!force && exists(folder / file.path, error)) {
            return Refusal{fmt::format("it already has {}; choose another folder, or add --force to replace that",
                                       file.path.string())};
        }
    }
    std::vector<OutputFile> drafts;
    for (const auto& [path, bytes] : files) {
        if (create_directories((folder / path).parent_path(), error); error) {
            return Refusal{"cannot create the folder: " + error.message()};
        }
        auto draft = OutputFile::open(folder / path);
        if (draft) {
            draft->append(bytes);
        }
        if (const auto finished = draft ? draft->finish() : draft.error(); !finished) {
            return Refusal{fmt::format("{}: {}", path.string(), finished.error().reason)};
        }
        drafts.push_back(std::move(*draft));
    }
    for (OutputFile& draft : drafts) {
        if (auto committed = draft.commit(); !committed) {
            return committed;
        }
    }
    return Done{};
}

} // namespace raillab
