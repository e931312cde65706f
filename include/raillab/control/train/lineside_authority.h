#pragma once

#include "raillab/control/train/movement_authority.h"
#include "raillab/control/train/route_list.h"

namespace raillab {

/// For whom the news of each signal and axle counter is: the last train whose route list has led there.
class Watchers {
public:
    explicit Watchers(const Infrastructure& infrastructure) : m_watchers(infrastructure.elements().size()) {}

    void assign(Heading element, VehicleId vehicle) { pick(m_watchers[element.element], element.direction) = vehicle; }
    [[nodiscard]] std::optional<VehicleId> of(Heading element) const
    {
        return pick(m_watchers[element.element], element.direction);
    }

private:
    Table<ElementId, std::array<std::optional<VehicleId>, 2>> m_watchers;
};

/// Gives one train its movement authority from the signals: up to the first that it may not pass.
class LinesideAuthority {
public:
    /// It keeps the list in line with the signals.
    LinesideAuthority(const Network& network, VehicleId vehicle, RouteList& list, const FieldLevel& field,
                      Watchers& watchers);

    [[nodiscard]] MovementAuthority current() const;

    enum class Change : std::uint8_t { None, Shortened, MayExtend, MayTurn };
    /// A signal that returns to stop ahead shortens the authority at once.
    Change signalChanged(ElementId signal, Length head);
    void extend(Length head);
    /// The train is to leave by this signal behind it, once that clears.
    void awaitTurn(std::optional<Heading> signal);
    [[nodiscard]] std::optional<Heading> turningSignal() const { return m_turningSignal; }
    /// See RouteList::turn().
    void turn(Length head, Heading signal, Length kept);
    /// The next extension is by order, and is run slowly.
    void expectOrder() { m_isOnOrder = true; }

private:
    void watch(PathView points);

    const Network& m_network;
    VehicleId m_vehicle;
    RouteList& m_list;
    const FieldLevel& m_field;
    Watchers& m_watchers;
    std::optional<Heading> m_turningSignal;
    bool m_isOnOrder = false;
    std::optional<MovementAuthority::Restriction> m_onOrder;
};

} // namespace raillab
