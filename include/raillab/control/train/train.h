#pragma once

#include "raillab/control/train/dead_reckoning.h"
#include "raillab/control/train/driver.h"
#include "raillab/control/train/lineside_authority.h"
#include "raillab/control/train/odometer.h"
#include "raillab/control/train/running_orders.h"
#include "raillab/control/train/shunting.h"
#include "raillab/core/phrase.h"

namespace raillab {

class TrainControl;

/// Why a train is kept at level 0. Each is lifted by itself.
enum class Restraint : std::uint8_t {
    Operator,
    Railway, ///< It has no power or no link.
    Danger,  ///< Something in its route is not as it should be.
    Astray   ///< It is not where it should be.
};

/// Runs one vehicle to the end of its movement authority, or to the stop of its orders, by one speed level after
/// another. What happens is announced by the signals of its TrainControl.
class Train {
public:
    Train(TrainControl& control, const Network& network, Scheduler& scheduler, FieldLevel& field, Watchers& watchers,
          VehicleId id, const Itinerary& itinerary);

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
    void runOnOrder() { m_authority.expectOrder(); }
    /// Where it should be put if it has gone astray: where it is thought to be, but clear of the next counter.
    [[nodiscard]] Placement berth() const { return {m_list.path(), m_list.clearOfNextCounter(position())}; }
    /// It has been put there.
    void relocate();
    /// See RouteList::countOut().
    void countOut(Length rear) { m_list.countOut(rear); }

    /// The speed that a driver wants, in place of the recommended ones. Signals, limits and stops still count.
    void setThrottle(std::optional<Speed> throttle);
    void setHalted(Driver::Halt cause, bool on);
    void setCeiling(Speed ceiling);
    /// Frees a standing train from its orders, with its throttle shut. It then goes wherever its signals let it.
    void beginShunting();
    /// Whether it stands on the track where it began to shunt, facing either way.
    [[nodiscard]] bool isBackFromShunting() const;
    void endShunting();
    /// Draws the curve again, because the restrictions have changed.
    void reconsider() { m_replan.setNow(); }

    /// At a counter of its route list. If it is the head, the train brakes as if that were as far on as the doubt
    /// allows, and gains speed as if it were as far back.
    void axlePassed(const RouteList::Counter& due, Odometer::Fix doubt = {});
    /// If a counter misses it, it brakes as if it had been so much faster than its table since the last.
    void allowForDrift(double share) { m_mayBeFaster = share; }
    void signalChanged(ElementId signal);

    [[nodiscard]] const std::string& number() const { return m_number; }
    [[nodiscard]] const RouteList& routeList() const { return m_list; }
    [[nodiscard]] bool isHeld() const { return m_held; }
    /// It is not being driven. After an emergency stop it may still be rolling.
    [[nodiscard]] bool isStanding() const { return m_phase == Phase::Standing; }
    /// It stands for certain, in a known place. After an emergency stop, that is once service braking would have
    /// stopped it.
    [[nodiscard]] bool isAtRest() const { return isStanding() && !m_rollOut.isSet() && !isUnder(Restraint::Astray); }
    [[nodiscard]] bool isInEmergency() const { return !m_restraints.empty(); }
    [[nodiscard]] bool isUnder(Restraint restraint) const { return m_restraints.contains(restraint); }
    [[nodiscard]] bool isBackward() const { return m_backward; }
    /// Whether it would stay where it is even if its signal cleared.
    [[nodiscard]] bool isImmobile() const { return isInEmergency() || m_driver.wantsToStand(); }
    [[nodiscard]] std::optional<Speed> throttle() const { return m_driver.throttle(); }
    /// The signal before which it began to shunt.
    [[nodiscard]] std::optional<Heading> shuntsFrom() const
    {
        return m_shunting ? std::optional(m_shunting->origin()) : std::nullopt;
    }
    /// The signal by which it could shunt back, if its rear is certainly past that.
    [[nodiscard]] std::optional<Heading> signalToShuntBack() const;
    [[nodiscard]] DrivingMode mode() const;
    /// What it means to drive, on its odometer.
    [[nodiscard]] const SpeedCurve& curve() const { return m_driver.curve(); }
    [[nodiscard]] Length position() const { return m_reckoning.position(); }
    /// Of the level that is set.
    [[nodiscard]] Speed speed() const { return m_reckoning.speed(); }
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

    void extendRoute();
    void turn(Heading signal, Length kept = {});
    void replan();
    void drive();
    void driveThrough(const Stage& stage);
    void wake();
    void comeToRest();
    void setLevel(std::size_t level);
    void setPhase(Phase phase);
    void announceRest();
    [[nodiscard]] SpeedProfile profileTo(const PathPoint& target) const;
    [[nodiscard]] bool needsEmergencyBraking(const SpeedCurve& curve) const;

    TrainControl& m_control;
    const Network& m_network;
    Scheduler& m_scheduler;
    FieldLevel& m_field;
    VehicleId m_id;
    const Vehicle& m_vehicle;
    std::string m_number;

    RouteList m_list;
    DeadReckoning m_reckoning;
    LinesideAuthority m_authority;
    RunningOrders m_orders;
    Driver m_driver;
    std::optional<Shunting> m_shunting;

    Length m_mayBeBehind;     ///< Its position, by so much.
    Length m_lastLocated;     ///< By a counter.
    double m_mayBeFaster = 0; ///< Than its table, by this share.
    bool m_held = true;
    std::set<Restraint> m_restraints;
    Phase m_phase = Phase::Standing;
    bool m_wasAtRest = true; ///< When that was last announced.
    std::size_t m_level = 0;
    bool m_backward;
    LabTime m_startedAt;
    bool m_hasHalted = false; ///< At a signal that has not cleared since.
    LabTime m_restartAt = LabTime::min();
    Timer m_next;
    Timer m_replan;
    Timer m_rollOut;
};

} // namespace raillab
