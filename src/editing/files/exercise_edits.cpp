#include "raillab/editing/exercise_edits.h"

#include "files/table_text.h"
#include "files/toml_text.h"
#include "raillab/core/text.h"
#include "raillab/formats/disruption_table.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using EventKind = ExerciseEvent::Kind;

constexpr std::array<std::string_view, 7> eventKindNames{"block", "fail",   "restrict", "breakdown",
                                                         "delay", "repair", "unblock"};
const char* const disturbanceList = "exercise.disturbance";

struct EventField {
    std::string ExerciseEvent::*member;
    const char* column; ///< Null where the table has none,
    const char* key;    ///< or a disturbance.
};

constexpr auto eventFields = std::to_array<EventField>({{&ExerciseEvent::begin, "begin", "at"},
                                                        {&ExerciseEvent::train, "train", "train"},
                                                        {&ExerciseEvent::station, "station", "station"},
                                                        {&ExerciseEvent::part, "part", "part"},
                                                        {&ExerciseEvent::end, "end", nullptr},
                                                        {&ExerciseEvent::expectedEnd, "expected_end", nullptr},
                                                        {&ExerciseEvent::speed, "speed_kmh", "speed_kmh"},
                                                        {&ExerciseEvent::minutes, nullptr, "minutes"}});

EventKind eventKindNamed(const std::string& name)
{
    return static_cast<EventKind>(std::ranges::find(eventKindNames, folded(name)) - eventKindNames.begin());
}

std::string wordOfEvent(EventKind kind)
{
    return std::string(eventKindNames.at(static_cast<std::size_t>(kind)));
}

TomlText scenarioTextOf(const LabDraft& draft)
{
    return TomlText(draft.files().source(draft.files().scenario).text);
}

Source disruptionSourceOf(const LabDraft& draft)
{
    const auto paths = draft.files().named(LabFile::Role::Disruptions);
    return paths.empty() ? Source() : draft.files().source(paths.front());
}

TableText disruptionTableIn(Source source)
{
    return {std::move(source), {"kind", "begin"}};
}

/// `isMade` is false if the file's form did not allow the change.
Result<Done, Phrase> adoptScenarioText(LabDraft& draft, const TomlText& toml, bool isMade, bool amends = false)
{
    LabFiles files = draft.files();
    if (!isMade) {
        return phrase("this can only be changed by hand in %1", files.shortName(files.scenario));
    }
    if (toml.text() != files.source(files.scenario).text) {
        files.setText(files.scenario, toml.text());
        draft.changeFiles(std::move(files), amends);
    }
    return Done{};
}

void adoptDisruptionText(LabDraft& draft, const std::string& text)
{
    LabFiles files = draft.files();
    files.setTable(LabFile::Role::Disruptions, "disruptions.csv", text);
    draft.changeFiles(std::move(files));
}

/// TOML's own times end at midnight.
std::string tomlTime(LabTime time)
{
    return time < LabTime(24h) ? formatClock(time) : tomlString(formatClock(time));
}

std::string tomlValueOf(const ExerciseEvent& event, const EventField& field)
{
    const std::string& text = event.*field.member;
    const auto time = field.member == &ExerciseEvent::begin ? parseClock(text) : std::nullopt;
    const bool isNumber = field.member == &ExerciseEvent::speed || field.member == &ExerciseEvent::minutes;
    const auto number = isNumber ? parseNumber(text) : std::nullopt;
    return time ? tomlTime(*time) : number ? fmt::to_string(*number) : tomlString(text);
}

std::optional<Phrase> faultInTimes(const ExerciseEvent& event, const ExerciseEvent& old)
{
    for (const auto time : {&ExerciseEvent::begin, &ExerciseEvent::end, &ExerciseEvent::expectedEnd}) {
        const bool isEnd = time != &ExerciseEvent::begin;
        if (event.*time == old.*time || (isEnd && (event.*time).empty())) {
            continue;
        }
        if (!parseClock(event.*time)) {
            return phrase("type a time such as 07:10 or 07:10:30");
        }
        if (isEnd && parseClock(event.*time) <= parseClock(event.begin)) {
            return phrase("the end must be after the beginning");
        }
    }
    return std::nullopt;
}

