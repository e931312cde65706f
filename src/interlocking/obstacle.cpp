#include "raillab/interlocking/obstacle.h"

namespace raillab {

Phrase explain(const Infrastructure& infrastructure, const Obstacle& obstacle, const std::string& holder)
{
    const auto* circuit = std::get_if<CircuitId>(&obstacle.place);
    const auto* element = std::get_if<ElementId>(&obstacle.place);
    const std::string place = circuit != nullptr   ? infrastructure.label(*circuit)
                              : element != nullptr ? infrastructure.label(*element)
                                                   : "";

    const auto byPlace = [&](const Phrase& ofCircuit, const Phrase& ofSwitch, const Phrase& ofSignal) {
        return element == nullptr ? ofCircuit : infrastructure.isSwitch(*element) ? ofSwitch : ofSignal;
    };
    switch (obstacle.kind) {
    case Obstacle::Kind::Occupied:
        return obstacle.holder ? phrase("circuit %1 is occupied by %2", place, holder)
                               : phrase("circuit %1 is occupied by another vehicle", place);
    case Obstacle::Kind::Locked:
        return byPlace(phrase("circuit %1 is locked for %2", place, holder),
                       phrase("switch %1 is locked for %2", place, holder),
                       phrase("signal %1 is locked for %2", place, holder));
    case Obstacle::Kind::OpposingDirection:
        return phrase("the line is locked in the opposite direction, by %1 in circuit %2", holder, place);
    case Obstacle::Kind::Superseded:
        return phrase("the train's plan has changed");
    case Obstacle::Kind::SetByHand:
        return phrase("the route set by hand from %1 is in the way", place);
    case Obstacle::Kind::TimeLocked:
        return phrase("the cancelled route from %1 is under its time lock", place);
    case Obstacle::Kind::Blocked:
        return byPlace(phrase("circuit %1 is blocked", place), phrase("switch %1 is blocked", place),
                       phrase("signal %1 is blocked", place));
    case Obstacle::Kind::LockedByHand:
        return phrase("switch %1 is locked by hand", place);
    case Obstacle::Kind::Failed:
        return phrase("switch %1 has failed", place);
    case Obstacle::Kind::Ordered:
        return phrase("the dispatcher has put %1 first, at signal %2", holder, place);
    case Obstacle::Kind::NotSet:
        return phrase("no route is set from %1", place);
    case Obstacle::Kind::NotProved:
        return phrase("the route from %1 is not safe", place);
    case Obstacle::Kind::Entered:
        return phrase("%1 has entered the route", holder);
    case Obstacle::Kind::Approached:
        return phrase("a train is moving towards %1", place);
    case Obstacle::Kind::Moving:
        return phrase("%1 must first stand", holder);
    case Obstacle::Kind::NothingBehind:
        return phrase("no vacant track is locked behind a train from %1", place);
    case Obstacle::Kind::DeadlockRisk:
        break;
    }
    return obstacle.holder ? phrase("the route could end in a deadlock with %1", holder)
                           : phrase("the route could end in a deadlock with another vehicle");
}

} // namespace raillab
