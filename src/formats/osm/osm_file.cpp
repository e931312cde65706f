#include "osm/osm_file.h"

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/way.hpp>

#include <fstream>
#include <unordered_set>

namespace raillab {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t largestMap = 8ULL << 30U;
constexpr std::size_t mostRailwayNodes = 5'000'000;
/// A real map unpacks to at most twenty times its size.
constexpr std::uintmax_t mostUnpacking = 200;

/// As libosmium names it. Empty if the file is no map.
std::string formatOf(const fs::path& path)
{
    if (std::error_code ignored; !is_regular_file(path, ignored)) {
        return {};
    }
    std::string start(4096, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    const bool isNamedSo = folded(path.filename().string()).find(".osm") != std::string::npos;
    if (start.find("OSMHeader") < 16) {
        return "pbf";
    }
    if (isNamedSo && (start.starts_with("\x1F\x8B") || start.starts_with("BZh"))) {
        return start.starts_with("BZh") ? "osm.bz2" : "osm.gz";
    }
    const std::size_t root = start.find("<osm");
    const bool isXml = start.find('<') < 8 && root + 4 < start.size() && root != std::string::npos &&
                       std::string_view(" \t\r\n>").find(start[root + 4]) != std::string_view::npos;
    return isXml ? "osm" : "";
}

OsmTags tagsOf(const osmium::OSMObject& object)
{
    constexpr std::array<std::string_view, 11> wanted{"name",  "ref",     "local_ref",        "service",
                                                      "usage", "station", "public_transport", "train",
                                                      "tram",  "bus",     "disused"};
    OsmTags tags;
    for (const osmium::Tag& tag : object.tags()) {
        const std::string_view key = tag.key();
        if (key.starts_with("railway") || key.starts_with("maxspeed") || std::ranges::count(wanted, key) > 0) {
            tags.add(std::string(key), printable(trimmed(tag.value())));
        }
    }
    return tags;
}

/// libosmium keeps keys and values in a row, each ended by a zero. One that holds a zero itself would make it read
/// beyond that row.
void checkTags(const osmium::TagList& tags)
{
    const auto text = std::span(tags.data(), tags.byte_size()).subspan(sizeof(osmium::TagList));
    if (std::ranges::count(text, 0) % 2 != 0) {
        throw osmium::io_error("a tag holds a zero byte");
    }
}

bool isOneOf(const osmium::OSMObject& object, const char* key, std::initializer_list<std::string_view> values)
{
    return std::ranges::count(values, std::string_view(object.tags().get_value_by_key(key, ""))) > 0;
}

/// The editor JOSM keeps what its user has deleted, with a mark that libosmium does not read. It writes each object's
/// opening tag on a line of its own.
std::unordered_set<std::int64_t> waysDeletedIn(const fs::path& path)
{
    std::unordered_set<std::int64_t> ids;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        const std::size_t way = line.find("<way ");
        const std::string tag =
            way == std::string::npos ? "" : replaced(line.substr(way, line.find('>', way) - way), "\"", "'");
        if (tag.find("action='delete'") != std::string::npos && tag.find(" id='") != std::string::npos) {
            ids.insert(std::strtoll(tag.c_str() + tag.find(" id='") + 5, nullptr, 10));
        }
    }
    return ids;
}

/// The ways come first, so that of the nodes only theirs need be kept. Each kind takes one pass through the file.
class OsmReader {
public:
    OsmReader(const fs::path& path, const MapChoice& choice, const std::function<void(double)>& progress)
        // libosmium would fetch a name that begins like a web address.
        : m_file(absolute(path).string(), formatOf(path)), m_choice(choice), m_progress(progress)
    {
        if (formatOf(path) == "osm") {
            m_deleted = waysDeletedIn(path);
        }
    }

