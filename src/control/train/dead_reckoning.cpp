#include "raillab/control/train/dead_reckoning.h"

namespace raillab {

void DeadReckoning::update()
{
    const Length reached = position();
    m_overdue = overdue();
    m_height += rise(m_slopes, m_position, reached);
    m_position = reached;
    m_updatedAt = m_scheduler.now();
}

void DeadReckoning::setSpeed(Speed speed)
{
    if (m_updatedAt != m_scheduler.now()) {
        update();
    }
    m_speed = speed;
}

void DeadReckoning::correct(Length head)
{
    update();
    m_position = std::min(head, m_list.nextCounter());
    m_overdue = {};
}

} // namespace raillab
