#include "raillab/protocol/line_splitter.h"

#include "raillab/core/text.h"
#include "raillab/protocol/dispatch_message.h"

namespace raillab {

void LineSplitter::add(std::string_view bytes)
{
    for (const char byte : bytes) {
        if (byte != '\n' && byte != m_terminator) {
            // One byte over the limit, and one for a carriage return.
            m_partial.append(m_partial.size() < longestLine + 2 ? 1 : 0, byte);
            continue;
        }
        if (m_partial.ends_with('\r')) {
            m_partial.pop_back();
        }
        if (m_partial.size() > longestLine || !trimmed(m_partial).empty()) {
            m_lines.push_back(m_partial);
        }
        m_partial.clear();
    }
}

std::optional<std::string> LineSplitter::next()
{
    if (m_lines.empty()) {
        return std::nullopt;
    }
    std::string line = std::move(m_lines.front());
    m_lines.pop_front();
    return line;
}

} // namespace raillab
