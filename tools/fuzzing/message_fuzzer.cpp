// A libFuzzer target for all that a dispatcher's bytes pass through before they mean anything. tools/fuzz runs it.

#include "raillab/core/text.h"
#include "raillab/protocol/dispatch_message.h"
#include "raillab/protocol/line_splitter.h"

#include <cstdlib>

namespace {

using namespace raillab;

void require(bool holds)
{
    if (!holds) {
        std::abort();
    }
}

std::vector<std::string> linesOf(std::string_view bytes, std::size_t packetSize)
{
    LineSplitter splitter;
    std::vector<std::string> lines;
    for (std::size_t at = 0; at < bytes.size(); at += packetSize) {
        splitter.add(bytes.substr(at, packetSize));
        while (const auto line = splitter.next()) {
            lines.push_back(*line);
        }
    }
    return lines;
}

/// Whatever came in, what goes out is one line of text that reads back as the same kind of message.
void checkAnswerTo(const std::string& line)
{
    const auto message = decodeMessage(line);
    const Message answer = message ? *message : message::Rejected{message.error().reason};
    const std::string written = encode(answer);
    require(isUtf8(written) && printable(written) == written);
    if (written.size() <= longestLine) {
        const auto again = decodeMessage(written);
        require(again && again->index() == answer.index());
    }
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    const std::string bytes = std::string(data, size) + '\n';
    const auto lines = linesOf(bytes, bytes.size());
    require(lines == linesOf(bytes, 3));
    for (const std::string& line : lines) {
        checkAnswerTo(line);
    }
    return 0;
}
