#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>

#include <QLineEdit>
#include <QShortcut>

namespace raillab {
namespace {

constexpr Duration stepLength = 10s;
constexpr double flatOut = std::numeric_limits<double>::infinity();

class ControlBar : public Panel {
public:
    explicit ControlBar(Workplace& place)
        : m_place(place), m_pace(place.state().clock), m_clock(label({}, "title")), m_state(elasticLabel("faint")),
          m_figures(label()),
          m_run(button("runOrPause", {},
                       [this] {
                           m_pace.isRunning && !m_pace.holdsTrains ? void(m_place.request(request::PauseClock{}))
                                                                   : startClock(this, m_place);
                       })),
          m_step(button("step", say("Step"), [this] { step(); })),
          m_speeds(chooser("speed", say("Lab time over real time"), 6)), m_goal(new QLineEdit),
          m_stop(button("stopAll", {}, [this] { stopAll(); })),
          m_release(button("release", say("Release the trains"), [this] { m_place.execute(command::StopAll{false}); }))
    {
        m_clock->setObjectName("clock");
        m_clock->setAccessibleName(say("Lab time"));
        m_run->setProperty("primary", true);
        m_run->setMinimumWidth(74);
        m_run->setToolTip("F5");
        m_step->setToolTip(say("Ten seconds on (F6)"));
        new QShortcut(
            Qt::Key_F5, this, [this] { m_run->click(); }, Qt::ApplicationShortcut);
        new QShortcut(
            Qt::Key_F6, this, [this] { m_step->click(); }, Qt::ApplicationShortcut);
        for (const double speed : std::set<double>{1, 2, 5, 10, 30, 60, m_pace.speed, flatOut}) {
            m_speeds->addItem(speed == flatOut ? say("flat out") : QLocale().toString(speed) + " ×", speed);
            m_speeds->setCurrentIndex(speed == m_pace.speed ? m_speeds->count() - 1 : m_speeds->currentIndex());
        }
        connect(m_speeds, &QComboBox::currentIndexChanged, this,
                [this] { m_place.request(request::SetSpeed{m_speeds->currentData().toDouble()}); });
        m_goal->setObjectName("runTo");
        m_goal->setPlaceholderText(say("Run to…"));
        m_goal->setAccessibleName(say("Run to…"));
        m_goal->setToolTip(say("%1: type a time, or minutes such as +2, and press Enter", say("Run to…").chopped(1)));
        m_goal->setFixedWidth(90);
        connect(m_goal, &QLineEdit::returnPressed, this, &ControlBar::runToGoal);
        m_stop->setCheckable(true);
        m_stop->setMinimumWidth(190);
        // A second click or key on the stop must never let the trains go, so that has a button of its own.
        m_release->hide();
        QLabel* name = elasticLabel("heading");
        name->setText(text(place.scenario().name));
        QBoxLayout* titles = column({name, m_state});
        titles->setSpacing(0);
        titles->setContentsMargins(10, 0, 0, 0);
        m_clock->setContentsMargins(6, 0, 10, 0);
        m_figures->setContentsMargins(0, 0, 14, 0);
        QBoxLayout* all = row({m_clock, m_run, m_step, m_speeds, m_goal, titles, m_figures, m_release, m_stop});
        all->setStretchFactor(titles, 1);
        all->setContentsMargins(0, 0, 3, 0);
        setLayout(all);
        qApp->installEventFilter(this);
    }

