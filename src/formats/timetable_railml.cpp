#include "raillab/core/text.h"
#include "timetable_formats.h"
#include "xml.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace raillab {
namespace {

/// `PT1H2M30.5S`
std::optional<Duration> parseIsoDuration(std::string_view text)
{
    if (!text.starts_with("PT") || text.size() == 2) {
        return std::nullopt;
    }
    text.remove_prefix(2);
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

void addServicePoint(ListedRun& run, const XmlElement& point, Faults& faults)
{
    const auto time = [&](std::string_view event) {
        const auto element = point.child(event);
        return element ? element->text("time") : "";
    };
    const std::string_view station =
        point.text(point.text("servicePoint").empty() ? "longAppellation" : "servicePoint");
    ListedCall& call =
        addCall(run, {station, time("arrival"), time("departure"), point.text("trackSystem")}, point.place(), faults);
    call.minimumDwell = parseIsoDuration(point.text("minStopTime"));
    if (!call.minimumDwell && !point.text("minStopTime").empty()) {
        point.reject("minStopTime", "a duration such as PT30S or PT5M");
    }
}

/// The file gives both times, and both lines, also where a run starts or ends; only these flags tell.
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
        first.route.from.reset();
    }
    if (!breaksOut) {
        last.departure.reset();
        last.route.to.reset();
    }
}

} // namespace

std::vector<ListedRun> readRailmlRuns(const Source& source, Faults& faults)
{
    const XmlFile file(source, faults);
    std::vector<ListedRun> runs;
    std::map<std::string, int> lines;
    for (const XmlElement& train : file.records("constructionTrain")) {
        const XmlElement number = train.child("trainNumber").value_or(train);
        const auto points = train.all("sequenceServicePoint");
        if (!number.require({"mainNumber"})) {
            continue;
        }
        ListedRun run{std::string(number.text("mainNumber"))};
        if (const auto [first, isNew] = lines.emplace(folded(run.number), number.place().line); !isNew) {
            number.error(fmt::format("there is already a run {}, in line {}", run.number, first->second));
        } else if (points.empty()) {
            train.error(fmt::format("{} has no <sequenceServicePoint>", run.number));
        } else {
            std::ranges::for_each(points, [&](const XmlElement& point) { addServicePoint(run, point, faults); });
            settleEnds(run, train.child("sequence").value_or(train));
            runs.push_back(std::move(run));
        }
    }
    return runs;
}

} // namespace raillab
