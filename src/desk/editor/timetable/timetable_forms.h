#pragma once

#include "editor/timetable/timetable_fields.h"
#include "raillab/editing/timetable_new_trains.h"

#include <QFrame>
#include <QLabel>

namespace raillab {

/// A strip of fields above the tables. Enter carries it out, and Escape closes it.
class TimetableForm : public QFrame {
public:
    /// After the draft has taken the change. The form shows a refusal itself.
    std::function<void(const TimetableEdit&)> onEdited;
    std::function<void()> onClosed;

protected:
    /// Its button is called `prefix` and `Apply`.
    TimetableForm(TimetableDraft& draft, QString prefix);

    /// The buttons come at the end of the last row.
    void setRows(std::initializer_list<QBoxLayout*> rows, const QString& applyWords);
    virtual TimetableEdit apply() = 0;
    /// By default, it closes.
    virtual void afterApplying() { onClosed(); }

    [[nodiscard]] TimetableDraft& draft() const { return m_draft; }

private:
    void submit();
    void keyPressEvent(QKeyEvent* event) override;
    void hideEvent(QHideEvent* event) override;

    TimetableDraft& m_draft;
    QString m_prefix;
    QLabel* m_refusal;
};

/// It stays open, and goes on to the next vehicle that has no run.
class NewTrainForm : public TimetableForm {
public:
    explicit NewTrainForm(TimetableDraft& draft);

    /// After any change of the draft.
    void proposeNumber();

private:
    TimetableEdit apply() override;
    void afterApplying() override;
    void pickIdleVehicle();
    void adoptVehicle();

    QComboBox* m_vehicle;
    QLineEdit* m_number;
    QLineEdit* m_departure;
    QSpinBox* m_margin;
    WayFields* m_way;
    QCheckBox* m_goesBack;
    QSpinBox* m_turnaround;
    QCheckBox* m_repeats;
    RepeatFields* m_repetition;
    QCheckBox* m_fits;
};

class RepeatRunForm : public TimetableForm {
public:
    explicit RepeatRunForm(TimetableDraft& draft);

    /// It must fit the layout.
    void setRun(std::size_t run);

private:
    TimetableEdit apply() override;

    std::size_t m_run = 0;
    QLabel* m_heading;
    RepeatFields* m_repetition;
    QCheckBox* m_withWayBack;
    QCheckBox* m_fits;
};

class RunWayForm : public TimetableForm {
public:
    /// `margin` is for the new times.
    RunWayForm(TimetableDraft& draft, std::function<double()> margin);

    /// It must fit the layout.
    void setRun(std::size_t run);

private:
    TimetableEdit apply() override;

    std::function<double()> m_margin;
    std::size_t m_run = 0;
    QLabel* m_heading;
    WayFields* m_way;
};

} // namespace raillab
