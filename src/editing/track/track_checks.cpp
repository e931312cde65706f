#include "raillab/editing/track_checks.h"

#include "raillab/editing/element_edits.h"
#include "raillab/editing/signalling.h"
#include "raillab/interlocking/claims.h"
#include "track/hand_changes.h"
#include "track/naming.h"

namespace raillab {
namespace {

class TrackChecker {
public:
    TrackChecker(const Infrastructure& infrastructure, const RouteTable& routes)
        : m_infrastructure(infrastructure), m_layout(infrastructure.layout()), m_routes(routes)
    {
    }

    [[nodiscard]] std::vector<TrackFinding> run() &&
    {
        findUnsignalled();
        for (const ElementId id : m_layout.elements.ids()) {
            checkDetection(id);
            checkName(id);
            checkEnd(id);
            std::ranges::for_each(m_routes.from(id), [this](const RoutePtr& route) { checkFlanks(*route); });
            if (!m_unsignalled.contains(m_layout.elements[id].station)) {
                checkStationTrack(id);
                checkEntry(id);
            }
        }
        checkLinks();
        std::ranges::stable_sort(m_findings, std::greater(), &TrackFinding::severity);
        return std::move(m_findings);
    }

private:
    using enum Diagnostic::Severity;

    void add(Diagnostic::Severity severity, ElementId id, Phrase cause, std::vector<Remedy> remedies = {})
    {
        m_findings.push_back({severity, id, std::move(cause), std::move(remedies)});
    }

    [[nodiscard]] const std::string& stationOf(ElementId id) const
    {
        return m_layout.stations[m_layout.elements[id].station].name;
    }