/// Only what differs from `old` is checked, so that a faulty event can be mended field by field.
std::optional<Phrase> faultInValues(const ExerciseEvent& event, const ExerciseEvent& old)
{
    const auto isWithin = [](const std::string& text, double least, double most) {
        return parseNumber(text) >= least && parseNumber(text) <= most;
    };
    const int slowest = event.isDisturbance ? 10 : 1;
    if (event.kind == EventKind::Restrict && event.speed != old.speed && !isWithin(event.speed, slowest, 1000)) {
        return phrase("the speed must be from %1 to 1000 km/h", std::to_string(slowest));
    }
    if (event.kind == EventKind::Delay && event.minutes != old.minutes && !isWithin(event.minutes, 0, 1440)) {
        return phrase("the delay must be from 0 to 1440 minutes");
    }
    return faultInTimes(event, old);
}

/// One that is put off or brought forward lasts as long as before. Only a restriction has a speed.
void completeEvent(ExerciseEvent& event, const ExerciseEvent& old)
{
    const auto begin = parseClock(event.begin);
    const auto oldBegin = parseClock(old.begin);
    for (const auto time : {&ExerciseEvent::end, &ExerciseEvent::expectedEnd}) {
        if (const auto end = parseClock(event.*time);
            end && begin && oldBegin && begin != oldBegin && event.*time == old.*time) {
            event.*time = formatClock(*end + (*begin - *oldBegin));
        }
    }
    if (event.kind != old.kind) {
        event.speed = event.kind != EventKind::Restrict ? "" : event.speed.empty() ? "30" : event.speed;
    }
}

std::string withEventIn(TableText table, std::size_t index, const ExerciseEvent& event)
{
    const CsvRow& row = table.rows().at(index);
    if (event.kind != eventKindNamed(table.cell(row, "kind"))) {
        table.set(row, "kind", wordOfEvent(event.kind));
    }
    for (const EventField& field : eventFields) {
        if (field.column != nullptr) {
            table.set(row, field.column, event.*field.member);
        }
    }
    return table.text();
}

Result<Done, Phrase> addDisturbance(LabDraft& draft, const ExerciseEvent& event)
{
    std::string lines = fmt::format("kind = \"{}\"\n", wordOfEvent(event.kind));
    for (const EventField& field : eventFields) {
        if (field.key != nullptr && !(event.*field.member).empty()) {
            lines += fmt::format("{} = {}\n", field.key, tomlValueOf(event, field));
        }
    }
    TomlText toml = scenarioTextOf(draft);
    const bool isMade = toml.addTable(disturbanceList, lines);
    return adoptScenarioText(draft, toml, isMade);
}

} // namespace

std::string briefingOf(const LabDraft& draft)
{
    return std::string(trimmed(scenarioTextOf(draft).value("exercise.briefing")));
}

Result<Done, Phrase> changeBriefing(LabDraft& draft, const std::string& briefing, bool amends)
{
    TomlText toml = scenarioTextOf(draft);
    const std::string_view words = trimmed(briefing);
    const bool isMade = words == briefingOf(draft) || (words.empty() && toml.remove("exercise.briefing")) ||
                        toml.set("exercise.briefing", tomlString(words));
    return adoptScenarioText(draft, toml, isMade, amends);
}

std::string pausesOf(const LabDraft& draft)
{
    return fmt::to_string(fmt::join(scenarioTextOf(draft).items("exercise.pauses"), ", "));
}

Result<Done, Phrase> changePauses(LabDraft& draft, const std::string& typed)
{
    std::map<LabTime, std::string> pauses;
    const std::string list = replaced(replaced(typed, ";", " "), ",", " ");
    for (const std::string_view word : split(list, ' ')) {
        if (const auto time = parseClock(word)) {
            pauses[*time] = tomlTime(*time);
        } else if (!word.empty()) {
            return phrase("type a time such as 07:10 or 07:10:30");
        }
    }
    TomlText toml = scenarioTextOf(draft);
    const bool isMade = (pauses.empty() && toml.remove("exercise.pauses")) ||
                        toml.set("exercise.pauses", fmt::format("[{}]", fmt::join(pauses | std::views::values, ", ")));
    return adoptScenarioText(draft, toml, isMade);
}

