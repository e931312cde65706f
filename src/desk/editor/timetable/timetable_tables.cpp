#include "editor/timetable/timetable_tables.h"

#include "raillab/desk/widgets/words.h"

namespace raillab {
namespace {

enum RunTableColumn : std::uint8_t { RunNumberColumn, RunVehicleColumn, RunStartColumn };
enum CallTableColumn : std::uint8_t { CallStationColumn, CallArrivalColumn, CallDepartureColumn, CallTrackColumn };

/// Moves by as much as lies between the time in a cell and the typed one.
TimetableEdit moveToTypedTime(const QString& typed, LabTime old, const std::function<TimetableEdit(Duration)>& move)
{
    const auto time = parseTime(typed, old);
    return time ? move(std::chrono::round<std::chrono::seconds>(*time - old))
                : phrase("%1 is neither a time such as 6:45:30 nor minutes such as +2", typed.toStdString());
}

QStringList cellsOfReadRun(const Network& network, const Run& run)
{
    return {text(run.number), text(network.fleet[run.vehicle].name), clockText(run.calls.front().firstTime()),
            shortNameOf(network.infrastructure[run.calls.front().station]) + " – " +
                shortNameOf(network.infrastructure[run.calls.back().station])};
}

QStringList cellsOfWrittenRun(const RunRows& run)
{
    const CallRow& first = run.calls.front();
    return {text(run.number), text(run.vehicle), text(first.arrival.empty() ? first.departure : first.arrival),
            text(first.station + " – " + run.calls.back().station)};
}

} // namespace

RunTable::RunTable(TimetableDraft& draft)
    : TextTable("runTable", {say("Train"), say("Vehicle"), say("Begins"), say("Way")}, say("There is no train yet.")),
      m_draft(draft)
{
    letEdit({RunNumberColumn, RunVehicleColumn, RunStartColumn},
            [this](std::size_t run, int column, const QString& typed) { onEdited(editCell(run, column, typed)); });
}

void RunTable::showRuns(std::span<const TimetableShortcoming> shortcomings)
{
    std::vector<Row> rows;
    for (const CheckedRun& run : m_draft.check().runs) {
        const std::size_t index = rows.size();
        QStringList cells = run.read ? cellsOfReadRun(m_draft.router().network(), m_draft.timetable().runs[*run.read])
                                     : cellsOfWrittenRun(m_draft.rows().runs[index]);
        if (!run.routed) {
            cells.back() = say("Cannot run: %1", cells.back());
        }
        const bool fallsShort = std::ranges::count(shortcomings, std::optional(index), &TimetableShortcoming::run) > 0;
        rows.push_back({cells, fallsShort ? Tone::Danger : Tone::Plain, index});
    }
    setRows(std::move(rows));
}

TimetableEdit RunTable::editCell(std::size_t run, int column, const QString& typed)
{
    if (column == RunNumberColumn) {
        return renameRun(m_draft, run, typed.toStdString());
    }
    if (column == RunVehicleColumn) {
        return setVehicleOfRun(m_draft, run, typed.toStdString());
    }
    const auto id = m_draft.check().runs[run].read;
    return moveToTypedTime(typed, id ? m_draft.timetable().runs[*id].calls.front().firstTime() : LabTime(),
                           [&](Duration by) { return moveRun(m_draft, run, by); });
}

CallTable::CallTable(TimetableDraft& draft, std::function<double()> margin)
    : TextTable("callTable", {say("Station"), say("Arrival"), say("Departure"), say("Track")}), m_draft(draft),
      m_margin(std::move(margin))
{
    letEdit({CallStationColumn, CallArrivalColumn, CallDepartureColumn, CallTrackColumn},
            [this](std::size_t call, int column, const QString& typed) {
                onEdited(editCell({m_run, call}, column, typed));
            });
}

void CallTable::showRun(std::optional<std::size_t> run)
{
    m_run = run.value_or(0);
    const Infrastructure& infrastructure = m_draft.router().network().infrastructure;
    std::vector<Row> rows;
    for (std::size_t index = 0; run && index < m_draft.rows().runs[m_run].calls.size(); ++index) {
        const CheckedRun& checked = m_draft.check().runs[m_run];
        const CallRow& written = m_draft.rows().runs[m_run].calls[index];
        if (!checked.read) {
            rows.push_back(
                {{text(written.station), text(written.arrival), text(written.departure), text(written.track)},
                 infrastructure.findStation(written.station) ? Tone::Plain : Tone::Danger,
                 index});
            continue;
        }
        const Call& call = m_draft.timetable().runs[*checked.read].calls[index];
        const std::string& track =
            checked.routed ? m_draft.outlook().forecast.runs[*checked.routed].calls[index].track : written.track;
        rows.push_back(
            {{nameOf(infrastructure[call.station]), clockText(call.arrival), clockText(call.departure), text(track)},
             call.stops() ? Tone::Plain : Tone::Faint,
             index});
    }
    setRows(std::move(rows));
}

TimetableEdit CallTable::editCell(DraftCall place, int column, const QString& typed)
{
    if (column == CallStationColumn) {
        return setStationOfCall(m_draft, place, typed.toStdString(), m_margin());
    }
    if (column == CallTrackColumn) {
        return setTrackOfCall(m_draft, place, typed.toStdString());
    }
    const bool isDeparture = column == CallDepartureColumn;
    const auto id = m_draft.check().runs[place.run].read;
    if (!id) {
        return setCellOfCall(m_draft, place, isDeparture ? &CallRow::departure : &CallRow::arrival,
                             typed.toStdString());
    }
    const Call& call = m_draft.timetable().runs[*id].calls[place.call];
    const auto old = isDeparture ? call.departure : call.arrival;
    return old ? moveToTypedTime(typed, *old,
                                 [&](Duration by) { return moveTimeOfCall(m_draft, place, isDeparture, by); })
               : phrase("the run begins or ends here");
}

} // namespace raillab
