#include "railjson/railjson.h"
#include "railjson/railjson_fields.h"
#include "raillab/core/text.h"
#include "railml/operating_days.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace railjson {
namespace {

constexpr std::size_t mostRunsOfPacedTrain = 1440;

/// `PT2M30S` or `P0D`. Months and years have no fixed length, and are not taken.
std::optional<Duration> parseSpan(std::string_view text)
{
    if (!text.starts_with('P') || text.size() < 3) {
        return std::nullopt;
    }
    text.remove_prefix(1);
    const std::size_t split = std::min(text.find('T'), text.size());
    std::array parts{text.substr(0, split), text.substr(std::min(split + 1, text.size()))};
    Seconds total;
    for (const auto& [letter, factor] : {std::pair('D', 86400), {'H', 3600}, {'M', 60}, {'S', 1}}) {
        std::string_view& part = parts[letter == 'D' ? 0 : 1];
        if (const std::size_t end = part.find(letter); end != std::string_view::npos) {
            const double count = parseNumber(part.substr(0, end)).value_or(-1);
            total += seconds(count * factor);
            if (count < 0 || total > toSeconds(7 * 24h)) {
                return std::nullopt;
            }
            part.remove_prefix(end + 1);
        }
    }
    return parts[0].empty() && parts[1].empty() ? std::optional(toDuration(total)) : std::nullopt;
}

std::optional<Duration> readSpan(const JsonElement& json)
{
    const auto text = isGiven(json) ? json.text() : std::nullopt;
    const auto span = text ? parseSpan(*text) : std::nullopt;
    if (text && !span) {
        json.reject(fmt::format("is \"{}\", but must be a duration of up to a week, such as PT90S or PT1H5M",
                                shortened(*text, 40)));
    }
    return span;
}

/// `Z` or `+02:00`
std::optional<Duration> parseTimeZone(std::string_view text)
{
    if (text.empty() || sameName(text, "Z")) {
        return Duration();
    }
    const auto digits = parseCount(replaced(text.substr(1), ":", "") + (text.size() == 3 ? "00" : ""));
    if (!digits || *digits >= 2400 || *digits % 100 >= 60) {
        return std::nullopt;
    }
    return (text.front() == '-' ? -1 : 1) * Duration(*digits / 100 * 1h + *digits % 100 * 1min);
}

/// A text such as `2026-11-01T06:30:00+01:00`, or milliseconds since 1970.
void readStart(const JsonElement& json, TrainSchedule& schedule)
{
    constexpr std::size_t dateLength = 10;
    if (json.exists() && !json.isText()) {
        schedule.start += Duration(json.number(4'000'000'000'000).value_or(0));
        return;
    }
    const auto text = json.text();
    if (!text) {
        return;
    }
    const std::string_view rest = std::string_view(*text).substr(std::min(text->size(), dateLength + 1));
    const std::size_t split = std::min(rest.find_first_of("Zz+-"), rest.size());
    const auto day = parseDate(text->substr(0, dateLength));
    const auto clock = parseClock(rest.substr(0, std::min(split, std::string_view("00:00:00.000").size())));
    const auto zone = parseTimeZone(rest.substr(split));
    if (day && clock && zone) {
        schedule.start = *day + clock->time_since_epoch() - *zone;
        schedule.timeZone = *zone;
    } else {
        json.reject(
            fmt::format("is \"{}\", but must be a time such as 2026-11-01T06:30:00+01:00", shortened(*text, 40)));
    }
}

TrainSchedule::Margin readMargin(const JsonElement& json)
{
    const std::string text = replaced(json.label(), " ", "");
    const auto before = [&](std::string_view unit) {
        const auto value = text.ends_with(unit) ? parseNumber(text.substr(0, text.size() - unit.size())) : std::nullopt;
        return value >= 0 && value <= 1000 ? value : std::nullopt;
    };
    if (const auto percent = before("%")) {
        return {.share = *percent / 100};
    }
    if (const auto minutes = before("min/100km")) {
        return {.perLength = seconds(*minutes * 60) / 100000_m};
    }
    if (!sameName(text, "none")) {
        json.reject(fmt::format("is \"{}\", but must be a margin such as 5% or 4.5min/100km", shortened(text, 40)));
    }
    return {};
}

/// Later versions wrap the place in `location`, and an operational point's keys in `operational_point`.
TrainSchedule::PathItem readPathItem(const JsonElement& json)
{
    const JsonElement place = either(json["location"], json);
    const JsonElement wrapped = either(place["operational_point"], place["reference"]);
    const JsonElement point = isGiven(wrapped) && !wrapped.isText() ? wrapped : place;
    const JsonElement reference = place["track_reference"];
    TrainSchedule::PathItem item{.point = {labelOf(point["operational_point"]), uicOf(point["uic"]),
                                           labelOf(either(point["trigram"], point["main_code"])),
                                           labelOf(point["secondary_code"])},
                                 .track = labelOf(either(place["track"], reference["track_id"])),
                                 .trackName = labelOf(either(place["local_track_name"], reference["track_name"]))};
    const auto& [id, uic, trigram, secondaryCode, station] = item.point;
    if (isGiven(place["track"])) {
        item.offset = metres(place["offset"].real(0, 1e10).value_or(0) / 1000); // Alone in the format, it is in mm.
        item.label = fmt::format("{} at {:g} m", item.track, item.offset->metres());
    } else if (id.empty() && uic.empty() && trigram.empty()) {
        json.reject("has none of uic, trigram, operational_point and track");
    } else {
        item.label = trimmed(fmt::format("{} {}",
                                         !id.empty()    ? id
                                         : !uic.empty() ? "uic " + uic
                                                        : trigram,
                                         secondaryCode));
    }
    return item;
}

void readPath(const JsonElement& json, std::vector<TrainSchedule::PathItem>& path)
{
    std::map<std::string, std::size_t> indices;
    const JsonElement items = json["path"];
    for (std::size_t i = 0, count = items.length(2); i < count; ++i) {
        const JsonElement item = items[i];
        indices[labelOf(either(item["id"], item["key"]))] = i;
        path.push_back(readPathItem(item));
    }
    const auto indexOf = [&](const JsonElement& id) {
        const auto found = indices.find(id.label());
        if (found == indices.end() && id.exists()) {
            id.reject(fmt::format("is \"{}\", but the path has no such item", shortened(id.label(), 40)));
        }
        return found == indices.end() ? std::nullopt : std::optional(found->second);
    };
    forEach(json["schedule"], [&](const JsonElement& entry) {
        if (const auto index = indexOf(entry["at"])) {
            path[*index].arrival = readSpan(entry["arrival"]);
            path[*index].stop = readSpan(entry["stop_for"]);
        }
    });
    const JsonElement margins = json["margins"];
    const JsonElement boundaries = margins["boundaries"];
    const JsonElement values = margins["values"];
    const std::size_t count = lengthOf(values);
    if (count != lengthOf(boundaries) + 1 && count + lengthOf(boundaries) > 0) {
        margins.reject("must have one more value than boundaries");
        return;
    }
    for (std::size_t i = 0; i < count; ++i) {
        const TrainSchedule::Margin margin = readMargin(values[i]);
        for (std::size_t item = i == 0 ? 0 : indexOf(boundaries[i - 1]).value_or(0) + 1; item < path.size(); ++item) {
            path[item].margin = margin;
        }
    }
}

void readSchedule(const JsonElement& json, std::vector<TrainSchedule>& schedules, LeftOut& leftOut)
{
    TrainSchedule schedule{std::string(trimmed(json["train_name"].label())), json["rolling_stock_name"].label(),
                           classOfCategory(json["category"])};
    if (schedule.name.empty() && json["train_name"].isText()) {
        json["train_name"].reject("is empty");
    }
    readStart(json["start_time"], schedule);
    readPath(json, schedule.path);
    const JsonElement pace = json["paced"];
    for (const auto& [field, isUsed] :
         {std::pair("initial_speed", isGiven(json["initial_speed"]) && json["initial_speed"].real(0, 300) > 0),
          {"speed_limit_tag", isGiven(json["speed_limit_tag"])},
          {"power_restrictions", lengthOf(json["power_restrictions"]) > 0},
          {"exceptions", lengthOf(either(pace["exceptions"], json["exceptions"])) > 0}}) {
        if (isUsed) {
            leftOut.add(field);
        }
    }
    const Duration window = readSpan(pace["time_window"]).value_or(1ms);
    const Duration interval = readSpan(pace["interval"]).value_or(window);
    if (interval * mostRunsOfPacedTrain < window || interval == Duration()) {
        pace.reject(fmt::format("must have an interval that gives at most {} trains", mostRunsOfPacedTrain));
        return;
    }
    for (const auto end = schedule.start + window; schedule.start < end; schedule.start += interval) {
        schedules.push_back(schedule);
    }
}

} // namespace
} // namespace railjson

std::vector<TrainSchedule> readTrainSchedules(const Source& source, Diagnostics& diagnostics)
{
    JsonFile file(source, diagnostics);
    const JsonElement root(file);
    std::vector<TrainSchedule> schedules;
    LeftOut leftOut;
    const auto read = [&](const JsonElement& each) { railjson::readSchedule(each, schedules, leftOut); };
    if (root.isList()) {
        railjson::forEach(root, read);
    } else if (root["train_name"].exists()) {
        read(root);
    } else {
        for (const char* list : {"train_schedules", "paced_trains", "results"}) {
            railjson::forEach(root[list], read);
        }
    }
    if (file.isSound() && schedules.empty()) {
        root.reject("holds no train schedule");
    }
    if (!file.isSound()) {
        return {};
    }
    leftOut.note(source.at(0), diagnostics);
    std::map<std::string, int> uses;
    for (TrainSchedule& schedule : schedules) {
        const std::string name = schedule.name;
        for (int& use = uses[folded(name)]; ++use > 1;) {
            if (schedule.name = fmt::format("{}/{}", name, use); uses.try_emplace(folded(schedule.name), 1).second) {
                break;
            }
        }
    }
    return schedules;
}

} // namespace raillab
