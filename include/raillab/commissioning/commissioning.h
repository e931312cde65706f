#pragma once

#include "raillab/control/field/link_watch.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/lab/crash_guard.h"
#include "raillab/lab/pacer.h"
#include "raillab/lab/railway.h"

namespace raillab {

/// A railway with its field level but without interlocking or timetable, to commission it and to calibrate vehicles.
/// It begins empty.
class Commissioning : public QObject {
    Q_OBJECT

public:
    /// Nothing if the railway cannot be reached. The clock waits for its pacer's start().
    [[nodiscard]] static std::unique_ptr<Commissioning>
    open(OpenScenario scenario, double speed, const CrashGuardOptions& options, Diagnostics& diagnostics);
    ~Commissioning() override;

    [[nodiscard]] const Network& network() const { return *m_open.loaded.scenario.network; }
    [[nodiscard]] const std::string& name() const { return m_open.loaded.scenario.name; }
    [[nodiscard]] const Itineraries& itineraries() const { return m_open.plan.itineraries(); }
    [[nodiscard]] Scheduler& scheduler() { return m_scheduler; }
    [[nodiscard]] Pacer& pacer() { return m_pacer; }
    [[nodiscard]] Railway& railway() { return m_railway; }
    [[nodiscard]] FieldLevel& field() { return m_field; }
    [[nodiscard]] LinkWatch& links() { return m_links; }
    [[nodiscard]] const FaultAlarms& alarms() const { return m_alarms; }

    /// The operator has put it there. On the virtual lab, this does that.
    void place(VehicleId vehicle, const Placement& placement);
    /// Drives it a few centimetres forward and back, to show that it is the right one and faces the right way.
    void nudge(VehicleId vehicle);
    void stopAll();
    /// Whether readdress() can work for it: it has no codes for aspects, and is no vehicle.
    [[nodiscard]] bool canReaddress(const Device& device) const;
    /// Saves it in the address map too. A device that has had that address gets this one's old. Returns those that have
    /// changed.
    Result<std::vector<Device>, Phrase> readdress(const Device& device, std::uint32_t address);

private:
    Commissioning(OpenScenario scenario, double speed);
    void pulse();

    OpenScenario m_open;
    Scheduler m_scheduler;
    Pacer m_pacer;
    Railway m_railway;
    FieldLevel m_field;
    FaultAlarms m_alarms;
    LinkWatch m_links;
    Timer m_pulse;
    int m_stops = 0;
    std::unique_ptr<CrashGuard> m_crashGuard;
};

} // namespace raillab
