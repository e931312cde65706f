#include "raillab/diagram/schematic.h"

#include "columns.h"
#include "lanes.h"
#include "map_arranger.h"
#include "outline_arranger.h"
#include "schematic_builder.h"

#include <array>
#include <map>

namespace raillab {
namespace {

constexpr double leastGap = 0.8;
constexpr double slopeWidth = 1;

/// Finds columns first, then lanes, and then draws each section. Only ends, signals and reference points get columns
/// of their own.
class Arranger : SchematicBuilder {
public:
    Arranger(const Infrastructure& infrastructure, Drawing drawing)
        : SchematicBuilder(infrastructure, orientedSections(infrastructure, drawing)), m_drawing(std::move(drawing)),
          m_columns(infrastructure.elements().size()), m_tracks(m_sections.size()), m_pieces(m_sections.size())
    {
        std::ranges::copy_if(infrastructure.elements().ids(), std::back_inserter(m_shown),
                             [&](ElementId id) { return !infrastructure.isOutside(id); });
    }

    Schematic run()
    {
        std::ranges::for_each(m_sections, [this](const Row& row) { addGaps(row); });
        link();
        std::vector<double> places = m_columns.solve(8);
        std::ranges::for_each(m_sections, [&](const Row& row) { spread(row, places); });
        placeCaptions();
        m_drawing.empty() ? findLanes() : stackStations();
        return finish(std::move(places));
    }

private:
    [[nodiscard]] bool isPinned(ElementId id) const override { return m_drawing.contains(id); }

    [[nodiscard]] std::vector<Point> cornersOf(const Row& row) override
    {
        return m_drawing.empty() ? outline(row) : drawnOutline(row);
    }

    void addGaps(const Row& row)
    {
        const Row marks = marksOf(row);
        for (std::size_t i = 1; i < marks.size(); ++i) {
            const std::array ends{marks[i - 1], marks[i]};
            const auto count = [&](auto predicate) {
                return static_cast<double>(std::ranges::count_if(ends, predicate));
            };
            const double references = count([&](ElementId id) { return is<ReferencePoint>(id); });
            const double signalCount = count([&](ElementId id) { return is<Signal>(id); });
            const double slopes = count([&](ElementId id) { return isDiverging(id) && m_drawing.empty(); });
            const bool isBare = count([&](ElementId id) { return m_drawing.contains(id); }) > 1;
            const bool isOpenLine = count([&](ElementId id) { return is<Joint>(id); }) > 0;
            const Length length = abs(m_infrastructure[ends[1]].offset - m_infrastructure[ends[0]].offset);
            // A station track needs room for a train's number.
            const double berth = length < 60_m || isOpenLine ? 0 : references > 0 ? 1.6 : signalCount > 1 ? 0.8 : 0;
            const double line = isOpenLine ? 0.4 + std::min(length / 1500_m, 1.6) : 0;
            const bool isCrossover = slopes > 1;
            m_columns.addGap(ends[0].index(), ends[1].index(),
                             isCrossover ? slopeWidth
                                         : (isBare ? leastGap / 4 : leastGap) + slopes * slopeWidth + berth + line,
                             isOpenLine                                         ? 0.1
                             : isCrossover || references > 0 || signalCount > 1 ? 40
                                                                                : 1);
        }
    }

    /// Switches come first, so that a ring is cut at a border.
    void link()
    {
        for (const int cost : {2, 1, 0}) {
            if (cost == 0) {
                followDrawing();
            }
            for (const ElementId id : m_shown) {
                const auto partner = partnerOf(id);
                if (partner && costOfCutting(m_infrastructure[id]) == cost && (cost > 0 || id < *partner)) {
                    link(id, *partner);
                }
            }
        }
        // The tracks of a line cross a border side by side, and a station's tracks have one middle.
        std::map<std::pair<StationId, StationId>, ElementId> firsts;
        for (const ElementId id : m_shown) {
            const bool isBorder = is<Joint>(id) && isRightEnd(id);
            if (isBorder || (is<ReferencePoint>(id) && m_drawing.empty())) {
                const StationId beyond = m_infrastructure[isBorder ? partnerOf(id).value_or(id) : id].station;
                if (!isBorder || beyond != m_infrastructure[id].station) {
                    const ElementId first =
                        firsts.try_emplace({m_infrastructure[id].station, beyond}, id).first->second;
                    m_columns.align(first.index(), id.index());
                }
            }
        }
    }

