#include "support/sketch.h"

#include "raillab/core/text.h"
#include "raillab/formats/layout_file.h"
#include "support/files.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {
namespace {

struct Item {
    double at = 0;
    std::string word;
    std::string facing;
    std::string name;
    std::vector<std::string> extras;
};

std::vector<Item> parseSection(std::string_view line)
{
    std::vector<Item> items;
    for (const std::string_view text : split(line, ',')) {
        const auto words = split(text, ' ');
        Item item{.at = parseNumber(words.at(0)).value(), .word = std::string(words.at(1))};
        if (item.word.ends_with('>') || item.word.ends_with('<')) {
            item.facing = item.word.back() == '>' ? "ascending" : "descending";
            item.word.pop_back();
        }
        double counter = 5;
        for (const std::string_view word : std::span(words).subspan(2)) {
            if (word.starts_with("Counter=")) {
                counter = parseNumber(split(word, '=')[1]).value();
                continue;
            }
            (word.find_first_of("=:") == std::string_view::npos ? item.name : item.extras.emplace_back()) = word;
        }
        items.push_back(item);
        if (item.word == "signal") {
            items.push_back({.at = item.at + (item.facing == "ascending" ? counter : -counter), .word = "counter"});
        }
    }
    std::ranges::stable_sort(items, {}, &Item::at);
    return items;
}

class Writer {
public:
    std::string section(const std::string& station, std::string_view line)
    {
        m_station = station;
        std::string xml = "<Section><Node>";
        for (const Item& item : parseSection(line)) {
            const auto [tag, fields, children] = describe(item);
            xml += fmt::format(R"(<{0} Kilometrage="{1}" {2}{3}>{4}</{0}>)", tag, item.at / 1000, fields,
                               attributes(item), children + flankProtection(item));
        }
        return xml + "</Node></Section>\n";
    }

private:
    using Description = std::array<std::string, 3>; // Tag, attributes and children.

    std::size_t id(const std::string& key) { return m_ids.emplace(key, m_ids.size() + 1).first->second; }
    std::size_t idOf(const std::string& name) { return id(m_station + ' ' + name); }

    std::string link(std::string_view tag, const std::string& name)
    {
        return fmt::format(R"(<{} ID="{}"/>)", tag, idOf(name));
    }

    Description describe(const Item& item)
    {
        const auto& [at, word, facing, name, extras] = item;
        const std::string directed = '_' + facing + "_kilometrage";
        const auto named = [&] { return fmt::format(R"(ID="{}" Name="{}")", idOf(item.name), item.name); };
        const auto plain = [&](std::string_view more = "") {
            return fmt::format(R"(ID="{}" {})", id(std::to_string(m_ids.size())),
                               fmt::format(fmt::runtime(more), item.name));
        };
        if (word == "toe") {
            return {"Switch_beginning", named(),
                    link("Straight_path", name + "straight") + link("Diverging_path", name + "diverging")};
        }
        if (word == "straight" || word == "diverging") {
            return {"Switch_" + word + "_path", fmt::format(R"(ID="{}")", idOf(name + word)), link("Partner", name)};
        }
        if (word == "border" || word == "crossing") {
            const bool isFirst = !m_ids.contains(name + '1');
            return {word == "border" ? "Operating_station_border" : "Crossing",
                    fmt::format(R"(ID="{}")", id(name + (isFirst ? '1' : '2'))),
                    fmt::format(R"(<Partner ID="{}"/>)", id(name + (isFirst ? '2' : '1')))};
        }
        if (word == "signal" || word == "intermediate" || word == "shunting") {
            return {(word == "signal" ? "Main" : word) + "_signal" + directed, named()};
        }
        if (word == "gradient") {
            return {"Gradient", plain(R"(Ascending="{0}" Descending="-{0}")")};
        }
        const std::map<std::string, std::pair<std::string, std::string>> others = {
            {"bumper", {"Bumper", ""}},
            {"open", {"Operating_station_border", R"(Name="{}")"}},
            {"counter", {"Axle_counter", R"(Name="{}")"}},
            {"locator", {"Axle_counter", R"(Name="{}" Delimits="false")"}},
            {"circuit", {"Axis_counting_circuit", R"(Name="{}")"}},
            {"track", {"Reference_point", R"(Track="{}")"}},
            {"stop", {"Stopping_position_passenger_train" + directed, R"(Name="{}")"}},
            {"freight", {"Stopping_position_freight_train" + directed, R"(Name="{}")"}},
            {"distant", {"Distant_signal" + directed, R"(Name="{}")"}},
            {"sign", {"Permitted_speed" + directed, R"(Speed="{}")"}},
        };
        return {others.at(word).first, plain(others.at(word).second)};
    }

