#include "raillab/evaluation/run_check.h"

#include "raillab/core/text.h"
#include "raillab/evaluation/checksums.h"
#include "raillab/evaluation/run_tables.h"

namespace raillab {
namespace {

/// A table was made from exact speeds and distances, and the journal has them rounded. So their last digits may differ,
/// and energies are not compared. Neither are columns that a later release has added.
bool rowsAgree(const std::string& table, std::string_view stored, std::string_view made)
{
    if (stored == made || table == RunTables::messagesName) {
        return stored == made;
    }
    constexpr std::size_t cellsBeforeEnergy = 6;
    constexpr double lastDigit = 0.11;
    const auto storedCells = split(stored, ',');
    const auto madeCells = split(made, ',');
    const std::size_t count =
        std::min(storedCells.size(), table == RunTables::trainsName ? cellsBeforeEnergy : storedCells.size());
    for (std::size_t index = 0; index < count && count <= madeCells.size(); ++index) {
        const auto one = parseNumber(storedCells[index]);
        const auto other = parseNumber(madeCells[index]);
        const bool isRounded = table == RunTables::speedsName && index > 0 && one && other;
        if (isRounded ? std::abs(*one - *other) > lastDigit : storedCells[index] != madeCells[index]) {
            return false;
        }
    }
    return count <= madeCells.size();
}

struct TableComparison {
    std::size_t agreeingRows = 0;
    bool differs = false; ///< In a row that both have.
    bool isWhole = false;
};

TableComparison compareTable(const std::string& table, std::string_view stored, std::string_view made)
{
    const auto storedRows = split(stored, '\n'); // The last is empty, or was cut off.
    const auto madeRows = split(made, '\n');
    const std::size_t common = std::min(storedRows.size(), madeRows.size()) - 1;
    std::size_t row = 0;
    while (row < common && rowsAgree(table, storedRows[row], madeRows[row])) {
        ++row;
    }
    return {row, row < common, row == common && storedRows.size() == madeRows.size()};
}

} // namespace

RunCheck checkRun(const Recording& recording, const Scenario& scenario, std::span<const JournalEntry> entries)
{
    Results results(scenario);
    RunTables tables(results);
    for (const JournalEntry& entry : entries) {
        results.record(entry);
        tables.record(entry);
    }
    tables.endStays();
    RunTables::Texts made = tables.takeNewRows();
    made.merge(tables.finalTables());

    RunCheck check{.hasWholeTables = true};
    for (const auto& [name, text] : made) {
        const auto stored = bytesOfFile(recording.folder() / name);
        const TableComparison comparison = stored ? compareTable(name, *stored, text) : TableComparison();
        // The rows of the other tables depend on when the run ends.
        const bool onlyGrows = name == RunTables::speedsName || name == RunTables::messagesName;
        const bool isDamaged = recording.isComplete() ? stored && !comparison.isWhole : onlyGrows && comparison.differs;
        if (isDamaged && !check.damage) {
            check.damage = {recording.folder() / name, static_cast<int>(comparison.agreeingRows) + 1};
        }
        check.hasWholeTables = check.hasWholeTables && comparison.isWhole;
    }
    // A changed input shows in the tables too, but it is the cause.
    const auto wrong = firstWrongChecksum(recording);
    check.damage = wrong && (!check.damage || wrong->line == 0) ? wrong : check.damage;
    return check;
}

} // namespace raillab
