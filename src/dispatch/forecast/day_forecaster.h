#pragma once

#include "raillab/dispatch/forecast.h"

namespace raillab {

/// With room for every run and vehicle.
[[nodiscard]] Forecast emptyForecast(const TrafficState& traffic);

/// Forecasts one vehicle. Whether a restriction concerns it depends on when it comes there, so it is drawn without
/// any, and again for each that it then meets.
class DayForecaster {
public:
    /// With `until`, it leaves out the trips that are long over and those that begin later.
    DayForecaster(const TrafficState& traffic, VehicleId vehicle, Forecast& forecast,
                  std::optional<LabTime> until = std::nullopt, const Scale* scale = nullptr)
        : m_traffic(traffic), m_network(traffic.network()), m_id(vehicle), m_known(traffic[vehicle]),
          m_forecast(forecast), m_until(until), m_scale(scale)
    {
    }

    void run(bool withStabling);
    /// Whether the route of one of the day's steps is beyond recall.
    [[nodiscard]] bool isClaimed(const BlockingTime& time) const;
    /// Draws the day again, with the signal of one of its steps at stop until then.
    void holdUntil(std::size_t step, LabTime clears);

private:
    using StepKey = std::pair<std::size_t, std::size_t>; ///< Trip and step.

    struct SlowZone {
        std::size_t trip;
        Length from;
        Length to;
        Speed speed;
    };

    [[nodiscard]] const WorkingPlan& plan() const { return m_detours ? *m_detours : m_traffic.plan(); }
    [[nodiscard]] const Itinerary& itinerary() const { return plan().itineraries()[m_id]; }
    [[nodiscard]] StepKey keyOf(std::size_t step) const
    {
        const Passage& passage = m_forecast.vehicles[m_id].passages[step];
        return {passage.trip, passage.step};
    }

    struct Avoided {
        std::vector<CircuitId> circuits;
        std::vector<ElementId> switches;
    };

    void draw(bool withStabling);
    [[nodiscard]] SpeedCurve project(const Schedule& schedule, std::size_t index, std::optional<LabTime> arrival) const;
    [[nodiscard]] RunForecast runOf(std::size_t index, const SpeedCurve& curve) const;
    void append(VehicleForecast& day, std::size_t index, const SpeedCurve& curve);
    bool meetRestriction();
    void slowDown(const BlockingTime& time, const Restriction& restriction);
    void avoid(StepKey key, const Restriction& closure);
    void forgetFrom(std::size_t trip);

    const TrafficState& m_traffic;
    const Network& m_network;
    VehicleId m_id;
    const Whereabouts& m_known;
    Forecast& m_forecast;
    std::optional<LabTime> m_until;
    const Scale* m_scale;

    std::set<std::pair<StepKey, CircuitId>> m_heeded;
    std::vector<SlowZone> m_slowZones;
    std::optional<WorkingPlan> m_detours;
    std::map<std::size_t, Avoided> m_avoided; ///< By trip.
    std::map<StepKey, LabTime> m_reopenings;
    std::optional<std::pair<StepKey, CircuitId>> m_impasse;
};

} // namespace raillab