    /// Keeps the order of each station's drawing, which is turned round where the line runs through it the other way.
    void followDrawing()
    {
        std::map<StationId, double> sense;
        for (const Row& row : m_drawing.empty() ? std::span<const Row>() : m_sections) {
            sense[m_infrastructure[row.front()].station] += m_drawing[row.back()].x - m_drawing[row.front()].x;
        }
        std::map<StationId, std::multimap<double, ElementId>> orders;
        for (auto& [id, point] : m_drawing) {
            const StationId station = m_infrastructure[id].station;
            point = sense[station] < 0 ? Point{-point.x, -point.y} : point;
            if (!is<SwitchLeg>(id)) {
                orders[station].emplace(point.x, id);
            }
        }
        for (const auto& order : orders | std::views::values) {
            for (auto left = order.begin(), right = std::next(left); right != order.end(); left = right++) {
                const double gap = right->first - left->first;
                if (gap > 0.01) {
                    m_columns.order(left->second.index(), right->second.index(), std::min(1.2 * gap, 0.7), 20);
                } else {
                    m_columns.align(left->second.index(), right->second.index());
                }
            }
        }
    }

    /// Moves each station's drawing up or down to meet a neighbour, and then below any that it would cover.
    void stackStations()
    {
        std::map<StationId, std::array<Span, 2>> boxes; // Across and down.
        for (const auto& [id, point] : m_drawing) {
            const std::array own{Span{x(id), x(id)}, Span{point.y, point.y}};
            auto& box = boxes.try_emplace(m_infrastructure[id].station, own).first->second;
            box[0].cover(own[0]);
            box[1].cover(own[1]);
        }
        std::vector<StationId> stations;
        std::ranges::copy(boxes | std::views::keys, std::back_inserter(stations));
        std::ranges::stable_sort(stations, {}, [&](StationId id) { return boxes[id][0].left; });
        for (auto station = stations.begin(); station != stations.end(); ++station) {
            const auto& elements = m_infrastructure.elementsOf(*station);
            const auto border = std::ranges::find_if(elements, [&](ElementId id) {
                return is<Joint>(id) && drawnTo(id) &&
                       std::count(stations.begin(), station, m_infrastructure[*drawnTo(id)].station) > 0;
            });
            double shift = border == elements.end() ? 0 : m_drawing[*drawnTo(*border)].y - m_drawing[*border].y;
            auto& [across, down] = boxes[*station];
            for (const StationId other : std::span(stations.begin(), station)) {
                shift = across.meets(boxes[other][0], -1.5) ? std::max(shift, boxes[other][1].right + 2.5 - down.left)
                                                            : shift;
            }
            down = {down.left + shift, down.right + shift};
            for (const ElementId id : elements) {
                if (const auto point = m_drawing.find(id); point != m_drawing.end()) {
                    point->second.y += shift;
                }
            }
        }
    }

    /// The corners of a section that the file draws. It keeps its lane up to a border, and slopes beside its switch.
    [[nodiscard]] std::vector<Point> drawnOutline(const Row& row)
    {
        std::vector<Point> corners;
        ElementId before = row.front();
        for (const ElementId id : row | std::views::filter([&](ElementId each) { return m_drawing.contains(each); })) {
            const Point from{x(before), m_drawing[before].y};
            const Point to{x(id), m_drawing[id].y};
            const auto isLoose = [&](ElementId end) { return is<Joint>(end) || is<TrackEnd>(end); };
            if (const double slope = std::abs(to.y - from.y) * 0.6;
                slope > 0 && to.x - from.x > slope + 1 && isLoose(before) != isLoose(id)) {
                corners.push_back(isLoose(before) ? Point{to.x - slope, from.y} : Point{from.x + slope, to.y});
            }
            corners.push_back(to);
            before = id;
        }
        const double inset = std::min(
            0.4, std::min(corners[1].x - corners[0].x, corners.back().x - corners[corners.size() - 2].x) / 2.5);
        for (const ElementId end : {row.front(), row.back()}) {
            const bool isRight = isRightEnd(end);
            if (is<Joint>(end)) {
                const Point border{x(end), (m_drawing[end].y + m_drawing[drawnTo(end).value_or(end)].y) / 2};
                (isRight ? corners.back() : corners.front()).x += isRight ? -inset : inset;
                corners.insert(isRight ? corners.end() : corners.begin(), border);
            }
        }
        return corners;
    }

    void link(ElementId id, ElementId partner)
    {
        const bool fits = isRightEnd(id) != isRightEnd(partner) &&
                          m_infrastructure.isInYard(id) == m_infrastructure.isInYard(partner);
        if (!fits || !m_columns.align(id.index(), partner.index())) {
            cutAt(id);
        } else if (!isDiverging(id)) {
            m_tracks.join(sectionOf(id), sectionOf(partner));
            if (m_infrastructure[id].station == m_infrastructure[partner].station) {
                m_pieces.join(sectionOf(id), sectionOf(partner));
            }
        }
    }

    void placeCaptions()
    {
        for (const StationId station : m_infrastructure.stations().ids()) {
            const auto& elements = m_infrastructure.elementsOf(station);
            const auto reference = std::ranges::find_if(elements, [&](ElementId id) { return is<ReferencePoint>(id); });
            const double middle = reference != elements.end() ? x(*reference)
                                  : elements.empty()          ? 0
                                                              : (x(elements.front()) + x(elements.back())) / 2;
            m_result.captions.add({middle, std::numeric_limits<double>::infinity()});
        }
    }

