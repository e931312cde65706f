#include "layout/layout_elements.h"
#include "layout/layout_formats.h"
#include "raillab/core/text.h"
#include "raillab/model/survey.h"
#include "stock/stock_formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <set>

namespace raillab {
namespace {

namespace fs = std::filesystem;

bool isIssEnd(const XmlElement& xml)
{
    const std::string tag = folded(xml.name());
    return std::ranges::any_of(std::array{"weichen", "kreuzung", "streckenwechsel", "kmsprung", "prellbock",
                                          "gleisende", "betriebsstellengrenze"},
                               [&](std::string_view start) { return tag.starts_with(start); });
}

std::optional<Element::Kind> readIssSign(const XmlElement& xml, Direction facing)
{
    const std::string system = folded(xml.text("Zugbeeinflussung"));
    const double speed = xml.require({"Geschw"}) ? xml.number("Geschw", {0, 1000}).value_or(0) : 0;
    if (speed < 1) {
        return std::nullopt;
    }
    return SpeedSign{facing, kmh(speed),
                     system == "lzb"              ? ProtectionSystem::Lzb
                     : system.starts_with("etcs") ? ProtectionSystem::EtcsLevel2
                                                  : ProtectionSystem::None,
                     sameName(xml.text("Wirkungsort"), "Signal")};
}

/// Of an element between the ends. `rising` is the direction in which the kilometres count up.
std::optional<Element::Kind> readIssKind(const XmlElement& xml, Direction rising)
{
    std::string tag = folded(xml.name());
    if (tag == "bildpunkt") {
        return Landmark{};
    }
    if (tag == "neigung") {
        Gradient gradient{};
        pick(gradient.ahead, rising) = xml.number("Steigend", {-200, 200}).value_or(0) / 1000;
        pick(gradient.ahead, opposite(rising)) = xml.number("Fallend", {-200, 200}).value_or(0) / 1000;
        return gradient;
    }
    if (tag.find("zugschlussstelle") != std::string::npos || tag.starts_with("achszaehler")) {
        return AxleCounter{};
    }
    if (tag.starts_with("gleisbezeichnung") && !xml.text("Name").empty()) {
        return ReferencePoint{std::string(xml.text("Name"))};
    }
    const Direction facing = tag.ends_with('s') ? rising : opposite(rising);
    tag.resize(tag.size() - (tag.ends_with('s') || tag.ends_with('f') ? 1 : tag.size()));
    if (tag == "hauptsignal" || tag == "schutzsignal") {
        return Signal{tag == "hauptsignal" ? Signal::Kind::Main : Signal::Kind::Shunting, facing};
    }
    if (tag == "vorsignal") {
        return DistantSignal{facing};
    }
    if (tag.starts_with("halteplatz")) {
        return StoppingPosition{facing, tag.starts_with("halteplatzrz") ? Traffic::Passenger : Traffic::Freight};
    }
    return tag == "geschwzulaessig" ? readIssSign(xml, facing) : std::nullopt;
}

class IssReader {
public:
    IssReader(LayoutExport& result, Diagnostics& diagnostics)
        : m_result(result), m_diagnostics(diagnostics), m_editor({})
    {
    }

    /// The file must outlive the reader.
    void read(const XmlElement& root)
    {
        readIssSeries(root, m_result.stock);
        for (const XmlElement& usual : root.all("Standardwerte")) {
            m_lineSpeed = usual.number("ZulaessigeOrtsfesteGeschwindigkeit", anySpeedKmh);
            if (const auto time = usual.number("Fahrstrassenbildezeit", {0, 600})) {
                m_result.routeSetUp = toDuration(seconds(*time));
            }
        }
        for (const XmlElement& xml : root.all("Ordnungsrahmenbetriebsstelle")) {
            m_names[std::string(xml.firstOf({"DS100", "Betriebsstelle"}))] = xml.firstOf({"Langname", "Name"});
        }
        for (const XmlElement& xml : root.all("Spurplanbetriebsstelle")) {
            m_files.insert(xml.place().file);
            readStation(xml);
        }
    }

