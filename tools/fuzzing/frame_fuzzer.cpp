// A libFuzzer target for all that a railway's bytes pass through before they mean anything. tools/fuzz runs it.

#include "raillab/protocol/bus_address.h"
#include "raillab/protocol/frame_table.h"
#include "raillab/protocol/stations.h"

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

/// Some of what a station tells is never sent to it, and has no frames.
void checkMeaning(const FrameProfile& profile, const CanFrame& frame)
{
    static const FrameTable own = FrameTable::own();
    for (const FieldMessage& message : profile.decode(frame)) {
        const auto frames = profile.encode(message);
        insist(frames.empty() || std::ranges::any_of(frames, [&](const CanFrame& written) {
                   return std::ranges::any_of(profile.decode(written), [&](const FieldMessage& each) {
                       return own.encode(each) == own.encode(message);
                   });
               }));
    }
}

/// Both ends of the link. What has been understood is written as frames that mean the same.
void checkStation(const StationKind& station, std::span<const CanFrame> frames)
{
    static const StationWiring wiring{.aspects = {{1, *AspectCodes::parse("stop=0 clear=16 40=4 order=25")}},
                                      .detectors = {3, 90, 10007, 100011}};
    const auto codec = station.makeCodec(wiring);
    const auto emulator = station.makeEmulator(wiring, {});
    for (const CanFrame& frame : frames) {
        checkMeaning(*codec, frame);
        for (const FieldMessage& message : emulator->decode(frame)) {
            std::ignore = emulator->encode(message);
        }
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
    using enum BusAddress::Kind;
    for (const auto& [kind, station] :
         {std::pair(Tcp, &marklinStation()), {Z21, &z21Station()}, {DccEx, &dccExStation()}}) {
        const auto frames = framesIn(bytes, std::max<std::size_t>(size, 1), kind);
        insist(frames == framesIn(bytes, 3, kind));
        for (const CanFrame& frame : frames) {
            insist(framesIn(packed(frame, kind), 1, kind) == std::vector{frame} &&
                   parseFrame(toString(frame)) == frame);
            checkMeaning(own, frame);
            checkMeaning(custom, frame);
        }
        checkStation(*station, frames);
    }
    std::ignore = z21Station().parseDetector(bytes);
    std::ignore = AspectCodes::parse(bytes);
    std::ignore = parseFunctions(bytes);
    std::ignore = parseFrame(bytes);
    if (const auto address = parseBusAddress(bytes)) {
        std::ignore = toString(*address);
    }
    return 0;
}
