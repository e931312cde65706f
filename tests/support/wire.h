#pragma once

#include "support/files.h"

#include <QProcess>
#include <QTcpSocket>

#include <functional>

namespace raillab {

[[nodiscard]] quint16 unusedPort();

/// `raillab run`, or another command, in the background.
class LabProcess {
public:
    explicit LabProcess(const std::vector<std::string>& arguments, const char* command = "run");
    ~LabProcess();

    /// Waits until it has said where it listens.
    [[nodiscard]] quint16 port();
    /// Waits until its standard error holds the text.
    void await(std::string_view text);
    void interrupt() { m_process.terminate(); }
    void signal(int number) const;
    /// Drops what it has said so far, for await().
    void forget();
    [[nodiscard]] Finished finish();

private:
    QProcess m_process;
    std::string m_errors;
};

/// A dispatcher's end of a real connection on loopback. Its calls block, and throw if the lab stays silent.
class Wire {
public:
    explicit Wire(quint16 port, const char* fromAddress = "127.0.0.1");
    explicit Wire(QTcpSocket* accepted) : m_socket(accepted) {}

    void sendBytes(std::string_view bytes);
    void send(const std::string& line) { sendBytes(line + '\n'); }
    /// With its terminator. Empty once the lab has hung up.
    std::string read();
    /// Returns the first line that holds the text.
    std::string readUntil(std::string_view text);
    /// Answers every request to the end, sending first what `onRequest` does, which is told the request's time.
    void dispatch(const std::function<void(LabTime)>& onRequest = {});
    /// Answers the requests before this time, and returns when the one of this time has come.
    void idleUntil(std::string_view clock);

    std::vector<std::string> heard; ///< Without terminators.

private:
    /// Nothing once the lab has hung up.
    std::optional<LabTime> nextRequest();

    std::unique_ptr<QTcpSocket> m_socket;
    LabTime m_synchronised;
};

} // namespace raillab
