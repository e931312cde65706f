#include "raillab/desk/menus.h"

#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"

#include <QApplication>
#include <QDesktopServices>
#include <QFileInfo>
#include <QMenuBar>
#include <QUrl>

namespace raillab {
namespace {

QAction* addQueued(QMenu& menu, QMainWindow& window, const QString& words, const std::function<void()>& action)
{
    QAction* entry = menu.addAction(words);
    entry->setEnabled(static_cast<bool>(action));
    if (action) {
        QObject::connect(entry, &QAction::triggered, &window, action, Qt::QueuedConnection);
    }
    return entry;
}

void addPanelEntries(QMenu& menu, RunView& view)
{
    for (QDockWidget* dock : view.docks()) {
        const QKeySequence key(dock->property("key").toString());
        menu.addAction(dock->windowTitle(), key, &view, [&view, dock] { view.showPanel(dock->objectName()); })
            ->setShortcutContext(Qt::ApplicationShortcut);
    }
    menu.addSeparator();
    const auto toggleFloating = [&view] {
        const auto isInUse = [](const QDockWidget* dock) { return dock->isAncestorOf(QApplication::focusWidget()); };
        if (const auto dock = std::ranges::find_if(view.docks(), isInUse); dock != view.docks().end()) {
            (*dock)->setFloating(!(*dock)->isFloating());
        }
    };
    menu.addAction(say("&Float or dock this panel"), QKeySequence("Ctrl+Shift+F"), &view, toggleFloating)
        ->setShortcutContext(Qt::ApplicationShortcut);
    menu.addAction(say("&Reset the panels"), &view, [&view] { view.arrangeByDefault(); });
    menu.addSeparator();
}

void addPreferenceEntries(QMenu& menu, QMainWindow& window, Preferences& preferences,
                          const std::function<void()>& rebuild)
{
    QAction* dark = menu.addAction(say("&Dark"), &window, [&preferences](bool isDark) {
        preferences.setDark(isDark);
        (isDark ? Theme::dark() : Theme::light()).apply();
    });
    dark->setObjectName("dark");
    dark->setCheckable(true);
    dark->setChecked(preferences.isDark());
    const bool isGerman = preferences.language() == Language::German;
    const auto switchLanguage = [&preferences, isGerman, rebuild] {
        preferences.setLanguage(isGerman ? Language::English : Language::German);
        rebuild();
    };
    addQueued(menu, window, isGerman ? "&English" : "D&eutsch", switchLanguage)->setObjectName("language");
}

using KeyLines = std::vector<std::pair<QString, QString>>;

KeyLines keysOfLabEditor()
{
    return {{"V, D, P, S", say("Select, draw track, place a signal or sign, and signal it all")},
            {"T, E, L, J, X, H, Y", say("Take a ready part in hand")},
            {say("Arrows, Enter"), say("Move the cursor, faster with Ctrl and finer with Alt; click there")},
            {say("Shift and arrows"), say("Move what is selected")},
            {"M, U", say("Mirror it, or turn it upside down")},
            {"F2, 0–9", say("Type its name, or its length")},
            {say("+, −, Home"), say("Zoom a diagram in, out and back")},
            {"F5", say("Try it")},
            {say("Triangle"), say("Red is a signal, amber a distant signal, and a small one a stopping position")},
            {say("Square"), say("An axle counter. A hollow one only locates trains")},
            {say("Ring"), say("A loose end of the track")},
            {"|", say("A border between two stations. Select it to type their distance")},
            {"×", say("You have taken away what the rules had placed there")}};
}

KeyLines keysOfRun()
{
    return {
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
        {"×", say("Blocked track")},
        {"||", say("Level crossing")},
        {say("Dashed ring"), say("A signal or switch that an import has invented, or a gap that it has repaired")}};
}

void showKeys(QWidget& window, const KeyLines& lines)
{
    QString table;
    for (const auto& [key, meaning] : lines) {
        table += "<tr><td style='white-space: nowrap'><b>" + key + "</b></td><td>" + meaning + "</td></tr>";
    }
    tell(&window, say("&Keys and symbols").remove('&'), "<table cellpadding=3>" + table + "</table>");
}

} // namespace

void addMenus(QMainWindow& window, RunView* view, const QString& folder, Preferences& preferences,
              const MenuActions& actions)
{
    QMenu& run = *window.menuBar()->addMenu(say("&Run"));
    addQueued(run, window, say("&End it, and start another…"), actions.endRun);
    run.addAction(say("Show the &results' folder"), &window,
                  [folder] { QDesktopServices::openUrl(QUrl::fromLocalFile(folder)); })
        ->setEnabled(QFileInfo::exists(folder));
    addQueued(run, window, say("End it, and re&play it"), actions.replayRun);
    run.addAction(say("&Quit"), QKeySequence("Ctrl+Q"), &window, &QWidget::close);

    QMenu& shown = *window.menuBar()->addMenu(say("&View"));
    if (view != nullptr) {
        addPanelEntries(shown, *view);
    }
    addPreferenceEntries(shown, window, preferences, actions.rebuild);

    window.menuBar()
        ->addMenu(say("&Help"))
        ->addAction(say("&Keys and symbols"), QKeySequence(Qt::Key_F1), &window,
                    [&window, isEditing = actions.isEditingLab] {
                        showKeys(window, isEditing ? keysOfLabEditor() : keysOfRun());
                    });
}

} // namespace raillab
