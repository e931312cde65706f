#pragma once

#include "raillab/formats/scenario_loader.h"

namespace raillab {

/// Those that can matter to a railway.
class OsmTags {
public:
    void add(std::string key, std::string value) { m_tags.emplace_back(std::move(key), std::move(value)); }

    /// Empty if there is no such tag.
    [[nodiscard]] std::string_view operator[](std::string_view key) const;
    /// The first of the tags that is there.
    [[nodiscard]] std::string_view firstOf(std::initializer_list<std::string_view> keys) const;
    [[nodiscard]] bool isAnyOf(std::string_view key, std::initializer_list<std::string_view> values) const
    {
        return std::ranges::count(values, (*this)[key]) > 0;
    }

private:
    std::vector<std::pair<std::string, std::string>> m_tags;
};

struct OsmNode {
    Location location;
    OsmTags tags;
};

struct OsmWay {
    std::vector<std::int64_t> nodes;
    OsmTags tags;
};

/// What a map has of railways.
struct OsmMap {
    std::vector<OsmWay> tracks; ///< Trams, yards and disused track too.
    std::vector<OsmWay> platforms;
    /// Of those ways, unless they lie outside the area or the file lacks them.
    std::unordered_map<std::int64_t, OsmNode> nodes;
    std::vector<OsmNode> places; ///< Stations, halts and junctions that have a name.
};

/// By its first bytes: PBF, or XML that may be compressed.
[[nodiscard]] bool isMapFile(const std::filesystem::path& path);

[[nodiscard]] Result<OsmMap> readOsm(const std::filesystem::path& path, const MapChoice& choice,
                                     const std::function<void(double share)>& progress);

} // namespace raillab
