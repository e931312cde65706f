#include "raillab/formats/message_log.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {

std::string logLine(LabTime time, std::string_view text, bool isFromClient)
{
    return fmt::format("{} {}{}\n", formatClockExactly(time), isFromClient && !text.starts_with('0') ? "? " : "", text);
}

std::vector<LoggedMessage> readMessageLog(const Source& source, Diagnostics& diagnostics)
{
    constexpr std::size_t mostErrors = 20; // Beyond that it is some other kind of file.
    const std::size_t errors = diagnostics.errorCount();
    std::vector<LoggedMessage> messages;
    int line = 0;
    for (std::string_view text : split(source.text, '\n')) {
        ++line;
        const std::string_view first = text.substr(0, text.find_first_of(" \t"));
        const bool isBeforeMidnight = first.starts_with('-');
        auto time = parseClock(first.substr(isBeforeMidnight ? 1 : 0));
        if (time) {
            time = isBeforeMidnight ? LabTime() - time->time_since_epoch() : *time;
            text = trimmed(text.substr(first.size()));
        }
        const bool isFromClient =
            time ? text.starts_with('?') || text.starts_with('0') : split(text, '|').front() == "0";
        if (text.empty() || text.starts_with('#') || isFromClient) {
            continue;
        }
        if (auto message = decodeMessage(text)) {
            messages.push_back({line, time, std::move(*message)});
        } else if (diagnostics.errorCount() - errors < mostErrors) {
            diagnostics.error(source.at(line), message.error().reason);
        }
    }
    return messages;
}

} // namespace raillab
