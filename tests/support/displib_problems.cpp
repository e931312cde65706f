#include "support/displib_problems.h"

#include "raillab/formats/displib_file.h"
#include "support/samples.h"

#include <cstdlib>

namespace raillab {
namespace {

std::filesystem::path displibFolder()
{
    return publicFile("displib");
}

template <typename Reader>
auto readDisplibFile(const std::string& path, Reader read)
{
    Diagnostics diagnostics;
    auto content = read({path, readFile(displibFolder() / (path + ".json"))}, diagnostics);
    throwOnError(diagnostics);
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

} // namespace raillab