    static std::string attributes(const Item& item)
    {
        std::string text;
        for (const std::string& extra : item.extras) {
            if (const auto parts = split(extra, '='); parts.size() == 2) {
                text += fmt::format(R"( {}="{}")", parts[0], parts[1]);
            }
        }
        return text;
    }

    std::string flankProtection(const Item& item)
    {
        std::string text;
        for (const std::string& extra : item.extras) {
            if (const auto parts = split(extra, ':'); parts.size() > 1) {
                text += fmt::format(R"(<Flank_protection Path="{}"><{} ID="{}" Position="{}"/></Flank_protection>)",
                                    parts[0], parts.size() == 2 ? "Signal" : "Switch", idOf(std::string(parts[1])),
                                    parts.back());
            }
        }
        return text;
    }

    std::string m_station;
    std::map<std::string, std::size_t> m_ids;
};

template <typename Id, typename Value>
Id findLabel(const Infrastructure& infrastructure, const Table<Id, Value>& table, std::string_view label)
{
    for (const Id id : table.ids()) {
        if (infrastructure.label(id) == label) {
            return id;
        }
    }
    throw std::invalid_argument(fmt::format("nothing is labelled {}", label));
}

} // namespace

std::string xmlOf(std::string_view sketch)
{
    Writer writer;
    std::map<std::string, std::string> stations;
    for (const std::string_view line : split(sketch, '\n')) {
        if (const std::size_t colon = line.find(':'); !line.empty()) {
            const std::string station(line.substr(0, colon));
            stations[station] += writer.section(station, line.substr(colon + 1));
        }
    }
    std::string xml = "<Infrastructure>\n";
    for (const auto& [name, sections] : stations) {
        xml += fmt::format("<Operating_station Name=\"{}\" Fiddle_yard=\"{}\">\n{}</Operating_station>\n", name,
                           name == "YARD", sections);
    }
    return xml + "</Infrastructure>\n";
}

Vehicle plainVehicle(std::string name, Length length, TrainClass trainClass)
{
    return {.name = std::move(name),
            .trainClass = trainClass,
            .weight = defaultsOf(trainClass).weight,
            .topSpeed = 160_kmh,
            .axles = 6,
            .length = length,
            .mass = tonnes(100),
            .acceleration = {{Speed(), 1.0_mps2}},
            .braking = 0.5_mps2,
            .levels = SpeedLevels::evenlySpaced(160_kmh)};
}

std::shared_ptr<Network> networkOf(std::string_view sketch, std::vector<Vehicle> vehicles, DrivingRules rules)
{
    Diagnostics diagnostics;
    auto network = std::make_shared<Network>(readLayout({"sketch", xmlOf(sketch)}, diagnostics), rules);
    checkOperable(network->infrastructure, diagnostics);
    throwOnError(diagnostics);
    for (Vehicle& vehicle : vehicles) {
        vehicle.address = static_cast<std::uint32_t>(network->fleet.size() + 1);
        network->fleet.add(std::move(vehicle));
    }
    return network;
}

ElementId Names::element(std::string_view label) const
{
    return findLabel(m_network.infrastructure, m_network.infrastructure.elements(), label);
}

CircuitId Names::circuit(std::string_view label) const
{
    return findLabel(m_network.infrastructure, m_network.infrastructure.circuits(), label);
}

StationId Names::station(std::string_view code) const
{
    return m_network.infrastructure.findStation(code).value();
}

VehicleId Names::vehicle(std::string_view name) const
{
    return *vehicleFor(m_network.fleet, name);
}

RoutePtr Names::route(std::string_view from, std::string_view to) const
{
    return m_network.routes.between(element(from), element(to)).at(0);
}

Path Names::path(const std::vector<std::string_view>& signalLabels) const
{
    Path path{{m_network.infrastructure.facing(element(signalLabels.front())), {}}};
    for (std::size_t i = 1; i < signalLabels.size(); ++i) {
        append(path, route(signalLabels[i - 1], signalLabels[i])->path);
    }
    return path;
}

Placement Names::before(std::string_view signal, Length gap) const
{
    Path back{{m_network.infrastructure.facing(element(signal)).reversed(), {}}};
    while (back.back().at < gap + 500_m && extend(m_network.infrastructure, back)) {
    }
    return {reversed(back, {}), -gap};
}

} // namespace raillab
