#include "raillab/desk/track/track_menu.h"

#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

QString describeSwitch(const Workplace& place, ElementId id)
{
    const FieldLevel& field = place.lab().field();
    const LockTable& locks = place.lab().interlocking().locks();
    const auto position = field.switches().position(id);
    QStringList state{field.switches().hasFailed(id)         ? say("failed")
                      : !position                            ? say("moving")
                      : position == SwitchPosition::Straight ? say("straight")
                                                             : say("diverging")};
    state << (locks.isHeld(id) ? say("locked by a route") : "")
          << (locks.isLockedByHand(id) ? say("locked by hand") : "") << (locks.isBlocked(id) ? say("blocked") : "");
    state.removeAll("");
    return say("Switch %1: %2", place.infrastructure().label(id), state.join(", "));
}

QString describeCircuit(const Workplace& place, CircuitId id)
{
    const Lab& lab = place.lab();
    const LockTable& locks = lab.interlocking().locks();
    const auto& occupant = lab.field().detection().occupant(id);
    const auto restriction = lab.field().restrictions().find(id);
    QStringList state{occupant && lab.field().detection().isEntered(id)
                          ? say("occupied by %1", lab.trains()[occupant->vehicle].number())
                      : !lab.field().detection().isKnown(id)   ? say("unknown")
                      : lab.field().detection().isOccupied(id) ? say("occupied")
                                                               : say("vacant")};
    if (locks.on(id)) {
        state << (lab.interlocking().isTimeLocked(id) ? say("under a time lock")
                  : locks.isOverlap(id)               ? say("locked as an overlap")
                                                      : say("locked by a route"));
    }
    state << (locks.isBlocked(id) ? say("blocked") : "")
          << (restriction != lab.field().restrictions().end() ? say("restricted to %1", speedText(restriction->second))
                                                              : "");
    state.removeAll("");
    return say("Circuit %1: %2", place.infrastructure().label(id), state.join(", "));
}

/// Fills one menu.
class CommandList {
public:
    CommandList(QMenu& menu, Workplace& place)
        : m_menu(menu), m_place(place), m_lab(place.lab()), m_locks(m_lab.interlocking().locks())
    {
    }

    void operator()(ElementId id)
    {
        const Element& element = m_place.infrastructure()[id];
        if (element.as<Signal>() == nullptr && element.as<Switch>() == nullptr) {
            return;
        }
        if (element.as<Switch>() != nullptr) {
            add(m_menu, say("&Throw"), command::ThrowSwitch{id});
            toggle(say("&Locked by hand"), m_locks.isLockedByHand(id), command::LockSwitch{id});
        } else {
            add(m_menu, say("&Cancel the route"), command::CancelRoute{id})
                ->setEnabled(m_lab.interlocking().routeAt(id).has_value());
            addRecovery(command::ReleaseRoute{id});
            addRecovery(command::PassSignal{id});
        }
        toggle(say("&Blocked"), m_locks.isBlocked(id), command::Block{id});
        if (!m_place.isForTrainee() && m_lab.railway().model() != nullptr) {
            m_menu.addSeparator();
            toggle(say("&Failed"), m_lab.instructor().hasFailed(id), command::Fail{id});
        }
    }

    void operator()(CircuitId id)
    {
        toggle(say("&Blocked"), m_locks.isBlocked(id), command::Block{id});
        addRecovery(command::ResetCircuit{id})->setVisible(m_lab.supervisor() != nullptr);
        QMenu& speeds = *m_menu.addMenu(say("Speed &restriction"));
        add(speeds, say("None"), command::Restrict{id})->setEnabled(m_lab.field().restrictions().contains(id));
        for (const Speed speed : {20_kmh, 40_kmh, 60_kmh, 80_kmh, 100_kmh, 120_kmh}) {
            add(speeds, speedText(speed), command::Restrict{id, speed});
        }
    }

    void operator()(StationId id)
    {
        toggle(say("&Automatic route setting"), m_lab.routeSetter().isAutomatic(id), command::SetAutomatic{id});
    }

