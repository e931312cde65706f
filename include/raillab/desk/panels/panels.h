#pragma once

#include "raillab/desk/workplace.h"

#include <QWidget>

namespace raillab {

/// One view of a run. It shows state and sends commands.
class Panel : public QWidget {
public:
    /// Brings it up to date. It is called only while the panel can be seen.
    virtual void refresh() = 0;
};

[[nodiscard]] Panel* makeTrackPanel(Workplace& place);
[[nodiscard]] Panel* makeMapPanel(Workplace& place);
[[nodiscard]] Panel* makeGraphPanel(Workplace& place);
[[nodiscard]] Panel* makeOccupationPanel(Workplace& place);
[[nodiscard]] Panel* makeConflictPanel(Workplace& place);
[[nodiscard]] Panel* makeDispatchPanel(Workplace& place);
[[nodiscard]] Panel* makeAutomaticPanel(Workplace& place);
[[nodiscard]] Panel* makeTrainsPanel(Workplace& place);
[[nodiscard]] Panel* makeTimetablePanel(Workplace& place);
[[nodiscard]] Panel* makePunctualityPanel(Workplace& place);
[[nodiscard]] Panel* makeAtoPanel(Workplace& place);
[[nodiscard]] Panel* makeMessagePanel(Workplace& place);
[[nodiscard]] Panel* makeBusPanel(Workplace& place);
[[nodiscard]] Panel* makeNoticePanel(Workplace& place); ///< Part of the next.
[[nodiscard]] Panel* makeAlarmPanel(Workplace& place);
[[nodiscard]] Panel* makeInstructorPanel(Workplace& place);
[[nodiscard]] Panel* makeDebriefPanel(Workplace& place);

/// On hardware, only once the operator has confirmed where the vehicles stand.
void startClock(QWidget* parent, Workplace& place);
/// Once the operator has said that.
void startOnClearTrack(Workplace& place);

/// The clock with its controls, and the emergency stop.
[[nodiscard]] Panel* makeControlBar(Workplace& place);
/// The latest notice, and the draft with its effect.
[[nodiscard]] Panel* makeStatusBar(Workplace& place);

} // namespace raillab
