#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/evaluation/ato_log.h"

#include <QLabel>

namespace raillab {
namespace {

bool hasEnvelopes(const Workplace& place)
{
    return place.scenario().settings.advice.kind == AdviceSettings::Kind::Envelope;
}

/// The traffic plan and its broker, each train in its envelope, and what has happened, the latest first.
class AtoPanel : public Panel {
public:
    explicit AtoPanel(Workplace& place)
        : m_place(place), m_state(new QLabel),
          m_trains(new TextTable(
              "envelopeTable", {say("Train"), say("Driven by"), say("Off by"), say("Next timing point"), say("Window")},
              !hasEnvelopes(place)                     ? say("Trains get envelopes with --advice envelope.")
              : place.console().storedRun() != nullptr ? say("Envelopes are not stored with a run.")
                                                       : say("No train has an envelope at present."))),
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
        m_state->setText(stateText());
        std::vector<TextTable::Row> rows;
        for (const VehicleId vehicle : m_place.state().vehicles()) {
            if (const auto& point = m_place.state().cabs[vehicle].nextTimingPoint) {
                rows.push_back(rowOf(vehicle, *point));
            }
        }
        m_trains->setRows(std::exchange(rows, {}));
        const auto& events = m_place.results().atoEvents();
        for (std::size_t index = events.size(); index-- > 0 && rows.size() < mostRows;) {
            const Event& event = events[index].event;
            rows.push_back(
                {{clockText(events[index].time), translated(describeAtoEvent(m_place.scenario(), event))},
                 holds_alternative<event::Retimed>(event) ? TextTable::Tone::Warning : TextTable::Tone::Plain,
                 index});
        }
        m_log->setRows(std::move(rows));
    }

private:
    static constexpr std::size_t mostRows = 100;

    [[nodiscard]] QString stateText() const
    {
        const published::Dispatching& dispatching = m_place.state().dispatching;
        QStringList parts;
        if (dispatching.planVersion > 0) {
            parts << say("Traffic plan: version %1.", dispatching.planVersion);
        }
        if (hasEnvelopes(m_place)) {
            const std::array names{say("remote control"), say("onboard intelligence"), say("centralised"),
                                   say("distributed")};
            parts << say("Architecture: %1.",
                         names.at(static_cast<std::size_t>(m_place.scenario().settings.ato.architecture)));
        }
        if (const auto isConnected = dispatching.isBrokerConnected) {
            parts << (*isConnected ? say("The broker is connected.") : say("The broker cannot be reached."))
                  << say("Messages refused: %1.", dispatching.brokerRefusals);
        }
        return parts.join(' ');
    }

    [[nodiscard]] TextTable::Row rowOf(VehicleId vehicle, const published::TimingPoint& point) const
    {
        using enum published::TimingPoint::Kind;
        const Infrastructure& infrastructure = m_place.infrastructure();
        QStringList cells{text(m_place.state().trains[vehicle].number),
                          m_place.scenario().settings.ato.equipmentOf(vehicle) == Equipment::Ato ? say("ATO")
                                                                                                 : say("Driver"),
                          point.deviation ? QString::asprintf("%+d s", qRound(point.deviation->seconds())) : ""};
        if (point.kind == Arrival) {
            cells << shortNameOf(infrastructure[infrastructure[point.element].station]) << clockText(point.earliest);
        } else {
            cells << (point.kind == Departure ? say("Departure") : nameOf(infrastructure, point.element))
                  << clockText(point.earliest) + " – " + clockText(point.latest);
        }
        return {cells,
                point.hasAsked     ? TextTable::Tone::Warning
                : point.isHeldBack ? TextTable::Tone::Accent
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