    void operator()(VehicleId id)
    {
        const Train& train = m_lab.trains()[id];
        toggle(say("&Automatic route setting"), m_lab.routeSetter().isAutomatic(id), command::SetAutomatic{id});
        toggle(say("&Shunting mode"), train.shuntsFrom().has_value(), command::SetShunting{id});
        addRecovery(command::PlaceVehicle{id})->setVisible(m_lab.supervisor() != nullptr);
        QMenu& speeds = *m_menu.addMenu(say("&Throttle"));
        add(speeds, say("Hand back"), command::SetThrottle{id})->setEnabled(train.throttle().has_value());
        for (const Speed speed : {0_kmh, shuntingSpeed, 40_kmh, 60_kmh, 100_kmh}) {
            add(speeds, speedText(speed), command::SetThrottle{id, speed});
        }
    }

private:
    QAction* add(QMenu& menu, const QString& words, const Command& command)
    {
        return menu.addAction(words, &m_place, [&place = m_place, command] { place.execute(command); });
    }

    QAction* addRecovery(const Command& command)
    {
        return m_menu.addAction(titleOf(command), &m_place,
                                [parent = m_menu.parentWidget(), &place = m_place, command] {
                                    executeOnceConfirmed(parent, place, command);
                                });
    }

    template <typename Switched>
    void toggle(const QString& words, bool isOn, Switched command)
    {
        command.on = !isOn;
        QAction* action = add(m_menu, words, command);
        action->setCheckable(true);
        action->setChecked(isOn);
    }

    QMenu& m_menu;
    Workplace& m_place;
    const Lab& m_lab;
    const LockTable& m_locks;
};

} // namespace

QString describe(const Workplace& place, Target target)
{
    const Lab& lab = place.lab();
    const Infrastructure& infrastructure = place.infrastructure();
    return std::visit(
        Overloaded{
            [&](ElementId id) {
                if (const auto* joint = infrastructure[id].as<Joint>()) {
                    return say("The line to %1", nameOf(infrastructure[infrastructure[joint->partner].station]));
                }
                if (infrastructure[id].as<Signal>() == nullptr) {
                    return infrastructure.isSwitch(id) ? describeSwitch(place, id) : say("End of the track");
                }
                const QString reason = translated(lab.explainer().explainSignal(id));
                return lab.field().aspects().aspect(id).proceed
                           ? say("Signal %1: %2", infrastructure.label(id), reason)
                           : say("Signal %1 is at stop: %2", infrastructure.label(id), reason);
            },
            [&](CircuitId id) { return describeCircuit(place, id); },
            [&](StationId id) { return nameOf(infrastructure[id]); },
            [&](VehicleId id) {
                const Train& train = lab.trains()[id];
                const auto reason = lab.explainer().explainTrain(id);
                QStringList parts{text(train.number()), speedText(train.speed()), delayText(place.delayOf(id)),
                                  reason ? translated(*reason) : ""};
                parts.removeAll("");
                return parts.join(" · ");
            },
        },
        target);
}

QString titleOf(const Command& command)
{
    using namespace command;
    return std::visit(Overloaded{
                          [](ResetCircuit) { return say("Reset the circuit…"); },
                          [](ReleaseRoute) { return say("Release the route…"); },
                          [](PassSignal) { return say("Pass on order…"); },
                          [](PlaceVehicle) { return say("Confirm its place…"); },
                          [](ThrowSwitch) { return say("Throw it back"); },
                          [](StopAll) { return say("Release the trains"); },
                          [](const auto&) { return QString(); },
                      },
                      command);
}

void executeOnceConfirmed(QWidget* parent, Workplace& place, const Command& command)
{
    using namespace command;
    const Infrastructure& infrastructure = place.infrastructure();
    const Lab& lab = place.lab();
    const QString question =
        std::visit(Overloaded{
                       [&](ResetCircuit each) {
                           return say("Have you seen that circuit %1 is vacant?", infrastructure.label(each.circuit));
                       },
                       [&](ReleaseRoute each) {
                           return say("Release the route from %1 at once?", infrastructure.label(each.signal));
                       },
                       [&](PassSignal each) {
                           return say("Let the train pass %1 at stop, at %2?", infrastructure.label(each.signal),
                                      speedText(speedOnOrder));
                       },
                       [&](PlaceVehicle each) {
                           return say("Have you put %1?", translated(describePlace(place.network(), each.vehicle,
                                                                                   lab.trains()[each.vehicle].berth(),
                                                                                   lab.railway().setup().scale)));
                       },
                       [](const auto&) { return QString(); },
                   },
                   command);
    const auto execute = [&place, command] { place.execute(command); };
    question.isEmpty() ? execute() : confirm(parent, question, titleOf(command).chopped(1), execute);
}

void addCommands(QMenu& menu, Workplace& place, Target target)
{
    std::visit(CommandList(menu, place), target);
}

} // namespace raillab