    void finish(const Source& source, std::size_t errors) &&
    {
        std::ranges::for_each(m_ends, [&](const End& end) { link(end); });
        joinBorders();
        for (const End& end : m_ends) {
            if (!m_linked.contains(end.id) && m_diagnostics.errorCount() == errors) {
                end.xml.error(fmt::format("<{}> belongs to no switch or crossing", end.xml.name()));
            }
        }
        if (m_ends.empty() && m_diagnostics.errorCount() == errors) {
            m_diagnostics.error(source.at(0),
                                "there is no <Spurplanabschnitt>; give the export's Index.xml, or a file with track");
        }
        for (Station& station : m_editor.stations()) {
            station.name = m_names[station.code].empty() ? station.code : m_names[station.code];
        }
        if (m_diagnostics.errorCount() > errors) {
            m_result.layout = {source.name, m_editor.stations()};
            return;
        }
        const std::vector<IssPath> paths = readPaths();
        m_editor.fuseSections();
        Layout layout = std::move(m_editor).finish();
        layout.file = m_files.size() == 1 ? *m_files.begin() : source.name;
        layout.lineSpeed = kmh(m_lineSpeed.value_or(layout.lineSpeed.kmh()));
        std::ranges::for_each(layout.elements, [&](Element& each) { each.line = m_files.size() == 1 ? each.line : 0; });
        m_leftOut.note({layout.file}, m_diagnostics);
        m_diagnostics.note({layout.file},
                           "clearing points are taken for axle counters; routes have no overlaps or flank protection");
        settleNames(layout, m_diagnostics);
        findDivergingSpeeds(layout);
        m_result.layout = withIssPaths(withCircuits(std::move(layout), m_diagnostics), paths, m_diagnostics);
        findRegularDirections(m_result.layout);
        m_result.census = {{"pieces", m_ends.size() / 2}, {"nodes", m_nodes}};
    }

private:
    struct End {
        XmlElement xml;
        ElementId id;
        std::string line;
    };

    void readStation(const XmlElement& xml)
    {
        const std::string code(xml.text("Betriebsstelle"));
        if (xml.require({"Betriebsstelle"}) && !m_codes.insert(folded(code)).second) {
            xml.error(fmt::format("there is already a station {}", code));
        }
        const StationId station = m_editor.stations().add({code});
        for (const XmlElement& piece : xml.all("Spurplanabschnitt")) {
            const auto nodes = piece.child("Spurplanknoten").value_or(piece).children();
            m_nodes += nodes.size();
            for (auto first = nodes.begin(); first != nodes.end();) {
                const auto last = std::find_if(std::next(first), nodes.end(), isIssEnd);
                if (!isIssEnd(*first) || last == nodes.end()) {
                    piece.error("a piece of track must begin and end at a switch, a crossing, a border, a change of "
                                "line or an end of the track");
                    break;
                }
                readPiece(station, std::string(piece.text("Strecke")), {first, std::next(last)});
                first = std::next(last);
            }
        }
        for (const XmlElement& path : xml.all("Betriebsstellenfahrweg")) {
            m_paths.emplace_back(path, station);
        }
    }

    /// The legs of one switch may be on different lines, so lengths are measured within a piece alone.
    void readPiece(StationId station, const std::string& line, std::span<const XmlElement> nodes)
    {
        const Length from = readKilometrage(nodes.front(), "Kilometrierung").value_or(Length());
        const Length to = readKilometrage(nodes.back(), "Kilometrierung").value_or(from);
        const Direction rising = to >= from ? Direction::Up : Direction::Down;
        const auto elementOf = [&](const XmlElement& xml, Element::Kind kind, Length at) {
            const auto drawing = xml.child("Bildkoordinaten");
            return Element{.kind = std::move(kind),
                           .name = std::string(xml.firstOf({"Name", "NameAnfang"})),
                           .address = parseCount(xml.text("ID")).value_or(0),
                           .offset = rising == Direction::Up ? at - from : from - at,
                           .line = xml.place().line,
                           .drawnAt = drawing ? readPoint(*drawing) : std::nullopt};
        };
        const auto ends = m_editor.addSection(station, elementOf(nodes.front(), TrackEnd{}, from),
                                              elementOf(nodes.back(), TrackEnd{}, to), std::min(from, to));
        for (const auto& [xml, id] : {std::pair(nodes.front(), ends[0]), {nodes.back(), ends[1]}}) {
            if (xml.require({"ID"}) &&
                !m_endsById.try_emplace({std::string(xml.text("ID")), station}, m_ends.size()).second) {
                xml.error(fmt::format("ID {} is already used in this station", xml.text("ID")));
            }
            m_ends.push_back({xml, id, line});
            m_byId[{std::string(xml.text("ID")), station}] = id;
        }
        const SectionId section = m_editor[ends[0]].section;
        for (const XmlElement& xml : nodes.subspan(1, nodes.size() - 2)) {
            const auto kind = readIssKind(xml, rising);
            const auto at = kind ? readKilometrage(xml, "Kilometrierung") : std::nullopt;
            if (!at) {
                m_leftOut.add(xml.name());
                continue;
            }
            const Element element = elementOf(xml, *kind, *at);
            if (*at < std::min(from, to) || *at > std::max(from, to)) {
                xml.warn(fmt::format("<{}> lies beyond its piece of track, and is put at that end", xml.name()));
            }
            m_byId[{std::string(xml.text("ID")), station}] = m_editor.add(section, element);
            if (element.is<StoppingPosition>() && !xml.text("BezeichnerBetrieb").empty()) {
                m_editor[m_byId[{std::string(xml.text("ID")), station}]].name = xml.text("BezeichnerBetrieb");
            }
        }
    }

