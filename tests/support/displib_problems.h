#pragma once

#include "raillab/solver/problem.h"

#include <gtest/gtest.h>

namespace raillab {

/// For tests on DISPLIB's files, which have no licence and so are not part of the project. They are looked for in
/// `displib` under RAILLAB_TEST_DATA, or else under `../shared/data`. Without them the tests are skipped.
class DisplibTest : public testing::Test {
protected:
    void SetUp() override;

    /// Paths are within that folder, and without `.json`.
    [[nodiscard]] static solver::Problem problemAt(const std::string& path);
    [[nodiscard]] static solver::Solution solutionAt(const std::string& path);
};

} // namespace raillab
