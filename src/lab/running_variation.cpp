#include "raillab/lab/running_variation.h"

namespace raillab {

RunningVariation::RunningVariation(const UncertaintyDraws& draws, const WorkingPlan& plan,
                                   const LiveTimetable& timetable, TrainControl& trains, Scheduler& scheduler)
    : m_draws(draws), m_plan(plan), m_timetable(timetable), m_trains(trains), m_scheduler(scheduler)
{
    for (const VehicleId vehicle : plan.network().fleet.ids()) {
        m_variations.add(std::make_unique<Variation>(scheduler, [this, vehicle](bool on) { halt(vehicle, on); }));
    }
}

void RunningVariation::callLeft(RunId run, std::size_t call)
{
    const Run& current = m_plan.timetable().runs[run];
    const auto planned = current.calls[call].plannedIndex;
    if (!planned || call + 1 == current.calls.size()) {
        return;
    }
    const VehicleId id = current.vehicle;
    const Course& course = m_plan.courseOf(id, m_plan.tripOf(run));
    const std::size_t next = m_timetable.duty(id).waypoint;
    const Course::Mark from = next > 0 ? course.waypoints[next - 1] : Course::Mark{};
    const Course::Mark to = course.waypoints[next];
    const Seconds least = to.soonest - from.soonest;
    Variation& variation = *m_variations[id];
    if (const double slowness = m_draws.slowness(run, *planned); slowness > 0) {
        const Vehicle& vehicle = m_plan.network().fleet[id];
        const auto first = std::ranges::find(course.waypoints, to.hop, &Course::Mark::hop);
        const Length rest = first == course.waypoints.begin() ? Length() : std::prev(first)->at;
        const Speed passing = pointAt(fastestRun(vehicle, course.hops[to.hop], {rest, {}}), from.at).speed;
        m_trains[id].setCeiling(bend(vehicle, course.hops[to.hop], {from.at, passing}, to.at, least * (1 + slowness)));
        variation.isSlow = true;
    }
    if (const auto delay = m_draws.lineDelay(run, *planned)) {
        variation.lasts = delay->lasts;
        variation.begin.set(m_scheduler.now() + toDuration(least * delay->after));
    }
}

void RunningVariation::callReached(RunId run)
{
    const VehicleId vehicle = m_plan.timetable().runs[run].vehicle;
    m_variations[vehicle]->begin.cancel();
    if (std::exchange(m_variations[vehicle]->isSlow, false)) {
        m_trains[vehicle].setCeiling(Speed::unlimited());
    }
}

void RunningVariation::forgetFuture(Random& random, Duration meanDelay)
{
    for (const auto& variation : m_variations) {
        variation->begin.cancel();
        if (variation->end.isSet()) {
            variation->end.set(m_scheduler.now() + toDuration(toSeconds(meanDelay) * random.exponential(1)));
        }
    }
}

void RunningVariation::halt(VehicleId vehicle, bool on)
{
    m_trains[vehicle].setHalted(Driver::Halt::LineDelay, on);
    if (on) {
        m_variations[vehicle]->end.set(m_scheduler.now() + m_variations[vehicle]->lasts);
    }
}

} // namespace raillab
