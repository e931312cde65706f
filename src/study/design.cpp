#include "raillab/study/design.h"

#include "raillab/core/text.h"

#include <QProcess>
#include <QStandardPaths>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>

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
    for (const auto& [name, command, files] : design.contenders) {
        json["dispatchers"].push_back({{"name", name}, {"command", command}});
        if (!files.empty()) {
            json["dispatcher_files"][name] = files;
        }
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

/// Every run of a case must meet the same files and delays, so only how trains are driven, timed or dispatched may
/// differ.
void checkOwnSettings(const std::string& scenario, ScenarioChoice choice, const std::vector<std::string>& settings,
                      bool isOfAdvice, Diagnostics& diagnostics)
{
    static const std::vector<std::string_view> ofAdvice{"advice.", "ato.", "regulator.", "meets."};
    static const std::vector<std::string_view> ofDispatcher{"dispatch.",
                                                            "forecast.",
                                                            "regulator.",
                                                            "meets.",
                                                            "link.",
                                                            "uncertainty.answer_delay_s",
                                                            "uncertainty.thinking_factor"};
    for (const std::string& setting : settings) {
        const auto isIn = [&](std::string_view table) { return setting.starts_with(table); };
        if (std::ranges::none_of(isOfAdvice ? ofAdvice : ofDispatcher, isIn) || isIn("advice.traces") ||
            isIn("meets.estimator")) {
            diagnostics.error({isOfAdvice ? "--advice" : "--dispatchers"},
                              fmt::format("\"{}\" is not a value of {}", setting,
                                          isOfAdvice ? "advice, ato, regulator or meets"
                                                     : "dispatch, forecast, regulator, meets or link, nor the cost of "
                                                       "thinking; give it to a scenario, or to --set"));
            return;
        }
        choice.settings.push_back(setting);
    }
    if (Diagnostics own; settings.size() > (isOfAdvice ? 1 : 0) && !openScenario(scenario, choice, own)) {
        takeErrors(own, diagnostics);
    }
}

/// Its program, each word or value of an option that is a file, and the module after `-m`.
std::map<std::string, std::string> digestsOfFilesIn(const std::string& command)
{
    std::map<std::string, std::string> digests;
    std::error_code ignored;
    const auto add = [&](const std::string& name, const fs::path& path) {
        if (is_regular_file(path, ignored)) {
            std::ifstream file(path, std::ios::binary);
            digests[name] = digestOf(std::string(std::istreambuf_iterator<char>(file), {}));
        }
    };
    const QStringList words = QProcess::splitCommand(QString::fromStdString(command));
    add(words.value(0).toStdString(), QStandardPaths::findExecutable(words.value(0)).toStdString());
    for (qsizetype index = 0; index < words.size(); ++index) {
        const std::string word = words[index].toStdString();
        const std::string value = word.substr(word.find('=') + 1);
        add(word, word);
        add(value, value);
        if (index > 0 && words[index - 1] == "-m") { // A module of Python's.
            const std::string module = replaced(word, ".", "/");
            add(module + ".py", module + ".py");
            for (const auto& entry : fs::directory_iterator(module, ignored)) {
                add(entry.path(), entry.path().extension() == ".py" ? entry.path() : "");
            }
        }
    }
    return digests;
}

/// A file's own name may have a colon too.
std::pair<std::string, std::vector<std::string>> splitScenario(const std::string& given)
{
    std::error_code ignored;
    const std::size_t equals = fs::exists(given, ignored) ? std::string::npos : given.find('=');
    const std::size_t colon = equals == std::string::npos ? equals : given.rfind(':', equals);
    return {given.substr(0, colon), ownSettingsOf(colon == std::string::npos ? "" : given.substr(colon))};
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
    choice.seed = seed + delayCase;
    if (draws > 0) {
        choice.delays = drawsDelays ? "draw" : "";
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

std::vector<std::string> ownSettingsOf(std::string_view name)
{
    const auto parts = split(name, ':');
    return {std::next(parts.begin()), parts.end()};
}

std::vector<std::string> settingsOfAdvice(std::string_view advice)
{
    std::vector<std::string> settings = ownSettingsOf(advice);
    settings.insert(settings.begin(), fmt::format("advice.kind={}", split(advice, ':').front()));
    return settings;
}

std::optional<StudyDesign> designStudy(const StudyWish& asked, std::vector<FileCopy>& copies, Diagnostics& diagnostics)
{
    StudyDesign design = asked.design;
    design.version = programVersion();
    for (Contender& contender : design.contenders) {
        contender.files = digestsOfFilesIn(contender.command);
    }
    for (const std::string& given : asked.scenarios) {
        const auto [scenario, ownSettings] = splitScenario(given);
        StudyWish wish = asked;
        std::ranges::copy(ownSettings, std::back_inserter(wish.choice.settings));
        ScenarioChoice choice = wish.choice;
        if (std::ranges::count(design.advice, "logged") > 0) {
            choice.settings.emplace_back("advice.kind=logged"); // So that a missing trace shows at once.
        }
        const auto open = openScenario(scenario, choice, diagnostics);
        if (!open) {
            continue;
        }
        for (const std::string& advice : design.advice) {
            checkOwnSettings(scenario, wish.choice, settingsOfAdvice(advice), true, diagnostics);
        }
        for (const Contender& contender : design.contenders) {
            checkOwnSettings(scenario, wish.choice, ownSettingsOf(contender.name), false, diagnostics);
        }
        const LoadedScenario& loaded = open->loaded;
        const fs::path folder = fs::path(inputsName) / std::to_string(design.subjects.size() + 1);
        StudyDesign::Subject subject{loaded.scenario.name, loaded.choiceOfCopies, {}, folder / "chosen" / "cases"};
        subject.choice.file = folder / subject.choice.file;
        subject.choice.timetable = subject.choice.timetable.empty() ? "" : folder / subject.choice.timetable;
        subject.name += ownSettings.empty() ? "" : fmt::format(", {}", fmt::join(ownSettings, ", "));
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
        Contender& contender = design.contenders.emplace_back(Contender{each.at("name"), each.at("command")});
        contender.files =
            json.value("dispatcher_files", nlohmann::json::object()).value(contender.name, contender.files);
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
        if (key != "command" && key != "dispatcher_files" &&
            first.value(key, nlohmann::json()) != second.value(key, nlohmann::json())) {
            parts.push_back(key == "scenarios" ? "scenarios, cases or settings" : key);
        }
    }
    return fmt::to_string(fmt::join(parts, ", "));
}

} // namespace raillab
