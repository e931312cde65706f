#include "raillab/core/text.h"
#include "railml3/railml3.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::railml3 {
namespace {

using Port = TrackPlan::Port;

struct Relation {
    TrackPlan::Passage passage;
    bool isNavigable = false;
};

/// The lower of the speeds for running into the branch and out of it.
std::optional<Speed> speedOf(const XmlElement& branch)
{
    std::optional<Speed> lowest;
    for (const char* field : {"branchingSpeed", "joiningSpeed"}) {
        if (const double speed = branch.number(field, {0, 1000}).value_or(0); speed >= 1) {
            lowest = std::min(lowest.value_or(Speed::unlimited()), kmh(speed));
        }
    }
    return lowest;
}

/// Only a diverging track has a speed in a layout, so the slower branch is taken for it, whatever the main route is.
std::optional<bool> divergesRight(const XmlElement& xml, const XmlElement& left, const XmlElement& right)
{
    const std::array speeds{speedOf(left), speedOf(right)};
    if (speeds[0] && speeds[1] && speeds[0] != speeds[1]) {
        return speeds[1] < speeds[0];
    }
    if (!xml.text("continueCourse").empty()) {
        return sameName(xml.text("continueCourse"), "left");
    }
    if (!xml.text("branchCourse").empty()) {
        return sameName(xml.text("branchCourse"), "right");
    }
    const auto curvature = [](const XmlElement& branch) {
        const double radius = parseNumber(branch.text("radius")).value_or(0);
        return radius == 0 ? 0 : 1 / std::abs(radius);
    };
    return curvature(left) == curvature(right) ? std::nullopt : std::optional(curvature(right) > curvature(left));
}

/// The ends of net elements that relations tie together make one junction.
class JunctionReader {
public:
    JunctionReader(const NetElements& net, TrackPlan& plan, Addresses& addresses)
        : m_net(net), m_plan(plan), m_addresses(addresses)
    {
    }

    /// Returns whether trains may pass it in one direction only.
    bool readRelation(const XmlElement& xml)
    {
        constexpr std::array<std::pair<std::string_view, int>, 4> ways{
            {{"None", 0}, {"AB", 1}, {"BA", 1}, {"Both", 2}}};
        if (!xml.require({"positionOnA", "positionOnB", "navigability"})) {
            return false;
        }
        const auto port = [&](const std::string& letter) {
            const auto edge = m_net.edgeOf(xml.text("element" + letter, "ref"), xml);
            const Direction side = xml.number("positionOn" + letter, {0, 1}) > 0.5 ? Direction::Up : Direction::Down;
            return edge ? std::optional(Port{*edge, side}) : std::nullopt;
        };
        const auto a = port("A");
        const auto b = port("B");
        const int directions = xml.choice<int>("navigability", ways).value_or(0);
        if (a && b) {
            m_relationsById.emplace(xml.text("id"), m_relations.size());
            m_relations.push_back({{{*a, *b}}, directions > 0});
            unite(*a, *b);
        }
        return a && b && directions == 1;
    }

    void readSwitch(const XmlElement& xml)
    {
        std::vector<Port> ports = readBranches(xml);
        const auto left = xml.child("leftBranch");
        const auto right = xml.child("rightBranch");
        const std::array passages{left ? passageOf(*left) : nullptr, right ? passageOf(*right) : nullptr};
        const bool isOrdinary = passages[0] != nullptr && passages[1] != nullptr && !xml.child("straightBranch");
        // Without any hint, one is as good as the other; but routes need to know which is left and which right.
        const bool isRightDiverging = isOrdinary && divergesRight(xml, *left, *right).value_or(true);
        for (std::size_t side = 0; side < 2; ++side) {
            if (passages[side] != nullptr && xml.text("belongsToParent").empty()) {
                passages[side]->leadsRight = side == 1;
                passages[side]->isStraight = isOrdinary && isRightDiverging == (side == 0);
            }
        }
        std::ranges::sort(ports);
        if (const auto toe = std::ranges::adjacent_find(ports); isOrdinary && toe != ports.end()) {
            m_addresses[xml.text("id")] = m_plan.addressOf(*toe);
        }
        name(xml, ports);
    }

