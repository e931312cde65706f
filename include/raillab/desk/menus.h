#pragma once

#include "raillab/desk/preferences.h"
#include "raillab/desk/run_view.h"

namespace raillab {

/// What the menus can have the window do. Each is called from the event loop, since it may delete the menus. An entry
/// whose action is empty is disabled.
struct MenuActions {
    std::function<void()> endRun;
    std::function<void()> replayRun;
    std::function<void()> rebuild; ///< In the language that is now preferred.
    bool isEditingLab = false;     ///< Its keys and symbols are others.
};

/// Fills the window's menu bar. `view` is null outside a run, and `folder` is where results are.
void addMenus(QMainWindow& window, RunView* view, const QString& folder, Preferences& preferences,
              const MenuActions& actions);

} // namespace raillab
