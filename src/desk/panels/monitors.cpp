#include "raillab/desk/commissioning/bus_words.h"
#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

#include <QCheckBox>
#include <QLineEdit>

namespace raillab {
namespace {

/// The latest entries of one of the log's lists that hold the filter's text, newest first.
template <typename Entry>
class Monitor : public Panel {
public:
    using Format = std::function<TextTable::Row(const Entry&)>;

    Monitor(const char* name, const QStringList& headings, const std::deque<Entry>& entries, Format format,
            QWidget* more = nullptr)
        : m_entries(entries), m_format(std::move(format)), m_filter(new QLineEdit),
          m_frozen(new QCheckBox(say("Freeze"))), m_table(new TextTable(name, headings, say("Nothing so far.")))
    {
        m_filter->setPlaceholderText(say("Filter"));
        m_filter->setAccessibleName(say("Filter"));
        connect(m_filter, &QLineEdit::textChanged, this, [this] { fill(); });
        connect(m_frozen, &QCheckBox::toggled, this, [this] { refresh(); });
        setLayout(column({row({m_filter, more != nullptr ? more : m_frozen}), m_table}));
        m_frozen->setParent(this);
        m_frozen->setVisible(more == nullptr);
        if constexpr (std::is_same_v<Entry, Notice>) {
            m_table->wrapLastColumn();
        }
        setFocusProxy(m_table);
    }

    void refresh() override
    {
        if (!m_frozen->isChecked()) {
            fill();
        }
    }

private:
    void fill()
    {
        constexpr std::size_t mostShown = std::is_same_v<Entry, Notice> ? 50 : 200;
        std::vector<TextTable::Row> rows;
        for (auto entry = m_entries.rbegin(); entry != m_entries.rend() && rows.size() < mostShown; ++entry) {
            TextTable::Row row = m_format(*entry);
            if (m_filter->text().isEmpty() || row.cells.join(' ').contains(m_filter->text(), Qt::CaseInsensitive)) {
                row.key = rows.size();
                rows.push_back(std::move(row));
            }
        }
        m_table->setRows(std::move(rows));
    }

    const std::deque<Entry>& m_entries;
    Format m_format;
    QLineEdit* m_filter;
    QCheckBox* m_frozen;
    TextTable* m_table;
};

} // namespace

Panel* makeMessagePanel(Workplace& place)
{
    const auto format = [](const SessionLog::Line& entry) {
        using enum event::Line::Kind;
        using enum TextTable::Tone;
        const auto& [kind, words, isFromWatcher] = entry.line;
        return TextTable::Row{
            {text(formatClock(entry.time)), kind == Received ? say("received") : say("sent"), text(words)},
            kind == Received    ? Accent
            : kind == Rejection ? Warning
                                : Plain};
    };
    return new Monitor<SessionLog::Line>("messageTable", {say("Time"), say("Direction"), say("Message")},
                                         place.log().lines(), format);
}

Panel* makeBusPanel(Workplace& place)
{
    return new Monitor<BusFrame>("busTable", frameHeadings(), place.log().frames(),
                                 [](const BusFrame& each) { return rowOf(each); });
}

Panel* makeNoticePanel(Workplace& place)
{
    const auto format = [](const Notice& notice) {
        using enum TextTable::Tone;
        const auto severity = static_cast<std::size_t>(notice.severity);
        return TextTable::Row{{text(formatClock(notice.time)), std::array{"", "!", "!!"}[severity], sentence(notice)},
                              std::array{Plain, Warning, Danger}[severity]};
    };
    const auto acknowledge = [&place] {
        place.log().acknowledge();
        emit place.changed();
    };
    return new Monitor<Notice>("alarmTable", {say("Time"), "", say("Alarm")}, place.log().notices(), format,
                               button("acknowledge", say("Acknowledge"), acknowledge));
}

} // namespace raillab
