#include "raillab/study/design.h"

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace raillab {
namespace {

namespace fs = std::filesystem;

nlohmann::json jsonOf(const StudyDesign& design)
{
    nlohmann::json json{{"draws", design.draws},    {"seed", design.seed},       {"advice", design.advice},
                        {"inputs", design.digests}, {"version", design.version}, {"command", design.command}};
    for (const auto& [name, choice, cases, caseFolder] : design.subjects) {
        json["scenarios"].push_back({{"name", name},
                                     {"file", choice.file},
                                     {"timetable", choice.timetable},
                                     {"settings", choice.settings},
                                     {"cases", cases},
                                     {"case_folder", caseFolder}});
    }
    if (!design.disruptions.empty()) {
        json["disruptions"] = {{"cases", design.disruptions}, {"with_drawn_delays", design.drawsDelays}};
    }
    for (const auto& [name, command] : design.contenders) {
        json["dispatchers"].push_back({{"name", name}, {"command", command}});
    }
    return json;
}

void takeErrors(const Diagnostics& from, Diagnostics& to)
{
    for (const Diagnostic& fault : from.all()) {
        if (fault.severity == Diagnostic::Severity::Error) {
            to.error(fault.place, fault.cause);
        }
    }
}

/// Every run of a case must meet the same files and delays, so an advice may set only how trains are driven and timed.
void checkAdvice(const StudyWish& wish, const std::string& scenario, Diagnostics& diagnostics)
{
    for (const std::string& advice : wish.design.advice) {
        ScenarioChoice choice = wish.choice;
        const std::vector<std::string> settings = settingsOfAdvice(advice);
        for (const std::string& setting : settings) {
            const auto isIn = [&](const char* table) { return setting.starts_with(table); };
            if (std::ranges::none_of(std::array{"advice.", "ato.", "regulator.", "meets."}, isIn) ||
                isIn("advice.traces") || isIn("meets.estimator")) {
                diagnostics.error({"--advice"},
                                  fmt::format("\"{}\" is not a value of advice, ato, regulator or meets", setting));
                return;
            }
            choice.settings.push_back(setting);
        }
        if (Diagnostics own; settings.size() > 1 && !openScenario(scenario, choice, own)) {
            takeErrors(own, diagnostics);
        }
    }
}

/// Checks each, and keeps its table.
void addCases(const StudyWish& wish, const std::string& scenario, StudyDesign::Subject& subject,
              std::vector<FileCopy>& copies, Diagnostics& diagnostics)
{
    const std::vector<std::string> wanted =
        (wish.cases.empty() ? wish.design.disruptions.empty() : wish.cases.front() == "all")
            ? delayCases(*findScenario(scenario, bundledFolder()))
            : wish.cases;
    for (const std::string& each : wanted) {
        ScenarioChoice choice = wish.choice;
        choice.delays = each;
        Diagnostics own; // The scenario's warnings have been given.
        const auto open = openScenario(scenario, choice, own);
        takeErrors(own, diagnostics);
        const std::string name = std::ranges::count(tableEndings, fs::path(each).extension()) > 0
                                     ? fs::path(each).stem().string()
                                     : fs::path(each).filename().string();
        if (std::ranges::count(subject.cases, name) > 0) {
            diagnostics.error({"--cases"}, fmt::format("{} is given twice", name));
        } else if (open) {
            const auto& inputs = open->loaded.inputs;
            const auto table = std::ranges::find(inputs, fs::path(open->loaded.choiceOfCopies.delays), &FileCopy::path);
            copies.push_back(
                {fs::path(subject.caseFolder) / (name + ".csv"), table == inputs.end() ? "train\n" : table->bytes});
            subject.cases.push_back(name);
        }
    }
    if (wanted.empty()) {
        subject.cases.emplace_back(ownDelays);
    }
}

bool isTable(std::string_view disruptions)
{
    return disruptions != "draw" && disruptions != "none";
}

fs::path copyOfDisruptions(const StudyDesign::Subject& subject, const std::string& name)
{
    return fs::path(subject.caseFolder) / "disruptions" / (name + ".csv");
}

/// Checks each, and keeps its table. It gives their names.
std::vector<std::string> addDisruptions(const StudyWish& wish, const std::string& scenario,
                                        const StudyDesign::Subject& subject, std::vector<FileCopy>& copies,
                                        Diagnostics& diagnostics)
{
    std::vector<std::string> names;
    for (const std::string& each : wish.design.disruptions) {
        const std::string name = !isTable(each)                            ? each
                                 : isTable(fs::path(each).stem().string()) ? fs::path(each).stem().string()
                                                                           : fs::path(each).filename().string();
        if (std::ranges::count(names, name) > 0) {
            diagnostics.error({"--disruptions"}, fmt::format("{} is given twice", name));
        }
        names.push_back(name);
        ScenarioChoice choice = wish.choice;
        choice.disruptions = each;
        Diagnostics own;
        if (const auto open = isTable(each) ? openScenario(scenario, choice, own) : std::nullopt) {
            const fs::path copy = open->loaded.choiceOfCopies.disruptions;
            copies.push_back({copyOfDisruptions(subject, name),
                              std::ranges::find(open->loaded.inputs, copy, &FileCopy::path)->bytes});
        }
        takeErrors(own, diagnostics);
    }
    return names;
}

} // namespace

ScenarioChoice StudyDesign::choiceOf(const Job& job, const fs::path& folder) const
{
    const Subject& subject = subjects[job.subject];
    const std::size_t delayCase = job.delayCase / std::max(disruptions.size(), std::size_t{1});
    ScenarioChoice choice = subject.choice;
    choice.file = folder / choice.file;
    choice.timetable = choice.timetable.empty() ? "" : folder / choice.timetable;
    if (draws > 0) {
        choice.delays = drawsDelays ? "draw" : "";
        choice.seed = seed + delayCase;
    } else if (const std::string& name = subject.cases[delayCase]; name != ownDelays) {
        choice.delays = folder / subject.caseFolder / (name + ".csv");
    }
    if (!disruptions.empty()) {
        const std::string& name = disruptions[job.delayCase % disruptions.size()];
        choice.disruptions = isTable(name) ? (folder / copyOfDisruptions(subject, name)).string() : name;
    }
    return choice;
}

std::size_t StudyDesign::jobCount() const
{
    std::size_t cases = 0;
    for (const Subject& subject : subjects) {
        cases += casesOf(subject);
    }
    return cases * jobsPerCase();
}

StudyDesign::Job StudyDesign::jobAt(std::size_t index) const
{
    Job job{0, index / jobsPerCase(), std::nullopt, "none"};
    for (; job.delayCase >= casesOf(subjects.at(job.subject)); ++job.subject) {
        job.delayCase -= casesOf(subjects[job.subject]);
    }
    if (const std::size_t variant = index % jobsPerCase(); variant > 0) {
        job.contender = (variant - 1) / advice.size();
        job.advice = advice[(variant - 1) % advice.size()];
    }
    return job;
}

Trial StudyDesign::named(Trial trial, const Job& job) const
{
    trial.scenario = subjects[job.subject].name;
    const std::size_t delayCase = job.delayCase / std::max(disruptions.size(), std::size_t{1});
    trial.delays = draws > 0 ? fmt::format("seed-{}", seed + delayCase) : subjects[job.subject].cases[delayCase];
    if (!disruptions.empty() && disruptions != std::vector<std::string>{"draw"}) {
        const std::string& name = disruptions[job.delayCase % disruptions.size()];
        trial.delays = trial.delays == ownDelays ? name : trial.delays + '+' + name;
    }
    trial.dispatcher = job.contender ? contenders[*job.contender].name : floorName;
    trial.advice = job.advice;
    return trial;
}

std::vector<std::string> settingsOfAdvice(std::string_view advice)
{
    const auto parts = split(advice, ':');
    std::vector<std::string> settings(parts.begin(), parts.end());
    settings.front().insert(0, "advice.kind=");
    return settings;
}

std::optional<StudyDesign> designStudy(const StudyWish& wish, std::vector<FileCopy>& copies, Diagnostics& diagnostics)
{
    StudyDesign design = wish.design;
    design.version = programVersion();
    for (const std::string& scenario : wish.scenarios) {
        ScenarioChoice choice = wish.choice;
        if (std::ranges::count(design.advice, "logged") > 0) {
            choice.settings.emplace_back("advice.kind=logged"); // So that a missing trace shows at once.
        }
        const auto open = openScenario(scenario, choice, diagnostics);
        if (!open) {
            continue;
        }
        checkAdvice(wish, scenario, diagnostics);
        const LoadedScenario& loaded = open->loaded;
        const fs::path folder = fs::path(inputsName) / std::to_string(design.subjects.size() + 1);
        StudyDesign::Subject subject{loaded.scenario.name, loaded.choiceOfCopies, {}, folder / "chosen" / "cases"};
        subject.choice.file = folder / subject.choice.file;
        subject.choice.timetable = subject.choice.timetable.empty() ? "" : folder / subject.choice.timetable;
        if (std::ranges::count(design.subjects, subject.name, &StudyDesign::Subject::name) > 0) {
            subject.name += fmt::format(" ({})", design.subjects.size() + 1);
        }
        for (const auto& [path, bytes] : loaded.inputs) {
            copies.push_back({folder / path, bytes});
        }
        if (design.draws == 0) {
            addCases(wish, scenario, subject, copies, diagnostics);
        }
        design.disruptions = addDisruptions(wish, scenario, subject, copies, diagnostics);
        design.subjects.push_back(std::move(subject));
    }
    for (const auto& [path, bytes] : copies) {
        design.digests[path] = digestOf(bytes);
    }
    return diagnostics.errorCount() == 0 ? std::optional(design) : std::nullopt;
}

std::string toJson(const StudyDesign& design)
{
    return jsonOf(design).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

StudyDesign designFromJson(std::string_view text)
{
    const auto json = nlohmann::json::parse(text);
    StudyDesign design{.draws = json.at("draws"),
                       .seed = json.at("seed"),
                       .advice = json.at("advice"),
                       .digests = json.at("inputs"),
                       .version = json.at("version"),
                       .command = json.at("command")};
    for (const auto& each : json.at("scenarios")) {
        design.subjects.push_back(
            {each.at("name"),
             {.file = each.at("file"), .timetable = each.at("timetable"), .settings = each.at("settings")},
             each.at("cases"),
             each.at("case_folder")});
    }
    if (json.contains("disruptions")) {
        design.disruptions = json["disruptions"].at("cases");
        design.drawsDelays = json["disruptions"].at("with_drawn_delays");
    }
    for (const auto& each : json.at("dispatchers")) {
        design.contenders.push_back({each.at("name"), each.at("command")});
    }
    return design;
}

std::string differenceBetween(const StudyDesign& a, const StudyDesign& b)
{
    const auto first = nlohmann::json::parse(toJson(a));
    const auto second = nlohmann::json::parse(toJson(b));
    std::vector<std::string> parts;
    nlohmann::json both = first;
    both.update(second);
    for (const auto& [key, value] : both.items()) {
        if (key != "command" && first.value(key, nlohmann::json()) != second.value(key, nlohmann::json())) {
            parts.push_back(key == "scenarios" ? "scenarios, cases or settings" : key);
        }
    }
    return fmt::to_string(fmt::join(parts, ", "));
}

} // namespace raillab
