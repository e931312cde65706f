#include "raillab/formats/displib_file.h"

#include "raillab/core/text.h"
#include "text/json_element.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

namespace raillab {
namespace {

constexpr std::int64_t mostOperations = 1'000'000;
constexpr solver::Time lastSecond = solver::never - 1;
constexpr solver::Cost costLimit = solver::Cost{1} << 62;

std::int64_t numberOr(std::int64_t fallback, const JsonElement& element, std::int64_t most = lastSecond)
{
    return element.exists() ? element.number(most).value_or(fallback) : fallback;
}

std::optional<std::size_t> indexBelow(std::size_t count, const JsonElement& element, std::string_view things)
{
    const auto index = element.number(std::numeric_limits<std::int64_t>::max());
    if (index && static_cast<std::size_t>(*index) >= count) {
        element.reject(fmt::format("is {}, but there are only {} {}, counted from 0", *index, count, things));
        return std::nullopt;
    }
    return index;
}

class ProblemReader {
public:
    explicit ProblemReader(JsonFile& file) : m_file(file) {}

    std::optional<solver::Problem> read()
    {
        const JsonElement root(m_file);
        if (!m_file.isSound() || !root.isObjectOf({"trains", "objective"})) {
            return std::nullopt;
        }
        const JsonElement trains = root["trains"];
        std::size_t operations = 0;
        for (std::size_t train = 0, count = trains.length(); train < count; ++train) {
            m_problem.trains.push_back(readTrain(trains[train]));
            operations += m_problem.trains.back().size();
            if (operations > mostOperations) {
                trains.reject(fmt::format("have more than {} operations", mostOperations));
                return std::nullopt;
            }
        }
        const JsonElement objective = root["objective"];
        for (std::size_t index = 0, count = objective.length(); index < count; ++index) {
            readCost(objective[index]);
        }
        checkSums();
        return m_file.isSound() ? std::optional(std::move(m_problem)) : std::nullopt;
    }

private:
    solver::Operations readTrain(const JsonElement& element)
    {
        const bool wasSound = m_file.isSound();
        solver::Operations train(element.length());
        for (std::size_t index = 0; index < train.size(); ++index) {
            const JsonElement operation = element[index];
            if (operation.isObjectOf({"start_lb", "start_ub", "min_duration", "resources", "successors"})) {
                train[index] = {.earliest = numberOr(0, operation["start_lb"]),
                                .latest = numberOr(solver::never, operation["start_ub"]),
                                .duration = numberOr(0, operation["min_duration"]),
                                .uses = readUses(operation["resources"]),
                                .successors = readSuccessors(operation["successors"], index, train.size())};
            }
        }
        // A successor that could not be read would show up again as a loose end.
        if (wasSound && m_file.isSound()) {
            checkEnds(train, element);
        }
        return train;
    }

    std::vector<solver::Use> readUses(const JsonElement& list)
    {
        std::vector<solver::Use> uses;
        std::map<ResourceId, std::size_t> positions;
        for (std::size_t index = 0, count = list.exists() ? list.length() : 0; index < count; ++index) {
            const JsonElement use = list[index];
            if (!use.isObjectOf({"resource", "release_time"})) {
                continue;
            }
            const ResourceId resource = resourceNamed(use["resource"].text().value_or(""));
            const auto [position, isNew] = positions.try_emplace(resource, uses.size());
            if (isNew) {
                uses.push_back({resource});
            }
            solver::Time& release = uses[position->second].release;
            release = std::max(release, numberOr(0, use["release_time"]));
        }
        return uses;
    }

    ResourceId resourceNamed(const std::string& name)
    {
        const auto [entry, isNew] = m_resources.try_emplace(name);
        if (isNew) {
            entry->second = m_problem.resources.add(name);
        }
        return entry->second;
    }

    static std::vector<std::size_t> readSuccessors(const JsonElement& list, std::size_t own, std::size_t operations)
    {
        std::vector<std::size_t> successors;
        for (std::size_t index = 0, count = list.length(); index < count; ++index) {
            const auto successor = indexBelow(operations, list[index], "operations in this train");
            if (successor && *successor <= own) {
                list.reject(fmt::format("has {}, but a successor must come later in the train", *successor));
            } else if (successor) {
                successors.push_back(*successor);
            }
        }
        return successors;
    }

    static void checkEnds(const solver::Operations& train, const JsonElement& element)
    {
        if (train.empty()) {
            element.reject("has no operations");
        }
        std::vector<bool> isReached(train.size());
        for (std::size_t index = 0; index < train.size(); ++index) {
            if (index > 0 && !isReached[index]) {
                element[index].reject("is a second entry: it is no operation's successor");
            }
            if (index + 1 < train.size() && train[index].successors.empty()) {
                element[index].reject("is a second exit: only the last operation may have no successors");
            }
            for (const std::size_t successor : train[index].successors) {
                isReached[successor] = true;
            }
        }
    }

