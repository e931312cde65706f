#pragma once

#include "raillab/model/trip.h"
#include "raillab/solver/problem.h"

#include <map>

namespace raillab {

/// The interlocking's exclusions as resources that one train holds at a time.
///
/// Circuits that the same routes use are one resource. Two routes that exclude each other only by the position of a
/// switch or the aspect of a signal share a resource of their own, since many routes may want that element alike.
class ResourceMap {
public:
    explicit ResourceMap(const Network& network);

    [[nodiscard]] const Table<ResourceId, std::string>& names() const { return m_names; }
    [[nodiscard]] ResourceId of(CircuitId circuit) const { return m_ofCircuit[circuit]; }
    /// All that the route holds until it releases the circuit.
    [[nodiscard]] std::vector<ResourceId> of(const Route& route, CircuitId circuit) const;

private:
    /// An element in one of its two states, for the sake of a circuit.
    struct Demand {
        ElementId element;
        bool state;
        CircuitId circuit;

        friend auto operator<=>(Demand, Demand) = default; // NOLINT(*-bool-conversion): the compiler writes it.
    };

    [[nodiscard]] static std::vector<Demand> demandsOf(const Route& route);

    Table<ResourceId, std::string> m_names;
    Table<CircuitId, ResourceId> m_ofCircuit;
    std::multimap<Demand, ResourceId> m_ofDemand;
};

} // namespace raillab