    void readCrossing(const XmlElement& xml)
    {
        const std::vector<Port> ports = readBranches(xml);
        const auto spots = m_net.spotsOf(xml);
        const auto isWithin = [&](const NetElements::SpotLocation& each) {
            return each.spot.offset > 1_m && each.spot.offset < m_plan.lengthOf(each.spot.edge) - 1_m;
        };
        if (ports.empty() && spots.size() == 2 && std::ranges::any_of(spots, isWithin)) {
            m_plan.addCrossing({spots[0].spot, spots[1].spot}, nameOf(xml), xml.place().line);
        } else {
            name(xml, ports);
        }
    }

    void finish()
    {
        std::map<Port, TrackPlan::Junction> junctions;
        for (const auto& [passage, isNavigable] : m_relations) {
            if (isNavigable) {
                junctions[rootOf(passage.ports[0])].passages.push_back(passage);
            }
        }
        // The halves of a slip may be listed as switches of their own, but it has the name of the whole.
        std::ranges::stable_partition(m_named,
                                      [](const auto& each) { return each.first.text("belongsToParent").empty(); });
        for (const auto& [xml, port] : m_named) {
            TrackPlan::Junction& junction = junctions[rootOf(port)];
            junction.name = junction.name.empty() ? nameOf(xml) : junction.name;
            if (junction.passages.size() < 2) {
                xml.warn(fmt::format("<{}> {} is left out, since its net relations give no two ways through it",
                                     xml.name(), nameOf(xml)));
            }
        }
        for (auto& [root, junction] : junctions) {
            m_plan.addJunction(std::move(junction));
        }
    }

private:
    Port rootOf(Port port)
    {
        Port root = port;
        while (m_parents.contains(root)) {
            root = m_parents[root];
        }
        while (port != root) {
            port = std::exchange(m_parents[port], root);
        }
        return root;
    }

    void unite(Port a, Port b)
    {
        if (const std::array roots{rootOf(a), rootOf(b)}; roots[0] != roots[1]) {
            m_parents[roots[1]] = roots[0];
        }
    }

    TrackPlan::Passage* passageOf(const XmlElement& branch)
    {
        const auto found = m_relationsById.find(branch.text("netRelationRef"));
        return found == m_relationsById.end() ? nullptr : &m_relations[found->second].passage;
    }

    /// Returns the ports of all branches.
    std::vector<Port> readBranches(const XmlElement& xml)
    {
        std::vector<Port> ports;
        for (const XmlElement& branch : xml.children()) {
            if (branch.text("netRelationRef").empty()) {
                continue;
            }
            if (TrackPlan::Passage* passage = passageOf(branch)) {
                passage->isStraight = passage->isStraight || branch.is("straightBranch");
                passage->speed = passage->speed ? passage->speed : speedOf(branch);
                ports.insert(ports.end(), passage->ports.begin(), passage->ports.end());
            } else {
                branch.warn(fmt::format("<{}> refers to \"{}\", which is no <netRelation> of the micro level",
                                        branch.name(), branch.text("netRelationRef")));
            }
        }
        return ports;
    }

    /// One that lists no branches lies at the ends that are nearest to its locations.
    void name(const XmlElement& xml, std::vector<Port> ports)
    {
        for (const auto& location : ports.empty() ? m_net.spotsOf(xml) : std::vector<NetElements::SpotLocation>()) {
            ports.push_back(m_plan.portNear(location.spot));
        }
        std::ranges::for_each(ports, [&](Port port) { unite(ports.front(), port); });
        if (!ports.empty()) {
            m_named.emplace_back(xml, ports.front());
        }
    }

    const NetElements& m_net;
    TrackPlan& m_plan;
    Addresses& m_addresses;
    std::vector<Relation> m_relations;
    std::unordered_map<std::string_view, std::size_t> m_relationsById;
    std::map<Port, Port> m_parents;
    std::vector<std::pair<XmlElement, Port>> m_named;
};

} // namespace

void readJunctions(const XmlElement& root, const NetElements& net, TrackPlan& plan, Addresses& addresses,
                   Diagnostics& diagnostics)
{
    JunctionReader reader(net, plan, addresses);
    const auto oneWay = std::ranges::count_if(root.all("netRelation"),
                                              [&](const XmlElement& each) { return reader.readRelation(each); });
    if (oneWay > 0) {
        diagnostics.note({root.place().file},
                         fmt::format("net relations for one direction, which are taken for both: {}", oneWay));
    }
    std::ranges::for_each(root.all("switchIS"), [&](const XmlElement& each) { reader.readSwitch(each); });
    std::ranges::for_each(root.all("crossing"), [&](const XmlElement& each) { reader.readCrossing(each); });
    reader.finish();
}

} // namespace raillab::railml3
