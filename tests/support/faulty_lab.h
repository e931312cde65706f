#pragma once

#include "support/lab_bench.h"

namespace raillab {

/// The texts of hardware files: axle counts, axle pulses with a Z21, occupancy detectors, and Märklin's bus.
inline constexpr std::array setUps{"", "detection = 'axle-pulses'\nz21 = '127.0.0.1'", "detection = 'occupancy'",
                                   "profile = 'marklin'\nthrow_time_s = 2"};

/// The same for a lab on one command station.
inline constexpr std::array stationSetUps{"profile = 'marklin'\nthrow_time_s = 2\n",
                                          "profile = 'z21'\nthrow_time_s = 2\n",
                                          "profile = 'dcc-ex'\nthrow_time_s = 2\n"};

/// RB and RE cross at B, where RB has the main track. RB passes B's entry signal at 08:02:45.
[[nodiscard]] Scenario twoTrainsCrossing();

/// An entry of a faults file.
[[nodiscard]] std::string faultAt(const char* time, const char* kind, const char* name = "", const char* more = "");

/// A lab that can fail, from the texts of a faults file and a hardware file.
struct FaultyLab : LabBench {
    explicit FaultyLab(std::string_view faults, std::string_view hardware = "",
                       const Scenario& given = twoTrainsCrossing());

    /// Each as its kind and subject.
    [[nodiscard]] std::vector<std::string> alarms() const;
    [[nodiscard]] const VirtualLab& model() const { return lab.railway().model()->lab; }
    [[nodiscard]] bool moves(std::string_view name) const { return model().train(vehicle(name)).speed() > Speed(); }

    void expectSafeEnd();
};

} // namespace raillab
