#include "editor/timetable/timetable_forms.h"

#include "raillab/desk/widgets/widgets.h"

#include <QGuiApplication>
#include <QKeyEvent>

namespace raillab {

TimetableForm::TimetableForm(TimetableDraft& draft, QString prefix)
    : m_draft(draft), m_prefix(std::move(prefix)), m_refusal(label({}, "heading"))
{
    setObjectName(m_prefix + "Form");
    setFrameShape(StyledPanel);
    m_refusal->setObjectName(m_prefix + "Refusal");
    m_refusal->setWordWrap(true);
}

void TimetableForm::setRows(std::initializer_list<QBoxLayout*> rows, const QString& applyWords)
{
    QPushButton* applies = button("", applyWords, [this] { submit(); });
    applies->setObjectName(m_prefix + "Apply");
    applies->setProperty("primary", true);
    QPushButton* closes = button("", say("Close"), [this] { onClosed(); });
    closes->setObjectName(m_prefix + "Close");
    std::rbegin(rows)[0]->addLayout(row({stretch, applies, closes}), 1);
    QBoxLayout* all = column({});
    std::ranges::for_each(rows, [&](QBoxLayout* each) { all->addLayout(each); });
    all->addWidget(m_refusal);
    all->setContentsMargins(8, 6, 8, 6);
    setLayout(all);
    m_refusal->hide();
}

void TimetableForm::submit()
{
    QGuiApplication::setOverrideCursor(Qt::WaitCursor); // Fitting many runs into a large layout takes seconds.
    const TimetableEdit edit = apply();
    QGuiApplication::restoreOverrideCursor();
    m_refusal->setText(edit ? "" : say("That is not possible: %1", translated(edit.error())));
    m_refusal->setVisible(!edit);
    if (edit) {
        afterApplying();
        onEdited(edit);
    }
}

void TimetableForm::keyPressEvent(QKeyEvent* event)
{
    if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) {
        auto* focused = qobject_cast<QPushButton*>(focusWidget());
        focused != nullptr ? focused->click() : submit();
    } else if (event->key() == Qt::Key_Escape) {
        onClosed();
    } else {
        QFrame::keyPressEvent(event);
    }
}

void TimetableForm::hideEvent(QHideEvent* /*event*/)
{
    m_refusal->hide();
}

NewTrainForm::NewTrainForm(TimetableDraft& draft)
    : TimetableForm(draft, "newTrain"), m_vehicle(chooser("newTrainVehicle", say("Vehicle"), 10)),
      m_number(new QLineEdit),
      m_departure(clockField("newTrainDeparture", say("The departure from the first station"))),
      m_margin(marginField("newTrainMargin")), m_way(new WayFields(draft.router(), "newTrain")),
      m_goesBack(timetableCheckBox("newTrainBack", say("And back after"))),
      m_turnaround(minutesField("newTrainTurnaround", say("How long it stands before it goes back"), 5)),
      m_repeats(timetableCheckBox("newTrainRepeat", say("Repeat every"))), m_repetition(new RepeatFields("newTrain")),
      m_fits(fittingCheckBox("newTrainFit"))
{
    m_number->setObjectName("newTrainNumber");
    m_number->setAccessibleName(say("Train number"));
    m_number->setFixedWidth(fontMetrics().averageCharWidth() * 18);
    setRows({row({label(say("New train"), "heading"), fieldGap(), label(say("Vehicle")), m_vehicle, fieldGap(),
                  label(say("Train number")), m_number, fieldGap(), label(say("Departure")), m_departure, fieldGap(),
                  label(say("Margin")), m_margin, stretch}),
             row({m_way}), row({m_goesBack, m_turnaround, fieldGap(), m_repeats, m_repetition, fieldGap(), m_fits})},
            say("Add the train"));
    for (const auto& [box, fields] :
         {std::pair<QCheckBox*, QWidget*>(m_goesBack, m_turnaround), {m_repeats, m_repetition}}) {
        fields->setEnabled(false);
        connect(box, &QCheckBox::toggled, fields, &QWidget::setEnabled);
    }
    const Fleet& fleet = draft.router().network().fleet;
    for (const VehicleId id : fleet.ids()) {
        m_vehicle->addItem(text(fleet[id].name), dataOf(id));
    }
    fitListToEntries(*m_vehicle);
    setFocusProxy(m_vehicle);
    const auto& runs = draft.timetable().runs;
    setClock(*m_departure, runs.empty()
                               ? LabTime(8h)
                               : std::chrono::floor<std::chrono::hours>(runs[RunId()].calls.front().firstTime()));
    connect(m_vehicle, &QComboBox::activated, this, &NewTrainForm::adoptVehicle);
    if (!fleet.empty()) {
        pickIdleVehicle();
    }
}

