#include "raillab/desk/widgets/text_table.h"

#include "raillab/desk/widgets/theme.h"
#include "raillab/desk/widgets/widgets.h"

#include <QHeaderView>
#include <QPainter>
#include <QScopedValueRollback>

namespace raillab {

class TextTable::Model : public QAbstractTableModel {
public:
    Model(QStringList headings, QWidget& view)
        : QAbstractTableModel(&view), m_headings(std::move(headings)), m_view(view)
    {
    }

    [[nodiscard]] const std::vector<Row>& rows() const { return m_rows; }
    [[nodiscard]] int rowCount(const QModelIndex& parent) const override
    {
        return parent.isValid() ? 0 : static_cast<int>(m_rows.size());
    }
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override
    {
        return parent.isValid() ? 0 : static_cast<int>(m_headings.size());
    }

    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override
    {
        return orientation == Qt::Horizontal && role == Qt::DisplayRole ? m_headings.value(section) : QVariant();
    }

    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override
    {
        if (!index.isValid()) {
            return {};
        }
        const Row& row = m_rows[static_cast<std::size_t>(index.row())];
        if (role == Qt::ForegroundRole && row.tone != Tone::Plain) {
            const Theme theme = Theme::of(m_view.palette());
            return std::array{theme.text, theme.faint, theme.accent, theme.amber,
                              theme.red}[static_cast<std::size_t>(row.tone)];
        }
        const QString cell = row.cells.value(index.column());
        return role == Qt::DisplayRole || role == Qt::EditRole ? cell
               : role == Qt::ToolTipRole                       ? plainTip(cell)
                                                               : QVariant();
    }

    [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override
    {
        return QAbstractTableModel::flags(index).setFlag(Qt::ItemIsEditable,
                                                         std::ranges::count(editable, index.column()) > 0);
    }

    bool setData(const QModelIndex& index, const QVariant& value, int /*role*/) override
    {
        if (value != data(index, Qt::EditRole)) {
            edited(m_rows[static_cast<std::size_t>(index.row())].key, index.column(), value.toString().trimmed());
        }
        return true;
    }

    void setRows(std::vector<Row> rows)
    {
        const int before = rowCount({});
        const auto after = static_cast<int>(rows.size());
        if (after != before) {
            after > before ? beginInsertRows({}, before, after - 1) : beginRemoveRows({}, after, before - 1);
        }
        m_rows = std::move(rows);
        if (after != before) {
            after > before ? endInsertRows() : endRemoveRows();
        }
        if (after > 0) {
            emit dataChanged(index(0, 0), index(after - 1, columnCount({}) - 1));
        }
    }

    std::vector<int> editable;
    std::function<void(std::size_t, int, const QString&)> edited;

private:
    QStringList m_headings;
    QWidget& m_view;
    std::vector<Row> m_rows;
};

TextTable::TextTable(const char* name, const QStringList& headings, QString whenEmpty)
    : m_model(new Model(headings, *this)), m_whenEmpty(std::move(whenEmpty)),
      m_longest(static_cast<std::size_t>(headings.size()))
{
    setObjectName(name);
    setModel(m_model);
    setShowGrid(false);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setSelectionBehavior(SelectRows);
    setSelectionMode(SingleSelection);
    setHorizontalScrollMode(ScrollPerPixel);
    setMinimumSize(120, 60);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(1);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
    horizontalHeader()->setStretchLastSection(true);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    for (int column = 0; column < headings.size(); ++column) {
        setColumnWidth(column, fontMetrics().horizontalAdvance(headings[column]) + 14);
    }
    connect(selectionModel(), &QItemSelectionModel::selectionChanged, this, &TextTable::pick);
    connect(this, &TextTable::activated, this, &TextTable::pick);
}

void TextTable::wrapLastColumn()
{
    setWordWrap(true);
    setVerticalScrollMode(ScrollPerPixel);
    connect(horizontalHeader(), &QHeaderView::sectionResized, this, &TextTable::resizeRowsToContents);
    connect(m_model, &Model::dataChanged, this, &TextTable::resizeRowsToContents);
}

void TextTable::letEdit(std::vector<int> columns, std::function<void(std::size_t, int, const QString&)> edited)
{
    m_model->editable = std::move(columns);
    m_model->edited = std::move(edited);
    setEditTriggers(DoubleClicked | EditKeyPressed | AnyKeyPressed);
}

void TextTable::setRows(std::vector<Row> rows)
{
    if (rows == m_model->rows()) {
        return;
    }
    // Columns only ever grow, so that they do not jump about. The last takes what is left.
    for (const Row& row : rows) {
        for (int column = 0; column + 1 < row.cells.size(); ++column) {
            if (qsizetype& longest = m_longest[static_cast<std::size_t>(column)]; row.cells[column].size() > longest) {
                longest = row.cells[column].size();
                setColumnWidth(column,
                               std::max(columnWidth(column), fontMetrics().horizontalAdvance(row.cells[column]) + 16));
            }
        }
    }
    const auto key = selectedKey();
    const QScopedValueRollback updating(m_isUpdating, true);
    m_model->setRows(std::move(rows));
    selectKey(key);
}

void TextTable::selectKey(std::optional<std::size_t> key)
{
    if (key == selectedKey()) {
        return;
    }
    const QScopedValueRollback updating(m_isUpdating, true);
    const auto& rows = m_model->rows();
    const auto found = std::ranges::find_if(rows, [&](const Row& row) { return row.key == key; });
    found == rows.end() ? clearSelection() : setCurrentIndex(m_model->index(static_cast<int>(found - rows.begin()), 0));
}

std::optional<std::size_t> TextTable::selectedKey() const
{
    const QModelIndexList selection = selectedIndexes();
    return selection.empty() ? std::nullopt
                             : std::optional(m_model->rows()[static_cast<std::size_t>(selection.front().row())].key);
}

void TextTable::pick() const
{
    if (const auto key = m_isUpdating ? std::nullopt : selectedKey(); key && onPicked) {
        onPicked(*key);
    }
}

void TextTable::paintEvent(QPaintEvent* event)
{
    QTableView::paintEvent(event);
    if (m_model->rows().empty()) {
        QPainter painter(viewport());
        painter.setPen(Theme::of(palette()).faint);
        painter.drawText(viewport()->rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap, m_whenEmpty);
    }
}

} // namespace raillab
