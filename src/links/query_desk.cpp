#include "query_desk.h"

#include "raillab/evaluation/summary.h"

namespace raillab {

QueryDesk::QueryDesk(const Lab& lab) : m_lab(lab), m_informant(lab.scenario(), lab.plan())
{
    m_worker.setMaxThreadCount(1);
    connect(&lab.reporter(), &Reporter::reported, this, &QueryDesk::keep);
}

void QueryDesk::keep(const Message& message)
{
    const auto kept = m_unheard.insert(m_unheard.end(), message);
    if (const auto* position = std::get_if<message::TrainPosition>(&message)) {
        if (const auto [last, isFirst] = m_positions.try_emplace(position->train, kept); !isFirst) {
            m_unheard.erase(std::exchange(last->second, kept));
        }
    }
}

std::vector<Message> QueryDesk::takeUnheard()
{
    std::vector<Message> messages(std::move_iterator(m_unheard.begin()), std::move_iterator(m_unheard.end()));
    m_unheard.clear();
    m_positions.clear();
    return messages;
}

Result<query::Json> QueryDesk::answer(const query::Query& query)
{
    m_informant.hear(takeUnheard(), m_lab.now());
    return m_informant.answer(query);
}

void QueryDesk::answerLater(query::Query query, std::function<void(const std::string&)> reply)
{
    m_worker.start([this, asked = std::move(query), reply = std::move(reply), news = takeUnheard(), now = m_lab.now()] {
        m_informant.hear(news, now);
        std::string line = query::lineOf(m_informant.answer(asked), m_lab.scenario().settings.link.separator);
        QMetaObject::invokeMethod(this, [reply, line = std::move(line)] { reply(line); });
    });
}

query::Json QueryDesk::summary()
{
    m_worker.waitForDone();
    const Results& results = m_lab.results();
    const Scenario& scenario = m_lab.scenario();
    query::Json document{{"summary", query::Json::parse(toJson(summarise(results)))},
                         {"unfinished", m_lab.unfinishedWork()},
                         {"state", *answer({"state"})},
                         {"timetable", *answer({"timetable"})},
                         {"runs", query::Json::array()}};
    for (const RunId run : scenario.timetable.runs.ids()) {
        document["runs"].push_back(
            query::timesOf(scenario.network->infrastructure, scenario.timetable.runs[run], results[run].calls));
    }
    return document;
}

} // namespace raillab
