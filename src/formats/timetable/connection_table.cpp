#include "raillab/formats/connection_table.h"

#include "raillab/core/text.h"
#include "raillab/formats/csv.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

class ConnectionRow {
public:
    ConnectionRow(const CsvTable& table, const CsvRow& row, const Infrastructure& infrastructure,
                  const Timetable& timetable)
        : m_table(table), m_row(row), m_infrastructure(infrastructure), m_timetable(timetable)
    {
    }

    [[nodiscard]] std::string cell(std::string_view column) const { return m_table.cell(m_row, column); }

    [[nodiscard]] Result<Connection> read() const
    {
        const auto arrival = stopOf(cell("feeder"), &Call::arrival);
        const auto departure = stopOf(cell("train"), &Call::departure);
        if (!arrival || !departure) {
            return (arrival ? departure : arrival).error();
        }
        const auto transfer = minutesIn("transfer");
        const auto wait = cell("longest_wait").empty() ? Result<Duration>(Duration()) : minutesIn("longest_wait");
        if (!transfer || !wait) {
            return (transfer ? wait : transfer).error();
        }
        if (m_timetable.runs[arrival->first].vehicle == m_timetable.runs[departure->first].vehicle) {
            return Refusal{fmt::format("{} and {} are the same vehicle", cell("feeder"), cell("train"))};
        }
        return Connection{arrival->first,   arrival->second,
                          departure->first, departure->second,
                          *transfer,        cell("longest_wait").empty() ? std::nullopt : std::optional(*wait)};
    }

private:
    /// The train's first stop at the row's station that has such a time.
    [[nodiscard]] Result<std::pair<RunId, std::size_t>> stopOf(const std::string& train,
                                                               std::optional<LabTime> Call::*time) const
    {
        const auto run = m_timetable.find(train);
        const auto station = m_infrastructure.findStation(cell("station"));
        if (!run || !station) {
            return Refusal{run ? m_infrastructure.unknownStation(cell("station")) : m_timetable.unknownTrain(train)};
        }
        const auto& calls = m_timetable.runs[*run].calls;
        const auto stop = std::ranges::find_if(
            calls, [&](const Call& call) { return call.station == station && call.stops() && call.*time; });
        if (stop == calls.end()) {
            return Refusal{fmt::format("{} has no stop at {} where passengers could get {}", train, cell("station"),
                                       time == &Call::arrival ? "off" : "on")};
        }
        return std::pair(*run, static_cast<std::size_t>(stop - calls.begin()));
    }

    [[nodiscard]] Result<Duration> minutesIn(std::string_view column) const
    {
        constexpr double most = 24 * 60;
        const double minutes = parseNumber(cell(column)).value_or(-1);
        if (minutes < 0 || minutes > most) {
            return Refusal{fmt::format("{} is \"{}\", but must be minutes from 0 to {}", column, cell(column), most)};
        }
        return toDuration(seconds(minutes * 60));
    }

    const CsvTable& m_table;
    const CsvRow& m_row;
    const Infrastructure& m_infrastructure;
    const Timetable& m_timetable;
};

} // namespace

std::vector<Connection> readConnections(const Source& source, const Infrastructure& infrastructure,
                                        const Timetable& timetable, const std::vector<std::string>& absentTrains,
                                        Diagnostics& diagnostics)
{
    std::vector<Connection> connections;
    const auto table = readCsv(source, {"feeder", "station", "train", "transfer"}, diagnostics);
    for (const std::string_view column : table ? std::vector{"transfer", "longest_wait"} : std::vector<const char*>()) {
        table->checkUnit(column, {"min", "minutes"}, source, diagnostics);
    }
    for (const CsvRow& cells : table && !timetable.runs.empty() ? table->rows : std::span<const CsvRow>()) {
        const ConnectionRow row(*table, cells, infrastructure, timetable);
        const auto isAbsent = [&](const std::string& number) {
            return !timetable.find(number) &&
                   (sameName(number, row.cell("feeder")) || sameName(number, row.cell("train")));
        };
        if (std::ranges::any_of(absentTrains, isAbsent)) {
            continue;
        }
        const auto connection = row.read();
        if (!connection) {
            diagnostics.error(source.at(cells.line), connection.error().reason);
            continue;
        }
        const LabTime ready =
            timetable.runs[connection->feeder].calls[connection->feederCall].firstTime() + connection->transfer;
        if (const Duration lack = ready - timetable.runs[connection->run].calls[connection->call].lastTime();
            lack > 0s) {
            diagnostics.warn(source.at(cells.line),
                             fmt::format("by the timetable, {} leaves {} too early for the passengers of {}",
                                         row.cell("train"), formatDuration(lack), row.cell("feeder")));
        }
        connections.push_back(*connection);
    }
    return connections;
}

} // namespace raillab
