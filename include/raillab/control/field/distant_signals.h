#pragma once

#include "raillab/control/field/signal_control.h"
#include "raillab/control/field/switch_control.h"

namespace raillab {

/// Makes the distant signals that have an address repeat the next main signal. Stop stands for caution.
class DistantSignals {
public:
    DistantSignals(const Infrastructure& infrastructure, const FieldSetup& setup, AccessoryQueue& queue,
                   const SwitchControl& switches, const SignalControl& mainSignals);

    /// It is called a few times a second. Their answers are not heard, so a new aspect is sent twice.
    void follow();

private:
    struct Lamp {
        const Device& device;
        std::optional<Aspect> aspect;
        bool isRepeated = false;
    };

    const Infrastructure& m_infrastructure;
    AccessoryQueue& m_queue;
    const SwitchControl& m_switches;
    const SignalControl& m_mainSignals;
    std::vector<Lamp> m_lamps;
};

} // namespace raillab
