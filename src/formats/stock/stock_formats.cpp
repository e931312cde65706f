#include "stock/stock_formats.h"

#include "railjson/railjson.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

constexpr std::size_t mostUnitsInATrain = 1000;

std::function<Force(Speed)> readEffortRows(const JsonElement& table)
{
    std::map<Speed, Force> rows;
    for (std::size_t i = 0, count = table.length(3); i < count; ++i) {
        const JsonElement row = table[i];
        const Speed speed = kmh(row[0].real(0, 1000).value_or(0));
        if (!rows.emplace(speed, Force::fromSi(row[1].real(0, 1e7).value_or(0))).second) {
            row.reject("repeats a speed");
        }
    }
    return effortCurveOf(std::move(rows));
}

/// The formulas and defaults are those of TrainRuns.jl. A headwind of 15 km/h meets all but freight wagons.
StockUnit readRailtoolkitVehicle(const JsonElement& json)
{
    const std::string type = json["vehicle_type"].text().value_or("freight");
    const bool isPowered = type == "traction unit" || type == "multiple unit";
    if (!isPowered && type != "passenger" && type != "freight") {
        json["vehicle_type"].reject(R"(must be "traction unit", "multiple unit", "passenger" or "freight")");
    }
    std::ignore = json["name"].label();
    const auto coefficient = [&](std::string_view key) { return json[key].realIfAny(0, 100).value_or(0); };
    const double base = coefficient("base_resistance");
    const double rolling = coefficient("rolling_resistance");
    const double air = coefficient("air_resistance") / 1e4;
    StockUnit unit{.traffic = type == "passenger" || type == "multiple unit" ? Traffic::Passenger : Traffic::Freight,
                   .length = metres(json["length"].real(0.001, 1e4).value_or(1)),
                   .emptyMass = tonnes(json["mass"].real(0.001, 1e5).value_or(1)),
                   .load = tonnes(json["load_limit"].realIfAny(0, 1e5).value_or(0)),
                   .massFactor = json["rotation_mass"].realIfAny(1, 2).value_or(isPowered ? 1.09 : 1.06),
                   .resistance = type == "freight" ? Resistance{base, 0, air}
                                                   : Resistance{base + 225 * air, rolling / 100 + 30 * air, air}};
    if (const auto limit = json["speed_limit"].realIfAny(1, 1000)) {
        unit.topSpeed = kmh(*limit);
    }
    if (const auto braking = json["a_braking"].realIfAny(-5, 5)) {
        unit.braking = mps2(std::max(std::abs(*braking), 0.05));
    }
    if (isPowered) {
        const auto driven = json["mass_traction"].realIfAny(0.001, 1e5);
        const double share = std::min(driven ? tonnes(*driven) / unit.emptyMass : 1, 1.0);
        const double empty = unit.emptyMass / (unit.emptyMass + unit.load);
        unit.resistance = {empty * (base * share + rolling * (1 - share) + 225 * air), empty * 30 * air, empty * air};
        const Force adhesion = unit.emptyMass * gravity * (0.2 * share);
        unit.effort = json["tractive_effort"].exists() ? readEffortRows(json["tractive_effort"])
                                                       : Traction{adhesion, Power::unlimited()};
    }
    return unit;
}

void readRailtoolkitStock(const JsonElement& root, const Place& place, RollingStock& stock)
{
    const JsonElement vehicles = root["vehicles"];
    const JsonElement trains = root["trains"];
    if (!vehicles.exists() && !trains.exists()) {
        root.reject("has neither trains nor vehicles");
    }
    std::set<std::string> ids;
    for (std::size_t i = 0, count = vehicles.exists() ? vehicles.length(1) : 0; i < count; ++i) {
        const JsonElement vehicle = vehicles[i];
        const std::string id = vehicle["id"].label();
        stock.units[id] = readRailtoolkitVehicle(vehicle);
        if (!ids.insert(id).second) {
            vehicle.reject(fmt::format("has the id \"{}\" of an earlier vehicle", id));
        } else if (!trains.exists() && stock.units[id].effort) {
            stock.trains.push_back({.name = id, .place = place, .units = {id}, .isSpare = true});
        }
    }
    for (std::size_t i = 0, count = trains.exists() ? trains.length(1) : 0; i < count; ++i) {
        const JsonElement train = trains[i];
        const JsonElement units = train["formation"];
        std::ignore = train["name"].label();
        Formation& formation = stock.trains.emplace_back(Formation{train["id"].label(), place});
        formation.trainClass = classNamed(formation.name);
        const std::size_t length = units.length(1);
        for (std::size_t unit = 0; unit < std::min(length, mostUnitsInATrain); ++unit) {
            formation.units.push_back(units[unit].label());
        }
        if (length > mostUnitsInATrain) {
            units.reject(fmt::format("has more than {} vehicles", mostUnitsInATrain));
        }
    }
}