    /// The end that a field refers to, which from then on is linked. One in the same station comes first.
    const End* claim(const End& from, std::string_view field, std::string_view tagStart)
    {
        const std::string id(from.xml.text(field, "ID"));
        auto found = m_endsById.find({id, m_editor[from.id].station});
        found = found != m_endsById.end() ? found : m_endsById.lower_bound({id, StationId()});
        const End* end = found != m_endsById.end() && found->first.first == id ? &m_ends[found->second] : nullptr;
        if (end != nullptr && folded(end->xml.name()).starts_with(tagStart) && m_linked.insert(end->id).second) {
            return end;
        }
        from.xml.error(id.empty()
                           ? fmt::format("<{}> has no <{}> with an ID", from.xml.name(), field)
                           : fmt::format("<{}> refers to ID {}, which {}", field, id,
                                         end == nullptr ? "no end of a piece of track has"
                                                        : "is of another kind, or already joined to something else"));
        return nullptr;
    }

    void link(const End& end)
    {
        const std::string tag = folded(end.xml.name());
        const bool isCrossing = tag.starts_with("kreuzung");
        if ((isCrossing ? !tag.ends_with("anfangrechts") : tag.starts_with("weichen") && tag != "weichenanfang") ||
            !m_linked.insert(end.id).second) {
            return; // Another end of it does the linking.
        }
        if (isCrossing) {
            linkCrossing(end);
        } else if (tag == "weichenanfang") {
            const End* stem = claim(end, "Stamm", "weichenstamm");
            const End* branch = claim(end, "Abzweig", "weichenabzweig");
            if (stem != nullptr && branch != nullptr) {
                m_editor.makeSwitch(end.id, {stem->id, branch->id}, usualDivergingSpeed,
                                    branch->xml.is("WeichenabzweigRechts"));
            }
        } else if (tag == "prellbock" || tag == "gleisende" || tag == "betriebsstellengrenze") {
            m_editor[end.id].kind = TrackEnd{tag == "prellbock" ? TrackEnd::Kind::Bumper : TrackEnd::Kind::OpenBorder};
        } else if (const End* partner = claim(end, "Partnerknoten", tag.substr(0, 2))) {
            m_editor.join(end.id, partner->id, "1");
        }
    }

    void linkCrossing(const End& right)
    {
        const End* left = claim(right, "HauptknotenAnfang", "kreuzung");
        const End* farRight = claim(right, "NachbarGeradeaus", "kreuzung");
        const End* farLeft = left != nullptr ? claim(*left, "NachbarGeradeaus", "kreuzung") : nullptr;
        if (farLeft == nullptr || farRight == nullptr) {
            return;
        }
        const auto slips = [](const End& a, const End& b) {
            return a.xml.child("NachbarAbzweig") || b.xml.child("NachbarAbzweig");
        };
        const Element main = m_editor[left->id];
        const LayoutEditor::Diamond diamond{main.name.empty() ? fmt::format("K{}", left->xml.text("ID")) : main.name,
                                            {left->id, right.id},
                                            {farLeft->id, farRight->id},
                                            {slips(*left, *farRight), slips(right, *farLeft)},
                                            usualDivergingSpeed,
                                            main.drawnAt};
        m_editor.makeCrossing(diamond);
        for (const End* end : {left, &right, farLeft, farRight}) {
            m_editor[end->id].drawnAt = m_editor[end->id].is<Switch>() ? main.drawnAt : std::nullopt;
        }
    }

    /// By the two stations and the track's mark, and by the line too where that is needed. The rest stay open.
    void joinBorders()
    {
        for (const bool byLine : {true, false}) {
            std::map<std::array<std::string, 4>, ElementId> waiting;
            for (const End& end : m_ends) {
                if (!end.xml.is("Betriebsstellengrenze") || !m_editor[end.id].is<TrackEnd>()) {
                    continue;
                }
                const std::string own = m_editor.stations()[m_editor[end.id].station].code;
                const std::string other(end.xml.text("PartnerBtrst"));
                const std::string track(end.xml.text("Gleiskennzeichen"));
                const std::string line = byLine ? end.line : "";
                m_editor[end.id].name = track.empty() ? other : fmt::format("{}.{}", other, track);
                if (auto partner = waiting.extract({other, own, track, line})) {
                    m_editor.join(end.id, partner.mapped(), track.empty() ? "1" : track);
                } else {
                    waiting.try_emplace({own, other, track, line}, end.id);
                }
            }
        }
    }

