#pragma once

#include "raillab/control/timetable/live_timetable.h"

namespace raillab {

/// Makes trains slower than they could be, and stops them on the open line, as the draws say. Nobody is told.
class RunningVariation {
public:
    RunningVariation(const UncertaintyDraws& draws, const WorkingPlan& plan, const LiveTimetable& timetable,
                     TrainControl& trains, Scheduler& scheduler);

    void callLeft(RunId run, std::size_t call);
    void callReached(RunId run);
    /// No train stops that has not yet begun to, and one that stands goes on after a time from this stream.
    void forgetFuture(Random& random, Duration meanDelay);

private:
    struct Variation {
        Variation(Scheduler& scheduler, const std::function<void(bool)>& halt)
            : begin(scheduler, [halt] { halt(true); }), end(scheduler, [halt] { halt(false); })
        {
        }

        Timer begin;
        Timer end;
        Duration lasts{};
        bool isSlow = false;
    };

    void halt(VehicleId vehicle, bool on);

    const UncertaintyDraws& m_draws;
    const WorkingPlan& m_plan;
    const LiveTimetable& m_timetable;
    TrainControl& m_trains;
    const Scheduler& m_scheduler;
    Table<VehicleId, std::unique_ptr<Variation>> m_variations;
};

} // namespace raillab
