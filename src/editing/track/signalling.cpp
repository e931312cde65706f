#include "raillab/editing/signalling.h"

#include "raillab/model/path.h"
#include "raillab/model/survey.h"
#include "track/hand_changes.h"
#include "track/naming.h"

namespace raillab {
namespace {

std::span<const Element> elementsOn(const Layout& layout, SectionId id)
{
    const Section& section = layout.sections[id];
    return {&layout.elements[section.first], section.last.index() - section.first.index() + 1};
}

/// A line is drawn far shorter than it is. Its course stays, but each of its signals gets a share of the room.
Outline spacedOut(const Outline& outline, std::span<const Element> elements)
{
    std::vector<std::pair<Length, double>> marks{{}}; // Offsets, with the room up to each.
    for (const Element& each : elements.subspan(1)) {
        if (endsSection(each) || each.is<Signal>() || each.is<DistantSignal>() || each.is<ReferencePoint>()) {
            const Length gap = each.offset - marks.back().first;
            marks.emplace_back(each.offset, marks.back().second + std::min(gap, 250_m).metres());
        }
    }
    Outline course; // Its offsets are ways along the page, in the unit of the marks' room.
    double whole = 0;
    for (std::size_t i = 0; i < outline.size(); ++i) {
        whole += norm(outline[i].point - outline[i > 0 ? i - 1 : 0].point);
        if (i == 0 || i + 1 == outline.size() ||
            distanceTo(outline[i].point, course.back().point, outline[i + 1].point) > 0.005) {
            course.push_back({metres(whole), outline[i].point});
        }
    }
    std::ranges::for_each(course,
                          [&](OutlinePoint& each) { each.offset = each.offset * (marks.back().second / whole); });
    Outline spaced{outline.front()};
    for (std::size_t i = 1; i < marks.size(); ++i) {
        const auto [from, to] = std::pair(marks[i - 1], marks[i]);
        const Outline part = partOf(course, metres(from.second), metres(to.second));
        for (const auto& [way, point] :
             to.second > from.second ? std::span(part).subspan(1) : std::span<const OutlinePoint>()) {
            spaced.push_back(
                {toTheMillimetre(from.first + (to.first - from.first) * (way / part.back().offset)), point});
        }
    }
    spaced.back() = outline.back();
    return spaced;
}

/// Of the section between these ends: a loop, a siding or, in a station without switches, a line through it. Where a
/// station has its tracks already, a piece of an old one or of its throat is no further track.
bool isStationTrack(const Element& first, const Element& last, bool stationHasSwitches, bool stationHasTracks)
{
    const auto isAtSwitch = [](const Element& end) { return end.is<Switch>() || end.is<SwitchLeg>(); };
    const auto isSiding = [&](const Element& mouth, const Element& end) {
        const bool hasBumper = end.is<TrackEnd>() && end.as<TrackEnd>()->kind == TrackEnd::Kind::Bumper;
        return (isAtSwitch(mouth) && hasBumper) || (mouth.is<SwitchLeg>() && isDeadEnd(end));
    };
    if (stationHasTracks && !(first.isByRule && last.isByRule)) {
        return false;
    }
    if (isAtSwitch(first) && isAtSwitch(last)) {
        return last.offset >= 250_m && (!stationHasTracks || (first.is<SwitchLeg>() && last.is<SwitchLeg>()));
    }
    return isSiding(first, last) || isSiding(last, first)
               ? last.offset >= 200_m
               : !stationHasSwitches && !stationHasTracks && last.offset >= 100_m;
}

/// Whether the rules take it away before they begin. A track keeps the number that it has been given.
bool isPlacedAnew(const Element& element)
{
    return element.isByRule && !element.is<ReferencePoint>() && !omissionNameOf(element).empty();
}

bool doesTheSameJob(const Element& a, const Element& b)
{
    const auto delimits = [](const Element& each) {
        return each.is<AxleCounter>() && each.as<AxleCounter>()->delimitsCircuits;
    };
    return a.kind.index() == b.kind.index() && facingOf(a) == facingOf(b) && delimits(a) == delimits(b) &&
           isMainSignalPost(a) == isMainSignalPost(b);
}

/// How near a person's own element or omission must lie to stand for one that the rules would place.
Length reachOf(const Element& element)
{
    return element.is<AxleCounter>() ? 24_m : element.is<ReferencePoint>() ? Length::unlimited() : 400_m;
}

/// Those that the editor has laid or changed, or all if there is no main signal yet.
std::set<SectionId> touchedSections(const Layout& layout)
{
    const bool isBare = std::ranges::none_of(layout.elements, isMainSignalPost);
    std::set<SectionId> sections;
    for (const Element& element : layout.elements) {
        if (element.isByRule || isBare) {
            sections.insert(element.section);
        }
    }
    return sections;
}

/// Runs the imports' rules one by one. Of what each proposes it takes what lies within its sections and leaves a
/// person's work alone. Sections keep their ids throughout.
class Signalman {
public:
    Signalman(const Layout& layout, std::set<SectionId> sections) : m_before(layout), m_sections(std::move(sections))
    {
        LayoutEditor editor(layout);
        roundOffsets(editor);
        for (const ElementId id : layout.elements.ids()) {
            const Element& element = layout.elements[id];
            m_lastAddress = std::max(m_lastAddress, element.address);
            if (m_sections.contains(element.section) && isPlacedAnew(element)) {
                m_old.emplace(element.section, element);
                editor.remove(id);
            }
        }
        m_layout = std::move(editor).finish();
    }