    /// The file gives them as signs on the diverging track.
    void findDivergingSpeeds(Layout& layout)
    {
        std::map<SectionId, std::vector<const Element*>> signs;
        for (const Element& element : layout.elements) {
            if (element.is<SpeedSign>() && element.as<SpeedSign>()->system == ProtectionSystem::None) {
                signs[element.section].push_back(&element);
            }
        }
        std::size_t assumed = 0;
        for (Element& element : layout.elements) {
            auto* toe = std::get_if<Switch>(&element.kind);
            if (toe == nullptr) {
                continue;
            }
            const Element& leg = layout.elements[pick(toe->legs, SwitchPosition::Diverging)];
            std::optional<Speed> speed;
            for (const Element* sign : signs[leg.section]) {
                if (abs(sign->offset - leg.offset) <= 150_m) {
                    speed = std::min(speed.value_or(Speed::unlimited()), sign->as<SpeedSign>()->speed);
                }
            }
            toe->divergingSpeed = speed.value_or(usualDivergingSpeed);
            assumed += speed ? 0U : 1U;
        }
        if (assumed > 0) {
            m_diagnostics.note(
                {layout.file},
                fmt::format(
                    "switches without a sign on their diverging track, which are taken to allow {} km/h there: {}",
                    usualDivergingSpeed.kmh(), assumed));
        }
    }

    std::vector<IssPath> readPaths()
    {
        m_editor.assignAddresses();
        std::vector<IssPath> paths;
        for (const auto& [xml, station] : m_paths) {
            const auto address = [&, &xml = xml, station = station](std::string_view field) {
                const auto found = m_byId.find({std::string(xml.text(field, "ID")), station});
                return found == m_byId.end() ? std::nullopt : std::optional(m_editor[found->second].address);
            };
            paths.push_back({xml, address("Anfang").value_or(0), address("Ende").value_or(0),
                             address(xml.child("Reisezughalt") ? "Reisezughalt" : "Gueterzughalt")});
        }
        return paths;
    }

    using Key = std::pair<std::string, StationId>;

    LayoutExport& m_result;
    Diagnostics& m_diagnostics;
    LayoutEditor m_editor;
    std::vector<End> m_ends;
    std::map<Key, std::size_t> m_endsById;
    std::map<Key, ElementId> m_byId;
    std::set<ElementId> m_linked;
    std::vector<std::pair<XmlElement, StationId>> m_paths;
    std::set<std::string> m_codes;
    std::set<std::string> m_files;
    std::map<std::string, std::string> m_names;
    std::optional<double> m_lineSpeed;
    std::size_t m_nodes = 0;
    LeftOut m_leftOut;
};

/// Windows tells no letter case, so an index may spell a name otherwise.
fs::path inAnyCase(const fs::path& path)
{
    std::error_code error;
    if (!exists(path, error)) {
        for (const auto& other : fs::directory_iterator(absolute(path, error).parent_path(), error)) {
            if (sameName(other.path().filename().string(), path.filename().string())) {
                return path.parent_path() / other.path().filename();
            }
        }
    }
    return path;
}

/// An index comes from elsewhere, so it may name only plain files in its own folder, links followed.
std::optional<Source> readListed(const Source& index, const XmlElement& entry, InputFiles& files,
                                 Diagnostics& diagnostics)
{
    const fs::path path = inAnyCase(beside(index, std::string(entry.text("Name"))));
    std::error_code error;
    const fs::path folder = weakly_canonical(absolute(fs::path(index.name), error).parent_path(), error);
    const fs::path inner = weakly_canonical(absolute(path, error), error).lexically_relative(folder);
    if (inner.empty() || *inner.begin() == ".." || (exists(path, error) && !is_regular_file(path, error))) {
        entry.error(fmt::format("\"{}\" is not a file in the folder of the index", entry.text("Name")));
        return std::nullopt;
    }
    return files.read(path, diagnostics, entry.place());
}

} // namespace

LayoutExport readIss(const Source& source, const XmlElement& root, InputFiles& files, Diagnostics& diagnostics)
{
    constexpr std::size_t mostFiles = 1000;
    const std::size_t errors = diagnostics.errorCount();
    LayoutExport result;
    std::deque<XmlFile> parts;
    IssReader reader(result, diagnostics);
    reader.read(root);
    std::set<std::string_view> seen;
    for (const XmlElement& entry : root.listed("Dateien", "Datei")) {
        if (!entry.require({"Name"}) || !seen.insert(entry.text("Name")).second) {
            continue;
        }
        if (seen.size() > mostFiles) {
            entry.error(fmt::format("the index lists more than {} files", mostFiles));
            break;
        }
        const auto part = readListed(source, entry, files, diagnostics);
        if (const auto data = part ? parts.emplace_back(*part, diagnostics).root() : std::nullopt) {
            reader.read(*data);
        }
    }
    std::move(reader).finish(source, errors);
    return result;
}

} // namespace raillab
