#include "raillab/queries/informant.h"

#include "raillab/core/text.h"
#include "raillab/dispatch/delay_forecast.h"
#include "raillab/dispatch/run_edits.h"
#include "raillab/formats/displib_file.h"
#include "values.h"

#include <fmt/format.h>

namespace raillab::query {
namespace {

using Type = Parameter::Type;

constexpr std::size_t mostMeasures = 1000;

/// Tells the picture of the measures as the lab would, if it took them. Returns why it would not.
std::vector<std::string> suppose(TrafficState& traffic, const Edit& measures)
{
    std::vector<std::string> refusals;
    std::vector<RunMeasure> ofRuns;
    const auto tell = [&](const Message& echo) {
        if (const auto taken = traffic.receive(echo); !taken) {
            refusals.push_back(taken.error().reason);
        }
    };
    for (const Message& measure : measures) {
        std::visit(Overloaded{[&](const message::TimeChange& each) { tell(message::TimeChanged{each}); },
                              [&](const message::RouteChange& each) { tell(message::RouteChanged{each}); },
                              [&](const message::OrderChange& each) { tell(message::OrderChanged{each}); },
                              [&](const message::OrderCancel& each) { tell(message::OrderCancelled{each}); },
                              [](const auto& /*other*/) {}},
                   measure);
        if (auto ofRun = runMeasureIn(measure)) {
            ofRuns.push_back(std::move(*ofRun));
        }
    }
    if (!ofRuns.empty()) {
        const auto checked = checkedEdit(traffic, ofRuns);
        checked ? void(std::ignore = traffic.changeRuns(ofRuns)) : refusals.push_back(toString(checked.error()));
    }
    return refusals;
}

} // namespace

Informant::Informant(const PlannedScenario& scenario, const WorkingPlan& plan)
    : m_scenario(scenario), m_traffic(scenario, plan)
{
    m_traffic.expectNoDetours();
}

void Informant::hear(std::span<const Message> messages, LabTime now)
{
    for (const Message& message : messages) {
        // As off the wire, which drops fractions. The next message makes up for one that does not fit.
        if (const auto decoded = decodeMessage(encode(message))) {
            std::ignore = m_traffic.receive(*decoded);
        }
    }
    m_traffic.advanceTo(std::chrono::floor<std::chrono::seconds>(now));
}

Result<Json> Informant::answer(const Query& query)
{
    const auto plain = [&](const auto& make) -> Result<Json> {
        const auto checked = check(query, {});
        return checked ? Result<Json>(make()) : checked.error();
    };
    const std::string& name = query.name;
    if (name == "state") {
        return plain([&] { return stateDocument(m_traffic); });
    }
    if (name == "network") {
        return plain([&] { return networkDocument(m_traffic.network()); });
    }
    if (name == "timetable") {
        return plain([&] { return timetableDocument(m_traffic, m_scenario.connections); });
    }
    if (name == "problem") {
        return plain([&] { return problem(); });
    }
    const std::map<std::string_view, Result<Json> (Informant::*)(const Query&) const> others{
        {"forecast", &Informant::forecast},
        {"options", &Informant::options},
        {"score", &Informant::score},
        {"solution", &Informant::solution}};
    if (const auto found = others.find(name); found != others.end()) {
        return (this->*found->second)(query);
    }
    return Refusal{fmt::format("unknown query \"{}\"{}", name,
                               suggestion(name, {"lab", "network", "timetable", "state", "forecast", "options", "score",
                                                 "problem", "solution", "settle", "branch"}))};
}

LabTime Informant::horizonOf(const Query& query) const
{
    const double usual = toSeconds(m_scenario.settings.dispatch.horizon).seconds();
    return m_traffic.now() + toDuration(seconds(query.arguments.value("horizon_s", usual)));
}

Result<Json> Informant::supposing(const Query& query, const std::function<Json(const TrafficState&)>& make) const
{
    Edit edit;
    for (const std::string& line : query.arguments.value("measures", std::vector<std::string>())) {
        auto measure = decodeMessage(line);
        if (!measure || !isMeasure(*measure)) {
            return Refusal{fmt::format("{}: {}", line, measure ? "this is no measure" : measure.error().reason)};
        }
        edit.push_back(std::move(*measure));
    }
    if (edit.size() > mostMeasures) {
        return Refusal{fmt::format("a query may have {} measures", mostMeasures)};
    }
    std::optional<TrafficState> changed;
    std::vector<std::string> refusals =
        edit.empty() ? std::vector<std::string>() : suppose(changed.emplace(m_traffic), edit);
    const auto isRoute = [](const Message& each) { return holds_alternative<message::RouteChange>(each); };
    if (std::ranges::any_of(edit, isRoute) && !canBeCompleted(*changed, changed->plan())) {
        changed.reset();
        refusals.emplace_back("the routes would end in a deadlock, so none of the measures is supposed");
    }
    Json document = make(changed ? *changed : m_traffic);
    document["refusals"] = refusals;
    return document;
}

Result<Json> Informant::forecast(const Query& query) const
{
    if (const auto checked =
            check(query, {{"horizon_s", Type::Seconds}, {"past_s", Type::Seconds}, {"measures", Type::Lines}});
        !checked) {
        return checked.error();
    }
    return supposing(query, [&](const TrafficState& traffic) {
        const Duration past = toDuration(seconds(query.arguments.value("past_s", 0.0)));
        Forecast drawn = past > Duration() ? forecastOf(traffic) : forecastUntil(traffic, horizonOf(query));
        std::erase_if(drawn.conflicts, [&](const Conflict& each) { return each.begin > horizonOf(query); });
        return forecastDocument(traffic, drawn, m_scenario.connections, traffic.now() - past);
    });
}

Result<Json> Informant::score(const Query& query) const
{
    if (const auto checked = check(query, {{"measures", Type::Lines}}); !checked) {
        return checked.error();
    }
    return supposing(query, [](const TrafficState& traffic) {
        const auto [finalDelay, stopDelay] = expectedScoreOf(traffic);
        return Json{{"weighted_final_delay_s", rounded(finalDelay.seconds())},
                    {"weighted_stop_delay_s", rounded(stopDelay.seconds())}};
    });
}

Result<Json> Informant::options(const Query& query) const
{
    const auto checked = check(query, {{"train", Type::Text},
                                       {"first", Type::Text},
                                       {"second", Type::Text},
                                       {"kinds", Type::Lines},
                                       {"horizon_s", Type::Seconds}});
    if (!checked) {
        return checked.error();
    }
    const Network& network = m_traffic.network();
    const auto& names = MeasureOption::kindNames;
    const auto kinds = query.arguments.value("kinds", std::vector<std::string>(names.begin(), names.end()));
    if (std::ranges::any_of(kinds, [&](const std::string& each) { return std::ranges::count(names, each) == 0; })) {
        return Refusal{fmt::format("each of kinds must be one of {}", fmt::join(names, ", "))};
    }
    const auto isWanted = [&](MeasureOption::Kind kind) {
        return std::ranges::count(kinds, names.at(static_cast<std::size_t>(kind))) > 0;
    };
    const auto documentOf = [&](std::vector<MeasureOption> all) {
        std::erase_if(all, [&](const MeasureOption& each) { return !isWanted(each.kind); });
        return optionsDocument(network.infrastructure, all);
    };
    if (query.arguments.contains("train")) {
        const Timetable& timetable = m_traffic.plan().timetable();
        const std::string train = query.arguments["train"];
        const auto run = timetable.find(train);
        return run ? Result<Json>(documentOf(runOptions(m_traffic, *run))) : Refusal{timetable.unknownTrain(train)};
    }
    const auto isMeant = [&](const char* key, const Passage& passage) {
        const std::string& name = nameOfTrip(network, m_traffic.plan(), passage.vehicle, passage.trip);
        return sameName(query.arguments.value(key, name), name);
    };
    const LabTime until = horizonOf(query);
    std::vector<MeasureOption> found;
    const Forecast drawn = forecastUntil(m_traffic, until);
    for (const SignalConflict& conflict : signalConflictsOf(drawn)) {
        if (isMeant("first", conflict.waits.first) && isMeant("second", conflict.waits.second)) {
            std::ranges::move(orderOptions(m_traffic, conflict), std::back_inserter(found));
            std::ranges::move(hurryOptions(m_traffic, drawn, conflict), std::back_inserter(found));
            if (isWanted(MeasureOption::Kind::Route)) { // These take the time.
                std::ranges::move(detourOptions(m_traffic, conflict, until), std::back_inserter(found));
            }
            if (query.arguments.contains("first") && query.arguments.contains("second")) {
                break;
            }
        }
    }
    return documentOf(std::move(found));
}

Json Informant::problem()
{
    m_posed = std::make_unique<PosedProblem>(m_scenario, m_traffic);
    Json document = namesDocument(*m_posed);
    document["displib"] = Json::parse(toDisplib(m_posed->problem()));
    return document;
}

Result<Json> Informant::solution(const Query& query) const
{
    if (const auto checked = check(query, {{"displib", Type::Object}}); !checked) {
        return checked.error();
    }
    if (!m_posed) {
        return Refusal{"no problem has been asked for"};
    }
    Diagnostics diagnostics;
    const auto read = readSolution({"displib", query.arguments.value("displib", Json::object()).dump()}, diagnostics);
    if (!read) {
        return Refusal{"the solution: " + diagnostics.all().front().cause};
    }
    const auto decisions = decisionsFor(*m_posed, m_scenario.settings, *read);
    return decisions ? Result<Json>(decisionsDocument(*decisions)) : decisions.error();
}

Result<std::vector<Decision>> decisionsFor(const PosedProblem& posed, const Settings& settings,
                                           const solver::Solution& solution)
{
    constexpr Duration margin = 20s;
    return posed.decisionsFor(solution, settings.clock.dispatching.period + settings.uncertainty.answerDelay + margin);
}

} // namespace raillab::query
