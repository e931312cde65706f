#pragma once

#include "raillab/control/field/field_level.h"
#include "raillab/core/phrase.h"
#include "raillab/model/command.h"

namespace raillab {

/// What an alarm is about.
struct FaultAlarm {
    enum class Kind : std::uint8_t {
        BusLost,
        StationLost,
        PowerOff,
        ShortCircuit,
        StopButton,
        Runaway,
        Overdue,
        Unlocated,
        Undetected,
        SwitchLate,
        SwitchLost,
        SwitchWrong,
        SignalFailed,
        LeverConflict,
        LeverRoute,
        Unexplained,
        Miscount,
        Silent,
        Drift,
        StopUnconfirmed,
        BusErrors,
        Handheld,
        Misplaced,
        TrackUnknown,
        Closed,
        OutOfOrder,
        Restricted,
        BrokenDown,
        AllStopped
    };

    Kind kind;
    std::optional<Device::Part> part;

    friend auto operator<=>(const FaultAlarm&, const FaultAlarm&) = default;
};

/// As the journal has it.
[[nodiscard]] std::string_view nameOf(FaultAlarm::Kind kind);
/// The command with which the operator says that the remedy is done, if it needs one.
[[nodiscard]] std::optional<Command> commandFor(const FaultAlarm& alarm);

/// Where a head is, for someone who stands at the model.
struct PlaceOnModel {
    std::string centimetres;
    std::string before; ///< A signal, a switch or the end of the track.
};

[[nodiscard]] PlaceOnModel placeOnModel(const Infrastructure& infrastructure, const Placement& placement, double scale);
[[nodiscard]] Phrase describePlace(const Network& network, VehicleId vehicle, const Placement& placement, double scale);

/// The alarms that are open. Each lasts for as long as its cause.
class FaultAlarms : public QObject {
    Q_OBJECT

public:
    struct Report {
        LabTime since;
        Phrase what;
        Phrase remedy;
    };

    FaultAlarms(const Network& network, const Scheduler& scheduler) : m_network(network), m_scheduler(scheduler) {}

    /// `details` are the two parts of a PlaceOnModel for a vehicle that is astray, and where it has been
    /// seen; or its drift in per cent; or anything if the interface has left the bus; or the name of a disruption and
    /// its expected end, which may be empty.
    void set(const FaultAlarm& alarm, bool isOpen, const std::vector<std::string>& details = {});
    /// These, and no others of their kind.
    void setAll(FaultAlarm::Kind kind, const std::vector<Device::Part>& parts);

    [[nodiscard]] const std::map<FaultAlarm, Report>& open() const { return m_open; }
    [[nodiscard]] bool isOpen(FaultAlarm::Kind kind) const;

signals:
    void changed(const raillab::FaultAlarm& alarm, const raillab::FaultAlarms::Report& report, bool isOpen);

private:
    [[nodiscard]] std::pair<Phrase, Phrase> wordsFor(const FaultAlarm& alarm,
                                                     const std::vector<std::string>& details) const;

    const Network& m_network;
    const Scheduler& m_scheduler;
    std::map<FaultAlarm, Report> m_open;
};

} // namespace raillab
