#pragma once

#include "raillab/desk/track/screen_sheet.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/diagram/labeller.h"
#include "raillab/state/lab_state.h"

#include <QPainter>

namespace raillab {

/// Writes the names into a track diagram. One for which there is no room is left out, and shows when pointed at.
class TrackNames {
public:
    TrackNames(const Infrastructure& infrastructure, const LabState& state, const ScreenSheet& screen,
               QPainter& painter, const Theme& theme);

    void draw();

private:
    [[nodiscard]] bool isVisible(ElementId id) const;
    [[nodiscard]] QString briefNameOf(ElementId id) const;
    void keepClear(const QRectF& box);
    [[nodiscard]] bool findsRoom(const Continuation& continuation, QPointF beside);
    void drawCaptions();
    void drawTrackNumbers();
    void drawSignalName(ElementId id);
    void drawSwitchName(ElementId id);
    /// `above` is how far the name should be above the point, or below it if negative.
    void drawBeside(QPointF point, double above, const QString& name);

    const Infrastructure& m_infrastructure;
    const LabState& m_state;
    ScreenSheet m_screen;
    QPainter& m_painter;
    const Theme& m_theme;
    Labeller m_labeller;
};

} // namespace raillab
