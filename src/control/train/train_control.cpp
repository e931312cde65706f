#include "raillab/control/train/train_control.h"

namespace raillab {

TrainControl::TrainControl(const Network& network, const Itineraries& itineraries, Scheduler& scheduler,
                           FieldLevel& field)
    : m_infrastructure(network.infrastructure), m_watchers(network.infrastructure), m_trains(itineraries.size())
{
    for (const VehicleId vehicle : itineraries.ids()) {
        if (!itineraries[vehicle].placement.path.empty()) {
            m_vehicles.push_back(vehicle);
            field.place(vehicle, itineraries[vehicle].placement);
            m_trains[vehicle] =
                std::make_unique<Train>(*this, network, scheduler, field, m_watchers, vehicle, itineraries[vehicle]);
        }
    }
}

void TrainControl::signalChanged(ElementId signal)
{
    if (const auto vehicle = watcherOf(m_infrastructure.facing(signal))) {
        m_trains[*vehicle]->signalChanged(signal);
    }
}

} // namespace raillab