/// Files leave it out or empty, or give a share such as 0.9 with the unit "%".
double readEfficiency(const JsonElement& root, std::string_view key, double otherwise, const Place& place,
                      Diagnostics& diagnostics)
{
    const JsonElement quantity = root[key];
    const bool isGiven =
        quantity.exists() && !quantity.isNull() && quantity["value"].exists() && !quantity["value"].isNull();
    const double value = isGiven ? quantity["value"].real(0, 100).value_or(1) : 0;
    if (!isGiven || (value == 0 && otherwise > 0)) {
        diagnostics.note(place, fmt::format("there is no \"{}\", so it is taken to be {:.0f} %", key, otherwise * 100));
        return otherwise;
    }
    const bool isPercent =
        quantity["unit"].exists() ? factorOf(quantity["unit"], {{"%", 0.01}, {"-", 1}}) < 1 : value > 1;
    if (value > 0 && isPercent == (value <= 1)) {
        diagnostics.warn(place, fmt::format("\"{}\" is {}, which does not fit its unit, so it is taken to be {:g} %",
                                            key, value, value <= 1 ? value * 100 : value));
    }
    return value <= 1 ? value : value / 100;
}

void readTtoBenchTrain(const JsonElement& root, const Place& place, RollingStock& stock, Diagnostics& diagnostics)
{
    using Units = std::initializer_list<std::pair<std::string_view, double>>;
    const auto value = [&](std::string_view key, Units units, Bounds si, std::optional<double> otherwise = {}) {
        const JsonElement quantity = root[key];
        if (!quantity.exists() && otherwise) {
            return *otherwise;
        }
        const double factor = factorOf(quantity["unit"], units);
        return quantity["value"].real(si.least / factor, si.most / factor).value_or(si.most / factor) * factor;
    };
    constexpr double none = std::numeric_limits<double>::infinity();
    const Units newtons{{"N", 1}, {"kN", 1e3}};
    const Units watts{{"W", 1}, {"kW", 1e3}, {"MW", 1e6}};
    const Units share{{"%", 0.01}, {"-", 1}};
    const auto traction = [&](std::string_view force, std::string_view power, std::optional<double> otherwise) {
        return Traction{Force::fromSi(value(force, newtons, {0, 1e7}, otherwise)),
                        Power::fromSi(value(power, watts, {0, 1e8}, none))};
    };
    StockUnit unit{.traffic = Traffic::Passenger,
                   .length = 1_m, // The source has a mass point.
                   .emptyMass = Mass::fromSi(value("mass", {{"kg", 1}, {"t", 1e3}}, {1e3, 1e8})),
                   .topSpeed = Speed::fromSi(value("max speed", {{"m/s", 1}, {"km/h", 1 / 3.6}}, {3, 250})),
                   .massFactor = 1 + value("rho", share, {0, 1}, 0),
                   .effort = traction("max traction force", "max traction power", std::nullopt),
                   .drive = Drive{readEfficiency(root, "efficiency traction", 1, place, diagnostics),
                                  readEfficiency(root, "efficiency reg brake", 0, place, diagnostics),
                                  traction("max reg braking force", "max reg braking power", 0),
                                  Force::fromSi(value("max pn braking force", newtons, {0, 1e7}, none))}};
    const double perMille = (unit.emptyMass * gravity).si() / 1000;
    unit.resistance = {
        value("rolling resistance r0", newtons, {0, 1e6}) / perMille,
        value("rolling resistance r1",
              {{"N/(km/h)", 1}, {"kN/(km/h)", 1e3}, {"N/(m/s)", 1 / 3.6}, {"kN/(m/s)", 1e3 / 3.6}}, {0, 1e4}) /
            perMille,
        value("rolling resistance r2",
              {{"N/(km/h)^2", 1}, {"kN/(km/h)^2", 1e3}, {"N/(m/s)^2", 1 / 12.96}, {"kN/(m/s)^2", 1e3 / 12.96}},
              {0, 1e3}) /
            perMille};
    unit.braking = std::min(mps2(value("max deceleration", {{"m/s^2", 1}}, {0.05, 100}, 1)), 5.0_mps2);
    const JsonElement metadata = root["metadata"];
    const std::string id = metadata["id"].exists() ? metadata["id"].label() : "Train";
    stock.units[id] = unit;
    stock.trains.push_back({id, place, {id}});
}

