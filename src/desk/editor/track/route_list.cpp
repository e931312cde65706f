#include "raillab/desk/editor/track/route_list.h"

#include "raillab/desk/widgets/widgets.h"
#include "raillab/editing/locking_table.h"

#include <QPlainTextEdit>

namespace raillab {

SignalRouteList::SignalRouteList(Workshop& workshop)
    : m_workshop(workshop), m_table(new TextTable("routeTable", {say("Route"), say("Switches")})),
      m_excluded(new QPlainTextEdit)
{
    m_excluded->setObjectName("excludedRoutes");
    m_excluded->setReadOnly(true);
    m_excluded->setAccessibleName(say("Excludes"));
    QBoxLayout* sides = row({m_table, column({label(say("Excludes"), "faint"), m_excluded})});
    sides->setStretch(0, 2);
    sides->setStretch(1, 1);
    setLayout(sides);
    m_table->onPicked = [this](std::size_t index) { pick(index); };
    connect(&workshop, &Workshop::changed, this, [this] { refresh(); });
    refresh();
}

void SignalRouteList::refresh()
{
    const auto signal = m_workshop.board().selectedElement();
    m_routes = signal ? m_workshop.board().routes().from(*signal) : std::vector<RoutePtr>();
    setHidden(m_routes.empty());
    if (m_routes.empty()) {
        return;
    }
    const LockingTable table(m_workshop.infrastructure(), m_workshop.board().routes());
    std::vector<TextTable::Row> rows;
    rows.reserve(m_routes.size());
    for (const RoutePtr& route : m_routes) {
        rows.push_back(
            {{text(table.nameOf(*route)), text(table.switchesOf(*route))}, TextTable::Tone::Plain, rows.size()});
    }
    m_table->setRows(std::move(rows));
    m_table->selectKey(0);
    pick(0);
}

void SignalRouteList::pick(std::size_t index)
{
    const LockingTable table(m_workshop.infrastructure(), m_workshop.board().routes());
    QStringList names;
    std::ranges::for_each(table.excludedBy(m_routes.at(index)),
                          [&](const RoutePtr& each) { names << text(table.nameOf(*each)); });
    names.sort();
    m_excluded->setPlainText(names.join('\n'));
    m_workshop.showRoute(m_routes.at(index));
}

} // namespace raillab
