#pragma once

#include "raillab/desk/track/sheet_view.h"

namespace raillab {

/// The track diagram of a run. A click on one signal and then on another sets a route, and all else has a menu.
class TrackView : public SheetView {
    Q_OBJECT

public:
    explicit TrackView(Workplace& place);

    void setShunting(bool isShunting) { m_isShunting = isShunting; }
    [[nodiscard]] QString hint() const override;

private:
    void draw(QPainter& painter, const Theme& theme) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    [[nodiscard]] std::vector<TrackScene::Anchor> anchors() const override { return scene().anchors(); }
    [[nodiscard]] std::optional<Target> targetAt(QPointF point) const override { return scene().targetAt(point); }
    void activate() override;

    [[nodiscard]] TrackScene scene() const { return {m_place, screenSheet(), font()}; }
    void openMenu(Target target);

    Workplace& m_place;
    bool m_isShunting = false;
    std::optional<ElementId> m_start; ///< Of the route that is being set.
};

} // namespace raillab