/// In kN, by a polynomial in km/h for each band.
std::function<Force(Speed)> readEffortBands(const std::vector<XmlElement>& elements)
{
    auto bands = std::make_shared<std::map<Speed, std::array<double, 3>>>(); // By where they end.
    for (const XmlElement& band : elements) {
        band.require({"GeschwindigkeitBis", "Faktor1"});
        const auto factor = [&](std::string_view field) { return band.number(field, {-1e5, 1e5}).value_or(0); };
        (*bands)[kmh(band.number("GeschwindigkeitBis", {0, 1000}).value_or(0))] = {factor("Faktor1"), factor("Faktor2"),
                                                                                   factor("Faktor3")};
    }
    return [bands](Speed speed) {
        speed = std::min(speed, bands->rbegin()->first);
        const auto& [constant, linear, square] = bands->lower_bound(speed)->second;
        return kilonewtons(std::max(constant + (linear + square * speed.kmh()) * speed.kmh(), 0.0));
    };
}

} // namespace

std::function<Force(Speed)> effortCurveOf(std::map<Speed, Force> points)
{
    points.emplace(Speed(), points.empty() ? Force() : points.begin()->second);
    return [rows = std::make_shared<const std::map<Speed, Force>>(std::move(points))](Speed speed) {
        const auto above = rows->upper_bound(speed);
        const auto [from, force] = *std::prev(above);
        return above == rows->end() ? force
                                    : force + (above->second - force) * ((speed - from) / (above->first - from));
    };
}

void readIssSeries(const XmlElement& root, RollingStock& stock)
{
    for (const XmlElement& series : root.all("Triebfahrzeugbaureihe")) {
        for (const XmlElement& xml : series.all("Triebfahrzeugbaureihenvariante")) {
            const auto number = [&](std::string_view field, double most) {
                return xml.number(field, {0, most}).value_or(0);
            };
            const double mass = number("EigenGewicht", 1e5);
            const auto tables = xml.all("Zugkraftfaktoren");
            const auto bands = tables.empty() ? tables : tables.front().children();
            if (mass < 1 || bands.empty()) {
                continue; // A train with such a unit gets a note.
            }
            const double top = number("ZulaessigeGeschwindigkeit", 1000);
            // The resistance in newtons is g (m f1 + m f2 v + f3 v²), with m in tonnes.
            stock.units[fmt::format("{}-{}", series.text("Nr"), xml.text("Variante"))] = {
                .traffic = Traffic::Passenger,
                .length = metres(std::max(number("LaengeUeberPuffer", 1e4), 1.0)),
                .emptyMass = tonnes(mass),
                .topSpeed = top > 0 ? kmh(top) : Speed::unlimited(),
                .massFactor = 1 + number("MasseZuschlag", 100) / 100,
                .resistance = {number("Laufwiderstandsfaktor1", 100), number("Laufwiderstandsfaktor2", 10),
                               number("Laufwiderstandsfaktor3", 100) / mass},
                .effort = readEffortBands(bands)};
        }
    }
}

bool checkRailtoolkitSchema(const JsonElement& root, std::string_view schema)
{
    const std::string wanted = fmt::format("https://railtoolkit.org/schema/{}.json", schema);
    const auto named = root["schema"].text();
    if (named && *named != wanted) {
        root["schema"].reject(fmt::format("is \"{}\", but must be \"{}\"", *named, wanted));
    } else if (!root["schema_version"].exists()) {
        root["schema_version"].reject("is missing");
    }
    return named == wanted;
}

double factorOf(const JsonElement& unit, std::initializer_list<std::pair<std::string_view, double>> units)
{
    const auto name = unit.text();
    const auto* found = std::ranges::find(units, name.value_or(""), &std::pair<std::string_view, double>::first);
    if (name && found == units.end()) {
        unit.reject(fmt::format("is \"{}\", but must be {}", *name, fmt::join(units | std::views::keys, " or ")));
    }
    return found == units.end() ? 1 : found->second;
}

void readRollingStock(const Source& source, RollingStock& stock, Diagnostics& diagnostics)
{
    if (source.isXml()) {
        const XmlFile file(source, diagnostics);
        if (!file.records("Triebfahrzeugbaureihe").empty()) {
            readIssSeries(*file.root(), stock);
        }
        return;
    }
    if (railJsonKindOf(source) == FileKind::Stock) {
        readRailJsonStock(source, stock, diagnostics);
        return;
    }
    JsonFile file(source, diagnostics, JsonFile::Syntax::JsonOrYaml);
    const JsonElement root(file);
    if (file.isSound() && root["mass"].exists()) {
        readTtoBenchTrain(root, source.at(0), stock, diagnostics);
    } else if (file.isSound() && checkRailtoolkitSchema(root, "rolling-stock")) {
        const std::size_t first = stock.trains.size();
        readRailtoolkitStock(root, source.at(0), stock);
        for (Formation& train : std::span(stock.trains).subspan(first)) {
            train.usualBraking = std::array{0.375_mps2, 0.225_mps2};
        }
    }
}

} // namespace raillab
