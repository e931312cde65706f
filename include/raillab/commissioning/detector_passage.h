#pragma once

#include "raillab/core/lab_time.h"
#include "raillab/model/address_map.h"

namespace raillab {

/// Tells a vehicle's passing over one detector from a bounce. A bounce is a few pulses within a moment, whereas a
/// vehicle gives one for each axle, or keeps the detector occupied.
class DetectorPassage {
public:
    /// `speed` is what the vehicle is thought to run at.
    DetectorPassage(const Vehicle& vehicle, Detection detection, Speed speed);

    /// A pulse, or a detector that has become occupied. Returns whether that may be the head.
    bool fire(LabTime now);
    void vacate(LabTime now);

    [[nodiscard]] bool isVehicle(LabTime now) const;
    /// When the head has passed, unless that is in doubt.
    [[nodiscard]] std::optional<LabTime> headTime(LabTime now) const;
    [[nodiscard]] std::optional<LabTime> firstReport() const { return m_first; }

private:
    int m_axles; ///< 0 for an occupancy detector.
    Duration m_expected;
    std::optional<LabTime> m_first;
    LabTime m_last;
    int m_pulses = 0;
    bool m_isOccupied = false;
};

} // namespace raillab
