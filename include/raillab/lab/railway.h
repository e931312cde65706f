#pragma once

#include "raillab/bus/devices.h"
#include "raillab/formats/hardware_file.h"
#include "raillab/model/scenario.h"
#include "raillab/virtuallab/fault_injector.h"

namespace raillab {

/// One end of the bus and of the link to the command station, which may be the bus itself.
class Links {
public:
    /// The hardware must outlive it.
    Links(const Hardware& hardware, LinkEnd end);

    [[nodiscard]] FieldLink& bus() { return *m_channels.front().link; }
    [[nodiscard]] FieldLink& station() { return *m_channels.back().link; }
    [[nodiscard]] std::vector<FieldLink*> all() const;

    /// Within the process.
    void join(Links& other, Scheduler& scheduler, Duration latency);
    /// Opens the devices, which hear nothing until attach(). A refusal begins with the address.
    Result<> open();
    void attach();
    /// Before attach(): stops the trains, and asks for a sign of life until there is one on each link.
    Result<> hail(Duration patience);
    /// Whether the station has answered that with its being locked.
    [[nodiscard]] bool isLocked() const { return m_isLocked; }
    /// It detaches the links first, so that control can neither hear of it nor undo it. Unless the station confirms the
    /// stop, it cuts the power.
    void stopTrains();
    /// Keeps a station from forgetting us while the clock stands.
    void keepInTouch();
    void logOff();

    /// The frames that stop every train and, since nobody will hear an answer, cut the power. There is a line for each
    /// link: its address, its bit rate and its frames.
    [[nodiscard]] std::string lastWords() const;

private:
    struct Channel {
        BusAddress address;
        std::unique_ptr<FrameProfile> profile;
        std::unique_ptr<QCanBusDevice> device;
        std::unique_ptr<FieldLink> link;
    };

    [[nodiscard]] std::vector<FieldMessage> stopsFor(const Channel& channel) const;

    const Hardware& m_hardware;
    LinkEnd m_end;
    std::vector<Channel> m_channels;
    bool m_isLocked = false;
};

/// The virtual lab at its end of the links, with its faults.
struct ModelRailway {
    ModelRailway(const Scenario& scenario, const Hardware& hardware, Scheduler& scheduler);

    void place(VehicleId vehicle, const Placement& placement)
    {
        lab.place(vehicle, placement, settings.speedErrors[vehicle]);
    }
    /// Those that have work.
    void placeVehicles(const Itineraries& itineraries);

    const VirtualLabSettings& settings;
    Links links;
    VirtualLab lab;
    std::optional<FaultInjector> injector;
};

/// Gives the hardware its address map, if it has none. At a higher speed, real links get more lab time to answer.
[[nodiscard]] Hardware completed(Hardware hardware, const Network& network, double speed);

/// What control drives: hardware, which is yet to be opened, or a model railway in the process.
class Railway {
public:
    Railway(const Scenario& scenario, const Hardware& hardware, double speed, Scheduler& scheduler);

    [[nodiscard]] const Hardware& hardware() const { return m_hardware; }
    [[nodiscard]] const FieldSetup& setup() const { return m_hardware.setup; }
    /// For commissioning. The addresses of vehicles, and of signals with codes for their aspects, must stay as they
    /// are.
    void readdress(std::vector<Device> devices) { m_hardware.setup.addresses = AddressMap(std::move(devices)); }
    [[nodiscard]] Links& links() { return m_links; }
    [[nodiscard]] const Links& links() const { return m_links; }
    /// Null on hardware.
    [[nodiscard]] ModelRailway* model() { return m_model.get(); }
    [[nodiscard]] const ModelRailway* model() const { return m_model.get(); }

private:
    Hardware m_hardware;
    Links m_links;
    std::unique_ptr<ModelRailway> m_model;
};

} // namespace raillab
