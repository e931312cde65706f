#include "raillab/core/text.h"
#include "raillab/model/layout_editor.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

/// What a section holds that tells whether, and where, trains stop on it.
struct Berth {
    std::vector<const Element*> stops;
    std::vector<const Element*> signals; ///< The main ones.
    const Element* reference = nullptr;
    const Element* last = nullptr;

    /// Between a signal down and the next, which is up; the longest such stretch.
    [[nodiscard]] std::optional<std::pair<Length, Length>> betweenExits() const
    {
        std::optional<std::pair<Length, Length>> best;
        for (std::size_t i = 1; i < signals.size(); ++i) {
            const Length length = signals[i]->offset - signals[i - 1]->offset;
            if (facingOf(*signals[i - 1]) == Direction::Down && facingOf(*signals[i]) == Direction::Up &&
                length > (best ? best->second - best->first : 100_m) && length < 2000_m) {
                best = {signals[i - 1]->offset, signals[i]->offset};
            }
        }
        return best;
    }

    [[nodiscard]] bool hasPlatform() const
    {
        return std::ranges::any_of(
            stops, [](const Element* stop) { return stop->as<StoppingPosition>()->traffic == Traffic::Passenger; });
    }

    /// From the main signal or end below a place to that above it.
    [[nodiscard]] std::pair<Length, Length> around(Length place) const
    {
        const auto above = std::ranges::upper_bound(signals, place, {}, &Element::offset);
        return {above == signals.begin() ? Length() : (*std::prev(above))->offset,
                above == signals.end() ? last->offset : (*above)->offset};
    }

    [[nodiscard]] Length middle() const
    {
        if (reference != nullptr) {
            return reference->offset;
        }
        if (!stops.empty()) {
            const auto back = [](const Element* stop) {
                return stop->offset + (facingOf(*stop) == Direction::Up ? -50_m : 50_m);
            };
            return std::clamp((back(stops.front()) + back(stops.back())) / 2, last->offset / 100, last->offset * 0.99);
        }
        if (const auto exits = betweenExits()) {
            return (exits->first + exits->second) / 2;
        }
        if (signals.empty()) {
            return last->offset / 2;
        }
        // Just before a block signal.
        const Length signal = signals.front()->offset;
        return facingOf(*signals.front()) == Direction::Up
                   ? signal - std::min(signal / 2, 50_m)
                   : signal + std::min((around(signal).second - signal) / 2, 50_m);
    }
};

std::string lastDigits(std::string_view name)
{
    const std::size_t end = name.find_last_of("0123456789") + 1;
    name = name.substr(0, end);
    name.remove_prefix(name.find_last_not_of("0123456789") + 1);
    return name.size() <= 3 ? std::string(name) : "";
}

/// What the file calls the track, or else the number of an exit signal such as `N3`, or of a platform.
std::vector<std::string> numbersFor(const Berth& berth)
{
    std::vector<std::string> numbers;
    if (berth.reference != nullptr) {
        numbers.push_back(berth.reference->as<ReferencePoint>()->track);
    }
    for (const Element* signal : berth.signals) {
        const std::string digits = lastDigits(signal->name);
        if (signal->name.ends_with("N" + digits) || signal->name.ends_with("P" + digits)) {
            numbers.push_back(digits);
        }
    }
    std::ranges::transform(berth.stops, std::back_inserter(numbers), lastDigits, &Element::name);
    return numbers;
}

Table<SectionId, Berth> berthsOf(const Layout& layout)
{
    Table<SectionId, Berth> berths(layout.sections.size());
    for (const Element& element : layout.elements) {
        Berth& berth = berths[element.section];
        berth.last = &element;
        if (element.is<StoppingPosition>()) {
            berth.stops.push_back(&element);
        } else if (isMainSignalPost(element)) {
            berth.signals.push_back(&element);
        } else if (element.is<ReferencePoint>() && berth.reference == nullptr) {
            berth.reference = &element;
        }
    }
    return berths;
}

std::set<SectionId> chooseTracks(const Layout& layout, const Table<SectionId, Berth>& berths,
                                 const std::vector<std::vector<SectionId>>& ways)
{
    std::set<SectionId> tracks;
    Table<StationId, std::vector<SectionId>> sections(layout.stations.size());
    for (const SectionId id : berths.ids()) {
        sections[berths[id].last->station].push_back(id);
        if (berths[id].reference != nullptr || !berths[id].stops.empty() || berths[id].betweenExits()) {
            tracks.insert(id);
        }
    }
    const auto isTrack = [&](SectionId id) { return tracks.contains(id); };
    const auto lengthOf = [&](SectionId id) { return berths[id].last->offset; };
    for (const auto& way : ways) {
        if (!way.empty() && std::ranges::none_of(way, isTrack)) {
            tracks.insert(std::ranges::max(way, {}, lengthOf));
        }
    }
    for (const auto& own : sections) {
        if (!own.empty() && std::ranges::none_of(own, isTrack)) {
            const Length longest = lengthOf(std::ranges::max(own, {}, lengthOf));
            std::ranges::copy_if(own, std::inserter(tracks, tracks.end()),
                                 [&](SectionId id) { return lengthOf(id) >= longest / 2; });
        }
    }
    return tracks;
}

