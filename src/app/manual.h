#pragma once

#include <string>

namespace CLI { // NOLINT(readability-identifier-naming)
class App;
} // namespace CLI

namespace raillab {

// Both are written from the options themselves, so that they are never out of date.

[[nodiscard]] std::string manualPageOf(const CLI::App& program);
[[nodiscard]] std::string bashCompletionOf(const CLI::App& program);

} // namespace raillab
