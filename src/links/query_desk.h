#pragma once

#include "raillab/lab/lab.h"
#include "raillab/queries/informant.h"

#include <QThreadPool>

#include <list>

namespace raillab {

/// Keeps a lab's messages for the informant, who looks at them only when somebody asks. So a client that never does
/// costs next to nothing.
class QueryDesk : public QObject {
public:
    /// The lab must not have started.
    explicit QueryDesk(const Lab& lab);

    [[nodiscard]] Result<query::Json> answer(const query::Query& query);
    /// For a clock that runs on: it thinks off the event loop, and replies on it. Only one of the two may be used.
    void answerLater(query::Query query, std::function<void(const std::string& line)> reply);
    /// The lab's results, with the last state and timetable, for there will be nobody left to ask.
    [[nodiscard]] query::Json summary();

private:
    void keep(const Message& message);
    [[nodiscard]] std::vector<Message> takeUnheard();

    const Lab& m_lab;
    query::Informant m_informant;
    std::list<Message> m_unheard;
    std::map<std::string, std::list<Message>::iterator> m_positions; ///< Only each train's last is kept.
    QThreadPool m_worker; ///< Last, so that it has finished before the rest goes.
};

} // namespace raillab
