#pragma once

#include "raillab/desk/editor/workshop.h"
#include "raillab/desk/widgets/text_table.h"

class QPlainTextEdit;

namespace raillab {

/// The routes from the selected signal. The one that is picked shows on the canvas, and what it excludes beside the
/// list.
class SignalRouteList : public QWidget {
public:
    explicit SignalRouteList(Workshop& workshop);

private:
    void refresh();
    void pick(std::size_t index);

    Workshop& m_workshop;
    std::vector<RoutePtr> m_routes;
    TextTable* m_table;
    QPlainTextEdit* m_excluded;
};

} // namespace raillab
