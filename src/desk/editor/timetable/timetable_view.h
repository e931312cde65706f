#pragma once

#include "raillab/editing/timetable_changes.h"

#include <QLabel>
#include <QPushButton>
#include <QSpinBox>

namespace raillab {

class CallTable;
class NewTrainForm;
class RepeatRunForm;
class RunTable;
class RunWayForm;
class TextTable;
class TimetableForm;
class TimetableGraph;

/// Lays out the tables, graph, forms and buttons that edit a draft, and keeps them on the same run.
class TimetableView : public QWidget {
public:
    /// The draft must outlive it. `changed` is called after each change; `amends` is as in TimetableDraft::change.
    TimetableView(TimetableDraft& draft, std::function<void(bool amends)> changed);

    /// After someone else has changed the draft.
    void reload();
    void showMessage(const QString& words);

private:
    /// What a button needs before it can be pressed.
    enum class Need : std::uint8_t { Run, ReadRun, Call, CallOnTheWay };

    [[nodiscard]] QPushButton* action(const char* name, const QString& words, Need need, std::function<void()> deed);
    [[nodiscard]] QWidget* makeTablesPane();
    [[nodiscard]] QWidget* makeGraphPane();
    void connectViews();
    /// Null closes the one that is open.
    void openForm(TimetableForm* form);
    void finish(const TimetableEdit& edit);
    void showNotes(const std::vector<Phrase>& notes);
    void bringIntoView(std::size_t run);
    void keepPickedRunInView();
    void refresh();
    void enableButtons();
    [[nodiscard]] const Run* pickedRun() const;
    [[nodiscard]] DraftCall pickedCall() const;
    [[nodiscard]] double margin() const;

    TimetableDraft& m_draft;
    std::function<void(bool amends)> m_changed;
    std::string m_shownText;
    std::size_t m_shownRuns = 0;
    std::size_t m_run = 0;      ///< Among those of TimetableDraft::rows().
    std::size_t m_corridor = 0; ///< The run along whose way the graph lies.
    NewTrainForm* m_newTrainForm;
    RepeatRunForm* m_repeatForm;
    RunWayForm* m_wayForm;
    RunTable* m_runs;
    CallTable* m_calls;
    TimetableGraph* m_graph;
    TextTable* m_shortcomings;
    QSpinBox* m_margin;
    QLabel* m_notes;
    QLabel* m_refusal;
    QPushButton* m_newTrain = nullptr;
    QPushButton* m_toggleStop = nullptr;
    std::vector<std::pair<QPushButton*, Need>> m_buttons;
};

} // namespace raillab
