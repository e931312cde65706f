#include "raillab/safety/rules.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::safety {
namespace {

using Cleared = Situation::Cleared;

/// The way or the overlap of a cleared signal or of a train.
struct Movement {
    std::variant<ElementId, VehicleId> owner;
    Way way;
    Heading end;
    bool isOverlap = false;
    bool isShunting = false;

    [[nodiscard]] const VehicleId* train() const { return std::get_if<VehicleId>(&owner); }
};

class Inspection {
public:
    Inspection(const Infrastructure& infrastructure, const Situation& situation)
        : m_infrastructure(infrastructure), m_situation(situation),
          m_positions([&situation](ElementId toe) { return situation.elements[toe].commanded; })
    {
    }

    void addSignal(ElementId signal)
    {
        const bool isShunting = m_situation.elements[signal].cleared == Cleared::ForShunting;
        // Once a train is past the main signal, a minor one could no longer stop it short of the overlap.
        add(signal, pathFrom(m_infrastructure, signal, isShunting, m_positions), isShunting,
            !isShunting && m_infrastructure.isMainSignal(m_infrastructure.facing(signal)));
    }

    void add(std::variant<ElementId, VehicleId> owner, PathView path, bool isShunting, bool needsOverlap)
    {
        if (path.empty()) {
            return;
        }
        const Heading end = path.back().heading;
        m_movements.push_back({owner, wayAlong(m_infrastructure, path), end, false, isShunting});
        if (needsOverlap) {
            m_movements.push_back(
                {owner, wayAlong(m_infrastructure, overlapBeyond(m_infrastructure, end, m_positions)), end, true});
        }
    }

    [[nodiscard]] Breach firstBreach(bool maySwing) const
    {
        for (const Movement& one : m_movements) {
            Breach breach = breachOnTrack(one);
            breach = breach ? breach : breachAtSwitches(one, maySwing);
            for (const Movement& other : m_movements) {
                breach = breach || &one == &other ? breach : breachBetween(one, other);
            }
            if (breach) {
                return fmt::format("{}: {}", nameOf(one), *breach);
            }
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] std::string nameOf(const Movement& movement) const
    {
        const std::string_view part = movement.isOverlap ? "overlap" : "way";
        return movement.train() != nullptr ? fmt::format("the {} of train {}", part, movement.train()->index() + 1)
                                           : fmt::format("the {} of cleared signal {}", part,
                                                         m_infrastructure.label(std::get<ElementId>(movement.owner)));
    }

    /// A signal drops for whatever is detected. A train that is past it can only be kept from other trains.
    [[nodiscard]] Breach breachOnTrack(const Movement& movement) const
    {
        for (const Heading entry : movement.way.entries) {
            const CircuitId circuit = m_infrastructure.circuitAhead(entry);
            const auto& [isOccupied, train] = m_situation.circuits[circuit];
            if (movement.train() != nullptr ? train && *train != *movement.train() : isOccupied || train) {
                return fmt::format("circuit {} is occupied", m_infrastructure.label(circuit));
            }
        }
        return std::nullopt;
    }

    /// Likewise, a signal needs proof, and a train only that nothing is commanded against it.
    [[nodiscard]] Breach breachAtSwitches(const Movement& movement, bool maySwing) const
    {
        const bool needsProof = movement.train() == nullptr;
        const Way& way = movement.way;
        for (const auto* settings : {&way.switches, &way.flank.switches}) {
            for (const auto [toe, position] : *settings) {
                const Situation::OfElement& state = m_situation.elements[toe];
                const bool swings = movement.isOverlap && maySwing && state.isMoving;
                if (state.commanded != position || (needsProof && state.detected != position && !swings)) {
                    return fmt::format("{} {} is not in position",
                                       settings == &way.switches ? "switch" : "flank switch",
                                       m_infrastructure.label(toe));
                }
            }
        }
        for (const ElementId signal : way.flank.signalsAtStop) {
            const Situation::OfElement& state = m_situation.elements[signal];
            if (state.cleared != Cleared::No || (needsProof && state.showsProceed)) {
                return fmt::format("flank signal {} is not at stop", m_infrastructure.label(signal));
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] Breach breachBetween(const Movement& one, const Movement& other) const
    {
        const bool areTwoTrains = one.train() != nullptr && other.train() != nullptr && one.owner != other.owner;
        // Otherwise, two that come into a circuit by one counter are one movement, seen from different signals.
        const bool mayContinue = !areTwoTrains && !(one.isOverlap && other.isShunting);
        for (const Heading entry : one.way.entries) {
            const CircuitId circuit = m_infrastructure.circuitAhead(entry);
            if (std::ranges::any_of(other.way.entries, [&](Heading each) {
                    return m_infrastructure.circuitAhead(each) == circuit && (each != entry || !mayContinue);
                })) {
                return fmt::format("it shares circuit {} with {}", m_infrastructure.label(circuit), nameOf(other));
            }
        }
        if (one.train() == nullptr && other.train() == nullptr && !one.isOverlap && !other.isOverlap) {
            for (auto at = m_infrastructure.next(one.end);
                 at && *at != one.end && !m_infrastructure.isSwitch(at->element); at = m_infrastructure.next(*at)) {
                if (std::ranges::count(other.way.entries, at->reversed()) > 0) {
                    return fmt::format("it leads into one line with {}", nameOf(other));
                }
            }
        }
        return std::nullopt;
    }

    const Infrastructure& m_infrastructure;
    const Situation& m_situation;
    SwitchPositions m_positions;
    std::vector<Movement> m_movements;
};

} // namespace

Breach breachIn(const Infrastructure& infrastructure, const Situation& situation)
{
    Inspection inspection(infrastructure, situation);
    for (const ElementId id : situation.elements.ids()) {
        if (situation.elements[id].cleared != Cleared::No) {
            inspection.addSignal(id);
        }
    }
    for (const Situation::Train& train : situation.trains) {
        inspection.add(train.vehicle, train.path, false, train.needsOverlap);
    }
    return inspection.firstBreach(true);
}

Breach breachByClearing(const Infrastructure& infrastructure, const Situation& situation, ElementId signal)
{
    Inspection inspection(infrastructure, situation);
    inspection.addSignal(signal);
    return inspection.firstBreach(false);
}

Breach breachByThrowing(const Infrastructure& infrastructure, const Situation& situation, ElementId toe)
{
    const auto& [isOccupied, train] = situation.circuits[infrastructure.circuitAhead({toe, Direction::Up})];
    if (isOccupied || train || situation.elements[toe].isSecured) {
        return fmt::format("switch {} is thrown while it is {}", infrastructure.label(toe),
                           isOccupied || train ? "in an occupied circuit" : "blocked or locked by hand");
    }
    return std::nullopt;
}

} // namespace raillab::safety
