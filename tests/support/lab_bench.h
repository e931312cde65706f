#pragma once

#include "raillab/dispatch/dispatcher.h"
#include "raillab/evaluation/summary.h"
#include "raillab/formats/scenario_loader.h"
#include "raillab/lab/lab.h"
#include "support/files.h"
#include "support/sketch.h"

#include <gmock/gmock.h>

namespace raillab {

/// `timetable` is railML, or rows of `train,station,arrival,departure,track,min_dwell_s`. `delays` is a whole table.
/// These throw if there is a fault.
[[nodiscard]] Scenario scenarioOf(const std::shared_ptr<const Network>& network, std::string_view timetable,
                                  std::string_view delays = "", const Settings& settings = {});
[[nodiscard]] Scenario bundled(std::string_view name, ScenarioChoice choice = {});

/// From the texts of a hardware file and a faults file. It throws if there is a fault.
[[nodiscard]] Hardware hardwareOf(const Network& network, std::string_view hardware, std::string_view faults);

[[nodiscard]] WorkingPlan planOf(const Scenario& scenario);

/// A whole lab, with its journal.
struct LabBench : Names {
    explicit LabBench(Scenario given, const Hardware& hardware = {});

    void runUntil(std::string_view clock) { lab.scheduler().runUntil(at(clock)); }
    void runToEnd();
    /// To the end, under a built-in dispatcher.
    void dispatch(DispatchMethod method = solver::Method::Auto);
    /// Each as `what: why`.
    [[nodiscard]] std::vector<std::string> decisions() const;
    /// Sends one answer of a dispatcher. Returns `done`, or the reasons of its rejections, a line each.
    std::string tell(const std::vector<std::string>& lines);
    /// Returns `done`, or why it is refused.
    std::string command(const Command& command);
    /// What has gone over the wire, each line after its time.
    [[nodiscard]] std::vector<std::string> wire() const;

    [[nodiscard]] RunId run(std::string_view train) const { return scenario.timetable.find(train).value(); }
    [[nodiscard]] const CallResult& call(std::string_view train, std::string_view code) const;
    /// In seconds after `clock`.
    [[nodiscard]] double arrival(std::string_view train, std::string_view code, std::string_view clock) const;
    [[nodiscard]] double departure(std::string_view train, std::string_view code, std::string_view clock) const;
    /// When the vehicle's first route from the signal was locked.
    [[nodiscard]] LabTime locked(std::string_view name, std::string_view signal) const;

    /// Incidents and unfinished work.
    [[nodiscard]] std::vector<std::string> troubles() const;
    /// The journal without its levels and circuits, to explain a failure.
    [[nodiscard]] std::string story() const;

    template <typename Wanted>
    [[nodiscard]] std::vector<std::pair<LabTime, Wanted>> events() const
    {
        std::vector<std::pair<LabTime, Wanted>> found;
        for (const JournalEntry& entry : journal) {
            if (const auto* wanted = std::get_if<Wanted>(&entry.event)) {
                found.emplace_back(entry.time, *wanted);
            }
        }
        return found;
    }

    Scenario scenario;
    Lab lab;
    std::vector<JournalEntry> journal;
};

/// Three stations on a single track, 5 km apart, each with a main track 1 and a loop 2:
///
///        P2    2    N2              P2    2    N2              P2    2    N2
///     |----------------\         /----------------\         /----------------|
///     |-----------------*--F--A-*------------------*--F--A-*-----------------|
///        P1    1    N1              P1    1    N1              P1    1    N1
///              A                          B                          C
extern const std::string_view threeStations;

/// A lab on those three stations, with the plain vehicles RB and RE.
struct ThreeStations : LabBench {
    explicit ThreeStations(std::string_view timetable, std::string_view delays = "", const Settings& settings = {});

    /// Runs to the end, and expects no trouble.
    void finish();
};

} // namespace raillab
