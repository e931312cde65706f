#include "editor/forms/lab_form_page.h"

#include "raillab/desk/widgets/theme.h"

#include <QLineEdit>
#include <QShortcut>

namespace raillab {

LabFormPage::LabFormPage(LabDraft& draft, std::function<void()> changed, const char* noticeName)
    : m_draft(draft), m_changed(std::move(changed)), m_notice(label()), m_shownRevision(draft.revision())
{
    m_notice->setObjectName(noticeName);
    m_notice->setWordWrap(true);
    m_notice->setStyleSheet("color: " + Theme::of(palette()).amber.name());
}

/// A field that loses the keyboard as the page goes would otherwise call what is gone already.
LabFormPage::~LabFormPage()
{
    for (QLineEdit* each : findChildren<QLineEdit*>()) {
        each->blockSignals(true);
    }
}

QLineEdit* LabFormPage::field(const char* name, const QString& purpose, std::function<void(const std::string&)> entered)
{
    auto* line = new QLineEdit;
    line->setObjectName(name);
    line->setAccessibleName(purpose);
    connect(line, &QLineEdit::editingFinished, this, [line, entered = std::move(entered)] {
        if (line->isModified()) {
            line->setModified(false);
            entered(line->text().trimmed().toStdString());
        }
    });
    return line;
}

void LabFormPage::addKey(QWidget* table, Qt::Key key, std::function<void()> action)
{
    new QShortcut(key, table, std::move(action), Qt::WidgetShortcut);
}

void LabFormPage::edit(const std::function<Result<Done, Phrase>()>& change)
{
    // After an undo, a field of the old page is still left once.
    if (m_draft.revision() != m_shownRevision) {
        return;
    }
    const auto outcome = change();
    const bool hasChanged = std::exchange(m_shownRevision, m_draft.revision()) != m_draft.revision();
    m_notice->clear();
    refresh();
    if (!outcome) {
        m_notice->setText(sentence(outcome.error()));
    }
    if (hasChanged) {
        m_changed();
    }
}

} // namespace raillab
