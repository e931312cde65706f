#include "support/files.h"

#include <QProcess>
#include <QTemporaryDir>
#include <fmt/format.h>

#include <fstream>
#include <sstream>

namespace raillab {

ScratchFolder::ScratchFolder()
{
    QTemporaryDir folder;
    folder.setAutoRemove(false);
    m_path = folder.path().toStdString();
}

ScratchFolder::~ScratchFolder()
{
    std::error_code ignored;
    remove_all(m_path, ignored);
}

std::string ScratchFolder::write(std::string_view name, std::string_view bytes) const
{
    create_directories((m_path / name).parent_path());
    std::ofstream(m_path / name, std::ios::binary) << bytes;
    return m_path / name;
}

std::filesystem::path inProject(std::string_view path)
{
    return std::filesystem::path(RAILLAB_ROOT) / path;
}

std::string readFile(const std::filesystem::path& path)
{
    const std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + path.string());
    }
    return (std::ostringstream() << file.rdbuf()).str();
}

std::map<std::string, std::string> readFolder(const std::filesystem::path& folder)
{
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        if (entry.is_regular_file()) {
            files[entry.path().lexically_relative(folder)] = readFile(entry.path());
        }
    }
    return files;
}

Finished execute(const std::string& program, const std::vector<std::string>& arguments)
{
    QStringList list;
    for (const std::string& argument : arguments) {
        list << QString::fromStdString(argument);
    }
    QProcess process;
    process.start(QString::fromStdString(program), list);
    const bool ended = process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit;
    return {ended ? process.exitCode() : -1, process.readAllStandardOutput().toStdString(),
            process.readAllStandardError().toStdString()};
}

Finished raillab(const std::vector<std::string>& arguments)
{
    return execute(RAILLAB_PROGRAM, arguments);
}

std::vector<std::string> messages(const Diagnostics& diagnostics)
{
    std::vector<std::string> lines;
    for (const Diagnostic& fault : diagnostics.all()) {
        lines.push_back(describe(fault));
    }
    return lines;
}

void throwOnError(const Diagnostics& diagnostics)
{
    if (diagnostics.errorCount() > 0) {
        throw std::invalid_argument(fmt::format("{}", fmt::join(messages(diagnostics), "\n")));
    }
}

} // namespace raillab
