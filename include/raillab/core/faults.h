#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace raillab {

/// A place in a user's file. Line 0 means the file as a whole.
struct Place {
    std::string file;
    int line = 0;
};

struct Fault {
    enum class Severity { Warning, Error };

    Severity severity;
    Place place;
    std::string cause;
};

/// `file:line: error: cause`, the form that editors jump to.
[[nodiscard]] std::string describe(const Fault& fault);

/// Collects what is wrong with the input, so that the user hears of all of it in one go.
class Faults {
public:
    void error(Place place, std::string cause);
    void warn(Place place, std::string cause);

    [[nodiscard]] std::size_t errorCount() const { return m_errorCount; }
    [[nodiscard]] const std::vector<Fault>& all() const { return m_faults; }

private:
    std::vector<Fault> m_faults;
    std::size_t m_errorCount = 0;
};

} // namespace raillab
