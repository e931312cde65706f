#include "raillab/formats/trains_file.h"

#include "layout/layout_elements.h"
#include "raillab/core/text.h"
#include "raillab/formats/csv.h"
#include "text/xml_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

struct NumberRow {
    int line;
    double key;
    double value;
};

struct NumberColumn {
    std::string name;
    Bounds bounds;
};

/// Two columns of numbers, the first of them rising. Empty after an error.
std::vector<NumberRow> readNumberRows(const Source& source, const NumberColumn& key, const NumberColumn& value,
                                      Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    const auto table = readCsv(source, {key.name, value.name}, diagnostics);
    if (!table) {
        return {};
    }
    table->checkUnit("speed", {"km/h", "kmh", "kph"}, source, diagnostics);
    table->checkUnit("acceleration", {"m/s²", "m/s2", "m/s^2"}, source, diagnostics);
    std::vector<NumberRow> rows;
    for (const CsvRow& row : table->rows) {
        const auto cell = [&](const NumberColumn& column) {
            const std::string& text = row.cells[table->column(column.name).value_or(0)];
            const auto number = parseNumber(text);
            if (number >= column.bounds.least && number <= column.bounds.most) {
                return number;
            }
            diagnostics.error(source.at(row.line),
                              fmt::format("the {} is \"{}\", but must be a number from {} to {}", column.name, text,
                                          column.bounds.least, column.bounds.most));
            return std::optional<double>();
        };
        const auto first = cell(key);
        const auto second = cell(value);
        if (first && !rows.empty() && *first <= rows.back().key) {
            diagnostics.error(source.at(row.line),
                              fmt::format("the {} must be higher than in the row before", key.name));
        } else if (first && second) {
            rows.push_back({row.line, *first, *second});
        }
    }
    if (table->rows.empty()) {
        diagnostics.error(source.at(table->header.line), "the table has no rows");
    }
    return diagnostics.errorCount() == errors ? rows : std::vector<NumberRow>();
}

TrainClass readClass(const XmlElement& xml)
{
    std::vector<std::pair<std::string_view, TrainClass>> names;
    for (const ClassDefaults& each : trainClasses()) {
        names.insert(names.end(), {{each.name, each.trainClass}, {each.label, each.trainClass}});
    }
    return xml.choice<TrainClass>("Train_class", names).value_or(TrainClass::Local);
}

std::optional<ElementId> readInitialSignal(const XmlElement& xml, const Infrastructure& infrastructure)
{
    const std::string_view name = xml.text("Initial_signal");
    if (name.empty() || !xml.require({"Initial_operating_station"}) || infrastructure.elements().empty()) {
        return std::nullopt;
    }
    const auto signal = infrastructure.lookUpSignal(xml.text("Initial_operating_station"), name);
    if (!signal) {
        xml.error(signal.error().reason);
        return std::nullopt;
    }
    return *signal;
}

void readDynamics(const XmlElement& xml, Vehicle& vehicle)
{
    const ClassDefaults& usual = defaultsOf(vehicle.trainClass);
    const auto read = [&](std::string_view field, Bounds bounds, auto unit, auto otherwise) {
        const auto number = xml.number(field, bounds);
        return number ? unit(*number) : otherwise;
    };
    const auto plain = [](double number) { return number; };
    vehicle.weight = read("Delay_weight", {0, 1e6}, plain, usual.weight);
    vehicle.mass = read("Mass_t", {1, 1e5}, tonnes, usual.mass);
    vehicle.massFactor = read("Mass_factor", {1, 2}, plain, vehicle.massFactor);
    vehicle.braking = read("Braking_mps2", {0.05, 5}, mps2, usual.braking);
    vehicle.resistance = {read("Resistance_a", {0, 100}, plain, usual.resistance.a),
                          read("Resistance_b", {0, 10}, plain, usual.resistance.b),
                          read("Resistance_c", {0, 1}, plain, usual.resistance.c)};
    if (const auto efficiency = xml.number("Efficiency", {0.01, 1})) {
        vehicle.drive = {*efficiency,
                         xml.number("Regenerative_efficiency", {0, 1}).value_or(0),
                         {read("Regenerative_force_kN", {0, 1e4}, kilonewtons, Force::unlimited()),
                          read("Regenerative_power_kW", {0, 1e5}, kilowatts, Power::unlimited())}};
    }
    vehicle.acceleration =
        accelerationBands(vehicle, Traction{read("Tractive_effort_kN", {1, 1e4}, kilonewtons, usual.traction.force),
                                            read("Power_kW", {1, 1e5}, kilowatts, usual.traction.power)});
    if (vehicle.acceleration.front().acceleration <= Acceleration() && xml.text("Acceleration_table").empty()) {
        xml.error(fmt::format("{} cannot start: its tractive effort does not overcome its resistance", vehicle.name));
    }
}

