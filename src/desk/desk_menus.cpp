#include "raillab/desk/desk.h"
#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>
#include <QDesktopServices>
#include <QFileInfo>
#include <QMenuBar>

#include <QUrl>

namespace raillab {

// The part of Desk that makes its menus. An action that rebuilds the window is queued, because its own menu goes too.

void Desk::buildMenus()
{
    QMenu& run = *menuBar()->addMenu(say("&Run"));
    QAction* anew = run.addAction(say("&End it, and start another…"));
    connect(anew, &QAction::triggered, this, &Desk::closeRun, Qt::QueuedConnection);
    anew->setEnabled(m_place || m_bench);
    const QString folder = m_place ? text(m_place->session().folder().string()) : m_options.runsFolder;
    run.addAction(say("Show the &results' folder"), this,
                  [folder] { QDesktopServices::openUrl(QUrl::fromLocalFile(folder)); })
        ->setEnabled(QFileInfo::exists(folder));
    QAction* replay = run.addAction(say("End it, and re&play it"));
    connect(
        replay, &QAction::triggered, this, [this, folder] { reopenAt(folder.toStdString(), {}, false); },
        Qt::QueuedConnection);
    replay->setEnabled(m_place && !folder.isEmpty());
    run.addAction(say("&Quit"), QKeySequence("Ctrl+Q"), this, &Desk::close);
    addViewMenu();
    menuBar()
        ->addMenu(say("&Help"))
        ->addAction(say("&Keys and symbols"), QKeySequence(Qt::Key_F1), this, &Desk::showKeys);
}

void Desk::addViewMenu()
{
    QMenu& view = *menuBar()->addMenu(say("&View"));
    if (m_view) {
        const QString keys = "1234567890DAETI";
        for (qsizetype index = 0; QDockWidget * dock : m_view->docks()) {
            const QKeySequence key((keys[index].isDigit() ? "Ctrl+" : "Ctrl+Shift+") + QString(keys[index]));
            view.addAction(dock->windowTitle(), key, this, [this, dock] { m_view->showPanel(dock->objectName()); })
                ->setShortcutContext(Qt::ApplicationShortcut);
            ++index;
        }
        view.addSeparator();
        const auto toggleFloating = [this] {
            const auto isInUse = [](const QDockWidget* dock) {
                return dock->isAncestorOf(QApplication::focusWidget());
            };
            if (const auto dock = std::ranges::find_if(m_view->docks(), isInUse); dock != m_view->docks().end()) {
                (*dock)->setFloating(!(*dock)->isFloating());
            }
        };
        view.addAction(say("&Float or dock this panel"), QKeySequence("Ctrl+Shift+F"), this, toggleFloating)
            ->setShortcutContext(Qt::ApplicationShortcut);
        view.addAction(say("&Reset the panels"), this, [this] { m_view->arrangeByDefault(); });
        view.addSeparator();
    }
    QAction* dark = view.addAction(say("&Dark"), this, [this](bool isDark) {
        m_isDark = isDark;
        m_settings.setValue("theme", isDark ? "dark" : "light");
        (isDark ? Theme::dark() : Theme::light()).apply();
    });
    dark->setObjectName("dark");
    dark->setCheckable(true);
    dark->setChecked(m_isDark);
    const bool isGerman = m_language == Language::German;
    QAction* language = view.addAction(isGerman ? "&English" : "D&eutsch");
    language->setObjectName("language");
    const auto switchLanguage = [this, isGerman] {
        m_language = isGerman ? Language::English : Language::German;
        m_settings.setValue("language", isGerman ? "en" : "de");
        takeDown();
        build();
    };
    connect(language, &QAction::triggered, this, switchLanguage, Qt::QueuedConnection);
}

void Desk::showKeys()
{
    const std::initializer_list<std::pair<QString, QString>> lines{
        {"F12", say("Stops all trains at once")},
        {"F5, F6", say("Run or pause; ten seconds on")},
        {say("Ctrl+1 to Ctrl+0"), say("Go to a panel")},
        {say("Ctrl+F"), say("Find a train or signal")},
        {say("Arrows, Enter"), say("Move the cursor in the track diagram; pick what it is on")},
        {say("Space, Delete"), say("Open its menu; cancel its route")},
        {say("+, −, Home"), say("Zoom a diagram in, out and back")},
        {say("Ctrl+Z, Ctrl+Y"), say("Undo or redo a measure")},
        {say("Ctrl+Enter, Ctrl+D"), say("Submit or discard the measures")},
        {say("Track"), say("Thick red is occupied, green with arrows a route, and dotted an overlap or a time lock")},
        {say("Signal"), say("A triangle points the way it applies. With a bar it is at stop")},
        {say("Switch"),
         say("The faint leg is not set. A dot is a route's lock, a square one by hand, and ! a failure")},
        {say("Train"), say("Its number and minutes of delay. M is worked by hand, and S shunts")},
        {"×", say("Blocked track")}};
    QString table;
    for (const auto& [key, meaning] : lines) {
        table += "<tr><td style='white-space: nowrap'><b>" + key + "</b></td><td>" + meaning + "</td></tr>";
    }
    tell(this, say("&Keys and symbols").remove('&'), "<table cellpadding=3>" + table + "</table>");
}

} // namespace raillab
