#include "raillab/control/obstacle.h"

#include <fmt/format.h>

namespace raillab {

std::string describe(const Network& network, const Obstacle& obstacle)
{
    const Infrastructure& infrastructure = network.infrastructure;
    const std::string place =
        std::visit(Overloaded{
                       [](std::monostate /*nowhere*/) { return std::string(); },
                       [&](CircuitId id) { return "circuit " + infrastructure.label(id); },
                       [&](ElementId id) {
                           return (infrastructure.isSwitch(id) ? "switch " : "signal ") + infrastructure.label(id);
                       },
                   },
                   obstacle.place);
    const std::string holder = obstacle.holder ? network.fleet[*obstacle.holder].name : "another vehicle";
    switch (obstacle.kind) {
    case Obstacle::Kind::Occupied:
        return fmt::format("{} is occupied by {}", place, holder);
    case Obstacle::Kind::Locked:
        return fmt::format("{} is locked for {}", place, holder);
    case Obstacle::Kind::OpposingDirection:
        return fmt::format("the line is locked in the opposite direction, by {} in {}", holder, place);
    case Obstacle::Kind::Superseded:
        return "the train's plan has changed";
    case Obstacle::Kind::DeadlockRisk:
        break;
    }
    return fmt::format("the route could end in a deadlock with {}", holder);
}

} // namespace raillab
