#pragma once

#include "raillab/desk/panels/panels.h"

#include <QDockWidget>
#include <QElapsedTimer>
#include <QMainWindow>
#include <QTimer>

namespace raillab {

/// The panels of one run, in docks of a main window. It keeps them up to date one at a time, so that none holds up the
/// lab for long, and does nothing while nothing changes. On a real railway it draws in the gaps between commands.
class RunView : public QObject {
public:
    RunView(QMainWindow& window, Workplace& place);
    ~RunView() override;

    /// Their object names are those of `--show`, and their property `key` is their shortcut.
    [[nodiscard]] const std::vector<QDockWidget*>& docks() const { return m_docks; }
    void arrangeByDefault();
    /// Brings it to the front and gives it the keyboard. Returns false if there is none of that name.
    bool showPanel(const QString& name);
    /// In a row of its own below the clock.
    void addBar(Panel* bar);
    /// At once, with a fresh forecast.
    void refreshAll();

private:
    void wake();
    void tick();
    bool eventFilter(QObject* watched, QEvent* event) override;
    [[nodiscard]] bool mustGiveWay();

    QMainWindow& m_window;
    Workplace& m_place;
    QToolBar* m_toolBar;
    QToolBar* m_secondBar = nullptr;
    std::vector<QDockWidget*> m_docks;
    std::vector<Panel*> m_panels;
    std::vector<Panel*> m_due;
    bool m_hasChanged = true;
    QTimer m_ticker;
    QElapsedTimer m_sinceForecast;
    QElapsedTimer m_givingWay; ///< Since when, if it is.
};

} // namespace raillab
