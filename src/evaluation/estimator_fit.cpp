#include "raillab/evaluation/estimator_fit.h"

namespace raillab {
namespace {

struct HabitSample {
    Seconds before;
    Seconds planned;
    Seconds actual;
};

/// The values at each twentieth of their order.
template <typename Measure>
std::vector<Seconds> quantilesOf(const std::vector<HabitSample>& samples, const Measure& measure)
{
    constexpr std::size_t parts = 20;
    std::vector<Seconds> all;
    std::ranges::transform(samples, std::back_inserter(all), measure);
    std::ranges::sort(all);
    std::vector<Seconds> quantiles;
    for (std::size_t part = 0; part <= parts; ++part) {
        quantiles.push_back(all[(all.size() - 1) * part / parts]);
    }
    return quantiles;
}

Estimator::Habit habitOf(const std::vector<HabitSample>& samples)
{
    std::pair<Seconds, Estimator::Habit> best{Seconds::unlimited(), {}};
    const auto latenesses = quantilesOf(samples, [](const HabitSample& each) { return each.actual - each.planned; });
    for (const Seconds duration :
         quantilesOf(samples, [](const HabitSample& each) { return each.actual - each.before; })) {
        for (const Seconds lateness : latenesses) {
            const Estimator::Habit habit{duration, lateness};
            Seconds error;
            for (const auto& [before, planned, actual] : samples) {
                error += abs(habit.after(before, planned) - actual);
            }
            best = error < best.first ? std::pair(error, habit) : best;
        }
    }
    return best.second;
}

void addErrors(const Estimator& estimator, std::span<const Experience::Instant> onward,
               std::vector<EstimatorScore>& scores)
{
    const Seconds delay = onward.front().actual - onward.front().planned;
    Seconds estimate = onward.front().actual;
    for (std::size_t index = 1, calls = 0; index < onward.size(); ++index) {
        const Experience::Instant& instant = onward[index];
        estimate = estimator.habitOf(instant.subject, instant.planned - onward[index - 1].planned)
                       .after(estimate, instant.planned);
        const auto score =
            instant.isArrival ? std::ranges::find(scores, ++calls, &EstimatorScore::callsAhead) : scores.end();
        if (score != scores.end()) {
            ++score->estimates;
            score->error += abs(estimate - instant.actual);
            score->errorOfSameDelay += abs(instant.planned + delay - instant.actual);
        }
    }
}

} // namespace

Experience::Experience(const Results& results)
{
    const Scenario& scenario = results.scenario();
    for (const RunId id : scenario.timetable.runs.ids()) {
        const Run& run = scenario.timetable.runs[id];
        const std::string& line = scenario.network->fleet[run.vehicle].name;
        std::vector<Instant>& instants = m_runs.emplace_back();
        std::string from;
        for (std::size_t index = 0; index < run.calls.size(); ++index) {
            const Call& call = run.calls[index];
            const auto& [arrival, departure, track] = results[id].calls[index];
            const std::string& station = scenario.network->infrastructure[call.station].code;
            if (call.arrival && arrival) {
                instants.push_back(
                    {{line, from, station}, toSeconds(*call.arrival), toSeconds(*arrival), true, !call.stops()});
            }
            if (canBeDelayed(call) && departure) {
                instants.push_back(
                    {{line, station, station}, toSeconds(*call.departure), toSeconds(*departure), false, true});
            }
            from = station;
        }
    }
}

Estimator fitEstimator(std::span<const Experience* const> experiences)
{
    std::map<Estimator::Subject, std::vector<HabitSample>> samples;
    for (const Experience* experience : experiences) {
        for (const auto& run : experience->runs()) {
            for (std::size_t index = 1; index < run.size(); ++index) {
                samples[run[index].subject].push_back({run[index - 1].actual, run[index].planned, run[index].actual});
            }
        }
    }
    Estimator estimator;
    for (const auto& [subject, own] : samples) {
        estimator.habits[subject] = habitOf(own);
    }
    return estimator;
}

std::vector<EstimatorScore> crossValidate(std::span<const Experience* const> experiences)
{
    std::vector<EstimatorScore> scores{{1}, {3}, {5}};
    const std::size_t folds = std::min<std::size_t>(experiences.size(), 5);
    for (std::size_t fold = 0; fold < folds; ++fold) {
        std::vector<const Experience*> seen;
        std::vector<const Experience*> unseen;
        for (std::size_t index = 0; index < experiences.size(); ++index) {
            (index % folds == fold ? unseen : seen).push_back(experiences[index]);
        }
        const Estimator estimator = fitEstimator(seen);
        for (const auto& run : unseen | std::views::transform(&Experience::runs) | std::views::join) {
            for (std::size_t index = 0; index < run.size(); ++index) {
                if (run[index].isDeparture) {
                    addErrors(estimator, std::span(run).subspan(index), scores);
                }
            }
        }
    }
    std::erase_if(scores, [](const EstimatorScore& score) { return score.estimates == 0; });
    for (EstimatorScore& score : scores) {
        score.error = score.error / static_cast<double>(score.estimates);
        score.errorOfSameDelay = score.errorOfSameDelay / static_cast<double>(score.estimates);
    }
    return scores;
}

} // namespace raillab
