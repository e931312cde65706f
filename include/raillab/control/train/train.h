#pragma once

#include "raillab/control/train/route_list.h"
#include "raillab/core/phrase.h"
#include "raillab/core/scheduler.h"
#include "raillab/dynamics/level_plan.h"

namespace raillab {

class TrainControl;

/// Where the timetable wants a train next.
struct Orders {
    std::optional<ElementId> stop;        ///< A stopping position, or the end of a route.
    std::optional<ElementId> timingPoint; ///< Before the stop. Passing it is reported.
};

/// Why a train is kept at level 0. Each is lifted by itself.
enum class Restraint : std::uint8_t {
    Operator,
    Railway, ///< It has no power or no link.
    Danger,  ///< Something in its route is not as it should be.
    Astray   ///< It is not where it should be.
};

enum class DrivingMode : std::uint8_t { Standing, Accelerating, Cruising, Coasting, Braking };

/// Drives one vehicle. It reckons the position from the speed levels it has sent, and corrects it at axle counters.
/// What happens is announced by the signals of its TrainControl.
class Train {
public:
    Train(TrainControl& control, VehicleId id, const Itinerary& itinerary);

    void setNumber(std::string number) { m_number = std::move(number); }
    void setOrders(Orders orders);
    /// Lets the train leave its stop. With `turn` it goes back, once the signal behind it clears.
    void release(bool turn);
    /// Takes release() back while the train still stands.
    void hold();
    /// How to drive, whatever more the track allows, and the speed not to exceed at the timing point.
    void recommend(Guidance guidance, Speed passing = Speed::unlimited());
    /// Sends level 0 at once, and keeps the train there until resume().
    void emergencyStop(const Phrase& cause, Restraint restraint = Restraint::Operator);
    void resume(Restraint restraint = Restraint::Operator);
    /// The train has leave to pass the signal before it, and runs slowly as far as its route then reaches.
    void runOnOrder() { m_isOnOrder = true; }
    /// Where it should be put if it has gone astray: where it is thought to be, but clear of the next counter.
    [[nodiscard]] Placement berth() const;
    /// It has been put there.
    void relocate();
    /// See RouteList::countOut().
    void countOut(Length rear) { m_list.countOut(rear); }

    /// The speed that a driver wants, in place of the recommended ones. Signals, limits and stops still count.
    void setThrottle(std::optional<Speed> throttle);
    /// Frees a standing train from its orders, with its throttle shut. It then goes wherever its signals let it.
    void beginShunting();
    /// Whether it stands on the track where it began to shunt, facing either way.
    [[nodiscard]] bool isBackFromShunting() const;
    void endShunting();
    /// Draws the curve again, because the restrictions have changed.
    void reconsider() { m_replan.setNow(); }

    /// If it is the head, that is `beyond` the counter by now.
    void axlePassed(Heading counter, Length beyond = {});
    void signalChanged(ElementId signal);

    [[nodiscard]] const std::string& number() const { return m_number; }
    [[nodiscard]] const RouteList& routeList() const { return m_list; }
    [[nodiscard]] bool isHeld() const { return m_held; }
    [[nodiscard]] bool isStanding() const { return m_phase == Phase::Standing; }
    [[nodiscard]] bool isInEmergency() const { return !m_restraints.empty(); }
    [[nodiscard]] bool isUnder(Restraint restraint) const { return m_restraints.contains(restraint); }
    [[nodiscard]] bool isBackward() const { return m_backward; }
    /// Whether it would stay where it is even if its signal cleared.
    [[nodiscard]] bool isImmobile() const { return isInEmergency() || m_throttle == Speed(); }
    [[nodiscard]] std::optional<Speed> throttle() const { return m_throttle; }
    /// The signal before which it began to shunt.
    [[nodiscard]] std::optional<Heading> shuntsFrom() const
    {
        return m_berth ? std::optional(m_berth->signal) : std::nullopt;
    }
    /// The signal by which it could shunt back, if its rear is certainly past that.
    [[nodiscard]] std::optional<Heading> signalToShuntBack() const;
    [[nodiscard]] DrivingMode mode() const;
    /// What it means to drive, on its odometer.
    [[nodiscard]] const SpeedCurve& curve() const { return m_curve; }
    [[nodiscard]] Length position() const;
    /// Of the level that is set.
    [[nodiscard]] Speed speed() const { return m_vehicle.levels[m_level].speed; }
    /// Where a new speed curve would begin, and when.
    [[nodiscard]] Motion motion() const;
    [[nodiscard]] LabTime motionTime() const;
    /// Until the train begins to brake for the end of its plan; zero if it has begun or stands.
    [[nodiscard]] Seconds timeUntilBraking() const;
    /// Whether service braking would still stop the train there.
    [[nodiscard]] bool canStopAt(ElementId stop) const;

private:
    /// While it is Starting or Stopping, the curve moves and the vehicle does not.
    enum class Phase : std::uint8_t { Standing, Starting, Moving, Stopping };

    struct Berth {
        Heading signal;
        Length gap; ///< From the head to the signal.
    };

    void extendRoute();
    void watch(PathView points);
    void turn(Heading signal, Length kept = {});
    void replan();
    void drive();
    void wake();
    void comeToRest();
    void reckon();
    void setLevel(std::size_t level);
    [[nodiscard]] const PathPoint* find(std::optional<ElementId> element) const;
    [[nodiscard]] SpeedProfile profileTo(const PathPoint& target) const;
    [[nodiscard]] SpeedCurve curveOver(SpeedProfile& profile, const PathPoint* timingPoint) const;
    [[nodiscard]] Length doubtfulRear() const;
    [[nodiscard]] bool needsEmergencyBraking(const SpeedCurve& curve) const;

    TrainControl& m_control;
    const Network& m_network;
    Scheduler& m_scheduler;
    VehicleId m_id;
    const Vehicle& m_vehicle;
    std::string m_number;
    RouteList m_list;

    Orders m_orders;
    Length m_ordersFrom; ///< The orders mean the first such elements from here on.
    Guidance m_guidance;
    Speed m_passingLimit = Speed::unlimited();
    std::optional<Speed> m_throttle;
    std::optional<Berth> m_berth; ///< While it shunts.
    bool m_held = true;
    std::set<Restraint> m_restraints;
    bool m_isOnOrder = false; ///< Until its route list is extended.
    Length m_slowUntil = -Length::unlimited();
    std::optional<Heading> m_turningSignal;

    std::vector<Slope> m_slopes;
    SpeedCurve m_curve;
    LevelPlan m_plan;
    Length m_timingAt = Length::unlimited();

    Phase m_phase = Phase::Standing;
    std::size_t m_level = 0;
    bool m_backward;
    Length m_position;
    Length m_height;
    LabTime m_reckonedAt;
    LabTime m_startedAt;
    bool m_hasHalted = false; ///< At a signal that has not cleared since.
    LabTime m_restartAt = LabTime::min();
    Timer m_next;
    Timer m_replan;
};

} // namespace raillab
