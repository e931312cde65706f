#pragma once

#include "proof/moves.h"
#include "raillab/interlocking/interlocking.h"
#include "raillab/safety/rules.h"

namespace raillab::proof {

/// How many of each there may be at once. Over time there is no limit.
struct Bounds {
    /// Routes that are set by hand or cancelled, trains that shunt, and switches that move because of a throw by hand.
    std::size_t interventions = 1;
    /// Also trains that have passed a signal at stop.
    std::size_t irregularities = 1;
};

/// The real interlocking on a railway without time or distance. A train is in one circuit or two. It runs as far as it
/// has seen the signals clear, and only by coming to rest does it give up what is taken back from it.
class World {
public:
    /// Each train stands before its signal.
    World(const Network& network, const std::vector<ElementId>& starts, Bounds bounds);

    /// Whether the move can happen now, and the interlocking would take it.
    [[nodiscard]] bool allows(const Move& move) const;
    /// Returns what the interlocking has commanded against the rules, if anything.
    safety::Breach make(const Move& move);
    [[nodiscard]] safety::Breach breach() const { return safety::breachIn(*m_infrastructure, m_situation); }
    [[nodiscard]] bool isWithinBounds() const;
    [[nodiscard]] std::size_t hash() const;

private:
    struct Driver {
        std::size_t head = 0; ///< In its path, the counter between its two circuits; 0 if it is in one.
        bool isMoving = false;
        bool isShunting = false;
        bool hasOverrun = false; ///< A signal at stop. Once at rest, it then stays where it is.
    };

    [[nodiscard]] bool isPossible(const interlocking::Input& input) const;
    [[nodiscard]] bool isPossible(const interlocking::SetRoute& command) const;
    [[nodiscard]] bool isPossible(const TrainMove& move) const;
    [[nodiscard]] bool isPossible(const SwitchArrives& move) const;
    [[nodiscard]] bool isPossible(const Irregularity& irregularity) const;
    [[nodiscard]] std::size_t irregularities() const;
    [[nodiscard]] std::size_t interventions() const;
    [[nodiscard]] bool isActive(Irregularity::Kind kind, TrackPlace place) const;
    [[nodiscard]] bool mayPass(ElementId signal) const;
    [[nodiscard]] const Path& pathOf(VehicleId vehicle) const { return m_situation.trains[vehicle.index()].path; }
    /// In its path, the first signal that it may not pass, or the end.
    [[nodiscard]] std::size_t limitOf(VehicleId vehicle) const;
    /// In its path, the first counter ahead, or the path's size.
    [[nodiscard]] std::size_t nextCounterOf(VehicleId vehicle) const;
    [[nodiscard]] bool standsOnPlainTrack(VehicleId vehicle) const;

    void happen(const interlocking::Input& input);
    void happen(const TrainMove& move);
    void happen(const SwitchArrives& move);
    void happen(const Irregularity& irregularity);
    void tell(const interlocking::Input& input);
    void obey(const interlocking::Output& output);
    void throwSwitch(SwitchSetting setting);
    void reportCircuit(CircuitId circuit);
    void reportSwitch(ElementId toe);
    void reportSignal(ElementId signal);
    void followSignals(VehicleId vehicle);

    const Infrastructure* m_infrastructure;
    Bounds m_bounds;
    Interlocking m_interlocking;
    safety::Situation m_situation;
    Table<VehicleId, Driver> m_drivers;
    std::vector<ElementId> m_withheld;          ///< Sorted.
    std::vector<ElementId> m_thrownByHand;      ///< Sorted.
    std::vector<Irregularity> m_irregularities; ///< Sorted.

    // Within one move.
    interlocking::Outputs m_outputs;
    std::vector<ElementId> m_justCleared;
    safety::Breach m_breach;
};

} // namespace raillab::proof