    [[nodiscard]] Layout run() &&
    {
        adoptAdditions(withTrackNumbers());
        nameNewcomers(m_layout, m_newcomers);
        std::set<StationId> all;
        std::ranges::copy(m_layout.stations.ids(), std::inserter(all, all.end()));
        using enum SignalRule;
        // Entry signals come before those of sidings, since a line to a terminus is a dead end too.
        for (const SignalRule rule : {OwnEntries, LoopExits, SidingExits}) {
            adoptAdditions(withSignalsBy(rule, m_layout, all));
        }
        for (const SignalRule rule : {PlatformExits, OwnEntries, Blocks}) {
            adoptAdditions(withSignalsBy(rule, m_layout, stationsWithExits()));
        }
        adoptAdditions(withSpeedSigns());
        adoptAdditions(withDistantSignals(m_layout));
        adoptAdditions(withClearingCounters(m_layout));
        adopt(withCircuits(m_layout, m_unheard));
        adopt(withStationTracks(m_layout, {}, m_unheard), [this](const Element& each) {
            return each.is<StoppingPosition>() && holds(each.section, &Element::is<ReferencePoint>);
        });
        protect();
        keepIdentities();
        nameNewcomers(m_layout, m_newcomers);
        nameDistantSignals();
        for (const SectionId id : m_sections) {
            if (holds(id, &Element::is<Joint>) && elementsOn(m_layout, id).back().offset > 500_m &&
                !holds(id, &Element::is<Crossing>)) {
                m_layout.sections[id].outline = spacedOut(m_layout.sections[id].outline, elementsOn(m_layout, id));
            }
        }
        return std::move(m_layout);
    }

private:
    using Test = std::function<bool(const Element&)>;

    [[nodiscard]] bool holds(SectionId section, const Test& test) const
    {
        return std::ranges::any_of(elementsOn(m_layout, section), test);
    }

    [[nodiscard]] bool isUnwanted(const Element& proposed) const
    {
        // One that the rules had placed beside an omission is not the one that was taken away.
        const auto [first, last] = m_old.equal_range(proposed.section);
        const bool wasThere = std::any_of(first, last, [&](const auto& old) {
            return doesTheSameJob(old.second, proposed) &&
                   abs(old.second.offset - proposed.offset) <= reachOf(proposed);
        });
        return holds(proposed.section, [&](const Element& each) {
            const bool standsFor = isOmission(each) ? !wasThere && each.name == omissionNameOf(proposed)
                                                    : !each.isByRule && doesTheSameJob(each, proposed);
            return standsFor && abs(each.offset - proposed.offset) <= reachOf(proposed);
        });
    }

