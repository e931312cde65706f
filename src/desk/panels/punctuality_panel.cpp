#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/evaluation/summary.h"

#include <QLocale>

namespace raillab {
namespace {

/// Of the runs that have ended, so that it gives away no delay that is yet to come.
class PunctualityPanel : public Panel {
public:
    explicit PunctualityPanel(Workplace& place)
        : m_place(place), m_safety(elasticLabel()),
          m_table(new TextTable("punctualityTable", {say("Class"), say("Runs ended"), say("Punctual"),
                                                     say("Starting delay"), say("Final delay"), say("Weighted"),
                                                     say("Unplanned stops"), say("Energy"), say("Stop delay")}))
    {
        QLabel* note = elasticLabel("faint");
        note->setText(say("Only runs that have ended count. A run is punctual if it ends less than %1 minutes late.",
                          punctualityLimit / 1min));
        QLabel* weights = elasticLabel("faint");
        weights->setObjectName("weights");
        weights->setText(explanationOfWeightedDelay(place.network().fleet));
        weights->setToolTip(plainTip(weights->text()));
        setLayout(column({m_table, m_safety, note, weights}));
        setFocusProxy(m_table);
    }

    void refresh() override
    {
        const Summary summary = summarise(m_place.results(), Counted::Completed);
        const Summary soFar = summarise(m_place.results()); // With the trains that are held up.
        std::vector<TextTable::Row> rows;
        const auto add = [&](const QString& name, const Score& score, const Score& all, TextTable::Tone tone) {
            const QString share = score.runsCompleted > 0
                                      ? QString::number(qRound(100.0 * score.runsPunctual / score.runsCompleted)) + " %"
                                      : "–";
            rows.push_back(
                {{name, say("%1 of %2", score.runsCompleted, score.runsPlanned), share,
                  durationText(score.startingDelay), durationText(all.finalDelay), durationText(all.weightedFinalDelay),
                  QString::number(score.unplannedStops), QLocale().toString(score.energy.net().kwh(), 'f', 0) + " kWh",
                  durationText(all.weightedStopDelay)},
                 tone,
                 rows.size()});
        };
        for (const auto& [trainClass, score] : summary.byClass) {
            add(nameOf(trainClass), score, soFar.byClass.at(trainClass), TextTable::Tone::Plain);
        }
        add(say("All trains"), summary.total, soFar.total, TextTable::Tone::Accent);
        m_table->setRows(std::move(rows));
        m_safety->setText(say("Safety violations: %1 · Emergency stops: %2 · Rejected messages: %3",
                              summary.safetyViolations, summary.emergencyStops, summary.messagesRejected));
    }

private:
    Workplace& m_place;
    QLabel* m_safety;
    TextTable* m_table;
};

} // namespace

Panel* makePunctualityPanel(Workplace& place)
{
    return new PunctualityPanel(place);
}

} // namespace raillab
