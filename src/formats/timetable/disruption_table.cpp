#include "raillab/formats/disruption_table.h"

#include "raillab/core/text.h"
#include "table_time.h"

#include <algorithm>

namespace raillab {
namespace {

Result<Disruption> disruptionIn(const CsvTable& table, const CsvRow& row, const Network& network,
                                const Timetable& timetable)
{
    const auto* kind = std::ranges::find(disruptionKindNames, folded(table.cell(row, "kind")));
    if (kind == disruptionKindNames.end()) {
        return Refusal{fmt::format("kind is \"{}\", but must be one of {}", table.cell(row, "kind"),
                                   fmt::join(disruptionKindNames, ", "))};
    }
    Disruption named{static_cast<Disruption::Kind>(kind - disruptionKindNames.begin()), table.cell(row, "station"),
                     table.cell(row, "part"), table.cell(row, "train")};
    std::optional<LabTime> begin;
    for (const auto& [column, time] :
         {std::pair("begin", &begin), {"end", &named.end}, {"expected_end", &named.expectedEnd}}) {
        const auto given = timeInCell(table, row, column, timetable);
        if (!given) {
            return given.error();
        }
        *time = *given;
    }
    if (!begin || (named.expectedEnd && named.expectedEnd <= begin)) {
        return Refusal{begin ? "the expected end must be after the beginning"
                             : "begin is empty, but must be a time such as 07:10:00"};
    }
    named.begin = *begin;
    named.speed = kmh(parseNumber(table.cell(row, "speed_kmh")).value_or(0));
    if (named.kind != Disruption::Kind::Restrict && !table.cell(row, "speed_kmh").empty() && named.speed != Speed()) {
        return Refusal{"only a restriction has a speed"};
    }
    return resolved(std::move(named), network, timetable);
}

} // namespace

std::vector<Disruption> readDisruptions(const Source& source, const Network& network, const Timetable& timetable,
                                        Diagnostics& diagnostics)
{
    std::vector<Disruption> disruptions;
    const auto table = readCsv(source, {"kind", "begin"}, diagnostics);
    for (const CsvRow& row : table ? table->rows : std::span<const CsvRow>()) {
        if (auto disruption = disruptionIn(*table, row, network, timetable)) {
            disruptions.push_back(std::move(*disruption));
        } else {
            diagnostics.error(source.at(row.line), disruption.error().reason);
        }
    }
    std::ranges::stable_sort(disruptions, {}, &Disruption::begin);
    return disruptions;
}

std::string writeDisruptions(std::span<const Disruption> disruptions)
{
    const auto clock = [](std::optional<LabTime> time) { return time ? formatClock(*time) : ""; };
    std::string text = "kind,station,part,train,begin,end,expected_end,speed_kmh\n";
    for (const Disruption& each : disruptions) {
        text += fmt::format("{},{},{},{},{},{},{},{}\n", disruptionKindNames.at(static_cast<std::size_t>(each.kind)),
                            csvCell(each.station), csvCell(each.part), csvCell(each.train), clock(each.begin),
                            clock(each.end), clock(each.expectedEnd),
                            each.kind == Disruption::Kind::Restrict ? fmt::format("{:g}", each.speed.kmh()) : "");
    }
    return text;
}

} // namespace raillab
