#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

/// The built-in dispatcher: its proposals, and below them what has been done, the latest first.
class AutomaticPanel : public Panel {
public:
    explicit AutomaticPanel(Workplace& place)
        : m_place(place), m_dispatching(place.state().dispatching), m_method(chooser("method", say("Dispatcher"), 6)),
          m_mode(chooser("mode", say("Who decides"), 8)),
          m_table(new TextTable("decisionTable", {say("When"), say("Saves"), say("Measure and reason")},
                                !m_dispatching.address ? say("Nothing is proposed or decided.")
                                                       : say("The external dispatcher is in charge."))),
          m_accept(button("accept", say("Accept"), [this] { judge(true); })),
          m_reject(button("reject", say("Reject"), [this] { judge(false); }))
    {
        m_method->addItem(say("Off"));
        for (const std::string_view name : dispatchMethodNames) {
            m_method->addItem(text(name));
        }
        m_mode->addItems({say("It proposes"), say("It acts")});
        m_accept->setProperty("primary", true);
        m_table->wrapLastColumn();
        m_table->onPicked = [this](std::size_t key) {
            if (const auto vehicle = decisionOf(key).vehicle) {
                m_place.select(*vehicle);
            }
            refresh();
        };
        setLayout(column({row({m_method, m_mode}), m_table, row({stretch, m_reject, m_accept})}));
        setFocusProxy(m_table);
        setEnabled(!m_dispatching.address);
        const auto [method, proposes] = m_dispatching.builtIn.value_or(DispatcherSetting());
        m_method->setCurrentIndex(method ? m_method->findText(text(nameOf(*method))) : 0);
        m_mode->setCurrentIndex(proposes || !method ? 0 : 1);
        for (QComboBox* box : {m_method, m_mode}) {
            box->setEnabled(!place.isForTrainee() && m_dispatching.builtIn);
            connect(box, &QComboBox::currentIndexChanged, this, &AutomaticPanel::choose);
        }
        // A click must never meet a row that has since become another proposal.
        connect(&place.console(), &Console::changed, this, &AutomaticPanel::refresh);
    }

    void refresh() override
    {
        std::vector<TextTable::Row> rows;
        m_proposals.clear();
        for (const published::Decision& proposal : m_dispatching.proposals) {
            // A proposal keeps its key while only its time changes, so that it stays selected.
            std::size_t key =
                std::hash<std::string>()(proposal.what.pattern + proposal.what.arguments.front()) | proposed;
            while (!m_proposals.emplace(key, rows.size()).second) {
                key = (key + 1) | proposed;
            }
            rows.push_back(rowOf(say("proposed"), proposal, TextTable::Tone::Warning, key));
        }
        const auto& taken = m_dispatching.taken;
        for (std::size_t index = taken.size(); index-- > 0 && rows.size() < mostRows;) {
            rows.push_back(rowOf(clockText(taken[index].time), taken[index], TextTable::Tone::Plain, index));
        }
        m_table->setRows(std::move(rows));
        m_accept->setEnabled(pickedProposal().has_value());
        m_reject->setEnabled(pickedProposal().has_value());
    }

private:
    static constexpr std::size_t mostRows = 100;
    static constexpr std::size_t proposed = std::size_t{1} << 40U; ///< In a row's key.

    [[nodiscard]] static TextTable::Row rowOf(const QString& when, const published::Decision& decision,
                                              TextTable::Tone tone, std::size_t key)
    {
        return {{when, decision.saving >= seconds(1) ? durationText(decision.saving) : "",
                 translated(decision.what) + ": " + translated(decision.why)},
                tone,
                key};
    }

    [[nodiscard]] const published::Decision& decisionOf(std::size_t key) const
    {
        return m_proposals.contains(key) ? m_dispatching.proposals[m_proposals.at(key)] : m_dispatching.taken[key];
    }

    /// The selected one, or else the first.
    [[nodiscard]] std::optional<std::size_t> pickedProposal() const
    {
        const auto found = m_proposals.find(m_table->selectedKey().value_or(0));
        return found != m_proposals.end() ? std::optional(found->second)
               : m_proposals.empty()      ? std::nullopt
                                          : std::optional<std::size_t>(0);
    }

    void judge(bool accepts)
    {
        if (const auto proposal = pickedProposal()) {
            m_place.request(request::JudgeProposal{*proposal, accepts});
        }
    }

    void choose()
    {
        const auto method = dispatchMethodNamed(m_method->currentText().toStdString());
        m_place.request(request::SetDispatcher{{method, m_mode->currentIndex() == 0}});
    }

    Workplace& m_place;
    const published::Dispatching& m_dispatching;
    QComboBox* m_method;
    QComboBox* m_mode;
    TextTable* m_table;
    QPushButton* m_accept;
    QPushButton* m_reject;
    std::map<std::size_t, std::size_t> m_proposals; ///< By key.
};

} // namespace

Panel* makeAutomaticPanel(Workplace& place)
{
    return new AutomaticPanel(place);
}

} // namespace raillab
