#pragma once

#include "raillab/safety/way.h"
#include "raillab/virtuallab/model_train.h"

namespace raillab {

/// The watchdog's eye for flank protection and overlaps. Each function returns what is wrong, if anything.
///
/// It does not blame control for what a lever does before a train that is past its signal, since no railway can
/// prevent that.
class ProtectionWatch {
public:
    /// The vehicle in a circuit, other than the one given.
    using OtherVehicleIn = std::function<std::optional<VehicleId>(CircuitId circuit, VehicleId other)>;

    ProtectionWatch(const Network& network, const TracksideStates& trackside, const Scheduler& scheduler);

    /// Of a signal that shows proceed.
    [[nodiscard]] std::optional<std::string> passSignal(const ModelTrain& train, ElementId signal);
    [[nodiscard]] std::optional<std::string> passSwitch(const ModelTrain& train, SwitchSetting setting) const;
    /// The overlap must be vacant when a train runs into the last circuit before a signal at stop.
    [[nodiscard]] std::optional<std::string> passCounter(const ModelTrain& train, Heading counter,
                                                         const OtherVehicleIn& otherVehicleIn) const;

private:
    template <typename Predicate>
    [[nodiscard]] std::optional<std::string> gapIn(const FlankProtection& flank, Predicate counts) const;

    const Network& m_network;
    const Infrastructure& m_infrastructure;
    const TracksideStates& m_trackside;
    const Scheduler& m_scheduler;
    safety::SwitchPositions m_positions;
    bool m_hasFlanks = false;
    bool m_hasOverlaps = false;
    Table<VehicleId, FlankProtection> m_flanks; ///< Of the way from the last signal.
};

} // namespace raillab
