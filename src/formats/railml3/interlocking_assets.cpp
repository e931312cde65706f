#include "raillab/core/text.h"
#include "raillab/model/route.h"
#include "railml3/railml3.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab::railml3 {
namespace {

/// No overlap is longer, and nothing protects a flank from farther away.
constexpr Length farthestProtection = 2000_m;

/// The shortest way to the element without turning, if it is near enough to protect anything.
std::optional<Length> wayTo(const Infrastructure& infrastructure, Heading from, ElementId goal)
{
    std::multimap<Length, Heading> open{{Length(), from}};
    for (std::set<Heading> seen; !open.empty() && open.begin()->first <= farthestProtection;) {
        const auto [way, at] = *open.begin();
        open.erase(open.begin());
        if (at.element == goal) {
            return way;
        }
        if (!seen.insert(at).second) {
            continue;
        }
        for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            if (const auto next = infrastructure.next(at, position)) {
                open.emplace(way + infrastructure.stepFrom(at, next->element), *next);
            }
        }
    }
    return std::nullopt;
}

/// Into the track that a route over the switch in this position does not take.
Heading intoFlank(const Infrastructure& infrastructure, SwitchSetting setting)
{
    const Heading facing = infrastructure.inward(setting.toe).reversed();
    return infrastructure.next(facing, opposite(setting.position)).value_or(facing);
}

template <typename Value>
void addOnce(std::vector<Value>& values, Value value)
{
    if (std::ranges::count(values, value) == 0) {
        values.push_back(value);
    }
}

class InterlockingReader {
public:
    InterlockingReader(Layout layout, const Index& index, const Addresses& addresses)
        : m_infrastructure(layout), m_layout(std::move(layout)), m_index(index), m_addresses(addresses)
    {
        for (const ElementId id : m_layout.elements.ids()) {
            m_elements[m_layout.elements[id].address] = id;
        }
    }

    Layout read(const XmlElement& root) &&
    {
        std::ranges::for_each(root.all("switchIL"), [&](const XmlElement& each) { readSwitch(each); });
        std::ranges::for_each(root.all("route"), [&](const XmlElement& each) { readRoute(each); });
        for (const char* name : {"routeExit", "destinationPoint"}) {
            for (const XmlElement& exit : root.all(name)) {
                for (const std::string_view overlap : refsOf(exit, "hasOverlap")) {
                    addOverlap(exit, m_index.find(overlap));
                }
            }
        }
        for (const XmlElement& overlap : root.all("overlap")) {
            for (const std::string_view id : refsOf(overlap, "activeForApproachRoute")) {
                const auto route = m_index.find(id);
                if (const auto exit = route ? route->child("routeExit") : std::nullopt) {
                    addOverlap(*exit, overlap);
                }
            }
        }
        return std::move(m_layout);
    }

private:
    /// An object of the interlocking stands for the one of the infrastructure that it refers to.
    [[nodiscard]] std::optional<ElementId> elementOf(std::string_view id) const
    {
        constexpr int longestChain = 4;
        for (int i = 0; i < longestChain; ++i) {
            if (const auto address = m_addresses.find(id); address != m_addresses.end()) {
                const auto element = m_elements.find(address->second);
                return element == m_elements.end() ? std::nullopt : std::optional(element->second);
            }
            const auto xml = m_index.find(id);
            id = xml ? xml->text("refersTo", "ref") : "";
        }
        return std::nullopt;
    }

    /// Nothing for a slip or a three-way switch, whose positions the layout names otherwise.
    [[nodiscard]] std::optional<SwitchSetting> settingOf(std::string_view id, std::string_view side) const
    {
        const auto element = elementOf(id);
        const auto* toe = element ? m_infrastructure[*element].as<Switch>() : nullptr;
        if (toe == nullptr || toe->isOfSlip || (side != "left" && side != "right")) {
            return std::nullopt;
        }
        const auto* leg = m_infrastructure[pick(toe->legs, SwitchPosition::Diverging)].as<SwitchLeg>();
        return SwitchSetting{*element, leg->leadsRight == (side == "right") ? SwitchPosition::Diverging
                                                                            : SwitchPosition::Straight};
    }

