#include "commands.h"
#include "findings.h"
#include "raillab/advice/strategy.h"
#include "raillab/core/text.h"
#include "raillab/dynamics/energy.h"
#include "raillab/evaluation/figure.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/line_file.h"
#include "raillab/formats/output_file.h"
#include "raillab/formats/rolling_stock.h"
#include "raillab/formats/trains_file.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

std::vector<Vehicle> readTrains(const RuntimeOptions& options, Diagnostics& diagnostics)
{
    InputFiles files;
    RollingStock stock;
    std::vector<Vehicle> vehicles;
    for (const auto& path : options.trains) {
        const auto source = files.read(path, diagnostics);
        const auto kinds = source ? kindsOf(*source, diagnostics) : std::vector<FileKind>();
        if (kinds == std::vector{FileKind::Trains}) {
            std::ranges::copy(readFleet(*source, Infrastructure({}), files, diagnostics), std::back_inserter(vehicles));
        } else if (kinds == std::vector{FileKind::Stock}) {
            readRollingStock(*source, stock, diagnostics);
        } else if (!kinds.empty()) {
            diagnostics.error({path}, "this is no file of rolling stock");
        }
    }
    if (diagnostics.errorCount() == 0) {
        std::ranges::move(stock.vehicles(diagnostics, RollingStock::Purpose::RunningTime),
                          std::back_inserter(vehicles));
    }
    return vehicles;
}

template <typename Named>
const Named* choose(const std::vector<Named>& all, const std::string& wanted, const Place& place,
                    std::string_view option, Diagnostics& diagnostics)
{
    const auto found =
        std::ranges::find_if(all, [&](const Named& each) { return wanted.empty() || sameName(each.name, wanted); });
    const auto names = all | std::views::transform(&Named::name);
    if (found == all.end() && diagnostics.errorCount() == 0) {
        diagnostics.error(place, all.empty()
                                     ? "there is no train or powered vehicle"
                                     : fmt::format("there is no \"{}\", only {}", wanted, fmt::join(names, ", ")));
    } else if (all.size() > 1 && wanted.empty()) {
        diagnostics.note(
            place, fmt::format("this is for {}; {} chooses among {}", found->name, option, fmt::join(names, ", ")));
    }
    return found == all.end() ? nullptr : &*found;
}

std::string plotOf(const Vehicle& vehicle, const Line& line, const SpeedCurve& curve)
{
    const auto km = [](Length at) { return at / 1000_m; };
    const Speed top = std::ranges::max(curve, {}, &CurvePoint::speed).speed;
    std::vector<Point> limits;
    double highest = top.kmh();
    for (const auto [from, speed] : line.profile.limits) {
        limits.push_back({km(from), limits.empty() ? speed.kmh() : limits.back().y});
        limits.push_back({km(from), speed.kmh()});
        highest = std::max(highest, std::min(speed, 1.5 * vehicle.topSpeed).kmh());
    }
    std::vector<Point> speeds;
    for (std::size_t i = 0; i + 1 < curve.size(); ++i) {
        constexpr int pieces = 12; // Over distance, constant acceleration is a curve.
        for (int piece = 0; piece <= pieces; ++piece) {
            const CurvePoint point = pointAt(curve, curve[i].at + (curve[i + 1].at - curve[i].at) * piece / pieces);
            speeds.push_back({km(point.at), point.speed.kmh()});
        }
    }
    Figure figure(fmt::format("{} on {}: {:.1f} s", vehicle.name, line.name, curve.back().time.seconds()),
                  Axis::numbers("km", km(line.stops.front()), km(line.stops.back())),
                  Axis::numbers("km/h", 0, highest * 1.05), {880, 420});
    for (const auto& [name, points, ink] :
         {std::tuple("Limit", &limits, Ink{colourOf(1), 1.2, true}), {"Speed", &speeds, Ink{colourOf(0), 2}}}) {
        figure.line(*points, ink);
        figure.legend(name, ink);
    }
    return figure.svg();
}

