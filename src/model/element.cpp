#include "raillab/model/element.h"

namespace raillab {

std::optional<Direction> facingOf(const Element& element)
{
    const auto facing = [](const auto& kind) -> std::optional<Direction> {
        if constexpr (requires { kind.facing; }) {
            return kind.facing;
        }
        return std::nullopt;
    };
    return std::visit(facing, element.kind);
}

bool endsSection(const Element& element)
{
    return element.is<TrackEnd>() || element.is<Joint>() || element.is<Switch>() || element.is<SwitchLeg>();
}

bool isOpenBorder(const Element& element)
{
    return element.is<TrackEnd>() && element.as<TrackEnd>()->kind == TrackEnd::Kind::OpenBorder;
}

bool isDeadEnd(const Element& element)
{
    return element.is<TrackEnd>() && !isOpenBorder(element);
}

bool isMainSignalPost(const Element& element)
{
    return element.is<Signal>() && element.as<Signal>()->kind == Signal::Kind::Main;
}

void turnRound(Element& element)
{
    const auto turn = [](auto& kind) {
        if constexpr (requires { kind.facing; }) {
            kind.facing = opposite(kind.facing);
        } else if constexpr (requires { kind.ahead; }) {
            std::swap(kind.ahead[0], kind.ahead[1]);
        } else if constexpr (requires { kind.regular; }) {
            kind.regular = kind.regular ? std::optional(opposite(*kind.regular)) : std::nullopt;
        }
    };
    std::visit(turn, element.kind);
}

} // namespace raillab
