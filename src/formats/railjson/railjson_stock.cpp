#include "railjson/railjson.h"
#include "railjson/railjson_fields.h"
#include "stock/stock_formats.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace railjson {
namespace {

/// The other curves depend on the catenary and on power restrictions, which a layout does not have.
std::function<Force(Speed)> readDefaultCurve(const JsonElement& curves)
{
    const auto name = curves["default_mode"].text();
    if (!name) {
        return {};
    }
    const JsonElement modes = curves["modes"];
    const JsonElement mode = modes[*name];
    const JsonElement curve = mode["default_curve"];
    if (!curve.exists()) {
        (mode.exists() ? curve : mode).reject("is missing");
        return {};
    }
    const JsonElement speeds = curve["speeds"];
    const JsonElement efforts = curve["max_efforts"];
    const std::size_t count = speeds.length(1);
    if (efforts.length() != count) {
        curve.reject("must have as many max_efforts as speeds");
        return {};
    }
    std::map<Speed, Force> points;
    for (std::size_t i = 0; i < count; ++i) {
        points[Speed::fromSi(speeds[i].real(0, 300).value_or(0))] = Force::fromSi(efforts[i].real(0, 1e7).value_or(0));
    }
    return effortCurveOf(std::move(points));
}

/// The file has newtons, with v in m/s.
Resistance readResistance(const JsonElement& json, Mass mass)
{
    const double perMille = (mass * gravity).si() / 1000;
    return {json["A"].real(0, 1e6).value_or(0) / perMille, json["B"].real(0, 1e5).value_or(0) / 3.6 / perMille,
            json["C"].real(0, 1e4).value_or(0) / (3.6 * 3.6) / perMille};
}

void readTrain(const JsonElement& json, const Place& place, RollingStock& stock)
{
    const std::string name = json["name"].label();
    const auto trainClass = classOfCategory(json["primary_category"]);
    const Mass mass = Mass::fromSi(json["mass"].real(1e3, 1e8).value_or(1e3));
    const JsonElement gamma = json["gamma"];
    stock.units[name] = {.traffic = trainClass ? defaultsOf(*trainClass).traffic : Traffic::Passenger,
                         .length = metres(json["length"].real(1, 1e4).value_or(1)),
                         .emptyMass = mass,
                         .topSpeed = Speed::fromSi(json["max_speed"].real(1, 250).value_or(1)),
                         .massFactor = json["inertia_coefficient"].real(1, 2).value_or(1),
                         .resistance = readResistance(json["rolling_resistance"], mass),
                         .effort = readDefaultCurve(json["effort_curves"]),
                         .braking = mps2(either(gamma["value"], json["const_gamma"]).real(0.05, 5).value_or(1))};
    if (std::ranges::count(stock.trains, name, &Formation::name) > 0) {
        json["name"].reject(fmt::format("is \"{}\", as is that of an earlier train", name));
    }
    stock.trains.push_back({name, place, {name}, trainClass});
}

} // namespace

std::optional<TrainClass> classOfCategory(const JsonElement& category)
{
    const std::string name = category.isText() ? category.label() : labelOf(category["main_category"]);
    for (const auto& [beginning, trainClass] : {std::pair("HIGH_SPEED", TrainClass::HighSpeed),
                                                {"INTERCITY", TrainClass::LongDistance},
                                                {"NIGHT", TrainClass::LongDistance},
                                                {"REGIONAL", TrainClass::RegionalExpress},
                                                {"COMMUTER", TrainClass::Local},
                                                {"FAST_FREIGHT", TrainClass::LongFreight},
                                                {"FREIGHT", TrainClass::LocalFreight}}) {
        if (name.starts_with(beginning)) {
            return trainClass;
        }
    }
    return std::nullopt;
}

} // namespace railjson

void readRailJsonStock(const Source& source, RollingStock& stock, Diagnostics& diagnostics)
{
    JsonFile file(source, diagnostics);
    const JsonElement root(file);
    const auto read = [&](const JsonElement& train) { railjson::readTrain(train, source.at(0), stock); };
    if (root.isList()) {
        railjson::forEach(root, read);
    } else if (file.isSound()) {
        read(root);
    }
}

} // namespace raillab
