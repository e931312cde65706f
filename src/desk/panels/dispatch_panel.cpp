#include "raillab/desk/panels/panels.h"
#include "raillab/desk/panels/run_menu.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

#include <QLineEdit>
#include <QMenu>

namespace raillab {
namespace {

/// The calls of the selected run, and typed measures for one of them.
class DispatchPanel : public Panel {
public:
    explicit DispatchPanel(Workplace& place)
        : m_place(place), m_runs(chooser("run", say("Train"), 11)), m_summary(elasticLabel("faint")),
          m_table(new TextTable("callTable",
                                {say("Station"), say("Arrival"), say("Departure"), say("Delay"), say("Track")},
                                say("Pick a train here, in a diagram or in the list of conflicts."))),
          m_arrival(timeField("arrival", say("Arrival"), arriveAt, &CallResult::arrival)),
          m_departure(timeField("departure", say("Departure"), departAt, &CallResult::departure)),
          m_stop(button("toggleStop", say("Add stop"), [this] { toggleStop(); })),
          m_route(new QPushButton(say("Route…"))), m_change(new QPushButton(say("Change the run…")))
    {
        connect(m_runs, &QComboBox::activated, this, [this] { m_place.select(chosen<RunId>(*m_runs)); });
        connect(&place, &Workplace::selected, this, &DispatchPanel::refresh);
        m_table->onPicked = [this](std::size_t /*call*/) {
            m_followsTrain = false;
            refresh();
        };
        m_route->setObjectName("route");
        m_route->setMenu(new QMenu(m_route));
        connect(m_route->menu(), &QMenu::aboutToShow, this, &DispatchPanel::offerRoutes);
        m_change->setObjectName("changeRun");
        m_change->setMenu(new QMenu(m_change));
        connect(m_change->menu(), &QMenu::aboutToShow, this, [this] {
            m_change->menu()->clear();
            addRunMeasures(*m_change->menu(), m_place, *m_shown, selectedCall());
        });
        setLayout(
            column({row({m_runs, m_summary, m_change}), m_table, row({m_arrival, m_departure, m_stop, m_route})}));
        setTabOrder(m_runs, m_table);
        setFocusProxy(m_runs);
    }

    void refresh() override
    {
        const auto run = m_place.selectedRun();
        const bool isOther = std::exchange(m_shown, run) != run;
        if (const Timetable& timetable = m_place.dispatcher().preview().picture.planned();
            std::exchange(m_listed, timetable.runs.size()) != timetable.runs.size()) {
            m_runs->clear();
            addRuns(*m_runs, timetable);
            m_runs->setCurrentIndex(run ? m_runs->findData(dataOf(*run)) : -1);
        }
        if (isOther || !run) {
            m_runs->setCurrentIndex(run ? m_runs->findData(dataOf(*run)) : -1);
        }
        m_summary->setText(run ? summaryOf(*run) : "");
        m_summary->setToolTip(plainTip(m_summary->text()));
        m_table->setRows(run ? rowsOf(*run) : std::vector<TextTable::Row>());
        m_followsTrain = m_followsTrain || isOther;
        if (run && m_followsTrain && !m_arrival->hasFocus() && !m_departure->hasFocus() &&
            !m_route->menu()->isVisible() && !m_change->menu()->isVisible()) {
            m_table->selectKey(m_place.dispatcher().preview().nextCall(*run));
        }
        const auto index = m_table->selectedKey();
        m_change->setEnabled(run.has_value());
        const Call* call = run && index && !shownRun().isCancelled
                               ? &m_place.dispatcher().preview().picture.plan().timetable().runs[*run].calls[*index]
                               : nullptr;
        const CallResult times = call != nullptr ? forecastCall() : CallResult();
        for (const auto& [field, time] : {std::pair(m_arrival, times.arrival), {m_departure, times.departure}}) {
            field->setEnabled(time.has_value());
            if (!field->hasFocus()) {
                field->setText(clockText(time));
            }
        }
        m_stop->setText(call != nullptr && call->stops() ? say("Drop stop") : say("Add stop"));
        m_stop->setEnabled(call != nullptr);
        m_route->setEnabled(call != nullptr);
    }

private:
    [[nodiscard]] const Run& shownRun() const
    {
        return m_place.dispatcher().preview().picture.planned().runs[*m_shown];
    }
    [[nodiscard]] std::size_t selectedCall() const
    {
        return std::min(m_table->selectedKey().value_or(0), shownRun().calls.size() - 1);
    }
    [[nodiscard]] const CallResult& forecastCall() const
    {
        return m_place.dispatcher().preview().forecast.runs[*m_shown].calls[selectedCall()];
    }

    [[nodiscard]] QString summaryOf(RunId run) const
    {
        const auto block = m_place.dispatcher().preview().forecast.runs[run].blockedBy;
        const auto& restrictions = m_place.dispatcher().preview().picture.restrictions();
        const auto cause = std::ranges::find(restrictions, block, &Restriction::circuit);
        if (cause != restrictions.end() && !cause->switches.empty()) {
            const ElementId element = cause->switches.front();
            return m_place.infrastructure().isSwitch(element)
                       ? say("Switch %1 is out of use", nameOf(m_place.infrastructure(), element))
                       : say("%1 is out of use", nameOf(m_place.infrastructure(), element));
        }
        if (shownRun().isCancelled) {
            return say("Cancelled");
        }
        return block ? sentence(phrase("circuit %1 is blocked", nameOf(m_place.infrastructure(), *block).toStdString()))
                     : nameOf(m_place.network().fleet[shownRun().vehicle].trainClass);
    }

