#pragma once

#include "raillab/desk/track/track_looks.h"
#include "raillab/desk/widgets/theme.h"

#include <QPainter>

namespace raillab {

/// Paints what stands on the track, the same in the diagram and on the map.
class TrackSymbols {
public:
    /// `unit` is the size of a symbol, in pixels.
    TrackSymbols(const Infrastructure& infrastructure, const LabState& state, QPainter& painter, const Theme& theme,
                 double unit);

    [[nodiscard]] static bool hasSymbol(const Element& element);
    /// Whether it is a signal or switch that an import has invented, or a gap that it has repaired.
    [[nodiscard]] static bool isMarkedInvented(const Element& element);

    /// `up` is a step of one pixel along its track, in the section's direction.
    void draw(ElementId id, QPointF centre, QPointF up);
    void drawCross(QPointF centre);
    [[nodiscard]] QPen penOf(TrackLooks::Look look) const;
    /// Of the band under a circuit that is blocked or restricted.
    [[nodiscard]] std::optional<QPen> penOfRestriction(CircuitId id) const;
    /// Says what the mark on invented things means, from that point to the right.
    void drawLegend(QPointF left);

private:
    void drawSignal(ElementId id, QPointF centre, QPointF ahead);
    void drawDistantSignal(ElementId id, QPointF centre, QPointF ahead);
    void drawSwitch(ElementId id, QPointF centre);
    void drawInventedMark(QPointF centre, double radius);

    const Infrastructure& m_infrastructure;
    const LabState& m_state;
    QPainter& m_painter;
    const Theme& m_theme;
    double m_unit;
};

/// Dark on amber.
void drawTag(QPainter& painter, const Theme& theme, QPointF centre, const QString& words);

} // namespace raillab
