#pragma once

#include "raillab/interlocking/events.h"
#include "raillab/interlocking/obstacle.h"
#include "raillab/model/settings.h"

namespace raillab {

/// The routes that trains have asked for and not yet got, in the order in which they are served.
class WaitingList {
public:
    struct Entry {
        RouteRequest request;
        std::optional<Obstacle> obstacle; ///< That it met last.
    };

    WaitingList(const Network& network, WaitingOrder order) : m_network(network), m_order(order) {}

    /// It replaces the vehicle's earlier request.
    void add(RouteRequest request);
    void remove(VehicleId vehicle);

    [[nodiscard]] std::span<Entry> entries() { return m_entries; }
    /// Null unless the vehicle waits.
    [[nodiscard]] const Entry* find(VehicleId vehicle) const;
    /// Why the vehicle's request waits, if it does.
    [[nodiscard]] std::optional<Obstacle> obstacleFor(VehicleId vehicle) const;
    [[nodiscard]] bool isAnyHeldBy(const Obstacle& obstacle) const;

private:
    const Network& m_network;
    WaitingOrder m_order;
    std::vector<Entry> m_entries;
};

} // namespace raillab
