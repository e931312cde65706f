#include "raillab/lab/command_validation.h"

#include "raillab/model/disruption.h"

namespace raillab {
namespace {

constexpr Speed highestCommandedSpeed = 1000_kmh;

/// It has a case for each command, so a new one does not compile without its rules.
class CommandValidator {
public:
    CommandValidator(const Network& network, const Timetable& timetable, const Itineraries& itineraries)
        : m_network(network), m_infrastructure(network.infrastructure), m_timetable(timetable),
          m_itineraries(itineraries)
    {
    }

    Outcome operator()(const command::SetRoute& each) const { return both(signal(each.from), element(each.to)); }
    Outcome operator()(const command::CancelRoute& each) const { return signal(each.signal); }
    Outcome operator()(const command::ReleaseRoute& each) const { return signal(each.signal); }
    Outcome operator()(const command::PassSignal& each) const { return signal(each.signal); }
    Outcome operator()(const command::ThrowSwitch& each) const { return toe(each.toe); }
    Outcome operator()(const command::LockSwitch& each) const { return toe(each.toe); }
    Outcome operator()(const command::Fail& each) const { return subject(each.element); }
    Outcome operator()(const command::ResetCircuit& each) const { return subject(each.circuit); }
    Outcome operator()(const command::Restrict& each) const { return both(subject(each.circuit), speed(each.speed)); }
    Outcome operator()(const command::SetShunting& each) const { return subject(each.vehicle); }
    Outcome operator()(const command::PlaceVehicle& each) const { return subject(each.vehicle); }
    Outcome operator()(const command::StopAll& /*each*/) const { return Done{}; }
    Outcome operator()(const command::Pause& /*each*/) const { return Done{}; }
    Outcome operator()(const command::ConfirmTrack& /*each*/) const { return Done{}; }

    /// What it strikes must be what its names stand for.
    Outcome operator()(const command::Disrupt& each) const
    {
        const auto sound =
            each.disruption ? resolved(*each.disruption, m_network, m_timetable) : Refusal{"it is empty"};
        const auto targetsOf = [](const Disruption& of) { return std::tie(of.circuits, of.element, of.vehicle); };
        return sound && targetsOf(*sound) == targetsOf(*each.disruption)
                   ? Outcome(Done{})
                   : phrase("this is no disruption: %1", sound ? each.disruption->name() : sound.error().reason);
    }

    Outcome operator()(const command::SetThrottle& each) const
    {
        return both(subject(each.vehicle), speed(each.speed));
    }

    Outcome operator()(const command::Block& each) const
    {
        return std::visit([this](auto place) { return subject(place); }, each.place);
    }

    Outcome operator()(const command::SetAutomatic& each) const
    {
        return std::visit([this](auto scope) { return subject(scope); }, each.scope);
    }

    Outcome operator()(const command::SetDelay& each) const
    {
        if (each.run.index() >= m_timetable.runs.size()) {
            return phrase("there is no run %1", numberOf(each.run));
        }
        if (const Run& run = m_timetable.runs[each.run]; each.call && *each.call >= run.calls.size()) {
            return phrase("%1 has no call %2", run.number, std::to_string(*each.call));
        }
        if (each.delay < Duration() || each.delay > 24h) {
            return phrase("a delay must be from 0 to 1440 minutes");
        }
        return Done{};
    }

private:
    [[nodiscard]] static Outcome both(const Outcome& first, const Outcome& second) { return first ? second : first; }

    template <typename Tag>
    [[nodiscard]] static std::string numberOf(Id<Tag> id)
    {
        return '#' + std::to_string(id.index());
    }

    /// It is written so that a speed that is not a number fails.
    [[nodiscard]] static Outcome speed(std::optional<Speed> given)
    {
        return !given || (*given >= Speed() && *given <= highestCommandedSpeed)
                   ? Outcome(Done{})
                   : phrase("a speed must be from 0 to 1000 km/h");
    }

    [[nodiscard]] Outcome element(ElementId id) const
    {
        return id.index() < m_infrastructure.elements().size() ? Outcome(Done{})
                                                               : phrase("there is no element %1", numberOf(id));
    }

    [[nodiscard]] Outcome signal(ElementId id) const
    {
        return !element(id) || m_infrastructure[id].is<Signal>()
                   ? element(id)
                   : phrase("%1 is no signal", m_infrastructure.label(id));
    }

    [[nodiscard]] Outcome toe(ElementId id) const
    {
        return !element(id) || m_infrastructure[id].is<Switch>()
                   ? element(id)
                   : phrase("%1 is no switch", m_infrastructure.label(id));
    }

    [[nodiscard]] Outcome subject(ElementId id) const
    {
        return !element(id) || signal(id) || toe(id)
                   ? element(id)
                   : phrase("%1 is neither a signal nor a switch", m_infrastructure.label(id));
    }

    [[nodiscard]] Outcome subject(CircuitId id) const
    {
        return id.index() < m_infrastructure.circuits().size() ? Outcome(Done{})
                                                               : phrase("there is no circuit %1", numberOf(id));
    }

    [[nodiscard]] Outcome subject(StationId id) const
    {
        return id.index() < m_infrastructure.stations().size() ? Outcome(Done{})
                                                               : phrase("there is no station %1", numberOf(id));
    }

    [[nodiscard]] Outcome subject(VehicleId id) const
    {
        if (id.index() >= m_network.fleet.size()) {
            return phrase("there is no vehicle %1", numberOf(id));
        }
        return m_itineraries[id].placement.path.empty()
                   ? phrase("%1 has no run, and so is not on the railway", m_network.fleet[id].name)
                   : Outcome(Done{});
    }

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const Timetable& m_timetable;
    const Itineraries& m_itineraries;
};

} // namespace

Outcome validate(const Command& command, const Network& network, const Timetable& timetable,
                 const Itineraries& itineraries)
{
    return std::visit(CommandValidator(network, timetable, itineraries), command);
}

} // namespace raillab
