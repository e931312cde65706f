#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/formats/output_file.h"
#include "raillab/study/reports.h"

#include <QDesktopServices>
#include <QPlainTextEdit>
#include <QUrl>

namespace raillab {
namespace {

/// Before and during a run it has the exercise's briefing and asks for the ratings. Afterwards it compares the run with
/// `none`, `auto` and the run that it was taken over from.
class DebriefPanel : public Panel {
public:
    explicit DebriefPanel(Workplace& place)
        : m_place(place), m_briefing(new QPlainTextEdit(text(place.scenario().exercise.briefing))),
          m_rating(new QWidget), m_scores(new TextTable("scoreTable", {say("Dispatcher"), say("Weighted"),
                                                                       say("Stop delay"), say("Unplanned stops")})),
          m_conflicts(
              new TextTable("reactionTable", {say("Train"), say("Held up by"), say("Reaction"), say("Outcome")})),
          m_state(elasticLabel("faint")),
          m_compare(button("compare", say("Compare with none and auto"), [this] { compare(); })),
          m_open(button("openReport", say("Open the report"),
                        [this] { QDesktopServices::openUrl(QUrl::fromLocalFile(text(reportFile().string()))); }))
    {
        m_briefing->setObjectName("briefing");
        m_briefing->setAccessibleName(say("Briefing"));
        m_briefing->setReadOnly(true);
        QBoxLayout* choices = row({});
        const std::array names{say("Idle"), say("Relaxed"), say("Busy"), say("High"), say("Too high")};
        for (int workload = 1; const QString& name : names) {
            choices->addWidget(button(("rate" + std::to_string(workload)).c_str(), name,
                                      [this, workload] { m_place.rate(workload); }));
            ++workload;
        }
        m_rating->setLayout(column({label(say("How was your workload just now?"), "heading"), choices}));
        m_worker.setMaxThreadCount(1);
        setLayout(column({m_rating, m_briefing, m_scores, m_conflicts, m_state, row({m_compare, m_open})}));
        setFocusProxy(m_briefing);
        refresh();
    }

    void refresh() override
    {
        const published::Session& session = m_place.state().session;
        const bool canCompare = session.isClosed && !session.isReplaying && !session.folder.empty();
        if (canCompare && !m_hasBegun && m_place.wantsDebrief()) {
            compare();
        }
        m_rating->setVisible(m_place.awaitsRating());
        m_briefing->setVisible(!m_isDone && !m_briefing->document()->isEmpty());
        m_compare->setVisible(!m_hasBegun);
        m_compare->setEnabled(canCompare);
        for (QWidget* result : std::array<QWidget*, 3>{m_scores, m_conflicts, m_open}) {
            result->setVisible(m_isDone);
        }
        if (!m_hasBegun) {
            m_state->setText(canCompare ? "" : say("The debrief follows the run, if it has a folder."));
        }
    }

private:
    [[nodiscard]] std::filesystem::path reportFile() { return absolute(m_place.state().session.folder) / reportName; }

    void compare()
    {
        m_hasBegun = true;
        m_state->setText(say("Operating the same case under none and auto…"));
        std::vector folders{m_place.state().session.folder};
        if (!m_place.takenOverFrom().empty()) {
            folders.insert(folders.begin(), m_place.takenOverFrom());
        }
        m_worker.start([this, folders, file = reportFile()] {
            Diagnostics diagnostics;
            const auto report = reportOnRuns(folders, true, diagnostics);
            const Result<> written =
                report ? writeFile(file, report->html) : Refusal{describe(diagnostics.all().back())};
            QMetaObject::invokeMethod(this, [this, report, written] {
                m_state->setText(written ? "" : text(written.error().reason));
                if (report) {
                    present(*report);
                }
            });
        });
        refresh();
    }

    void present(const Report& report)
    {
        using enum TextTable::Tone;
        std::vector<TextTable::Row> rows;
        const auto& variants = report.comparison.scenarios().front().variants;
        for (std::size_t i = 0; i < variants.size(); ++i) {
            const bool isOwn = i + 2 == variants.size();
            const bool isOriginal = !isOwn && i > 0 && i + 1 < variants.size();
            rows.push_back({{isOwn        ? say("This run")
                             : isOriginal ? say("The original")
                                          : text(variants[i].name),
                             durationText(variants[i].weighted.delays.final),
                             durationText(variants[i].weighted.stopDelay), QString::number(variants[i].unplannedStops)},
                            isOwn ? Accent : Plain,
                            i});
        }
        m_scores->setRows(std::exchange(rows, {}));
        for (const ConflictEpisode& each : report.conflicts) {
            rows.push_back({{text(each.second), text(each.first),
                             each.reacted ? durationText(toSeconds(*each.reacted - each.seen)) : "–",
                             !each.isResolved ? say("happened")
                             : each.reacted   ? say("resolved")
                                              : say("went away")},
                            each.isResolved ? Plain : Warning,
                            rows.size()});
        }
        m_conflicts->setRows(std::move(rows));
        m_isDone = true;
        refresh();
    }

    Workplace& m_place;
    QPlainTextEdit* m_briefing;
    QWidget* m_rating;
    TextTable* m_scores;
    TextTable* m_conflicts;
    QLabel* m_state;
    QPushButton* m_compare;
    QPushButton* m_open;
    bool m_hasBegun = false;
    bool m_isDone = false;
    QThreadPool m_worker; ///< Last, so that it has finished before the rest goes.
};

} // namespace

Panel* makeDebriefPanel(Workplace& place)
{
    return new DebriefPanel(place);
}

} // namespace raillab
