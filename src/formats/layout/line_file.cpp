#include "raillab/formats/line_file.h"

#include "stock/stock_formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace raillab {
namespace {

constexpr double farthestMetres = 1e7;
constexpr double steepestPerMille = 200;

/// A row is a list up to version 2022.05, and an object since.
JsonElement cellOf(const JsonElement& row, std::size_t index, std::string_view key)
{
    return row.isList() ? row[index] : row[key];
}

void readLandmarks(const JsonElement& points, Line& line)
{
    const std::map<std::string, double> shares{{"front", 0}, {"middle", 0.5}, {"rear", 1}};
    for (std::size_t i = 0, count = points.exists() ? points.length() : 0; i < count; ++i) {
        const JsonElement point = points[i];
        const auto share = shares.find(cellOf(point, 2, "measure").text().value_or("front"));
        if (share == shares.end()) {
            point.reject("must be measured at the front, middle or rear");
            continue;
        }
        line.landmarks.push_back(
            {cellOf(point, 1, "label").label(),
             metres(cellOf(point, 0, "position").real(-farthestMetres, farthestMetres).value_or(0)), share->second});
    }
}

Line readRunningPath(const JsonElement& path)
{
    Line line{path["id"].label()};
    auto& [limits, slopes] = line.profile;
    const JsonElement rows = path["characteristic_sections"];
    for (std::size_t i = 0, count = rows.length(2); i < count; ++i) {
        const JsonElement row = rows[i];
        const Length at = metres(cellOf(row, 0, "position").real(-farthestMetres, farthestMetres).value_or(0));
        const JsonElement speed = cellOf(row, 1, "speed");
        const JsonElement resistance = cellOf(row, 2, "resistance");
        if (!speed.exists() && !resistance.exists()) {
            row.reject("has neither a speed nor a resistance");
        } else if (i > 0 && at <= limits.back().from) {
            row.reject("must lie beyond the section before it");
        }
        const auto limit = speed.realIfAny(0.1, 1000);
        const auto perMille = resistance.realIfAny(-steepestPerMille, steepestPerMille);
        limits.push_back({at, limit ? kmh(*limit) : i > 0 ? limits.back().speed : Speed::unlimited()});
        slopes.push_back({at, perMille ? *perMille / 1000 : i > 0 ? slopes.back().gradient : 0});
    }
    if (!limits.empty()) {
        limits.back().speed = {};
        line.stops = {limits.front().from, limits.back().from};
    }
    readLandmarks(path["points_of_interest"], line);
    return line;
}

/// Calls `take` with each row and its position, which must rise.
void forEachRow(const JsonElement& table, const std::function<void(Length, const JsonElement&)>& take)
{
    const JsonElement units = table["units"];
    const JsonElement rows = table["values"];
    const double factor = factorOf(units["position"], {{"m", 1}, {"km", 1000}});
    Length last = -Length::unlimited();
    for (std::size_t i = 0, count = rows.length(1); i < count; ++i) {
        const JsonElement row = rows[i];
        const Length at = metres(row[0].real(0, farthestMetres / factor).value_or(0) * factor);
        if (at <= std::exchange(last, at)) {
            row.reject("must lie beyond the row before it");
        }
        take(at, row);
    }
}

/// Röckl's formula, as a gradient.
double curveResistance(const JsonElement& radius, double factor)
{
    if (radius.isText() && radius.text() == "infinity") {
        return 0;
    }
    const double r = std::max(std::abs(radius.real(-1e9, 1e9).value_or(1e9) * factor), 50.0);
    return r >= 300 ? 0.65 / (r - 55) : 0.5 / (r - 30);
}

std::vector<Slope> readTrackSlopes(const JsonElement& root)
{
    std::map<Length, std::array<std::optional<double>, 2>> changes{{Length(), {}}};
    if (const JsonElement table = root["gradients"]; table.exists()) {
        const JsonElement units = table["units"];
        const double factor = factorOf(units["slope"], {{"permil", 1e-3}, {"percent", 1e-2}});
        const double most = steepestPerMille / 1000 / factor;
        forEachRow(table, [&](Length at, const JsonElement& row) {
            changes[at][0] = row[1].real(-most, most).value_or(0) * factor;
        });
    }
    if (const JsonElement table = root["curvatures"]; table.exists()) {
        const JsonElement units = table["units"];
        const double factor =
            units["radius at start"].exists() ? factorOf(units["radius at start"], {{"m", 1}, {"km", 1000}}) : 1;
        forEachRow(table, [&](Length at, const JsonElement& row) {
            changes[at][1] = (curveResistance(row[1], factor) + curveResistance(row[2], factor)) / 2;
        });
    }
    std::vector<Slope> slopes;
    std::array<double, 2> now{};
    for (const auto& [at, change] : changes) {
        now = {change[0].value_or(now[0]), change[1].value_or(now[1])};
        slopes.push_back({at, now[0] + now[1]});
    }
    return slopes;
}

Line readTtoBenchTrack(const JsonElement& root)
{
    const JsonElement metadata = root["metadata"];
    Line line{metadata["id"].exists() ? metadata["id"].label() : "Track", {.slopes = readTrackSlopes(root)}};
    const JsonElement stops = root["stops"];
    const JsonElement places = stops["values"];
    const double factor = factorOf(stops["unit"], {{"m", 1}, {"km", 1000}});
    for (std::size_t i = 0, count = places.length(2); i < count; ++i) {
        line.stops.push_back(metres(places[i].real(0, farthestMetres / factor).value_or(0) * factor));
        if (i > 0 && line.stops[i] <= line.stops[i - 1]) {
            places[i].reject("must lie beyond the stop before it");
        } else if (i > 0 && i + 1 < count) {
            line.landmarks.push_back({fmt::format("stop {}", i), line.stops[i]});
        }
    }
    const JsonElement table = root["speed limits"];
    const JsonElement units = table["units"];
    const double inKmh = factorOf(units["velocity"], {{"km/h", 1}, {"m/s", 3.6}});
    const Length end = line.stops.empty() ? Length() : line.stops.back();
    forEachRow(table, [&](Length at, const JsonElement& row) {
        const Speed limit = kmh(row[1].real(0.1, 1000 / inKmh).value_or(1) * inKmh);
        if (line.profile.limits.empty() || at < end) {
            line.profile.limits.push_back({line.profile.limits.empty() ? Length() : at, limit});
        }
    });
    line.profile.limits.push_back({end, {}});
    return line;
}

} // namespace

std::vector<Line> readLines(const Source& source, Diagnostics& diagnostics)
{
    JsonFile file(source, diagnostics, JsonFile::Syntax::JsonOrYaml);
    const JsonElement root(file);
    std::vector<Line> lines;
    if (file.isSound() && (root["stops"].exists() || root["speed limits"].exists())) {
        lines.push_back(readTtoBenchTrack(root));
    } else if (file.isSound() && checkRailtoolkitSchema(root, "running-path")) {
        const JsonElement paths = root["paths"];
        std::set<std::string> ids;
        for (std::size_t i = 0, count = paths.length(1); i < count; ++i) {
            if (!ids.insert(lines.emplace_back(readRunningPath(paths[i])).name).second) {
                paths[i].reject("has the id of an earlier path");
            }
        }
    }
    return file.isSound() ? lines : std::vector<Line>();
}

} // namespace raillab
