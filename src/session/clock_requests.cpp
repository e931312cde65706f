#include "clock_requests.h"

namespace raillab {

published::Clock clockOf(const Pacer& pacer)
{
    return {pacer.isRunning(), pacer.isHeld(), pacer.isBound(), pacer.speed(), pacer.goal()};
}

std::optional<Outcome> steerClock(Pacer& pacer, const Scheduler& scheduler, const Request& request)
{
    const auto* goal = std::get_if<request::RunTo>(&request);
    const auto* speed = std::get_if<request::SetSpeed>(&request);
    if (holds_alternative<request::StartClock>(request)) {
        pacer.start();
    } else if (goal == nullptr && speed == nullptr && !holds_alternative<request::PauseClock>(request)) {
        return std::nullopt;
    } else if (pacer.isBound()) {
        return phrase("a real railway cannot be hurried");
    } else if (goal != nullptr) {
        pacer.runTo(goal->time);
    } else if (speed == nullptr) {
        scheduler.isCalling() ? pacer.interrupt() : pacer.pause();
    } else if (speed->speed > 0) {
        pacer.setSpeed(speed->speed);
    } else {
        return phrase("the clock's speed must be above 0");
    }
    return Done{};
}

} // namespace raillab
