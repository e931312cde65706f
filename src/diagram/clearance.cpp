#include "clearance.h"

#include <algorithm>
#include <cmath>

namespace raillab {
namespace {

constexpr double enoughClearance = 0.5;
constexpr double slideStep = 0.1;
constexpr int mostSlideSteps = 20;

/// All that a signal should keep clear of, found by column.
class Surroundings {
public:
    explicit Surroundings(const Schematic& schematic)
    {
        for (const Stroke& stroke : schematic.strokes) {
            for (long column = std::lround(stroke.from.x) - 1; column <= std::lround(stroke.to.x) + 1; ++column) {
                m_strokes[column].push_back(&stroke);
            }
        }
    }

    void addSignal(Point point) { m_signals.emplace(point.x, point.y); }

    /// Where the section's track is in that column.
    [[nodiscard]] std::optional<Point> pointOn(SectionId section, double x)
    {
        for (const Stroke* each : m_strokes[std::lround(x)]) {
            if (each->section == section && each->from.x <= x && x < each->to.x) {
                return between(each->from, each->to, (x - each->from.x) / (each->to.x - each->from.x));
            }
        }
        return std::nullopt;
    }

    /// To the nearest signal, or track of another section. More than enough does not count.
    [[nodiscard]] double clearanceOf(Point point, SectionId section)
    {
        double least = enoughClearance;
        for (const Stroke* each : m_strokes[std::lround(point.x)]) {
            const bool goesStraightOn = each->from.y == point.y && each->to.y == point.y;
            if (each->section != section && !goesStraightOn) {
                least = std::min(least, distanceTo(point, each->from, each->to));
            }
        }
        for (auto signal = m_signals.lower_bound(point.x - 1); signal != m_signals.upper_bound(point.x + 1); ++signal) {
            least = std::min(least, std::hypot(signal->first - point.x, signal->second - point.y) * 0.7);
        }
        return least;
    }

private:
    std::map<long, std::vector<const Stroke*>> m_strokes;
    std::multimap<double, double> m_signals;
};

double clearestColumn(Surroundings& surroundings, SectionId section, Point signal, double left, double right)
{
    std::pair best{surroundings.clearanceOf(signal, section), signal.x};
    for (int step = 1; step <= mostSlideSteps && best.first < enoughClearance; ++step) {
        for (const double x : {signal.x - step * slideStep, signal.x + step * slideStep}) {
            const auto point = x > left && x < right ? surroundings.pointOn(section, x) : std::nullopt;
            if (const double clearance = point ? surroundings.clearanceOf(*point, section) : 0;
                clearance > best.first + 0.01) {
                best = {clearance, x};
            }
        }
    }
    return best.second;
}

} // namespace

std::map<ElementId, double> clearerPlacesOfSignals(const Infrastructure& infrastructure, const Schematic& schematic,
                                                   const std::vector<SectionRow>& rows)
{
    Surroundings surroundings(schematic);
    std::map<ElementId, double> moved;
    for (const SectionRow& row : rows) {
        SectionRow drawn;
        std::ranges::copy_if(row, std::back_inserter(drawn), [&](ElementId id) {
            const Element& element = infrastructure[id];
            return endsSection(element) || element.is<Signal>() || element.is<ReferencePoint>() ||
                   element.is<Landmark>() || element.is<Crossing>();
        });
        double left = schematic.points[drawn.front()].x;
        for (std::size_t i = 1; i + 1 < drawn.size(); ++i) {
            const Element& element = infrastructure[drawn[i]];
            const Point point = schematic.points[drawn[i]];
            if (!element.is<Signal>()) {
                left = point.x;
                continue;
            }
            left = clearestColumn(surroundings, element.section, point, left + enoughClearance,
                                  schematic.points[drawn[i + 1]].x - enoughClearance);
            surroundings.addSignal(surroundings.pointOn(element.section, left).value_or(point));
            if (left != point.x) {
                moved[drawn[i]] = left;
            }
        }
    }
    return moved;
}

} // namespace raillab
