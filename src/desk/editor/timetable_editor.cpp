#include "raillab/desk/editor/timetable_editor.h"

#include "raillab/desk/graph/path_chart.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/planning/timetable_edits.h"

#include <QShortcut>
#include <QSplitter>

namespace raillab {
namespace {

enum RunColumn : std::uint8_t { NumberColumn, VehicleColumn, StartColumn };
enum CallColumn : std::uint8_t { ArrivalColumn = 1, DepartureColumn, TrackColumn };

Duration usualDwellOf(const Scenario& scenario, RunId run)
{
    return scenario.settings.dwells.of(scenario.network->fleet[scenario.timetable.runs[run].vehicle].traffic());
}

/// Dragging a path moves the whole run, and dragging a handle all from there on.
class DraftGraph : public PathChart {
public:
    explicit DraftGraph(const TimetableDraft& draft) : PathChart("draftGraph", 1h), m_draft(draft) {}

    std::optional<RunId> selected;
    std::function<void(RunId)> onPicked;
    std::function<bool(const Timetable&, bool amends)> onDragged;

private:
    [[nodiscard]] const DelayForecast& outlook() const override { return m_draft.outlook(); }
    [[nodiscard]] bool isLive() const override { return false; }
    [[nodiscard]] std::optional<RunId> selectedRun() const override { return selected; }
    void select(RunId run) override { onPicked(run); }
    void beginDrag() override { m_beforeDrag = m_draft.timetable(); }

    bool drag(const Grip& grip, Seconds by) override
    {
        constexpr Seconds step = seconds(5);
        const Duration shift = toDuration(step * std::round(by / step));
        return onDragged(grip.isHandle ? withTimeShifted(m_beforeDrag, grip.run, grip.call, grip.isDeparture, shift,
                                                         usualDwellOf(m_draft.scenario(), grip.run))
                                       : withRunShifted(m_beforeDrag, grip.run, shift),
                         grip.hasEdited);
    }

