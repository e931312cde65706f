#pragma once

#include "raillab/lab/lab.h"
#include "raillab/protocol/ato_message.h"

namespace raillab {

/// Puts a lab's envelopes and its trains' states into profiles and reports. A segment is a route, as one protection
/// system reads it, and keeps its id for as long as the book lasts.
class ProfileBook {
public:
    explicit ProfileBook(const Lab& lab) : m_lab(lab), m_network(*lab.scenario().network) {}

    /// Nothing for a train without an envelope.
    [[nodiscard]] std::optional<ato::JourneyProfile> journeyOf(VehicleId vehicle);
    [[nodiscard]] std::optional<ato::StatusReport> statusOf(VehicleId vehicle);
    /// All that those have named so far. Each has its index as its id.
    [[nodiscard]] const std::vector<ato::SegmentProfile>& segments() const { return m_segments; }

private:
    [[nodiscard]] std::int64_t segmentOf(const RoutePtr& route, const Vehicle& vehicle);
    [[nodiscard]] ato::Header headerOf(VehicleId vehicle);

    const Lab& m_lab;
    const Network& m_network;
    std::vector<ato::SegmentProfile> m_segments;
    std::map<std::pair<std::vector<ElementId>, ProtectionSystem>, std::int64_t> m_ids;
    std::map<VehicleId, std::int64_t> m_counters;
};

} // namespace raillab
