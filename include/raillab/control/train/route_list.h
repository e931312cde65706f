#pragma once

#include "raillab/control/field/field_level.h"

namespace raillab {

/// The elements under and ahead of one train, up to the first signal at stop. Places are read on the train's
/// odometer, which only ever counts up.
class RouteList {
public:
    struct Counter {
        PathPoint point;
        int axles; ///< That have passed.
    };

    RouteList(const Infrastructure& infrastructure, const Vehicle& vehicle, const Placement& placement);

    [[nodiscard]] const Path& path() const { return m_path; }
    /// Those at the beginning of the path.
    [[nodiscard]] const LineConditions& conditions() const { return m_conditions; }
    [[nodiscard]] Heading end() const { return m_path.back().heading; }

    /// Follows the field's switches past every signal that shows proceed. Returns the points added.
    PathView extend(const FieldLevel& field);
    /// Ends the list at the signal if that lies ahead of `head`. Returns whether it did.
    bool reduce(ElementId signal, Length head);
    /// Forgets what the rear has long left.
    void trim(Length head);

    /// The main signal by which the train could leave in the other direction. For shunting, any that the rear is past.
    [[nodiscard]] std::optional<Heading> signalBehind(Length head, bool ofAnyKind = false) const;
    /// From just beyond the head to such a signal. What lay at `x` lies at `mirror - x` on it.
    [[nodiscard]] Path wayBackTo(Heading signal, Length head, Length mirror = {}) const;
    /// Makes the rear the head, with the list ending at `signal`. The odometer stays as it is. `kept` is how much
    /// of what lay ahead stays in the list.
    void turn(Length head, Heading signal, Length kept = {});

    /// At one of its counters. Returns whether that was the train's first axle.
    bool countAxle(const Counter& due);
    /// The place of the first axle counter that the head has not yet reached.
    [[nodiscard]] Length nextCounter() const { return m_nextCounter; }
    /// The first axle counter beyond the end. A train that gets there has passed a signal at stop.
    [[nodiscard]] std::optional<Heading> overrunCounter() const { return m_overrunCounter; }
    /// Whether the head is yet to enter the circuit.
    [[nodiscard]] bool leadsInto(CircuitId circuit) const;

    [[nodiscard]] const std::vector<Counter>& counters() const { return m_counters; }
    /// The first of them there that not all axles have passed, or null.
    [[nodiscard]] const Counter* awaiting(Heading counter) const;
    /// Whether the head is in the circuit, or has left it by a counter beyond `rear`.
    [[nodiscard]] bool covers(CircuitId circuit, Length rear) const;
    /// Takes all axles to have passed the counters up to there, whatever was counted.
    void countOut(Length rear);
    /// The place itself, or one a little behind it if that is too near the next counter to put a head there.
    [[nodiscard]] Length clearOfNextCounter(Length head) const;
    /// For a train that has been put there.
    void recount(Length head);

private:
    void findNextCounter();

    const Infrastructure& m_infrastructure;
    const Vehicle& m_vehicle;
    Path m_path;
    LineConditions m_conditions;
    std::vector<Counter> m_counters;
    Length m_nextCounter;
    std::optional<Heading> m_overrunCounter;
};

} // namespace raillab
