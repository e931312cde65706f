#pragma once

#include "raillab/control/field/fault_alarms.h"
#include "raillab/control/messages/reporter.h"
#include "raillab/control/routesetting/signaller.h"
#include "raillab/control/routesetting/train_commands.h"
#include "raillab/lab/instructor.h"

namespace raillab {

/// Begins and ends disruptions at their times, and tells the dispatchers what they may know: the expected end, then
/// that it has passed, and at last the true one. Where several overlap, the worst counts.
class DisruptionPlayer {
public:
    struct Hands {
        Signaller& signaller;
        TrainCommands& trainCommands;
        Instructor& instructor;
        Reporter& reporter;
        FaultAlarms& alarms;
    };

    DisruptionPlayer(std::vector<Disruption> disruptions, Scheduler& scheduler, const Infrastructure& infrastructure,
                     const TrainControl& trains, Hands hands);

    void start() { m_next.setNow(); }
    void stop() { m_next.cancel(); }
    Outcome execute(const command::Disrupt& command);
    /// Leaves only what dispatchers know: those that have begun, until their announced or guessed ends.
    void forgetFuture();
    /// Tells of the track that broken-down trains have come to stand on.
    void followTrains();

    /// Whether one is yet to begin or end.
    [[nodiscard]] bool isPending() const { return m_next.isSet(); }

private:
    enum class Stage : std::uint8_t { Ahead, AsExpected, Overdue, Over };

    struct Played : Disruption {
        Stage stage = Stage::Ahead;

        [[nodiscard]] bool isOn() const { return stage == Stage::AsExpected || stage == Stage::Overdue; }
        [[nodiscard]] std::optional<LabTime> announcedEnd() const
        {
            return stage == Stage::AsExpected ? expectedEnd : std::nullopt;
        }
    };

    void play();
    void apply(const Played& changed);
    void applyTo(CircuitId circuit, Disruption::Kind kind);
    void raiseAlarm(const Played& changed);
    [[nodiscard]] bool concerns(const Played& disruption, CircuitId circuit) const;

    std::vector<Played> m_disruptions;
    Scheduler& m_scheduler;
    const Infrastructure& m_infrastructure;
    const TrainControl& m_trains;
    Hands m_hands;
    Timer m_next;
};

} // namespace raillab
