#include "raillab/session/manual_dispatcher.h"

#include <QCoreApplication>

namespace raillab {

ManualDispatcher::ManualDispatcher(const PlannedScenario& scenario, const WorkingPlan& plan,
                                   std::function<LabTime()> now)
    : m_now(std::move(now)), m_traffic(scenario, plan), m_outlook(std::make_shared<DelayForecast>(m_traffic)),
      m_preview(m_outlook)
{
    m_traffic.expectNoDetours(); // The lab makes none unless this dispatcher orders it.
    m_worker.setMaxThreadCount(1);
    m_worker.setThreadPriority(QThread::LowPriority);
}

void ManualDispatcher::hear(const std::string& line, LabTime time)
{
    if (const auto message = decodeMessage(line)) {
        m_traffic.overhear(*message, time);
        m_isStale = true;
    }
}

TrafficState ManualDispatcher::picture() const
{
    TrafficState traffic = m_draft.appliedTo(m_traffic);
    traffic.advanceTo(m_now());
    return traffic;
}

void ManualDispatcher::edit(const std::function<void(Draft&)>& change)
{
    change(m_draft);
    m_isStale = true;
    refresh();
    emit draftChanged();
}

std::vector<Message> ManualDispatcher::takeMeasures()
{
    std::vector<Message> measures = m_draft.measures();
    m_draft = {};
    m_isStale = true;
    emit draftChanged();
    return measures;
}

void ManualDispatcher::refresh()
{
    m_isWanted = m_isBusy;
    const LabTime now = m_now();
    if (m_isBusy || (!m_isStale && now <= m_outlook->picture.now())) {
        return;
    }
    m_isStale = false;
    m_isBusy = true;
    m_worker.start([this, now, traffic = m_traffic, draft = m_draft]() mutable {
        traffic.advanceTo(now);
        const auto outlook = std::make_shared<const DelayForecast>(std::move(traffic));
        const auto preview =
            draft.canUndo() ? std::make_shared<const DelayForecast>(draft.appliedTo(outlook->picture)) : outlook;
        QMetaObject::invokeMethod(this, [this, outlook, preview] {
            m_outlook = outlook;
            m_preview = preview;
            m_isBusy = false;
            emit forecastChanged();
            if (m_isWanted) {
                refresh();
            }
        });
    });
}

void ManualDispatcher::await()
{
    for (refresh(); m_isBusy;) {
        m_worker.waitForDone();
        QCoreApplication::sendPostedEvents(this);
    }
}

} // namespace raillab
