#include "support/map_sketch.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {
namespace {

std::string osmTagsOf(const std::string& tags)
{
    std::string xml;
    for (const std::string_view tag : tags.empty() ? std::vector<std::string_view>() : split(tags, ',')) {
        xml += fmt::format(R"(<tag k="{}" v="{}"/>)", tag.substr(0, tag.find('=')), tag.substr(tag.find('=') + 1));
    }
    return xml;
}

} // namespace

MapSketch MapSketch::valley()
{
    MapSketch map;
    map.way({{0, 0},
             {1000, 0},
             {1400, 0},
             {1800, 0},
             {3000, 0},
             {5000, 0},
             {7000, 0},
             {7500, 0},
             {9000, 0},
             {9400, 0},
             {9800, 0},
             {12000, 0}},
            "usage=main,maxspeed=100");
    for (const auto& [x, name] : {std::pair(1400.0, "Aheim"), {9400.0, "Bedorf (Tal) Hauptbahnhof"}}) {
        map.way({{x - 400, 0}, {x - 340, 5}, {x, 5}, {x + 340, 5}, {x + 400, 0}}, "service=siding");
        map.node({x, 0}, fmt::format("railway=stop,name={},local_ref=1", name));
        map.node({x, 5}, fmt::format("railway=stop,name={},local_ref=2", name));
    }
    return map.node({5000, 0}, "railway=stop,name=Mitte");
}

MapSketch& MapSketch::way(const std::vector<Spot>& spots, const std::string& tags)
{
    m_ways += fmt::format(R"(<way id="{}">)", ++m_wayCount);
    for (const Spot& spot : spots) {
        m_ways += fmt::format(R"(<nd ref="{}"/>)", idOf(spot));
    }
    m_ways += osmTagsOf(tags.starts_with("railway=") ? tags : "railway=rail," + tags) + "</way>\n";
    return *this;
}

MapSketch& MapSketch::node(Spot spot, const std::string& tags)
{
    idOf(spot);
    m_nodes[spot].second = tags;
    return *this;
}

std::string MapSketch::xml() const
{
    std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\">\n";
    for (const auto& [spot, node] : m_nodes) {
        const auto [latitude, longitude] = locationOf(spot);
        xml += fmt::format("<node id=\"{}\" lat=\"{:.7f}\" lon=\"{:.7f}\">{}</node>\n", node.first, latitude, longitude,
                           osmTagsOf(node.second));
    }
    return xml + m_ways + "</osm>\n";
}

Location MapSketch::locationOf(Spot spot)
{
    return displaced({50, 10}, {metres(spot.first), metres(spot.second)});
}

std::size_t MapSketch::idOf(Spot spot)
{
    return m_nodes.try_emplace(spot, m_nodes.size() + 1, "").first->second.first;
}

} // namespace raillab
