#pragma once

#include "raillab/model/itinerary.h"

namespace raillab {

/// Infrastructure XML from a sketch, which has a line for each section:
///
///     A: 0 bumper, 200 track 1, 380 stop>, 400 signal> N1, 450 toe W1 Diverging_speed=60
///
/// Places are metres, and `>` and `<` say which way an element faces. The elements are:
/// - at the ends: `bumper`, `toe W1`, `straight W1`, `diverging W1`, `border X`, which joins the other `border X`, and
///   `open X`, an open border;
/// - `signal> N1`, which comes with an axle counter 5 m behind it, or as far as `Counter=50` says;
/// - `intermediate> R1`, `shunting> Ls1` and `distant> a`;
/// - `counter`, `locator` (a counter that delimits nothing) and `circuit NAME`;
/// - `crossing X`, on both of the tracks that cross;
/// - `track 1`, `stop>`, `freight>`, `sign> 120` and `gradient 10`.
///
/// `Key=Value` is passed on. On a toe, `Straight:W2:Diverging` and `Straight:Ls1` give a path flank protection.
/// The station `YARD` is the fiddle yard.
[[nodiscard]] std::string xmlOf(std::string_view sketch);

/// Gains 1 m/s² and brakes at 0.5 m/s², with a level at every 2 km/h from 10 to 160.
[[nodiscard]] Vehicle plainVehicle(std::string name, Length length = 100_m, TrainClass trainClass = TrainClass::Local);

/// Throws if the sketch has a fault.
[[nodiscard]] std::shared_ptr<Network> networkOf(std::string_view sketch, std::vector<Vehicle> vehicles = {},
                                                 DrivingRules rules = {});

/// Finds a network's parts by the labels that users see, such as `A N1`. It throws if there is none.
class Names {
public:
    explicit Names(const Network& network) : m_network(network) {}

    [[nodiscard]] ElementId element(std::string_view label) const;
    [[nodiscard]] CircuitId circuit(std::string_view label) const;
    [[nodiscard]] StationId station(std::string_view code) const;
    [[nodiscard]] VehicleId vehicle(std::string_view name) const;
    /// The best from one signal to the next.
    [[nodiscard]] RoutePtr route(std::string_view from, std::string_view to) const;
    /// Along the best routes by way of these signals. The first is at 0.
    [[nodiscard]] Path path(const std::vector<std::string_view>& signalLabels) const;
    /// With its head `gap` before the signal, which is at 0.
    [[nodiscard]] Placement before(std::string_view signal, Length gap = 20_m) const;

private:
    const Network& m_network;
};

} // namespace raillab
