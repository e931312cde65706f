#include "raillab/editing/timetable_check.h"

#include "raillab/formats/timetable_file.h"
#include "raillab/planning/timetable_edits.h"

namespace raillab {
namespace {

/// By way of the file's text, so that the runs meet the checks that a timetable's file does.
Timetable readAsFile(const TimetableRouter& router, std::vector<RunRows> runs, Diagnostics& diagnostics)
{
    if (runs.empty()) {
        return {};
    }
    const Network& network = router.network();
    ListedTimetable listed =
        readTimetable({"timetable.csv", writeTimetableRows({.runs = std::move(runs)})}, diagnostics);
    stopWhereDwellIsGiven(listed, network.infrastructure, diagnostics);
    if (network.fleet.empty()) {
        diagnostics.error({}, "there is no vehicle");
    }
    return resolveTimetable(listed, network.infrastructure, network.fleet, router.settings().dwells, diagnostics);
}

std::vector<std::string> errorCausesOf(const Diagnostics& diagnostics)
{
    std::vector<std::string> causes;
    for (const Diagnostic& each : diagnostics.all()) {
        if (each.severity == Diagnostic::Severity::Error && std::ranges::count(causes, each.cause) == 0) {
            causes.push_back(each.cause);
        }
    }
    return causes;
}

/// Leaves runs out of a timetable until the others can be run.
class UnroutableRuns {
public:
    UnroutableRuns(const TimetableRouter& router, Timetable timetable) : m_router(router), m_rest(std::move(timetable))
    {
    }

    std::unique_ptr<RoutedTimetable> routeTheOthers()
    {
        for (;;) {
            Diagnostics diagnostics;
            if (auto routed = m_router.route(m_rest, diagnostics)) {
                return routed;
            }
            const Diagnostic& first = diagnostics.all().front();
            if (!leaveOutThoseThatFailAlone(diagnostics) && !leaveOutLatestThatHelps(first.cause)) {
                leaveOut(withNumber(blamedFor(first).number), first.cause);
            }
        }
    }

    [[nodiscard]] const std::map<std::string, std::string>& causesByNumber() const { return m_causes; }

private:
    using Selection = std::function<bool(const Run&)>;

    [[nodiscard]] static Selection withNumber(const std::string& number)
    {
        return [number](const Run& run) { return run.number == number; };
    }

    [[nodiscard]] const Run& blamedFor(const Diagnostic& fault) const
    {
        const auto blamed = std::ranges::find_if(m_rest.runs, [&](const Run& run) {
            return std::ranges::count(run.calls, fault.place.line, &Call::line) > 0;
        });
        return blamed != m_rest.runs.end() ? *blamed : *std::prev(m_rest.runs.end());
    }

    void leaveOut(const Selection& isLeftOut, const std::string& cause)
    {
        for (const Run& run : runsWhere(m_rest, isLeftOut).runs) {
            m_causes[run.number] = cause;
        }
        m_rest = runsWhere(m_rest, std::not_fn(isLeftOut));
    }

    bool leaveOutThoseThatFailAlone(const Diagnostics& diagnostics)
    {
        std::map<std::string, std::string> failing;
        for (const Diagnostic& fault : diagnostics.all()) {
            const Run& run = blamedFor(fault);
            if (const auto alone = m_router.route(std::array{run}); !alone) {
                failing[run.number] = alone.error().reason;
            }
        }
        for (const auto& [number, cause] : failing) {
            leaveOut(withNumber(number), cause);
        }
        return !failing.empty();
    }

    /// A deadlock is nobody's fault alone. The runs that were added last are the likeliest to have brought it, and
    /// else all those of one vehicle.
    bool leaveOutLatestThatHelps(const std::string& cause)
    {
        constexpr std::size_t mostOfAKind = 20;
        std::vector<Selection> selections;
        for (const Run& run : m_rest.runs | std::views::reverse | std::views::take(mostOfAKind)) {
            selections.push_back(withNumber(run.number));
        }
        std::set<VehicleId> vehicles;
        for (const Run& run : m_rest.runs | std::views::reverse) {
            if (vehicles.size() < mostOfAKind && vehicles.insert(run.vehicle).second) {
                selections.emplace_back([vehicle = run.vehicle](const Run& each) { return each.vehicle == vehicle; });
            }
        }
        const Scenario scenario = m_router.scenarioFor(m_rest);
        for (std::size_t index = 0; index < selections.size() && m_triesLeft > 0; ++index, --m_triesLeft) {
            Diagnostics stillFails;
            if (WorkingPlan::create(*scenario.network, runsWhere(m_rest, std::not_fn(selections[index])), stillFails)) {
                leaveOut(selections[index], cause);
                return true;
            }
        }
        return false;
    }

    const TimetableRouter& m_router;
    Timetable m_rest;
    std::map<std::string, std::string> m_causes;
    std::size_t m_triesLeft = 80; ///< Each routes the whole timetable, and the user is waiting.
};

} // namespace

Result<Run> readRun(const TimetableRouter& router, const RunRows& rows)
{
    Diagnostics diagnostics;
    const Timetable timetable = readAsFile(router, {rows}, diagnostics);
    if (diagnostics.errorCount() > 0 || timetable.runs.empty()) {
        return Refusal{diagnostics.errorCount() > 0 ? errorCausesOf(diagnostics).front() : "the run cannot be read"};
    }
    return timetable.runs[RunId()];
}

TimetableCheck::TimetableCheck(const TimetableRouter& router, const TimetableRows& rows) : runs(rows.runs.size())
{
    Diagnostics diagnostics;
    read = readAsFile(router, rows.runs, diagnostics);
    if (diagnostics.errorCount() > 0) {
        std::vector<RunRows> sound;
        for (std::size_t index = 0; index < runs.size(); ++index) {
            Diagnostics own;
            readAsFile(router, {rows.runs[index]}, own);
            runs[index].faults = errorCausesOf(own);
            if (runs[index].faults.empty()) {
                sound.push_back(rows.runs[index]);
            }
        }
        read = readAsFile(router, std::move(sound), diagnostics);
    }
    wasReadWithWarnings = diagnostics.count(Diagnostic::Severity::Warning) > 0;

    UnroutableRuns unroutable(router, read);
    routed = unroutable.routeTheOthers();
    outlook = std::make_unique<DelayForecast>(TrafficState(routed->scenario(), routed->plan()));
    for (std::size_t index = 0; index < runs.size(); ++index) {
        const std::string& number = rows.runs[index].number;
        runs[index].read = read.find(number);
        runs[index].routed = routed->timetable().find(number);
        if (unroutable.causesByNumber().contains(number)) {
            runs[index].faults = {unroutable.causesByNumber().at(number)};
        }
    }
}

std::size_t TimetableCheck::indexOfRouted(RunId run) const
{
    return static_cast<std::size_t>(std::ranges::find(runs, std::optional(run), &CheckedRun::routed) - runs.begin());
}

} // namespace raillab
