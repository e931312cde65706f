#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>

#include <QLineEdit>
#include <QShortcut>

namespace raillab {
namespace {

constexpr Duration stepLength = 10s;

class ControlBar : public Panel {
public:
    explicit ControlBar(Workplace& place)
        : m_place(place), m_pacer(place.session().pacer()), m_clock(label({}, "title")), m_state(elasticLabel("faint")),
          m_figures(label()),
          m_run(
              button("runOrPause", {}, [this] { m_pacer.isRunning() ? m_pacer.pause() : startClock(this, m_place); })),
          m_step(button("step", say("Step"), [this] { m_pacer.runTo(m_place.lab().now() + stepLength); })),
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
        for (const double speed : std::set<double>{1, 2, 5, 10, 30, 60, m_pacer.speed(), Pacer::flatOut}) {
            m_speeds->addItem(speed == Pacer::flatOut ? say("flat out") : QLocale().toString(speed) + " ×", speed);
            m_speeds->setCurrentIndex(speed == m_pacer.speed() ? m_speeds->count() - 1 : m_speeds->currentIndex());
        }
        connect(m_speeds, &QComboBox::currentIndexChanged, this,
                [this] { m_pacer.setSpeed(m_speeds->currentData().toDouble()); });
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
        const Lab& lab = m_place.lab();
        const bool isOver = m_place.session().isClosed();
        const bool isStopped = lab.isAllStopped();
        m_clock->setText(text(formatClock(lab.now())));
        m_run->setText(m_pacer.isRunning() ? say("Pause") : say("Run"));
        const DispatcherLink* link = m_place.session().link();
        const bool waits = link != nullptr && m_pacer.isHeld() && !link->hasDispatcher();
        const QStringList state{isOver                ? say("The run is over")
                                : waits               ? say("The clock waits")
                                : m_pacer.goal()      ? say("Running to %1", clockText(m_pacer.goal()))
                                : m_pacer.isRunning() ? say("Running")
                                                      : say("Paused"),
                                lab.railway().model() != nullptr ? say("Virtual lab")
                                                                 : text(toString(lab.railway().hardware().bus)),
                                whoDispatches()};
        m_state->setText(state.join(" · "));
        m_figures->setText(say("Conflicts: %1 · New alarms: %2",
                               m_place.dispatcher().outlook().forecast.conflicts.size(),
                               m_place.log().unacknowledged()));
        m_stop->setChecked(isStopped);
        m_release->setVisible(isStopped);
        m_stop->setText(isStopped ? say("ALL STOPPED") : say("STOP ALL · F12"));
        for (QWidget* control : std::array<QWidget*, 4>{m_run, m_step, m_speeds, m_goal}) {
            // A real railway cannot be paused or hurried.
            control->setEnabled(!isOver && (!m_pacer.isBound() || (control == m_run && !m_pacer.isRunning())));
        }
    }

private:
    [[nodiscard]] QString whoDispatches() const
    {
        if (m_place.session().isReplaying()) {
            return say("Replay");
        }
        if (const DispatcherLink* link = m_place.session().link()) {
            return link->hasDispatcher() ? say("External dispatcher at %1", toString(link->endpoint()))
                                         : say("No dispatcher is connected at %1", toString(link->endpoint()));
        }
        const BuiltInDispatcher& builtIn = *m_place.session().builtIn();
        const auto [method, proposes] = builtIn.setting();
        const std::string_view name = method ? nameOf(*method) : "";
        return !method    ? say("Dispatched by hand")
               : proposes ? say("Proposals of %1: %2", name, builtIn.proposals().size())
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

    void stopAll()
    {
        if (!m_place.lab().isAllStopped()) {
            m_place.execute(command::StopAll{true});
        }
        refresh();
    }

    void runToGoal()
    {
        const auto goal = parseTime(m_goal->text(), m_place.lab().now());
        if (goal > m_place.lab().now()) {
            m_pacer.runTo(*goal);
            m_goal->clear();
        } else {
            emit m_place.refused(goal ? phrase("%1 has passed", formatClock(*goal))
                                      : phrase("%1 is neither a time such as 06:46:00 nor minutes such as +2",
                                               m_goal->text().toStdString()));
        }
    }

    Workplace& m_place;
    Pacer& m_pacer;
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
    Pacer& pacer = place.session().pacer();
    if (!pacer.isBound() || place.lab().isAllStopped()) {
        pacer.start();
        return;
    }
    QStringList places;
    for (const VehicleId vehicle : place.lab().trains().vehicles()) {
        places << translated(describePlace(place.network(), vehicle, place.lab().trains()[vehicle].berth(),
                                           place.lab().railway().setup().scale));
    }
    confirm(parent, say("Do the vehicles stand here, and is the track otherwise clear?") + "\n\n" + places.join('\n'),
            say("Start the run"), [&pacer] { pacer.start(); });
}

Panel* makeControlBar(Workplace& place)
{
    return new ControlBar(place);
}

} // namespace raillab