Vehicle readVehicle(const XmlElement& xml, const Infrastructure& infrastructure)
{
    constexpr std::array<std::pair<std::string_view, bool>, 2> directions = {{{"Forward", false}, {"Backward", true}}};
    xml.require({"Address", "Train_number", "Maximum_velocity_kmh", "Train_class", "Number_of_axes", "Length_m"});
    xml.allowOnly({"Address",
                   "Train_number",
                   "Initial_operating_station",
                   "Initial_signal",
                   "Initial_running_direction",
                   "Maximum_velocity_kmh",
                   "Protection_system",
                   "Train_class",
                   "Number_of_axes",
                   "Length_m",
                   "Speed_levels",
                   "Acceleration_table",
                   "Delay_weight",
                   "Mass_t",
                   "Mass_factor",
                   "Braking_mps2",
                   "Resistance_a",
                   "Resistance_b",
                   "Resistance_c",
                   "Tractive_effort_kN",
                   "Power_kW",
                   "Efficiency",
                   "Regenerative_efficiency",
                   "Regenerative_force_kN",
                   "Regenerative_power_kW"});
    Vehicle vehicle{
        .address = xml.count("Address", {1, 65535}).value_or(0),
        .name = std::string(xml.text("Train_number")),
        .trainClass = readClass(xml),
        .topSpeed = kmh(xml.number("Maximum_velocity_kmh", {10, 1000}).value_or(10)),
        .protection = readProtectionSystem(xml, "Protection_system").value_or(ProtectionSystem::Pzb),
        .axles = static_cast<int>(xml.count("Number_of_axes", {2, 1000}).value_or(2)),
        .length = metres(xml.number("Length_m", {1, 10000}).value_or(1)),
        .initialSignal = readInitialSignal(xml, infrastructure),
        .startsBackward = xml.choice<bool>("Initial_running_direction", directions).value_or(false),
    };
    vehicle.levels = SpeedLevels::evenlySpaced(vehicle.topSpeed);
    readDynamics(xml, vehicle);
    return vehicle;
}

} // namespace

Fleet readFleet(const Source& source, const Infrastructure& infrastructure, InputFiles& files, Diagnostics& diagnostics)
{
    const XmlFile file(source, diagnostics);
    Fleet fleet;
    std::map<std::uint32_t, std::string> addresses;
    std::set<std::string> names;
    for (const XmlElement& xml : file.records("Train")) {
        const auto table = [&](std::string_view field) {
            const std::string path(xml.text(field));
            return path.empty() ? std::nullopt : files.read(beside(source, path), diagnostics, xml.place());
        };
        Vehicle vehicle = readVehicle(xml, infrastructure);
        if (const auto levels = table("Speed_levels")) {
            vehicle.levels = readSpeedLevels(*levels, diagnostics).value_or(vehicle.levels);
            vehicle.levelsFile = beside(source, std::string(xml.text("Speed_levels")));
        }
        if (const auto bands = table("Acceleration_table")) {
            vehicle.acceleration = readAccelerationTable(*bands, diagnostics);
        }
        if (const auto [other, isNew] = addresses.emplace(vehicle.address, vehicle.name);
            !isNew && vehicle.address != 0) {
            xml.error(fmt::format("address {} is already that of {}", vehicle.address, other->second));
        }
        if (!vehicle.name.empty() && !names.insert(folded(vehicle.name)).second) {
            xml.error(fmt::format("there is already a vehicle {}", vehicle.name));
        }
        fleet.add(std::move(vehicle));
    }
    return fleet;
}