    const TimetableDraft& m_draft;
    Timetable m_beforeDrag;
};

/// A conflict, or a time that cannot be kept.
struct Shortcoming {
    LabTime time;
    std::optional<RunId> run;
    QStringList cells; ///< The train, the place and the cause.
    bool isConflict = false;
};

std::vector<Shortcoming> shortcomingsOf(const TimetableDraft& draft)
{
    const Scenario& scenario = draft.scenario();
    const Infrastructure& infrastructure = scenario.network->infrastructure;
    std::vector<Shortcoming> all;
    for (const Conflict& conflict : draft.outlook().forecast.conflicts) {
        const std::string other = nameOf(scenario, conflict.first);
        all.push_back(
            {conflict.begin,
             conflict.second.run ? conflict.second.run : conflict.first.run,
             {text(nameOf(scenario, conflict.second)), nameOf(infrastructure, conflict.circuit),
              conflict.overlap < Seconds::unlimited()
                  ? say("%1 has the track for %2 longer", other, durationText(std::max(conflict.overlap, seconds(1))))
                  : say("%1 stays on the track", other)},
             true});
    }
    for (const auto& [kind, id, index, allowed, needed] : draft.impossibleTimes()) {
        const Run& run = scenario.timetable.runs[id];
        const QString has = (allowed < Seconds() ? "−" : "") + durationText(abs(allowed));
        const std::array causes{say("The way here takes %1, and has %2", durationText(needed), has),
                                say("The stop takes %1, and has %2", durationText(needed), has),
                                say("The vehicle takes %1 from its last run, and has %2", durationText(needed), has)};
        all.push_back({run.calls[index].firstTime(),
                       id,
                       {text(run.number), shortNameOf(infrastructure[run.calls[index].station]),
                        causes.at(static_cast<std::size_t>(kind))}});
    }
    std::ranges::stable_sort(all, {}, &Shortcoming::time);
    return all;
}

class TimetableEditor : public QWidget {
public:
    TimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave)
        : m_draft(draft), m_scenario(std::move(scenario)), m_graph(new DraftGraph(draft)),
          m_runs(new TextTable("runTable", {say("Train"), say("Vehicle"), say("Begins"), say("Way")})),
          m_calls(new TextTable("callTable", {say("Station"), say("Arrival"), say("Departure"), say("Track")})),
          m_diagnostics(new TextTable("shortcomingTable", {say("Time"), say("Train"), say("Where"), say("Cause")},
                                      say("There is no conflict, and every time can be kept."))),
          m_state(elasticLabel("faint")), m_refusal(elasticLabel()),
          m_undo(action("undo", say("Undo"), QKeySequence("Ctrl+Z"), [this] { m_draft.undo(); })),
          m_redo(action("redo", say("Redo"), QKeySequence("Ctrl+Y"), [this] { m_draft.redo(); })),
          m_delete(
              action("deleteRun", say("Delete the run"), {}, [this] { take(withoutRun(m_draft.timetable(), m_run)); }))
    {
        m_state->setObjectName("draftState");
        m_refusal->setObjectName("refusal");
        QLabel* hint = elasticLabel("faint");
        hint->setText(say(
            "Double-click a cell to change it. Drag a path to move its run, or a handle to move all from there on."));
        const auto pane = [](QLayout* layout) {
            auto* widget = new QWidget;
            widget->setLayout(layout);
            return widget;
        };
        QPushButton* copy = action("copyRun", say("Copy the run"), {}, [this] { copyRun(); });
        QPushButton* save = action("saveDraft", say("Save as…"), QKeySequence("Ctrl+S"), [this] { askToSave(); });
        save->setProperty("primary", true);
        m_diagnostics->setMaximumHeight(9 * fontMetrics().height());
        auto* sides = new QSplitter;
        sides->addWidget(pane(column({m_runs, row({copy, m_delete}), m_calls})));
        sides->addWidget(pane(column({row({hint, m_graph->exportButton()}), m_graph, m_diagnostics})));
        sides->setSizes({420, 940});
        QBoxLayout* page = column({row({label(text(draft.scenario().name), "heading"), m_state, m_undo, m_redo, save,
                                        button("leaveEditor", say("Back to the start"), std::move(leave))}),
                                   sides, m_refusal});
        page->setStretch(1, 1);
        page->setContentsMargins(8, 8, 8, 8);
        setLayout(page);
        setFocusProxy(m_runs);
        connectViews();
        m_graph->setNow(draft.outlook().picture.now() + 10min);
        bringIntoView(m_run);
    }

private:
    [[nodiscard]] QPushButton* action(const char* name, const QString& words, const QKeySequence& key,
                                      std::function<void()> deed)
    {
        QPushButton* made = button(name, words, [this, deed = std::move(deed)] {
            m_refusal->clear();
            deed();
            refresh();
        });
        connect(new QShortcut(key, this), &QShortcut::activated, made, &QPushButton::click);
        made->setToolTip(key.toString(QKeySequence::NativeText));
        return made;
    }

    void connectViews()
    {
        m_runs->onPicked = [this](std::size_t key) { bringIntoView(RunId(key)); };
        m_runs->letEdit({NumberColumn, VehicleColumn, StartColumn},
                        [this](std::size_t key, int at, const QString& typed) { editRun(RunId(key), at, typed); });
        m_calls->letEdit({ArrivalColumn, DepartureColumn, TrackColumn},
                         [this](std::size_t key, int at, const QString& typed) { editCall(key, at, typed); });
        m_diagnostics->onPicked = [this](std::size_t key) {
            const Shortcoming picked = m_shortcomings.at(key);
            if (picked.run) {
                bringIntoView(*picked.run);
            }
            m_graph->reveal(picked.time);
        };
        m_graph->onPicked = [this](RunId run) {
            m_run = run;
            refresh();
        };
        m_graph->onDragged = [this](const Timetable& timetable, bool amends) { return take(timetable, amends); };
    }

