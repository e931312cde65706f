#include "raillab/desk/panels/panels.h"
#include "raillab/desk/panels/timed_disruption.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/output_file.h"

#include <QCheckBox>
#include <QDoubleSpinBox>

namespace raillab {
namespace {

template <typename Box>
Box* numberBox(const char* name, const QString& purpose, int highest, int value, const QString& unit)
{
    auto* box = new Box;
    box->setObjectName(name);
    box->setAccessibleName(purpose);
    box->setToolTip(purpose);
    box->setMaximum(highest);
    box->setValue(value);
    box->setSuffix(unit);
    return box;
}

/// Edits and draws the delays. They are covered until they are asked for, in case a trainee looks on.
class DelayEditor : public Panel {
public:
    explicit DelayEditor(Workplace& place)
        : m_place(place), m_planned(place.scenario().timetable), m_runs(chooser("delayRun", say("Train"), 8)),
          m_calls(chooser("delayCall", say("Where"), 6)),
          m_minutes(numberBox<QDoubleSpinBox>("delayMinutes", say("Delay"), 1440, 5, " min")),
          m_seed(numberBox<QSpinBox>("seed", say("Seed"), 99999, 1, "")), m_shows(new QCheckBox(say("Show delays"))),
          m_table(new TextTable("delayTable", {say("Train"), say("Where"), say("Delay")}, say("No delay is shown.")))
    {
        connect(m_runs, &QComboBox::currentIndexChanged, this, &DelayEditor::offerCalls);
        addRuns(*m_runs, m_planned);
        connect(&place, &Workplace::selected, this, [this] {
            if (const auto run = m_place.selectedRun(); run && run->index() < m_planned.runs.size()) {
                m_runs->setCurrentIndex(m_runs->findData(dataOf(*run)));
            }
        });
        m_seed->setPrefix(say("Seed") + ' ');
        m_shows->setObjectName("showDelays");
        connect(m_shows, &QCheckBox::toggled, this, &DelayEditor::refresh);
        m_table->onPicked = [this](std::size_t key) {
            const auto [run, call, delay] = m_shown[key];
            m_runs->setCurrentIndex(m_runs->findData(dataOf(run)));
            m_calls->setCurrentIndex(m_calls->findData(call ? static_cast<int>(*call) : -1));
            m_minutes->setValue(toSeconds(delay).seconds() / 60);
        };
        const auto draw = [this] {
            replaceAll(drawDelays(m_planned, m_place.network().fleet, m_place.scenario().settings.delays,
                                  static_cast<std::uint64_t>(m_seed->value())));
        };
        setLayout(column(
            {row({m_runs, m_calls, m_minutes, button("setDelay", say("Set delay"), [this] { setDelay(); })}), m_table,
             row({m_shows, stretch, m_seed, button("drawDelays", say("Draw"), draw),
                  button("clearDelays", say("Clear"), [this] { replaceAll(noDelays(m_planned)); }),
                  button("saveDelays", say("Save…"), [this] { save(); })})}));
        setFocusProxy(m_runs);
    }

    void refresh() override
    {
        std::vector<TextTable::Row> rows;
        m_shown = m_shows->isChecked() ? entriesOf(m_place.results().delays()) : std::vector<command::SetDelay>();
        std::erase_if(m_shown, [](const command::SetDelay& each) { return each.delay == Duration(); });
        for (const auto& [run, call, delay] : m_shown) {
            const bool isAhead = isAheadOf(run, call);
            rows.push_back({{text(m_planned.runs[run].number), placeOf(run, call),
                             isAhead ? delayText(delay) : say("%1, past", delayText(delay))},
                            isAhead ? TextTable::Tone::Plain : TextTable::Tone::Faint,
                            rows.size()});
        }
        m_table->setRows(std::move(rows));
    }

private:
    /// Whether a delay there has yet to have its effect. A stored run does not say, but its results do.
    [[nodiscard]] bool isAheadOf(RunId run, std::optional<std::size_t> call) const
    {
        const CallResult& result = m_place.results()[run].calls[call.value_or(0)];
        return m_place.console().storedRun() != nullptr ? !(call ? result.departure : result.arrival)
                                                        : m_place.state().delayable.contains({run, call});
    }

