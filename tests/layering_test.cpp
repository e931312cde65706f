#include "raillab/core/text.h"
#include "support/files.h"

#include <gmock/gmock.h>

#include <set>

namespace raillab {
namespace {

struct Area {
    std::vector<std::string> uses;
    bool mayUseQt = false;
};

/// From the table in docs/architecture.md, whose rows are: | `area` | job | uses | Qt |
std::map<std::string, Area> documentedAreas()
{
    std::map<std::string, Area> areas;
    const std::string page = readFile(inProject("docs/architecture.md"));
    for (const std::string_view line : split(page, '\n')) {
        if (const auto cells = split(line, '|'); cells.size() == 6 && cells[1].starts_with('`')) {
            const auto uses = split(cells[3], ',');
            areas[std::string(cells[1].substr(1, cells[1].size() - 2))] = {{uses.begin(), uses.end()},
                                                                           cells[4] != "no"};
        }
    }
    return areas;
}

std::set<std::string> reachableFrom(const std::map<std::string, Area>& areas, const std::string& area)
{
    std::set<std::string> reached;
    for (std::vector open{area}; !open.empty();) {
        const std::string next = open.back();
        open.pop_back();
        if (!next.empty() && reached.insert(next).second) {
            open.insert(open.end(), areas.at(next).uses.begin(), areas.at(next).uses.end());
        }
    }
    return reached;
}

/// By area and file name, as in `core/id.h`.
std::map<std::string, std::string> sources()
{
    auto files = readFolder(inProject("src"));
    files.merge(readFolder(inProject("include/raillab")));
    files.erase("CMakeLists.txt");
    return files;
}

TEST(Layering, EachAreaIncludesOnlyWhatTheArchitectureAllows)
{
    const auto areas = documentedAreas();
    for (const auto& [file, text] : sources()) {
        const std::string area = file.substr(0, file.find('/'));
        ASSERT_TRUE(areas.contains(area)) << file;
        const auto allowed = reachableFrom(areas, area);
        for (const std::string_view line : split(text, '\n')) {
            if (line.starts_with("#include \"raillab/")) {
                EXPECT_THAT(allowed, testing::Contains(split(line, '/')[1])) << file;
            }
            EXPECT_TRUE(areas.at(area).mayUseQt || !line.starts_with("#include <Q")) << file << ": " << line;
        }
    }
}

TEST(Layering, OnlyTransportsTheLabAndWhatLiesAboveItKnowTheWallClock)
{
    const auto areas = documentedAreas();
    for (const auto& [file, text] : sources()) {
        if (!reachableFrom(areas, file.substr(0, file.find('/'))).contains("lab") && !file.starts_with("bus/")) {
            EXPECT_THAT(text, testing::Not(testing::ContainsRegex("QTimer|QElapsedTimer|QDateTime|_clock::now")))
                << file;
        }
    }
}

} // namespace
} // namespace raillab
