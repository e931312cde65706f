#include "station_graph.h"

#include "columns.h"
#include "raillab/model/plane.h"
#include "slants.h"

namespace raillab {
namespace {

class StationSurveyor {
public:
    StationSurveyor(const Infrastructure& infrastructure, const StationChains& chains, StationId station)
        : m_infrastructure(infrastructure), m_chains(chains), m_axis(chains.axes[station]),
          m_origin(infrastructure.locationOf(infrastructure.elementsOf(station).front()).value())
    {
        for (const ElementId id : infrastructure.elementsOf(station)) {
            const Element& element = infrastructure[id];
            if (endsSection(element) || element.is<Crossing>()) {
                m_portOf[id] = addPort(element.section, element.offset, id);
            }
        }
    }

    StationGraph run()
    {
        findBridges();
        for (auto& [section, ports] : m_portsOn) {
            // A bridge never lies at an end, so elements of the same offset keep their order.
            std::ranges::stable_sort(ports, {}, [&](std::size_t port) { return m_ports[port].offset; });
            if (rowOf(section).front() > rowOf(section).back()) {
                std::ranges::reverse(ports);
            }
        }
        makeNodes();
        makeLinks();
        for (StationGraph::Node& node : m_graph.nodes) {
            sortLinks(node.left, 1);
            sortLinks(node.right, 0);
        }
        findSlants(m_graph);
        return std::move(m_graph);
    }

private:
    using Link = StationGraph::Link;

    /// Where a section meets a node.
    struct Port {
        SectionId section;
        Length offset;
        std::optional<ElementId> element;
        std::size_t node = 0;
    };

    std::size_t addPort(SectionId section, Length offset, std::optional<ElementId> element = std::nullopt)
    {
        m_portsOn[section].push_back(m_ports.size());
        m_ports.push_back({section, offset, element});
        return m_ports.size() - 1;
    }

    [[nodiscard]] const SectionRow& rowOf(SectionId section) const { return m_chains.sections[section.index()]; }
    [[nodiscard]] bool isRightEnd(ElementId id) const { return rowOf(m_infrastructure[id].section).back() == id; }
    [[nodiscard]] const Shape& shapeOf(SectionId id) const { return m_infrastructure.layout().sections[id].shape; }

    [[nodiscard]] Point pointOf(Location location) const
    {
        const auto [east, north] = displacement(m_origin, location);
        return {(east * m_axis.east + north * m_axis.north).si(), (east * m_axis.north - north * m_axis.east).si()};
    }

    [[nodiscard]] Point pointAt(SectionId section, Length offset) const
    {
        return pointOf(locationAt(shapeOf(section), offset).value());
    }

    /// Whether the two sections have a node there already. Shapes are simplified, so they may cross a little beside it.
    [[nodiscard]] bool isKnown(const Port& a, const Port& b) const
    {
        for (const std::size_t first : m_portsOn.at(a.section)) {
            for (const std::size_t second : m_portsOn.at(b.section)) {
                const auto [nearer, further] =
                    std::minmax({abs(m_ports[first].offset - a.offset), abs(m_ports[second].offset - b.offset)});
                const Point apart =
                    pointAt(a.section, m_ports[first].offset) - pointAt(b.section, m_ports[second].offset);
                if (nearer < metres(0.1) || (further < 20_m && std::hypot(apart.x, apart.y) < 1)) {
                    return true;
                }
            }
        }
        return false;
    }

    /// Where two shapes cross away from any switch or crossing, one track passes over the other.
    void findBridges()
    {
        for (const SectionId section : m_portsOn | std::views::keys) {
            const Shape& shape = shapeOf(section);
            for (std::size_t i = 1; i < shape.size(); ++i) {
                m_pieces.push_back({section, shape[i - 1].offset, shape[i].offset, pointOf(shape[i - 1].location),
                                    pointOf(shape[i].location)});
            }
        }
        for (auto a = m_pieces.begin(); a != m_pieces.end(); ++a) {
            for (auto b = m_pieces.begin(); b->section != a->section; ++b) {
                if (const auto shares = intersectionOf(a->from, a->to, b->from, b->to)) {
                    const Length onA = a->begin + (a->end - a->begin) * shares->first;
                    const Length onB = b->begin + (b->end - b->begin) * shares->second;
                    if (!isKnown({a->section, onA}, {b->section, onB})) {
                        const std::size_t first = addPort(a->section, onA);
                        m_bridges.emplace_back(first, addPort(b->section, onB));
                    }
                }
            }
        }
    }

    /// The parts of a slip or of a three-way switch have no length, and make one node.
    [[nodiscard]] bool areOneNode(std::size_t a, std::size_t b) const
    {
        const auto isInner = [&](const Port& port) {
            return port.element &&
                   (m_infrastructure.isSwitch(*port.element) || m_infrastructure[*port.element].is<Crossing>());
        };
        return isInner(m_ports[a]) && isInner(m_ports[b]) && abs(m_ports[a].offset - m_ports[b].offset) < metres(0.1);
    }

