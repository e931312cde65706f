#include "raillab/desk/map/map_view.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

class MapPanel : public Panel {
public:
    explicit MapPanel(Workplace& place) : m_view(new MapView(place))
    {
        setLayout(column({row({m_view->hintLabel("mapHint"), m_view->buttons()}), m_view}));
        setFocusProxy(m_view);
    }

    void refresh() override { m_view->showChange(); }

private:
    MapView* m_view;
};

} // namespace

Panel* makeMapPanel(Workplace& place)
{
    return new MapPanel(place);
}

} // namespace raillab
