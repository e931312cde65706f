#include "raillab/editing/vehicle_edits.h"

#include "files/listed_fleet.h"
#include "files/references.h"
#include "files/xml_text.h"
#include "raillab/core/text.h"
#include "raillab/formats/trains_file.h"

#include <fmt/format.h>

#include <set>

namespace raillab {
namespace {

constexpr std::array vehicleFieldNames{"Address",
                                       "Train_number",
                                       "Train_class",
                                       "Maximum_velocity_kmh",
                                       "Number_of_axes",
                                       "Length_m",
                                       "Protection_system",
                                       "Initial_operating_station",
                                       "Initial_signal",
                                       "Initial_running_direction",
                                       "Speed_levels",
                                       "Acceleration_table",
                                       "Mass_t",
                                       "Mass_factor",
                                       "Tractive_effort_kN",
                                       "Power_kW",
                                       "Braking_mps2",
                                       "Delay_weight"};

/// The trains file, and its vehicles.
struct TrainsText {
    explicit TrainsText(const LabFiles& files)
        : path(ownTrainsFile(files)), text(path ? files.source(*path).text : ""), trains(xmlRecords(text, "Train"))
    {
    }

    [[nodiscard]] std::string textOf(std::size_t index) const
    {
        return text.substr(trains.at(index).begin, trains.at(index).end - trains.at(index).begin);
    }

    /// With the line's indentation, if it begins a line.
    [[nodiscard]] std::size_t beginOf(std::size_t index) const
    {
        const std::size_t begin = trains.at(index).begin;
        const std::size_t before = text.find_last_not_of(" \t", begin - 1);
        return begin > 0 && before != std::string::npos && text[before] == '\n' ? before : begin;
    }

    /// Whether another than `except` has this value.
    [[nodiscard]] bool has(const char* field, const std::string& value, const XmlRecord* except = nullptr) const
    {
        return std::ranges::any_of(trains, [&](const XmlRecord& each) {
            const std::string own = each.value(field);
            return &each != except &&
                   (sameName(own, value) || (parseCount(own) && parseCount(own) == parseCount(value)));
        });
    }

    /// The stem and the lowest number that makes it new.
    [[nodiscard]] std::string freeValue(const char* field, const std::string& stem) const
    {
        int number = 1;
        while (has(field, stem + std::to_string(number))) {
            ++number;
        }
        return stem + std::to_string(number);
    }

