#include "raillab/desk/panels/panels.h"
#include "raillab/desk/widgets/text_table.h"
#include "raillab/desk/widgets/widgets.h"
#include "raillab/dispatch/missed_links.h"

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
            if (const auto link = m_links.find(key); link != m_links.end()) {
                m_place.select(link->second);
                return;
            }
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
        m_rows.clear();
        m_shown.clear();
        m_links.clear();
        for (const Conflict& conflict : m_place.dispatcher().preview().forecast.conflicts) {
            // A conflict keeps its key from one forecast to the next, so that it stays selected.
            const std::string first = nameOf(scenario, conflict.first);
            const std::string second = nameOf(scenario, conflict.second);
            std::size_t key = std::hash<std::string>()(std::min(first, second) + std::max(first, second));
            while (!m_shown.emplace(key, conflict).second) {
                ++key;
            }
            add(conflict.begin,
                {text(second), text(first), nameOf(m_place.infrastructure(), conflict.circuit),
                 durationText(std::max(conflict.overlap, seconds(1)))},
                key);
        }
        const auto& preview = m_place.dispatcher().preview();
        for (const MissedLink& link : missedLinksOf(preview.picture, preview.forecast, scenario.connections)) {
            const auto& runs = preview.picture.planned().runs;
            const std::string& station = m_place.infrastructure()[link.station].name;
            const std::size_t key =
                std::hash<std::string>()(runs[link.run].number + '|' + runs[link.feeder].number + '|' + station);
            m_links[key] = link.run;
            add(link.time,
                {text(runs[link.run].number), text(runs[link.feeder].number),
                 link.kind == MissedLink::Kind::Connection ? say("Connection in %1", station)
                                                           : say("Turnaround in %1", station),
                 link.shortfall ? durationText(toSeconds(*link.shortfall)) : say("lost")},
                key);
        }
        const auto rows = m_rows | std::views::values;
        m_table->setRows({rows.begin(), rows.end()});
    }

private:
    void add(LabTime time, QStringList cells, std::size_t key)
    {
        using enum TextTable::Tone;
        const Duration ahead = time - m_place.state().now;
        cells.prepend(ahead > 0s ? durationText(toSeconds(ahead)) : say("now"));
        m_rows.emplace(time, TextTable::Row{{cells.begin(), cells.end()},
                                            ahead < 5min    ? Danger
                                            : ahead < 20min ? Warning
                                                            : Plain,
                                            key});
    }

    Workplace& m_place;
    TextTable* m_table;
    std::map<std::size_t, Conflict> m_shown;
    std::map<std::size_t, RunId> m_links;
    std::multimap<LabTime, TextTable::Row> m_rows;
};

} // namespace

Panel* makeConflictPanel(Workplace& place)
{
    return new ConflictPanel(place);
}

} // namespace raillab
