#include "raillab/desk/editor/forms/exercise_page.h"

#include "editor/forms/exercise_diagram.h"
#include "editor/forms/lab_form_page.h"
#include "raillab/core/text.h"
#include "raillab/desk/widgets/text_table.h"

#include <QFormLayout>
#include <QLineEdit>
#include <QPlainTextEdit>

namespace raillab {
namespace {

QString nameOfEventKind(ExerciseEvent::Kind kind)
{
    const std::array names{say("Closure"), say("Failure"), say("Speed restriction"), say("Breakdown"),
                           say("Delay"),   say("Repair"),  say("Reopening"),         QString("?")};
    return names.at(static_cast<std::size_t>(kind));
}

/// A table names tracks in English, and a line by the station to which it leads.
QString nameOfEventPart(const Infrastructure& infrastructure, const ExerciseSubjects::PartName& name)
{
    const auto& [station, part] = name;
    const auto id = infrastructure.findStation(station);
    const std::size_t bracket = part.ends_with(')') ? part.rfind('(') : std::string::npos;
    const std::string neighbour = part.substr(0, bracket);
    if (part.starts_with("track ")) {
        return say("%1, track %2", station, part.substr(part.find(' ') + 1));
    }
    if (!id || !infrastructure.findStation(neighbour) || infrastructure.find<Signal>(*id, part) ||
        infrastructure.find<Switch>(*id, part) || infrastructure.findCircuit(*id, part)) {
        return text(station + ' ' + part);
    }
    return bracket == std::string::npos
               ? say("Line %1 – %2", station, neighbour)
               : say("Line %1 – %2, track %3", station, neighbour, part.substr(bracket + 1, part.size() - bracket - 2));
}

class ExercisePage : public LabFormPage {
public:
    ExercisePage(LabDraft& lab, std::function<void()> changed)
        : LabFormPage(lab, std::move(changed), "exerciseNotice"), m_subjects(lab),
          m_schematic(infrastructure().elements().empty() ? Schematic() : arrange(infrastructure())),
          m_table(new TextTable("eventTable", {say("From"), say("Until"), say("Kind"), say("Where"), say("Details")},
                                say("Nothing is disrupted yet."))),
          m_copy(button("copyEvent", say("Copy"), [this] { add(selectedEvent()); })),
          m_delete(button("deleteEvent", say("Delete"), [this] { remove(); }))
    {
        m_table->onPicked = [this](std::size_t /*key*/) { showSelected(); };
        addKey(m_table, Qt::Key_Delete, [this] { remove(); });
        auto* buttons = row({trainButton("addDelay", say("Delay a train"), ExerciseEvent::Kind::Delay),
                             trainButton("addBreakdown", say("Let a train break down"), ExerciseEvent::Kind::Breakdown),
                             stretch, m_copy, m_delete});
        auto* lower = new QWidget;
        lower->setLayout(row({makeBriefingForm(), column({buttons, m_table, notice()}), makeEventForm()}));
        lower->layout()->setSpacing(14);
        lower->setFixedHeight(270);
        auto* all = column({makeDiagram(), lower});
        all->setStretch(0, 1);
        all->setContentsMargins(8, 8, 8, 8);
        setLayout(all);
        ExercisePage::refresh();
    }

    /// It draws the subjects and the schematic, which go before this widget's children do.
    ~ExercisePage() override { delete m_diagram; }

private:
    using Kind = ExerciseEvent::Kind;
    using Member = std::string ExerciseEvent::*;

    [[nodiscard]] const Infrastructure& infrastructure() const { return m_subjects.network().infrastructure; }

    QPushButton* trainButton(const char* name, const QString& words, Kind kind)
    {
        auto* adds = button(name, words, [this, kind] { add(m_subjects.eventOfTrain(kind)); });
        adds->setEnabled(!m_subjects.timetable().runs.empty());
        adds->setToolTip(adds->isEnabled() ? QString() : say("This needs a timetable that can be run."));
        return adds;
    }

