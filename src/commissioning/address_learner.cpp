#include "raillab/commissioning/address_learner.h"

namespace raillab {

AddressLearner::AddressLearner(const FieldLink& bus)
{
    connect(&bus, &FieldLink::carried, this, [this, &bus](const CanFrame& frame, bool isSent) {
        std::multimap<Device::Kind, std::uint32_t> trips;
        for (const FieldMessage& message : isSent ? std::vector<FieldMessage>() : bus.profile().decode(frame)) {
            if (const auto trip = tripIn(message)) {
                trips.insert(*trip);
            }
        }
        for (const auto& [kind, address] : trips) {
            if (trips.count(kind) == 1) {
                emit tripped(kind, address);
            }
        }
    });
}

std::optional<AddressLearner::Key> AddressLearner::tripIn(const FieldMessage& message)
{
    using enum Device::Kind;
    using Found = std::optional<Key>;
    return std::visit(Overloaded{
                          [](const field::AxlePassed& m) {
                              return Found({Detector, m.counter});
                          },
                          [&](const field::AxleCount& m) {
                              return ifChanged({Detector, m.counter}, m.up * 256 + m.down);
                          },
                          [&](const field::Occupancy& m) {
                              const Found change = ifChanged({Detector, m.detector}, m.occupied ? 1 : 0);
                              return m.occupied ? change : std::nullopt;
                          },
                          [&](const field::SwitchState& m) {
                              return ifChanged({Switch, m.toe}, m.diverging ? 1 : 0);
                          },
                          [&](const field::SignalState& m) {
                              return ifChanged({Signal, m.signal}, m.aspect.proceed ? 1 : 0);
                          },
                          [](const auto& /*other*/) { return Found(); },
                      },
                      message);
}

std::optional<AddressLearner::Key> AddressLearner::ifChanged(Key key, int state)
{
    const auto [known, isNew] = m_states.try_emplace(key, state);
    return isNew || std::exchange(known->second, state) != state ? std::optional(key) : std::nullopt;
}

} // namespace raillab
