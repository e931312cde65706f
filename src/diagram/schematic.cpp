#include "raillab/diagram/schematic.h"

#include "clearance.h"
#include "columns.h"
#include "lanes.h"
#include "raillab/core/text.h"

#include <array>
#include <map>
#include <set>

namespace raillab {
namespace {

constexpr double leastGap = 0.8;
constexpr double slopeWidth = 1;
constexpr double legWidth = 0.3;  ///< Of the stroke that shows how a switch lies.
constexpr double stubWidth = 0.9; ///< Of a leg that goes on elsewhere.
constexpr double captionWidth = 6;
/// They mark the two sides of a cut within a station. Latin letters are taken by signals and broken rows.
constexpr std::array<std::string_view, 12> cutLetters{"α", "β", "γ", "δ", "ε", "ζ", "η", "θ", "λ", "μ", "π", "σ"};

/// Finds columns first, then lanes, and then draws each section. Only ends, signals and reference points get columns
/// of their own.
class Arranger {
public:
    explicit Arranger(const Infrastructure& infrastructure)
        : m_infrastructure(infrastructure), m_drawing(drawingOf(infrastructure)),
          m_sections(orientedSections(infrastructure, m_drawing)), m_columns(infrastructure.elements().size()),
          m_tracks(m_sections.size()), m_pieces(m_sections.size())
    {
        for (const ElementId id : infrastructure.elements().ids()) {
            m_result.points.add({});
            m_result.rightward.add({});
            if (infrastructure.isOutside(id)) {
                m_result.outside = infrastructure[id].station;
            } else {
                m_shown.push_back(id);
            }
        }
    }

    Schematic run()
    {
        std::ranges::for_each(m_sections, [this](const Row& row) { addGaps(row); });
        link();
        std::vector<double> places = m_columns.solve(8);
        std::ranges::for_each(m_sections, [&](const Row& row) { spread(row, places); });
        placeCaptions();
        m_drawing.empty() ? findLanes() : stackStations();
        drawAt(places);
        // Only now is it known where the slopes pass. Circuits begin at signals, so the track is drawn again.
        for (const auto& [signal, column] : clearerPlacesOfSignals(m_infrastructure, m_result, m_sections)) {
            places[signal.index()] = column;
        }
        drawAt(places);
        for (const Stroke& stroke : m_result.strokes) {
            Point& caption = m_result.captions[stroke.station];
            if (Span{stroke.from.x, stroke.to.x}.meets({caption.x, caption.x}, captionWidth / 2)) {
                caption.y = std::min({caption.y, stroke.from.y - 1.2, stroke.to.y - 1.2});
            }
        }
        return std::move(m_result);
    }

private:
    using Row = SectionRow;

    [[nodiscard]] std::size_t sectionOf(ElementId id) const { return m_infrastructure[id].section.index(); }
    [[nodiscard]] double& x(ElementId id) { return m_result.points[id].x; }

    template <typename Kind>
    [[nodiscard]] bool is(ElementId id) const
    {
        return m_infrastructure[id].as<Kind>() != nullptr;
    }

    [[nodiscard]] std::optional<ElementId> partnerOf(ElementId id) const
    {
        return raillab::partnerOf(m_infrastructure, id);
    }

    [[nodiscard]] bool isDiverging(ElementId id) const
    {
        return is<SwitchLeg>(id) && m_infrastructure[id].as<SwitchLeg>()->setting.position == SwitchPosition::Diverging;
    }

    [[nodiscard]] bool isRightEnd(ElementId id) const { return m_sections[sectionOf(id)].back() == id; }

