#include "raillab/lab/modules.h"

namespace raillab {

Modules::Modules(const Scenario& given, WorkingPlan workingPlan, const Hardware& hardware, double speed)
    : scenario(given), network(*given.network), plan(std::move(workingPlan)), delays(given.delays),
      draws(given.settings.uncertainty, given.seed), schedule(given.timetable, plan, delays, given.settings.control),
      scheduler(schedule.clockStart()), railway(given, hardware, speed, scheduler),
      clock(scheduler, given.settings.clock),
      field(network, railway.setup(), scheduler, railway.links().bus(), railway.links().station()),
      alarms(network, scheduler), trains(network, plan.itineraries(), scheduler, field),
      tracker(network, scheduler, field, trains, alarms), box(network, scheduler, field),
      timetable(network, given.timetable, plan, schedule, scheduler, trains),
      measures(network, given.timetable, plan, timetable, trains, scheduler),
      autopilot(given, plan, timetable, trains, scheduler),
      onboard(given, plan, schedule, timetable, trains, autopilot, scheduler),
      waiting(network, given.settings.control.waitingOrder),
      orders(network, plan, timetable, trains, waiting, scheduler, given.settings.control.longestOrderedWait),
      allocator(scheduler, waiting, box, orders, timetable, plan),
      routeSetter(given, timetable, trains, onboard.corridors(), box.interlocking(), allocator, scheduler),
      entryPredictor(network, plan, schedule, timetable, draws, scheduler, given.settings.control.entryNotice),
      reporter(network, given.timetable, plan, timetable, orders, trains, draws, scheduler),
      messageHandler(network.infrastructure, plan, measures, orders, onboard),
      explainer(field, box.interlocking(), waiting, trains, timetable, routeSetter),
      signaller(network, field, box, trains, timetable, routeSetter, explainer),
      trainCommands(box, trains, timetable, routeSetter),
      instructor(delays, given.timetable, timetable, box.interlocking().locks(), field, railway.model()),
      disruptions(given.disruptions, scheduler, network.infrastructure, trains,
                  {signaller, trainCommands, instructor, reporter, alarms}),
      variation(draws, plan, timetable, trains, scheduler), lastMove(scheduler.now())
{
    draws.varyDwells(given.timetable, delays);
    if (hardware.setup.isFallible) {
        links.emplace(scheduler, field, railway.links().bus(), railway.links().station(), alarms);
        tracksideWatch.emplace(network, scheduler, field, alarms, box.interlocking(), waiting, signaller);
        replacement.emplace(network.infrastructure, field.aspects(), trains);
        supervisor.emplace(network, scheduler, field, alarms, *links, *tracksideWatch, tracker, trains, trainCommands);
    }
    if (given.settings.advice.kind == AdviceSettings::Kind::Envelope) {
        trackside.emplace(given, plan, timetable, reporter, autopilot, onboard, scheduler);
    } else if (given.settings.advice.needsForecast()) {
        trafficAdvisor.emplace(given, plan, delays, reporter, onboard, scheduler);
    }
    if (trackside || trafficAdvisor) {
        clock.addAdviceBeat();
    }
}

} // namespace raillab
