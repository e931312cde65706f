#include "raillab/desk/editor/track/page_view.h"

namespace raillab {
namespace {

constexpr double narrowestColumn = 0.2;
constexpr double widestColumn = 200;

} // namespace

void PageView::zoom(double factor, QPointF fixed)
{
    const Point before = onPage(fixed);
    column = std::clamp(column * factor, narrowestColumn, widestColumn);
    centre = centre + before - onPage(fixed);
}

void PageView::fit(PageBox box)
{
    constexpr double margin = 70;
    if (box.empty()) {
        *this = {.size = size};
        return;
    }
    const Point span = box.high - box.low + Point{1, 1};
    centre = box.middle();
    column = std::clamp(std::min((size.width() - margin) / span.x, (size.height() - margin) / span.y / laneShare),
                        narrowestColumn, 2 * usualColumn);
}

void PageView::reveal(Point point)
{
    constexpr double margin = 40;
    const Point reach{std::max(size.width() / 2 - margin, 1.0) / column,
                      std::max(size.height() / 2 - margin, 1.0) / column / laneShare};
    centre = {std::clamp(centre.x, point.x - reach.x, point.x + reach.x),
              std::clamp(centre.y, point.y - reach.y, point.y + reach.y)};
}

} // namespace raillab
