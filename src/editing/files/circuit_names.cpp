#include "files/circuit_names.h"

#include "raillab/core/text.h"
#include "raillab/formats/layout_file.h"
#include "raillab/model/layout_editor.h"

#include <set>

namespace raillab {
namespace {

using SameElements = std::vector<std::pair<ElementId, ElementId>>;

/// An address that was given anew to another kind of element does not make it the same.
SameElements sameElementsOf(const Infrastructure& before, const Infrastructure& after)
{
    std::unordered_map<std::uint32_t, ElementId> byAddress(after.elements().size());
    for (const ElementId id : after.elements().ids()) {
        byAddress.emplace(after[id].address, id);
    }
    SameElements same;
    for (const ElementId id : before.elements().ids()) {
        const auto found = byAddress.find(before[id].address);
        if (found != byAddress.end() && after[found->second].kind.index() == before[id].kind.index()) {
            same.emplace_back(id, found->second);
        }
    }
    return same;
}

/// The pairs that share most are made first. A counter lies at two circuits, and its section may have been turned.
Table<CircuitId, std::optional<CircuitId>> circuitSuccessors(const Infrastructure& before, const Infrastructure& after,
                                                             const SameElements& same)
{
    Table<CircuitId, std::map<CircuitId, int>> shared(before.circuits().size());
    for (const auto& [old, now] : same) {
        for (const Direction side : {Direction::Up, Direction::Down}) {
            auto& shares = shared[before.circuitAhead({old, side})];
            shares[after.circuitAhead({now, side})] += 3;
            shares[after.circuitAhead({now, opposite(side)})] += 2;
        }
    }
    std::vector<std::tuple<int, CircuitId, CircuitId>> pairs;
    for (const CircuitId old : shared.ids()) {
        for (const auto& [now, share] : shared[old]) {
            pairs.emplace_back(-share, old, now);
        }
    }
    std::sort(pairs.begin(), pairs.end());
    Table<CircuitId, std::optional<CircuitId>> successors(before.circuits().size());
    std::vector<bool> isTaken(after.circuits().size());
    for (const auto& [share, old, now] : pairs) {
        // One counter alone shows only that the circuits are neighbours.
        if (-share > 2 && !successors[old] && !isTaken[now.index()]) {
            successors[old] = now;
            isTaken[now.index()] = true;
        }
    }
    return successors;
}

/// That with the same code, unless it has nothing of the old one; or else that to which its tracks have gone.
Table<StationId, std::optional<StationId>> stationSuccessors(const Infrastructure& before, const Infrastructure& after,
                                                             const SameElements& same)
{
    Table<StationId, std::map<StationId, int>> elements(before.stations().size());
    Table<StationId, std::map<StationId, int>> tracks(before.stations().size());
    for (const auto& [old, now] : same) {
        ++elements[before[old].station][after[now].station];
        if (before[old].is<ReferencePoint>()) {
            ++tracks[before[old].station][after[now].station];
        }
    }
    Table<StationId, std::optional<StationId>> successors(before.stations().size());
    for (const StationId id : successors.ids()) {
        const auto namesake = after.findStation(before[id].code);
        const auto& own = before.elementsOf(id);
        const bool hadTracks =
            std::ranges::any_of(own, [&](ElementId each) { return before[each].is<ReferencePoint>(); });
        const auto& votes = hadTracks ? tracks[id] : elements[id];
        if (namesake && (own.empty() || (votes.empty() ? elements[id] : votes).contains(*namesake))) {
            successors[id] = namesake;
        } else if (!votes.empty()) {
            successors[id] = std::ranges::max_element(votes, {}, [](const auto& each) { return each.second; })->first;
        }
    }
    return successors;
}

/// `C` for `C3`, and `W1` for `W1` and `W1.2`.
std::string stemOfCircuit(const std::string& name)
{
    const std::size_t last = name.find_last_not_of("0123456789");
    return last == 0 && name.front() == 'C'                 ? "C"
           : last != std::string::npos && name[last] == '.' ? name.substr(0, last)
                                                            : name;
}

using CircuitTitle = std::pair<StationId, std::string>;

class CircuitLabeller {
public:
    CircuitLabeller(const Infrastructure& before, const std::vector<bool>& keepsName, const Infrastructure& after)
        : m_wanted(after.circuits().size())
    {
        const Successors successors = successorsOf(before, after);
        const auto stems = possibleStems(after);
        std::set<CircuitTitle> labelled;
        for (const Circuit& circuit : after.circuits()) {
            if (circuit.address) {
                labelled.emplace(circuit.station, circuit.name);
            }
        }
        for (const CircuitId old : before.circuits().ids()) {
            const auto station = successors.stations[before[old].station];
            const auto now = successors.circuits[old];
            if (!keepsName[old.index()] || !station || before[old].address) {
                continue;
            }
            const CircuitTitle title{*station, before[old].name};
            const std::string stem = stemOfCircuit(title.second);
            // It takes a new name if its switch or track has, or if it has got one of those.
            const bool stays = now && !after[*now].address &&
                               (stems[*now].empty() ? stem == "C" : stems[*now].contains({*station, stem}));
            if ((stays || stem == "C") && !labelled.contains(title) && m_reserved.insert(title).second && stays) {
                m_wanted[*now] = title;
            }
        }
        for (const Infrastructure* each : {&before, &after}) {
            for (const Element& element : each->elements()) {
                m_lastAddress = std::max(m_lastAddress, element.address);
            }
        }
    }

