#include "commands.h"
#include "raillab/formats/displib_file.h"
#include "raillab/formats/output_file.h"
#include "raillab/solver/verifier.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <csignal>

namespace raillab {
namespace {

using SolveClock = solver::Budget::Clock;
using WallSeconds = std::chrono::duration<double>;

constexpr WallSeconds defaultTimeLimit = 10s;
/// The search ends so much before the limit, to leave time for verifying and writing.
constexpr WallSeconds timeToFinish = 200ms;

std::atomic<bool> searchInterrupted; // NOLINT(*-non-const-global-variables): a signal handler has no other way.

template <typename Reader>
auto readDisplib(const std::filesystem::path& path, Reader read)
{
    Diagnostics diagnostics;
    const auto source = InputFiles().read(path, diagnostics);
    auto content = source ? read(*source, diagnostics) : std::nullopt;
    printDiagnostics(diagnostics);
    return content;
}

ExitStatus verifySolution(const solver::Problem& problem, const SolveOptions& options)
{
    const auto solution = readDisplib(options.verify, readSolution);
    if (!solution) {
        return ExitStatus::BadInput;
    }
    const auto cost = verify(problem, *solution);
    if (options.json) {
        using Json = nlohmann::ordered_json;
        const Json verdict = cost ? Json{{"status", "valid"}, {"cost", *cost}}
                                  : Json{{"status", "invalid"}, {"reason", cost.error().reason}};
        fmt::print("{}\n", verdict.dump(2));
    } else if (cost) {
        fmt::print("The solution is valid. Cost: {}.\n", *cost);
    } else {
        fmt::print("The solution is invalid: {}.\n", cost.error().reason);
    }
    return cost ? ExitStatus::Done : ExitStatus::Failed;
}

Result<OutputFile> openForSolution(const SolveOptions& options)
{
    std::error_code ignored;
    return equivalent(options.out, options.problem, ignored) ? Refusal{"the solution would replace the problem"}
                                                             : OutputFile::open(options.out);
}

solver::Budget budgetFrom(SolveClock::time_point began, const SolveOptions& options)
{
    solver::Budget budget = options.budget;
    if (options.timeLimit || !budget.effort) {
        const WallSeconds limit = options.timeLimit.value_or(defaultTimeLimit);
        budget.deadline = began + duration_cast<SolveClock::duration>(limit - std::min(timeToFinish, limit / 10));
    }
    budget.interruption = &searchInterrupted;
    return budget;
}

void printAnswer(const solver::Answer& answer, WallSeconds time, const SolveOptions& options)
{
    constexpr std::array statusNames{"optimal", "feasible", "infeasible", "unknown"};
    const char* status = statusNames.at(static_cast<std::size_t>(answer.status));
    nlohmann::ordered_json json{
        {"status", status},       {"method", solver::methodNames.at(static_cast<std::size_t>(options.method))},
        {"cost", nullptr},        {"bound", nullptr},
        {"gap_percent", nullptr}, {"time_s", std::round(time.count() * 1000) / 1000}};
    std::string text =
        answer.status == solver::Answer::Status::Infeasible ? "The problem has no solution." : "No solution was found.";
    if (answer.solution) {
        json["cost"] = answer.solution->cost;
        text = fmt::format("Cost: {}.", answer.solution->cost);
    }
    if (const auto share = answer.gap()) {
        const double gap = 100 * *share;
        json["bound"] = *answer.bound;
        json["gap_percent"] = std::round(gap * 100) / 100;
        text += fmt::format(" Bound: {}. Gap: {:.1f} %.", *answer.bound, gap);
    }
    fmt::print("{}\n",
               options.json ? json.dump(2) : fmt::format("Status: {}. {} Time: {:.2f} s.", status, text, time.count()));
}

} // namespace

ExitStatus solveCommand(const SolveOptions& options)
{
    const auto began = SolveClock::now();
    const auto problem = readDisplib(options.problem, readProblem);
    if (!problem) {
        return ExitStatus::BadInput;
    }
    if (!options.verify.empty()) {
        return verifySolution(*problem, options);
    }
    auto file = options.out.empty() ? OutputFile() : openForSolution(options);
    if (!file) {
        printError(options.out, file.error().reason);
        return ExitStatus::BadInput;
    }
    for (const int signal : {SIGINT, SIGTERM}) {
        std::ignore = std::signal(signal, [](int /*signal*/) { searchInterrupted = true; });
    }
    const solver::Answer answer = solve(options.method, *problem, std::nullopt, budgetFrom(began, options));
    if (answer.solution) {
        if (const auto cost = verify(*problem, *answer.solution); !cost) {
            printError(options.problem, "the method's solution fails verification: " + cost.error().reason);
            return ExitStatus::Failed;
        }
        if (const auto written = options.out.empty() ? Done{} : file->write(toDisplib(*answer.solution)); !written) {
            printError(options.out, written.error().reason);
            return ExitStatus::Failed;
        }
    }
    printAnswer(answer, SolveClock::now() - began, options);
    return answer.solution ? ExitStatus::Done : ExitStatus::Failed;
}

} // namespace raillab
