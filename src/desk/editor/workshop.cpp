#include "raillab/desk/editor/workshop.h"

#include <QLocale>

namespace raillab {

Workshop::Workshop(LabDraft draft, std::filesystem::path recoveryFolder)
    : m_draft(std::move(draft)), m_board(m_draft), m_recovery(std::move(recoveryFolder))
{
    m_keepingDue.setSingleShot(true);
    m_keepingDue.setInterval(1s);
    connect(&m_keepingDue, &QTimer::timeout, this, &Workshop::keep);
    connect(this, &Workshop::draftChanged, this, [this] {
        if (!m_draft.hasUnsavedChanges()) {
            m_recovery.discard();
        } else if (!m_keepingDue.isActive()) {
            m_keepingDue.start();
        }
    });
}

Workshop::~Workshop()
{
    if (m_keepingDue.isActive()) {
        keep();
    }
}

void Workshop::keep()
{
    if (const auto kept = m_draft.hasUnsavedChanges() ? m_recovery.keep(m_draft) : Done{}; !kept) {
        emit keepingFailed(QString::fromStdString(kept.error().reason));
    }
}

void Workshop::abandon()
{
    m_keepingDue.stop();
    m_recovery.discard();
}

bool Workshop::apply(TrackResult edit)
{
    if (const auto applied = m_board.apply(std::move(edit)); !applied) {
        emit refused(applied.error());
        return false;
    }
    m_route.reset();
    emit draftChanged();
    emit changed();
    return true;
}

void Workshop::noteChange()
{
    m_board.refresh();
    m_route.reset();
    emit draftChanged();
    emit changed();
}

bool Workshop::restore(const Recovery::Left& work, Diagnostics& diagnostics)
{
    auto draft = m_recovery.restore(work, diagnostics);
    if (!draft) {
        return false;
    }
    m_draft = std::move(*draft);
    m_board.select({});
    view = {};
    noteChange();
    return true;
}

void Workshop::select(Selection selection)
{
    m_board.select(std::move(selection));
    m_route.reset();
    emit changed();
}

void Workshop::take(Tool tool)
{
    m_tool = std::move(tool);
    emit changed();
}

void Workshop::showRoute(RoutePtr route)
{
    m_route = std::move(route);
    emit routeShown();
}

QString Workshop::lengthText(Length length) const
{
    QLocale locale;
    locale.setNumberOptions(QLocale::OmitGroupSeparator);
    const double steps = scale == 1 ? 10 : 1000;
    return locale.toString(std::round(length.metres() / scale * steps) / steps, 'g', 10) + " m";
}

} // namespace raillab
