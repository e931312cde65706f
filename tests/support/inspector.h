#pragma once

#include "raillab/safety/rules.h"
#include "support/lab_bench.h"

namespace raillab {

/// Holds a whole lab to the rules that the proof holds the interlocking to, after each change on the railway.
class SafetyInspector {
public:
    explicit SafetyInspector(Lab& lab);

    /// The first, after its time.
    [[nodiscard]] const safety::Breach& breach() const { return m_breach; }
    [[nodiscard]] std::size_t inspections() const { return m_inspections; }

private:
    [[nodiscard]] safety::Situation situation() const;
    void note(const safety::Breach& breach);

    const Lab& m_lab;
    const Infrastructure& m_infrastructure;
    safety::Breach m_breach;
    std::size_t m_inspections = 0;
    Timer m_inspection;
    QObject m_context;
};

} // namespace raillab
