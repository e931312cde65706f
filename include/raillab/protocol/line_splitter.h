#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

namespace raillab {

/// Cuts a stream of bytes into lines, wherever its packets happen to end.
class LineSplitter {
public:
    /// A line ends at LF or at `terminator`.
    explicit LineSplitter(char terminator = '\n') : m_terminator(terminator) {}

    void add(std::string_view bytes);

    [[nodiscard]] bool hasLine() const { return !m_lines.empty(); }
    /// The next whole line that is not blank, without its end. Of one that is too long for a message, only enough is
    /// kept to show that.
    [[nodiscard]] std::optional<std::string> next();

private:
    char m_terminator;
    std::string m_partial;
    std::deque<std::string> m_lines;
};

} // namespace raillab
