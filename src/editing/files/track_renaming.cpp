#include "files/track_renaming.h"

#include "raillab/core/text.h"

namespace raillab {
namespace {

/// LUKS gives a switch's speed by a sign with this before the switch's name.
constexpr std::string_view switchSignPrefix = "SpeedLimit_";

/// On the same lane, and within a few columns. A station may have got other tracks.
bool isRedrawn(const NamedPart& old, const NamedPart& now)
{
    const Point away = now.point - old.point;
    return std::abs(away.x) <= 3 && std::abs(away.y) <= (old.name.kind == TrackName::Kind::Station ? 3 : 0.5);
}

} // namespace

TrackRenaming::TrackRenaming(const Infrastructure& before, const Infrastructure& after, const LabFiles& files,
                             const DeletedNames* deleted)
    : m_before(before, files, deleted), m_after(after, files), m_deleted(deleted),
      m_successors(successorsOf(before, after))
{
    for (const NamedPart& part : m_after.parts()) {
        m_afterByIdentity.emplace(std::pair(part.name.kind, part.identity), &part);
    }
}

const NamedPart* TrackRenaming::successorOf(const NamedPart& part) const
{
    using Identity = std::optional<decltype(part.identity)>;
    const auto identity = std::visit(Overloaded{[](std::uint32_t address) { return Identity(address); },
                                                [&](CircuitId id) { return Identity(m_successors.circuits[id]); },
                                                [&](StationId id) { return Identity(m_successors.stations[id]); }},
                                     part.identity);
    const auto found = identity ? m_afterByIdentity.find({part.name.kind, *identity}) : m_afterByIdentity.end();
    if (found == m_afterByIdentity.end()) {
        return nullptr;
    }
    // A switch cannot succeed a signal whose address it has got.
    const auto firstWord = [](const NamedPart& each) { return each.name.name.substr(0, each.name.name.find(' ')); };
    return part.name.kind != TrackName::Kind::Device || firstWord(part) == firstWord(*found->second) ? found->second
                                                                                                     : nullptr;
}

bool TrackRenaming::changesNames() const
{
    const auto changes = [&](const NamedPart& part) {
        const NamedPart* successor = successorOf(part);
        return successor == nullptr ||
               (part.name.kind == TrackName::Kind::Station ? followedStation(part.name.station) != part.name.station
                                                           : successor->name != part.name);
    };
    const auto isBack = [&](const NamedPart& part) { return !m_after.find(part.name).empty(); };
    return std::ranges::any_of(m_before.parts(), changes) ||
           (m_deleted != nullptr && std::ranges::any_of(m_deleted->parts, isBack));
}

bool TrackRenaming::isTakenByAnother(const TrackName& old, const TrackName& now) const
{
    const auto bearers = m_before.find(old);
    const NamedPart* gone = bearers.empty() ? m_before.findDeleted(old) : bearers.front();
    const auto takers = m_after.find(now);
    return gone != nullptr && !takers.empty() &&
           std::ranges::none_of(takers, [&](const NamedPart* each) { return isRedrawn(*gone, *each); });
}

/// One that was written by its name still is.
std::string TrackRenaming::followedStation(const std::string& written) const
{
    const Infrastructure& before = m_before.infrastructure();
    const Infrastructure& after = m_after.infrastructure();
    if (written.empty()) {
        return written;
    }
    const auto old = before.findStation(written);
    const auto now = old ? m_successors.stations[*old] : std::nullopt;
    if (!now) {
        const TrackName name{TrackName::Kind::Station, written};
        return isTakenByAnother(name, name) ? markedAsDeleted(written) : written;
    }
    const bool isByName = !sameName(written, before[*old].code) && after.findStation(after[*now].name) == now;
    return after.findStation(written) == now ? written : isByName ? after[*now].name : after[*now].code;
}

TrackName TrackRenaming::withFollowedStations(TrackName name) const
{
    name.station = followedStation(name.station);
    name.neighbour = followedStation(name.neighbour);
    return name;
}

void TrackRenaming::followName(TrackName& name) const
{
    const TrackName old = std::exchange(name, withFollowedStations(name));
    if (name.kind == TrackName::Kind::Station) {
        return;
    }
    const auto bearers = m_after.find(name);
    const NamedPart* heir = nullptr;
    for (const NamedPart* part : m_before.find(old)) {
        const NamedPart* successor = successorOf(*part);
        if (std::ranges::count(bearers, successor) > 0) {
            return;
        }
        heir = heir != nullptr ? heir : successor;
    }
    if (heir == nullptr) {
        name.name = !name.name.empty() && isTakenByAnother(old, name) ? markedAsDeleted(name.name) : name.name;
        return;
    }
    const auto follow = [&](std::string& written, const std::string& code) {
        const auto station = m_after.infrastructure().findStation(written);
        written = station && station == m_after.infrastructure().findStation(code) ? written : code;
    };
    follow(name.station, heir->name.station);
    follow(name.neighbour, heir->name.neighbour);
    // A line as a whole stays whole, and a route cannot name a track of a line that has no number.
    name.name = name.name.empty() || heir->name.name.empty() ? name.name : heir->name.name;
}

void TrackRenaming::follow(Reference& reference) const
{
    m_before.visitNames(reference, [&](TrackName& name) { followName(name); });
}

std::optional<Layout> TrackRenaming::followedLayout() const
{
    const Infrastructure& before = m_before.infrastructure();
    const Infrastructure& after = m_after.infrastructure();
    std::optional<Layout> layout;
    const auto changed = [&]() -> Layout& { return layout ? *layout : layout.emplace(after.layout()); };
    for (const StationId old : before.stations().ids()) {
        const auto now = m_successors.stations[old];
        for (const auto& [name, route] : before[old].paths) {
            if (!now || !after[*now].paths.contains(name) || after[*now].paths.at(name) != route) {
                continue;
            }
            Reference way{Reference::Kind::Route, before[old].code, toString(route)};
            follow(way);
            if (const auto followed = parseStationRoute(way.name); followed && *followed != route) {
                changed().stations[*now].paths[name] = *followed;
            }
        }
    }
    for (const ElementId id : after.elements().ids()) {
        const Element& sign = after[id];
        if (!sign.is<SpeedSign>() || !sign.name.starts_with(switchSignPrefix)) {
            continue;
        }
        const auto old = before.findAddress<SpeedSign>(sign.address);
        TrackName toe{TrackName::Kind::Switch, after[sign.station].code, sign.name.substr(switchSignPrefix.size())};
        if (old && before[*old].name == sign.name) {
            toe.station = before[before[*old].station].code;
            followName(toe);
        }
        const std::string name =
            after.find<Switch>(sign.station, toe.name) ? std::string(switchSignPrefix) + toe.name : "";
        if (name != sign.name) {
            changed().elements[id].name = name;
        }
    }
    return layout;
}

DeletedNames TrackRenaming::deletedNames() const
{
    DeletedNames deleted;
    const auto keep = [&](NamedPart part) {
        part.name = part.name.kind == TrackName::Kind::Station ? part.name : withFollowedStations(part.name);
        if (m_after.find(part.name).empty()) {
            deleted.parts.push_back(std::move(part));
        }
    };
    if (m_deleted != nullptr) {
        std::ranges::for_each(m_deleted->parts, keep);
    }
    for (const NamedPart& part : m_before.parts()) {
        if (successorOf(part) == nullptr) {
            keep(part);
        }
    }
    return deleted;
}

} // namespace raillab
