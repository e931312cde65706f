#include "raillab/desk/track/track_menu.h"

#include "raillab/desk/commissioning/bus_words.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

QString describeSwitch(const Workplace& place, ElementId id)
{
    const published::Switch& shown = place.state().switches[id];
    QStringList state{shown.hasFailed                              ? say("failed")
                      : !shown.position                            ? say("moving")
                      : shown.position == SwitchPosition::Straight ? say("straight")
                                                                   : say("diverging")};
    state << (shown.isLocked ? say("locked by a route") : "") << (shown.isLockedByHand ? say("locked by hand") : "")
          << (shown.isBlocked ? say("blocked") : "");
    state.removeAll("");
    return say("Switch %1: %2", place.infrastructure().label(id), state.join(", "));
}

QString describeSignal(const Workplace& place, ElementId id)
{
    const std::string name = place.infrastructure().label(id);
    const Aspect aspect = place.state().trackSignals[id].aspect;
    const auto explained = place.state().explanations.find(id);
    if (explained == place.state().explanations.end()) {
        return say("Signal %1: %2", name, nameOf(aspect));
    }
    const QString reason = translated(explained->second);
    return aspect.proceed ? say("Signal %1: %2", name, reason) : say("Signal %1 is at stop: %2", name, reason);
}

QString describeCircuit(const Workplace& place, CircuitId id)
{
    using Lock = published::Circuit::Lock;
    const published::Circuit& shown = place.state().circuits[id];
    QStringList state{shown.occupant ? say("occupied by %1", place.state().trains[*shown.occupant].number)
                      : shown.occupancy == published::Circuit::Occupancy::Unknown ? say("unknown")
                      : shown.isOccupied()                                        ? say("occupied")
                                                                                  : say("vacant")};
    if (shown.lock != Lock::None) {
        state << (shown.lock == Lock::TimeLock  ? say("under a time lock")
                  : shown.lock == Lock::Overlap ? say("locked as an overlap")
                                                : say("locked by a route"));
    }
    state << (shown.isBlocked ? say("blocked") : "")
          << (shown.restriction ? say("restricted to %1", speedText(*shown.restriction)) : "");
    state.removeAll("");
    return say("Circuit %1: %2", place.infrastructure().label(id), state.join(", "));
}

/// Fills one menu.
class CommandList {
public:
    CommandList(QMenu& menu, Workplace& place) : m_menu(menu), m_place(place), m_state(place.state()) {}

    void operator()(ElementId id)
    {
        const Element& element = m_place.infrastructure()[id];
        if (element.as<Signal>() == nullptr && element.as<Switch>() == nullptr) {
            return;
        }
        if (element.as<Switch>() != nullptr) {
            add(m_menu, say("&Throw"), command::ThrowSwitch{id});
            toggle(say("&Locked by hand"), m_state.switches[id].isLockedByHand, command::LockSwitch{id});
        } else {
            add(m_menu, say("&Cancel the route"), command::CancelRoute{id})
                ->setEnabled(m_state.cancellableRoutes.contains(id));
            addRecovery(command::ReleaseRoute{id});
            addRecovery(command::PassSignal{id});
        }
        // A state has a signal and a switch for each element, and the one of the wrong kind has nothing set.
        const published::Switch& asSwitch = m_state.switches[id];
        const published::Signal& asSignal = m_state.trackSignals[id];
        toggle(say("&Blocked"), asSwitch.isBlocked || asSignal.isBlocked, command::Block{id});
        if (!m_place.isForTrainee()) {
            m_menu.addSeparator();
            toggle(say("&Failed"), asSwitch.isMadeToFail || asSignal.isMadeToFail, command::Fail{id});
        }
    }

    void operator()(CircuitId id)
    {
        toggle(say("&Blocked"), m_state.circuits[id].isBlocked, command::Block{id});
        addRecovery(command::ResetCircuit{id})->setVisible(m_state.session.isSupervised);
        QMenu& speeds = *m_menu.addMenu(say("Speed &restriction"));
        add(speeds, say("None"), command::Restrict{id})->setEnabled(m_state.circuits[id].restriction.has_value());
        for (const Speed speed : {20_kmh, 40_kmh, 60_kmh, 80_kmh, 100_kmh, 120_kmh}) {
            add(speeds, speedText(speed), command::Restrict{id, speed});
        }
    }

    void operator()(StationId id)
    {
        toggle(say("&Automatic route setting"), m_state.stations[id].isAutomatic, command::SetAutomatic{id});
    }

    void operator()(VehicleId id)
    {
        const published::Train& train = m_state.trains[id];
        toggle(say("&Automatic route setting"), train.isAutomatic, command::SetAutomatic{id});
        toggle(say("&Shunting mode"), train.isShunting, command::SetShunting{id});
        addRecovery(command::PlaceVehicle{id})->setVisible(m_state.session.isSupervised);
        QMenu& speeds = *m_menu.addMenu(say("&Throttle"));
        add(speeds, say("Hand back"), command::SetThrottle{id})->setEnabled(train.throttle.has_value());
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
    const LabState& m_state;
};

} // namespace

QString describe(const Workplace& place, Target target)
{
    const Infrastructure& infrastructure = place.infrastructure();
    return std::visit(
        Overloaded{
            [&](ElementId id) {
                if (const auto* joint = infrastructure[id].as<Joint>()) {
                    return say("The line to %1", nameOf(infrastructure[infrastructure[joint->partner].station]));
                }
                const Element& element = infrastructure[id];
                const auto* landmark = element.as<Landmark>();
                const QString words = element.is<Signal>()          ? describeSignal(place, id)
                                      : infrastructure.isSwitch(id) ? describeSwitch(place, id)
                                      : landmark == nullptr         ? say("End of the track")
                                      : landmark->kind == Landmark::Kind::LevelCrossing
                                          ? say("Level crossing")
                                          : say("Track across a gap in the map");
                return TrackSymbols::isMarkedInvented(element) ? words + " · " + say("Invented by the import") : words;
            },
            [&](CircuitId id) { return describeCircuit(place, id); },
            [&](StationId id) { return nameOf(infrastructure[id]); },
            [&](VehicleId id) {
                const published::Cab& cab = place.state().cabs[id];
                QStringList parts{text(place.state().trains[id].number), speedText(cab.speed),
                                  delayText(place.delayOf(id)), cab.waitsFor ? translated(*cab.waitsFor) : ""};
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
                          [](ConfirmTrack) { return say("Confirm the track…"); },
                          [](ThrowSwitch) { return say("Throw it back"); },
                          [](CancelRoute) { return say("Cancel the route"); },
                          [](StopAll) { return say("Release the trains"); },
                          [](const auto&) { return QString(); },
                      },
                      command);
}

void executeOnceConfirmed(QWidget* parent, Workplace& place, const Command& command)
{
    using namespace command;
    const Infrastructure& infrastructure = place.infrastructure();
    const QString question = std::visit(
        Overloaded{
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
            [](ConfirmTrack) {
                return say("Does each train stand where the diagram shows it, and is all other track vacant?");
            },
            [&](PlaceVehicle each) {
                return say("Have you put %1?", translated(place.state().cabs[each.vehicle].placeOnModel));
            },
            [](const auto&) { return QString(); },
        },
        command);
    const auto execute = [&place, command] { place.execute(command); };
    question.isEmpty() ? execute() : void(confirm(parent, question, titleOf(command).chopped(1), execute));
}

void addCommands(QMenu& menu, Workplace& place, Target target)
{
    std::visit(CommandList(menu, place), target);
}

} // namespace raillab