    /// Of the elements of this name, which have `inPosition` and `<refersToSwitch>`.
    [[nodiscard]] std::vector<SwitchSetting> settingsIn(const XmlElement& xml, std::string_view name) const
    {
        std::vector<SwitchSetting> settings;
        for (const XmlElement& each : xml.all(name)) {
            if (const auto setting = settingOf(each.text("refersToSwitch", "ref"), each.text("inPosition"))) {
                settings.push_back(
                    {setting->toe, each.flag("isNegated") == true ? opposite(setting->position) : setting->position});
            }
        }
        return settings;
    }

    FlankProtection& flankOf(SwitchSetting setting)
    {
        return pick(std::get<Switch>(m_layout.elements[setting.toe].kind).flank, setting.position);
    }

    void readSwitch(const XmlElement& xml)
    {
        for (const XmlElement& restriction : xml.all("hasPositionRestriction")) {
            const auto own = settingOf(xml.text("id"), restriction.text("restrictedPosition"));
            for (const SwitchSetting other : settingsIn(restriction, "relatedSwitchInPosition")) {
                if (own && other.toe != own->toe) {
                    addOnce(flankOf(*own).switches, other);
                }
            }
        }
        for (const std::string_view id : refsOf(xml, "relatedMovableElement")) {
            const auto one = settingOf(xml.text("id"), "left");
            if (const auto other = settingOf(id, "left"); one && other && one->toe != other->toe) {
                couple(one->toe, other->toe);
                couple(other->toe, one->toe);
            }
        }
    }

    /// As in a crossover: a route that leaves the track between the two unused needs the other to lead away from it.
    void couple(ElementId toe, ElementId other)
    {
        for (const SwitchPosition own : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
            const Heading start = intoFlank(m_infrastructure, {toe, own});
            auto at = m_infrastructure.next(start);
            while (at && !m_infrastructure.isSwitch(at->element)) {
                at = m_infrastructure.next(*at);
            }
            const auto* leg = at ? m_infrastructure[at->element].as<SwitchLeg>() : nullptr;
            if (leg != nullptr && leg->setting.toe == other) {
                addOnce(flankOf({toe, own}).switches, {other, opposite(leg->setting.position)});
            }
        }
    }

    [[nodiscard]] bool isForShunting(const XmlElement& route) const
    {
        return std::ranges::any_of(refsOf(route, "handlesRouteType"), [&](std::string_view id) {
            const auto type = m_index.find(id);
            return type && type->text("genericRouteType") == "shunting";
        });
    }

    [[nodiscard]] Result<RoutePtr> findRoute(const XmlElement& xml) const
    {
        const auto end = [&](std::string_view name) {
            const auto child = xml.child(name);
            return child ? elementOf(child->text("refersTo", "ref")) : std::nullopt;
        };
        const auto entry = end("routeEntry");
        const auto exit = end("routeExit");
        if (!entry || !m_infrastructure[*entry].is<Signal>()) {
            return Refusal{"it does not begin at a main or shunting signal"};
        }
        if (!exit) {
            return Refusal{"it ends at nothing that the layout has"};
        }
        auto wanted = settingsIn(xml, "facingSwitchInPosition");
        std::ranges::copy(settingsIn(xml, "trailingSwitchInPosition"), std::back_inserter(wanted));
        const bool isShunting = isForShunting(xml) || !m_infrastructure.isMainSignal(m_infrastructure.facing(*entry));
        for (const RoutePtr& route : (isShunting ? searchShuntingRoutes : searchRoutes)(m_infrastructure, *entry)) {
            const auto taken = switchesOn(m_infrastructure, route->path);
            const auto isAgainst = [&](SwitchSetting each) {
                return std::ranges::count(taken, SwitchSetting{each.toe, opposite(each.position)}) > 0;
            };
            if (locate(PathView(route->path).subspan(1), *exit) && std::ranges::none_of(wanted, isAgainst)) {
                return route;
            }
        }
        return Refusal{fmt::format("no way leads from {} to {} with its switches as given, and no signal in between",
                                   m_infrastructure.nameOf(*entry), m_infrastructure.nameOf(*exit))};
    }

