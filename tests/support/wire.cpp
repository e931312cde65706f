#include "support/wire.h"

#include "raillab/core/text.h"

#include <QNetworkProxy>
#include <QTcpServer>

#include <csignal>

namespace raillab {
namespace {

constexpr int patienceMs = 120'000;

} // namespace

quint16 unusedPort()
{
    QTcpServer server;
    server.setProxy(QNetworkProxy::NoProxy);
    server.listen(QHostAddress::LocalHost);
    return server.serverPort();
}

LabProcess::LabProcess(const std::vector<std::string>& arguments, const char* command)
{
    QStringList list{command};
    for (const std::string& argument : arguments) {
        list << QString::fromStdString(argument);
    }
    m_process.setReadChannel(QProcess::StandardError);
    m_process.start(RAILLAB_PROGRAM, list);
}

LabProcess::~LabProcess()
{
    m_process.kill();
    m_process.waitForFinished();
}

quint16 LabProcess::port()
{
    await("\n");
    return static_cast<quint16>(std::stoi(m_errors.substr(m_errors.find(':') + 1)));
}

void LabProcess::await(std::string_view text)
{
    while (m_errors.find(text) == std::string::npos) {
        if (!m_process.waitForReadyRead(patienceMs)) {
            throw std::runtime_error("the lab did not say \"" + std::string(text) + "\", but: " + m_errors);
        }
        m_errors += m_process.readAllStandardError().toStdString();
    }
}

void LabProcess::signal(int number) const
{
    kill(static_cast<pid_t>(m_process.processId()), number);
}

void LabProcess::forget()
{
    m_process.waitForReadyRead(0);
    m_process.readAllStandardError();
    m_errors.clear();
}

Finished LabProcess::finish()
{
    m_process.waitForFinished(patienceMs);
    const bool ended = m_process.state() == QProcess::NotRunning && m_process.exitStatus() == QProcess::NormalExit;
    return {ended ? m_process.exitCode() : -1, m_process.readAllStandardOutput().toStdString(),
            m_errors + m_process.readAllStandardError().toStdString()};
}

Wire::Wire(quint16 port, const char* fromAddress) : m_socket(std::make_unique<QTcpSocket>())
{
    m_socket->setProxy(QNetworkProxy::NoProxy);
    m_socket->bind(QHostAddress(fromAddress));
    m_socket->connectToHost(QHostAddress::LocalHost, port);
    m_socket->waitForConnected(patienceMs);
    m_socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
}

void Wire::sendBytes(std::string_view bytes)
{
    m_socket->write(bytes.data(), std::ssize(bytes));
    while (m_socket->bytesToWrite() > 0 && m_socket->waitForBytesWritten(patienceMs)) {
    }
}

std::string Wire::read()
{
    while (!m_socket->canReadLine()) {
        if (m_socket->state() != QAbstractSocket::ConnectedState) {
            return {};
        }
        if (!m_socket->waitForReadyRead(patienceMs) && m_socket->error() == QAbstractSocket::SocketTimeoutError) {
            throw std::runtime_error("the lab is silent");
        }
    }
    std::string line = m_socket->readLine().toStdString();
    heard.emplace_back(trimmed(line));
    if (const auto parts = split(heard.back(), '|'); parts.at(1) == "synchronizeTime") {
        m_synchronised = at(parts.at(2));
    }
    return line;
}

std::string Wire::readUntil(std::string_view text)
{
    while (!read().empty()) {
        if (heard.back().find(text) != std::string::npos) {
            return heard.back();
        }
    }
    throw std::runtime_error("the lab hung up before " + std::string(text));
}

std::optional<LabTime> Wire::nextRequest()
{
    while (!read().empty()) {
        if (heard.back().ends_with("requestDispatching")) {
            return std::chrono::ceil<std::chrono::minutes>(m_synchronised);
        }
    }
    return std::nullopt;
}

void Wire::dispatch(const std::function<void(LabTime)>& onRequest)
{
    while (const auto time = nextRequest()) {
        if (onRequest) {
            onRequest(*time);
        }
        send("0|dispatchingDone");
    }
}

void Wire::idleUntil(std::string_view clock)
{
    while (nextRequest().value() < at(clock)) {
        send("0|dispatchingDone");
    }
}

} // namespace raillab
