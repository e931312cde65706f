// Measures for how long the desk holds the event loop at 60 times real time, with every panel in view, and what it
// uses while paused. It needs a screen of 3840 x 2160.
//
//     desk_benchmark [SECONDS [SCENARIO HH:MM]]

#include "raillab/desk/desk.h"

#include <QAbstractEventDispatcher>
#include <QApplication>
#include <QTemporaryDir>
#include <fmt/format.h>

#include <ctime>
#include <numeric>

namespace raillab {
namespace {

/// A stretch from waking until the loop would sleep again, in milliseconds.
struct Hold {
    double wall;
    double processor; ///< Of the desk's thread. Other work on the machine changes it less.
};

double threadMilliseconds()
{
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
}

std::vector<Hold> holdsDuring(Duration time)
{
    std::vector<Hold> holds;
    double usedBefore = 0;
    QElapsedTimer awake;
    QEventLoop loop;
    const auto endHold = [&] {
        if (awake.isValid()) {
            holds.push_back({static_cast<double>(awake.nsecsElapsed()) / 1e6, threadMilliseconds() - usedBefore});
        }
        awake.invalidate();
    };
    const QAbstractEventDispatcher* dispatcher = QAbstractEventDispatcher::instance();
    QObject::connect(dispatcher, &QAbstractEventDispatcher::aboutToBlock, &loop, endHold);
    QObject::connect(dispatcher, &QAbstractEventDispatcher::awake, &loop, [&] {
        if (!awake.isValid()) {
            awake.start();
            usedBefore = threadMilliseconds();
        }
    });
    QTimer::singleShot(time, &loop, &QEventLoop::quit);
    loop.exec();
    return holds;
}

/// The track diagram, the graph and any map fill a screen of 1920 x 1080. The other panels lie beside and below it.
void spreadOut(Desk& desk)
{
    desk.setGeometry(0, 0, 1920, 1080);
    const std::array<QPoint, 10> places{
        {{0, 2}, {1, 2}, {2, 0}, {3, 0}, {2, 1}, {3, 1}, {2, 2}, {3, 2}, {0, 3}, {1, 3}}};
    for (std::size_t index = 0; index < places.size(); ++index) {
        QDockWidget& dock = *desk.view()->docks().at(index + 2);
        dock.setFloating(true);
        dock.setGeometry(places[index].x() * 960, places[index].y() * 540, 960, 540);
    }
    desk.show();
}

void printHolds(const char* clock, std::vector<Hold> holds, double Hold::*time)
{
    std::ranges::sort(holds, {}, time);
    const auto share = [&](double part) {
        return holds.at(static_cast<std::size_t>(part * static_cast<double>(holds.size() - 1))).*time;
    };
    fmt::print("held for, in {} time: median {:.1f} ms, 99th percentile {:.1f} ms, longest {:.1f} ms\n", clock,
               share(0.5), share(0.99), share(1));
}

int measure(Duration length, const RunChoice& choice, LabTime start)
{
    const QTemporaryDir scratch;
    Desk desk({.settingsFile = scratch.filePath("desk.ini"), .runsFolder = scratch.path()});
    Diagnostics diagnostics;
    if (!desk.open(choice, diagnostics)) {
        fmt::print(stderr, "{}\n", describe(diagnostics.all().back()));
        return 1;
    }
    spreadOut(desk);
    Workplace& place = *desk.workplace();
    place.select(VehicleId(0));
    place.request(request::RunTo{start});
    do {
        holdsDuring(2s);
    } while (place.state().clock.goal);

    const LabTime from = place.state().now;
    place.request(request::StartClock{});
    std::vector<Hold> holds = holdsDuring(length);
    std::erase_if(holds,
                  [](Hold hold) { return hold.wall < 0.5; }); // The many turns with nothing to paint would flatter it.
    place.request(request::PauseClock{});
    const double busy = std::transform_reduce(holds.begin(), holds.end(), 0.0, std::plus(), std::mem_fn(&Hold::wall));
    fmt::print("{} to {}: {} turns of 0.5 ms or more, busy {:.0f} %\n", formatClock(from),
               formatClock(place.state().now), holds.size(), busy / toSeconds(length).seconds() / 10);
    printHolds("wall", holds, &Hold::wall);
    printHolds("processor", holds, &Hold::processor);

    holdsDuring(2s);
    const std::clock_t before = std::clock();
    const std::size_t turns = holdsDuring(10s).size();
    fmt::print("paused for 10 s: {} turns, {:.1f} ms of processor time\n", turns,
               static_cast<double>(std::clock() - before) * 1000 / CLOCKS_PER_SEC);
    return 0;
}

} // namespace
} // namespace raillab

int main(int argc, char** argv)
{
    qputenv("QT_NO_GLIB", "1"); // Qt's own dispatcher tells exactly when it wakes and sleeps.
    const QApplication application(argc, argv);
    const QStringList arguments = QApplication::arguments();
    const auto start = raillab::parseClock(arguments.value(3, "06:20").toStdString());
    if (!start) {
        fmt::print(stderr, "usage: desk_benchmark [SECONDS [SCENARIO HH:MM]]\n");
        return 2;
    }
    return raillab::measure(std::chrono::seconds(arguments.value(1, "120").toInt()),
                            {.scenario = arguments.value(2, "elva/concept-2").toStdString(),
                             .choice = {.delays = arguments.size() > 2 ? "" : "case-05"},
                             .session = {.speed = 60}},
                            *start);
}
