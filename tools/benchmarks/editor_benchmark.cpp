// Measures how long an edit takes in the lab editor's window: from the user's action until the track has changed, the
// other files have followed, the checks have run and the window is painted. Each kind of edit is made at up to 30
// places all over the layout, and undone.
//
//     editor_benchmark SCENARIO

#include "raillab/desk/desk.h"
#include "raillab/editing/element_edits.h"
#include "raillab/editing/lengths.h"
#include "raillab/editing/signalling.h"
#include "raillab/editing/track_edits.h"

#include <QApplication>
#include <QTemporaryDir>
#include <fmt/format.h>

namespace raillab {
namespace {

class EditTimer {
public:
    explicit EditTimer(Workshop& workshop) : m_workshop(workshop) {}

    /// Returns whether the edit was made. One that is refused is not counted.
    bool time(const std::string& kind, const std::function<TrackResult(const Layout&)>& edit)
    {
        QElapsedTimer clock;
        clock.start();
        const bool isMade = m_workshop.apply(edit(m_workshop.layout()));
        if (isMade) {
            note(kind, clock);
        }
        return isMade;
    }

    void undoAll()
    {
        while (m_workshop.draft().canUndo()) {
            QElapsedTimer clock;
            clock.start();
            m_workshop.draft().undo();
            m_workshop.noteChange();
            note("undo", clock);
        }
    }

    void print()
    {
        fmt::print("{:<20}{:>7}{:>12}{:>12}\n", "edit", "count", "median ms", "slowest ms");
        for (auto& [kind, times] : m_times) {
            std::ranges::sort(times);
            fmt::print("{:<20}{:>7}{:>12.1f}{:>12.1f}\n", kind, times.size(), times[times.size() / 2], times.back());
        }
    }

private:
    void note(const std::string& kind, const QElapsedTimer& clock)
    {
        QCoreApplication::processEvents();
        m_times[kind].push_back(static_cast<double>(clock.nsecsElapsed()) / 1e6);
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    }

    Workshop& m_workshop;
    std::map<std::string, std::vector<double>> m_times;
};

/// Around one station track.
void timeEditsAt(EditTimer& timer, const Layout& first, ElementId reference)
{
    const Element& element = first.elements[reference];
    const Point point = pointOf(first, reference);
    const Selection track = Selection::of(first, element.section);
    const auto alone = [&](const std::string& kind, const std::function<TrackResult(const Layout&)>& edit) {
        timer.time(kind, edit);
        timer.undoAll();
    };
    alone("type a length", [&](const Layout& layout) { return withLength(layout, track, 640_m); });
    alone("delete a track", [&](const Layout& layout) { return without(layout, track); });
    alone("rename a track", [&](const Layout& layout) { return withName(layout, reference, "77"); });
    alone("move a station", [&](const Layout& layout) {
        return withMoved(layout, Selection::of(layout, element.station), {0, 30});
    });
    alone("place a signal", [&](const Layout& layout) {
        return withElement(layout, {element.section, element.offset + 30_m, point},
                           Signal{Signal::Kind::Main, Direction::Up});
    });
    alone("put down a part", [&](const Layout& layout) {
        return withPart(layout, {.tracks = 4}, point + Point{0, 60});
    });
    const std::array corners{point + Point{0.5, 0}, point + Point{1, 0.5}, point + Point{5, 0.5}};
    if (timer.time("draw a siding", [&](const Layout& layout) { return withTrackDrawn(layout, corners); })) {
        alone("signal it", [](const Layout& layout) { return signalled(layout); });
    }
    timer.undoAll();
}

} // namespace
} // namespace raillab

int main(int argc, char** argv)
{
    using namespace raillab;
    const QApplication application(argc, argv);
    const QTemporaryDir scratch;
    Desk desk({.settingsFile = scratch.filePath("desk.ini")});
    if (Diagnostics diagnostics; argc != 2 || !desk.editLab({.scenario = argv[1]}, diagnostics)) {
        fmt::print(stderr, "usage: editor_benchmark SCENARIO\n");
        return 2;
    }
    desk.resize(1920, 1080);
    desk.show();
    QCoreApplication::processEvents();
    Workshop& workshop = *desk.workshop();
    const Layout first = workshop.layout();
    std::vector<ElementId> references;
    std::ranges::copy_if(first.elements.ids(), std::back_inserter(references),
                         [&](ElementId id) { return first.elements[id].is<ReferencePoint>(); });
    EditTimer timer(workshop);
    constexpr std::size_t mostPlaces = 30;
    for (std::size_t i = 0; i < references.size(); i += (references.size() + mostPlaces - 1) / mostPlaces) {
        workshop.view = {pointOf(first, references[i]), PageView::usualColumn, workshop.view.size};
        timeEditsAt(timer, first, references[i]);
    }
    fmt::print("{} elements\n", first.elements.size());
    timer.print();
    workshop.abandon();
    return 0;
}
