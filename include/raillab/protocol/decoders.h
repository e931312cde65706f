#pragma once

#include "raillab/protocol/field_message.h"

#include <set>

namespace raillab {

/// The numbers by which a signal's decoder knows its aspects, as in `stop=0 clear=16 slow=4 60=6 order=69`.
class AspectCodes {
public:
    /// It needs `stop` and `clear`.
    [[nodiscard]] static Result<AspectCodes> parse(std::string_view text);

    /// A speed without a code of its own shows as `slow`, or else as `clear`. An order without one shows as `stop`.
    [[nodiscard]] std::uint8_t codeOf(Aspect aspect) const;
    /// A code that it does not know may let a driver pass, so it counts as clear.
    [[nodiscard]] Aspect aspectOf(std::uint8_t code) const;
    [[nodiscard]] std::uint8_t highest() const;

private:
    std::map<std::string, std::uint8_t> m_codes;
};

/// When one of a vehicle's functions is on.
struct FunctionRule {
    enum class When : std::uint8_t { Always, Forward, Backward, Moving };

    std::uint8_t number;
    When when;

    [[nodiscard]] bool holds(bool isBackward, bool isMoving) const
    {
        return when == When::Always || (when == When::Moving ? isMoving : isBackward == (when == When::Backward));
    }
};

/// As in `F0 F1=forward F2=backward F3=moving`, or `none`.
[[nodiscard]] Result<std::vector<FunctionRule>> parseFunctions(std::string_view text);

/// What a command station's codec must know of the address map.
struct StationWiring {
    SpeedSteps steps;
    std::map<std::uint32_t, AspectCodes> aspects; ///< Of the signals that have more than two.
    std::set<std::uint32_t> detectors;
    std::uint32_t accessoryOffset = 0; ///< Added to the number of each switch, and each signal of two aspects.
};

/// How an emulated station departs from the best of its kind.
struct StationQuirks {
    bool ignoresHalt = false;
    bool isLocked = false;
};

} // namespace raillab