    QLayout* makeDiagram()
    {
        if (infrastructure().elements().empty()) {
            auto* empty = label(
                say("Draw some track first. Its signals, switches and tracks can then be disrupted here."), "faint");
            empty->setAlignment(Qt::AlignCenter);
            return column({empty});
        }
        m_diagram =
            new ExerciseDiagram(m_subjects, m_schematic, [this](ExerciseSubjects::Part part) { pickPart(part); });
        auto* area = chooser("exerciseArea", say("What the diagram shows"), 17);
        area->addItem(say("Whole network"));
        for (const StationId id : infrastructure().stations().ids()) {
            if (!infrastructure().elementsOf(id).empty()) {
                area->addItem(nameOf(infrastructure()[id]), dataOf(id));
            }
        }
        fitListToEntries(*area);
        connect(area, &QComboBox::activated, m_diagram, [this, area](int index) {
            m_diagram->showStation(index > 0 ? std::optional(chosen<StationId>(*area)) : std::nullopt);
        });
        connect(m_diagram, &SheetView::stationShown, area, [area](std::optional<StationId> station) {
            area->setCurrentIndex(station ? area->findData(dataOf(*station)) : 0);
        });
        setFocusProxy(m_diagram);
        return column({row({area, m_diagram->hintLabel("exerciseHint"), m_diagram->buttons()}), m_diagram});
    }

    QWidget* makeBriefingForm()
    {
        m_name = field("labName", say("Name"), [this](const std::string& typed) {
            edit([&] {
                draft().rename(typed.empty() ? draft().name() : typed);
                return Done{};
            });
        });
        m_pauses = field("exercisePauses", say("Pauses"),
                         [this](const std::string& typed) { edit([&] { return changePauses(draft(), typed); }); });
        m_pauses->setPlaceholderText("08:20, 08:45");
        m_pauses->setToolTip(say("At these times the clock stops, and the trainee rates the workload."));
        auto* briefing = new QPlainTextEdit(text(briefingOf(draft())));
        briefing->setObjectName("exerciseBriefing");
        briefing->setAccessibleName(say("Briefing"));
        briefing->setPlaceholderText(say("What the trainee reads before the run begins"));
        briefing->setTabChangesFocus(true);
        briefing->setUndoRedoEnabled(false); // The lab's own undo takes it back.
        connect(briefing, &QPlainTextEdit::textChanged, this, [this, briefing] {
            const std::uint64_t before = draft().revision();
            edit([&] {
                return changeBriefing(draft(), briefing->toPlainText().toStdString(), m_briefingRevision == before);
            });
            m_briefingRevision = draft().revision() != before ? draft().revision() : m_briefingRevision;
        });
        auto* form = new QFormLayout;
        form->setContentsMargins({});
        form->addRow(label(say("Name")), m_name);
        form->addRow(label(say("Briefing")), briefing);
        form->addRow(label(say("Pauses")), m_pauses);
        auto* box = new QWidget;
        box->setLayout(form);
        box->setFixedWidth(380);
        return box;
    }

