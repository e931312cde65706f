#include "raillab/formats/displib_file.h"
#include "support/files.h"
#include "support/small_problem.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

/// No file may grow beyond so many blocks of 512 bytes.
Finished withFileLimit(std::size_t blocks, const Arguments& arguments)
{
    return execute("/bin/sh",
                   Arguments{"-c", "ulimit -f " + std::to_string(blocks) + R"( && exec "$0" "$@")", RAILLAB_PROGRAM} +
                       arguments);
}

/// Cuts the command off at every 512 bytes, or every `stride` times that, until it has room. What it writes lies in
/// `folder`.
void expectOldFilesKept(const std::string& folder, const Arguments& arguments, std::size_t stride = 1)
{
    ASSERT_EQ(raillab(arguments).status, 0);
    const auto before = readFolder(folder);
    std::size_t largest = 0;
    for (const auto& [name, bytes] : before) {
        largest = std::max(largest, bytes.size());
    }
    for (std::size_t blocks = 0; 512 * blocks < largest; blocks += stride) {
        const Finished cut = withFileLimit(blocks, arguments);
        ASSERT_NE(cut.status, 0) << blocks;
        ASSERT_THAT(cut.err, testing::HasSubstr("File too large")) << blocks;
        ASSERT_EQ(readFolder(folder), before) << blocks;
    }
}

TEST(FailedWrite, OfAnExportKeepsTheOldFile)
{
    const ScratchFolder folder;
    expectOldFilesKept(folder / "", {"export", "example", "--out", folder / "timetable.railml"});
}

TEST(FailedWrite, OfAnImportKeepsAllOldFiles)
{
    const ScratchFolder folder;
    expectOldFilesKept(folder / "lab",
                       {"import", inProject("tests/samples/line.railml"), "--out", folder / "lab", "--force"});
}

TEST(FailedWrite, OfASolutionKeepsTheOldOne)
{
    const ScratchFolder folder;
    const ScratchFolder out;
    const std::string problem =
        folder.write("problem.json", toDisplib(solver::problemOf({{{{"x", 300}}, 0, 1}, {{{"x", 100}}, 10, 2}})));
    expectOldFilesKept(out / "", {"solve", problem, "--method", "greedy", "--out", out / "solution.json"});
}

TEST(FailedWrite, OfAPlanKeepsAllOldFiles)
{
    const ScratchFolder folder;
    const std::string lines =
        folder.write("lines.toml", "from = 08:00:00\nuntil = 08:30:00\ncandidates = 1\n[[line]]\nname = 'RB'\nvehicles "
                                   "= ['RB 1']\nstations = ['AS', 'BR']\n");
    expectOldFilesKept(folder / "plan",
                       {"plan", "single-track", "--lines", lines, "--out", folder / "plan", "--force"});
}

TEST(FailedWrite, OfAScreenshotKeepsTheOldOne)
{
    const ScratchFolder folder;
    expectOldFilesKept(folder / "", {"desk", "example", "--size", "1000x500", "--screenshot", folder / "desk.png"}, 16);
}

TEST(FailedWrite, OfARunKeepsTheRunThatItWasToReplace)
{
    const ScratchFolder folder;
    const Arguments run{"run", "example", "--out", folder / "run", "--force"};
    ASSERT_EQ(raillab(run).status, 0);
    const auto before = readFolder(folder / "run");
    EXPECT_NE(withFileLimit(1, run).status, 0);
    EXPECT_EQ(readFolder(folder / "run"), before);
    // The inputs fit, and the journal does not.
    const Finished cut = withFileLimit(before.at("journal.jsonl").size() / 512, run);
    EXPECT_THAT(cut.err, testing::HasSubstr("the run that was there is kept in " + folder / "run/replaced"));
    EXPECT_EQ(readFolder(folder / "run/replaced"), before);
    ASSERT_EQ(raillab(run).status, 0);
    EXPECT_EQ(readFolder(folder / "run"), before);
}

TEST(FailedWrite, OfAnErrorIsNoCrash)
{
    EXPECT_EQ(execute("/bin/sh", {"-c", R"(exec "$0" check nothing 2>/dev/full)", RAILLAB_PROGRAM}).status, 1);
}

TEST(FailedWrite, ToStandardOutputIsAnError)
{
    for (const char* command : {"check", "export"}) {
        const Finished done =
            execute("/bin/sh", {"-c", R"(exec "$0" "$1" example >/dev/full)", RAILLAB_PROGRAM, command});
        EXPECT_EQ(done.status, 1);
        EXPECT_THAT(done.err,
                    testing::AllOf(testing::HasSubstr("standard output"), testing::HasSubstr("No space left")));
    }
}

} // namespace
} // namespace raillab
