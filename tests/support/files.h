#pragma once

#include "raillab/core/diagnostics.h"
#include "raillab/core/lab_time.h"

#include <filesystem>
#include <map>

namespace raillab {

/// A folder that is removed with all in it.
class ScratchFolder {
public:
    ScratchFolder();
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    [[nodiscard]] std::string operator/(std::string_view name) const { return m_path / name; }
    /// Returns the file's path.
    std::string write(std::string_view name, std::string_view bytes) const;

private:
    std::filesystem::path m_path;
};

/// A path in the checkout.
[[nodiscard]] std::filesystem::path inProject(std::string_view path);

[[nodiscard]] std::string readFile(const std::filesystem::path& path);
/// By their paths within the folder.
[[nodiscard]] std::map<std::string, std::string> readFolder(const std::filesystem::path& folder);

using Arguments = std::vector<std::string>;

[[nodiscard]] inline Arguments operator+(Arguments first, const Arguments& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

struct Finished {
    int status;
    std::string out;
    std::string err;
};

[[nodiscard]] Finished execute(const std::string& program, const std::vector<std::string>& arguments);
/// The built program.
[[nodiscard]] Finished raillab(const std::vector<std::string>& arguments);

/// As the user reads them.
[[nodiscard]] std::vector<std::string> messages(const Diagnostics& diagnostics);
void throwOnError(const Diagnostics& diagnostics);

[[nodiscard]] inline LabTime at(std::string_view clock)
{
    return parseClock(clock).value();
}

} // namespace raillab
