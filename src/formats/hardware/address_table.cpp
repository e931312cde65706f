#include "raillab/formats/address_table.h"

#include "raillab/formats/csv.h"
#include "raillab/formats/output_file.h"
#include "text/keys.h"

#include <algorithm>

namespace raillab {
namespace {

using Kind = Device::Kind;

std::string titleOf(const Device& device)
{
    return fmt::format("{} {}", deviceKindNames.at(static_cast<std::size_t>(device.kind)), device.name);
}

std::string titleIn(const CsvTable& table, const CsvRow& row)
{
    return row.cells[table.column("kind").value()] + ' ' + row.cells[table.column("name").value()];
}

/// One mistake can concern every device, so only the first few are named.
std::string someOf(const std::vector<std::string>& names)
{
    constexpr std::size_t mostNamed = 5;
    const auto named = std::span(names).first(std::min(names.size(), mostNamed));
    return fmt::format("{}{}", fmt::join(named, ", "),
                       names.size() > mostNamed ? fmt::format(" and {} more", names.size() - mostNamed) : "");
}

void readWiring(const StationKind* station, const CsvTable& table, const CsvRow& row, const Place& place,
                Device& device, Diagnostics& diagnostics)
{
    const auto read = [&](const char* column, bool applies, const char* expected, auto take) {
        const auto index = table.column(column);
        std::string text = index ? row.cells[*index] : "";
        text.resize(text.size() - (text.ends_with(".0") ? 2 : 0)); // As some programs write whole numbers.
        if (!text.empty() && !(applies && take(text))) {
            diagnostics.error(place, fmt::format("{} is \"{}\", but must be {}", column, text,
                                                 applies ? expected : "empty for " + titleOf(device)));
        }
    };
    const bool hasNotation = station != nullptr && station->parseDetector && device.kind == Kind::Detector;
    read("address", true,
         hasNotation ? "R1.3 on the R-Bus, L7 on LocoNet or C1.1 on CAN" : "a whole number, such as 12 or 0x3801",
         [&](const std::string& text) {
             const auto address = parseAddressOf(station, device.kind, text);
             device.address = address.value_or(0);
             return address.has_value();
         });
    const auto readText = [&](const char* column, bool applies, std::string& kept, auto parse) {
        const auto parsed = parse(table.column(column) ? row.cells[*table.column(column)] : "");
        read(column, applies, parsed ? "" : parsed.error().reason.c_str(), [&](const std::string& text) {
            kept = text;
            return static_cast<bool>(parsed);
        });
    };
    readText("aspects", device.kind == Kind::Signal, device.aspects, AspectCodes::parse);
    readText("functions", device.kind == Kind::Vehicle, device.functions, parseFunctions);
    read("reversed", holds_alternative<ElementId>(device.part) && device.kind != Kind::Signal, "yes or no",
         [&](const std::string& text) {
             device.isReversed = sameName(text, "yes") || sameName(text, "true") || text == "1";
             return device.isReversed || sameName(text, "no") || sameName(text, "false") || text == "0";
         });
    read("throw_time_s", device.kind == Kind::Switch, "a number of seconds from 0.01 to 120",
         [&](const std::string& text) {
             device.throwTime = inSeconds(std::clamp(parseNumber(text).value_or(0), 0.0, 120.0));
             return parseNumber(text) >= 0.01 && parseNumber(text) <= 120.0;
         });
    read("speed_steps", device.kind == Kind::Vehicle, "14, 28 or 126", [&](const std::string& text) {
        device.speedSteps = static_cast<int>(parseCount(text).value_or(0));
        return text == "14" || text == "28" || text == "126";
    });
}

/// What is wrong with the device for this kind of station, if anything.
std::optional<std::string> complaintOf(const StationKind& station, const Device& device)
{
    const auto& ranges = device.kind == Kind::Vehicle    ? station.vehicles
                         : device.kind == Kind::Detector ? station.detectors
                                                         : station.accessories;
    if (std::ranges::none_of(
            ranges, [&](AddressRange each) { return each.first <= device.address && device.address <= each.last; })) {
        std::vector<std::string> usable;
        usable.reserve(ranges.size());
        for (const auto [first, last] : ranges) {
            usable.push_back(fmt::format(
                fmt::runtime(&station == &marklinStation() ? "{:#06x} to {:#06x}" : "{} to {}"), first, last));
        }
        return fmt::format("the address must be from {}", fmt::join(usable, " or from "));
    }
    constexpr std::uint32_t firstLongOfMarklin = 0xC080;
    if (device.kind == Kind::Vehicle && &station == &marklinStation() && device.address >= firstLongOfMarklin &&
        device.speedSteps == 14) {
        return "a long address cannot have 14 speed_steps";
    }
    if (device.kind == Kind::Vehicle && &station == &dccExStation() && device.speedSteps != SpeedSteps::most) {
        return "DCC-EX drives every decoder with 126 speed_steps";
    }
    const auto codes = AspectCodes::parse(device.aspects);
    if (codes && station.highestAspect && codes->highest() > station.highestAspect) {
        return fmt::format("the codes of the aspects must not be above {}", *station.highestAspect);
    }
    return std::nullopt;
}

} // namespace

std::vector<Place> readAddresses(const Source& source, std::vector<Device>& devices, Diagnostics& diagnostics)
{
    return readAddressesFor(nullptr, source, devices, diagnostics);
}

std::vector<Place> readAddressesFor(const StationKind* station, const Source& source, std::vector<Device>& devices,
                                    Diagnostics& diagnostics)
{
    std::vector<Place> places(devices.size());
    const auto table = readCsv(source, {"kind", "name", "address"}, diagnostics);
    if (!table) {
        return places;
    }
    std::vector<std::string> titles;
    std::map<std::string, std::size_t> byTitle;
    for (const Device& device : devices) {
        byTitle[folded(titleOf(device))] = titles.size();
        titles.push_back(titleOf(device));
    }
    std::vector<std::string> unknown;
    Place firstUnknown;
    for (const CsvRow& row : table->rows) {
        const Place place = source.at(row.line);
        const std::string title = titleIn(*table, row);
        const auto found = byTitle.find(folded(title));
        if (found == byTitle.end()) {
            firstUnknown = unknown.empty() ? place : firstUnknown;
            unknown.push_back(title);
        } else if (places[found->second].line > 0) {
            diagnostics.error(place, fmt::format("{} is already in line {}", title, places[found->second].line));
        } else if (!row.cells[table->column("address").value()].empty()) {
            places[found->second] = place;
            readWiring(station, *table, row, place, devices[found->second], diagnostics);
        }
    }
    if (!unknown.empty()) {
        diagnostics.error(firstUnknown, fmt::format("with this detection, the scenario has no {}{}", someOf(unknown),
                                                    unknown.size() == 1 ? suggestion(unknown.front(), titles) : ""));
    }
    std::vector<std::string> gaps;
    std::ranges::copy_if(titles, std::back_inserter(gaps), [&](const std::string& title) {
        const auto index = static_cast<std::size_t>(&title - titles.data());
        return places[index].line == 0 && !devices[index].isOptional;
    });
    if (!gaps.empty()) {
        diagnostics.error(
            source.at(0),
            fmt::format("there is no address for {}; raillab addresses lists all that need one", someOf(gaps)));
    }
    return places;
}

void checkAddresses(const Network& network, std::span<const Device> devices, std::span<const Place> places,
                    const AddressRules& rules, Diagnostics& diagnostics)
{
    std::map<std::pair<Kind, std::uint32_t>, const Device*> owners;
    std::map<std::string, std::pair<Place, std::vector<std::string>>> complaints;
    for (std::size_t index = 0; index < devices.size(); ++index) {
        const Device& device = devices[index];
        const auto complain = [&](const std::string& cause) {
            complaints.try_emplace(cause, places[index], 0).first->second.second.push_back(titleOf(device));
        };
        const Kind space = rules.sharesAccessories && device.kind == Kind::Signal ? Kind::Switch : device.kind;
        if (const auto [owner, isNew] = owners.emplace(std::pair(space, device.address), &device); !isNew) {
            diagnostics.error(places[index],
                              fmt::format("{} has address {}, as {} has", titleOf(device),
                                          addressTextOf(rules.accessoryStation, device), titleOf(*owner->second)));
        }
        const StationKind* station = device.kind == Kind::Vehicle ? rules.vehicleStation : rules.accessoryStation;
        if (!device.aspects.empty() && (station == nullptr || !station->highestAspect)) {
            complain("only a Z21 or DCC-EX takes codes for aspects");
        }
        if (const auto complaint = station != nullptr ? complaintOf(*station, device) : std::nullopt) {
            complain(*complaint);
        } else if (const std::uint32_t highest = rules.highest.at(static_cast<std::size_t>(device.kind));
                   station == nullptr && device.address > highest) {
            complain(fmt::format("the address must not be above {}", highest));
        }
        if (device.kind == Kind::Switch && !rules.reportsSwitches && !device.throwTime) {
            complain("this hardware does not report where a switch lies, so throw_time_s must say how long it takes");
        }
        if (device.kind == Kind::Vehicle && rules.hasSpeedSteps) {
            const SpeedLevels& levels = network.fleet[std::get<VehicleId>(device.part)].levels;
            if (levels[levels.size() - 1].step > device.speedSteps) {
                complain(
                    fmt::format("the speed table has levels above the decoder's {} speed_steps", device.speedSteps));
            }
        }
    }
    for (const auto& [cause, complaint] : complaints) {
        diagnostics.error(complaint.first, fmt::format("{}: {}", cause, someOf(complaint.second)));
    }
}

std::string writeAddresses(std::span<const Device> devices)
{
    return writeAddressesFor(nullptr, devices);
}

std::string writeAddressesFor(const StationKind* station, std::span<const Device> devices)
{
    const bool hasMore = std::ranges::any_of(
        devices, [](const Device& each) { return !each.aspects.empty() || !each.functions.empty(); });
    std::string text =
        fmt::format("kind,name,address,reversed,throw_time_s,speed_steps{}\n", hasMore ? ",aspects,functions" : "");
    for (const Device& device : devices) {
        text += fmt::format("{},{},{},{},{},{}{}\n", deviceKindNames.at(static_cast<std::size_t>(device.kind)),
                            csvCell(device.name),
                            device.isOptional && device.address == 0 ? "" : addressTextOf(station, device),
                            device.isReversed ? "yes" : "",
                            device.throwTime ? fmt::to_string(toSeconds(*device.throwTime).seconds()) : "",
                            device.kind == Kind::Vehicle ? std::to_string(device.speedSteps) : "",
                            hasMore ? fmt::format(",{},{}", csvCell(device.aspects), csvCell(device.functions)) : "");
    }
    return text;
}

std::optional<std::uint32_t> parseAddressOf(const StationKind* station, Kind kind, std::string_view text)
{
    const bool hasNotation = station != nullptr && station->parseDetector && kind == Kind::Detector;
    return hasNotation && !parseAddress(text) ? station->parseDetector(text) : parseAddress(text);
}

std::string addressTextOf(const StationKind* station, const Device& device)
{
    return station != nullptr && station->nameDetector && device.kind == Kind::Detector
               ? station->nameDetector(device.address)
               : std::to_string(device.address);
}

Result<> saveAddresses(const std::filesystem::path& file, const StationKind* station, std::span<const Device> devices)
{
    Diagnostics diagnostics;
    InputFiles files;
    auto source = files.read(file, diagnostics);
    if (!source) {
        return Refusal{"it cannot be read any more"};
    }
    const std::string& bytes = files.files().front().bytes;
    if (bytes.starts_with("PK")) {
        return Refusal{"it is a workbook; save it as CSV"};
    }
    const bool isPlain = bytes == source->text;
    for (const Device& device : devices) {
        const CsvTable table = readCsv(*source, {"kind", "name", "address"}, diagnostics).value_or(CsvTable());
        const auto row = std::ranges::find_if(table.rows, [&](const CsvRow& each) {
            return sameName(titleIn(table, each), titleOf(device)) && !each.cells[*table.column("address")].empty();
        });
        if (row == table.rows.end()) {
            return Refusal{"it has no address for " + titleOf(device) + " any more"};
        }
        source->text = withCell(*source, table, *row, *table.column("address"), addressTextOf(station, device));
    }
    // A spreadsheet that has saved it in another encoding knows UTF-8 by this mark.
    return writeFile(file, isPlain ? source->text : "\xEF\xBB\xBF" + source->text);
}

} // namespace raillab
