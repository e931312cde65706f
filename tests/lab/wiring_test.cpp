#include "support/files.h"

#include <gmock/gmock.h>

#include <regex>
#include <set>

namespace raillab {
namespace {

// Qt calls the hearers of a signal in the order of their connections. With one connection each, that cannot matter.
TEST(Wiring, ConnectsEachSignalOnce)
{
    const std::string text = readFile(inProject("src/lab/wiring.cpp"));
    const std::regex connection(R"(\bon\([^&;]+&(\w+::\w+))");
    std::set<std::string> connected;
    for (std::sregex_iterator each(text.begin(), text.end(), connection); each != std::sregex_iterator(); ++each) {
        EXPECT_TRUE(connected.insert((*each)[1]).second) << (*each)[1];
    }
    EXPECT_THAT(connected, testing::Contains("TrainControl::located"));
}

TEST(Wiring, IsTheOnlyPlaceThatConnectsModules)
{
    auto files = readFolder(inProject("src/control"));
    files.merge(readFolder(inProject("src/ato")));
    for (const std::string name : {"lab.cpp", "modules.cpp", "wiring.cpp", "instructor.cpp"}) {
        files[name] = readFile(inProject("src/lab") / name);
    }
    for (const auto& [name, text] : files) {
        EXPECT_EQ(text.find("connect("), std::string::npos) << name;
    }
}

} // namespace
} // namespace raillab
