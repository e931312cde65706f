#include "branch.h"

#include "raillab/evaluation/journal.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace raillab {
namespace {

constexpr std::size_t mostBranches = 256;
/// In wall time: how long a branch waits for its client to connect, and at the end to hang up.
constexpr Duration longestCall = 10s;

std::vector<pid_t>& livingBranches()
{
    static std::vector<pid_t> children; // They belong to the process, not to a lab.
    return children;
}

bool becomesReadable(int socket, Duration within)
{
    pollfd waiting{socket, POLLIN, 0};
    return poll(&waiting, 1, static_cast<int>(within.count())) > 0;
}

/// On loopback. Returns the socket and its port.
std::optional<std::pair<int, std::uint16_t>> listenForBranch()
{
    const int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    auto* general = reinterpret_cast<sockaddr*>(&address); // NOLINT(*-reinterpret-cast): as the interface asks.
    socklen_t size = sizeof address;
    if (listener < 0 || bind(listener, general, size) != 0 || listen(listener, 1) != 0 ||
        getsockname(listener, general, &size) != 0) {
        const int cause = errno;
        close(listener);
        errno = cause;
        return std::nullopt;
    }
    return std::pair(listener, ntohs(address.sin_port));
}

/// So that it can neither write to its parent's files nor keep its connections open.
void closeAllBut(int kept)
{
    const int nowhere = open("/dev/null", O_RDWR); // NOLINT(*-vararg)
    for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        dup2(nowhere, standard);
    }
    for (int descriptor = STDERR_FILENO + 1; descriptor < kept; ++descriptor) {
        close(descriptor);
    }
    closefrom(kept + 1);
}

} // namespace

Result<query::Json> Branch::split(const Origin& origin, const query::Query& query)
{
    using enum query::Parameter::Type;
    if (const auto checked = check(query, {{"future", Text}, {"seed", Count}}); !checked) {
        return checked.error();
    }
    const std::string name = query.arguments.value("future", "drawn");
    const auto* named = std::ranges::find(futureNames, name);
    if (named == futureNames.end()) {
        return Refusal{fmt::format("future must be one of {}", fmt::join(futureNames, ", "))};
    }
    const auto future = static_cast<Future>(named - futureNames.begin());
    if (!origin.mayForesee && (future == Future::Same || future == Future::Fresh)) {
        return Refusal{fmt::format("the future \"{}\" could show the true delays, which a study does not allow", name)};
    }
    reap();
    if (livingBranches().size() == mostBranches) {
        return Refusal{fmt::format("the lab has {} branches; close some", mostBranches)};
    }
    // Or a rollout with the lab's own seed would draw the very delays that are to come.
    const auto moment = static_cast<std::uint64_t>(origin.lab.now().time_since_epoch().count()) + 1;
    const std::uint64_t seed =
        query.arguments.value("seed", std::uint64_t{1}) ^ (future == Future::Fresh ? 0 : moment * 0x9E3779B97F4A7C15);
    const auto listener = listenForBranch();
    const pid_t child = listener ? fork() : -1;
    if (child == 0) {
        live(origin, listener->first, future, seed);
    }
    const std::string cause = std::generic_category().message(errno);
    if (listener) {
        close(listener->first);
    }
    if (child < 0) {
        return Refusal{"cannot branch: " + cause};
    }
    livingBranches().push_back(child);
    return query::Json{{"port", listener->second}, {"process", child}};
}

void Branch::reap()
{
    std::erase_if(livingBranches(), [](pid_t child) { return waitpid(child, nullptr, WNOHANG) != 0; });
}

void Branch::live(const Origin& origin, int listener, Future future, std::uint64_t seed)
{
    closeAllBut(listener);
    livingBranches().clear();
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        std::ignore = std::signal(signal, SIG_DFL);
    }
    Lab& lab = origin.lab;
    lab.blockSignals(true);
    lab.scheduler().observeSeconds({});
    lab.reporter().disconnect(&origin.link);
    lab.messageHandler().disconnect(&origin.link);
    const int socket = becomesReadable(listener, longestCall) ? accept(listener, nullptr, nullptr) : -1;
    close(listener);
    try {
        if (socket >= 0) {
            Branch branch(origin, socket);
            lab.redraw(future, seed);
            branch.run();
        }
    } catch (...) {
        _exit(1); // The stack below is the parent's.
    }
    reap();
    _exit(0);
}