void printRun(const Vehicle& vehicle, const Line& line, const SpeedCurve& curve, bool asJson)
{
    const EnergyBalance balance = energyOver(vehicle, curve, line.profile.slopes);
    const double energy = balance.net().kwh();
    const double top = std::ranges::max(curve, {}, &CurvePoint::speed).speed.kmh();
    const Length length = line.stops.back() - line.stops.front();
    Json json{{"train", vehicle.name},
              {"path", line.name},
              {"running_time_s", toJson(curve.back().time)},
              {"energy_kwh", std::round(energy * 1000) / 1000},
              {"length_m", length.metres()},
              {"top_speed_kmh", std::round(top * 10) / 10},
              {"points", Json::array()}};
    std::string text = fmt::format("{} on {}\nRunning time {:>10.1f} s\nEnergy       {:>10.1f} kWh\nLength       "
                                   "{:>10.0f} m\nTop speed    {:>10.1f} km/h\n",
                                   printable(vehicle.name), printable(line.name), curve.back().time.seconds(), energy,
                                   length.metres(), top);
    for (const auto& [name, part] : EnergyBalance::parts()) {
        json[name] = std::round((balance.*part).kwh() * 1000) / 1000;
    }
    text += fmt::format(
        "Traction     {:>10.1f} kWh at the wheels\nBraking      {:>10.1f} kWh regenerative, and {:.1f} by friction\n",
        balance.traction.kwh(), balance.regenerative.kwh(), balance.friction.kwh());
    for (const auto& [name, at, behindHead] : line.landmarks) {
        const CurvePoint point = pointAt(curve, at + vehicle.length * behindHead);
        json["points"].push_back({{"name", name},
                                  {"position_m", at.metres()},
                                  {"time_s", toJson(point.time)},
                                  {"speed_kmh", std::round(point.speed.kmh() * 10) / 10}});
        text += fmt::format("{:>10.0f} m {:>8.1f} s {:>6.1f} km/h  {}\n", at.metres(), point.time.seconds(),
                            point.speed.kmh(), printable(name));
    }
    asJson ? printJson(json) : fmt::print("{}", text);
}

} // namespace

ExitStatus runtimeCommand(const RuntimeOptions& options)
{
    Diagnostics diagnostics;
    const std::vector<Vehicle> vehicles = readTrains(options, diagnostics);
    const auto source = InputFiles().read(options.path, diagnostics);
    const std::vector<Line> lines = source ? readLines(*source, diagnostics) : std::vector<Line>();
    const Vehicle* vehicle = choose(vehicles, options.vehicle, {options.trains.front()}, "--vehicle", diagnostics);
    const Line* line = choose(lines, options.line, {options.path}, "--line", diagnostics);
    printDiagnostics(diagnostics);
    if (diagnostics.errorCount() > 0) {
        return ExitStatus::BadInput;
    }
    const std::vector<SpeedProfile> hops = hopsOf(*line, *vehicle);
    SpeedCurve curve = fastestRun(*vehicle, hops, {line->stops.front(), {}});
    const auto crawl = std::ranges::adjacent_find(curve, [&](const CurvePoint& a, const CurvePoint& b) {
        return a.speed == b.speed && a.speed <= 1_kmh && rise(line->profile.slopes, a.at, b.at) > Length();
    });
    if (crawl != curve.end()) {
        printError(options.path, fmt::format("{} stalls on the climb at {:.0f} m", vehicle->name, crawl->at.metres()));
        return ExitStatus::Failed;
    }
    if (options.time && options.strategy != Strategy::FlatOut) {
        const DrivingTask task{*vehicle, hops, {line->stops.front(), {}}, line->stops.back(), *options.time};
        curve = task.runUnder(guidanceFor(options.strategy, task));
        if (const Seconds late = curve.back().time - task.time; abs(late) > seconds(0.5)) {
            printError("--time", fmt::format("{} takes at {} {:.1f} s", vehicle->name,
                                             late > Seconds() ? "least" : "most", curve.back().time.seconds()));
            return ExitStatus::Failed;
        }
    }
    printRun(*vehicle, *line, curve, options.json);
    if (const auto written = options.plot.empty() ? Done{} : writeFile(options.plot, plotOf(*vehicle, *line, curve));
        !written) {
        printError(options.plot, written.error().reason);
        return ExitStatus::Failed;
    }
    return ExitStatus::Done;
}

} // namespace raillab
