#include "raillab/desk/preferences.h"

#include <QFileInfo>
#include <QLocale>

namespace raillab {
namespace {

constexpr int settingsVersion = 1;
constexpr qsizetype mostRecent = 6;

QString layoutKey(const QMainWindow& window, bool isForTrainee)
{
    const bool showsMap = window.findChild<QWidget*>("map", Qt::FindDirectChildrenOnly) != nullptr;
    return QString(isForTrainee ? "layout/trainee" : "layout/instructor") + (showsMap ? "-with-map" : "");
}

} // namespace

Preferences::Preferences(const QString& file, std::optional<Language> language, std::optional<bool> isDark)
    : m_settings(file, QSettings::IniFormat)
{
    const bool isGerman = m_settings.value("language", QLocale::system().name().left(2)) == "de";
    m_language = language.value_or(isGerman ? Language::German : Language::English);
    m_isDark = isDark.value_or(m_settings.value("theme") != "light");
    m_settings.setValue("version", settingsVersion);
}

void Preferences::setLanguage(Language language)
{
    m_language = language;
    m_settings.setValue("language", language == Language::German ? "de" : "en");
}

void Preferences::setDark(bool isDark)
{
    m_isDark = isDark;
    m_settings.setValue("theme", isDark ? "dark" : "light");
}

double Preferences::lengthScale() const
{
    const double scale = m_settings.value("lengthScale").toDouble();
    return scale >= 1 && scale <= 1000 ? scale : 1;
}

void Preferences::setLengthScale(double scale)
{
    m_settings.setValue("lengthScale", scale);
}

QStringList Preferences::recentScenarios() const
{
    return m_settings.value("recent").toStringList();
}

void Preferences::addRecentScenario(const std::string& scenario)
{
    const QFileInfo file(text(scenario));
    QStringList recent = recentScenarios();
    recent.prepend(file.exists() ? file.absoluteFilePath() : text(scenario));
    recent.removeDuplicates();
    m_settings.setValue("recent", recent.mid(0, mostRecent));
}

bool Preferences::restoreGeometry(QWidget& window) const
{
    return window.restoreGeometry(m_settings.value("geometry").toByteArray());
}

void Preferences::saveGeometry(const QWidget& window)
{
    m_settings.setValue("geometry", window.saveGeometry());
}

void Preferences::restorePanels(QMainWindow& window, bool isForTrainee) const
{
    window.restoreState(m_settings.value(layoutKey(window, isForTrainee)).toByteArray(), settingsVersion);
}

void Preferences::savePanels(const QMainWindow& window, bool isForTrainee)
{
    m_settings.setValue(layoutKey(window, isForTrainee), window.saveState(settingsVersion));
}

} // namespace raillab