    std::optional<std::filesystem::path> path;
    std::string text;
    std::vector<XmlRecord> trains;
};

std::string withVehicleFields(const std::string& train, const VehicleFields& changes)
{
    const XmlRecord record = xmlRecords(train, "Train").at(0);
    std::vector<TextEdit> edits;
    for (const auto& [field, value] : changes) {
        edits.push_back(record.setting(field, trimmed(value)));
    }
    return withEdits(train, edits);
}

/// What the reader says of one vehicle. Its tables and its signal are not looked at.
std::set<std::string> faultsOfVehicle(const std::string& train)
{
    const bool hasTable = !xmlRecords(train, "Train").at(0).value("Acceleration_table").empty();
    InputFiles tables;
    tables.add({"table", "speed,acceleration\n0,1\n"});
    Diagnostics diagnostics;
    const VehicleFields plain{{"Speed_levels", ""}, {"Acceleration_table", hasTable ? "table" : ""}};
    std::ignore = readFleet({"", withVehicleFields(train, plain)}, Infrastructure({}), tables, diagnostics);
    std::set<std::string> causes;
    for (const Diagnostic& each : diagnostics.all()) {
        if (each.severity == Diagnostic::Severity::Error) {
            causes.insert(each.cause);
        }
    }
    return causes;
}

/// Makes each name in the other files stand for the vehicle that it stood for. One that is added comes last.
void followVehicles(LabFiles& files, const LabFiles& old, std::optional<std::size_t> removed)
{
    const Fleet before = listedFleet(old);
    const Fleet after = listedFleet(files);
    const auto find = [](const Fleet& fleet, const Reference& reference) -> std::optional<std::size_t> {
        const auto vehicle = vehicleFor(fleet, reference.name);
        const bool counts =
            vehicle && (reference.kind == Reference::Kind::Vehicle ? !isSpareVehicle(reference.name)
                                                                   : sameName(fleet[*vehicle].name, reference.name));
        return counts ? std::optional(vehicle->index()) : std::nullopt;
    };
    const auto follow = [&](Reference& reference) {
        const auto was = reference.kind >= Reference::Kind::Vehicle ? find(before, reference) : std::nullopt;
        if (!was) {
            return;
        }
        const auto is = find(after, reference);
        if (was == removed) {
            // A first word alone would still find a vehicle.
            reference.name = is ? markedAsDeleted(replaced(before[VehicleId(*was)].name, " ", "_")) : reference.name;
        } else if (const std::size_t index = *was - (removed && was > removed ? 1U : 0U); is != index) {
            reference.name = after[VehicleId(index)].name;
        }
    };
    for (const auto& path : filesNamingVehicles(old)) {
        changeReferences(files, path, follow);
    }
}

Result<Done, Phrase> appendVehicle(LabDraft& draft, const TrainsText& listed, const std::string& train)
{
    LabFiles files = draft.files();
    auto paths = files.named(LabFile::Role::Trains);
    if (listed.path) {
        const XmlRecord& last = listed.trains.back();
        const std::size_t begin = listed.beginOf(listed.trains.size() - 1);
        const std::string indent = listed.text.substr(begin, last.begin - begin);
        // A comment on the same line stays with its vehicle.
        const std::size_t lineEnd = endOfLine(listed.text, last.end);
        const std::string_view rest = trimmed(std::string_view(listed.text).substr(last.end, lineEnd - last.end));
        const std::size_t at = rest.starts_with("<!--") && rest.ends_with("-->") ? lineEnd : last.end;
        files.setText(*listed.path, withEdits(listed.text, {{at, at, indent + train}}));
    } else {
        const auto hasOtherRecords = [&](const auto& path) {
            const Source source = files.source(path);
            return !xmlRecords(source.text, "Triebfahrzeugbaureihe").empty();
        };
        const auto isDamaged = [&](const auto& path) {
            const Source source = files.source(path);
            return source.isXml() && !hasOtherRecords(path) && xmlRecords(source.text, "Trains").empty();
        };
        if (const auto damaged = std::ranges::find_if(paths, isDamaged); damaged != paths.end()) {
            return phrase("%1 cannot be read; mend it first", files.shortName(*damaged));
        }
        std::erase_if(paths, [&](const auto& path) { return !hasOtherRecords(path); });
        files.name(LabFile::Role::Trains, paths);
        paths.insert(paths.begin(), files.freePath("trains.xml"));
        files.add(paths.front(), LabFile::Role::Trains,
                  fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Trains Version=\"1\">\n  {}\n</Trains>\n",
                              train));
        files.name(LabFile::Role::Trains, paths);
    }
    followVehicles(files, draft.files(), std::nullopt);
    draft.changeFiles(std::move(files));
    return Done{};
}

} // namespace

std::vector<VehicleFields> vehiclesOf(const LabDraft& draft)
{
    std::vector<VehicleFields> vehicles;
    const TrainsText listed(draft.files());
    for (const XmlRecord& train : listed.trains) {
        VehicleFields& fields = vehicles.emplace_back();
        for (const char* name : vehicleFieldNames) {
            if (std::string value = train.value(name); !value.empty()) {
                fields[name] = std::move(value);
            }
        }
    }
    return vehicles;
}

TrainClass classOf(const VehicleFields& vehicle)
{
    const std::string written = vehicle.contains("Train_class") ? replaced(vehicle.at("Train_class"), " ", "_") : "";
    const auto* found = std::ranges::find_if(trainClasses(), [&](const ClassDefaults& each) {
        return sameName(each.name, written) || sameName(each.label, written);
    });
    return found == trainClasses().end() ? TrainClass::Local : found->trainClass;
}

VehicleFields usualFieldsOf(TrainClass trainClass)
{
    const ClassDefaults& usual = defaultsOf(trainClass);
    const auto number = [](double value) { return fmt::format("{:g}", value); };
    return {{"Mass_t", number(usual.mass / tonnes(1))},
            {"Mass_factor", number(Vehicle().massFactor)},
            {"Tractive_effort_kN", number(usual.traction.force / kilonewtons(1))},
            {"Power_kW", number(usual.traction.power / kilowatts(1))},
            {"Braking_mps2", number(usual.braking.si())},
            {"Delay_weight", number(usual.weight)}};
}