    [[nodiscard]] bool isCrossover(const Row& row) const
    {
        const auto from = isDiverging(row.front()) ? drawnTo(row.front()) : std::nullopt;
        const auto to = isDiverging(row.back()) ? drawnTo(row.back()) : std::nullopt;
        return from && to && marksOf(row).size() == 2 && m_tracks[sectionOf(*from)] != m_tracks[sectionOf(*to)];
    }

    [[nodiscard]] int descent(ElementId leg) const
    {
        const auto leadsRight = m_infrastructure[leg].as<SwitchLeg>()->leadsRight;
        return !leadsRight ? 0 : *leadsRight != isRightEnd(leg) ? 1 : -1;
    }

    void findLanes()
    {
        std::map<std::size_t, std::size_t> indices;
        std::vector<Piece> pieces;
        std::vector<Slant> slants;
        const auto trackAt = [&](std::optional<ElementId> id) { return m_tracks[sectionOf(id.value())]; };
        for (const Row& row : m_sections) {
            const Span span{x(row.front()), x(row.back())};
            if (isCrossover(row)) {
                slants.push_back({trackAt(drawnTo(row.front())), trackAt(drawnTo(row.back())), span,
                                  descent(row.front()) - descent(row.back())});
                continue;
            }
            Span flat = span;
            for (const ElementId end : {row.front(), row.back()}) {
                if (isDiverging(end) && drawnTo(end)) {
                    double& edge = isRightEnd(end) ? flat.right : flat.left;
                    edge += isRightEnd(end) ? -slopeWidth : slopeWidth;
                    slants.push_back({trackAt(drawnTo(end)),
                                      trackAt(end),
                                      {std::min(edge, x(end)), std::max(edge, x(end))},
                                      descent(end)});
                }
            }
            const auto roomAt = [&](ElementId end) {
                const auto* toe = m_infrastructure[end].as<Switch>();
                const bool isLabelled =
                    m_cuts.contains(toe != nullptr ? pick(toe->legs, SwitchPosition::Straight) : end) ||
                    (is<Joint>(end) && !drawnTo(end));
                return isLabelled ? 3.0 : is<Joint>(end) ? 0.0 : 0.4;
            };
            const Span roomy{span.left - roomAt(row.front()), span.right + roomAt(row.back())};
            const StationId station = m_infrastructure[row.front()].station;
            const double middle = m_result.captions[station].x;
            const auto [index, isNew] = indices.emplace(m_pieces[sectionOf(row.front())], pieces.size());
            if (isNew) {
                pieces.push_back({trackAt(row.front()),
                                  station,
                                  roomy,
                                  flat,
                                  {middle - captionWidth / 2, middle + captionWidth / 2}});
            }
            pieces[index->second].span.cover(roomy);
            pieces[index->second].flat.cover(flat);
        }
        const std::vector<double> lanes = lanesOf(pieces, slants);
        for (std::size_t section = 0; section < m_sections.size(); ++section) {
            m_lanes.push_back(isCrossover(m_sections[section]) ? 0 : lanes[indices[m_pieces[section]]]);
        }
    }

    /// The corners of the section's line.
    [[nodiscard]] std::vector<Point> outline(const Row& row)
    {
        const double lane = m_lanes[sectionOf(row.front())];
        const Row marks = marksOf(row);
        const auto corners = [&](ElementId end, ElementId mark) {
            const double other = m_lanes[sectionOf(drawnTo(end).value_or(end))];
            const double y = is<Joint>(end) ? (lane + other) / 2 : other;
            const double room =
                std::abs(x(mark) - x(end)) / (marks.size() == 2 ? 2.5 : 1) - (marks.size() == 2 ? 0 : leastGap);
            const double width =
                std::min(is<Joint>(end) ? 0.4 : std::max(slopeWidth, std::abs(y - lane) / 2), std::max(room, 0.0));
            return std::pair(Point{x(end), y}, Point{x(end) + (isRightEnd(end) ? -width : width), lane});
        };
        const auto [left, leftCorner] = corners(row.front(), marks[1]);
        const auto [right, rightCorner] = corners(row.back(), marks[marks.size() - 2]);
        return isCrossover(row) ? std::vector{left, right} : std::vector{left, leftCorner, rightCorner, right};
    }

    Drawing m_drawing;
    Columns m_columns;
    Partition m_tracks; ///< Of the sections.
    Partition m_pieces;
    std::vector<ElementId> m_shown;
    std::vector<double> m_lanes; ///< By section.
};

} // namespace

Schematic arrange(const Infrastructure& infrastructure)
{
    if (isAllOutlined(infrastructure)) {
        return arrangeByOutlines(infrastructure);
    }
    Drawing drawing = drawingOf(infrastructure);
    return drawing.empty() && isAllOnMap(infrastructure) ? arrangeByMap(infrastructure)
                                                         : Arranger(infrastructure, std::move(drawing)).run();
}

} // namespace raillab