    void readCost(const JsonElement& element)
    {
        if (!element.isObjectOf({"type", "train", "operation", "threshold", "coeff", "increment"})) {
            return;
        }
        if (const auto type = element["type"].text(); type && *type != "op_delay") {
            element["type"].reject(fmt::format(R"(is "{}", but must be "op_delay")", shortened(*type, 40)));
        }
        const solver::DelayCost cost{.threshold = numberOr(0, element["threshold"]),
                                     .rate = numberOr(0, element["coeff"], costLimit),
                                     .increment = numberOr(0, element["increment"], costLimit)};
        if (const auto train = indexBelow(m_problem.trains.size(), element["train"], "trains")) {
            solver::Operations& operations = m_problem.trains[*train];
            if (const auto index = indexBelow(operations.size(), element["operation"], "operations in that train")) {
                operations[*index].costs.push_back(cost);
            }
        }
    }

    void checkSums()
    {
        solver::Time lastEarliest = 0;
        solver::Time busy = 0;
        double rates = 0;
        double increments = 0;
        for (const solver::Operation& operation : m_problem.trains | std::views::join) {
            lastEarliest = std::max(lastEarliest, operation.earliest);
            busy += operation.duration;
            busy += operation.uses.empty() ? 0 : std::ranges::max(operation.uses, {}, &solver::Use::release).release;
            for (const solver::DelayCost& cost : operation.costs) {
                rates += static_cast<double>(cost.rate);
                increments += static_cast<double>(cost.increment);
            }
        }
        const solver::Time horizon = lastEarliest + busy;
        if (horizon > lastSecond) {
            m_file.error(fmt::format("the times are too large: the last start_lb and all durations and release times "
                                     "add up to {}, but the limit is {}",
                                     horizon, lastSecond));
        } else if (rates * static_cast<double>(horizon + 1) + increments >= static_cast<double>(costLimit)) {
            m_file.error(fmt::format("the objective is too large: by time {} it could reach {}", horizon, costLimit));
        }
    }

    JsonFile& m_file;
    solver::Problem m_problem;
    std::map<std::string, ResourceId> m_resources;
};

std::string unlessDefault(std::string_view key, std::int64_t value, std::int64_t fallback = 0)
{
    return value == fallback ? "" : fmt::format(R"(,"{}":{})", key, value);
}

std::string operationAsJson(const solver::Operation& operation, const solver::Problem& problem)
{
    std::vector<std::string> uses;
    for (const solver::Use& use : operation.uses) {
        const nlohmann::json name = problem.resources[use.resource];
        uses.push_back(fmt::format(R"({{"resource":{}{}}})",
                                   name.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace),
                                   unlessDefault("release_time", use.release)));
    }
    return fmt::format(R"({{"min_duration":{}{}{},"resources":[{}],"successors":[{}]}})", operation.duration,
                       unlessDefault("start_lb", operation.earliest),
                       unlessDefault("start_ub", operation.latest, solver::never), fmt::join(uses, ","),
                       fmt::join(operation.successors, ","));
}

} // namespace

std::optional<solver::Problem> readProblem(const Source& source, Diagnostics& diagnostics)
{
    JsonFile file(source, diagnostics);
    return ProblemReader(file).read();
}

std::optional<solver::Solution> readSolution(const Source& source, Diagnostics& diagnostics)
{
    JsonFile file(source, diagnostics);
    const JsonElement root(file);
    if (!file.isSound() || !root.isObjectOf({"objective_value", "events"})) {
        return std::nullopt;
    }
    solver::Solution solution{.cost = root["objective_value"].number(costLimit).value_or(0)};
    const JsonElement events = root["events"];
    for (std::size_t index = 0, count = events.length(); index < count; ++index) {
        const JsonElement event = events[index];
        if (event.isObjectOf({"time", "train", "operation"})) {
            solution.starts.push_back(
                {.time = event["time"].number(lastSecond).value_or(0),
                 .train = static_cast<std::size_t>(event["train"].number(mostOperations).value_or(0)),
                 .operation = static_cast<std::size_t>(event["operation"].number(mostOperations).value_or(0))});
        }
    }
    return file.isSound() ? std::optional(std::move(solution)) : std::nullopt;
}

std::string toDisplib(const solver::Problem& problem)
{
    std::vector<std::string> trains;
    std::vector<std::string> costs;
    for (const solver::Operations& train : problem.trains) {
        std::vector<std::string> operations;
        for (const solver::Operation& operation : train) {
            for (const solver::DelayCost& cost : operation.costs) {
                costs.push_back(fmt::format(R"({{"type":"op_delay","train":{},"operation":{}{}{}{}}})", trains.size(),
                                            operations.size(), unlessDefault("threshold", cost.threshold),
                                            unlessDefault("coeff", cost.rate),
                                            unlessDefault("increment", cost.increment)));
            }
            operations.push_back(operationAsJson(operation, problem));
        }
        trains.push_back(fmt::format("[\n{}\n]", fmt::join(operations, ",\n")));
    }
    return fmt::format("{{\"trains\":[{}],\"objective\":[\n{}\n]}}\n", fmt::join(trains, ","), fmt::join(costs, ",\n"));
}

std::string toDisplib(const solver::Solution& solution)
{
    std::vector<std::string> events;
    events.reserve(solution.starts.size());
    for (const auto& [time, train, operation] : solution.starts) {
        events.push_back(fmt::format(R"({{"time":{},"train":{},"operation":{}}})", time, train, operation));
    }
    return fmt::format("{{\"objective_value\":{},\"events\":[\n{}\n]}}\n", solution.cost, fmt::join(events, ",\n"));
}

} // namespace raillab
