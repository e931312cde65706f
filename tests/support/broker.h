#pragma once

#include "support/files.h"

#include <QProcess>

namespace raillab {

/// Debian's mosquitto on a free port of loopback, with its own clients.
class BrokerProcess {
public:
    /// `settings` are lines of its configuration, and `login` is what its clients need for them.
    explicit BrokerProcess(std::string settings = "allow_anonymous true\n", Arguments login = {});
    ~BrokerProcess() { kill(); }

    /// On the same port again.
    void start();
    void kill();

    [[nodiscard]] std::string address(const std::string& scheme = "mqtt://") const
    {
        return scheme + "127.0.0.1:" + m_port;
    }
    [[nodiscard]] Arguments clientArguments() const { return Arguments{"-h", "127.0.0.1", "-p", m_port} + m_login; }
    void publish(const std::string& topic, const std::string& payload, const Arguments& more = {}) const;
    /// The retained value, or else the next one.
    [[nodiscard]] std::string get(const std::string& topic) const;

private:
    ScratchFolder m_folder;
    std::string m_settings;
    Arguments m_login;
    std::string m_port;
    QProcess m_process;
};

/// Hears `topic payload`, a line each.
class Subscriber {
public:
    Subscriber(const BrokerProcess& broker, const Arguments& topics);
    ~Subscriber();

    /// The first line from now on that holds the text. It throws if none comes.
    std::string await(std::string_view text);

    std::vector<std::string> heard;

private:
    QProcess m_process;
};

} // namespace raillab