Branch::Branch(const Origin& origin, int socket)
    : m_origin(origin), m_settings(origin.lab.scenario().settings.link), m_socket(socket),
      m_lines(m_settings.terminator.back())
{
    const int on = 1;
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    m_sinceRequest.start();
    connect(&origin.lab.reporter(), &Reporter::reported, this, [this](const Message& message, Audience audience) {
        const bool isRequest = holds_alternative<message::RequestDispatching>(message);
        if (m_origin.audience < audience || (isRequest && m_origin.thinking.isBusy())) {
            return;
        }
        send(encode(message, m_settings.separator));
        if (isRequest) {
            m_awaitsAnswer = true;
            m_sinceRequest.start();
        }
    });
    connect(&origin.lab.messageHandler(), &MessageHandler::rejected, this, [this](const message::Rejected& rejection) {
        if (m_origin.audience >= Audience::Greeted) {
            send(encode(rejection, m_settings.separator));
        }
    });
}

void Branch::run()
{
    send(encode(message::RequestDispatching{}, m_settings.separator));
    while (m_awaitsAnswer || m_origin.lab.scheduler().step()) {
        if (const auto line = m_awaitsAnswer ? m_lines.next() : std::nullopt) {
            handle(*line);
        } else if (m_awaitsAnswer && !(flush() && receive())) {
            return;
        }
    }
    send(query::lineOf(m_origin.queries.summary(), m_settings.separator, "summary"));
    send(encode(message::Finished{}, m_settings.separator));
    flush();
    // Closing with input unread would reset the connection, and the client could lose the last lines.
    shutdown(m_socket, SHUT_WR);
    while (becomesReadable(m_socket, longestCall) && receive()) {
    }
}

void Branch::handle(const std::string& line)
{
    if (query::Reader::isForIt(line)) {
        if (const auto query = m_reader.take(line)) {
            send(query::lineOf(*query ? answer(**query) : query->error(), m_settings.separator));
        }
        return;
    }
    m_origin.thinking.add([&handler = m_origin.lab.messageHandler(), line] { handler.receive(line); });
    if (const auto message = decodeMessage(line); message && holds_alternative<message::DispatchingDone>(*message)) {
        m_origin.thinking.end(seconds(static_cast<double>(m_sinceRequest.nsecsElapsed()) / 1e9));
        m_awaitsAnswer = false;
    }
}

Result<query::Json> Branch::answer(const query::Query& query)
{
    auto& [lab, queries, thinking, link, audience, mayForesee] = m_origin;
    if (query.name == "branch") {
        return split({lab, queries, thinking, *this, audience, mayForesee}, query);
    }
    if (query.name == "settle") {
        thinking.add([&handler = lab.messageHandler()] { handler.settle(); });
        return query::Json::object();
    }
    return query.name == "lab" ? labDocument(lab, true, true, "") : queries.answer(query);
}

void Branch::send(std::string_view line)
{
    m_unsent.append(line).append(m_settings.terminator);
}

bool Branch::flush()
{
    while (!m_unsent.empty()) {
        const ssize_t sent = ::send(m_socket, m_unsent.data(), m_unsent.size(), MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) {
            return false;
        }
        m_unsent.erase(0, static_cast<std::size_t>(std::max<ssize_t>(sent, 0)));
    }
    return true;
}

bool Branch::receive()
{
    std::array<char, 4096> bytes{};
    const ssize_t count = recv(m_socket, bytes.data(), bytes.size(), 0);
    m_lines.add({bytes.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))});
    return count > 0 || (count < 0 && errno == EINTR);
}

query::Json labDocument(const Lab& lab, bool isInLockstep, bool dispatches, const std::string& folder)
{
    LabTime first = LabTime::max();
    for (const Run& run : lab.scenario().timetable.runs) {
        first = std::min(first, run.calls.front().firstTime());
    }
    return {{"first_call_s", secondsSinceMidnight(first)},
            {"scenario", lab.scenario().name},
            {"raillab", programVersion()},
            {"is_in_lockstep", isInLockstep},
            {"dispatches", dispatches},
            {"request_period_s", toSeconds(lab.scenario().settings.clock.dispatching.period).seconds()},
            {"folder", folder.empty() ? query::Json() : query::Json(folder)}};
}

} // namespace raillab