    QWidget* makeEventForm()
    {
        m_form = new QFormLayout;
        m_form->setContentsMargins({});
        const auto addChooser = [&](const char* name, const QString& words,
                                    std::function<void(ExerciseEvent&, const QVariant&)> take) {
            auto* box = chooser(name, words, 18);
            connect(box, &QComboBox::activated, this, [this, box, take = std::move(take)] {
                change([&](ExerciseEvent& event) { take(event, box->currentData()); });
            });
            m_form->addRow(label(words), box);
            return box;
        };
        m_kind = addChooser("eventKind", say("Kind"), [](ExerciseEvent& event, const QVariant& kind) {
            event.kind = static_cast<Kind>(kind.toInt());
        });
        m_train = addChooser("eventTrain", say("Train"), [this](ExerciseEvent& event, const QVariant& train) {
            event.train = train.toString().toStdString();
            event.station = std::ranges::count(m_subjects.stopsOf(event.train), event.station) > 0 ? event.station : "";
        });
        m_where = addChooser("eventPart", say("Where"), [](ExerciseEvent& event, const QVariant& place) {
            event.station = place.toStringList().value(0).toStdString();
            event.part = place.toStringList().value(1).toStdString();
        });
        const auto addField = [&](const char* name, const QString& words, Member member, const QString& whenEmpty) {
            auto* line = field(name, words, [this, member](const std::string& typed) {
                change([&](ExerciseEvent& event) { event.*member = typed; });
            });
            line->setPlaceholderText(whenEmpty);
            m_fields.emplace_back(member, line);
            m_form->addRow(label(words), line);
        };
        addField("eventBegin", say("From"), &ExerciseEvent::begin, {});
        addField("eventEnd", say("Until"), &ExerciseEvent::end, say("for good"));
        addField("eventExpectedEnd", say("Announced end"), &ExerciseEvent::expectedEnd, say("no end announced"));
        addField("eventSpeed", say("Speed, km/h"), &ExerciseEvent::speed, {});
        addField("eventMinutes", say("Delay, min"), &ExerciseEvent::minutes, {});
        m_eventBox = new QWidget;
        m_eventBox->setLayout(m_form);
        m_eventBox->setFixedWidth(340);
        return m_eventBox;
    }

    [[nodiscard]] TextTable::Row rowOf(const ExerciseEvent& event, std::size_t index) const
    {
        const auto fault = m_subjects.faultOf(event);
        const QString where = !event.strikesTrain()   ? nameOfEventPart(infrastructure(), {event.station, event.part})
                              : event.station.empty() ? text(event.train)
                                                      : text(event.train + ", " + event.station);
        const QString details = fault                          ? sentence(*fault)
                                : event.kind == Kind::Restrict ? text(event.speed) + " km/h"
                                : event.kind == Kind::Delay    ? text(event.minutes) + " min"
                                                               : QString();
        return {{text(event.begin), text(event.end), nameOfEventKind(event.kind), where, details},
                fault ? TextTable::Tone::Danger : TextTable::Tone::Plain,
                index};
    }

    void refresh() override
    {
        m_name->setText(text(draft().name()));
        m_pauses->setText(text(pausesOf(draft())));
        m_events = eventsOf(draft());
        std::vector<TextTable::Row> rows;
        std::ranges::for_each(m_events, [&](const ExerciseEvent& each) { rows.push_back(rowOf(each, rows.size())); });
        std::ranges::stable_sort(rows, {},
                                 [&](const TextTable::Row& each) { return parseClock(m_events[each.key].begin); });
        const std::size_t first = rows.empty() ? 0 : rows.front().key;
        m_table->setRows(std::move(rows));
        m_table->selectKey(m_added ? m_added : m_table->selectedKey().value_or(first));
        m_added.reset();
        showSelected();
    }

    [[nodiscard]] std::optional<ExerciseEvent> selectedEvent() const
    {
        const auto index = m_table->selectedKey();
        return index ? std::optional(m_events.at(*index)) : std::nullopt;
    }

    /// Only the fields that its kind has.
    void showSelected()
    {
        const auto selected = selectedEvent();
        const ExerciseEvent event = selected.value_or(ExerciseEvent());
        for (QWidget* each : std::array<QWidget*, 3>{m_eventBox, m_copy, m_delete}) {
            each->setEnabled(selected.has_value());
        }
        for (const auto& [member, line] : m_fields) {
            line->setText(text(event.*member));
            m_form->setRowVisible(line, member == &ExerciseEvent::speed ? event.kind == Kind::Restrict
                                        : member == &ExerciseEvent::minutes
                                            ? event.kind == Kind::Delay
                                            : member == &ExerciseEvent::begin || !event.isDisturbance);
        }
        m_form->setRowVisible(m_train, event.strikesTrain());
        m_form->setRowVisible(m_where, event.kind != Kind::Breakdown);
        for (QComboBox* each : {m_kind, m_train, m_where}) {
            each->clear();
        }
        if (selected) {
            offerChoices(event);
        }
        if (m_diagram != nullptr) {
            m_diagram->showEvents(m_events, m_table->selectedKey());
        }
    }