    /// One for each place where a run can be delayed.
    [[nodiscard]] std::vector<command::SetDelay> entriesOf(const Delays& delays) const
    {
        std::vector<command::SetDelay> entries;
        for (const RunId id : m_planned.runs.ids()) {
            const Run& run = m_planned.runs[id];
            if (run.comesFromYard()) {
                entries.push_back({id, std::nullopt, delays[id].entry});
            }
            for (std::size_t call = 0; call < run.calls.size(); ++call) {
                if (canBeDelayed(run.calls[call])) {
                    entries.push_back({id, call, delays[id].primary[call]});
                }
            }
        }
        return entries;
    }

    [[nodiscard]] QString placeOf(RunId run, std::optional<std::size_t> call) const
    {
        return call ? shortNameOf(m_place.infrastructure()[m_planned.runs[run].calls[*call].station]) : say("at entry");
    }

    void offerCalls()
    {
        m_calls->clear();
        for (const auto& [run, call, delay] : entriesOf(noDelays(m_planned))) {
            if (run == chosen<RunId>(*m_runs)) {
                m_calls->addItem(placeOf(run, call), call ? static_cast<int>(*call) : -1);
            }
        }
    }

    void setDelay()
    {
        const int call = m_calls->currentData().toInt();
        const command::SetDelay command{chosen<RunId>(*m_runs),
                                        call < 0 ? std::nullopt : std::optional<std::size_t>(call),
                                        toDuration(seconds(m_minutes->value() * 60))};
        if (m_calls->count() > 0 && m_place.execute(command)) {
            m_shows->setChecked(true);
        }
    }

    /// Those that have had their effect stay.
    void replaceAll(const Delays& delays)
    {
        for (const command::SetDelay& each : entriesOf(delays)) {
            if (isAheadOf(each.run, each.call) && each.delay != m_place.results().delays()[each.run].at(each.call)) {
                m_place.execute(each);
            }
        }
    }

    void save()
    {
        askWhereToSave(this, say("Save the delays as a case"), {"CSV (*.csv)"}, [this](const QString& name) {
            const auto written = writeFile(
                name.toStdString(), writeDelays(m_place.results().delays(), m_place.infrastructure(), m_planned));
            return written ? std::nullopt
                           : std::optional(say("%1 could not be written: %2", name, written.error().reason));
        });
    }

    Workplace& m_place;
    const Timetable& m_planned;
    QComboBox* m_runs;
    QComboBox* m_calls;
    QDoubleSpinBox* m_minutes;
    QSpinBox* m_seed;
    QCheckBox* m_shows;
    TextTable* m_table;
    std::vector<command::SetDelay> m_shown;
};

/// Causes and lifts failures, blocks and restrictions.
class DisruptionEditor : public Panel {
public:
    explicit DisruptionEditor(Workplace& place)
        : m_place(place), m_infrastructure(place.infrastructure()),
          m_kinds(chooser("disruption", say("Kind of disruption"), 12)),
          m_places(chooser("disruptionPlace", say("Where"), 12)),
          m_speed(numberBox<QSpinBox>("restrictedSpeed", say("Speed"), 300, 40, " km/h")),
          m_table(new TextTable("disruptionTable", {say("Where"), say("Disruption")},
                                say("Nothing is disrupted. The track diagram's menus can cause disruptions too.")))
    {
        connect(m_kinds, &QComboBox::currentIndexChanged, this, &DisruptionEditor::offerPlaces);
        m_kinds->addItems({say("Failed switch"), say("Failed signal"), say("Blocked track"), say("Speed restriction")});
        const auto lift = [this] {
            if (const auto key = m_table->selectedKey()) {
                m_place.execute(m_remedies[*key]);
                refresh();
            }
        };
        setLayout(column({row({m_kinds, m_places, m_speed}), m_table,
                          row({stretch, button("disrupt", say("Disrupt"), [this] { cause(); }),
                               button("lift", say("Lift"), lift)})}));
    }

