#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"

namespace raillab {
namespace {

/// The sooner a conflict begins, the less can be done about it, so that is their order.
class ConflictPanel : public Panel {
public:
    explicit ConflictPanel(Workplace& place)
        : m_place(place),
          m_table(new TextTable("conflictTable",
                                {say("In"), say("Train"), say("Held up by"), say("Where"), say("Overlap")},
                                say("No conflict is forecast.")))
    {
        m_table->onPicked = [this](std::size_t key) {
            const Conflict conflict = m_shown.at(key);
            conflict.second.run ? m_place.select(*conflict.second.run) : m_place.select(conflict.second.vehicle);
            emit m_place.conflictSought(conflict);
        };
        setLayout(column({m_table}));
        setFocusProxy(m_table);
    }

    void refresh() override
    {
        const Scenario& scenario = m_place.scenario();
        std::vector<TextTable::Row> rows;
        m_shown.clear();
        for (const Conflict& conflict : m_place.dispatcher().preview().forecast.conflicts) {
            // A conflict keeps its key from one forecast to the next, so that it stays selected.
            const std::string first = nameOf(scenario, conflict.first);
            const std::string second = nameOf(scenario, conflict.second);
            std::size_t key = std::hash<std::string>()(std::min(first, second) + std::max(first, second));
            while (!m_shown.emplace(key, conflict).second) {
                ++key;
            }
            const Duration ahead = conflict.begin - m_place.state().now;
            using enum TextTable::Tone;
            rows.push_back({{ahead > 0s ? durationText(toSeconds(ahead)) : say("now"), text(second), text(first),
                             nameOf(m_place.infrastructure(), conflict.circuit),
                             durationText(std::max(conflict.overlap, seconds(1)))},
                            ahead < 5min    ? Danger
                            : ahead < 20min ? Warning
                                            : Plain,
                            key});
        }
        m_table->setRows(std::move(rows));
    }

private:
    Workplace& m_place;
    TextTable* m_table;
    std::map<std::size_t, Conflict> m_shown;
};

} // namespace

Panel* makeConflictPanel(Workplace& place)
{
    return new ConflictPanel(place);
}

} // namespace raillab