    /// The next element on the section that passes the test, from the one after this on.
    [[nodiscard]] std::optional<ElementId> findAhead(Heading from, const std::function<bool(Heading)>& test) const
    {
        while (!m_infrastructure.leavesSection(from)) {
            from = *m_infrastructure.next(from);
            if (test(from)) {
                return from.element;
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] ElementId endAhead(Heading from) const
    {
        const Section& section = m_layout.sections[m_layout.elements[from.element].section];
        return from.direction == Direction::Up ? section.last : section.first;
    }

    /// New track has no axle counter yet. One finding for its station says it all.
    void findUnsignalled()
    {
        const bool isBare = std::ranges::none_of(m_layout.elements, isMainSignalPost);
        for (const Section& section : m_layout.sections) {
            const auto isNewSwitch = [&](ElementId end) {
                return m_infrastructure.isSwitch(end) && m_infrastructure[end].isByRule;
            };
            const auto isNewTrack = [&](Heading at) {
                return m_infrastructure[at.element].is<ReferencePoint>() && m_infrastructure[at.element].isByRule;
            };
            const auto isEquipment = [&](Heading at) {
                return m_infrastructure[at.element].is<AxleCounter>() || isOmission(m_infrastructure[at.element]);
            };
            const Heading start{section.first, Direction::Up};
            const bool isNew =
                isBare || isNewSwitch(section.first) || isNewSwitch(section.last) || findAhead(start, isNewTrack);
            if (isNew && m_infrastructure[section.last].offset >= 100_m && !findAhead(start, isEquipment) &&
                m_unsignalled.insert(m_infrastructure[section.first].station).second) {
                add(Warning, section.first, phrase("%1 has track that is not signalled yet", stationOf(section.first)),
                    {Remedy::SignalByRule});
            }
        }
    }

    void checkDetection(ElementId id)
    {
        if (delimitsNothing(m_infrastructure, id)) {
            add(Error, id, phrase("axle counter %1 has the same circuit on both sides", m_infrastructure.label(id)),
                {Remedy::SignalByRule, Remedy::MakeLocator});
        }
        if (lacksCounter(m_infrastructure, id)) {
            add(Error, id, phrase("signal %1 needs an axle counter behind it", m_infrastructure.label(id)),
                {Remedy::AddCounter});
        }
    }

    /// A route cannot clear a signal and hold it at stop, nor need a switch both ways.
    void checkFlanks(const Route& route)
    {
        if (route.sections.empty()) { // Its signal lacks a counter.
            return;
        }
        std::map<ElementId, RouteClaim::State> needs;
        std::set<ElementId> contested;
        std::ranges::for_each(route.clearedSignals, [&](const RouteSignal& each) { contested.insert(each.signal); });
        forEachClaim(route, [&](RouteClaim claim, CircuitId /*circuit*/) {
            if (needs.try_emplace(claim.element, claim.state).first->second != claim.state) {
                contested.insert(claim.element);
            }
        });
        for (const auto* sections : {&route.sections, &route.overlap}) {
            for (const RouteSection& section : *sections) {
                for (const auto [toe, position] : section.switches) {
                    const auto& [switches, posts] = pick(m_infrastructure[toe].as<Switch>()->flank, position);
                    const bool isAtFault =
                        std::ranges::any_of(switches,
                                            [&](SwitchSetting each) { return contested.contains(each.toe); }) ||
                        std::ranges::any_of(posts, [&](ElementId each) { return contested.contains(each); });
                    if (isAtFault && m_reported.insert(toe).second) {
                        add(Error, toe,
                            phrase("the flank protection of %1 contradicts a route from %2",
                                   m_infrastructure.label(toe), m_infrastructure.label(route.start)),
                            {Remedy::DeriveFlank});
                    }
                }
            }
        }
    }

    /// The editor allows no such name, but opens a file that has one.
    void checkName(ElementId id)
    {
        const Element& element = m_infrastructure[id];
        const bool mustBeUnique = element.is<Signal>() || element.is<Switch>();
        const bool isMissing = identifierOf(element).empty() &&
                               (mustBeUnique || element.is<ReferencePoint>() || element.is<CircuitLabel>());
        if (isMissing ||
            (mustBeUnique && !m_names.emplace(element.station, element.kind.index(), element.name).second)) {
            add(Error, id, phrase("%1 needs a name of its own", m_infrastructure.label(id)), {Remedy::NameByRule});
        }
    }

    void checkEnd(ElementId id)
    {
        const auto* end = m_infrastructure[id].as<TrackEnd>();
        if (end != nullptr && end->kind == TrackEnd::Kind::Closed && m_infrastructure[id].isByRule) {
            add(Note, id, phrase("a track of %1 ends loose", stationOf(id)),
                {Remedy::MakeBumper, Remedy::MakeOpenBorder});
        }
    }

    void checkStationTrack(ElementId id)
    {
        const auto* reference = m_infrastructure[id].as<ReferencePoint>();
        if (reference == nullptr) {
            return;
        }
        const auto isSignal = [&](Heading at) { return m_infrastructure.signalAt(at) != nullptr; };
        const auto isStop = [&](Heading at) { return m_infrastructure[at.element].is<StoppingPosition>(); };
        const std::array ways{Heading{id, Direction::Up}, Heading{id, Direction::Down}};
        const bool isDrawn = m_infrastructure[id].isByRule || m_infrastructure[endAhead(ways[0])].isByRule;
        if (isDrawn && !findAhead(ways[0], isStop) && !findAhead(ways[1], isStop)) {
            add(Warning, id, phrase("no train can stop on track %1 of %2", reference->track, stationOf(id)),
                {Remedy::SignalByRule});
        }
        for (const Heading way : ways) {
            if (isDrawn && m_infrastructure.isSwitch(endAhead(way)) && !findAhead(way, isSignal)) {
                add(Warning, endAhead(way),
                    phrase("track %1 of %2 has no exit signal at this end", reference->track, stationOf(id)),
                    {Remedy::SignalByRule});
            }
        }
    }

    void checkEntry(ElementId id)
    {
        const Element& border = m_infrastructure[id];
        if (!border.is<Joint>() || m_infrastructure[border.as<Joint>()->partner].station == border.station) {
            return;
        }
        const Heading in = m_infrastructure.inward(id);
        const ElementId first = endAhead(in);
        if (m_infrastructure.isSwitch(first) && (border.isByRule || m_infrastructure[first].isByRule) &&
            !findAhead(in, [&](Heading at) { return m_infrastructure.isMainSignal(at); })) {
            add(Warning, id, phrase("%1 has no entry signal on this line", stationOf(id)), {Remedy::SignalByRule});
        }
    }

    void checkLinks()
    {
        std::set<StationId> linked;
        for (const Element& element : m_layout.elements) {
            const auto* joint = element.as<Joint>();
            if (isOpenBorder(element) ||
                (joint != nullptr && m_infrastructure[joint->partner].station != element.station)) {
                linked.insert(element.station);
            }
        }
        for (const Section& section : m_layout.sections) {
            if (m_layout.stations.size() > 1 && linked.insert(m_infrastructure[section.first].station).second) {
                add(Warning, section.first, phrase("no line leads to %1", stationOf(section.first)));
            }
        }
    }

    const Infrastructure& m_infrastructure;
    const Layout& m_layout;
    const RouteTable& m_routes;
    std::set<StationId> m_unsignalled;
    std::set<std::tuple<StationId, std::size_t, std::string_view>> m_names;
    std::set<ElementId> m_reported; ///< For their flank protection.
    std::vector<TrackFinding> m_findings;
};

/// Also what was left out on the element's own section comes back, since the user asks for it.
TrackResult withSectionSignalled(const Layout& layout, ElementId element)
{
    LayoutEditor editor(layout);
    const SectionId section = layout.elements[element].section;
    for (const ElementId id : std::vector(editor.rows()[section].between)) {
        if (isOmission(editor[id])) {
            editor.remove(id);
        }
    }
    const Layout open = std::move(editor).finish();
    const TrackResult own = signalled(open, Selection::of(open, section));
    return own ? signalled(own->layout) : own;
}

} // namespace

std::vector<TrackFinding> checkTrack(const Infrastructure& infrastructure, const RouteTable& routes)
{
    return TrackChecker(infrastructure, routes).run();
}

Phrase wordsFor(Remedy remedy)
{
    return std::array{phrase("signal it by rule"),
                      phrase("add an axle counter"),
                      phrase("let it only locate trains"),
                      phrase("put a buffer stop there"),
                      phrase("let trains enter and leave there"),
                      phrase("give it flank protection by rule"),
                      phrase("name it by rule")}
        .at(static_cast<std::size_t>(remedy));
}

TrackResult withRemedy(const Infrastructure& infrastructure, ElementId element, Remedy remedy)
{
    const Layout& layout = infrastructure.layout();
    switch (remedy) {
    case Remedy::SignalByRule:
        return withSectionSignalled(layout, element);
    case Remedy::AddCounter: {
        LayoutEditor editor(layout);
        editor.add(layout.elements[element].section,
                   {.kind = AxleCounter{}, .offset = layout.elements[element].offset});
        return TrackEdit{std::move(editor).finish(), Selection::of(layout, element)};
    }
    case Remedy::MakeLocator:
        return withProperties(layout, element, AxleCounter{false});
    case Remedy::MakeBumper:
        return withProperties(layout, element, TrackEnd{TrackEnd::Kind::Bumper});
    case Remedy::MakeOpenBorder:
        return withProperties(layout, element, TrackEnd{TrackEnd::Kind::OpenBorder});
    case Remedy::NameByRule: {
        TrackEdit edit{layout, Selection::of(layout, element)};
        nameNewcomers(edit.layout, edit.selection.elements);
        return edit;
    }
    case Remedy::DeriveFlank:
        break;
    }
    const TrackResult handed = withRuleOver(layout, element);
    return handed ? withSectionSignalled(handed->layout, element) : handed;
}

} // namespace raillab
