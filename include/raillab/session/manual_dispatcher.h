#pragma once

#include "raillab/dispatch/delay_forecast.h"
#include "raillab/dispatch/draft.h"

#include <QObject>
#include <QThreadPool>

namespace raillab {

/// Serves a person who dispatches. Like any dispatcher it knows only the lab's messages, and it answers with messages.
/// Forecasts are made off the event loop.
class ManualDispatcher : public QObject {
    Q_OBJECT

public:
    /// `now` tells the lab's time.
    ManualDispatcher(const PlannedScenario& scenario, const WorkingPlan& plan, std::function<LabTime()> now);

    /// One that the lab has sent.
    void hear(const std::string& line, LabTime time);

    [[nodiscard]] const DelayForecast& outlook() const { return *m_outlook; }
    /// With the draft. It is the outlook itself while there is none.
    [[nodiscard]] const DelayForecast& preview() const { return *m_preview; }
    [[nodiscard]] bool hasPreview() const { return m_preview != m_outlook; }
    /// Up to date and with the draft, to base the next edit on.
    [[nodiscard]] TrafficState picture() const;
    [[nodiscard]] const Draft& draft() const { return m_draft; }

    void edit(const std::function<void(Draft&)>& change);
    /// The draft's measures, which are then no longer drafted.
    [[nodiscard]] std::vector<Message> takeMeasures();

    /// Begins a forecast if anything has changed. While one is being made, the next waits for it.
    void refresh();
    /// Returns once the forecast is up to date.
    void await();

signals:
    void draftChanged();
    void forecastChanged();

private:
    std::function<LabTime()> m_now;
    TrafficState m_traffic;
    Draft m_draft;
    std::shared_ptr<const DelayForecast> m_outlook;
    std::shared_ptr<const DelayForecast> m_preview;
    bool m_isStale = false;
    bool m_isBusy = false;
    bool m_isWanted = false;
    QThreadPool m_worker; ///< Last, so that it has finished before the rest goes.
};

} // namespace raillab