    void makeNodes()
    {
        Columns order(m_ports.size()); // It refuses to close a ring.
        Partition nodes(m_ports.size());
        const auto join = [&](std::size_t a, std::size_t b) {
            const bool isJoined = order.align(a, b);
            nodes.join(a, isJoined ? b : a);
            return isJoined;
        };
        for (const auto& ports : m_portsOn | std::views::values) {
            for (std::size_t i = 1; i < ports.size(); ++i) {
                if (!areOneNode(ports[i - 1], ports[i]) || !join(ports[i - 1], ports[i])) {
                    order.addGap(ports[i - 1], ports[i], 0, 0);
                }
            }
        }
        for (const int cost : {2, 1, 0}) {
            for (const auto& [id, port] : m_portOf) {
                const auto partner = partnerOf(m_infrastructure, id);
                if (partner && costOfCutting(m_infrastructure[id]) == cost && (cost > 0 || id < *partner) &&
                    !m_chains.drawnBorders.contains(id) &&
                    (!m_portOf.contains(*partner) || isRightEnd(id) == isRightEnd(*partner) ||
                     !join(port, m_portOf[*partner]))) {
                    m_graph.cuts.push_back(id);
                }
            }
        }
        for (const auto& [id, port] : m_portOf) {
            if (const auto* crossing = m_infrastructure[id].as<Crossing>();
                crossing != nullptr && m_portOf.contains(crossing->partner)) {
                join(port, m_portOf[crossing->partner]);
            }
        }
        std::ranges::for_each(m_bridges, [&](auto bridge) { join(bridge.first, bridge.second); });
        numberNodes(nodes);
    }

    void numberNodes(const Partition& nodes)
    {
        std::map<std::size_t, std::size_t> numbers;
        for (std::size_t index = 0; Port & port : m_ports) {
            port.node = numbers.try_emplace(nodes[index++], numbers.size()).first->second;
            m_graph.nodes.resize(numbers.size());
            m_graph.nodes[port.node].place = pointAt(port.section, port.offset);
            if (port.element) {
                m_graph.nodeOf[*port.element] = port.node;
                m_graph.nodes[port.node].isBridge = false;
            }
            if (port.element && m_chains.drawnBorders.contains(*port.element)) {
                m_graph.nodes[port.node].edge = isRightEnd(*port.element) ? 1 : -1;
            }
        }
    }

    void makeLinks()
    {
        for (const auto& [section, ports] : m_portsOn) {
            const std::size_t first = m_graph.links.size();
            for (std::size_t i = 1; i < ports.size(); ++i) {
                if (m_ports[ports[i - 1]].node != m_ports[ports[i]].node) {
                    addLink(m_ports[ports[i - 1]], m_ports[ports[i]]);
                }
            }
            std::size_t link = first;
            for (const ElementId id : link < m_graph.links.size() ? rowOf(section) : SectionRow()) {
                const Element& element = m_infrastructure[id];
                while (link + 1 < m_graph.links.size() &&
                       abs(element.offset - m_graph.links[link].offsets[0]) > m_graph.links[link].length()) {
                    ++link;
                }
                if (element.is<Signal>() || element.is<DistantSignal>() || element.is<ReferencePoint>()) {
                    m_graph.links[link].marks.push_back(id);
                }
            }
        }
    }

    void addLink(const Port& from, const Port& to)
    {
        m_graph.nodes[from.node].right.push_back(m_graph.links.size());
        m_graph.nodes[to.node].left.push_back(m_graph.links.size());
        const auto stiffnessAt = [&](const Port& port) {
            return port.element && isDivergingLeg(m_infrastructure[*port.element]) ? Link::branchStiffness
                                                                                   : Link::throughStiffness;
        };
        Link link{.section = from.section,
                  .nodes = {from.node, to.node},
                  .offsets = {from.offset, to.offset},
                  .stiffness = {stiffnessAt(from), stiffnessAt(to)}};
        const auto [begin, end] = std::minmax(from.offset, to.offset);
        for (const ShapePoint& point : partOf(shapeOf(from.section), begin, end)) {
            link.shape.push_back(pointOf(point.location));
        }
        if (from.offset > to.offset) {
            std::ranges::reverse(link.shape);
        }
        m_graph.links.push_back(std::move(link));
    }

    /// By where they have got to after the same short way. `end` is the one that they have at the node.
    void sortLinks(std::vector<std::size_t>& links, std::size_t end) const
    {
        Length way = 20_m;
        std::ranges::for_each(links, [&](std::size_t link) { way = std::min(way, m_graph.links[link].length()); });
        const auto headingOf = [&](std::size_t index) {
            const Link& link = m_graph.links[index];
            const Length at = link.offsets.at(end);
            return pointAt(link.section, link.offsets.at(1 - end) > at ? at + way : at - way) -
                   m_graph.nodes[link.nodes.at(end)].place;
        };
        const Point ahead = links.empty() ? Point() : headingOf(links.front());
        std::ranges::stable_sort(
            links, {}, [&](std::size_t link) { return angleBetween(ahead, headingOf(link)) * (end == 0 ? 1 : -1); });
    }

    struct ShapePiece {
        SectionId section;
        Length begin;
        Length end;
        Point from;
        Point to;
    };

    const Infrastructure& m_infrastructure;
    const StationChains& m_chains;
    Displacement m_axis;
    Location m_origin;
    std::vector<Port> m_ports;
    std::map<ElementId, std::size_t> m_portOf;
    std::map<SectionId, std::vector<std::size_t>> m_portsOn;
    std::vector<ShapePiece> m_pieces; ///< Those of a section follow one another.
    std::vector<std::pair<std::size_t, std::size_t>> m_bridges;
    StationGraph m_graph;
};

} // namespace

StationGraph graphOf(const Infrastructure& infrastructure, const StationChains& chains, StationId station)
{
    return StationSurveyor(infrastructure, chains, station).run();
}

} // namespace raillab
