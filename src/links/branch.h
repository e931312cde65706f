#pragma once

#include "query_desk.h"
#include "raillab/links/thinking_time.h"
#include "raillab/protocol/line_splitter.h"

#include <QElapsedTimer>

namespace raillab {

/// A lab that has split off from another, in a process of its own, with one dispatcher in lockstep.
///
/// A lab is a web of callbacks that no copy constructor could follow, but fork() copies it in a millisecond or two, and
/// nothing that the copy does can reach the original. The copy never returns to Qt's event loop, whose descriptors it
/// would share, and it has no folder.
class Branch : public QObject {
public:
    /// What it takes over from the link.
    struct Origin {
        Lab& lab;
        QueryDesk& queries;
        ThinkingTime& thinking;
        const QObject& link; ///< Which must hear no more of the copy.
        Audience audience;
        bool mayForesee;
    };

    /// Answers the query `branch`, while the lab waits for an answer and no other thread runs.
    [[nodiscard]] static Result<query::Json> split(const Origin& origin, const query::Query& query);
    /// Collects the branches that have ended.
    static void reap();

private:
    Branch(const Origin& origin, int socket);

    [[noreturn]] static void live(const Origin& origin, int listener, Future future, std::uint64_t seed);
    void run();
    void handle(const std::string& line);
    [[nodiscard]] Result<query::Json> answer(const query::Query& query);
    void send(std::string_view line);
    /// These two return false once the client has gone.
    bool flush();
    bool receive();

    Origin m_origin;
    const LinkSettings& m_settings;
    int m_socket;
    LineSplitter m_lines;
    query::Reader m_reader;
    std::string m_unsent;
    bool m_awaitsAnswer = true;
    QElapsedTimer m_sinceRequest;
};

/// The answer to the query `lab`.
[[nodiscard]] query::Json labDocument(const Lab& lab, bool isInLockstep, bool dispatches, const std::string& folder);

} // namespace raillab