    [[nodiscard]] std::vector<TextTable::Row> rowsOf(RunId run) const
    {
        const DelayForecast& preview = m_place.dispatcher().preview();
        const auto& calls = preview.picture.plan().timetable().runs[run].calls;
        std::vector<TextTable::Row> rows;
        for (std::size_t index = 0; index < calls.size(); ++index) {
            const Call& planned = shownRun().calls[index];
            const auto& inForce = m_place.dispatcher().outlook().picture.plan().timetable().runs;
            const bool hasSameCalls = run.index() < inForce.size() &&
                                      inForce[run].isCancelled == shownRun().isCancelled &&
                                      std::ranges::equal(inForce[run].calls, calls, {}, &Call::station, &Call::station);
            const Call current = hasSameCalls ? inForce[run].calls[index] : Call();
            const auto& [arrival, departure, track] = preview.forecast.runs[run].calls[index];
            const auto last = planned.departure ? departure : arrival;
            const bool isDrafted = calls[index].arrival != current.arrival ||
                                   calls[index].departure != current.departure || calls[index].route != current.route;
            using enum TextTable::Tone;
            rows.push_back({{shortNameOf(m_place.infrastructure()[planned.station]) + (isDrafted ? " *" : ""),
                             shownRun().isCancelled ? say("cancelled")
                             : calls[index].stops() ? clockText(arrival)
                                                    : say("passes"),
                             clockText(departure),
                             delayText(last ? std::optional(*last - planned.lastTime()) : std::nullopt), text(track)},
                            isDrafted                              ? Accent
                            : last && last < preview.picture.now() ? Faint
                                                                   : Plain,
                            index});
        }
        return rows;
    }

    QLineEdit* timeField(const char* name, const QString& purpose, decltype(arriveAt)* change,
                         std::optional<LabTime> CallResult::*time)
    {
        auto* field = new QLineEdit;
        field->setObjectName(name);
        field->setPlaceholderText(purpose);
        field->setAccessibleName(purpose);
        field->setToolTip(say("%1: type a time, or minutes such as +2, and press Enter", purpose));
        connect(field, &QLineEdit::returnPressed, this, [this, field, change, time] {
            const auto typed = parseTime(field->text(), (forecastCall().*time).value_or(m_place.state().now));
            if (!typed) {
                emit m_place.refused(phrase("%1 is neither a time such as 06:46:00 nor minutes such as +2",
                                            field->text().toStdString()));
            } else if (typed < m_place.state().now) {
                emit m_place.refused(phrase("%1 has passed", formatClock(*typed)));
            } else if (m_place.propose(change(m_place.dispatcher().picture(), *m_shown, selectedCall(), *typed))) {
                m_table->setFocus();
            }
        });
        return field;
    }

    void toggleStop()
    {
        const TrafficState traffic = m_place.dispatcher().picture();
        const bool stops = traffic.plan().timetable().runs[*m_shown].calls[selectedCall()].stops();
        const LabTime passing = forecastCall().departure.value_or(traffic.now());
        m_place.propose(stops ? dropStop(traffic, *m_shown, selectedCall())
                              : departAt(traffic, *m_shown, selectedCall(), passing + 1min));
    }

    [[nodiscard]] QString stationCalled(const std::string& code) const
    {
        return shortNameOf(m_place.infrastructure()[m_place.infrastructure().findStation(code).value()]);
    }

    [[nodiscard]] QString wordsFor(const StationRoute& route) const
    {
        const Infrastructure& infrastructure = m_place.infrastructure();
        const StationId here = shownRun().calls[selectedCall()].station;
        const auto lineOf = [&](const LineTrack& line, bool isComing) {
            const StationId other = infrastructure.findStation(line.station).value();
            return infrastructure.isWrongLine(isComing ? other : here, isComing ? here : other, line.track)
                       ? say("%1 on the wrong line (%2)", stationCalled(line.station), line.track)
                       : say("%1 on line %2", stationCalled(line.station), line.track);
        };
        QStringList parts{say("Track %1", route.track)};
        if (route.from) {
            parts << say("from %1", lineOf(*route.from, true));
        }
        if (route.to) {
            parts << say("to %1", lineOf(*route.to, false));
        }
        return parts.join(", ");
    }

    void offerRoutes()
    {
        QMenu& menu = *m_route->menu();
        menu.clear();
        for (const auto& [route, edit, isCurrent] :
             routeOptions(m_place.dispatcher().picture(), *m_shown, selectedCall())) {
            QStringList neighbours;
            for (const Message& each : edit) {
                if (const auto& change = std::get<message::RouteChange>(each); change.route != route) {
                    neighbours << say("%1 track %2", stationCalled(change.station), change.route.track);
                }
            }
            QString words = wordsFor(route) + (neighbours.empty() ? "" : '\t' + say("with %1", neighbours.join(", ")));
            QAction* action =
                menu.addAction(words.replace('&', "&&"), this, [this, edit = edit] { m_place.propose(edit); });
            action->setCheckable(isCurrent);
            action->setChecked(isCurrent);
            action->setEnabled(!isCurrent);
        }
        if (menu.isEmpty()) {
            menu.addAction(say("No route can be changed here any more."))->setEnabled(false);
        }
    }

    Workplace& m_place;
    QComboBox* m_runs;
    QLabel* m_summary;
    TextTable* m_table;
    QLineEdit* m_arrival;
    QLineEdit* m_departure;
    QPushButton* m_stop;
    QPushButton* m_route;
    QPushButton* m_change;
    std::size_t m_listed = 0; ///< Runs.
    std::optional<RunId> m_shown;
    bool m_followsTrain = true; ///< Its next call is selected, until the user picks one.
};

} // namespace

Panel* makeDispatchPanel(Workplace& place)
{
    return new DispatchPanel(place);
}

} // namespace raillab
