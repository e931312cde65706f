#pragma once

#include "raillab/desk/editor/track/page_view.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/editing/drawing_board.h"

#include <QPainter>

namespace raillab {

class Labeller;

/// The drawing as a canvas shows it at one moment: it paints it, and says what lies under the pointer.
class PageScene {
public:
    PageScene(const DrawingBoard& board, const PageView& view);

    /// A symbol, a station's name or a track. It is empty if nothing is near.
    [[nodiscard]] Selection pick(QPointF point) const;
    /// Beside its track if that is where it is drawn.
    [[nodiscard]] QPointF symbolOf(ElementId id) const;

    void paintGrid(QPainter& painter, const Theme& theme) const;
    void paintTrack(QPainter& painter, const Theme& theme) const;
    /// With its overlap, and the switches and signals that protect its flank.
    void paintRoute(QPainter& painter, const Theme& theme, const Route& route) const;
    void paintFlank(QPainter& painter, const Theme& theme, const FlankProtection& flank) const;
    void paintSymbols(QPainter& painter, const Theme& theme) const;
    void paintNames(QPainter& painter, const Theme& theme) const;
    void paintFindings(QPainter& painter, const Theme& theme) const;
    [[nodiscard]] QPolygonF lineOf(const Outline& outline, Point shift = {}) const;

private:
    [[nodiscard]] bool isShown(ElementId id) const;
    /// One pixel long.
    [[nodiscard]] QPointF aheadOf(ElementId id) const;
    void paintSymbol(QPainter& painter, const Theme& theme, ElementId id) const;
    void paintNamesOfSymbols(QPainter& painter, const Theme& theme, Labeller& labeller) const;
    void paintEnd(QPainter& painter, const Theme& theme, ElementId id) const;

    const DrawingBoard& m_board;
    const Layout& m_layout;
    PageView m_view;
    double m_unit;                     ///< The size of a symbol, in pixels.
    std::vector<SectionId> m_sections; ///< That reach into the view,
    std::vector<ElementId> m_symbols;  ///< and the elements there that are shown at this zoom.
    std::vector<std::pair<StationId, QPointF>> m_captions;
};

} // namespace raillab
