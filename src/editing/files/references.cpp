#include "files/references.h"

#include "files/table_text.h"
#include "files/toml_text.h"
#include "files/xml_text.h"
#include "raillab/core/text.h"
#include "raillab/formats/timetable_file.h"

namespace raillab {
namespace {

using ReferenceKind = Reference::Kind;

Reference visited(Reference reference, const ReferenceVisitor& visitor)
{
    if (!reference.station.empty() || !reference.name.empty()) {
        visitor(reference);
    }
    return reference;
}

class TableReferences {
public:
    TableReferences(const Source& source, const std::vector<std::string>& required, const ReferenceVisitor& visitor)
        : m_table(source, required), m_visitor(visitor)
    {
    }

    std::string ofTimetable(const Source& source)
    {
        std::map<int, const CsvRow*> byLine;
        for (const CsvRow& row : m_table.rows()) {
            visit(row, ReferenceKind::Way, "station", "track");
            visit(row, ReferenceKind::Vehicle, "", "vehicle");
            byLine[row.line] = &row;
        }
        // A run keeps its number. If that no longer tells its vehicle, its first row does.
        Diagnostics reportedByLoading;
        for (const ListedRun& run :
             (byLine.empty() ? ListedTimetable() : readTimetable(source, reportedByLoading)).runs) {
            const auto first = byLine.find(run.calls.front().call.line);
            if (!run.vehicle.empty() || first == byLine.end()) {
                continue;
            }
            const Reference old{ReferenceKind::Vehicle, "", run.number, first->first};
            if (const Reference now = visited(old, m_visitor); now != old) {
                m_table.set(*first->second, "vehicle", now.name);
            }
        }
        return m_table.text();
    }

    std::string ofDelays()
    {
        const CsvTable& table = m_table.table();
        const std::array others{table.column("train"), table.column("entry")};
        for (std::size_t index = 0; index < table.header.cells.size(); ++index) {
            const auto isRemark = [&](const CsvRow& row) {
                return !row.cells[index].empty() && !parseNumber(row.cells[index]);
            };
            if (std::ranges::count(others, std::optional(index)) > 0 || std::ranges::any_of(table.rows, isRemark)) {
                continue;
            }
            const Reference old{ReferenceKind::DelayHeading, table.header.cells[index], "", table.header.line};
            if (const Reference now = visited(old, m_visitor); now != old) {
                m_table.setHeading(index, now.station);
            }
        }
        return m_table.text();
    }

    std::string ofStations(std::initializer_list<const char*> columns)
    {
        for (const CsvRow& row : m_table.rows()) {
            std::ranges::for_each(columns, [&](const char* column) { visit(row, ReferenceKind::Station, column, ""); });
        }
        return m_table.text();
    }

    std::string ofDisruptions()
    {
        for (const CsvRow& row : m_table.rows()) {
            if (const std::string kind = folded(m_table.cell(row, "kind")); kind == "breakdown") {
                visit(row, ReferenceKind::TrainOrVehicle, "", "train");
            } else {
                visit(row, kind == "fail" ? ReferenceKind::SwitchOrSignal : ReferenceKind::Part, "station", "part");
            }
        }
        return m_table.text();
    }

    std::string ofAddresses()
    {
        for (const CsvRow& row : m_table.rows()) {
            if (const std::string kind = folded(m_table.cell(row, "kind")) + ' '; kind == "vehicle ") {
                visit(row, ReferenceKind::VehicleName, "", "name");
            } else {
                const Reference device{ReferenceKind::Device, "", kind + m_table.cell(row, "name"), row.line};
                m_table.set(row, "name", visited(device, m_visitor).name.substr(kind.size()));
            }
        }
        return m_table.text();
    }

private:
    /// A column is empty if the reference has no such part.
    void visit(const CsvRow& row, ReferenceKind kind, const std::string& station, const std::string& name)
    {
        const auto cell = [&](const std::string& column) { return column.empty() ? "" : m_table.cell(row, column); };
        const Reference old{kind, cell(station), cell(name), row.line};
        const Reference now = visited(old, m_visitor);
        if (now.station != old.station) {
            m_table.set(row, station, now.station);
        }
        if (now.name != old.name) {
            m_table.set(row, name, now.name);
        }
    }

    TableText m_table;
    const ReferenceVisitor& m_visitor;
};

class TomlReferences {
public:
    TomlReferences(const Source& source, const ReferenceVisitor& visitor) : m_toml(source.text), m_visitor(visitor) {}

    std::string ofScenario()
    {
        for (const std::string& table : m_toml.tablesOf("exercise.disturbance")) {
            const std::string kind = folded(m_toml.value(table + ".kind"));
            visit(kind == "delay"                      ? ReferenceKind::Station
                  : kind == "fail" || kind == "repair" ? ReferenceKind::SwitchOrSignal
                                                       : ReferenceKind::Circuit,
                  {table + ".station"}, {table + ".part"});
        }
        for (const std::string table : {"ato.vehicles", "virtual_lab.speed_errors_percent"}) {
            for (const std::string& vehicle : m_toml.keysIn(table)) {
                const std::string key = std::string(table).append(".").append(vehicle);
                const Reference old{ReferenceKind::Vehicle, "", vehicle, m_toml.lineOf(key)};
                if (const Reference now = visited(old, m_visitor); now != old) {
                    m_toml.renameKey(key, now.name);
                }
            }
        }
        return m_toml.text();
    }

