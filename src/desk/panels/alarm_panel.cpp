#include "raillab/desk/panels/panels.h"
#include "raillab/desk/track/track_menu.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

/// The alarms that are open, each with what to do, above the list of all notices.
class AlarmPanel : public Panel {
public:
    AlarmPanel(Workplace& place, Panel* notices)
        : m_place(place), m_notices(notices),
          m_open(new TextTable("openAlarms", {say("Since"), say("Open alarm, and what to do")})),
          m_remedy(button("remedy", {}, [this] { remedy(); }))
    {
        m_open->wrapLastColumn();
        m_open->onPicked = [this](std::size_t /*key*/) { refresh(); };
        m_remedy->setProperty("primary", true);
        notices->layout()->setContentsMargins({});
        QBoxLayout* all = column({m_open, m_remedy, notices});
        all->setStretchFactor(m_open, 1);
        setLayout(all);
        m_open->hide();
        m_remedy->hide();
        setFocusProxy(notices);
        // An alarm must be seen, whichever panel is in front.
        connect(&place.console(), &Console::happened, this, [this](const JournalEntry& entry) {
            const auto* alarm = std::get_if<event::Alarmed>(&entry.event);
            if (alarm != nullptr && alarm->begins && published::OpenAlarm{alarm->kind}.isUrgent()) {
                parentWidget()->show();
                parentWidget()->raise();
            }
        });
    }

    void refresh() override
    {
        std::vector<TextTable::Row> rows;
        for (const published::OpenAlarm& alarm : m_place.state().alarms) {
            // A row keeps its key, so that a click never meets another alarm than the one that was picked.
            const std::size_t key = m_keys.try_emplace({alarm.kind, alarm.subject}, m_keys.size()).first->second;
            rows.push_back(
                {{text(formatClock(alarm.since)), sentence(alarm.what) + ". " + sentence(alarm.remedy) + '.'},
                 alarm.isUrgent() ? TextTable::Tone::Danger : TextTable::Tone::Warning,
                 key});
        }
        const bool isUrgent = std::ranges::count(rows, TextTable::Tone::Danger, &TextTable::Row::tone) > 0;
        m_open->setVisible(!rows.empty());
        m_notices->setVisible(!isUrgent || height() > 400);
        m_open->setRows(std::move(rows));
        const auto command = pickedCommand();
        m_remedy->setVisible(command.has_value());
        m_remedy->setText(command ? titleOf(*command) : "");
        m_notices->refresh();
    }

private:
    /// That of the selected alarm, or else of the first.
    [[nodiscard]] std::optional<Command> pickedCommand() const
    {
        for (const published::OpenAlarm& alarm : m_place.state().alarms) {
            const auto key = m_keys.find({alarm.kind, alarm.subject});
            if (key != m_keys.end() &&
                (m_open->selectedKey() ? m_open->selectedKey() == key->second : alarm.command.has_value())) {
                return alarm.command;
            }
        }
        return std::nullopt;
    }

    void remedy()
    {
        if (const auto command = pickedCommand(); command && titleOf(*command) == m_remedy->text()) {
            executeOnceConfirmed(this, m_place, *command);
        }
        refresh();
    }

    Workplace& m_place;
    Panel* m_notices;
    TextTable* m_open;
    QPushButton* m_remedy;
    std::map<std::pair<std::string, std::string>, std::size_t> m_keys; ///< By kind and subject.
};

} // namespace

Panel* makeAlarmPanel(Workplace& place)
{
    return new AlarmPanel(place, makeNoticePanel(place));
}

} // namespace raillab
