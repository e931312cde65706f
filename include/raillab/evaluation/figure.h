#pragma once

#include "raillab/model/element.h"

#include <functional>
#include <span>

namespace raillab {

/// As text in HTML or SVG, also within quotes.
[[nodiscard]] std::string escaped(std::string_view text);

struct Axis {
    struct Tick {
        double at;
        std::string label;
    };

    std::string title;
    double from = 0; ///< At the left or bottom. It may be the greater.
    double to = 1;
    std::vector<Tick> ticks;

    /// Widened to round numbers.
    [[nodiscard]] static Axis numbers(std::string title, double least, double most);
    /// Seconds since midnight, as times of day.
    [[nodiscard]] static Axis clock(double from, double to);
    /// The first is at 0, the next at 1.
    [[nodiscard]] static Axis names(const std::vector<std::string>& names);
};

struct Ink {
    std::string colour;
    double width = 1.6;
    bool isDashed = false;
    double opacity = 1;
};

/// Colours that people with any colour vision can tell apart (Okabe and Ito).
[[nodiscard]] std::string colourOf(std::size_t series);

/// A chart in SVG. Points are in the units of its axes. A `tip` shows when the mouse rests on the mark.
class Figure {
public:
    Figure(std::string title, Axis x, Axis y, Point size = {880, 340});

    void line(std::span<const Point> points, const Ink& ink, std::string_view tip = {});
    void box(Point corner, Point opposite, const Ink& ink, std::string_view tip = {});
    void dot(Point at, const Ink& ink, std::string_view tip = {});
    void text(Point at, std::string_view text, const Ink& ink);
    void legend(std::string_view name, const Ink& ink);

    [[nodiscard]] std::string svg() const;

private:
    [[nodiscard]] Point onPage(Point point) const;
    [[nodiscard]] std::string grid() const;

    std::string m_title;
    Axis m_x;
    Axis m_y;
    Point m_size;
    std::string m_marks;
    std::string m_legend;
    double m_legendWidth = 0;
};

} // namespace raillab