    void offerChoices(const ExerciseEvent& event)
    {
        const auto choose = [](QComboBox* box, const QString& words, const QVariant& own) {
            if (box->findData(own) < 0) {
                box->addItem(words, own);
            }
            box->setCurrentIndex(box->findData(own));
            fitListToEntries(*box);
        };
        for (const Kind kind : m_subjects.kindsFor(event)) {
            m_kind->addItem(nameOfEventKind(kind), static_cast<int>(kind));
        }
        if (!event.strikesTrain()) {
            for (const auto& name : m_subjects.partNamesFor(event)) {
                m_where->addItem(nameOfEventPart(infrastructure(), name),
                                 QStringList{text(name.first), text(name.second)});
            }
            fitListToEntries(*m_where);
            return;
        }
        for (const Run& run : m_subjects.timetable().runs) {
            m_train->addItem(text(run.number), text(run.number));
        }
        choose(m_train, text(event.train), text(event.train));
        m_where->addItem(say("At its start"), QStringList{QString()});
        for (const std::string& stop : m_subjects.stopsOf(event.train)) {
            m_where->addItem(text(stop), QStringList{text(stop)});
        }
        choose(m_where, text(event.station), QStringList{text(event.station)});
    }

    /// What is struck already is selected, and all else gets a disruption.
    void pickPart(ExerciseSubjects::Part part)
    {
        const auto strikes = [&](const ExerciseEvent& each) {
            return std::ranges::count(m_subjects.partsOf(each), part) > 0;
        };
        if (const auto found = std::ranges::find_if(m_events, strikes); found != m_events.end()) {
            m_table->selectKey(static_cast<std::size_t>(found - m_events.begin()));
            showSelected();
        } else {
            add(m_subjects.eventAt(part));
        }
    }

    void add(const std::optional<ExerciseEvent>& event)
    {
        edit([&]() -> Result<Done, Phrase> {
            const auto index = event ? addEvent(draft(), *event) : std::size_t{0};
            m_added = index && event ? std::optional(*index) : std::nullopt;
            return index ? Result<Done, Phrase>(Done{}) : index.error();
        });
    }

    void change(const std::function<void(ExerciseEvent&)>& alter)
    {
        if (auto event = selectedEvent()) {
            alter(*event);
            edit([&] { return raillab::changeEvent(draft(), m_table->selectedKey().value(), *event); });
        }
    }

    void remove()
    {
        if (const auto index = m_table->selectedKey()) {
            edit([&] { return removeEvent(draft(), *index); });
        }
    }

    ExerciseSubjects m_subjects;
    Schematic m_schematic;
    ExerciseDiagram* m_diagram = nullptr;
    TextTable* m_table;
    QPushButton* m_copy;
    QPushButton* m_delete;
    QLineEdit* m_name = nullptr;
    QLineEdit* m_pauses = nullptr;
    QWidget* m_eventBox = nullptr;
    QFormLayout* m_form = nullptr;
    QComboBox* m_kind = nullptr;
    QComboBox* m_train = nullptr;
    QComboBox* m_where = nullptr;
    std::vector<std::pair<Member, QLineEdit*>> m_fields;
    std::vector<ExerciseEvent> m_events;
    std::optional<std::size_t> m_added;              ///< To be selected.
    std::optional<std::uint64_t> m_briefingRevision; ///< After the last letter. Letters in a row are one step.
};

} // namespace

QWidget* makeExercisePage(LabDraft& draft, std::function<void()> changed)
{
    return new ExercisePage(draft, std::move(changed));
}

} // namespace raillab
