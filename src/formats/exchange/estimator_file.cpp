#include "raillab/formats/estimator_file.h"

#include "text/json_element.h"

namespace raillab {
namespace {

constexpr std::string_view estimatorFormat = "raillab-estimator";

} // namespace

Estimator readEstimator(const Source& source, Diagnostics& diagnostics)
{
    constexpr double day = 86400;
    JsonFile file(source, diagnostics);
    const JsonElement root(file);
    if (!file.isSound() || !root.isFormat(estimatorFormat, 1) ||
        !root.isObjectOf({"format", "format_version", "habits"})) {
        return {};
    }
    Estimator estimator;
    const JsonElement habits = root["habits"];
    for (std::size_t index = 0, count = habits.length(); index < count; ++index) {
        if (const JsonElement each = habits[index];
            each.isObjectOf({"line", "from", "to", "duration_s", "lateness_s"})) {
            const Estimator::Subject subject{each["line"].label(), each["from"].label(), each["to"].label()};
            const Estimator::Habit habit{seconds(each["duration_s"].real(0, day).value_or(0)),
                                         seconds(each["lateness_s"].real(-day, day).value_or(0))};
            if (!estimator.habits.emplace(subject, habit).second) {
                each.reject("repeats an earlier line and stations");
            }
        }
    }
    return estimator;
}

std::string writeEstimator(const Estimator& estimator)
{
    auto habits = nlohmann::ordered_json::array();
    for (const auto& [subject, habit] : estimator.habits) {
        habits.push_back({{"line", subject.line},
                          {"from", subject.from},
                          {"to", subject.to},
                          {"duration_s", std::llround(habit.duration.seconds())},
                          {"lateness_s", std::llround(habit.lateness.seconds())}});
    }
    const nlohmann::ordered_json all{{"format", estimatorFormat}, {"format_version", 1}, {"habits", habits}};
    return all.dump(1, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n';
}

} // namespace raillab