    void refresh() override
    {
        const LabState& state = m_place.state();
        std::vector<TextTable::Row> rows;
        m_remedies.clear();
        const auto add = [&](auto id, const QString& what, const Command& remedy) {
            rows.push_back({{nameOf(m_infrastructure, id), what}, TextTable::Tone::Plain, rows.size()});
            m_remedies.push_back(remedy);
        };
        for (const ElementId id : m_infrastructure.elements().ids()) {
            if (state.switches[id].isMadeToFail || state.trackSignals[id].isMadeToFail) {
                add(id, m_kinds->itemText(m_infrastructure.isSwitch(id) ? FailedSwitch : FailedSignal),
                    command::Fail{id, false});
            }
            if (state.switches[id].isBlocked || state.trackSignals[id].isBlocked) {
                add(id, say("blocked"), command::Block{id, false});
            }
        }
        for (const CircuitId id : m_infrastructure.circuits().ids()) {
            if (state.circuits[id].isBlocked) {
                add(id, say("blocked"), command::Block{id, false});
            }
            if (const auto speed = state.circuits[id].restriction) {
                add(id, m_kinds->itemText(Restricted) + ", " + speedText(*speed), command::Restrict{id});
            }
        }
        m_table->setRows(std::move(rows));
    }

private:
    enum Kind : std::uint8_t { FailedSwitch, FailedSignal, BlockedTrack, Restricted };

    void offerPlaces(int kind)
    {
        m_speed->setEnabled(kind == Restricted);
        m_places->clear();
        const auto add = [this](auto id) { m_places->addItem(nameOf(m_infrastructure, id), dataOf(id)); };
        if (kind >= BlockedTrack) {
            std::ranges::for_each(m_infrastructure.circuits().ids(), add);
            return;
        }
        for (const ElementId id : m_infrastructure.elements().ids()) {
            if (kind == FailedSwitch ? m_infrastructure[id].as<Switch>() != nullptr
                                     : m_infrastructure[id].as<Signal>() != nullptr) {
                add(id);
            }
        }
    }

    void cause()
    {
        const int kind = m_kinds->currentIndex();
        if (m_places->count() > 0) {
            m_place.execute(kind == Restricted
                                ? Command(command::Restrict{chosen<CircuitId>(*m_places), kmh(m_speed->value())})
                            : kind == BlockedTrack ? Command(command::Block{chosen<CircuitId>(*m_places), true})
                                                   : Command(command::Fail{chosen<ElementId>(*m_places), true}));
        }
    }

    Workplace& m_place;
    const Infrastructure& m_infrastructure;
    QComboBox* m_kinds;
    QComboBox* m_places;
    QSpinBox* m_speed;
    TextTable* m_table;
    std::vector<Command> m_remedies; ///< By row.
};

class InstructorPanel : public Panel {
public:
    explicit InstructorPanel(Workplace& place)
        : m_delays(new DelayEditor(place)), m_disruptions(new DisruptionEditor(place))
    {
        QBoxLayout* editors = row({m_delays, m_disruptions});
        editors->setSpacing(14);
        setLayout(column({editors, makeTimedDisruption(place)}));
        setFocusProxy(m_delays);
    }

    void refresh() override
    {
        m_delays->refresh();
        m_disruptions->refresh();
    }

private:
    Panel* m_delays;
    Panel* m_disruptions;
};

} // namespace

Panel* makeInstructorPanel(Workplace& place)
{
    return new InstructorPanel(place);
}

} // namespace raillab