void NewTrainForm::proposeNumber()
{
    if (m_vehicle->count() > 0) {
        m_number->setPlaceholderText(text(proposedTrainNumber(draft(), chosen<VehicleId>(*m_vehicle))));
    }
}

void NewTrainForm::pickIdleVehicle()
{
    const auto circulations = draft().timetable().circulations(draft().router().network().fleet.size());
    const auto idle = std::ranges::find_if(circulations, &std::vector<RunId>::empty);
    if (idle != circulations.end()) {
        m_vehicle->setCurrentIndex(static_cast<int>(idle - circulations.begin()));
    }
    adoptVehicle();
}

/// A vehicle that has runs goes on from where and when they end.
void NewTrainForm::adoptVehicle()
{
    const Fleet& fleet = draft().router().network().fleet;
    const auto vehicle = chosen<VehicleId>(*m_vehicle);
    const std::vector<RunId> work = draft().timetable().circulations(fleet.size())[vehicle];
    if (!work.empty()) {
        const Run& last = draft().timetable().runs[work.back()];
        m_way->setWay(wayOf(draft().router(), last).reversed());
        const LabTime ready = last.calls.back().lastTime() + std::chrono::minutes(m_turnaround->value());
        setClock(*m_departure, std::chrono::ceil<std::chrono::minutes>(ready));
    }
    m_way->setStops(fleet[vehicle].traffic() == Traffic::Freight ? RunWay::Stops::Nowhere
                                                                 : RunWay::Stops::AtEveryPlatform);
    proposeNumber();
}

TimetableEdit NewTrainForm::apply()
{
    const auto departure = clockIn(*m_departure);
    if (!departure) {
        return departure.error();
    }
    NewTrain train{.round = {m_number->text().trimmed().toStdString(), chosen<VehicleId>(*m_vehicle), m_way->way(),
                             *departure, marginIn(*m_margin)},
                   .isFittedIn = m_fits->isChecked()};
    if (m_goesBack->isChecked()) {
        train.round.turnaround = std::chrono::minutes(m_turnaround->value());
    }
    if (m_repeats->isChecked()) {
        const auto repetition = m_repetition->repetition(*departure);
        if (!repetition) {
            return repetition.error();
        }
        train.repetition = *repetition;
    }
    return addTrain(draft(), std::move(train));
}

void NewTrainForm::afterApplying()
{
    m_number->clear();
    m_repeats->setChecked(false);
    pickIdleVehicle();
    m_vehicle->setFocus();
}

RepeatRunForm::RepeatRunForm(TimetableDraft& draft)
    : TimetableForm(draft, "repeat"), m_heading(label({}, "heading")), m_repetition(new RepeatFields("repeat")),
      m_withWayBack(timetableCheckBox("repeatBack", say("With its way back"), true)),
      m_fits(fittingCheckBox("repeatFit"))
{
    setRows({row({m_heading, m_repetition, fieldGap(), m_withWayBack, fieldGap(), m_fits})}, say("Add the repeats"));
    setFocusProxy(m_repetition);
}

void RepeatRunForm::setRun(std::size_t run)
{
    m_run = run;
    m_heading->setText(say("Repeat %1 every", draft().rows().runs[run].number));
    m_withWayBack->setVisible(wayBackOf(draft().timetable(), draft().check().runs[run].read.value()).has_value());
}

TimetableEdit RepeatRunForm::apply()
{
    const Run& run = draft().timetable().runs[draft().check().runs[m_run].read.value()];
    const auto repetition = m_repetition->repetition(run.calls.front().firstTime());
    return repetition ? repeatRun(draft(), m_run, {*repetition, m_withWayBack->isChecked(), m_fits->isChecked()})
                      : repetition.error();
}

RunWayForm::RunWayForm(TimetableDraft& draft, std::function<double()> margin)
    : TimetableForm(draft, "way"), m_margin(std::move(margin)), m_heading(label({}, "heading")),
      m_way(new WayFields(draft.router(), "way"))
{
    setRows({row({m_heading}), row({m_way}),
             row({label(say("It keeps its stops at the stations that it still goes through, and gets new times."),
                        "faint")})},
            say("Change the way"));
    setFocusProxy(m_way);
}

void RunWayForm::setRun(std::size_t run)
{
    m_run = run;
    m_heading->setText(say("The way of %1", draft().rows().runs[run].number));
    m_way->setWay(wayOf(draft().router(), draft().timetable().runs[draft().check().runs[run].read.value()]));
}

TimetableEdit RunWayForm::apply()
{
    return changeWayOfRun(draft(), m_run, m_way->way(), m_margin());
}

} // namespace raillab
