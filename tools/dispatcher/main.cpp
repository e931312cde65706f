// The built-in dispatchers as a program of their own, which connects to a lab as OptDis would.

#include "raillab/core/print_diagnostics.h"
#include "raillab/core/text.h"
#include "raillab/dispatch/dispatcher.h"
#include "raillab/formats/open_scenario.h"
#include "raillab/protocol/endpoint.h"
#include "raillab/protocol/line_splitter.h"

#include <CLI/CLI.hpp>
#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <fmt/format.h>

#include <thread>

namespace raillab {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;

enum Exit : std::uint8_t { Finished, Failed, BadInput };

struct Options {
    std::string scenario;
    ScenarioChoice choice{.delays = "none"};
    std::string method = "auto";
    std::string lab = toString(Endpoint());
    double wait = 30;
};

/// The lab may still be starting.
void dial(tcp::socket& socket, const Endpoint& lab, std::chrono::duration<double> wait)
{
    const auto addresses = tcp::resolver(socket.get_executor()).resolve(lab.host, std::to_string(lab.port));
    const auto deadline = std::chrono::steady_clock::now() + wait;
    boost::system::error_code error;
    while (asio::connect(socket, addresses, error), error) {
        if (std::chrono::steady_clock::now() >= deadline) {
            throw boost::system::system_error(error);
        }
        std::this_thread::sleep_for(100ms);
    }
    socket.set_option(tcp::no_delay(true));
}

class Conversation {
public:
    Conversation(tcp::socket& socket, const OpenScenario& open, DispatchMethod method)
        : m_socket(socket), m_link(open.loaded.scenario.settings.link), m_lines(m_link.terminator.back()),
          m_traffic(open.loaded.scenario, open.plan), m_dispatcher(open.loaded.scenario), m_method(method)
    {
        m_traffic.expectNoDetours();
    }

    /// Until the lab says that the run is over.
    void hold()
    {
        send({message::Hello{"raillab-dispatcher"}, message::Subscribe{}});
        while (!m_isOver) {
            // Of the requests that have piled up outside lockstep, only the last is answered.
            do {
                listen();
            } while (m_socket.available() > 0);
            if (std::exchange(m_isAsked, false) && !m_isOver) {
                answer();
            }
        }
    }

private:
    void listen()
    {
        std::array<char, 16384> bytes{};
        m_lines.add({bytes.data(), m_socket.read_some(asio::buffer(bytes))});
        while (const auto line = m_lines.next()) {
            const auto message = decodeMessage(*line);
            const auto taken = message ? m_traffic.receive(*message) : message.error();
            if (!taken || holds_alternative<message::Rejected>(*message)) {
                fmt::print(stderr, "{} {}{}\n", formatClock(m_traffic.now()), printable(*line),
                           taken ? "" : ": " + taken.error().reason);
                continue;
            }
            m_isAsked = m_isAsked || holds_alternative<message::RequestDispatching>(*message);
            m_isOver = m_isOver || holds_alternative<message::Finished>(*message);
        }
    }

    /// In lockstep, the briefing for a subscriber comes only after the first request, which is therefore let pass.
    void answer()
    {
        std::vector<Message> messages;
        if (std::exchange(m_isBriefed, true)) {
            for (const Decision& decision : m_dispatcher.respond(m_traffic, m_method).decisions) {
                fmt::print("{} {}\n", formatClock(m_traffic.now()), describe(decision));
                messages.insert(messages.end(), decision.measures.begin(), decision.measures.end());
            }
        }
        messages.emplace_back(message::DispatchingDone{});
        send(messages);
        std::ignore = std::fflush(stdout);
    }

    void send(const std::vector<Message>& messages)
    {
        std::string bytes;
        for (const Message& message : messages) {
            bytes += encode(message, m_link.separator) + m_link.terminator;
        }
        asio::write(m_socket, asio::buffer(bytes));
    }

    tcp::socket& m_socket;
    const LinkSettings& m_link;
    LineSplitter m_lines;
    TrafficState m_traffic;
    Dispatcher m_dispatcher;
    DispatchMethod m_method;
    bool m_isAsked = false;
    bool m_isBriefed = false;
    bool m_isOver = false;
};

Exit dispatch(const Options& options)
{
    Diagnostics diagnostics;
    const auto open = openScenario(options.scenario, options.choice, diagnostics);
    const auto lab = parseEndpoint(options.lab, Endpoint::Role::Connects);
    if (!lab) {
        diagnostics.error({"--connect"}, lab.error().reason);
    }
    printDiagnostics(diagnostics);
    if (!open || !lab) {
        return BadInput;
    }
    asio::io_context context;
    tcp::socket socket(context);
    try {
        dial(socket, *lab, std::chrono::duration<double>(options.wait));
        Conversation(socket, *open, dispatchMethodNamed(options.method).value_or(solver::Method::Auto)).hold();
    } catch (const boost::system::system_error& error) {
        printError(toString(*lab), error.code() == asio::error::eof ? "the lab hung up before the run was over"
                                                                    : error.code().message());
        return Failed;
    }
    return Finished;
}

Exit execute(int argc, char** argv)
{
    Options options;
    CLI::App app("Dispatches a lab over TCP, and prints its decisions.", "raillab-dispatcher");
    app.add_option("SCENARIO", options.scenario, "The same as the lab's. Its delays are not read")
        ->required()
        ->type_name("");
    app.add_option("--timetable", options.choice.timetable, "If the lab was given one")->type_name("FILE");
    app.add_option("--dispatcher", options.method, "auto by default")
        ->check(CLI::IsMember(std::vector<std::string>(dispatchMethodNames.begin(), dispatchMethodNames.end())));
    app.add_option("--connect", options.lab, "Where the lab listens; " + options.lab + " by default")
        ->type_name("HOST:PORT");
    app.add_option("--wait", options.wait, "For the lab to listen; 30 by default")
        ->type_name("SECONDS")
        ->check(CLI::Range(0.0, 86400.0).description(""));
    app.add_option("--set", options.choice.settings, "Replaces a setting of the scenario")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    const auto setHorizon = [&](const std::string& text) {
        options.choice.settings.push_back("dispatch.horizon_min=" + text);
    };
    app.add_option_function<std::string>("--horizon", setHorizon, "How far it plans ahead; 30 by default")
        ->type_name("MINUTES");
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? Finished : BadInput;
    }
    return dispatch(options);
}

} // namespace
} // namespace raillab

int main(int argc, char** argv)
{
    try {
        return raillab::execute(argc, argv);
    } catch (const std::exception& error) {
        std::ignore = std::fprintf(stderr, "raillab-dispatcher: error: %s\n", error.what());
        return raillab::Failed;
    }
}
