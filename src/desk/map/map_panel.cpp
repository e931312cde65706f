#include "raillab/desk/map/map_view.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

class MapPanel : public Panel {
public:
    explicit MapPanel(Workplace& place) : m_view(new MapView(place)), m_hint(elasticLabel())
    {
        m_hint->setObjectName("mapHint");
        connect(m_view, &MapView::hintChanged, this, &MapPanel::showHint);
        setLayout(column({row({m_hint, m_view->buttons()}), m_view}));
        setFocusProxy(m_view);
    }

    void refresh() override
    {
        m_view->update();
        showHint();
    }

private:
    void showHint()
    {
        m_hint->setText(m_view->hint());
        m_hint->setToolTip(plainTip(m_hint->text()));
    }

    MapView* m_view;
    QLabel* m_hint;
};

} // namespace

Panel* makeMapPanel(Workplace& place)
{
    return new MapPanel(place);
}

} // namespace raillab
