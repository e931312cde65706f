#pragma once

#include "raillab/model/vehicle.h"

#include <QColor>
#include <QPalette>

namespace raillab {

/// The desk's colours. No state is told by colour alone: each also has a shape or a word.
struct Theme {
    QColor window;
    QColor canvas;
    QColor raised;
    QColor border;
    QColor text;
    QColor faint;
    QColor track;
    QColor accent;
    QColor red;
    QColor green;
    QColor amber;
    QColor invented; ///< Of the mark on what an import has made up.
    std::array<QColor, 6> classes;

    [[nodiscard]] static Theme dark();
    [[nodiscard]] static Theme light();
    /// The one that has been applied to a widget.
    [[nodiscard]] static Theme of(const QPalette& palette);

    [[nodiscard]] QColor colourOf(TrainClass trainClass) const { return classes[static_cast<std::size_t>(trainClass)]; }
    /// To the whole application.
    void apply() const;
};

[[nodiscard]] inline QColor withAlpha(QColor colour, int alpha)
{
    colour.setAlpha(alpha);
    return colour;
}

} // namespace raillab