    /// The graph turns to the run's own way, where all its conflicts lie.
    void bringIntoView(RunId run)
    {
        m_run = m_corridor = run;
        m_graph->reveal(m_draft.timetable().runs[run].calls.front().firstTime());
        refresh();
    }

    void refuse(const QString& reason) { m_refusal->setText(say("That is not possible: %1", reason)); }

    bool take(const Timetable& timetable, bool amends = false)
    {
        const auto changed = m_draft.change(timetable, amends);
        changed ? m_refusal->clear() : refuse(text(changed.error().reason));
        refresh();
        return static_cast<bool>(changed);
    }

    void copyRun()
    {
        if (take(withCopyOf(m_draft.timetable(), m_run))) {
            bringIntoView(RunId(m_draft.timetable().runs.size() - 1));
        }
    }

    /// From the time that stands in the cell.
    std::optional<Duration> shiftTo(const QString& typed, LabTime old)
    {
        const auto time = parseTime(typed, old);
        if (!time) {
            refuse(say("%1 is neither a time such as 6:45:30 nor minutes such as +2", typed));
        }
        return time ? std::optional<Duration>(std::chrono::round<std::chrono::seconds>(*time - old)) : std::nullopt;
    }

    void editRun(RunId id, int at, const QString& typed)
    {
        Timetable timetable = m_draft.timetable();
        Run& run = timetable.runs[id];
        if (at == StartColumn) {
            if (const auto by = shiftTo(typed, run.calls.front().firstTime())) {
                take(withRunShifted(timetable, id, *by));
            }
        } else if (at == VehicleColumn) {
            const auto vehicle = vehicleFor(m_draft.scenario().network->fleet, typed.toStdString());
            run.vehicle = vehicle ? *vehicle : run.vehicle;
            vehicle ? void(take(timetable)) : refuse(text(vehicle.error().reason));
        } else if (typed.isEmpty() || timetable.find(typed.toStdString()).value_or(id) != id) {
            refuse(say("each train needs a number of its own"));
        } else {
            run.number = typed.toStdString();
            take(timetable);
        }
    }

    void editCall(std::size_t index, int at, const QString& typed)
    {
        const Timetable& timetable = m_draft.timetable();
        const Call& call = timetable.runs[m_run].calls[index];
        const bool isDeparture = at == DepartureColumn;
        if (at == TrackColumn) {
            take(withTrack(timetable, m_run, index, typed.toStdString()));
        } else if (const auto old = isDeparture ? call.departure : call.arrival; !old) {
            refuse(say("the run begins or ends here"));
        } else if (const auto by = shiftTo(typed, *old)) {
            const Timetable shifted =
                withTimeShifted(timetable, m_run, index, isDeparture, *by, usualDwellOf(m_draft.scenario(), m_run));
            const Call& now = shifted.runs[m_run].calls[index];
            (isDeparture ? now.departure : now.arrival) == *old + *by
                ? void(take(shifted))
                : refuse(say("%1 is earlier than the time before it", clockText(*old + *by)));
        }
    }

    /// The scenario's other files name trains and their stops.
    [[nodiscard]] QString misfitOfSaved() const
    {
        ScenarioChoice choice = m_scenario.choice;
        choice.timetable = m_draft.file();
        if (Diagnostics diagnostics; !openScenario(m_scenario.scenario, choice, diagnostics)) {
            return say(
                "It is saved, but the scenario cannot be run with it: %1",
                describe(*std::ranges::find(diagnostics.all(), Diagnostic::Severity::Error, &Diagnostic::severity)));
        }
        QStringList gone;
        std::ranges::transform(m_draft.lostNumbers(), std::back_inserter(gone), text);
        return gone.empty()
                   ? ""
                   : say("It is saved. Delays, connections and disturbances no longer apply to %1.", gone.join(", "));
    }

