#pragma once

#include "support/files.h"

namespace raillab {

/// One of the small files in tests/samples.
[[nodiscard]] inline std::string sample(const std::string& name)
{
    return inProject("tests/samples/" + name);
}

/// Among the public files, which are not in the project. A test that needs one is skipped if it is absent.
[[nodiscard]] inline std::filesystem::path publicFile(std::string_view name)
{
    const char* data = std::getenv("RAILLAB_TEST_DATA");
    return (data != nullptr ? data : inProject("../shared/data")) / std::filesystem::path(name);
}

} // namespace raillab