    /// A new circuit that has taken an old name is labelled first, since the old ones may then need no label.
    std::optional<Layout> withMoreLabels(const Infrastructure& now, bool isFirstRound)
    {
        std::set<CircuitTitle> inUse = m_reserved;
        for (const CircuitId id : now.circuits().ids()) {
            inUse.insert(m_wanted[id].value_or(CircuitTitle(now[id].station, now[id].name)));
        }
        std::map<CircuitId, CircuitTitle> labels;
        std::map<CircuitId, CircuitTitle> displaced;
        for (const CircuitId id : now.circuits().ids()) {
            const CircuitTitle title{now[id].station, now[id].name};
            if (now[id].address || m_wanted[id] == title) {
                continue;
            }
            if (m_wanted[id]) {
                displaced[id] = *m_wanted[id];
            } else if (m_reserved.contains(title)) {
                labels[id] = freeTitle(title, inUse);
            }
        }
        if (labels.empty() || !isFirstRound) {
            labels.merge(displaced);
        }
        return labels.empty() ? std::nullopt : withLabels(now, labels);
    }

private:
    /// The switches and tracks after which each circuit could be called.
    static Table<CircuitId, std::set<CircuitTitle>> possibleStems(const Infrastructure& infrastructure)
    {
        Table<CircuitId, std::set<CircuitTitle>> stems(infrastructure.circuits().size());
        for (const ElementId id : infrastructure.elements().ids()) {
            const Element& element = infrastructure[id];
            if (const auto* point = element.as<ReferencePoint>(); point != nullptr || element.is<Switch>()) {
                stems[infrastructure.circuitAhead({id, Direction::Up})].emplace(
                    element.station, stemOfCircuit(point != nullptr ? "G" + point->track : element.name));
            }
        }
        return stems;
    }

    static CircuitTitle freeTitle(CircuitTitle title, std::set<CircuitTitle>& inUse)
    {
        const std::string stem = stemOfCircuit(title.second);
        for (int number = 1; !inUse.insert(title).second; ++number) {
            title.second = (stem == "C" ? stem : stem + '.') + std::to_string(number);
        }
        return title;
    }

