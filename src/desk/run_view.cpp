#include "raillab/desk/run_view.h"

#include "raillab/desk/widgets/words.h"
#include "raillab/diagram/track_map.h"

#include <QCoreApplication>
#include <QLayout>
#include <QStatusBar>
#include <QToolBar>

namespace raillab {
namespace {

/// In wall time: how often each panel, and the forecast, are brought up to date while the clock runs.
constexpr Duration roundLength = 160ms;
constexpr Duration forecastInterval = 400ms;
/// How long drawing may take, and how long it waits at most for such a gap.
constexpr Duration longestDrawing = 20ms;
constexpr Duration longestWait = 200ms;

struct PanelKind {
    enum Place : std::uint8_t { Top, TopRight, Left, Right };

    const char* name;
    QString title;
    const char* key;
    Place place;
    Panel* (*make)(Workplace&);
};

std::vector<PanelKind> panelKindsOf(const Workplace& place)
{
    using enum PanelKind::Place;
    std::vector<PanelKind> kinds{{"track", say("Track diagram"), "Ctrl+1", Top, makeTrackPanel},
                                 {"graph", say("Time–distance"), "Ctrl+2", Left, makeGraphPanel},
                                 {"occupation", say("Occupation"), "Ctrl+3", Left, makeOccupationPanel},
                                 {"trains", say("Trains"), "Ctrl+4", Left, makeTrainsPanel},
                                 {"timetable", say("Timetable"), "Ctrl+5", Left, makeTimetablePanel},
                                 {"punctuality", say("Punctuality"), "Ctrl+6", Left, makePunctualityPanel},
                                 {"messages", say("Messages"), "Ctrl+7", Left, makeMessagePanel},
                                 {"bus", say("Bus"), "Ctrl+8", Left, makeBusPanel},
                                 {"conflicts", say("Conflicts"), "Ctrl+9", Right, makeConflictPanel},
                                 {"dispatching", say("Dispatching"), "Ctrl+0", Right, makeDispatchPanel},
                                 {"automatic", say("Automatic"), "Ctrl+Shift+D", Right, makeAutomaticPanel},
                                 {"alarms", say("Alarms"), "Ctrl+Shift+A", Right, makeAlarmPanel},
                                 {"debrief", say("Debrief"), "Ctrl+Shift+E", Right, makeDebriefPanel},
                                 {"ato", say("ATO"), "Ctrl+Shift+T", Left, makeAtoPanel},
                                 {"instructor", say("Instructor"), "Ctrl+Shift+I", Left, makeInstructorPanel},
                                 {"map", say("Map"), "Ctrl+Shift+M", TopRight, makeMapPanel}};
    std::erase_if(kinds, [&](const PanelKind& kind) {
        return (kind.make == makeInstructorPanel && place.isForTrainee()) ||
               (kind.make == makeMapPanel && !hasMap(place.infrastructure()));
    });
    return kinds;
}

/// A dock behind another's tab counts as visible, but lies outside the window.
bool canBeSeen(const QWidget& widget)
{
    return widget.isVisible() && !widget.visibleRegion().isEmpty();
}

} // namespace

RunView::RunView(QMainWindow& window, Workplace& place)
    : m_window(window), m_place(place), m_toolBar(window.addToolBar(say("Clock")))
{
    // It holds the emergency stop, so it can be neither moved nor hidden.
    m_toolBar->setObjectName("controls");
    m_toolBar->setMovable(false);
    m_toolBar->toggleViewAction()->setVisible(false);
    m_panels = {makeControlBar(place), makeStatusBar(place)};
    m_toolBar->addWidget(m_panels[0]);
    window.statusBar()->setSizeGripEnabled(false);
    window.statusBar()->addWidget(m_panels[1], 1);
    // Now, and not when the event loop gets to it: the docks share out the room that these leave.
    for (QWidget* bar : std::array<QWidget*, 4>{m_panels[0], m_panels[1], m_toolBar, window.statusBar()}) {
        bar->show();
    }

    for (const PanelKind& kind : panelKindsOf(place)) {
        QDockWidget* dock = m_docks.emplace_back(new QDockWidget(kind.title, &window));
        Panel* panel = m_panels.emplace_back(kind.make(place));
        panel->layout()->setContentsMargins(4, 2, 4, 2);
        dock->setObjectName(kind.name);
        dock->setProperty("key", kind.key);
        dock->setWidget(panel);
        connect(dock, &QDockWidget::visibilityChanged, this, &RunView::wake);
    }
    arrangeByDefault();
    connect(&place, &Workplace::changed, this, &RunView::wake);
    const auto uncover = [](QDockWidget* dock) {
        return [dock] {
            if (!canBeSeen(*dock)) {
                dock->show();
                dock->raise();
            }
        };
    };
    connect(&place, &Workplace::stationSought, this, uncover(m_docks[0]));
    connect(&place, &Workplace::conflictSought, this, uncover(m_docks[1]));
    connect(&m_ticker, &QTimer::timeout, this, &RunView::tick);
    m_ticker.setParent(this);
    window.installEventFilter(this);
    m_sinceForecast.start();
    wake();
}

RunView::~RunView()
{
    for (QDockWidget* dock : m_docks) {
        dock->disconnect(this);
        m_window.removeDockWidget(dock);
    }
    qDeleteAll(m_docks);
    delete m_toolBar;
    delete m_secondBar;
    delete m_window.statusBar();
}

void RunView::arrangeByDefault()
{
    const auto kinds = panelKindsOf(m_place);
    std::array<QDockWidget*, 4> firsts{};
    for (QDockWidget* dock : m_docks) {
        dock->setFloating(false);
        m_window.removeDockWidget(dock);
    }
    for (std::size_t index = 0; index < m_docks.size(); ++index) {
        QDockWidget*& first = firsts[kinds[index].place];
        first = first != nullptr ? first : m_docks[index];
    }
    const auto [top, map, left, right] = firsts;
    m_window.addDockWidget(Qt::LeftDockWidgetArea, top);
    m_window.splitDockWidget(top, left, Qt::Vertical);
    m_window.splitDockWidget(left, right, Qt::Horizontal);
    if (map != nullptr) {
        m_window.splitDockWidget(top, map, Qt::Horizontal);
    }
    for (std::size_t index = 0; index < m_docks.size(); ++index) {
        if (QDockWidget* first = firsts[kinds[index].place]; first != m_docks[index]) {
            m_window.tabifyDockWidget(first, m_docks[index]);
        }
    }
    std::ranges::for_each(m_docks, &QDockWidget::show);
    std::ranges::for_each(std::array{top, left, right}, &QDockWidget::raise);
    m_window.resizeDocks({left, right}, {m_window.width() * 69 / 100, m_window.width() * 31 / 100}, Qt::Horizontal);
    if (map != nullptr) {
        m_window.resizeDocks({top, map}, {m_window.width() * 74 / 100, m_window.width() * 26 / 100}, Qt::Horizontal);
    }
    m_window.resizeDocks({top, left}, {m_window.height() * 44 / 100, m_window.height() * 42 / 100}, Qt::Vertical);
}

bool RunView::showPanel(const QString& name)
{
    const auto found = std::ranges::find(m_docks, name, &QDockWidget::objectName);
    if (found != m_docks.end()) {
        (*found)->show();
        (*found)->raise();
        (*found)->activateWindow();
        static_cast<Panel*>((*found)->widget())->refresh();
        (*found)->widget()->setFocus();
    }
    return found != m_docks.end();
}

void RunView::addBar(Panel* bar)
{
    m_window.addToolBarBreak();
    m_secondBar = m_window.addToolBar(say("Timeline"));
    m_secondBar->setObjectName("secondBar");
    m_secondBar->setMovable(false);
    m_secondBar->toggleViewAction()->setVisible(false);
    m_secondBar->addWidget(m_panels.emplace_back(bar));
    m_secondBar->show();
}

void RunView::refreshAll()
{
    m_place.console().update();
    m_place.dispatcher().await();
    std::ranges::for_each(m_panels, &Panel::refresh);
}

void RunView::wake()
{
    m_hasChanged = true;
    if (!m_ticker.isActive()) {
        m_ticker.start(0);
    }
}

bool RunView::mustGiveWay()
{
    if (!m_place.console().isBusyWithin(longestDrawing)) {
        m_givingWay.invalidate();
    } else if (!m_givingWay.isValid()) {
        m_givingWay.start();
    }
    return m_givingWay.isValid() && !m_givingWay.hasExpired(longestWait.count());
}

bool RunView::eventFilter(QObject* /*watched*/, QEvent* event)
{
    const bool isPutOff = event->type() == QEvent::UpdateRequest && mustGiveWay();
    if (isPutOff) {
        QTimer::singleShot(2ms, &m_window, [&window = m_window] {
            QCoreApplication::postEvent(&window, new QEvent(QEvent::UpdateRequest));
        });
    }
    return isPutOff;
}

void RunView::tick()
{
    if (mustGiveWay()) {
        return;
    }
    const published::Clock& clock = m_place.state().clock;
    if (m_due.empty()) {
        if (!std::exchange(m_hasChanged, false) && !clock.isRunning) {
            m_ticker.stop();
            return;
        }
        m_place.console().update();
        if (!clock.isRunning || m_sinceForecast.hasExpired(forecastInterval.count())) {
            m_sinceForecast.start();
            m_place.dispatcher().refresh();
        }
        std::ranges::copy_if(m_panels | std::views::reverse, std::back_inserter(m_due),
                             [](const Panel* panel) { return canBeSeen(*panel); });
        m_ticker.setInterval(roundLength / std::max<std::ptrdiff_t>(std::ssize(m_due), 1));
    }
    if (!m_due.empty()) {
        m_due.back()->refresh();
        m_due.pop_back();
    }
}

} // namespace raillab
