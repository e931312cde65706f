#pragma once

#include "raillab/dynamics/level_plan.h"

#include <bitset>

namespace raillab {

enum class DrivingMode : std::uint8_t { Standing, Accelerating, Cruising, Coasting, Braking };

/// Decides how fast a train runs where, within its limits: as it is advised, or as an operator's throttle says.
class Driver {
public:
    explicit Driver(const Vehicle& vehicle) : m_vehicle(vehicle) {}

    /// Returns whether that is news.
    bool recommend(Guidance guidance, Speed passing);
    void setThrottle(std::optional<Speed> throttle) { m_throttle = throttle; }
    [[nodiscard]] std::optional<Speed> throttle() const { return m_throttle; }
    /// The most that the train makes today, whatever is recommended.
    void setCeiling(Speed ceiling) { m_ceiling = ceiling; }
    /// Why it brakes as usual and then stands, whatever its signals show.
    enum class Halt : std::uint8_t { Pause, Breakdown, LineDelay };
    void setHalted(Halt cause, bool on) { m_halts.set(static_cast<std::size_t>(cause), on); }
    [[nodiscard]] bool wantsToStand() const { return m_halts.any() || m_throttle == Speed(); }

    /// A curve from the train's present motion. The profile gains the limits that the driver adds.
    [[nodiscard]] SpeedCurve draw(SpeedProfile& profile, Motion motion, const PathPoint* timingPoint,
                                  bool isShunting) const;
    /// `level` is the one that is set.
    void follow(SpeedCurve curve, std::size_t level);

    [[nodiscard]] const SpeedCurve& curve() const { return m_curve; }
    [[nodiscard]] const LevelPlan& plan() const { return m_plan; }
    /// The lowest that the plan has between two places, of which the first lies before its end.
    [[nodiscard]] std::size_t lowestLevel(Length from, Length to) const;
    /// Where the plan next falls below the level.
    [[nodiscard]] std::optional<Length> fallsBelow(std::size_t level, Length from) const;
    /// Of a train that moves.
    [[nodiscard]] DrivingMode modeAt(Length head) const;

private:
    const Vehicle& m_vehicle;
    Guidance m_guidance;
    Speed m_passingLimit = Speed::unlimited();
    Speed m_ceiling = Speed::unlimited();
    std::optional<Speed> m_throttle;
    std::bitset<3> m_halts;
    SpeedCurve m_curve;
    LevelPlan m_plan;
};

} // namespace raillab