    void readRoute(const XmlElement& xml)
    {
        const auto route = findRoute(xml);
        if (!route) {
            xml.warn(fmt::format("the layout lacks the route {}: {}", nameOf(xml), route.error().reason));
            return;
        }
        const auto taken = switchesOn(m_infrastructure, (*route)->path);
        for (const XmlElement& link : xml.all("additionalRelation")) {
            const auto relation = m_index.find(link.text("ref"));
            // railML 3.1 does not say what a relation is for.
            if (relation && (link.text("usage").empty() || link.text("usage") == "inFlankProtection")) {
                readFlank(*relation, taken);
            }
        }
    }

    void readFlank(const XmlElement& relation, const std::vector<SwitchSetting>& taken)
    {
        for (const SwitchSetting each : settingsIn(relation, "relatedSwitchAndPosition")) {
            const bool isOnRoute = std::ranges::count(taken, each.toe, &SwitchSetting::toe) > 0;
            if (FlankProtection* flank = isOnRoute ? nullptr : flankProtectedBy(each.toe, taken, relation)) {
                addOnce(flank->switches, each);
            }
        }
        for (const XmlElement& each : relation.all("relatedSignalAndAspect")) {
            const auto signal = elementOf(each.text("refersToSignal", "ref"));
            const auto aspect = m_index.follow(each, "showsAspect");
            const bool isAtStop = signal && m_infrastructure[*signal].is<Signal>() &&
                                  (!aspect || aspect->text("genericAspect") == "closed");
            if (FlankProtection* flank = isAtStop ? flankProtectedBy(*signal, taken, relation) : nullptr) {
                addOnce(flank->signalsAtStop, *signal);
            }
        }
    }

    /// The file ties protection to a route, and a layout to a switch: to the one whose unused track is nearest.
    FlankProtection* flankProtectedBy(ElementId protector, const std::vector<SwitchSetting>& taken,
                                      const XmlElement& relation)
    {
        FlankProtection* flank = nullptr;
        Length nearest = Length::unlimited();
        for (const SwitchSetting each : taken) {
            if (const auto way = wayTo(m_infrastructure, intoFlank(m_infrastructure, each), protector);
                way && *way < nearest) {
                nearest = *way;
                flank = &flankOf(each);
            }
        }
        if (flank == nullptr) {
            relation.warn(
                fmt::format("{} is left out of this relation, since it is in the flank of no switch of the route",
                            m_infrastructure.nameOf(protector)));
        }
        return flank;
    }

    /// To the farthest of its limits or, without any, of the ends of its sections.
    [[nodiscard]] Length lengthOf(const XmlElement& overlap, ElementId signal) const
    {
        if (const auto length = overlap.number("length", {0, 10000})) {
            return metres(*length);
        }
        auto limits = refsOf(overlap, "isLimitedBy");
        for (const std::string_view id : limits.empty() ? refsOf(overlap, "hasTvdSection") : decltype(limits)()) {
            for (const XmlElement& child : m_index.find(id).value_or(overlap).children()) {
                if (child.name().starts_with("hasDemarcating")) {
                    limits.push_back(child.text("ref"));
                }
            }
        }
        Length length;
        for (const std::string_view id : limits) {
            if (const auto limit = elementOf(id)) {
                length =
                    std::max(length, wayTo(m_infrastructure, m_infrastructure.facing(signal), *limit).value_or(length));
            }
        }
        return length;
    }

    /// A signal has one overlap for all its routes, which is the longest.
    void addOverlap(const XmlElement& exit, const std::optional<XmlElement>& overlap)
    {
        const auto id = elementOf(exit.text("refersTo", "ref"));
        auto* signal = id && overlap ? std::get_if<Signal>(&m_layout.elements[*id].kind) : nullptr;
        if (signal != nullptr) {
            signal->overlap = std::max(signal->overlap, lengthOf(*overlap, *id));
        }
    }

    Infrastructure m_infrastructure;
    Layout m_layout;
    const Index& m_index;
    const Addresses& m_addresses;
    std::unordered_map<std::uint32_t, ElementId> m_elements;
};

} // namespace

Layout withInterlocking(Layout layout, const XmlElement& root, const Index& index, const Addresses& addresses)
{
    return InterlockingReader(std::move(layout), index, addresses).read(root);
}

} // namespace raillab::railml3