    /// For a rule that only adds. Most have nothing to add to a small change, and a large layout is slow to rebuild.
    void adoptAdditions(const Layout& proposal)
    {
        if (std::ranges::any_of(m_sections, [&](SectionId id) {
                return elementsOn(proposal, id).size() > elementsOn(m_layout, id).size();
            })) {
            adopt(proposal);
        }
    }

    /// `proposal` is the layout after a rule. `isWanted` picks among what that has added.
    void adopt(const Layout& proposal, const Test& isWanted = {})
    {
        std::unordered_map<std::uint32_t, ElementId> unseen;
        std::vector<Element> proposed;
        for (const SectionId id : m_sections) {
            std::ranges::copy(elementsOn(proposal, id), std::back_inserter(proposed));
            for (std::size_t index = m_layout.sections[id].first.index();
                 const Element& each : elementsOn(m_layout, id)) {
                unseen.emplace(each.address, index++);
            }
        }
        LayoutEditor editor(m_layout);
        for (Element& element : proposed) {
            if (const auto known = unseen.extract(element.address)) {
                if (Element& own = editor[known.mapped()]; m_newcomers.contains(own.address) && isPlacedAnew(own)) {
                    std::tie(own.kind, own.offset) = std::pair(element.kind, element.offset);
                }
            } else if ((!isWanted || isWanted(element)) && !isUnwanted(element)) {
                element.address = *m_newcomers.insert(++m_lastAddress).first;
                element.offset = toTheMillimetre(element.offset);
                element.isInvented = false;
                element.isByRule = true;
                editor.add(element.section, element);
            }
        }
        for (const auto& [address, id] : unseen) {
            if (m_newcomers.contains(address) && isPlacedAnew(editor[id])) {
                editor.remove(id);
            }
        }
        m_layout = std::move(editor).finish();
    }

    [[nodiscard]] Layout withTrackNumbers() const
    {
        std::set<StationId> withSwitches;
        std::set<StationId> numbered;
        for (const Element& element : m_layout.elements) {
            if (element.is<Switch>() || element.is<ReferencePoint>()) {
                (element.is<Switch>() ? withSwitches : numbered).insert(element.station);
            }
        }
        LayoutEditor editor(m_layout);
        for (const SectionId id : m_sections) {
            const auto [first, last] = std::tie(elementsOn(m_layout, id).front(), elementsOn(m_layout, id).back());
            if (isStationTrack(first, last, withSwitches.contains(first.station), numbered.contains(first.station)) &&
                !holds(id, &Element::is<ReferencePoint>)) {
                // A line that ends has its platform at that end.
                const Length inset = std::min(last.offset / 2, 200_m);
                const Length middle = first.is<Joint>() && isDeadEnd(last)   ? last.offset - inset
                                      : last.is<Joint>() && isDeadEnd(first) ? inset
                                                                             : last.offset / 2;
                editor.add(id, {.kind = ReferencePoint{}, .offset = middle});
            }
        }
        return std::move(editor).finish();
    }

    /// The stations with a switch, or with a track that ends. Their tracks get exit signals, as a halt's do not.
    [[nodiscard]] std::set<StationId> stationsWithExits() const
    {
        std::set<StationId> stations;
        for (const Element& element : m_layout.elements) {
            if (element.is<Switch>() || (isDeadEnd(element) && holds(element.section, &Element::is<ReferencePoint>))) {
                stations.insert(element.station);
            }
        }
        return stations;
    }

    /// Where a line leaves the last switch of a station. Each shows the speed that holds there already.
    [[nodiscard]] Layout withSpeedSigns() const
    {
        constexpr Length beyondSwitch = 50_m;
        const Infrastructure before(m_before);
        LayoutEditor editor(m_layout);
        for (const SectionId id : m_sections) {
            const Section& section = m_before.sections[id];
            const Length length = before[section.last].offset;
            for (const auto& [inner, outer] : {std::pair(section.first, section.last), {section.last, section.first}}) {
                if (before.isSwitch(inner) && (before[outer].is<Joint>() || isOpenBorder(before[outer])) &&
                    length > beyondSwitch) {
                    const Heading out = before.inward(inner);
                    editor.add(id, {.kind = SpeedSign{out.direction, conditionsAt(before, out, {}).lineSpeed},
                                    .offset = out.direction == Direction::Up ? beyondSwitch : length - beyondSwitch});
                }
            }
        }
        return std::move(editor).finish();
    }

