#pragma once

#include "raillab/desk/widgets/widgets.h"
#include "raillab/editing/lab_draft.h"

class QLineEdit;

namespace raillab {

/// A page whose fields change a draft as soon as they are left.
class LabFormPage : public QWidget {
public:
    ~LabFormPage() override;

protected:
    /// `noticeName` is that of the label that shows refusals.
    LabFormPage(LabDraft& draft, std::function<void()> changed, const char* noticeName);

    /// Shows the draft as it is now.
    virtual void refresh() = 0;

    /// `entered` is called on Enter and on leaving, if the user has typed.
    [[nodiscard]] QLineEdit* field(const char* name, const QString& purpose,
                                   std::function<void(const std::string&)> entered);
    /// The action is done on the key while the table has the keyboard.
    static void addKey(QWidget* table, Qt::Key key, std::function<void()> action);
    /// Makes the edit, and shows its outcome.
    void edit(const std::function<Result<Done, Phrase>()>& change);

    [[nodiscard]] const LabDraft& draft() const { return m_draft; }
    [[nodiscard]] LabDraft& draft() { return m_draft; }
    [[nodiscard]] QLabel* notice() const { return m_notice; }

private:
    LabDraft& m_draft;
    std::function<void()> m_changed;
    QLabel* m_notice;
    std::uint64_t m_shownRevision;
};

} // namespace raillab
