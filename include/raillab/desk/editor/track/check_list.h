#pragma once

#include "raillab/desk/editor/workshop.h"
#include "raillab/desk/widgets/text_table.h"

#include <QBoxLayout>
#include <QTimer>

namespace raillab {

/// What the checks find on the track and in the lab's other files, with the remedies for the finding that is picked.
class FindingList : public QWidget {
public:
    /// `show` brings an element into view.
    FindingList(Workshop& workshop, std::function<void(ElementId)> show);

private:
    void refresh();
    void offerRemedies(std::size_t index);
    void checkFiles();

    Workshop& m_workshop;
    TextTable* m_table;
    QBoxLayout* m_remedies;
    QStringList m_ofFiles;
    QTimer m_filesDue;
};

} // namespace raillab