    void askToSave()
    {
        askWhereToSave(this, say("Save the timetable"), {"CSV (*.csv)", "railML (*.railml)"},
                       [this](const QString& file) {
                           const auto saved = m_draft.save(file.toStdString());
                           m_refusal->setText(saved ? misfitOfSaved() : "");
                           refresh();
                           return saved ? std::nullopt
                                        : std::optional(sentence(phrase("%1 could not be written: %2",
                                                                        file.toStdString(), saved.error().reason)));
                       });
    }

    void showRuns()
    {
        const Network& network = *m_draft.scenario().network;
        std::vector<TextTable::Row> rows;
        for (const Run& run : m_draft.timetable().runs) {
            const bool fallsShort =
                std::ranges::count(m_shortcomings, std::optional(RunId(rows.size())), &Shortcoming::run) > 0;
            rows.push_back(
                {{text(run.number), text(network.fleet[run.vehicle].name), clockText(run.calls.front().firstTime()),
                  shortNameOf(network.infrastructure[run.calls.front().station]) + " – " +
                      shortNameOf(network.infrastructure[run.calls.back().station])},
                 fallsShort ? TextTable::Tone::Danger : TextTable::Tone::Plain,
                 rows.size()});
        }
        m_runs->setRows(std::exchange(rows, {}));
        m_runs->selectKey(m_run.index());
        for (const Call& call : m_draft.timetable().runs[m_run].calls) {
            rows.push_back(
                {{nameOf(network.infrastructure[call.station]), clockText(call.arrival), clockText(call.departure),
                  text(m_draft.outlook().forecast.runs[m_run].calls[rows.size()].track)},
                 call.stops() ? TextTable::Tone::Plain : TextTable::Tone::Faint,
                 rows.size()});
        }
        m_calls->setRows(std::move(rows));
    }

    void refresh()
    {
        const std::size_t runs = m_draft.timetable().runs.size();
        m_run = std::min(m_run, RunId(runs - 1));
        m_corridor = std::min(m_corridor, RunId(runs - 1));
        m_graph->setCorridor(m_corridor);
        m_shortcomings = shortcomingsOf(m_draft);
        showRuns();
        std::vector<TextTable::Row> rows;
        rows.reserve(m_shortcomings.size());
        for (const Shortcoming& each : m_shortcomings) {
            rows.push_back({QStringList{clockText(each.time)} + each.cells,
                            each.isConflict ? TextTable::Tone::Danger : TextTable::Tone::Warning, rows.size()});
        }
        m_diagnostics->setRows(std::move(rows));
        m_graph->selected = m_run;
        m_graph->update();
        m_undo->setEnabled(m_draft.canUndo());
        m_redo->setEnabled(m_draft.canRedo());
        m_delete->setEnabled(runs > 1);
        m_state->setText(say("Runs: %1 · Conflicts: %2", runs, m_draft.outlook().forecast.conflicts.size()) +
                         (m_draft.hasUnsavedChanges() ? " · " + say("not saved")
                          : m_draft.file().empty()    ? QString()
                                                      : " · " + say("saved as %1", m_draft.file().string())));
    }

    TimetableDraft& m_draft;
    RunChoice m_scenario;
    RunId m_run;
    RunId m_corridor;
    std::vector<Shortcoming> m_shortcomings;
    DraftGraph* m_graph;
    TextTable* m_runs;
    TextTable* m_calls;
    TextTable* m_diagnostics;
    QLabel* m_state;
    QLabel* m_refusal;
    QPushButton* m_undo;
    QPushButton* m_redo;
    QPushButton* m_delete;
};

} // namespace

QWidget* makeTimetableEditor(TimetableDraft& draft, RunChoice scenario, std::function<void()> leave)
{
    return new TimetableEditor(draft, std::move(scenario), std::move(leave));
}

} // namespace raillab
