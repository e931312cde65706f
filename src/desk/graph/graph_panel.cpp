#include "raillab/desk/graph/graph_view.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCheckBox>

namespace raillab {
namespace {

class GraphPanel : public Panel {
public:
    explicit GraphPanel(Workplace& place)
        : m_place(place), m_view(new GraphView(place)),
          m_corridors(chooser("corridor", say("The line or train along which the graph runs"), 26))
    {
        const Timetable& timetable = place.scenario().timetable;
        for (const RunId id : linesOf(timetable)) {
            const auto& calls = timetable.runs[id].calls;
            const auto name = [&](std::size_t call) {
                return shortNameOf(place.infrastructure()[calls[call].station]);
            };
            m_corridors->addItem(
                calls.size() == 1 ? say("%1, as %2", name(0), timetable.runs[id].number)
                                  : say("%1 – %2, as %3", name(0), name(calls.size() - 1), timetable.runs[id].number),
                dataOf(id));
        }
        m_corridors->insertSeparator(m_corridors->count());
        addRuns(*m_corridors, timetable);
        connect(m_corridors, &QComboBox::currentIndexChanged, this, &GraphPanel::refresh);
        connect(&place, &Workplace::conflictSought, this, &GraphPanel::reveal);

        auto* stairways = new QCheckBox(say("Blocking times"));
        stairways->setChecked(true);
        connect(stairways, &QCheckBox::toggled, m_view, &GraphView::setShowsStairways);
        QLabel* hint = elasticLabel("faint");
        hint->setText(say("Drag a path to bend it, or a stop to hold it."));
        hint->setToolTip(
            say("Dotted is planned, thick is driven, and thin is forecast. Hatched red is a conflict. Dragging with "
                "Shift adds a stop. The wheel shifts the time, and with Ctrl stretches it."));
        setLayout(column({row({m_corridors, stairways, hint,
                               button("graphNow", say("Now"), [this] { m_view->showNow(); }), m_view->exportButton()}),
                          m_view}));
        setFocusProxy(m_view);
    }

    void refresh() override
    {
        if (m_corridors->currentData().isValid()) {
            m_view->setCorridor(chosen<RunId>(*m_corridors));
        }
        m_view->setNow(m_place.state().now);
    }

private:
    void reveal(const Conflict& conflict)
    {
        refresh();
        if (const auto run = conflict.second.run ? conflict.second.run : conflict.first.run;
            run && !m_view->shows(conflict)) {
            m_corridors->setCurrentIndex(m_corridors->findData(dataOf(*run)));
        }
        m_view->reveal(conflict.begin);
    }

    Workplace& m_place;
    GraphView* m_view;
    QComboBox* m_corridors;
};

} // namespace

Panel* makeGraphPanel(Workplace& place)
{
    return new GraphPanel(place);
}

} // namespace raillab