    /// Each goes to the middle of the longest free stretch that its circuit has in the station.
    std::optional<Layout> withLabels(const Infrastructure& now, const std::map<CircuitId, CircuitTitle>& labels)
    {
        std::map<CircuitId, std::pair<Length, ElementId>> stretches;
        for (const ElementId id : now.elements().ids()) {
            const auto label = labels.find(now.circuitAhead({id, Direction::Up}));
            if (label != labels.end() && label->second.first == now[id].station &&
                !now.leavesSection({id, Direction::Up})) {
                const std::pair stretch(now.distance(id, ElementId(id.index() + 1)), id);
                if (stretch.first > std::max(stretches[label->first].first, metres(0.01))) {
                    stretches[label->first] = stretch;
                }
            }
        }
        std::erase_if(stretches, [](const auto& each) { return each.second.first == Length(); });
        LayoutEditor editor(now.layout());
        for (const auto& [circuit, stretch] : stretches) {
            const Element& start = now[stretch.second];
            editor.add(start.section, {.kind = CircuitLabel{},
                                       .name = labels.at(circuit).second,
                                       .address = ++m_lastAddress,
                                       .offset = start.offset + stretch.first / 2});
        }
        return stretches.empty() ? std::nullopt : std::optional(std::move(editor).finish());
    }

    Table<CircuitId, std::optional<CircuitTitle>> m_wanted; ///< A label changes no circuit's id.
    std::set<CircuitTitle> m_reserved;
    std::uint32_t m_lastAddress = 0;
};

Layout groupedByStation(const Infrastructure& infrastructure)
{
    const Layout& layout = infrastructure.layout();
    std::vector<SectionId> order;
    std::ranges::copy(layout.sections.ids(), std::back_inserter(order));
    std::ranges::stable_sort(order, {},
                             [&](SectionId id) { return layout.elements[layout.sections[id].first].station; });
    // The editor numbers the elements in the order of their sections.
    Layout grouped = layout;
    for (const SectionId id : layout.sections.ids()) {
        grouped.sections[id] = layout.sections[order[id.index()]];
        for (std::size_t index = grouped.sections[id].first.index(); index <= grouped.sections[id].last.index();
             ++index) {
            grouped.elements[ElementId(index)].section = id;
        }
    }
    LayoutEditor editor(std::move(grouped));
    // The first label in a circuit names it. Where two circuits have become one, a second must not come first now.
    std::map<CircuitId, StationId> namedIn;
    for (const ElementId id : layout.elements.ids()) {
        const StationId station = infrastructure[id].station;
        if (infrastructure[id].is<CircuitLabel>() &&
            namedIn.emplace(infrastructure.circuitAhead({id, Direction::Up}), station).first->second > station) {
            editor.remove(id);
        }
    }
    return std::move(editor).finish();
}

} // namespace

Successors successorsOf(const Infrastructure& before, const Infrastructure& after)
{
    const SameElements same = sameElementsOf(before, after);
    return {circuitSuccessors(before, after, same), stationSuccessors(before, after, same)};
}

Infrastructure withCircuitNamesOf(const Infrastructure& before, const std::vector<bool>& keepsName, Layout layout)
{
    constexpr int mostRounds = 8;
    Infrastructure now(std::move(layout));
    if (std::count(keepsName.begin(), keepsName.end(), true) == 0) {
        return now;
    }
    // A label frees a number, which the next circuit without one then takes.
    CircuitLabeller labeller(before, keepsName, now);
    for (int round = 0; round < mostRounds; ++round) {
        auto labelled = labeller.withMoreLabels(now, round == 0);
        if (!labelled) {
            break;
        }
        now = Infrastructure(std::move(*labelled));
    }
    return now;
}

std::string writeKeepingNames(const Infrastructure& infrastructure)
{
    const std::vector<bool> all(infrastructure.circuits().size(), true);
    return writeLayout(withCircuitNamesOf(infrastructure, all, groupedByStation(infrastructure)).layout());
}

} // namespace raillab
