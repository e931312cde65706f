#include "raillab/formats/displib_file.h"

#include "support/files.h"
#include "support/random_problem.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

using testing::HasSubstr;

/// One train of this operation and an exit.
std::string displibWith(const std::string& operation, const std::string& objective = "")
{
    return R"({"trains": [[)" + operation + R"(, {"successors": []}]], "objective": [)" + objective + "]}";
}

std::string displibWithCost(const std::string& members)
{
    return displibWith(R"({"min_duration": 9, "successors": [1]})", "{" + members + "}");
}

TEST(DisplibFile, ReadsEveryKeyAndKnowsTheDefaults)
{
    const std::string text = displibWith(
        R"({"start_lb": 1, "start_ub": 2, "min_duration": 3, "successors": [1],
            "resources": [{"resource": "a", "release_time": 4}, {"resource": "b"}]})",
        R"({"type": "op_delay", "train": 0, "operation": 1, "threshold": 5, "coeff": 6, "increment": 7},
           {"type": "op_delay", "train": 0, "operation": 1})");
    Diagnostics diagnostics;
    const solver::Problem problem = readProblem({"p.json", text}, diagnostics).value();
    using testing::ElementsAre, testing::FieldsAre, testing::IsEmpty;
    const auto uses = ElementsAre(FieldsAre(ResourceId(0), 4), FieldsAre(ResourceId(1), 0));
    const auto costs = ElementsAre(FieldsAre(5, 6, 7), FieldsAre(0, 0, 0));
    EXPECT_THAT(problem.trains.at(0).at(0), FieldsAre(1, 2, 3, uses, ElementsAre(1), IsEmpty(), 0));
    EXPECT_THAT(problem.trains.at(0).at(1), FieldsAre(0, solver::never, 0, IsEmpty(), IsEmpty(), costs, 0));
    EXPECT_EQ(problem.resources[ResourceId(1)], "b");
}

TEST(DisplibFile, AResourceThatIsListedTwiceKeepsItsLongerRelease)
{
    const std::string text =
        displibWith(R"({"successors": [1], "resources": [{"resource": "a", "release_time": 4}, {"resource": "a"}]})");
    Diagnostics diagnostics;
    EXPECT_THAT(readProblem({"p.json", text}, diagnostics).value().trains[0][0].uses,
                testing::ElementsAre(testing::FieldsAre(ResourceId(0), 4)));
}

TEST(DisplibFile, WhatIsWrittenIsReadBackTheSame)
{
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        Diagnostics diagnostics;
        const solver::Problem problem = randomProblem(seed);
        const solver::Problem reread = readProblem({"p.json", toDisplib(problem)}, diagnostics).value();
        EXPECT_EQ(toDisplib(reread), toDisplib(problem));
        if (const auto solution = anySolution(problem)) {
            EXPECT_EQ(anySolution(reread), solution);
            EXPECT_EQ(readSolution({"s.json", toDisplib(*solution)}, diagnostics), solution);
        }
    }
}

TEST(DisplibFile, ABadProblemIsRefusedWithFileAndCause)
{
    const std::vector<std::pair<std::string, std::string>> cases{
        {"{\n\"trains\": [,", "p.json:2: error: this is not valid JSON"},
        {std::string(1000, '['), "nested more than 16 deep"},
        {"[]", "the file is a list, but must be an object"},
        {R"({"trains": []})", "objective is missing"},
        {R"({"trains": [[]], "objective": []})", "trains[0] has no operations"},
        {displibWith(R"({"successors": [1], "start_lp": 1})"), R"(trains[0][0] has the unknown key "start_lp")"},
        {displibWith(R"({"successors": [1], "min_duration": -1})"), "trains[0][0].min_duration is -1, but must be"},
        {displibWith(R"({"successors": [1], "min_duration": 1.5})"), "is 1.5, but must be a whole number"},
        {displibWith(R"({"successors": [1], "min_duration": "1"})"), R"(is "1", but must be a whole number)"},
        {displibWith(R"({"successors": [1], "min_duration": 1e30})"), "must be a whole number from 0 to"},
        {displibWith(R"({"successors": [1], "min_duration": 1e12, "start_lb": 1e12})"), "the times are too large"},
        {displibWith(R"({"successors": [1], "resources": [{"resource": 1}]})"), "resource is 1, but must be a text"},
        {displibWith("{}"), "trains[0][0].successors is missing"},
        {displibWith(R"({"successors": [2]})"), "there are only 2 operations"},
        {displibWith(R"({"successors": [0]})"), "a successor must come later"},
        {displibWith(R"({"successors": []})"), "trains[0][0] is a second exit"},
        {displibWith(R"({"successors": [2]}, {"successors": [2]})"), "trains[0][1] is a second entry"},
        {displibWithCost(R"("type": "delay", "train": 0, "operation": 0)"), R"(must be "op_delay")"},
        {displibWithCost(R"("type": "op_delay", "train": 1, "operation": 0)"), "objective[0].train is 1"},
        {displibWithCost(R"("type": "op_delay", "train": 0, "operation": 2)"), "objective[0].operation is 2"},
        {displibWithCost(R"("type": "op_delay", "train": 0, "operation": 1, "coeff": 1000000000000000000)"),
         "the objective is too large"}};
    for (const auto& [text, cause] : cases) {
        Diagnostics diagnostics;
        EXPECT_FALSE(readProblem({"p.json", text}, diagnostics)) << text;
        EXPECT_THAT(messages(diagnostics), testing::Contains(testing::AllOf(HasSubstr("p.json"), HasSubstr(cause))));
    }
}

TEST(DisplibFile, ABadSolutionIsRefusedWithItsCause)
{
    for (const auto& [text, cause] :
         {std::pair(R"({"events": []})", "objective_value is missing"),
          {R"({"objective_value": 0, "events": [], "time": 1})", R"(unknown key "time")"},
          {R"({"objective_value": 0, "events": [{"time": 0, "train": 0}]})", "events[0].operation is missing"}}) {
        Diagnostics diagnostics;
        EXPECT_FALSE(readSolution({"s.json", text}, diagnostics));
        EXPECT_THAT(messages(diagnostics), testing::ElementsAre(HasSubstr(cause)));
    }
}

TEST(DisplibFile, ARepeatedMistakeIsNotListedWithoutEnd)
{
    std::string operations = "0";
    for (int count = 0; count < 100; ++count) {
        operations += ",0";
    }
    Diagnostics diagnostics;
    EXPECT_FALSE(readProblem({"p.json", displibWith(operations)}, diagnostics));
    EXPECT_EQ(diagnostics.errorCount(), 21U);
    EXPECT_THAT(messages(diagnostics).back(), HasSubstr("there are more errors"));
}

} // namespace
} // namespace raillab
