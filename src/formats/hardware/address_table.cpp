#include "raillab/formats/address_table.h"

#include "raillab/formats/csv.h"
#include "text/keys.h"

#include <algorithm>

namespace raillab {
namespace {

using Kind = Device::Kind;

std::string titleOf(const Device& device)
{
    return fmt::format("{} {}", deviceKindNames.at(static_cast<std::size_t>(device.kind)), device.name);
}

/// One mistake can concern every device, so only the first few are named.
std::string someOf(const std::vector<std::string>& names)
{
    constexpr std::size_t mostNamed = 5;
    const auto named = std::span(names).first(std::min(names.size(), mostNamed));
    return fmt::format("{}{}", fmt::join(named, ", "),
                       names.size() > mostNamed ? fmt::format(" and {} more", names.size() - mostNamed) : "");
}

void readWiring(const CsvTable& table, const CsvRow& row, const Place& place, Device& device, Diagnostics& diagnostics)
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
    read("address", true, "a whole number, such as 12 or 0x3801", [&](const std::string& text) {
        device.address = parseAddress(text).value_or(0);
        return parseAddress(text).has_value();
    });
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

} // namespace

std::vector<Place> readAddresses(const Source& source, std::vector<Device>& devices, Diagnostics& diagnostics)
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
        const std::string title =
            row.cells[table->column("kind").value()] + ' ' + row.cells[table->column("name").value()];
        const auto found = byTitle.find(folded(title));
        if (found == byTitle.end()) {
            firstUnknown = unknown.empty() ? place : firstUnknown;
            unknown.push_back(title);
        } else if (places[found->second].line > 0) {
            diagnostics.error(place, fmt::format("{} is already in line {}", title, places[found->second].line));
        } else if (!row.cells[table->column("address").value()].empty()) {
            places[found->second] = place;
            readWiring(*table, row, place, devices[found->second], diagnostics);
        }
    }
    if (!unknown.empty()) {
        diagnostics.error(firstUnknown, fmt::format("with this detection, the scenario has no {}{}", someOf(unknown),
                                                    unknown.size() == 1 ? suggestion(unknown.front(), titles) : ""));
    }
    std::vector<std::string> gaps;
    std::ranges::copy_if(titles, std::back_inserter(gaps), [&](const std::string& title) {
        return places[static_cast<std::size_t>(&title - titles.data())].line == 0;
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
            diagnostics.error(places[index], fmt::format("{} has address {}, as {} has", titleOf(device),
                                                         device.address, titleOf(*owner->second)));
        }
        if (const std::uint32_t highest = rules.highest.at(static_cast<std::size_t>(device.kind));
            device.address > highest) {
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
    std::string text = "kind,name,address,reversed,throw_time_s,speed_steps\n";
    for (const Device& device : devices) {
        text += fmt::format("{},{},{},{},{},{}\n", deviceKindNames.at(static_cast<std::size_t>(device.kind)),
                            csvCell(device.name), device.address, device.isReversed ? "yes" : "",
                            device.throwTime ? fmt::to_string(toSeconds(*device.throwTime).seconds()) : "",
                            device.kind == Kind::Vehicle ? std::to_string(device.speedSteps) : "");
    }
    return text;
}

} // namespace raillab
