#include "raillab/desk/editor/track/property_form.h"

#include "raillab/core/text.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCheckBox>
#include <QLineEdit>

namespace raillab {

PropertyForm::PropertyForm(const QString& title, const QString& remark, std::function<void()> done)
    : m_grid(new QGridLayout), m_done(std::move(done))
{
    QLabel* heading = label(title, "heading");
    heading->setObjectName("inspected");
    QLabel* note = elasticLabel("faint");
    note->setText(remark);
    note->setToolTip(plainTip(remark));
    m_grid->setColumnStretch(1, 1);
    m_grid->setColumnStretch(3, 1);
    setLayout(column({row({heading, note}), m_grid, stretch}));
}

void PropertyForm::place(const QString& caption, QWidget* field)
{
    const auto [line, side] = std::div(m_cells++, 2);
    if (caption.isEmpty()) {
        m_grid->addWidget(field, line, 2 * side, 1, 2, field->inherits("QCheckBox") ? Qt::AlignLeft : Qt::Alignment());
        return;
    }
    field->setAccessibleName(caption);
    m_grid->addWidget(label(caption), line, 2 * side);
    m_grid->addWidget(field, line, 2 * side + 1);
}

void PropertyForm::addText(const char* name, const QString& caption, const QString& value,
                           std::function<void(const QString&)> changed)
{
    auto* field = new QLineEdit(value);
    field->setObjectName(name);
    field->setCursorPosition(0);
    // Enter comes before the end of the editing, and moving the focus brings that about.
    connect(field, &QLineEdit::returnPressed, this, m_done);
    connect(field, &QLineEdit::editingFinished, this, [this, field, value, changed = std::move(changed)] {
        if (const QString typed = field->text(); !m_isRetired && typed != value) {
            field->setText(value); // It stands if the change is refused.
            changed(typed);
        }
    });
    place(caption, field);
}

void PropertyForm::addNumber(const char* name, const QString& caption, double value, std::array<double, 2> bounds,
                             std::function<void(double)> changed)
{
    const auto shown = [](double number) {
        return QLocale().toString(number, 'g', 6).remove(QLocale().groupSeparator());
    };
    addText(name, caption, shown(value), [=, this, changed = std::move(changed)](const QString& typed) {
        const auto number = parseNumber(typed.trimmed().toStdString());
        number >= bounds[0] && number <= bounds[1]
            ? changed(*number)
            : onRefused(say("%1 is no number from %2 to %3", typed, shown(bounds[0]), shown(bounds[1])));
    });
}

void PropertyForm::addChoice(const char* name, const QString& caption, const QStringList& choices, int chosen,
                             std::function<void(int)> changed)
{
    QComboBox* box = chooser(name, caption, 8);
    box->addItems(choices);
    box->setCurrentIndex(chosen);
    fitListToEntries(*box);
    connect(box, &QComboBox::activated, this, [this, box, chosen, changed = std::move(changed)](int index) {
        if (!m_isRetired && index != chosen) {
            box->setCurrentIndex(chosen);
            changed(index);
        }
    });
    place(caption, box);
}

void PropertyForm::addFlag(const char* name, const QString& caption, bool value, std::function<void(bool)> changed)
{
    auto* box = new QCheckBox(caption);
    box->setObjectName(name);
    box->setChecked(value);
    connect(box, &QCheckBox::clicked, this, [this, box, value, changed = std::move(changed)] {
        box->setChecked(value);
        if (!m_isRetired) {
            changed(!value);
        }
    });
    place({}, box);
}

void PropertyForm::addButton(const char* name, const QString& words, std::function<void()> action)
{
    QPushButton* made = button(name, words, [this, action = std::move(action)] {
        if (!m_isRetired) {
            m_done();
            action();
        }
    });
    made->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    made->setToolTip(plainTip(words));
    place({}, made);
}

void PropertyForm::retire()
{
    m_isRetired = true;
    hide();
    std::ranges::for_each(findChildren<QWidget*>(), [](QWidget* each) { each->setObjectName({}); });
    deleteLater();
}

} // namespace raillab
