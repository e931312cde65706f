#pragma once

#include "raillab/session/session_options.h"

#include <QTimer>
#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;
class QListWidget;
class QProgressBar;
class QPushButton;
class QSpinBox;

namespace raillab {

class ImportJob;
class TextTable;

/// Picks a scenario, its delays, a dispatcher and a railway, and lists the faults in the files.
class StartPage : public QWidget {
    Q_OBJECT

public:
    /// It begins with `preset`, and keeps what it has no field for.
    StartPage(RunChoice preset, const QStringList& recent, QString runsFolder);
    ~StartPage() override;

    [[nodiscard]] RunChoice choice() const;
    /// A scenario, or the files that make one. A map or a feed is first imported into a scenario of its own.
    void openFiles(const QStringList& files);
    void showFaults(const Diagnostics& diagnostics);
    /// Says where those of the last run are.
    void showResults(const std::string& folder);
    /// Of the lab editor, which a crash has left unsaved. `restore` is called from the event loop.
    void offerLeftWork(const QString& name, const std::function<void()>& restore);

signals:
    void started();
    void commissioningWanted();
    void editingWanted();
    void labEditingWanted();
    void newLabWanted();

private:
    [[nodiscard]] QLayout* makeForm();
    void addScenario(const QString& name);
    void pickFile();
    void pickRun();
    void pickDelays();
    void pickTimetable();
    void offerTimetables();
    void pickRailway();
    void offerRailways();
    void offerDelays();
    void check();
    void import();
    void adoptImport(const QString& scenario, const Diagnostics& diagnostics);
    void showImporting(bool isImporting);
    void start();

    RunChoice m_preset;
    QString m_runsFolder;
    std::optional<std::filesystem::path> m_cutOff; ///< The last run on the chosen railway.
    bool m_isSound = false;                        ///< The chosen files have no error.
    QListWidget* m_scenarios;
    QLabel* m_motto;
    QLabel* m_name;
    QLabel* m_description;
    QLabel* m_contents;
    QComboBox* m_timetable;
    QComboBox* m_delays;
    QSpinBox* m_seed;
    QComboBox* m_dispatcher;
    QLineEdit* m_address;
    QComboBox* m_advice;
    QComboBox* m_railway;
    QComboBox* m_role;
    QPushButton* m_restore = nullptr;
    QPushButton* m_resume;
    QPushButton* m_start;
    TextTable* m_diagnostics;
    QWidget* m_form;
    QProgressBar* m_progress;
    std::unique_ptr<ImportJob> m_import;
    QTimer m_importDue;
};

} // namespace raillab