Result<Done, Phrase> addVehicle(LabDraft& draft, TrainClass trainClass)
{
    struct Size {
        int kmh;
        int axles;
        int metres;
    };
    constexpr auto sizes = std::to_array<Size>(
        {{250, 32, 200}, {200, 28, 180}, {160, 20, 130}, {120, 6, 54}, {100, 32, 280}, {80, 24, 240}});
    const Size size = sizes.at(static_cast<std::size_t>(trainClass));
    const std::string label(defaultsOf(trainClass).label);
    const TrainsText listed(draft.files());
    return appendVehicle(
        draft, listed,
        fmt::format(R"(<Train Address="{}" Train_number="{}" Train_class="{}" Maximum_velocity_kmh="{}" )"
                    R"(Number_of_axes="{}" Length_m="{}"/>)",
                    listed.freeValue("Address", ""), listed.freeValue("Train_number", label + ' '), label, size.kmh,
                    size.axles, size.metres));
}

Result<Done, Phrase> copyVehicle(LabDraft& draft, std::size_t index)
{
    const TrainsText listed(draft.files());
    std::string stem = listed.trains.at(index).value("Train_number");
    if (const std::size_t blank = stem.rfind(' '); blank != std::string::npos && parseCount(stem.substr(blank + 1))) {
        stem.resize(blank);
    }
    return appendVehicle(
        draft, listed,
        withVehicleFields(listed.textOf(index), {{"Address", listed.freeValue("Address", "")},
                                                 {"Train_number", listed.freeValue("Train_number", stem + ' ')},
                                                 {"Initial_operating_station", ""},
                                                 {"Initial_signal", ""}}));
}

void removeVehicle(LabDraft& draft, std::size_t index)
{
    const TrainsText listed(draft.files());
    LabFiles files = draft.files();
    files.setText(listed.path.value(), withEdits(listed.text, {{listed.beginOf(index), listed.trains.at(index).end}}));
    if (listed.trains.size() == 1) { // A trains file without a train is an error.
        auto paths = files.named(LabFile::Role::Trains);
        std::erase(paths, *listed.path);
        files.name(LabFile::Role::Trains, paths);
    }
    followVehicles(files, draft.files(), index);
    draft.changeFiles(std::move(files));
}

Result<Done, Phrase> changeVehicle(LabDraft& draft, std::size_t index, const VehicleFields& changes)
{
    const TrainsText listed(draft.files());
    const XmlRecord& record = listed.trains.at(index);
    const std::string old = listed.textOf(index);
    const std::string train = withVehicleFields(old, changes);
    if (train == old) {
        return Done{};
    }
    if (changes.contains("Train_number") && listed.has("Train_number", changes.at("Train_number"), &record)) {
        return phrase("there is already a vehicle %1", changes.at("Train_number"));
    }
    if (changes.contains("Address") && listed.has("Address", changes.at("Address"), &record)) {
        return phrase("another vehicle has the address %1", changes.at("Address"));
    }
    const std::set<std::string> known = faultsOfVehicle(old);
    for (const std::string& cause : faultsOfVehicle(train)) {
        if (!known.contains(cause)) {
            return phrase("this cannot be taken: %1", cause);
        }
    }
    LabFiles files = draft.files();
    files.setText(listed.path.value(), withEdits(listed.text, {{record.begin, record.end, train}}));
    if (changes.contains("Train_number")) {
        followVehicles(files, draft.files(), std::nullopt);
    }
    draft.changeFiles(std::move(files));
    return Done{};
}

std::vector<YardTrack> yardTracksOf(const Infrastructure& infrastructure)
{
    std::vector<YardTrack> tracks;
    for (const ElementId id : infrastructure.elements().ids()) {
        if (!infrastructure.isInYard(id) || !isMainSignalPost(infrastructure[id])) {
            continue;
        }
        auto at = infrastructure.next(infrastructure.facing(id).reversed());
        for (std::size_t steps = infrastructure.elements().size(); at && steps > 0;
             --steps, at = infrastructure.next(*at)) {
            const Element& element = infrastructure[at->element];
            if (const auto* point = element.as<ReferencePoint>();
                point != nullptr && infrastructure.isInYard(at->element)) {
                tracks.push_back(
                    {infrastructure[infrastructure[id].station].code, infrastructure[id].name, point->track});
            }
            if (element.is<ReferencePoint>() || infrastructure.isSwitch(at->element) ||
                infrastructure.isMainSignal(at->reversed())) {
                break;
            }
        }
    }
    return tracks;
}

} // namespace raillab
