#pragma once

#include "raillab/desk/widgets/words.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>

class QMessageBox;

namespace raillab {

/// A widget, a layout, or `stretch`.
using LayoutItem = std::variant<QWidget*, QLayout*, std::monostate>;
inline constexpr std::monostate stretch;

[[nodiscard]] QBoxLayout* row(std::initializer_list<LayoutItem> items);
[[nodiscard]] QBoxLayout* column(std::initializer_list<LayoutItem> items);

/// Shows its text as it is, never as markup. `role` is one of the theme's: faint, heading, figure or title.
[[nodiscard]] QLabel* label(const QString& words = {}, const char* role = "");
/// A label that takes the room there is, and ends in dots where that is too little.
[[nodiscard]] QLabel* elasticLabel(const char* role = "");
/// A tool tip would take a user's text for markup.
[[nodiscard]] QString plainTip(const QString& words);

/// `name` is the object's, for tests and for the stored layout.
[[nodiscard]] QPushButton* button(const char* name, const QString& words, std::function<void()> action);
/// `purpose` is for its tool tip and for screen readers.
[[nodiscard]] QComboBox* chooser(const char* name, const QString& purpose, int characters = 14);

/// The dialog is not modal, so that the emergency stop stays within reach. A name without an ending gets that of the
/// chosen filter, such as `CSV (*.csv)`. If `save` returns a refusal, that is shown.
void askWhereToSave(QWidget* parent, const QString& title, const QStringList& filters,
                    std::function<std::optional<QString>(const QString& file)> save);

/// In a box that is not modal either.
void tell(QWidget* parent, const QString& title, const QString& markup);

/// Nor is this. `action` is done if the user presses the button that says `yes`.
QMessageBox* confirm(QWidget* parent, const QString& question, const QString& yes, std::function<void()> action);

/// For an event filter: a shortcut would not work while a menu or a dialog is open.
[[nodiscard]] bool isEmergencyKey(const QEvent& event);

/// Makes a chooser's list wide enough for its longest entry.
void fitListToEntries(QComboBox& box);
/// Gives a chooser the stations of the dispatching area, with the largest chosen. Each item's data is its index.
void addStations(QComboBox& box, const Infrastructure& infrastructure);
void addRuns(QComboBox& box, const Timetable& timetable);

template <typename Key>
[[nodiscard]] Key chosen(const QComboBox& box)
{
    return Key(box.currentData().toUInt());
}

template <typename Tag>
[[nodiscard]] QVariant dataOf(Id<Tag> id)
{
    return static_cast<uint>(id.index());
}

} // namespace raillab