    [[nodiscard]] Row marksOf(const Row& row) const
    {
        Row marks;
        std::ranges::copy_if(row, std::back_inserter(marks), [&](ElementId id) {
            return id == row.front() || id == row.back() || is<Signal>(id) || is<ReferencePoint>(id) ||
                   m_drawing.contains(id);
        });
        return marks;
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
            const bool isWithinStation = m_infrastructure[id].station == m_infrastructure[partner].station;
            const std::string letter =
                isWithinStation ? std::string(cutLetters.at(m_lettersUsed++ % cutLetters.size())) : "";
            m_cuts.emplace(id, letter);
            if (is<Joint>(id)) {
                m_cuts.emplace(partner, letter);
            }
        } else if (!isDiverging(id)) {
            m_tracks.join(sectionOf(id), sectionOf(partner));
            if (m_infrastructure[id].station == m_infrastructure[partner].station) {
                m_pieces.join(sectionOf(id), sectionOf(partner));
            }
        }
    }

    /// The element to which the end is drawn.
    [[nodiscard]] std::optional<ElementId> drawnTo(ElementId end) const
    {
        return m_cuts.contains(end) ? std::nullopt : partnerOf(end);
    }

    /// Between the marks, elements keep their proportions.
    void spread(const Row& row, const std::vector<double>& places)
    {
        const Row marks = marksOf(row);
        auto next = std::next(marks.begin());
        for (const ElementId id : row) {
            const ElementId before = *std::prev(next);
            const Length whole = m_infrastructure[*next].offset - m_infrastructure[before].offset;
            const double share = id == *next ? 1
                                 : whole == Length()
                                     ? 0
                                     : (m_infrastructure[id].offset - m_infrastructure[before].offset) / whole;
            x(id) = std::lerp(places[before.index()], places[next->index()], share);
            m_result.rightward[id] = row.front() < row.back() ? Direction::Up : Direction::Down;
            next += id == *next ? 1 : 0;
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

    void addContinuation(ElementId end)
    {
        const bool isCut = m_cuts.contains(end);
        const StationId station = m_infrastructure[end].station;
        const StationId beyond = m_infrastructure[partnerOf(end).value_or(end)].station;
        const bool isOpen = is<Joint>(end) && !partnerOf(end);
        if (isCut || isOpen || beyond != station) {
            m_result.continuations.push_back({m_result.points[end], isRightEnd(end), station,
                                              isOpen ? shortened(m_infrastructure[end].as<Joint>()->lineTrack, 8)
                                              : beyond == station ? m_cuts.at(end)
                                                                  : m_infrastructure[beyond].code,
                                              end, m_drawing.empty() ? m_lanes[sectionOf(end)] : m_drawing[end].y,
                                              isCut || isOpen});
        }
    }

    /// A leg that is cut off still shows at its switch, as a short piece of track.
    void drawStub(ElementId leg)
    {
        const auto& [setting, leadsRight] = *m_infrastructure[leg].as<SwitchLeg>();
        const Point toe = m_result.points[setting.toe];
        const bool isRight = isRightEnd(setting.toe);
        const double drop = !isDiverging(leg) ? 0 : leadsRight.value_or(isRight) == isRight ? 0.5 : -0.5;
        const double column = toe.x + (isRight ? stubWidth : -stubWidth);
        const auto isInTheWay = [&](const Stroke& each) {
            return each.from.y != each.to.y && distanceTo({column, toe.y + drop}, each.from, each.to) < stubWidth;
        };
        const Point end{column, toe.y + (std::ranges::any_of(m_result.strokes, isInTheWay) ? -drop : drop)};
        const Point gapEnd = between(toe, end, legWidth / stubWidth);
        const StationId station = m_infrastructure[setting.toe].station;
        const auto add = [&](Point inner, Point outer, std::optional<SwitchSetting> shows) {
            m_result.strokes.push_back({isRight ? inner : outer,
                                        isRight ? outer : inner,
                                        station,
                                        m_infrastructure.circuitAhead({setting.toe, Direction::Up}),
                                        {setting},
                                        shows,
                                        {},
                                        m_infrastructure[leg].section});
        };
        add(toe, gapEnd, setting);
        add(gapEnd, end, std::nullopt);
        const bool isWithinStation = m_infrastructure[leg].station == station;
        m_result.continuations.push_back(
            {end, isRight, station,
             isWithinStation ? m_cuts.at(leg) : m_infrastructure[m_infrastructure[leg].station].code});
    }

    void drawAt(const std::vector<double>& places)
    {
        m_result.strokes.clear();
        m_result.continuations.clear();
        for (const Row& row : m_sections) {
            spread(row, places);
            draw(row);
        }
        for (const ElementId end : m_cuts | std::views::keys) {
            if (is<SwitchLeg>(end)) {
                drawStub(end);
            }
        }
    }

    void draw(const Row& row)
    {
        const std::vector<Point> corners = m_drawing.empty() ? outline(row) : drawnOutline(row);
        const Point nextToLast = corners[corners.size() - 2];
        const auto pointAt = [&](double place) {
            const auto next =
                std::find_if(corners.begin() + 1, corners.end() - 1, [&](Point each) { return each.x >= place; });
            const Point last = *std::prev(next);
            return next->x > last.x ? between(last, *next, (place - last.x) / (next->x - last.x)) : last;
        };
        const Direction rightward = m_result.rightward[row.front()];
        std::map<double, CircuitId> circuits; // From where on.
        for (const ElementId id : row) {
            m_result.points[id] = pointAt(x(id));
            if (id == row.front() || m_infrastructure.delimitsCircuits(id)) {
                circuits[x(id)] = m_infrastructure.circuitAhead({id, rightward});
            }
        }
        std::set<double> stops;
        std::ranges::copy(circuits | std::views::keys, std::inserter(stops, stops.end()));
        std::ranges::transform(corners, std::inserter(stops, stops.end()), &Point::x);
        const auto legZone = [&](ElementId end) {
            const double drop = std::abs(corners[isRightEnd(end) ? corners.size() - 2 : 1].y - m_result.points[end].y);
            const double width = legWidth / std::max(drop, 1.0);
            return isRightEnd(end) ? Span{x(end) - width, x(end)} : Span{x(end), x(end) + width};
        };
        for (const ElementId end : {row.front(), row.back()}) {
            if (is<SwitchLeg>(end)) {
                stops.insert({legZone(end).left, legZone(end).right});
            }
            addContinuation(end);
        }
        for (auto from = stops.begin(), to = std::next(from); to != stops.end(); from = to++) {
            Stroke& stroke = m_result.strokes.emplace_back(Stroke{pointAt(*from), pointAt(*to),
                                                                  m_infrastructure[row.front()].station,
                                                                  std::prev(circuits.upper_bound(*from))->second});
            stroke.section = m_infrastructure[row.front()].section;
            if (is<Joint>(row.front()) && *from < corners[1].x) {
                stroke.ownLane = corners[1].y;
            } else if (is<Joint>(row.back()) && *to > nextToLast.x) {
                stroke.ownLane = nextToLast.y;
            }
            for (const ElementId end : {row.front(), row.back()}) {
                const bool liesAtEnd = isRightEnd(end) ? *from >= circuits.rbegin()->first
                                                       : circuits.upper_bound(*from) == std::next(circuits.begin());
                tieToSwitch(stroke, end, liesAtEnd, legZone(end).meets({*from, *to}));
            }
        }
    }

    /// The circuit alone would not tell, since both ends of a reversing loop may have the same.
    void tieToSwitch(Stroke& stroke, ElementId end, bool isInItsCircuit, bool isRightAtIt) const
    {
        if (const auto* leg = m_infrastructure[end].as<SwitchLeg>()) {
            if (isInItsCircuit) {
                stroke.needs.push_back(leg->setting);
            }
            stroke.leg = isRightAtIt ? leg->setting : stroke.leg;
        }
    }

    const Infrastructure& m_infrastructure;
    Drawing m_drawing;
    std::vector<Row> m_sections;
    Columns m_columns;
    Partition m_tracks; ///< Of the sections.
    Partition m_pieces;
    std::vector<ElementId> m_shown;
    std::map<ElementId, std::string> m_cuts; ///< Joints and legs, with their letters if they have any.
    std::size_t m_lettersUsed = 0;
    std::vector<double> m_lanes; ///< By section.
    Schematic m_result;
};

} // namespace

Schematic arrange(const Infrastructure& infrastructure)
{
    return Arranger(infrastructure).run();
}

} // namespace raillab