    void protect()
    {
        Layout bare = m_layout;
        for (Element& element : bare.elements) {
            std::visit(Overloaded{[](Signal& signal) { signal.overlap = {}; }, [](Switch& toe) { toe.flank = {}; },
                                  [](auto& /*other*/) {}},
                       element.kind);
        }
        const Infrastructure ruled(withProtection(std::move(bare), true, m_unheard));
        adopt(ruled.layout());
        std::unordered_map<std::uint32_t, ElementId> ids;
        std::ranges::for_each(m_layout.elements.ids(),
                              [&](ElementId id) { ids.emplace(m_layout.elements[id].address, id); });
        for (Element& element : m_layout.elements) {
            if (element.is<Switch>() && element.isByRule) {
                element.kind = ruled[ruled.findAddress<Switch>(element.address).value()].kind;
                forEachReference(element, [&](ElementId& id) { id = ids.at(ruled[id].address); });
            }
        }
    }

    /// Each new element takes the place of the nearest old one of its kind on its section.
    void keepIdentities()
    {
        std::vector<std::tuple<Length, ElementId, const Element*>> pairs;
        for (const ElementId id : m_layout.elements.ids()) {
            const Element& element = m_layout.elements[id];
            for (auto [old, last] = m_old.equal_range(element.section); old != last; ++old) {
                if (m_newcomers.contains(element.address) && doesTheSameJob(element, old->second)) {
                    pairs.emplace_back(abs(element.offset - old->second.offset), id, &old->second);
                }
            }
        }
        std::ranges::stable_sort(pairs, {}, [](const auto& each) { return std::get<Length>(each); });
        std::set<const Element*> replaced;
        for (const auto& [distance, id, old] : pairs) {
            Element& element = m_layout.elements[id];
            if (m_newcomers.contains(element.address) && replaced.insert(old).second) {
                m_newcomers.erase(std::exchange(element.address, old->address));
                element.name = old->name;
                // Whether a track has a platform, and how fast a line is, are not for the rules to say.
                element.kind = element.is<StoppingPosition>() || element.is<SpeedSign>() ? old->kind : element.kind;
            }
        }
        for (Element& element : m_layout.elements) {
            if (auto* stop = std::get_if<StoppingPosition>(&element.kind);
                stop != nullptr && m_newcomers.contains(element.address)) {
                stop->traffic = Traffic::Passenger;
            }
        }
    }

    /// After the main signals that they announce.
    void nameDistantSignals()
    {
        const Infrastructure infrastructure(m_layout);
        for (const ElementId id : m_layout.elements.ids()) {
            Element& element = m_layout.elements[id];
            if (element.is<DistantSignal>() && m_newcomers.contains(element.address)) {
                const auto main = mainSignalAhead(infrastructure, {id, *facingOf(element)},
                                                  [](ElementId /*toe*/) { return std::nullopt; });
                const bool isOwn = main && infrastructure[*main].station == element.station;
                element.name = main ? 'V' + (isOwn ? infrastructure[*main].name : infrastructure.label(*main)) : "";
            }
        }
    }

    const Layout& m_before;
    std::set<SectionId> m_sections;
    Layout m_layout;
    std::multimap<SectionId, Element> m_old; ///< What has been taken away, to be placed anew.
    std::set<std::uint32_t> m_newcomers;
    std::uint32_t m_lastAddress = 0;
    Diagnostics m_unheard; ///< The rules' notes are written for imports.
};

} // namespace

TrackResult signalled(const Layout& layout, const Selection& selection)
{
    const std::vector<SectionId> selected = selection.sectionsIn(layout);
    std::set<SectionId> sections =
        selected.empty() ? touchedSections(layout) : std::set(selected.begin(), selected.end());
    if (sections.empty()) {
        return layout.sections.empty() ? phrase("draw some track first")
                                       : phrase("no track is new; select the track that is to be signalled by rule");
    }
    return TrackEdit{Signalman(layout, std::move(sections)).run(), selection};
}

} // namespace raillab
