#include "desk_bench.h"

#include <QApplication>
#include <QComboBox>
#include <QMenu>

namespace raillab {

void DeskBench::openWindow()
{
    desk.reset();
    desk = std::make_unique<Desk>(DeskOptions{.settingsFile = text(folder / "desk.ini"),
                                              .runsFolder = text(folder / "runs"),
                                              .onRun = [this](Session& session) { m_session = &session; }});
    desk->setGeometry(0, 0, 1366, 768);
    desk->show();
    activate();
}

void DeskBench::activate()
{
    QCoreApplication::processEvents();
    desk->activateWindow();
    EXPECT_TRUE(QTest::qWaitForWindowActive(desk.get(), 60'000));
}

void DeskBench::begin(const std::string& scenario, const std::string& delays, const char* clock)
{
    Diagnostics diagnostics;
    desk->open({.scenario = scenario, .choice = {.delays = delays}}, diagnostics);
    throwOnError(diagnostics);
    settle();
    runTo(clock);
}

void DeskBench::settle()
{
    for (int pass = 0; pass < 2; ++pass) {
        QCoreApplication::processEvents();
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        if (desk->view() != nullptr) {
            desk->view()->refreshAll();
        }
    }
}

void DeskBench::runTo(const char* clock)
{
    type("runTo", clock);
    EXPECT_THAT(textOf("notice"), testing::Not(testing::HasSubstr("has passed")));
    while (state().clock.goal) {
        QCoreApplication::processEvents();
    }
    settle();
}

void DeskBench::savePicture(const char* name)
{
    if (const QString pictures = qEnvironmentVariable("RAILLAB_PICTURES"); !pictures.isEmpty()) {
        EXPECT_TRUE(desk->grab().save(pictures + '/' + name));
    }
}

QWidget& DeskBench::find(const char* name)
{
    auto* found = desk->findChild<QWidget*>(name);
    if (found == nullptr) {
        throw std::runtime_error(std::string("no widget is called ") + name);
    }
    return *found;
}

std::vector<std::string> DeskBench::rowsOf(const char* table)
{
    const QAbstractItemModel& model = *widget<QAbstractItemView>(table).model();
    std::vector<std::string> rows;
    for (int row = 0; row < model.rowCount(); ++row) {
        QStringList cells;
        for (int column = 0; column < model.columnCount(); ++column) {
            cells << model.index(row, column).data().toString();
        }
        rows.push_back(cells.join('|').toStdString());
    }
    return rows;
}

void DeskBench::click(QWidget& target, QPointF point, Qt::MouseButton button)
{
    QTest::mouseClick(target.window()->windowHandle(), button, {}, target.mapTo(target.window(), point).toPoint());
    settle();
}

void DeskBench::clickRow(const char* view, const std::string& words)
{
    auto& list = widget<QAbstractItemView>(view);
    const auto rows = rowsOf(view);
    const auto found =
        std::ranges::find_if(rows, [&](const std::string& row) { return row.find(words) != std::string::npos; });
    ASSERT_NE(found, rows.end()) << words << " is not among " << testing::PrintToString(rows);
    const QModelIndex index = list.model()->index(static_cast<int>(found - rows.begin()), 0);
    list.scrollTo(index);
    click(*list.viewport(), list.visualRect(index).center());
}

void DeskBench::clickInDiagram(Target target, Qt::MouseButton button)
{
    auto& view = widget<TrackView>("trackView");
    click(view, view.pointOf(target).value(), button);
}

void DeskBench::drag(QWidget& target, QPointF from, QPointF to)
{
    QWindow* window = target.window()->windowHandle();
    const QLineF way(target.mapTo(target.window(), from), target.mapTo(target.window(), to));
    QTest::mousePress(window, Qt::LeftButton, {}, way.p1().toPoint());
    for (const double share : {0.3, 0.6, 1.0}) {
        QTest::mouseMove(window, way.pointAt(share).toPoint());
    }
    QTest::mouseRelease(window, Qt::LeftButton, {}, way.p2().toPoint());
    settle();
}

void DeskBench::choose(const QString& words)
{
    auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
    ASSERT_NE(menu, nullptr);
    const auto actions = menu->actions();
    const auto found =
        std::ranges::find_if(actions, [&](const QAction* each) { return each->text().remove('&').startsWith(words); });
    ASSERT_NE(found, actions.end()) << words.toStdString();
    menu->setActiveAction(*found);
    QTest::keyClick(menu, Qt::Key_Return);
}

void DeskBench::chooseFrom(const char* button, const QString& words)
{
    // The button does not return until its menu has closed.
    QTimer::singleShot(0, desk.get(), [&] {
        choose(words);
        widget<QPushButton>(button).menu()->close();
    });
    widget<QPushButton>(button).showMenu();
    activate();
    settle();
}

void DeskBench::pick(const char* chooser, const QString& words)
{
    auto& box = widget<QComboBox>(chooser);
    const QModelIndex entry = box.model()->index(box.findText(words, Qt::MatchContains), 0);
    ASSERT_TRUE(entry.isValid()) << words.toStdString();
    click(chooser);
    box.view()->scrollTo(entry);
    QWidget& list = *box.view()->viewport();
    const QPoint point = box.view()->visualRect(entry).center();
    QTest::mouseMove(list.window()->windowHandle(), list.mapTo(list.window(), point)); // Or it ignores a quick click.
    click(list, point);
    activate();
}

void DeskBench::press(Qt::Key key, Qt::KeyboardModifiers modifiers)
{
    QTest::keyClick(desk->windowHandle(), key, modifiers);
    settle();
}

void DeskBench::type(const char* field, const QString& words)
{
    click(field);
    press(Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(&find(field), words);
    QTest::keyClick(desk->windowHandle(), Qt::Key_Return);
    QCoreApplication::processEvents();
}

} // namespace raillab