/// In each direction that has none before the next main signal. Returns how many.
std::size_t addStops(LayoutEditor& editor, const Berth& berth, Traffic traffic)
{
    const Length middle = berth.middle();
    const auto [low, high] = berth.around(middle);
    std::size_t added = 0;
    for (const Direction facing : {Direction::Up, Direction::Down}) {
        const bool hasOne = std::ranges::any_of(berth.stops, [&, low = low, high = high](const Element* stop) {
            return facingOf(*stop) == facing && stop->offset >= low && stop->offset <= high;
        });
        if (!hasOne) {
            const Length room = facing == Direction::Up ? high - middle : middle - low;
            const Length way = room > 600_m ? 200_m : room - std::min(room / 2, 10_m);
            editor.add(berth.last->section, {.kind = StoppingPosition{facing, traffic},
                                             .offset = middle + (facing == Direction::Up ? way : -way),
                                             .line = berth.last->line,
                                             .isInvented = true});
            ++added;
        }
    }
    return added;
}

std::string withoutAny(std::string_view name, std::string_view marks, char by)
{
    std::string plain = withPlainDashes(name);
    std::ranges::replace_if(
        plain, [&](char each) { return marks.find(each) != std::string_view::npos; }, by);
    return plain;
}

} // namespace

void settleNames(Layout& layout, Diagnostics& diagnostics)
{
    using Key = std::tuple<StationId, std::size_t, std::string>;
    std::map<Key, int> uses;
    std::vector<std::string> changes;
    for (Element& element : layout.elements) {
        const bool isOpen = isOpenBorder(element);
        if (!element.is<Signal>() && !element.is<Switch>() && !isOpen) {
            continue;
        }
        std::string name = element.is<Signal>() ? element.name : withoutAny(element.name, ",;()", '-');
        name = !name.empty() ? name
                             : (isOpen                 ? "E"
                                : element.is<Switch>() ? "W"
                                                       : "S") +
                                   std::to_string(element.address);
        for (int& count = uses[{element.station, element.kind.index(), name}]; ++count > 1;) {
            const std::string numbered = fmt::format("{}_{}", name, count);
            if (uses.try_emplace({element.station, element.kind.index(), numbered}, 1).second) {
                name = numbered;
                break;
            }
        }
        if (name != element.name && !element.name.empty()) {
            changes.push_back(fmt::format("\"{}\" to \"{}\"", element.name, name));
        }
        element.name = name;
    }
    if (!changes.empty()) {
        diagnostics.note({layout.file}, fmt::format("names changed to be unique, or fit for routes: {}",
                                                    shortened(fmt::to_string(fmt::join(changes, ", ")), 200)));
    }
}

Layout withStationTracks(Layout layout, const std::vector<std::vector<SectionId>>& ways, Diagnostics& diagnostics)
{
    const Table<SectionId, Berth> berths = berthsOf(layout);
    const std::set<SectionId> tracks = chooseTracks(layout, berths, ways);
    std::set<StationId> withPlatforms;
    std::set<std::pair<StationId, std::string>> taken;
    std::map<SectionId, std::string> numbers;
    for (const SectionId id : tracks) {
        const StationId station = berths[id].last->station;
        if (berths[id].hasPlatform()) {
            withPlatforms.insert(station);
        }
        for (const std::string& wanted : numbersFor(berths[id])) {
            const std::string number = withoutAny(wanted, ";()-", '_');
            // A track that a switch cuts in two keeps the file's number in both parts.
            if (!number.empty() && (taken.emplace(station, number).second || berths[id].reference != nullptr)) {
                numbers[id] = number;
                break;
            }
        }
    }
    LayoutEditor editor(layout);
    std::map<StationId, int> serials;
    std::size_t stops = 0;
    for (const SectionId id : tracks) {
        const Berth& berth = berths[id];
        const StationId station = berth.last->station;
        while (!numbers.contains(id)) {
            if (const std::string serial = std::to_string(++serials[station]); taken.emplace(station, serial).second) {
                numbers[id] = serial;
            }
        }
        editor.add(id, {.kind = ReferencePoint{numbers[id]},
                        .name = berth.reference != nullptr ? berth.reference->name : "",
                        .offset = berth.middle(),
                        .line = berth.last->line});
        const bool isFreight = withPlatforms.contains(station) && !berth.hasPlatform();
        stops += addStops(editor, berth, isFreight ? Traffic::Freight : Traffic::Passenger);
    }
    for (const ElementId id : layout.elements.ids()) {
        if (layout.elements[id].is<ReferencePoint>()) {
            editor.remove(id);
        }
    }
    diagnostics.note({layout.file},
                     fmt::format("station tracks found, and numbered after their signals or platforms where "
                                 "the file gives no number: {}; stopping positions added to them: {}",
                                 tracks.size(), stops));
    return std::move(editor).finish();
}

void findRegularDirections(Layout& layout)
{
    const Infrastructure infrastructure(layout);
    // Those that apply towards the switches ahead, less those that apply from them.
    const auto surplus = [&](Heading from) {
        constexpr int farthest = 500; // Elements. It bounds the walk on an oval.
        int count = 0;
        auto at = std::optional(from);
        for (int i = 0; at && i < farthest && !infrastructure.isSwitch(at->element);
             ++i, at = infrastructure.next(*at)) {
            count += (infrastructure.isMainSignal(*at) ? 1 : 0) - (infrastructure.isMainSignal(at->reversed()) ? 1 : 0);
        }
        return count;
    };
    std::map<std::pair<StationId, StationId>, std::vector<ElementId>> lines;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (const auto* joint = infrastructure[id].as<Joint>()) {
            lines[{infrastructure[id].station, infrastructure[joint->partner].station}].push_back(id);
        }
    }
    for (const auto& [stations, borders] : lines) {
        for (const ElementId id : borders.size() > 1 ? borders : std::vector<ElementId>()) {
            if (const int up = surplus({id, Direction::Up}) - surplus({id, Direction::Down}); up != 0) {
                std::get<Joint>(layout.elements[id].kind).regular = up > 0 ? Direction::Up : Direction::Down;
            }
        }
    }
}

} // namespace raillab
