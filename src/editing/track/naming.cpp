#include "track/naming.h"

#include "raillab/core/text.h"
#include "raillab/editing/page.h"
#include "raillab/model/outside.h"
#include "raillab/model/path.h"

namespace raillab {
namespace {

/// The names to try in turn. After them, the last is numbered on from 1.
using NameChoices = std::vector<std::string>;

/// Whether trains regularly run the other way on the line before the signal.
bool standsOnWrongLine(const Infrastructure& infrastructure, Heading signal)
{
    const Section& section = infrastructure.layout().sections[infrastructure[signal.element].section];
    const auto* border = infrastructure[signal.direction == Direction::Up ? section.first : section.last].as<Joint>();
    return border != nullptr && border->regular == opposite(signal.direction);
}

bool guardsStation(const Infrastructure& infrastructure, Heading signal)
{
    constexpr Length farthest = 1000_m;
    for (Path path{{signal, {}}}; extend(infrastructure, path) && path.back().at < farthest;) {
        const ElementId id = path.back().heading.element;
        if (infrastructure[id].is<Joint>() || infrastructure.isMainSignal(path.back().heading)) {
            break;
        }
        if (infrastructure.isSwitch(id) || infrastructure[id].is<ReferencePoint>()) {
            return true;
        }
    }
    return false;
}

NameChoices namesForSignal(const Infrastructure& infrastructure, ElementId id)
{
    if (!isMainSignalPost(infrastructure[id])) {
        return {infrastructure[id].as<Signal>()->kind == Signal::Kind::Shunting ? "Ls" : "Zs"};
    }
    const Heading signal = infrastructure.facing(id);
    const bool facesRight = bearingOf(infrastructure.layout(), id).x >= 0;
    for (Heading at = signal.reversed(); !infrastructure.leavesSection(at);) {
        at = *infrastructure.next(at);
        if (const auto* reference = infrastructure[at.element].as<ReferencePoint>()) {
            const std::string name = (facesRight ? "N" : "P") + reference->track;
            return {name, name + '.'};
        }
        if (infrastructure.isMainSignal(at.reversed())) {
            break;
        }
    }
    if (!guardsStation(infrastructure, signal)) {
        return {"Bk"};
    }
    NameChoices names = facesRight ? NameChoices{"A", "B", "C", "D"} : NameChoices{"F", "G", "H", "J"};
    if (standsOnWrongLine(infrastructure, signal)) {
        std::ranges::for_each(names, [](std::string& each) { each += each; });
    }
    return names;
}

/// None if it needs no name.
NameChoices namesFor(const Infrastructure& infrastructure, ElementId id)
{
    const Element& element = infrastructure[id];
    return element.is<Signal>()           ? namesForSignal(infrastructure, id)
           : element.is<Switch>()         ? NameChoices{"W"}
           : element.is<ReferencePoint>() ? NameChoices{""}
           : element.is<CircuitLabel>()   ? NameChoices{"K"}
           : isOpenBorder(element)        ? NameChoices{"E"}
                                          : NameChoices();
}

std::pair<StationId, StationId> stationsAt(const Layout& layout, ElementId border)
{
    const Element& element = layout.elements[border];
    return {element.station, layout.elements[element.as<Joint>()->partner].station};
}

bool liesAbreast(const Layout& layout, ElementId a, ElementId b)
{
    constexpr double farthest = 3.5;
    return norm(pointOf(layout, a) - pointOf(layout, b)) < farthest;
}

void keepRight(Layout& layout, ElementId border, std::span<const ElementId> line)
{
    std::vector<ElementId> others;
    std::ranges::copy_if(line, std::back_inserter(others),
                         [&](ElementId each) { return each != border && liesAbreast(layout, border, each); });
    const auto outward = [&](ElementId end) {
        return layout.sections[layout.elements[end].section].last == end ? Direction::Up : Direction::Down;
    };
    std::optional<bool> leaves;
    if (others.size() == 1) {
        const Point way = bearingOf(layout, border) * (outward(border) == Direction::Up ? 1 : -1);
        leaves = crossProduct(way, pointOf(layout, others.front()) - pointOf(layout, border)) < 0;
    }
    auto& joint = std::get<Joint>(layout.elements[border].kind);
    const auto regular = [&](ElementId end, bool isOut) { return isOut ? outward(end) : opposite(outward(end)); };
    joint.regular = leaves ? std::optional(regular(border, *leaves)) : std::nullopt;
    std::get<Joint>(layout.elements[joint.partner].kind).regular =
        leaves ? std::optional(regular(joint.partner, !*leaves)) : std::nullopt;
}

} // namespace

bool isStationName(std::string_view name, const Table<StationId, Station>& stations, std::optional<StationId> except)
{
    return sameName(name, outsideCode) || std::ranges::any_of(stations.ids(), [&](StationId id) {
               return id != except && (sameName(stations[id].code, name) || sameName(stations[id].name, name));
           });
}

Station withFreeNames(Station station, const Table<StationId, Station>& others)
{
    constexpr std::size_t letters = 26;
    const Station given = station;
    for (std::size_t count = 0;
         station.code.empty() || isStationName(station.code, others) || isStationName(station.name, others); ++count) {
        const std::string letter =
            static_cast<char>('A' + count % letters) + (count < letters ? "" : std::to_string(count / letters));
        station.code = given.code.empty() ? letter : given.code + std::to_string(count + 2);
        station.name = given.code.empty() ? letter : given.name + ' ' + std::to_string(count + 2);
    }
    return station;
}

const std::string& identifierOf(const Element& element)
{
    const auto* reference = element.as<ReferencePoint>();
    return reference != nullptr ? reference->track : element.name;
}

void nameNewcomers(Layout& layout, const std::set<std::uint32_t>& addresses)
{
    if (addresses.empty()) {
        return;
    }
    std::vector<ElementId> newcomers;
    std::set<std::tuple<StationId, std::size_t, std::string>> taken;
    const auto take = [&](const Element& element, const std::string& name) {
        return !name.empty() && taken.emplace(element.station, element.kind.index(), name).second;
    };
    for (const ElementId id : layout.elements.ids()) {
        const Element& element = layout.elements[id];
        addresses.contains(element.address) ? newcomers.push_back(id) : void(take(element, identifierOf(element)));
    }
    std::erase_if(newcomers,
                  [&](ElementId id) { return take(layout.elements[id], identifierOf(layout.elements[id])); });
    std::ranges::stable_sort(newcomers, {}, [&](ElementId id) {
        const Point point = pointOf(layout, id);
        return layout.elements[id].is<Switch>() ? std::pair(point.x, point.y) : std::pair(point.y, point.x);
    });
    const Infrastructure infrastructure(layout);
    for (const ElementId id : newcomers) {
        Element& element = layout.elements[id];
        const NameChoices choices = namesFor(infrastructure, id);
        for (std::size_t i = 0; !choices.empty(); ++i) {
            const std::string name =
                i + 1 < choices.size() ? choices[i] : choices.back() + std::to_string(i + 2 - choices.size());
            if (take(element, name)) {
                auto* reference = std::get_if<ReferencePoint>(&element.kind);
                (reference != nullptr ? reference->track : element.name) = name;
                break;
            }
        }
    }
}

std::vector<ElementId> bordersAbreast(const Layout& layout, ElementId border)
{
    std::vector<ElementId> borders;
    std::ranges::copy_if(layout.elements.ids(), std::back_inserter(borders), [&](ElementId id) {
        return layout.elements[id].is<Joint>() && stationsAt(layout, id) == stationsAt(layout, border) &&
               liesAbreast(layout, id, border);
    });
    return borders;
}

void settleBorders(Layout& layout)
{
    std::map<std::pair<StationId, StationId>, std::vector<ElementId>> lines;
    for (const ElementId id : layout.elements.ids()) {
        if (layout.elements[id].is<Joint>() && stationsAt(layout, id).first < stationsAt(layout, id).second) {
            lines[stationsAt(layout, id)].push_back(id);
        }
    }
    const auto jointAt = [&](ElementId id) -> Joint& { return std::get<Joint>(layout.elements[id].kind); };
    for (auto& line : lines | std::views::values) {
        // Those that have a number keep it before those that are new.
        std::ranges::stable_sort(line, {}, [&](ElementId id) {
            return std::pair(layout.elements[id].isByRule, jointAt(id).lineTrack.empty());
        });
        std::set<std::string> numbers;
        for (const ElementId id : line) {
            Joint& joint = jointAt(id);
            if (!layout.elements[id].isByRule) {
                numbers.insert(joint.lineTrack);
                continue;
            }
            for (int number = 1; joint.lineTrack.empty() || !numbers.insert(joint.lineTrack).second; ++number) {
                joint.lineTrack = jointAt(joint.partner).lineTrack = std::to_string(number);
            }
            keepRight(layout, id, line);
        }
    }
}

} // namespace raillab
