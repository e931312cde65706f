#pragma once

#include "raillab/desk/track/screen_sheet.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/workplace.h"

#include <QPainter>

namespace raillab {

/// The numbers of the trains in a track diagram. A station's sheet also has the next train to come by each line.
class TrainLabels {
public:
    struct Label {
        VehicleId vehicle;
        QString words;
        QRectF box;
        bool leadsRight;
        bool isApproaching = false;

        void draw(QPainter& painter, const Theme& theme, bool isSelected) const;
    };

    TrainLabels(const Workplace& place, const ScreenSheet& screen, const QFont& font);

    /// Its number, its delay and how it is driven.
    [[nodiscard]] static QString wordsOf(const Workplace& place, VehicleId vehicle);

    [[nodiscard]] const std::vector<Label>& all() const { return m_labels; }
    [[nodiscard]] const Label* at(QPointF point) const;
    void draw(QPainter& painter, const Theme& theme) const;

private:
    [[nodiscard]] QRectF boxOf(const QString& words) const;
    void addOnTrack(VehicleId vehicle, const Spot& middle);
    void addApproaching(std::span<const VehicleId> vehicles);

    const Workplace& m_place;
    ScreenSheet m_screen;
    QFont m_font;
    std::vector<Label> m_labels;
};

} // namespace raillab