    void refresh() override
    {
        const LabState& lab = m_place.state();
        const bool isOver = lab.session.isClosed;
        const bool isStopped = lab.isAllStopped;
        m_clock->setText(text(formatClock(lab.now)));
        m_run->setText(m_pace.isRunning && !m_pace.holdsTrains ? say("Pause") : say("Run"));
        const bool waits = lab.dispatching.address && m_pace.isHeld && !lab.dispatching.isConnected;
        const QStringList state{isOver        ? say("The run is over")
                                : waits       ? say("The clock waits")
                                : m_pace.goal ? say("Running to %1", clockText(m_pace.goal))
                                : m_pace.isRunning
                                    ? (m_pace.holdsTrains ? say("The trains are braking") : say("Running"))
                                    : say("Paused"),
                                lab.session.bus.empty() ? say("Virtual lab") : text(lab.session.bus), whoDispatches()};
        m_state->setText(state.join(" · "));
        m_figures->setText(say("Conflicts: %1 · New alarms: %2",
                               m_place.dispatcher().outlook().forecast.conflicts.size(),
                               m_place.log().unacknowledged()));
        m_stop->setChecked(isStopped);
        m_release->setVisible(isStopped);
        m_stop->setText(isStopped ? say("ALL STOPPED") : say("STOP ALL · F12"));
        for (QWidget* control : std::array<QWidget*, 4>{m_run, m_step, m_speeds, m_goal}) {
            // A real railway cannot be hurried.
            control->setEnabled(!isOver && (!m_pace.isBound || control == m_run));
        }
    }

private:
    [[nodiscard]] QString whoDispatches() const
    {
        const published::Dispatching& dispatching = m_place.state().dispatching;
        if (m_place.state().session.isReplaying) {
            return say("Replay");
        }
        if (dispatching.address) {
            return dispatching.isConnected ? say("External dispatcher at %1", *dispatching.address)
                                           : say("No dispatcher is connected at %1", *dispatching.address);
        }
        const auto [method, proposes] = dispatching.builtIn.value_or(DispatcherSetting());
        const std::string_view name = method ? nameOf(*method) : "";
        return !method    ? say("Dispatched by hand")
               : proposes ? say("Proposals of %1: %2", name, dispatching.proposals.size())
                          : say("Dispatched by %1", name);
    }

    bool eventFilter(QObject* /*watched*/, QEvent* event) override
    {
        const bool isStop = isEmergencyKey(*event);
        if (isStop) {
            stopAll();
        }
        return isStop;
    }

    void step()
    {
        m_place.console().update();
        m_place.request(request::RunTo{m_place.state().now + stepLength});
    }

    void stopAll()
    {
        m_place.console().update();
        if (!m_place.state().isAllStopped) {
            m_place.execute(command::StopAll{true});
        }
        refresh();
    }

    void runToGoal()
    {
        const auto goal = parseTime(m_goal->text(), m_place.state().now);
        if (goal > m_place.state().now) {
            m_place.request(request::RunTo{*goal});
            m_goal->clear();
        } else {
            emit m_place.refused(goal ? phrase("%1 has passed", formatClock(*goal))
                                      : phrase("%1 is neither a time such as 06:46:00 nor minutes such as +2",
                                               m_goal->text().toStdString()));
        }
    }

    Workplace& m_place;
    const published::Clock& m_pace;
    QLabel* m_clock;
    QLabel* m_state;
    QLabel* m_figures;
    QPushButton* m_run;
    QPushButton* m_step;
    QComboBox* m_speeds;
    QLineEdit* m_goal;
    QPushButton* m_stop;
    QPushButton* m_release;
};

} // namespace

void startClock(QWidget* parent, Workplace& place)
{
    const LabState& state = place.state();
    if (!state.clock.isBound || state.isAllStopped || state.clock.holdsTrains) {
        place.request(request::StartClock{});
        return;
    }
    QStringList places;
    for (const VehicleId vehicle : state.vehicles()) {
        places << translated(state.cabs[vehicle].placeOnModel);
    }
    confirm(parent, say("Do the vehicles stand here, and is the track otherwise clear?") + "\n\n" + places.join('\n'),
            say("Start the run"), [&place] { startOnClearTrack(place); });
}

void startOnClearTrack(Workplace& place)
{
    if (std::ranges::count(place.state().alarms, "track_unknown", &published::OpenAlarm::kind) > 0) {
        place.execute(command::ConfirmTrack{});
    }
    place.request(request::StartClock{});
}

Panel* makeControlBar(Workplace& place)
{
    return new ControlBar(place);
}

} // namespace raillab
