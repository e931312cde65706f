#include "files/listed_fleet.h"
#include "files/track_names.h"
#include "raillab/core/text.h"
#include "raillab/editing/lab_draft.h"

#include <set>

namespace raillab {
namespace {

std::optional<Phrase> causeOfMissing(const TrackName& name, const TrackNameIndex& index)
{
    using Kind = TrackName::Kind;
    if (name.kind != Kind::Device && !index.infrastructure().findStation(name.station)) {
        return phrase("there is no station %1", name.station);
    }
    if (!index.find(name).empty()) {
        return std::nullopt;
    }
    switch (name.kind) {
    case Kind::Track:
        return phrase("%1 has no track %2", name.station, name.name);
    case Kind::Line:
        return phrase("%1 has no line to %2", name.station,
                      name.neighbour + (name.name.empty() ? "" : '(' + name.name + ')'));
    case Kind::Signal:
        return phrase("%1 has no signal %2", name.station, name.name);
    case Kind::Switch:
        return phrase("%1 has no switch %2", name.station, name.name);
    case Kind::Circuit:
        return phrase("%1 has no circuit %2", name.station, name.name);
    default:
        return phrase("the track has no device %1", name.name);
    }
}

bool lacksVehicle(const Reference& reference, const Fleet& fleet)
{
    if (reference.kind == Reference::Kind::Vehicle) { // Without any, vehicles are assumed.
        return !fleet.empty() && !vehicleFor(fleet, reference.name) && !isSpareVehicle(reference.name);
    }
    return reference.kind == Reference::Kind::VehicleName &&
           std::ranges::none_of(fleet, [&](const Vehicle& each) { return sameName(each.name, reference.name); });
}

class LooseReferenceList {
public:
    explicit LooseReferenceList(const TrackNameIndex& index) : m_index(index) {}

    void add(const Place& place, const Phrase& cause)
    {
        if (m_said.emplace(place.file, toString(cause)).second) {
            m_found.push_back({place, cause});
        }
    }

    void check(const std::string& file, Reference reference)
    {
        m_index.visitNames(reference, [&](const TrackName& name) {
            if (const auto cause = causeOfMissing(name, m_index)) {
                add({file, reference.line}, *cause);
            }
        });
    }

    [[nodiscard]] std::vector<LooseReference> take() { return std::move(m_found); }

private:
    const TrackNameIndex& m_index;
    std::set<std::pair<std::string, std::string>> m_said;
    std::vector<LooseReference> m_found;
};

} // namespace

std::vector<LooseReference> LabDraft::looseReferences() const
{
    const TrackNameIndex index(infrastructure(), files(), m_now.deleted.get());
    const Fleet fleet = listedFleet(files());
    const auto namingVehicles = filesNamingVehicles(files());
    LooseReferenceList list(index);
    for (const auto& [path, file] : files().all) {
        const std::string name = files().shortName(path);
        const bool namesVehicles = std::ranges::count(namingVehicles, path) > 0;
        if (file.isOutOfDate && file.role != LabFile::Role::Unused) {
            list.add({name}, phrase("names have changed, but RailLab cannot write a workbook; change them by hand"));
        }
        visitReferences(files(), path, [&](const Reference& reference) {
            list.check(name, reference);
            if (namesVehicles && lacksVehicle(reference, fleet)) {
                list.add({name, reference.line}, phrase("there is no vehicle for %1", reference.name));
            }
        });
        for (const Station& station :
             file.role == LabFile::Role::Track ? std::span(infrastructure().stations()) : std::span<const Station>()) {
            for (const auto& each : station.paths) {
                list.check(name, {Reference::Kind::Route, station.code, toString(each.second)});
            }
        }
    }
    return list.take();
}

} // namespace raillab
