#pragma once

#include "raillab/formats/source.h"
#include "raillab/protocol/dispatch_message.h"

namespace raillab {

struct LoggedMessage {
    int line;
    std::optional<LabTime> time;
    Message message;
};

/// A line of `messages.log`. What a client has sent is marked by `?` unless it begins with 0, so that it cannot pass
/// for the lab's.
[[nodiscard]] std::string logLine(LabTime time, std::string_view text, bool isFromClient);

/// The lab's messages in such a file. Times may be left out, and `#` begins a comment line.
[[nodiscard]] std::vector<LoggedMessage> readMessageLog(const Source& source, Diagnostics& diagnostics);

} // namespace raillab