std::vector<ExerciseEvent> eventsOf(const LabDraft& draft)
{
    std::vector<ExerciseEvent> events;
    const TableText table = disruptionTableIn(disruptionSourceOf(draft));
    for (const CsvRow& row : table.rows()) {
        ExerciseEvent& event = events.emplace_back(ExerciseEvent{eventKindNamed(table.cell(row, "kind"))});
        for (const EventField& field : eventFields) {
            event.*field.member = field.column != nullptr ? table.cell(row, field.column) : "";
        }
    }
    const TomlText toml = scenarioTextOf(draft);
    for (const std::string& name : toml.tablesOf(disturbanceList)) {
        ExerciseEvent& event = events.emplace_back(ExerciseEvent{eventKindNamed(toml.value(name + ".kind")), true});
        for (const EventField& field : eventFields) {
            event.*field.member = field.key != nullptr ? toml.value(name + '.' + field.key) : "";
        }
    }
    return events;
}

Result<std::size_t, Phrase> addEvent(LabDraft& draft, const ExerciseEvent& event)
{
    if (const auto fault = faultInValues(event, {})) {
        return *fault;
    }
    if (event.isDisturbance) {
        const auto added = addDisturbance(draft, event);
        return added ? Result<std::size_t, Phrase>(eventsOf(draft).size() - 1) : added.error();
    }
    Source source = disruptionSourceOf(draft);
    source.text = source.text.empty() ? writeDisruptions({}) : source.text + (source.text.ends_with('\n') ? "" : "\n");
    const TableText table = disruptionTableIn(source);
    const auto kindColumn = table.table().column("kind");
    source.text += std::string(kindColumn.value_or(0), table.table().separator) + wordOfEvent(event.kind) + '\n';
    TableText longer = disruptionTableIn(source);
    if (longer.rows().size() != table.rows().size() + 1) {
        return phrase("%1 cannot be read; mend it first", draft.files().shortName(source.name));
    }
    // The new row is given all its cells, as a spreadsheet would.
    source.text.insert(source.text.size() - 1, table.table().header.cells.size() - 1 - *kindColumn,
                       table.table().separator);
    adoptDisruptionText(draft, withEventIn(disruptionTableIn(source), table.rows().size(), event));
    return table.rows().size();
}

Result<Done, Phrase> changeEvent(LabDraft& draft, std::size_t index, ExerciseEvent event)
{
    const ExerciseEvent old = eventsOf(draft).at(index);
    completeEvent(event, old);
    if (const auto fault = faultInValues(event, old)) {
        return *fault;
    }
    const TableText table = disruptionTableIn(disruptionSourceOf(draft));
    if (!old.isDisturbance) {
        if (event != old) {
            adoptDisruptionText(draft, withEventIn(table, index, event));
        }
        return Done{};
    }
    TomlText toml = scenarioTextOf(draft);
    const std::string name = toml.tablesOf(disturbanceList).at(index - table.rows().size());
    bool isMade = event.kind == old.kind || toml.set(name + ".kind", tomlString(wordOfEvent(event.kind)));
    for (const EventField& field : eventFields) {
        if (field.key != nullptr && event.*field.member != old.*field.member) {
            const std::string key = name + '.' + field.key;
            isMade =
                isMade && ((event.*field.member).empty() ? toml.remove(key) : toml.set(key, tomlValueOf(event, field)));
        }
    }
    return adoptScenarioText(draft, toml, isMade);
}

Result<Done, Phrase> removeEvent(LabDraft& draft, std::size_t index)
{
    const TableText table = disruptionTableIn(disruptionSourceOf(draft));
    if (index < table.rows().size()) {
        adoptDisruptionText(draft, table.textWithout(table.rows()[index]));
        return Done{};
    }
    TomlText toml = scenarioTextOf(draft);
    const bool isMade = toml.removeTable(toml.tablesOf(disturbanceList).at(index - table.rows().size()));
    return adoptScenarioText(draft, toml, isMade);
}

} // namespace raillab
