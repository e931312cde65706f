#include "raillab/lab/output_file.h"

#include <QFile>
#include <QSaveFile>

#include <fmt/format.h>

namespace raillab {
namespace {

Refusal failureOf(const QFileDevice& file)
{
    return {"cannot write the file: " + file.errorString().toStdString()};
}

} // namespace

Result<OutputFile> OutputFile::open(const std::filesystem::path& path)
{
    const QString name = QString::fromStdString(path);
    OutputFile output;
    if (std::error_code ignored; is_other(path, ignored)) {
        output.m_file = std::make_unique<QFile>(name);
    } else {
        output.m_file = std::make_unique<QSaveFile>(name);
    }
    if (!output.m_file->open(QIODevice::WriteOnly)) {
        return failureOf(*output.m_file);
    }
    return output;
}

Result<> OutputFile::write(std::string_view text)
{
    auto* replacement = qobject_cast<QSaveFile*>(m_file.get());
    const bool isWhole = m_file->write(text.data(), std::ssize(text)) == std::ssize(text) &&
                         (replacement != nullptr ? replacement->commit() : m_file->flush());
    return isWhole ? Result<>(Done{}) : failureOf(*m_file);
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
    for (const auto& [path, bytes] : files) {
        create_directories((folder / path).parent_path(), error);
        if (auto written =
                error ? Refusal{"cannot create the folder: " + error.message()} : writeFile(folder / path, bytes);
            !written) {
            return written;
        }
    }
    return Done{};
}

} // namespace raillab
