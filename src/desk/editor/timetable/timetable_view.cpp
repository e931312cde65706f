#include "editor/timetable/timetable_view.h"

#include "editor/timetable/timetable_forms.h"
#include "editor/timetable/timetable_graph.h"
#include "editor/timetable/timetable_tables.h"
#include "raillab/desk/widgets/widgets.h"

#include <QSplitter>
#include <QTimer>

namespace raillab {
namespace {

/// Empty if trains can be added.
QString whatTimetableLacks(const TimetableDraft& draft)
{
    const Infrastructure& infrastructure = draft.router().network().infrastructure;
    const auto takesTrains = [&](StationId id) {
        return !infrastructure[id].fiddleYard && !infrastructure.tracksOf(id).empty();
    };
    if (draft.unreadable()) {
        return say("The timetable's file cannot be read, so it cannot be edited here.");
    }
    if (!draft.hasVehicles()) {
        return say("A train needs a vehicle, and the lab has none yet. Add a vehicle first.");
    }
    return std::ranges::any_of(infrastructure.stations().ids(), takesTrains)
               ? QString()
               : say("A train needs stations with numbered tracks, and the lab has none yet.");
}

} // namespace

TimetableView::TimetableView(TimetableDraft& draft, std::function<void(bool amends)> changed)
    : m_draft(draft), m_changed(std::move(changed)), m_newTrainForm(new NewTrainForm(draft)),
      m_repeatForm(new RepeatRunForm(draft)), m_wayForm(new RunWayForm(draft, [this] { return margin(); })),
      m_runs(new RunTable(draft)), m_calls(new CallTable(draft, [this] { return margin(); })),
      m_graph(new TimetableGraph(draft)),
      m_shortcomings(new TextTable("shortcomingTable", {say("Time"), say("Train"), say("Where"), say("Cause")},
                                   say("There is no conflict, and every time can be kept."))),
      m_margin(marginField("retimeMargin")), m_notes(label()), m_refusal(elasticLabel())
{
    setObjectName("timetablePage");
    m_notes->setObjectName("timetableNotes");
    m_notes->setWordWrap(true);
    m_margin->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    m_refusal->setObjectName("refusal");
    QLabel* lack = label(whatTimetableLacks(draft), "heading");
    lack->setObjectName("timetableLack");
    auto* sides = new QSplitter;
    sides->addWidget(makeTablesPane());
    sides->addWidget(makeGraphPane());
    sides->setSizes({440, 920});
    QBoxLayout* page = column({lack, m_newTrainForm, m_repeatForm, m_wayForm, m_notes, sides, m_refusal});
    page->setStretchFactor(sides, 1);
    setLayout(page);
    connectViews();

    const bool takesTrains = lack->text().isEmpty();
    lack->setVisible(!takesTrains);
    m_newTrain->setEnabled(takesTrains);
    m_newTrainForm->setVisible(takesTrains && draft.rows().runs.empty());
    m_repeatForm->hide();
    m_wayForm->hide();
    m_notes->hide();
    setFocusProxy(m_newTrainForm->isHidden() ? static_cast<QWidget*>(m_runs) : m_newTrainForm);
    m_graph->setNow((draft.scenario().timetable.runs.empty() ? LabTime(8h) : draft.outlook().picture.now()) + 10min);
    bringIntoView(0);
}

QPushButton* TimetableView::action(const char* name, const QString& words, Need need, std::function<void()> deed)
{
    return m_buttons.emplace_back(button(name, words, std::move(deed)), need).first;
}

QWidget* TimetableView::makeTablesPane()
{
    m_newTrain = button("newTrain", say("New train…"), [this] { openForm(m_newTrainForm); });
    m_toggleStop = action("toggleStop", {}, Need::CallOnTheWay,
                          [this] { finish(toggleStopOfCall(m_draft, pickedCall(), margin())); });
    QPushButton* repeat = action("repeatRun", say("Repeat…"), Need::ReadRun, [this] {
        m_repeatForm->setRun(m_run);
        openForm(m_repeatForm);
    });
    QPushButton* way = action("changeWay", say("Change the way…"), Need::ReadRun, [this] {
        m_wayForm->setRun(m_run);
        openForm(m_wayForm);
    });
    QPushButton* fit =
        action("fitRun", say("Avoid conflicts"), Need::ReadRun, [this] { finish(fitRunIn(m_draft, m_run)); });
    auto* pane = new QWidget;
    pane->setLayout(column(
        {row({m_newTrain, repeat,
              action("copyRun", say("Copy the run"), Need::ReadRun, [this] { finish(copyRun(m_draft, m_run)); }),
              action("deleteRun", say("Delete the run"), Need::Run, [this] { finish(deleteRun(m_draft, m_run)); })}),
         m_runs, m_calls,
         row({m_toggleStop,
              action("removeCall", say("Remove the station"), Need::Call,
                     [this] { finish(removeCall(m_draft, pickedCall(), margin())); }),
              way}),
         row({label(say("Margin")), m_margin,
              action("retimeRun", say("Recompute the times"), Need::ReadRun,
                     [this] { finish(retimeRun(m_draft, m_run, margin())); }),
              fit})}));
    return pane;
}

QWidget* TimetableView::makeGraphPane()
{
    QLabel* hint = elasticLabel("faint");
    hint->setText(
        say("Double-click a cell to change it. Drag a path to move its run, or a handle to move all from there on."));
    m_shortcomings->setMaximumHeight(9 * fontMetrics().height());
    auto* pane = new QWidget;
    pane->setLayout(column({row({hint, m_graph->exportButton()}), m_graph, m_shortcomings}));
    return pane;
}

void TimetableView::connectViews()
{
    const auto edited = [this](const TimetableEdit& edit) { finish(edit); };
    for (TimetableForm* form : std::array<TimetableForm*, 3>{m_newTrainForm, m_repeatForm, m_wayForm}) {
        form->onEdited = edited;
        form->onClosed = [this] { openForm(nullptr); };
    }
    m_runs->onEdited = m_calls->onEdited = edited;
    m_runs->onPicked = [this](std::size_t run) { bringIntoView(run); };
    m_calls->onPicked = [this](std::size_t /*call*/) { enableButtons(); };
    m_shortcomings->onPicked = [this](std::size_t key) {
        const TimetableShortcoming picked = shortcomingsOf(m_draft).at(key);
        bringIntoView(picked.run.value_or(m_run));
        if (picked.time) {
            m_graph->reveal(*picked.time);
        }
    };
    m_graph->onPicked = [this](std::size_t run) {
        m_run = run;
        refresh();
    };
    m_graph->onDragged = [this](const Timetable& timetable, bool amends) {
        const TimetableEdit edit = timetableEditOf(m_draft.change(timetable, amends));
        m_refusal->setText(edit ? "" : say("That is not possible: %1", translated(edit.error())));
        refresh(); // The notes stay, or the graph would move under the mouse.
        if (edit) {
            m_changed(amends);
        }
        return static_cast<bool>(edit);
    };
}

void TimetableView::openForm(TimetableForm* form)
{
    for (TimetableForm* each : std::array<TimetableForm*, 3>{m_newTrainForm, m_repeatForm, m_wayForm}) {
        each->setVisible(each == form);
    }
    form != nullptr ? form->setFocus() : m_runs->setFocus();
    keepPickedRunInView();
}

void TimetableView::finish(const TimetableEdit& edit)
{
    m_refusal->setText(edit ? "" : say("That is not possible: %1", translated(edit.error())));
    showNotes(edit ? *edit : std::vector<Phrase>());
    const bool hasChanged = m_draft.text() != m_shownText;
    m_draft.rows().runs.size() > m_shownRuns ? bringIntoView(m_shownRuns) : refresh();
    if (hasChanged) {
        m_changed(false);
    }
}

void TimetableView::showNotes(const std::vector<Phrase>& notes)
{
    constexpr qsizetype mostShown = 6;
    QStringList sentences;
    std::ranges::transform(notes, std::back_inserter(sentences), translated);
    const qsizetype more = sentences.size() - mostShown;
    m_notes->setText(sentences.mid(0, mostShown).join(' ') +
                     (more > 0 ? ' ' + say("(%1 more in the tool tip)", more) : ""));
    m_notes->setToolTip(more > 0 ? plainTip(sentences.join(' ')) : "");
    m_notes->setVisible(!notes.empty());
    keepPickedRunInView();
}

/// A form or a note takes room from the table, but only once the layout has been worked out.
void TimetableView::keepPickedRunInView()
{
    QTimer::singleShot(0, this, [this] { m_runs->scrollTo(m_runs->currentIndex()); });
}

void TimetableView::showMessage(const QString& words)
{
    m_refusal->setText(words);
}

void TimetableView::reload()
{
    m_refusal->clear();
    showNotes({});
    refresh();
}

/// The graph turns to the run's own way, where all its conflicts lie.
void TimetableView::bringIntoView(std::size_t run)
{
    m_run = run;
    if (const Run* read = pickedRun()) {
        m_corridor = m_draft.check().runs[run].routed ? run : m_corridor;
        m_graph->reveal(read->calls.front().firstTime());
    }
    refresh();
}

void TimetableView::refresh()
{
    m_shownText = m_draft.text();
    m_shownRuns = m_draft.rows().runs.size();
    m_run = std::min(m_run, std::max<std::size_t>(m_shownRuns, 1) - 1);
    const auto picked = m_shownRuns > 0 ? std::optional(m_run) : std::nullopt;
    const std::vector<TimetableShortcoming> shortcomings = shortcomingsOf(m_draft);
    std::vector<TextTable::Row> rows;
    rows.reserve(shortcomings.size());
    for (const TimetableShortcoming& each : shortcomings) {
        rows.push_back({QStringList{clockText(each.time)} + each.cells, each.tone, rows.size()});
    }
    m_shortcomings->setRows(std::move(rows));
    m_runs->showRuns(shortcomings);
    m_runs->selectKey(picked);
    m_calls->showRun(picked);
    m_graph->showRuns(m_run, m_corridor);
    m_newTrainForm->proposeNumber();
    enableButtons();

    // The forms that are about one run follow the picked one.
    if (pickedRun() == nullptr) {
        m_repeatForm->hide();
        m_wayForm->hide();
    } else if (!m_repeatForm->isHidden()) {
        m_repeatForm->setRun(m_run);
    } else if (!m_wayForm->isHidden()) {
        m_wayForm->setRun(m_run);
    }
}

void TimetableView::enableButtons()
{
    const Run* run = pickedRun();
    const auto index = m_calls->selectedKey();
    const Call* call = run != nullptr && index ? &run->calls[*index] : nullptr;
    const bool isOnTheWay = call != nullptr && call->arrival && call->departure;
    const std::array isMet{m_shownRuns > 0, run != nullptr, index.has_value(), isOnTheWay};
    for (const auto& [each, need] : m_buttons) {
        each->setEnabled(isMet.at(static_cast<std::size_t>(need)));
    }
    m_toggleStop->setText(isOnTheWay && call->stops() ? say("Pass here") : say("Stop here"));
}

/// The picked run, if it fits the layout.
const Run* TimetableView::pickedRun() const
{
    const auto id = m_run < m_draft.check().runs.size() ? m_draft.check().runs[m_run].read : std::nullopt;
    return id ? &m_draft.timetable().runs[*id] : nullptr;
}

DraftCall TimetableView::pickedCall() const
{
    return {m_run, m_calls->selectedKey().value()};
}

double TimetableView::margin() const
{
    return marginIn(*m_margin);
}

} // namespace raillab
