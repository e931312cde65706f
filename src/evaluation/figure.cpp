#include "raillab/evaluation/figure.h"

#include "raillab/core/lab_time.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

constexpr double leftMargin = 72;
constexpr double rightMargin = 28;
constexpr double topMargin = 52;
constexpr double bottomMargin = 46;

std::string mark(std::string_view tag, const std::string& attributes, std::string_view tip)
{
    return tip.empty() ? fmt::format("<{} {}/>\n", tag, attributes)
                       : fmt::format("<{0} {1}><title>{2}</title></{0}>\n", tag, attributes, escaped(tip));
}

std::string strokeOf(const Ink& ink)
{
    return fmt::format(R"(fill="none" stroke="{}" stroke-width="{}" opacity="{}"{})", ink.colour, ink.width,
                       ink.opacity, ink.isDashed ? R"( stroke-dasharray="5 3")" : "");
}

std::string words(Point at, std::string_view text, std::string_view attributes)
{
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", at.x, at.y, attributes, escaped(text));
}

} // namespace

std::string escaped(std::string_view text)
{
    std::string result = printable(text);
    for (const auto& [letter, entity] :
         {std::pair("&", "&amp;"), {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}}) {
        result = replaced(result, letter, entity);
    }
    return result;
}

std::string colourOf(std::size_t series)
{
    constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"};
    return colours[series % colours.size()];
}

Axis Axis::numbers(std::string title, double least, double most)
{
    most = most > least ? most : least + 1;
    const double rough = (most - least) / 6;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    const double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
    const long first = std::lround(std::floor(least / step));
    const long last = std::lround(std::ceil(most / step));
    Axis axis{std::move(title), static_cast<double>(first) * step, static_cast<double>(last) * step};
    for (long i = first; i <= last; ++i) {
        axis.ticks.push_back({static_cast<double>(i) * step, fmt::format("{:.8g}", static_cast<double>(i) * step)});
    }
    return axis;
}

Axis Axis::clock(double from, double to)
{
    constexpr auto steps = std::to_array<double>({1, 2, 5, 10, 15, 30, 60, 120, 360, 1440, 1e9});
    const double step =
        60 * *std::ranges::find_if(steps, [&](double minutes) { return std::abs(to - from) / (60 * minutes) <= 16; });
    Axis axis{"", from, to};
    for (long i = std::lround(std::ceil(std::min(from, to) / step));
         static_cast<double>(i) * step <= std::max(from, to); ++i) {
        const std::string time = formatClock(toLabTime(seconds(static_cast<double>(i) * step)));
        axis.ticks.push_back({static_cast<double>(i) * step, time.substr(0, time.size() - 3)});
    }
    return axis;
}

Axis Axis::names(const std::vector<std::string>& names)
{
    Axis axis{"", -0.5, static_cast<double>(names.size()) - 0.5};
    for (const std::string& name : names) {
        axis.ticks.push_back({static_cast<double>(axis.ticks.size()), name});
    }
    return axis;
}

Figure::Figure(std::string title, Axis x, Axis y, Point size)
    : m_title(std::move(title)), m_x(std::move(x)), m_y(std::move(y)), m_size(size)
{
}

Point Figure::onPage(Point point) const
{
    const auto share = [](const Axis& axis, double value) {
        return axis.to == axis.from ? 0.5 : std::clamp((value - axis.from) / (axis.to - axis.from), 0.0, 1.0);
    };
    return {std::lerp(leftMargin, m_size.x - rightMargin, share(m_x, point.x)),
            std::lerp(m_size.y - bottomMargin, topMargin, share(m_y, point.y))};
}

void Figure::line(std::span<const Point> points, const Ink& ink, std::string_view tip)
{
    std::string list;
    Point last{-1, -1};
    for (const Point& each : points) {
        // What the eye cannot tell apart is left out.
        if (const Point point = onPage(each);
            std::hypot(point.x - last.x, point.y - last.y) > 0.7 || &each == &points.back()) {
            list += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
            last = point;
        }
    }
    m_marks += mark("polyline", fmt::format("points=\"{}\" {}", list, strokeOf(ink)), tip);
}

void Figure::box(Point corner, Point opposite, const Ink& ink, std::string_view tip)
{
    const Point a = onPage(corner);
    const Point b = onPage(opposite);
    m_marks += mark("rect",
                    fmt::format(R"(x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" opacity="{}")",
                                std::min(a.x, b.x), std::min(a.y, b.y), std::abs(a.x - b.x), std::abs(a.y - b.y),
                                ink.colour, ink.opacity),
                    tip);
}

void Figure::dot(Point at, const Ink& ink, std::string_view tip)
{
    m_marks += mark("circle",
                    fmt::format(R"(cx="{:.1f}" cy="{:.1f}" r="{}" fill="{}" opacity="{}")", onPage(at).x, onPage(at).y,
                                2 * ink.width, ink.colour, ink.opacity),
                    tip);
}

void Figure::text(Point at, std::string_view text, const Ink& ink)
{
    m_marks += words({onPage(at).x, onPage(at).y - 4}, text,
                     fmt::format(R"(text-anchor="middle" font-size="10" fill="{}")", ink.colour));
}

void Figure::legend(std::string_view name, const Ink& ink)
{
    const double x = leftMargin + m_legendWidth;
    m_legend += mark("path", fmt::format("d=\"M{} 37h20\" {}", x, strokeOf(ink)), {}) + words({x + 25, 41}, name, "");
    m_legendWidth += 42 + 6.6 * static_cast<double>(name.size());
}

std::string Figure::grid() const
{
    const Point low = onPage({m_x.from, m_y.from});
    const Point high = onPage({m_x.to, m_y.to});
    const std::string faint = strokeOf({"#dddddd", 1});
    std::string text;
    std::array<double, 2> ends{-1e9, -1e9}; // Of two rows of labels.
    for (const auto& [at, label] : m_x.ticks) {
        const double x = onPage({at, 0}).x;
        const double half = 4.2 * static_cast<double>(label.size()) + 3;
        text += mark("path", fmt::format("d=\"M{:.1f} {}V{}\" {}", x, low.y, high.y, faint), {});
        if (const std::size_t row = x - half < ends[0] ? 1 : 0;
            x - half >= ends[row] && (row == 0 || m_x.title.empty())) {
            text += words({x, low.y + 16 + 14 * static_cast<double>(row)}, label, R"(text-anchor="middle")");
            ends[row] = x + half;
        }
    }
    for (const auto& [at, label] : m_y.ticks) {
        const double y = onPage({0, at}).y;
        text += mark(
            "path", fmt::format("d=\"M{} {:.1f}H{}\" {}", low.x, y, high.x, at == 0 ? strokeOf({"#888888", 1}) : faint),
            {});
        text += words({low.x - 6, y + 4}, label, R"(text-anchor="end")");
    }
    return text + words({(low.x + high.x) / 2, low.y + 36}, m_x.title, R"(text-anchor="middle")") +
           words({-(low.y + high.y) / 2, 16}, m_y.title, R"x(text-anchor="middle" transform="rotate(-90)")x");
}

std::string Figure::svg() const
{
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" role="img" )"
        R"(aria-label="{2}" font-family="sans-serif" font-size="12" fill="#222222">)"
        "\n<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n{3}{4}{5}{6}</svg>\n",
        m_size.x, m_size.y, escaped(m_title), words({leftMargin, 20}, m_title, R"(font-size="14" font-weight="bold")"),
        m_legend, grid(), m_marks);
}

} // namespace raillab
