// Measures for how long the desk holds the event loop at 60 times real time, with every panel in view, and what it
// uses while paused. It needs a screen of 3840 x 2160.

#include "raillab/desk/desk.h"

#include <QAbstractEventDispatcher>
#include <QApplication>
#include <QTemporaryDir>
#include <fmt/format.h>

#include <ctime>
#include <numeric>

namespace raillab {
namespace {

/// In milliseconds: each stretch from waking until the loop would sleep again.
std::vector<double> holdsDuring(Duration time)
{
    std::vector<double> holds;
    QElapsedTimer awake;
    QEventLoop loop;
    const auto endHold = [&] {
        if (awake.isValid()) {
            holds.push_back(static_cast<double>(awake.nsecsElapsed()) / 1e6);
        }
        awake.invalidate();
    };
    const QAbstractEventDispatcher* dispatcher = QAbstractEventDispatcher::instance();
    QObject::connect(dispatcher, &QAbstractEventDispatcher::aboutToBlock, &loop, endHold);
    QObject::connect(dispatcher, &QAbstractEventDispatcher::awake, &loop, [&] {
        if (!awake.isValid()) {
            awake.start();
        }
    });
    QTimer::singleShot(time, &loop, &QEventLoop::quit);
    loop.exec();
    std::ranges::sort(holds);
    return holds;
}

/// The track diagram and the graph fill a screen of 1920 x 1080. The other panels lie beside and below it.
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

int measure(Duration length)
{
    const QTemporaryDir scratch;
    Desk desk({.settingsFile = scratch.filePath("desk.ini"), .runsFolder = scratch.path()});
    Diagnostics diagnostics;
    if (!desk.open({.scenario = "elva/concept-2", .choice = {.delays = "case-05"}, .session = {.speed = 60}},
                   diagnostics)) {
        return 1;
    }
    spreadOut(desk);
    Workplace& place = *desk.workplace();
    place.select(VehicleId(0));
    place.request(request::RunTo{LabTime(6h + 20min)});
    holdsDuring(2s);

    const LabTime from = place.state().now;
    place.request(request::StartClock{});
    std::vector<double> holds = holdsDuring(length);
    std::erase_if(holds,
                  [](double hold) { return hold < 0.5; }); // The many turns with nothing to paint would flatter it.
    place.request(request::PauseClock{});
    const auto share = [&](double part) {
        return holds[static_cast<std::size_t>(part * static_cast<double>(holds.size() - 1))];
    };
    const double milliseconds = toSeconds(length).seconds() * 1000;
    fmt::print("{} to {}: {} turns of 0.5 ms or more, busy {:.0f} %\nheld for: median {:.1f} ms, 99th percentile "
               "{:.1f} ms, longest {:.1f} ms\n",
               formatClock(from), formatClock(place.state().now), holds.size(),
               std::reduce(holds.begin(), holds.end()) / milliseconds * 100, share(0.5), share(0.99), share(1));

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
    return raillab::measure(std::chrono::seconds(QApplication::arguments().value(1, "120").toInt()));
}
