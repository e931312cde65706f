#pragma once

#include <QGridLayout>
#include <QWidget>

#include <functional>

namespace raillab {

/// Labelled fields in two columns, each of which acts as soon as it is changed. Its owner makes it anew after each
/// change.
class PropertyForm : public QWidget {
public:
    /// `done` is called when Enter has been pressed in a field, or a button or a list has been used.
    PropertyForm(const QString& title, const QString& remark, std::function<void()> done);

    void addText(const char* name, const QString& caption, const QString& value,
                 std::function<void(const QString&)> changed);
    /// `changed` gets it only if it is within the bounds. The field says so if it is not.
    void addNumber(const char* name, const QString& caption, double value, std::array<double, 2> bounds,
                   std::function<void(double)> changed);
    void addChoice(const char* name, const QString& caption, const QStringList& choices, int chosen,
                   std::function<void(int)> changed);
    void addFlag(const char* name, const QString& caption, bool value, std::function<void(bool)> changed);
    void addButton(const char* name, const QString& words, std::function<void()> action);

    /// Its fields act no more, and it goes as soon as it can.
    void retire();

    std::function<void(const QString&)> onRefused;

private:
    void place(const QString& caption, QWidget* field);

    QGridLayout* m_grid;
    int m_cells = 0;
    std::function<void()> m_done;
    bool m_isRetired = false;
};

} // namespace raillab
