#include "raillab/core/text.h"
#include "support/files.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <ranges>
#include <set>
#include <utility>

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
        // The trackside of ATO only measures how long it takes.
        if (!reachableFrom(areas, file.substr(0, file.find('/'))).contains("ato") && !file.starts_with("bus/")) {
            EXPECT_THAT(text, testing::Not(testing::ContainsRegex("QTimer|QElapsedTimer|QDateTime|_clock::now")))
                << file;
        }
    }
}

/// The areas in the row of docs/architecture.md that begins with the word.
std::set<std::string> areasListedAs(const std::string& word)
{
    const std::string page = readFile(inProject("docs/architecture.md"));
    const std::size_t begin = page.find("| " + word + " | ");
    const std::string row = replaced(page.substr(begin, page.find('\n', begin) - begin), "`", "");
    const auto names = split(split(row, '|').at(2), ',');
    return {names.begin(), names.end()};
}

TEST(Layering, NoViewIncludesAControlModuleEvenThroughAnotherHeader)
{
    const auto views = areasListedAs("Views");
    const auto control = areasListedAs("Control");
    ASSERT_TRUE(views.contains("desk") && control.contains("control"));
    const auto files = sources();
    const auto areaOf = [](const std::string& file) { return file.substr(0, file.find('/')); };
    std::map<std::string, std::string> reached; // Each with the chain of includes that leads to it.
    std::vector<std::string> open;
    for (const std::string& file : files | std::views::keys) {
        if (views.contains(areaOf(file))) {
            open.push_back(reached[file] = file);
        }
    }
    while (!open.empty()) {
        const std::string file = open.back();
        open.pop_back();
        EXPECT_FALSE(control.contains(areaOf(file))) << reached[file];
        for (const std::string_view line : split(files.at(file), '\n')) {
            const std::string header(line.starts_with("#include \"raillab/") ? split(line, '"')[1].substr(8) : "");
            if (files.contains(header) && reached.emplace(header, reached[file] + " > " + header).second) {
                open.push_back(header);
            }
        }
    }
    EXPECT_TRUE(reached.contains("session/console.h"));
}

TEST(Layering, NoDispatcherIsGivenATypeThatHasTheDelays)
{
    for (const auto& [file, text] : sources()) {
        if (file.starts_with("dispatch/") || file.starts_with("links/built_in_dispatcher") ||
            file.starts_with("session/manual_dispatcher")) {
            EXPECT_THAT(text, testing::Not(testing::ContainsRegex("[^A-Za-z](Scenario|Lab|Results)[&*>]"))) << file;
        }
    }
}

/// Without its comments and string literals.
std::string codeOf(const std::string& text)
{
    std::string code;
    for (const std::string_view line : split(text, '\n')) {
        bool isQuoted = false;
        for (const std::string_view part : split(line.substr(0, line.find("//")), '"')) {
            code += std::exchange(isQuoted, !isQuoted) ? "" : std::string(part) + ' ';
        }
    }
    return code;
}

TEST(Layering, RailLabItselfUsesNoHeaderOrNameThatIsKeptForReleasedPrograms)
{
    auto forwarding = readFolder(inProject("compat"));
    std::vector<std::string> names{"printFaults"};
    for (const std::string_view line : split(forwarding.at("raillab/core/released_names.h"), '\n')) {
        if (line.starts_with("using ")) {
            names.emplace_back(split(line, ' ')[1]);
        }
    }
    ASSERT_THAT(names, testing::Contains("Picture"));
    forwarding.erase("raillab/core/released_names.h"); // Installed headers must bring the names along.

    auto files = sources();
    files.merge(readFolder(inProject("tools")));
    files.merge(readFolder(inProject("tests")));
    std::erase_if(files, [](const auto& file) {
        return file.first.starts_with("released/") || !(file.first.ends_with(".h") || file.first.ends_with(".cpp"));
    });
    const auto usesName = testing::ContainsRegex(fmt::format("[^A-Za-z_]({})[^A-Za-z_]", fmt::join(names, "|")));
    for (const auto& [file, text] : files) {
        EXPECT_FALSE(testing::Value(codeOf(text), usesName)) << file;
        for (const std::string& header : forwarding | std::views::keys) {
            EXPECT_EQ(text.find(header), std::string::npos) << file << " includes " << header;
        }
    }
}

/// The types that a file defines for other files to see, each with its namespaces.
std::vector<std::string> typesOf(std::string_view text)
{
    std::vector<std::string> types;
    std::vector<std::string_view> namespaces;
    for (const std::string_view line : split(text, '\n')) {
        const auto words = split(line, ' ');
        if (line.empty() || (line.data() != text.data() && *std::prev(line.data()) == ' ')) {
            continue; // It is indented, and so within something else.
        }
        if (line.starts_with("namespace ") && words.size() > 1 && line.find('=') == std::string_view::npos) {
            namespaces.push_back(words[1]);
        } else if (line.starts_with("} //") && !namespaces.empty()) {
            namespaces.pop_back();
        } else if ((line.starts_with("struct ") || line.starts_with("class ") || line.starts_with("enum class ")) &&
                   line.find('{') != std::string_view::npos && std::ranges::count(namespaces, "{") == 0) {
            types.push_back(fmt::format("{}::{}", fmt::join(namespaces, "::"), words[words[0] == "enum" ? 2 : 1]));
        }
    }
    return types;
}

// The linker takes two such types for one without a word, and gives both the same destructor.
TEST(Layering, NoTwoTypesHaveOneName)
{
    auto files = sources();
    files.merge(readFolder(inProject("tests")));
    std::map<std::string, std::string> homes;
    for (const auto& [file, text] : files) {
        for (const std::string& type :
             file.ends_with(".h") || file.ends_with(".cpp") ? typesOf(text) : std::vector<std::string>()) {
            EXPECT_TRUE(homes.emplace(type, file).second) << type << " is in " << homes[type] << " and " << file;
        }
    }
    EXPECT_EQ(homes["raillab::Service"], "planning/insertion.h");
}

} // namespace
} // namespace raillab
