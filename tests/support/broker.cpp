#include "support/broker.h"

#include <QTcpServer>

namespace raillab {
namespace {

constexpr int brokerTimeout = 120'000;

QStringList wordsOf(const Arguments& arguments)
{
    QStringList words;
    std::ranges::for_each(arguments, [&](const std::string& each) { words << each.c_str(); });
    return words;
}

std::string awaitLine(QProcess& process, std::string_view text, std::vector<std::string>& heard)
{
    while (process.canReadLine() || process.waitForReadyRead(brokerTimeout)) {
        if (process.canReadLine() &&
            heard.emplace_back(process.readLine().trimmed().toStdString()).find(text) != std::string::npos) {
            return heard.back();
        }
    }
    throw std::runtime_error("it never said " + std::string(text) + (heard.empty() ? "" : ", but " + heard.back()));
}

} // namespace

BrokerProcess::BrokerProcess(std::string settings, Arguments login)
    : m_settings(std::move(settings)), m_login(std::move(login))
{
    QTcpServer probe;
    probe.listen(QHostAddress::LocalHost);
    m_port = std::to_string(probe.serverPort());
    probe.close();
    start();
}

/// As root it would become another user, who cannot read the test's files.
void BrokerProcess::start()
{
    const std::string file = m_folder.write("mosquitto.conf", "user root\nconnection_messages false\nlistener " +
                                                                  m_port + " 127.0.0.1\n" + m_settings);
    m_process.setProcessChannelMode(QProcess::MergedChannels);
    m_process.start("/usr/sbin/mosquitto", {"-c", file.c_str()});
    std::vector<std::string> said;
    awaitLine(m_process, " running", said);
}

void BrokerProcess::kill()
{
    m_process.kill();
    m_process.waitForFinished();
}

void BrokerProcess::publish(const std::string& topic, const std::string& payload, const Arguments& more) const
{
    const Finished sent =
        execute("mosquitto_pub",
                clientArguments() + Arguments{"-q", "1", "-t", topic, "-f", m_folder.write("payload", payload)} + more);
    if (sent.status != 0) {
        throw std::runtime_error(sent.err);
    }
}

std::string BrokerProcess::get(const std::string& topic) const
{
    return execute("mosquitto_sub", clientArguments() + Arguments{"-t", topic, "-C", "1", "-W", "120", "-N"}).out;
}

Subscriber::Subscriber(const BrokerProcess& broker, const Arguments& topics)
{
    broker.publish("test/ready", "yes", {"-r"});
    m_process.start("mosquitto_sub", wordsOf(broker.clientArguments() + Arguments{"-v", "-t", "test/ready"} + topics));
    await("test/ready");
}

Subscriber::~Subscriber()
{
    m_process.kill();
    m_process.waitForFinished();
}

std::string Subscriber::await(std::string_view text)
{
    return awaitLine(m_process, text, heard);
}

} // namespace raillab
