#include "raillab/session/railway_pause.h"

#include <algorithm>

namespace raillab {

RailwayPause::RailwayPause(Lab& lab, Pacer& pacer) : m_lab(lab), m_pacer(pacer), m_lastMove(lab.now())
{
    connect(&pacer, &Pacer::yielded, this, &RailwayPause::watch, Qt::QueuedConnection);
    m_contact.callOnTimeout(this, [this] {
        if (!m_pacer.isRunning()) {
            m_lab.railway().links().keepInTouch();
        }
    });
    m_contact.start(10s);
}

void RailwayPause::watch()
{
    // For a lost step 0 to be repeated, and a decoder to roll out.
    constexpr Duration settling = 2s;
    const auto stands = [&](VehicleId id) { return m_lab.trains()[id].isStanding(); };
    if (!m_lab.isPaused() || !std::ranges::all_of(m_lab.trains().vehicles(), stands)) {
        m_lastMove = m_lab.now();
    } else if (m_pacer.isRunning() && m_lab.now() - m_lastMove > settling && m_lab.field().areAccessoriesAtRest()) {
        m_pacer.pause();
    }
}

} // namespace raillab
