// A libFuzzer target for all that a railway's bytes pass through before they mean anything. tools/fuzz runs it.

#include "raillab/protocol/bus_address.h"
#include "raillab/protocol/frame_table.h"
#include "raillab/protocol/marklin.h"
#include "raillab/protocol/z21.h"

#include <algorithm>
#include <cstdlib>

namespace {

using namespace raillab;

void insist(bool holds)
{
    if (!holds) {
        std::abort();
    }
}

std::vector<CanFrame> framesIn(std::string_view bytes, std::size_t segmentSize, BusAddress::Kind kind)
{
    std::vector<CanFrame> frames;
    std::string unread;
    for (std::size_t at = 0; at < bytes.size(); at += segmentSize) {
        std::ranges::copy(unpack(unread += bytes.substr(at, segmentSize), kind), std::back_inserter(frames));
    }
    return frames;
}

/// What has been understood is written as frames that mean the same.
void checkMeaning(const FrameProfile& profile, const CanFrame& frame)
{
    static const FrameTable own = FrameTable::own();
    for (const FieldMessage& message : profile.decode(frame)) {
        std::vector<FieldMessage> again;
        for (const CanFrame& each : profile.encode(message)) {
            again = profile.decode(each);
        }
        insist(std::ranges::any_of(again,
                                   [&](const FieldMessage& each) { return own.encode(each) == own.encode(message); }));
    }
}

/// The first byte picks the message, and the rest up to a line's end is the notation of its frame.
FrameTable tableFrom(std::string_view bytes)
{
    FrameTable table;
    if (bytes.size() > 2) {
        const auto messages = FrameTable::ownNotation();
        const auto first = static_cast<unsigned char>(bytes[0]);
        std::ignore = table.add({messages[first % messages.size()].message, first,
                                 std::string(bytes.substr(2, bytes.find('\n', 2) - 2)), false, bytes[1] == 'l',
                                 bytes[1] == 'i' ? 256U : 0U});
    }
    return table;
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size)
{
    static const FrameTable own = FrameTable::own();
    const std::string_view bytes(data, size);
    const FrameTable custom = tableFrom(bytes);
    const MarklinProfile marklin;
    for (const auto kind : {BusAddress::Kind::Tcp, BusAddress::Kind::Z21}) {
        const auto frames = framesIn(bytes, std::max<std::size_t>(size, 1), kind);
        insist(frames == framesIn(bytes, 3, kind));
        for (const CanFrame& frame : frames) {
            insist(framesIn(packed(frame, kind), 1, kind) == std::vector{frame} &&
                   parseFrame(toString(frame)) == frame);
            for (const FrameProfile* profile : std::array<const FrameProfile*, 3>{&own, &custom, &marklin}) {
                checkMeaning(*profile, frame);
            }
            checkMeaning(Z21Profile(), frame);
        }
    }
    std::ignore = parseFrame(bytes);
    if (const auto address = parseBusAddress(bytes)) {
        std::ignore = toString(*address);
    }
    return 0;
}
