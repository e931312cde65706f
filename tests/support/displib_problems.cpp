#include "support/displib_problems.h"

#include "raillab/formats/displib_file.h"
#include "raillab/solver/order_repair.h"
#include "raillab/solver/timing.h"
#include "raillab/solver/verifier.h"
#include "support/files.h"

#include <algorithm>
#include <cstdlib>

namespace raillab {
namespace {

std::filesystem::path displibFolder()
{
    const char* data = std::getenv("RAILLAB_TEST_DATA");
    return (data != nullptr ? data : inProject("../shared/data")) / std::filesystem::path("displib");
}

template <typename Reader>
auto readDisplibFile(const std::string& path, Reader read)
{
    Faults faults;
    auto content = read({path, readFile(displibFolder() / (path + ".json"))}, faults);
    throwOnError(faults);
    return std::move(*content);
}

} // namespace

void DisplibTest::SetUp()
{
    if (!is_directory(displibFolder())) {
        GTEST_SKIP() << "there is no " << displibFolder();
    }
}

solver::Problem DisplibTest::problemAt(const std::string& path)
{
    return readDisplibFile(path, readProblem);
}

solver::Solution DisplibTest::solutionAt(const std::string& path)
{
    return readDisplibFile(path, readSolution);
}

solver::Solution trainByTrain(const solver::Problem& problem)
{
    solver::Solution plan;
    solver::WorkMeter meter({});
    for (std::size_t index = 0; index < problem.trains.size(); ++index) {
        const solver::Operations& train = problem.trains[index];
        for (solver::Start start{0, index, 0};; start.operation = train[start.operation].successors.front()) {
            start.time = std::max(start.time, train[start.operation].earliest);
            plan.starts.push_back(start);
            start.time += train[start.operation].duration;
            if (start.operation + 1 == train.size()) {
                break;
            }
        }
        std::ranges::stable_sort(plan.starts, {}, &solver::Start::time);
        const auto repair = repairOrder({problem, plan.starts}, {.yielder = index}, meter);
        plan = retimed(problem, repair.sequence.value()).value();
    }
    return plan;
}

std::string verdictOn(const solver::Problem& problem, const solver::Solution& solution)
{
    const auto cost = verify(problem, solution);
    return cost ? std::to_string(*cost) : cost.error().reason;
}

} // namespace raillab
