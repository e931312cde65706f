#include "raillab/core/text.h"
#include "text/xml.h"
#include "timetable/timetable_formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {
namespace {

/// `PT1H2M30.5S`
std::optional<Duration> parseIsoDuration(std::string_view text)
{
    const std::size_t time = text.find('T');
    if (!text.starts_with('P') || time == std::string_view::npos || time + 1 == text.size() ||
        text.find_first_not_of("P0YMD") != time) {
        return std::nullopt;
    }
    text.remove_prefix(time + 1);
    double total = 0;
    for (const auto& [letter, factor] : {std::pair('H', 3600), {'M', 60}, {'S', 1}}) {
        if (const std::size_t end = text.find(letter); end != std::string_view::npos) {
            const double count = parseNumber(text.substr(0, end)).value_or(-1);
            total += count * factor;
            if (count < 0 || seconds(total) > toSeconds(24h)) {
                return std::nullopt;
            }
            text.remove_prefix(end + 1);
        }
    }
    return text.empty() ? std::optional(toDuration(seconds(total))) : std::nullopt;
}

void addServicePoint(ListedRun& run, const XmlElement& point, Diagnostics& diagnostics)
{
    ListedCall& call = addCall(run,
                               {point.firstOf({"servicePoint", "longAppellation"}), point.text("arrival", "time"),
                                point.text("departure", "time")},
                               point.place(), diagnostics);
    call.way = point.text("trackSystem");
    call.isUntimed = !call.call.arrival && !call.call.departure;
    call.minimumDwell = readIsoDuration(point, "minStopTime");
    call.isStop = sameName(point.text("stopMode"), "H") || call.minimumDwell > Duration();
}

Formation readCharacteristic(const XmlElement& xml, const std::string& name)
{
    const auto number = [&](std::string_view field, double most) { return xml.number(field, {0, most}).value_or(0); };
    Formation formation{.name = name,
                        .place = xml.place(),
                        .trainClass = classNamed(xml.text("trainClass")),
                        .length = metres(number("totalLength", 1e4)),
                        .mass = tonnes(number("totalWeight", 1e5)),
                        .hauledLength = metres(number("trainsetLength", 1e4)),
                        .hauledMass = tonnes(number("trainsetWeight", 1e5))};
    for (const XmlElement& unit : xml.all("tractionUnitDesignSeries")) {
        formation.units.push_back(fmt::format("{}-{}", unit.text("designSeries"), unit.text("variante")));
    }
    if (const double top = number("maxVelocity", 1000); top > 0) {
        formation.topSpeed = kmh(top);
    }
    // A full application gives about (percentage + 7) / 151 m/s², and a driver uses two thirds of it.
    if (const double percentage = number("brakedWeightPercentage", 1000); percentage > 0) {
        formation.braking = mps2(std::clamp((percentage + 7) / 151 * 2 / 3, 0.2, 0.7));
    }
    if (sameName(xml.text("trainProtection"), "true")) {
        formation.protection = ProtectionSystem::Lzb;
    }
    return formation;
}

/// The file gives both times also where a run starts or ends; only these flags tell.
void settleEnds(ListedRun& run, const XmlElement& sequence)
{
    Call& first = run.calls.front().call;
    Call& last = run.calls.back().call;
    const bool breaksIn = sequence.flag("breakin").value_or(false);
    const bool breaksOut = sequence.flag("breakout").value_or(false);
    for (Call* end : {&first, &last}) {
        end->arrival = end->arrival ? end->arrival : end->departure;
        end->departure = end->departure ? end->departure : end->arrival;
    }
    if (!breaksIn) {
        first.arrival.reset();
    }
    if (!breaksOut) {
        last.departure.reset();
    }
}

} // namespace

std::optional<Duration> readIsoDuration(const XmlElement& xml, std::string_view field)
{
    const auto duration = parseIsoDuration(xml.text(field));
    if (!duration && !xml.text(field).empty()) {
        xml.reject(field, "a duration such as PT30S or PT5M");
    }
    return duration;
}

std::vector<ListedRun> readKssRuns(const XmlFile& file, std::optional<Day> day, Diagnostics& diagnostics)
{
    const auto trains = file.records("constructionTrain");
    std::vector<OperatingPeriods> services(trains.size());
    for (std::size_t i = 0; i < trains.size(); ++i) {
        for (const XmlElement& service : trains[i].listed("services", "service")) {
            services[i].push_back(std::make_shared<OperatingPeriod>(OperatingPeriod::read(service)));
        }
    }
    const auto isRunning = runningOn(day, services, {file.root()->place().file}, diagnostics);
    std::vector<ListedRun> runs;
    std::map<std::string, int> lines;
    for (std::size_t i = 0; i < trains.size(); ++i) {
        const XmlElement& train = trains[i];
        const XmlElement number = train.child("trainNumber").value_or(train);
        const auto points = train.all("sequenceServicePoint");
        if (!isRunning[i] || !number.require({"mainNumber"})) {
            continue;
        }
        ListedRun run{std::string(number.text("mainNumber"))};
        if (lines.contains(folded(run.number)) && parseCount(number.text("subNumber")) > 0U) {
            run.number += fmt::format("/{}", number.text("subNumber"));
        }
        if (const auto first = lines.find(folded(run.number)); first != lines.end()) {
            const std::string given = run.number;
            for (int use = 2; lines.contains(folded(run.number)); ++use) {
                run.number = fmt::format("{}/{}", given, use);
            }
            number.warn(fmt::format("there is already a run {}, in line {}, so this one is called {}", given,
                                    first->second, run.number));
        }
        lines.emplace(folded(run.number), number.place().line);
        if (points.empty()) {
            train.error(fmt::format("{} has no <sequenceServicePoint>", run.number));
        } else {
            std::ranges::for_each(points, [&](const XmlElement& point) { addServicePoint(run, point, diagnostics); });
            settleEnds(run, train.child("sequence").value_or(train));
            if (const auto characteristic = train.child("characteristic")) {
                run.formation = readCharacteristic(*characteristic, run.number);
            }
            runs.push_back(std::move(run));
        }
    }
    return runs;
}

} // namespace raillab
