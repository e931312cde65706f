#include "raillab/control/train/train_control.h"

#include <algorithm>

namespace raillab {

TrainControl::TrainControl(const Network& network, const Itineraries& itineraries, Scheduler& scheduler,
                           FieldLevel& field)
    : m_infrastructure(network.infrastructure), m_watchers(network.infrastructure), m_trains(itineraries.size())
{
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].placement.path.empty()) {
            field.place(vehicle, itineraries[vehicle].placement);
            m_trains[vehicle] =
                std::make_unique<Train>(*this, network, scheduler, field, m_watchers, vehicle, itineraries[vehicle]);
        }
    }
}

std::vector<VehicleId> TrainControl::vehicles() const
{
    std::vector<VehicleId> placed;
    std::ranges::copy_if(m_trains.ids(), std::back_inserter(placed),
                         [&](VehicleId id) { return m_trains[id] != nullptr; });
    return placed;
}

void TrainControl::signalChanged(ElementId signal)
{
    if (const auto vehicle = watcherOf(m_infrastructure.facing(signal))) {
        m_trains[*vehicle]->signalChanged(signal);
    }
}

} // namespace raillab
