#pragma once

#include "raillab/desk/track/track_symbols.h"
#include "raillab/desk/track/train_labels.h"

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

    TrackScene(const Workplace& place, const ScreenSheet& screen, const QFont& font);
    /// Without trains.
    TrackScene(const Infrastructure& infrastructure, const LabState& state, const ScreenSheet& screen);

    void draw(QPainter& painter, const Theme& theme) const;

    /// Of all that the sheet shows.
    [[nodiscard]] std::vector<Anchor> anchors() const;
    [[nodiscard]] std::optional<Target> targetAt(QPointF point) const;
    [[nodiscard]] std::optional<VehicleId> trainAt(QPointF point) const;
    /// The signals and switches under the train's label.
    [[nodiscard]] std::vector<ElementId> coveredBy(VehicleId vehicle) const;

private:
    void drawTrack(QPainter& painter, const TrackSymbols& symbols, const TrackLooks& looks) const;
    void drawRouteArrows(QPainter& painter, const Theme& theme, const TrackLooks& looks) const;
    void drawPlatforms(QPainter& painter, const Theme& theme) const;
    void drawCircuitMarks(QPainter& painter, const Theme& theme, TrackSymbols& symbols) const;
    void drawSymbols(const QPainter& painter, TrackSymbols& symbols) const;

    const LabState& m_state;
    const Infrastructure& m_infrastructure;
    ScreenSheet m_screen;
    const Sheet& m_sheet;
    double m_unit;
    std::optional<TrainLabels> m_trains;
};

} // namespace raillab
