#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/protocol/decoders.h"

#include <functional>
#include <memory>
#include <span>

namespace raillab {

struct AddressRange {
    std::uint32_t first;
    std::uint32_t last;
};

/// A kind of command station that can work a whole lab. Each has a folder, with its codec and its emulator.
struct StationKind {
    std::string_view name; ///< As `profile` in a hardware file.
    /// @name Usable addresses. A template counts on from the beginning of the first range.
    /// @{
    std::vector<AddressRange> accessories;
    std::vector<AddressRange> detectors;
    std::vector<AddressRange> vehicles;
    /// @}
    Duration accessoryInterval;                ///< From one command to the next.
    std::optional<std::uint8_t> highestAspect; ///< Without one, a signal has only two.
    /// @name A detector's address in the maker's own notation, if there is one
    /// @{
    std::function<std::optional<std::uint32_t>(std::string_view)> parseDetector;
    std::function<std::string(std::uint32_t)> nameDetector;
    /// @}
    std::function<std::unique_ptr<FrameProfile>(const StationWiring&)> makeCodec;
    /// The railway's end of the link.
    std::function<std::unique_ptr<FrameProfile>(const StationWiring&, StationQuirks)> makeEmulator;
};

[[nodiscard]] const StationKind& marklinStation();
[[nodiscard]] const StationKind& z21Station();
[[nodiscard]] const StationKind& dccExStation();

[[nodiscard]] inline std::array<const StationKind*, 3> stationKinds()
{
    return {&marklinStation(), &z21Station(), &dccExStation()};
}

} // namespace raillab
