#pragma once

#include "raillab/desk/track/track_scene.h"
#include "raillab/diagram/labeller.h"
#include "raillab/diagram/track_map.h"

namespace raillab {

/// The part of a map that is in a window, with the lab's state in it. It keeps all that does not change with the state.
class MapScene {
public:
    struct Frame {
        QSize window;
        QPointF origin; ///< Of the map's corner.
        double scale;   ///< The pixels of a metre.

        friend bool operator==(const Frame&, const Frame&) = default;
    };

    /// From this scale on, tracks lie far enough apart for their signals and switches.
    static constexpr double scaleOfSymbols = 0.25;
    /// The pixels at the bottom that are kept for the credit.
    static constexpr double footer = 24;

    MapScene(const Workplace& place, const TrackMap& map, const Frame& frame, const QFont& font);

    [[nodiscard]] const Frame& frame() const { return m_frame; }
    void draw(QPainter& painter, const Theme& theme) const;

    /// Of all that can be pointed at. A train's is its head.
    [[nodiscard]] std::optional<QPointF> pointOf(Target target) const;
    [[nodiscard]] std::optional<Target> targetAt(QPointF point) const;

private:
    struct Track {
        const Stroke* stroke;
        QPolygonF line;
    };
    struct Symbol {
        ElementId element;
        QPointF point;
        QPointF up;
    };
    struct Name {
        StationId station;
        QPointF point;
        std::optional<QRectF> box; ///< None if there is no room for it.
    };

    [[nodiscard]] QPointF onScreen(Point point) const;
    [[nodiscard]] QRectF surroundings() const;
    [[nodiscard]] double unit() const;
    [[nodiscard]] QFont fontOf(int pixels) const;
    [[nodiscard]] std::optional<TrackMap::Position> headOf(VehicleId vehicle) const;
    [[nodiscard]] std::vector<TrainLabels::Label> trainLabels() const;
    void findTracks();
    void findSymbols();
    void placeNames();
    void drawTrack(QPainter& painter, const Theme& theme, const TrackSymbols& symbols) const;
    void drawNames(QPainter& painter, const Theme& theme) const;
    void drawTrains(QPainter& painter, const Theme& theme) const;
    void drawScaleBar(QPainter& painter, const Theme& theme) const;

    const Workplace& m_place;
    const TrackMap& m_map;
    Frame m_frame;
    QFont m_font;
    std::vector<Track> m_tracks;
    std::vector<Symbol> m_symbols;
    std::vector<Name> m_names;
};

} // namespace raillab