    std::string ofLines()
    {
        for (const std::string& line : m_toml.tablesOf("line")) {
            const std::vector<std::string> stations = m_toml.items(line + ".stations");
            for (std::size_t index = 0; index < stations.size(); ++index) {
                const Item back{line + ".back_tracks", stations.size() - 1 - index};
                write(back,
                      visited({ReferenceKind::Way, stations[index], read(back), m_toml.lineOf(line + ".stations")},
                              m_visitor)
                          .name);
                visit(ReferenceKind::Way, {line + ".stations", index}, {line + ".tracks", index});
            }
            visitStations(line + ".stops");
            visitStations(line + ".may_stop");
            visitVehiclesOf(line);
        }
        for (const std::string& connection : m_toml.tablesOf("connection")) {
            visitStations(connection + ".station");
        }
        return m_toml.text();
    }

private:
    struct Item {
        std::string key;
        std::size_t index = 0;
    };

    [[nodiscard]] std::string read(const Item& item) const
    {
        const auto items = m_toml.items(item.key);
        return item.index < items.size() ? items[item.index] : "";
    }

    void write(const Item& item, const std::string& text)
    {
        if (const std::string old = read(item); !old.empty() && old != text) {
            m_toml.setItem(item.key, item.index, tomlString(text));
        }
    }

    void visit(ReferenceKind kind, const Item& station, const Item& name)
    {
        const int line = m_toml.lineOf(m_toml.has(name.key) ? name.key : station.key);
        const Reference now = visited({kind, read(station), read(name), line}, m_visitor);
        write(station, now.station);
        write(name, now.name);
    }

    void visitStations(const std::string& key)
    {
        for (std::size_t index = 0; index < m_toml.items(key).size(); ++index) {
            visit(ReferenceKind::Station, {key, index}, {});
        }
    }

    /// Without vehicles or a class, a line is worked by the vehicle that has its name.
    void visitVehiclesOf(const std::string& line)
    {
        const std::size_t count = m_toml.items(line + ".vehicles").size();
        for (std::size_t index = 0; index < count; ++index) {
            visit(ReferenceKind::Vehicle, {}, {line + ".vehicles", index});
        }
        if (count == 0 && !m_toml.has(line + ".class")) {
            const Reference old{ReferenceKind::Vehicle, "", m_toml.value(line + ".name"),
                                m_toml.lineOf(line + ".name")};
            if (const Reference now = visited(old, m_visitor); now != old) {
                m_toml.set(line + ".vehicles", '[' + tomlString(now.name) + ']');
            }
        }
    }

    TomlText m_toml;
    const ReferenceVisitor& m_visitor;
};

struct XmlReference {
    const char* element;
    ReferenceKind kind;
    const char* stationField = "Operating_station";
    const char* nameField = "Name";
};

std::string withXmlReferences(const std::string& text, std::initializer_list<XmlReference> places,
                              const ReferenceVisitor& visitor)
{
    std::vector<TextEdit> edits;
    for (const auto& [element, kind, station, name] : places) {
        for (const XmlRecord& record : xmlRecords(text, element)) {
            const Reference old{kind, record.value(station), record.value(name), record.line};
            const Reference now = visited(old, visitor);
            if (now.station != old.station) {
                edits.push_back(record.setting(station, now.station));
            }
            if (now.name != old.name) {
                edits.push_back(record.setting(name, now.name));
            }
        }
    }
    return withEdits(text, edits);
}

std::string withReferences(LabFile::Role role, const Source& source, const ReferenceVisitor& visitor)
{
    using Role = LabFile::Role;
    switch (role) {
    case Role::Scenario:
        return TomlReferences(source, visitor).ofScenario();
    case Role::Lines:
        return TomlReferences(source, visitor).ofLines();
    case Role::Timetable:
        return TableReferences(source, {"station", "arrival", "departure"}, visitor).ofTimetable(source);
    case Role::DelayTable:
        return TableReferences(source, {"train"}, visitor).ofDelays();
    case Role::Connections:
        return TableReferences(source, {"feeder", "station"}, visitor).ofStations({"station"});
    case Role::Passengers:
        return TableReferences(source, {"origin", "destination"}, visitor).ofStations({"origin", "destination"});
    case Role::Disruptions:
        return TableReferences(source, {"kind", "begin"}, visitor).ofDisruptions();
    case Role::Addresses:
        return TableReferences(source, {"kind", "name", "address"}, visitor).ofAddresses();
    case Role::Trains:
        return withXmlReferences(
            source.text, {{"Train", ReferenceKind::Signal, "Initial_operating_station", "Initial_signal"}}, visitor);
    case Role::RouteSetting:
        return withXmlReferences(source.text,
                                 {{"Associated_signal", ReferenceKind::Signal},
                                  {"Condition_signal", ReferenceKind::Signal},
                                  {"Triggering_axis_counting_circuit", ReferenceKind::Circuit}},
                                 visitor);
    default:
        return source.text;
    }
}

} // namespace

std::optional<std::string> visitReferences(const LabFiles& files, const std::filesystem::path& path,
                                           const ReferenceVisitor& visitor)
{
    using Role = LabFile::Role;
    const Role role = files.all.at(path).role;
    if (role == Role::Track || role == Role::VehicleTable || role == Role::Other) {
        return std::nullopt; // These may be large, and name nothing.
    }
    const Source source = files.source(path);
    std::string text = withReferences(role, source, visitor);
    return text == source.text ? std::nullopt : std::optional(std::move(text));
}

void changeReferences(LabFiles& files, const std::filesystem::path& path, const ReferenceVisitor& visitor)
{
    const auto text = visitReferences(files, path, visitor);
    if (text && files.all.at(path).isWorkbook()) {
        files.all.at(path).isOutOfDate = true;
    } else if (text) {
        files.setText(path, *text);
    }
}

} // namespace raillab
