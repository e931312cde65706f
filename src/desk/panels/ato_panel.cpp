#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/evaluation/ato_log.h"

#include <QLabel>

namespace raillab {
namespace {

/// The traffic plan and its broker, each train in its envelope, and what has happened, the latest first.
class AtoPanel : public Panel {
public:
    explicit AtoPanel(Workplace& place)
        : m_place(place), m_state(new QLabel),
          m_trains(new TextTable(
              "envelopeTable", {say("Train"), say("Driven by"), say("Off by"), say("Next timing point"), say("Window")},
              place.lab().trackside() != nullptr ? say("No train has an envelope at present.")
                                                 : say("Trains get envelopes with --advice envelope."))),
          m_log(new TextTable("atoLog", {say("When"), say("What happened")}))
    {
        m_state->setObjectName("atoState");
        m_state->setTextFormat(Qt::PlainText);
        m_state->setWordWrap(true);
        m_trains->onPicked = [this](std::size_t key) { m_place.select(VehicleId(key)); };
        setLayout(column({m_state, row({m_trains, m_log})}));
        setFocusProxy(m_trains);
    }

    void refresh() override
    {
        const Lab& lab = m_place.lab();
        m_state->setText(stateText());
        std::vector<TextTable::Row> rows;
        for (const VehicleId vehicle : lab.trains().vehicles()) {
            if (const EnvelopeLeg* leg = lab.autopilot().legOf(vehicle)) {
                rows.push_back(rowOf(vehicle, *leg));
            }
        }
        m_trains->setRows(std::exchange(rows, {}));
        const auto& events = lab.results().atoEvents();
        for (std::size_t index = events.size(); index-- > 0 && rows.size() < mostRows;) {
            const Event& event = events[index].event;
            rows.push_back(
                {{clockText(events[index].time), translated(describeAtoEvent(lab.scenario(), event))},
                 holds_alternative<event::Retimed>(event) ? TextTable::Tone::Warning : TextTable::Tone::Plain,
                 index});
        }
        m_log->setRows(std::move(rows));
    }

private:
    static constexpr std::size_t mostRows = 100;

    [[nodiscard]] QString stateText() const
    {
        QStringList parts{say("Traffic plan: version %1.", m_place.lab().planVersion())};
        if (m_place.lab().trackside() != nullptr) {
            const std::array names{say("remote control"), say("onboard intelligence"), say("centralised"),
                                   say("distributed")};
            parts << say("Architecture: %1.",
                         names.at(static_cast<std::size_t>(m_place.scenario().settings.ato.architecture)));
        }
        if (const BrokerLink* broker = m_place.session().broker()) {
            parts << (broker->isConnected() ? say("The broker is connected.") : say("The broker cannot be reached."))
                  << say("Messages refused: %1.", broker->refusals());
        }
        return parts.join(' ');
    }

    [[nodiscard]] TextTable::Row rowOf(VehicleId vehicle, const EnvelopeLeg& leg) const
    {
        const Lab& lab = m_place.lab();
        const Infrastructure& infrastructure = m_place.scenario().network->infrastructure;
        const Trip& trip = lab.timetable().tripOf(vehicle);
        const auto status = lab.autopilot().statusOf(vehicle);
        const auto window = [](Seconds from, Seconds to) {
            return clockText(toLabTime(from)) + " – " + clockText(toLabTime(to));
        };
        const auto point = std::ranges::find_if(leg.added, [&](const AddedPoint& each) {
            return each.step < trip.steps.size() && (!status || each.gate.at > status->motion.at);
        });
        const Waypoint& waypoint = trip.waypoints[leg.waypoint];
        QStringList cells{text(lab.trains()[vehicle].number()),
                          m_place.scenario().settings.ato.equipmentOf(vehicle) == Equipment::Ato ? say("ATO")
                                                                                                 : say("Driver"),
                          status ? QString::asprintf("%+d s", qRound(status->deviation.seconds())) : ""};
        if (leg.departure && lab.timetable().duty(vehicle).state != Duty::State::Running) {
            cells << say("Departure") << window(leg.departure->earliest, leg.departure->latest);
        } else if (point != leg.added.end()) {
            cells << text(infrastructure.label(trip.steps[point->step].route->start))
                  << window(point->gate.earliest, point->latest);
        } else {
            cells << text(infrastructure[infrastructure[waypoint.reference].station].code)
                  << clockText(toLabTime(leg.arrival));
        }
        return {cells,
                status && status->hasAsked ? TextTable::Tone::Warning
                : point != leg.added.end() ? TextTable::Tone::Accent
                                           : TextTable::Tone::Plain,
                vehicle.index()};
    }

    Workplace& m_place;
    QLabel* m_state;
    TextTable* m_trains;
    TextTable* m_log;
};

} // namespace

Panel* makeAtoPanel(Workplace& place)
{
    return new AtoPanel(place);
}

} // namespace raillab