std::vector<FileCopy> writeFleet(const Fleet& fleet, const Infrastructure& infrastructure)
{
    std::vector<FileCopy> files{{"trains.xml"}};
    std::map<std::string, std::string> tables; // Vehicles of one kind share theirs.
    const auto tableOf = [&](const std::string& stem, const std::string& text) {
        const auto [entry, isNew] = tables.emplace(text, fmt::format("vehicles/{}-{}.csv", stem, tables.size() + 1));
        if (isNew) {
            files.push_back({entry->second, text});
        }
        return entry->second;
    };
    pugi::xml_document document;
    XmlOut root = XmlOut(document).add("Trains").set("Version", 1);
    for (const Vehicle& vehicle : fleet) {
        XmlOut xml = root.add("Train").set("Address", vehicle.address).set("Train_number", vehicle.name);
        xml.set("Train_class", defaultsOf(vehicle.trainClass).name).set("Maximum_velocity_kmh", vehicle.topSpeed.kmh());
        xml.set("Number_of_axes", vehicle.axles).set("Length_m", vehicle.length.metres());
        xml.set("Protection_system", nameOf(vehicle.protection)).set("Delay_weight", vehicle.weight);
        xml.set("Mass_t", vehicle.mass / tonnes(1))
            .set("Mass_factor", vehicle.massFactor)
            .set("Braking_mps2", vehicle.braking.si());
        xml.set("Resistance_a", vehicle.resistance.a)
            .set("Resistance_b", vehicle.resistance.b)
            .set("Resistance_c", vehicle.resistance.c);
        if (vehicle.drive) {
            xml.set("Efficiency", vehicle.drive->efficiency)
                .set("Regenerative_efficiency", vehicle.drive->regenerativeEfficiency);
            const auto [force, power] = vehicle.drive->regeneration;
            if (force < Force::unlimited()) {
                xml.set("Regenerative_force_kN", force / kilonewtons(1));
            }
            if (power < Power::unlimited()) {
                xml.set("Regenerative_power_kW", power / kilowatts(1));
            }
        }
        if (const auto signal = vehicle.initialSignal; signal && !infrastructure.isOutside(*signal)) {
            xml.set("Initial_operating_station", infrastructure[infrastructure[*signal].station].code)
                .set("Initial_signal", infrastructure[*signal].name);
        }
        xml.set("Initial_running_direction", vehicle.startsBackward ? "Backward" : "");
        std::string bands = "speed [km/h],acceleration [m/s²]\n";
        for (const auto [from, acceleration] : vehicle.acceleration) {
            bands += fmt::format("{:.10g},{:.10g}\n", from.kmh(), acceleration.si());
        }
        xml.set("Acceleration_table", tableOf("acceleration", bands));
        std::vector<SpeedLevel> levels;
        for (std::size_t i = 1; i < vehicle.levels.size() && !vehicle.levelsFile.empty(); ++i) {
            levels.push_back(vehicle.levels[i]);
        }
        xml.set("Speed_levels", levels.empty() ? "" : tableOf("levels", writeSpeedLevels(levels)));
    }
    files.front().bytes = textOf(document);
    return files;
}

std::optional<SpeedLevels> readSpeedLevels(const Source& source, Diagnostics& diagnostics)
{
    const std::size_t errors = diagnostics.errorCount();
    std::vector<SpeedLevel> levels;
    for (const auto [line, step, speed] :
         readNumberRows(source, {"level", {0, 255}}, {"speed", {0, 1000}}, diagnostics)) {
        if (step != std::floor(step) || (step == 0 && speed > 0)) {
            diagnostics.error(source.at(line), "a level is a whole number, and level 0 is standstill");
        } else if (!levels.empty() && kmh(speed) < levels.back().speed) {
            diagnostics.error(source.at(line), "the speed must not be lower than that of the level before");
        } else if (kmh(speed) > (levels.empty() ? Speed() : levels.back().speed)) {
            levels.push_back({static_cast<std::uint8_t>(step), kmh(speed)});
        }
    }
    if (levels.empty() && diagnostics.errorCount() == errors) {
        diagnostics.error(source.at(0), "the vehicle moves at none of the levels");
    }
    return diagnostics.errorCount() == errors ? std::optional(SpeedLevels(levels)) : std::nullopt;
}

std::string writeSpeedLevels(std::span<const SpeedLevel> levels)
{
    std::string text = "level,speed [km/h]\n";
    for (const auto [step, speed] : levels) {
        text += fmt::format("{},{:.2f}\n", step, speed.kmh());
    }
    return text;
}

std::vector<AccelerationBand> readAccelerationTable(const Source& source, Diagnostics& diagnostics)
{
    const auto rows = readNumberRows(source, {"speed", {0, 1000}}, {"acceleration", {-5, 5}}, diagnostics);
    if (!rows.empty() && (rows.front().key != 0 || rows.front().value <= 0)) {
        diagnostics.error(source.at(rows.front().line), "the table must begin at speed 0 with an acceleration above 0");
        return {};
    }
    std::vector<AccelerationBand> bands(rows.size());
    std::ranges::transform(rows, bands.begin(), [](NumberRow row) {
        return AccelerationBand{kmh(row.key), mps2(row.value)};
    });
    return bands;
}

} // namespace raillab
