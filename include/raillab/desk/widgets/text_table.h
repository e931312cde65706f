#pragma once

#include <QTableView>

#include <functional>
#include <optional>
#include <vector>

namespace raillab {

/// A table of text. It keeps its selection and its place while its rows are replaced.
class TextTable : public QTableView {
public:
    enum class Tone : std::uint8_t { Plain, Faint, Accent, Warning, Danger };

    struct Row {
        QStringList cells;
        Tone tone = Tone::Plain;
        std::size_t key = 0; ///< What the row stands for.

        friend bool operator==(const Row&, const Row&) = default;
    };

    /// `whenEmpty` stands in for the rows.
    TextTable(const char* name, const QStringList& headings, QString whenEmpty = {});

    /// Breaks long texts of the last column into lines. It is slow, and so for tables that seldom change.
    void wrapLastColumn();
    /// What is typed into these columns goes to `edited`. The rows change only by setRows().
    void letEdit(std::vector<int> columns,
                 std::function<void(std::size_t key, int column, const QString& typed)> edited);
    void setRows(std::vector<Row> rows);
    void selectKey(std::optional<std::size_t> key);
    [[nodiscard]] std::optional<std::size_t> selectedKey() const;

    /// When the user picks a row, by mouse or keys.
    std::function<void(std::size_t key)> onPicked;

private:
    class Model;

    void paintEvent(QPaintEvent* event) override;
    void pick() const;

    Model* m_model;
    QString m_whenEmpty;
    std::vector<qsizetype> m_longest; ///< In characters, by column.
    bool m_isUpdating = false;
};

} // namespace raillab
