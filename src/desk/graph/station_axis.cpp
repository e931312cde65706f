#include "raillab/desk/graph/station_axis.h"

#include "raillab/desk/widgets/chart.h"
#include "raillab/desk/widgets/words.h"

#include <QtMath>

namespace raillab {
namespace {

constexpr double axisMargin = 26;
constexpr double nameSlant = 35;   ///< In degrees.
constexpr double leaderHeight = 9; ///< Of the line from a slanted name to its station's.

} // namespace

StationAxis::StationAxis(const Infrastructure& infrastructure, const Corridor& corridor, double left, double right,
                         const QFont& font)
    : m_font(font), m_extent(corridor.extent()), m_left(left), m_right(right), m_rightMargin(axisMargin)
{
    m_font.setPixelSize(11);
    m_font.setBold(true);
    QStringList names;
    QStringList codes;
    for (const Corridor::Post& post : corridor.posts()) {
        names << shortNameOf(infrastructure[post.station]);
        codes << text(infrastructure[post.station].code);
    }
    if (!placeLevel(corridor.posts(), names) && !placeLevel(corridor.posts(), codes)) {
        placeSlanted(corridor.posts(), names);
    }
}

double StationAxis::xOf(Length at) const
{
    const auto [first, last] = m_extent;
    return m_left + axisMargin +
           (at - first) / std::max(last - first, 1_m) * (m_right - m_left - axisMargin - m_rightMargin);
}

/// Close neighbours push each other aside, but not away from their lines. Returns whether all have found room.
bool StationAxis::placeLevel(const std::vector<Corridor::Post>& posts, const QStringList& words)
{
    const QFontMetrics metrics(m_font);
    m_names.clear();
    double taken = 0;
    for (qsizetype index = 0; const Corridor::Post& post : posts) {
        const double x = std::round(xOf(post.at));
        const double half = metrics.horizontalAdvance(words[index]) / 2.0;
        if (taken >= x) {
            return false;
        }
        m_names.push_back({words[index++], x, std::max(std::min(x, m_right - half), taken + half + 5)});
        taken = m_names.back().x + QFontMetricsF(m_font).horizontalAdvance(m_names.back().words) / 2;
    }
    return taken <= m_right + 1;
}

void StationAxis::placeSlanted(const std::vector<Corridor::Post>& posts, const QStringList& words)
{
    constexpr double longest = 115;
    constexpr double lineSpacing = 11;
    m_isSlanted = true;
    m_font.setPixelSize(10);
    m_font.setBold(false);
    const QFontMetricsF metrics(m_font);
    const double sine = std::sin(qDegreesToRadians(nameSlant));
    m_names.clear();
    for (const QString& name : words) {
        m_names.push_back({metrics.elidedText(name, Qt::ElideMiddle, longest)});
        const double length = metrics.horizontalAdvance(m_names.back().words);
        m_height = std::max(m_height, std::ceil(length * sine) + leaderHeight + 10);
        const double namesAfter = static_cast<double>(posts.size() - m_names.size());
        m_rightMargin = std::max(m_rightMargin,
                                 length * std::cos(qDegreesToRadians(nameSlant)) + 4 - namesAfter * lineSpacing / sine);
    }
    // Half way between pushing all that are too close to the right, and pushing them to the left.
    const double spacing = std::min(lineSpacing / sine, (m_right - m_rightMargin) / static_cast<double>(posts.size()));
    double x = 0;
    for (std::size_t i = 0; i < posts.size(); ++i) {
        m_names[i].post = std::round(xOf(posts[i].at));
        m_names[i].x = x = std::max(m_names[i].post, x + spacing);
    }
    double limit = x = m_right - m_rightMargin + spacing;
    for (std::size_t i = posts.size(); i-- > 0;) {
        x = std::min(m_names[i].post, x - spacing);
        limit -= spacing;
        m_names[i].x = std::max(std::min((m_names[i].x + x) / 2, limit), spacing * static_cast<double>(i + 1));
    }
}

void StationAxis::draw(QPainter& painter, const Theme& theme, double bottom) const
{
    painter.setFont(m_font);
    for (const auto& [words, post, x] : m_names) {
        painter.fillRect(QRectF(post, m_height, 1, bottom - m_height), theme.border);
        painter.setPen(theme.text);
        if (!m_isSlanted) {
            drawTextAt(painter, {x, m_height / 2}, words);
            continue;
        }
        painter.save();
        painter.translate(x, m_height - leaderHeight - 2);
        painter.rotate(-nameSlant);
        drawTextAt(painter, {}, words, Qt::AlignLeft);
        painter.restore();
        painter.setPen(theme.track);
        painter.drawLine(QLineF(x, m_height - leaderHeight + 2, post + 0.5, m_height));
    }
}

} // namespace raillab
