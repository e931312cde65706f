#pragma once

#include "raillab/bus/field_link.h"
#include "raillab/model/address_map.h"

namespace raillab {

/// Listens to the bus for devices that are tripped by hand, whether or not their address is in the map.
class AddressLearner : public QObject {
    Q_OBJECT

public:
    explicit AddressLearner(const FieldLink& bus);

signals:
    /// A detector has been occupied, or a switch or signal has changed. Of a frame that tells of several, none counts.
    void tripped(raillab::Device::Kind kind, std::uint32_t address);

private:
    using Key = std::pair<Device::Kind, std::uint32_t>;

    [[nodiscard]] std::optional<Key> tripIn(const FieldMessage& message);
    [[nodiscard]] std::optional<Key> ifChanged(Key key, int state);

    std::map<Key, int> m_states;
};

} // namespace raillab
