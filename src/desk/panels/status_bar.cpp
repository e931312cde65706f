#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"

#include <QShortcut>

namespace raillab {
namespace {

class StatusBar : public Panel {
public:
    explicit StatusBar(Workplace& place)
        : m_place(place), m_dispatcher(place.dispatcher()), m_notice(elasticLabel()), m_effect(label()),
          m_undo(button("undo", say("Undo"), [this] { m_dispatcher.edit(&Draft::undo); })),
          m_redo(button("redo", say("Redo"), [this] { m_dispatcher.edit(&Draft::redo); })),
          m_discard(button("discard", say("Discard"), [this] { m_dispatcher.edit([](Draft& draft) { draft = {}; }); })),
          m_submit(button("submit", say("Submit"), [this] { m_place.submitDraft(); }))
    {
        m_notice->setObjectName("notice");
        m_effect->setObjectName("effect");
        m_effect->setContentsMargins(8, 0, 8, 0);
        m_effect->setToolTip(plainTip(explanationOfWeightedDelay(place.network().fleet) + ' ' +
                                      say("The forecast lets the train wait that comes second to each conflict.")));
        m_submit->setProperty("primary", true);
        for (const auto& [target, keys] : {std::pair(m_undo, QKeySequence(QKeySequence::Undo)),
                                           {m_redo, QKeySequence("Ctrl+Y")},
                                           {m_discard, QKeySequence("Ctrl+D")},
                                           {m_submit, QKeySequence("Ctrl+Return")}}) {
            target->setToolTip(keys.toString(QKeySequence::NativeText));
            new QShortcut(
                keys, this,
                [this, target = target] {
                    refresh();
                    target->click();
                },
                Qt::ApplicationShortcut);
        }
        if (place.state().dispatching.address) {
            m_submit->setToolTip(say("The external dispatcher is in charge."));
        }
        connect(&m_dispatcher, &ManualDispatcher::draftChanged, this, &StatusBar::refresh);
        connect(&place, &Workplace::refused, this, [this](const Phrase& reason) {
            announce(text(formatClock(m_place.state().now)) + "  " + say("Refused: %1", translated(reason)),
                     Notice::Severity::Danger);
        });
        connect(&place, &Workplace::tried, this, [this] { announce({}, {}); });
        connect(&place.log(), &SessionLog::noted, this, [this](const Notice& notice) { announce(notice); });
        if (const auto& notices = place.log().notices(); !notices.empty()) {
            announce(notices.back());
        }
        setLayout(row({m_notice, m_effect, m_undo, m_redo, m_discard, m_submit}));
        layout()->setContentsMargins(6, 0, 4, 0);
    }

    void refresh() override
    {
        const Draft& draft = m_dispatcher.draft();
        const DelayForecast& outlook = m_dispatcher.outlook();
        const DelayForecast& preview = m_dispatcher.preview();
        m_undo->setEnabled(draft.canUndo());
        m_redo->setEnabled(draft.canRedo());
        m_discard->setEnabled(draft.canUndo());
        m_submit->setEnabled(draft.canUndo() && !m_place.state().dispatching.address &&
                             !m_place.state().session.isClosed);
        m_effect->setVisible(!m_place.state().session.isClosed);
        const auto stuck = std::ranges::count_if(preview.forecast.runs,
                                                 [](const RunForecast& run) { return run.blockedBy.has_value(); });
        const QString warning = stuck > 0 ? " · " + say("Runs that cannot get through: %1", stuck) : "";
        m_effect->setText((m_dispatcher.hasPreview()
                               ? say("Preview: weighted delay %1 → %2, at stops %3 → %4, conflicts %5 → %6",
                                     durationText(outlook.weightedDelay), durationText(preview.weightedDelay),
                                     durationText(outlook.weightedStopDelay), durationText(preview.weightedStopDelay),
                                     outlook.forecast.conflicts.size(), preview.forecast.conflicts.size())
                               : say("Forecast weighted delay: %1, at stops %2", durationText(outlook.weightedDelay),
                                     durationText(outlook.weightedStopDelay))) +
                          warning);
    }

private:
    void announce(const Notice& notice)
    {
        announce(text(formatClock(notice.time)) + "  " + sentence(notice), notice.severity);
    }

    void announce(const QString& words, Notice::Severity severity)
    {
        const Theme theme = Theme::of(palette());
        QPalette colours = m_notice->palette();
        colours.setColor(QPalette::WindowText,
                         std::array{theme.text, theme.amber, theme.red}[static_cast<std::size_t>(severity)]);
        m_notice->setPalette(colours);
        m_notice->setText(words);
        m_notice->setToolTip(plainTip(words));
    }

    Workplace& m_place;
    ManualDispatcher& m_dispatcher;
    QLabel* m_notice;
    QLabel* m_effect;
    QPushButton* m_undo;
    QPushButton* m_redo;
    QPushButton* m_discard;
    QPushButton* m_submit;
};

} // namespace

Panel* makeStatusBar(Workplace& place)
{
    return new StatusBar(place);
}

} // namespace raillab
