#pragma once

#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/workplace.h"
#include "raillab/diagram/sheet.h"

#include <QPainter>

namespace raillab {

/// What can be pointed at in the track diagram.
using Target = std::variant<ElementId, CircuitId, VehicleId, StationId>;

/// A sheet on the screen, with the lab's state in it.
class TrackScene {
public:
    struct Anchor {
        Target target;
        QPointF point;
    };

    /// `scale` is the pixels of a column and a lane, and `origin` where the sheet's corner lies.
    TrackScene(const Workplace& place, const Sheet& sheet, QPointF origin, QSizeF scale, const QFont& font);

    void draw(QPainter& painter, const Theme& theme) const;

    /// Of all that the sheet shows.
    [[nodiscard]] std::vector<Anchor> anchors() const;
    [[nodiscard]] std::optional<QPointF> pointOf(Target target) const;
    [[nodiscard]] std::optional<Target> targetAt(QPointF point) const;

private:
    struct Badge {
        VehicleId vehicle;
        QString words;
        QRectF box;
        bool leadsRight;
    };

    [[nodiscard]] QPointF onScreen(Point onSheet) const;
    [[nodiscard]] QPointF pointOf(ElementId id) const { return onScreen(m_sheet.map(m_place.schematic().points[id])); }
    [[nodiscard]] std::vector<Badge> badges() const;
    void drawTrack(QPainter& painter, const Theme& theme) const;
    void drawCircuitMarks(QPainter& painter, const Theme& theme) const;
    void drawCaptions(QPainter& painter, const Theme& theme) const;
    void drawSignal(QPainter& painter, const Theme& theme, ElementId id) const;
    void drawDistantSignal(QPainter& painter, const Theme& theme, ElementId id) const;
    void drawSwitch(QPainter& painter, const Theme& theme, ElementId id) const;
    void drawBadge(QPainter& painter, const Theme& theme, const Badge& badge) const;

    const Workplace& m_place;
    const LabState& m_state;
    const Infrastructure& m_infrastructure;
    const Sheet& m_sheet;
    QPointF m_origin;
    QSizeF m_scale;
    double m_unit; ///< The size of a symbol.
    bool m_showsNames;
    QFont m_badgeFont;
};

} // namespace raillab
