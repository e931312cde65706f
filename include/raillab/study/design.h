#pragma once

#include "raillab/study/trials.h"

namespace raillab {

/// What a study is to run. Studies with equal designs give equal results.
struct StudyDesign {
    struct Subject {
        std::string name;
        ScenarioChoice choice;          ///< Of the copies, relative to the study's folder.
        std::vector<std::string> cases; ///< With a table each in `caseFolder`. None if delays are drawn.
        std::string caseFolder;
    };

    /// One operation. Those of a case follow each other, the floor first.
    struct Job {
        std::size_t subject;
        std::size_t delayCase;
        std::optional<std::size_t> contender;
        std::string advice;
    };

    std::vector<Subject> subjects;
    std::size_t draws = 0;
    std::uint64_t seed = 1; ///< Of the first draw. The others count on from it.
    std::vector<Contender> contenders;
    std::vector<std::string> advice{"none"};
    std::map<std::string, std::string> digests; ///< Of the copies, by path.
    std::string version;                        ///< Of RailLab.
    std::string command;                        ///< That reproduces it. It is no part of the comparison.
    /// `draw`, `none`, or names of tables in each `caseFolder`. Each meets each delay case.
    std::vector<std::string> disruptions;
    bool drawsDelays = true; ///< Or else only disruptions.

    [[nodiscard]] std::size_t casesOf(const Subject& subject) const
    {
        return (draws > 0 ? draws : subject.cases.size()) * std::max(disruptions.size(), std::size_t{1});
    }
    /// The files and seed of a job, in a study's folder.
    [[nodiscard]] ScenarioChoice choiceOf(const Job& job, const std::filesystem::path& folder) const;
    [[nodiscard]] std::size_t jobsPerCase() const { return 1 + contenders.size() * advice.size(); }
    [[nodiscard]] std::size_t jobCount() const;
    [[nodiscard]] Job jobAt(std::size_t index) const;
    /// Gives the trial the names of the job.
    [[nodiscard]] Trial named(Trial trial, const Job& job) const;
};

/// Every `count`th case, beginning with that of this number.
struct Shard {
    std::size_t number = 1;
    std::size_t count = 1;

    [[nodiscard]] bool has(const StudyDesign& design, std::size_t job) const
    {
        return job / design.jobsPerCase() % count == number - 1;
    }
    friend bool operator==(Shard, Shard) = default;
};

/// A study's advice is a kind, and any number of settings of its own: `envelope:ato.equipped_percent=50`.
[[nodiscard]] std::vector<std::string> settingsOfAdvice(std::string_view advice);
/// Those that follow a dispatcher's or a scenario's name: `auto:dispatch.horizon_min=10`.
[[nodiscard]] std::vector<std::string> ownSettingsOf(std::string_view name);

/// What a user asks for.
struct StudyWish {
    std::vector<std::string> scenarios;
    ScenarioChoice choice;
    std::vector<std::string> cases; ///< Without any, all that each scenario has.
    StudyDesign design;             ///< But for its subjects, digests and version.
};

/// Loads every scenario and case, and adds their files to `copies`. Nothing if one has an error.
[[nodiscard]] std::optional<StudyDesign> designStudy(const StudyWish& asked, std::vector<FileCopy>& copies,
                                                     Diagnostics& diagnostics);

[[nodiscard]] std::string toJson(const StudyDesign& design);
/// It throws if the text is anything else.
[[nodiscard]] StudyDesign designFromJson(std::string_view text);
/// In which of its parts one design differs from another. Empty if in none, or only in the files of its dispatchers.
[[nodiscard]] std::string differenceBetween(const StudyDesign& a, const StudyDesign& b);

/// The name of the one case of a scenario that has no `delays` folder.
inline constexpr std::string_view ownDelays = "as given";

} // namespace raillab
