#pragma once

#include "raillab/desk/widgets/words.h"

#include <QMainWindow>
#include <QSettings>

namespace raillab {

/// What the desk remembers of its user from one start to the next.
class Preferences {
public:
    /// A language or theme that is given replaces the remembered one for this start.
    Preferences(const QString& file, std::optional<Language> language, std::optional<bool> isDark);

    [[nodiscard]] Language language() const { return m_language; }
    void setLanguage(Language language);
    [[nodiscard]] bool isDark() const { return m_isDark; }
    void setDark(bool isDark);

    /// Of the lengths that are typed into the lab editor.
    [[nodiscard]] double lengthScale() const;
    void setLengthScale(double scale);

    /// The latest first.
    [[nodiscard]] QStringList recentScenarios() const;
    void addRecentScenario(const std::string& scenario);

    /// Returns false if none is remembered.
    bool restoreGeometry(QWidget& window) const;
    void saveGeometry(const QWidget& window);
    /// A trainee has other panels than an instructor, and so an arrangement of their own. So has a layout with a map.
    void restorePanels(QMainWindow& window, bool isForTrainee) const;
    void savePanels(const QMainWindow& window, bool isForTrainee);

private:
    QSettings m_settings;
    Language m_language;
    bool m_isDark;
};

} // namespace raillab
