#include "support/field_bench.h"

#include <fmt/format.h>

namespace raillab {

FieldBench::FieldBench(std::shared_ptr<Network> shared, Duration latency) : Names(*shared), network(std::move(shared))
{
    controlLink.feed(railwayLink, scheduler, latency);
    railwayLink.feed(controlLink, scheduler, latency);
    QObject::connect(&controlLink, &FieldLink::received,
                     [this](const FieldMessage& message) { field.receive(message); });
    QObject::connect(&railway, &VirtualLab::violated, [this](const Violation& violation) {
        violations.push_back(
            fmt::format("{}: {} {}", network->fleet[violation.vehicle].name, nameOf(violation.kind), violation.detail));
    });
    field.start();
    wait(2 * latency);
}

void FieldBench::place(std::string_view name, const Placement& placement)
{
    railway.place(vehicle(name), placement, 0);
    field.place(vehicle(name), placement);
}

void FieldBench::drive(std::string_view name, Speed speed, bool backward)
{
    const SpeedLevels& levels = network->fleet[vehicle(name)].levels;
    field.throttles().drive(vehicle(name), levels[levels.atMost(speed)].step, backward);
}

bool FieldBench::showsProceed(std::string_view signal) const
{
    return railway.trackside()[element(signal)].aspect.proceed;
}

} // namespace raillab
