#pragma once

#include "raillab/state/lab_state.h"

#include <functional>

class QObject;

namespace raillab {

class Lab;

/// Puts what the control modules know into published values. It is the only place that reads them for a view. It does
/// nothing until it is asked, so a lab that nobody watches pays nothing.
class Publisher {
public:
    using Part = std::variant<CircuitId, ElementId>;

    /// The lab must outlive it.
    explicit Publisher(const Lab& lab) : m_lab(lab) {}

    /// All of the state but its clock, dispatching and session.
    void publish(LabState& state) const;

    [[nodiscard]] published::Circuit circuitOf(CircuitId id) const;
    [[nodiscard]] published::Switch switchOf(ElementId toe) const;
    [[nodiscard]] published::Signal signalOf(ElementId id) const;
    [[nodiscard]] published::Station stationOf(StationId id) const;
    [[nodiscard]] bool isAllStopped() const;

    /// Those on the railway, which alone may be asked about.
    [[nodiscard]] std::vector<VehicleId> vehicles() const;
    [[nodiscard]] published::Train trainOf(VehicleId vehicle) const;
    [[nodiscard]] const Path& routeListOf(VehicleId vehicle) const;
    [[nodiscard]] std::vector<RoutePtr> routesOf(VehicleId vehicle) const;

    /// @name Each tells the listener for as long as `context` lives
    /// @{
    /// Of a part about which the railway has reported something new.
    void tellOfReports(const QObject& context, const std::function<void(Part)>& listener) const;
    /// Of alarms, beginning with those that are open, and of failures and trains that stop.
    void tellOfNotices(const QObject& context, const std::function<void(const Notice&)>& listener) const;
    /// @}

private:
    [[nodiscard]] published::Cab cabOf(VehicleId vehicle) const;
    [[nodiscard]] std::optional<published::TimingPoint> nextTimingPointOf(VehicleId vehicle) const;
    void publishDelayable(LabState& state) const;

    const Lab& m_lab;
};

} // namespace raillab
