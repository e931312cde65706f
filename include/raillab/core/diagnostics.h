#pragma once

#include "raillab/core/released_names.h"

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace raillab {

/// A place in a user's file. Line 0 means the file as a whole.
struct Place {
    std::string file;
    int line = 0;
};

struct Diagnostic {
    /// A note tells what was assumed or left out in reading a foreign format.
    enum class Severity { Note, Warning, Error };

    Severity severity;
    Place place;
    std::string cause;
};

[[nodiscard]] const char* nameOf(Diagnostic::Severity severity);

/// `file:line: error: cause`, the form that editors jump to.
[[nodiscard]] std::string describe(const Diagnostic& fault);

/// Collects what is wrong with the input, so that the user hears of all of it in one go.
/// Of each severity, it keeps the first thousand.
class Diagnostics {
public:
    void error(Place place, std::string cause);
    void warn(Place place, std::string cause);
    void note(Place place, std::string cause);

    [[nodiscard]] std::size_t count(Diagnostic::Severity severity) const
    {
        return m_counts[static_cast<std::size_t>(severity)];
    }
    [[nodiscard]] std::size_t errorCount() const { return count(Diagnostic::Severity::Error); }
    /// Whether further errors are no longer kept, so that a reader may as well stop.
    [[nodiscard]] bool isFull() const;
    [[nodiscard]] const std::vector<Diagnostic>& all() const { return m_diagnostics; }

private:
    void add(Diagnostic fault);

    std::vector<Diagnostic> m_diagnostics;
    std::array<std::size_t, 3> m_counts{};
};

} // namespace raillab
