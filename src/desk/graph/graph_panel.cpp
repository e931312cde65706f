#include "raillab/desk/graph/corridor_chooser.h"
#include "raillab/desk/graph/graph_view.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCheckBox>

namespace raillab {
namespace {

class GraphPanel : public Panel {
public:
    explicit GraphPanel(Workplace& place)
        : m_place(place), m_view(new GraphView(place)), m_corridors(new CorridorChooser(place))
    {
        connect(m_corridors, &CorridorChooser::changed, this, [this] {
            m_hasCorridor = false;
            refresh();
        });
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
        // The way of a run may change at any time, but not that between two stations.
        if (!std::exchange(m_hasCorridor, true) || m_corridors->run()) {
            m_view->setCorridor(m_corridors->corridor());
        }
        m_view->setNow(m_place.state().now);
    }

private:
    void reveal(const Conflict& conflict)
    {
        refresh();
        if (const auto run = conflict.second.run ? conflict.second.run : conflict.first.run;
            run && !m_view->shows(conflict)) {
            m_corridors->choose(*run);
        }
        m_view->reveal(conflict.begin);
    }

    Workplace& m_place;
    GraphView* m_view;
    CorridorChooser* m_corridors;
    bool m_hasCorridor = false;
};

} // namespace

Panel* makeGraphPanel(Workplace& place)
{
    return new GraphPanel(place);
}

} // namespace raillab