    OsmMap read() &&
    {
        pass<osmium::Way>(osmium::osm_entity_bits::way, 0);
        pass<osmium::Node>(osmium::osm_entity_bits::node, 0.5);
        return std::move(m_map);
    }

private:
    template <typename Object>
    void pass(osmium::osm_entity_bits::type kind, double doneBefore)
    {
        osmium::io::Reader reader(m_file, kind, m_pool, osmium::io::read_meta::no);
        if (reader.header().has_multiple_object_versions()) {
            throw std::runtime_error("it holds the map's history or changes, and not its present state");
        }
        const std::size_t size = std::max<std::size_t>(reader.file_size(), 1);
        std::uintmax_t unpacked = 0;
        while (const osmium::memory::Buffer buffer = reader.read()) {
            if (unpacked += buffer.committed(); unpacked > std::max<std::uintmax_t>(mostUnpacking * size, 1U << 28U)) {
                throw std::runtime_error(fmt::format("it unpacks to more than {} times its size", mostUnpacking));
            }
            for (const Object& object : buffer.select<Object>()) {
                checkTags(object.tags());
                take(object);
            }
            m_progress(doneBefore + 0.5 * static_cast<double>(reader.offset()) / static_cast<double>(size));
        }
        reader.close();
    }

    void take(const osmium::Way& way)
    {
        const bool isTrack =
            isOneOf(way, "railway", {"rail", "narrow_gauge", "tram", "light_rail", "subway", "disused", "preserved"});
        const bool isPlatform = isOneOf(way, "railway", {"platform", "platform_edge"}) ||
                                (isOneOf(way, "public_transport", {"platform"}) && isOneOf(way, "train", {"yes"}));
        if ((!isTrack && !isPlatform) || !way.visible() || m_deleted.contains(way.id())) {
            return;
        }
        OsmWay& kept = (isTrack ? m_map.tracks : m_map.platforms).emplace_back(OsmWay{.tags = tagsOf(way)});
        for (const osmium::NodeRef& node : way.nodes()) {
            kept.nodes.push_back(node.ref());
            m_wanted.insert(node.ref());
            // Overpass may give the places with the way, and no nodes.
            if (isInArea(node.location())) {
                m_map.nodes[node.ref()].location = {node.lat(), node.lon()};
            }
        }
        if (m_wanted.size() > mostRailwayNodes) {
            throw std::runtime_error("its railways have more than 5 million nodes; take a smaller extract");
        }
    }

    void take(const osmium::Node& node)
    {
        if (!isInArea(node.location())) {
            return;
        }
        const Location location{node.location().lat(), node.location().lon()};
        if (m_wanted.contains(node.id())) {
            m_map.nodes[node.id()] = {location, tagsOf(node)};
        }
        if (node.tags().has_key("name") &&
            isOneOf(node, "railway", {"station", "halt", "service_station", "junction", "crossover", "yard"})) {
            m_map.places.push_back({location, tagsOf(node)});
        }
    }

    [[nodiscard]] bool isInArea(osmium::Location at) const
    {
        const auto& area = m_choice.area;
        return at.valid() && (!area || (at.lat() >= (*area)[0].latitude && at.lat() <= (*area)[1].latitude &&
                                        at.lon() >= (*area)[0].longitude && at.lon() <= (*area)[1].longitude));
    }

    osmium::io::File m_file;
    const MapChoice& m_choice;
    const std::function<void(double)>& m_progress;
    osmium::thread::Pool m_pool;
    std::unordered_set<std::int64_t> m_wanted;
    std::unordered_set<std::int64_t> m_deleted;
    OsmMap m_map;
};

} // namespace

std::string_view OsmTags::operator[](std::string_view key) const
{
    const auto found = std::ranges::find(m_tags, key, [](const auto& tag) { return std::string_view(tag.first); });
    return found == m_tags.end() ? std::string_view() : found->second;
}

std::string_view OsmTags::firstOf(std::initializer_list<std::string_view> keys) const
{
    const auto* found = std::ranges::find_if(keys, [&](std::string_view key) { return !(*this)[key].empty(); });
    return found == keys.end() ? std::string_view() : (*this)[*found];
}

bool isMapFile(const fs::path& path)
{
    return !formatOf(path).empty();
}

Result<OsmMap> readOsm(const fs::path& path, const MapChoice& choice, const std::function<void(double)>& progress)
{
    if (std::error_code error; file_size(path, error) > largestMap && !error) {
        return Refusal{fmt::format("the map is larger than {} GiB; take a smaller extract", largestMap >> 30U)};
    }
    try {
        return OsmReader(path, choice, progress).read();
    } catch (const osmium::io_error& error) {
        return Refusal{fmt::format("the map is damaged or cut short: {}", error.what())};
    } catch (const protozero::exception& error) {
        return Refusal{fmt::format("the map is damaged or cut short: {}", error.what())};
    } catch (const std::exception& error) {
        return Refusal{fmt::format("the map cannot be read: {}", error.what())};
    }
}

} // namespace raillab
