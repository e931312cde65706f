#pragma once

#include "raillab/desk/widgets/theme.h"
#include "raillab/diagram/corridor.h"

#include <QPainter>

namespace raillab {

/// The distance axis of a graph, with the stations' names above it. Where they do not fit side by side it gives their
/// codes, and where those do not either, it slants the names.
class StationAxis {
public:
    /// It runs from `left` to `right`, in pixels.
    StationAxis(const Infrastructure& infrastructure, const Corridor& corridor, double left, double right,
                const QFont& font);

    struct Name {
        QString words;
        double post; ///< Where its station's line is.
        double x;    ///< Of its middle or, if it is slanted, of its beginning.
    };

    [[nodiscard]] const std::vector<Name>& names() const { return m_names; }
    /// Then the names are slanted.
    [[nodiscard]] bool isCrowded() const { return m_isSlanted; }
    [[nodiscard]] double height() const { return m_height; }
    [[nodiscard]] double xOf(Length at) const;
    void draw(QPainter& painter, const Theme& theme, double bottom) const;

private:
    [[nodiscard]] bool placeLevel(const std::vector<Corridor::Post>& posts, const QStringList& words);
    void placeSlanted(const std::vector<Corridor::Post>& posts, const QStringList& words);

    QFont m_font;
    std::pair<Length, Length> m_extent;
    double m_left;
    double m_right;
    double m_rightMargin;
    double m_height = 20;
    bool m_isSlanted = false;
    std::vector<Name> m_names;
};

} // namespace raillab
