#pragma once

#include "raillab/control/field_level.h"
#include "raillab/core/phrase.h"
#include "raillab/model/command.h"

namespace raillab {

/// What an alarm is about.
struct Trouble {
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
        Unexplained,
        Miscount,
        Silent,
        Drift,
        AllStopped
    };

    Kind kind;
    std::optional<Device::Part> part;

    friend auto operator<=>(const Trouble&, const Trouble&) = default;
};

/// As the journal has it.
[[nodiscard]] std::string_view nameOf(Trouble::Kind kind);
/// The command with which the operator says that the remedy is done, if it needs one.
[[nodiscard]] std::optional<Command> commandFor(const Trouble& trouble);

/// Where a head is, for someone who stands at the model.
struct Whereto {
    std::string centimetres;
    std::string before; ///< A signal, a switch or the end of the track.
};

[[nodiscard]] Whereto wheretoOf(const Infrastructure& infrastructure, const Placement& placement, double scale);
[[nodiscard]] Phrase describePlace(const Network& network, VehicleId vehicle, const Placement& placement, double scale);

/// The alarms that are open. Each lasts for as long as its cause.
class Troubles : public QObject {
    Q_OBJECT

public:
    struct Report {
        LabTime since;
        Phrase what;
        Phrase remedy;
    };

    Troubles(const Network& network, const Scheduler& scheduler) : m_network(network), m_scheduler(scheduler) {}

    /// `details` are the two parts of a Whereto for a vehicle that is astray, or its drift in per cent.
    void set(const Trouble& trouble, bool isOpen, const std::vector<std::string>& details = {});
    /// These, and no others of their kind.
    void setAll(Trouble::Kind kind, const std::vector<Device::Part>& parts);

    [[nodiscard]] const std::map<Trouble, Report>& open() const { return m_open; }
    [[nodiscard]] bool isOpen(Trouble::Kind kind) const;

signals:
    void changed(const raillab::Trouble& trouble, const raillab::Troubles::Report& report, bool isOpen);

private:
    [[nodiscard]] std::pair<Phrase, Phrase> wordsFor(const Trouble& trouble,
                                                     const std::vector<std::string>& details) const;

    const Network& m_network;
    const Scheduler& m_scheduler;
    std::map<Trouble, Report> m_open;
};

} // namespace raillab
