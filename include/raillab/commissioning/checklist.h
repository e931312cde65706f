#pragma once

#include "raillab/commissioning/address_learner.h"
#include "raillab/commissioning/calibration.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/lab/crash_guard.h"
#include "raillab/protocol/field_message.h"
#include "raillab/state/lab_state.h"

#include <set>

namespace raillab {

/// Commissioning as a view sees it: the state of each device and whether it has been tested, as plain values, and the
/// few things that can be done to one.
class Checklist : public QObject {
    Q_OBJECT

public:
    /// In words, or else the aspect of a signal or the position of a switch.
    using DeviceState = std::variant<Phrase, Aspect, std::optional<SwitchPosition>>;

    struct Status {
        std::string bus; ///< It is empty for the virtual lab.
        bool isLinked = false;
        bool isReady = false;      ///< Trains may run.
        std::vector<Phrase> alarm; ///< The first that is open, and its remedy.
        std::optional<Device::Part> lastDetector;
        std::optional<Device::Part> learning;
        std::optional<Phrase> news; ///< What has come of the last new address, or why the ticks are not kept.
    };

    /// Null if the railway cannot be reached. Its clock runs. The ticks of a real railway are kept in the state folder.
    [[nodiscard]] static std::unique_ptr<Checklist> open(OpenScenario scenario, double speed,
                                                         const CrashGuardOptions& options, Diagnostics& diagnostics);
    ~Checklist() override;

    [[nodiscard]] const Network& network() const;
    [[nodiscard]] const FieldSetup& setup() const;
    [[nodiscard]] Status status() const;
    /// Its switches, signals and circuits, for a track diagram.
    [[nodiscard]] LabState state() const;
    [[nodiscard]] std::string addressOf(const Device& device) const;
    /// A switch or signal is tested once it has been looked at in both its states.
    [[nodiscard]] DeviceState lookAt(const Device& device);
    [[nodiscard]] bool isTested(const Device& device) const;
    [[nodiscard]] bool canBeWorked(const Device& device) const;

    /// Throws a switch, clears or restores a signal, or takes a vehicle to be in its place.
    void work(const Device& device);
    void nudge(VehicleId vehicle);
    void stopAll();
    void releaseTrains();
    void clearTicks();

    [[nodiscard]] bool canLearn(const Device& device) const;
    /// It gets the address of the next of its kind that is tripped. Null gives that up.
    void learn(const Device* device);
    void setAddress(const Device& device, std::string_view typed);

    /// The virtual lab runs flat out until endCalibration().
    const Calibration& calibrate(VehicleId vehicle, const TestTrack& track);
    /// Null unless one is under way.
    [[nodiscard]] const Calibration* calibration() const { return m_calibration.get(); }
    void endCalibration();

signals:
    void carried(raillab::LabTime time, const raillab::CanFrame& frame, bool isSent,
                 const raillab::FrameProfile* profile);

private:
    /// What a part has done so far.
    struct History {
        std::set<bool> states;
        std::array<int, 2> events{}; ///< Of a counter by direction.
    };

    explicit Checklist(std::unique_ptr<Commissioning> bench);
    [[nodiscard]] Phrase stateOfDetector(Device::Part detector);
    void noteDetection(Device::Part detector);
    void noteState(Device::Part part, bool state);
    void noteSighting(VehicleId vehicle, CircuitId circuit);
    bool readdress(const Device& device, std::uint32_t address);
    void tick(Device::Part part);
    void loadTicks(const std::filesystem::path& stateFolder);
    void saveTicks();

    std::unique_ptr<Commissioning> m_bench;
    std::unique_ptr<Calibration> m_calibration;
    std::map<Device::Part, History> m_history;
    std::map<ElementId, SwitchPosition> m_lastSides; ///< For a switch that is not detected.
    std::optional<Device::Part> m_lastDetector;
    std::map<VehicleId, CircuitId> m_sightings; ///< By RailCom, away from where it starts.
    std::set<Device::Part> m_tested;
    std::filesystem::path m_tickFile;
    AddressLearner m_learner;
    std::optional<Device::Part> m_learning;
    std::optional<Phrase> m_news;
};

} // namespace raillab
