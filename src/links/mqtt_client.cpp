#include "raillab/links/mqtt_client.h"

#include "raillab/core/text.h"

#include <QHostAddress>
#include <QNetworkProxy>
#include <QTcpSocket>
#include <QUrl>
#include <fmt/format.h>
#include <mosquitto.h>

#include <fstream>

namespace raillab {
namespace {

using namespace std::chrono_literals;

constexpr auto brokerPatience = 2s;
constexpr int keepAliveSeconds = 10;
constexpr int atLeastOnce = 1;
constexpr int mostUnconfirmed = 100;

/// A broker that falls further behind gets only the latest values.
constexpr std::size_t mostQueuedBytes = 16'000'000;

MqttClient& clientOf(void* self)
{
    return *static_cast<MqttClient*>(self);
}

const char* orNull(const std::filesystem::path& path)
{
    return path.empty() ? nullptr : path.c_str();
}

} // namespace

Result<BrokerAccess> parseBrokerAddress(std::string_view text)
{
    const QUrl url(QString::fromUtf8(text.data(), std::ssize(text)), QUrl::StrictMode);
    if (!url.password().isEmpty()) {
        return Refusal{"others can read a command line, so the password belongs in --broker-password-file"};
    }
    const bool usesTls = url.scheme() == "mqtts";
    if (!url.isValid() || (!usesTls && url.scheme() != "mqtt") || url.host().isEmpty() || url.port() == 0 ||
        url.hasQuery() || url.hasFragment()) {
        return Refusal{"it is not an address such as mqtt://127.0.0.1 or mqtts://USER@HOST:8883/ROOT"};
    }
    const std::string root = url.path().split('/', Qt::SkipEmptyParts).join('/').toStdString();
    if (root.starts_with('$') || root != printable(root) || root.find_first_of("+#") != std::string::npos) {
        return Refusal{"the root of the topics may not begin with $, or hold +, # or control characters"};
    }
    return BrokerAccess{url.host().toStdString(), static_cast<std::uint16_t>(url.port(usesTls ? 8883 : 1883)), usesTls,
                        root.empty() ? "raillab" : root, url.userName().toStdString()};
}

MqttClient::MqttClient(BrokerAccess access, Listener listener)
    : m_access(std::move(access)), m_listener(std::move(listener)), m_connection(nullptr, mosquitto_destroy)
{
    mosquitto_lib_init();
    m_connection.reset(mosquitto_new(nullptr, true, this));
}

Result<std::unique_ptr<MqttClient>> MqttClient::open(const BrokerAccess& access, const Publication& will,
                                                     Listener listener)
{
    std::unique_ptr<MqttClient> client(new MqttClient(access, std::move(listener)));
    if (const auto configured = client->configure(will); !configured) {
        return configured.error();
    }
    client->installCallbacks();
    client->m_thread = std::jthread([self = client.get()](const std::stop_token& stop) { self->work(stop); });
    std::unique_lock lock(client->m_mutex);
    client->m_changed.wait_for(lock, brokerPatience, [&] { return client->m_cause.has_value(); });
    lock.unlock();
    return client;
}

MqttClient::~MqttClient()
{
    std::unique_lock lock(m_mutex);
    m_changed.wait_for(lock, brokerPatience,
                       [this] { return m_cause != "" || (m_queue.empty() && m_unconfirmed == 0); });
}

Result<> MqttClient::configure(const Publication& will)
{
    mosquitto* connection = m_connection.get();
    const auto& [host, port, usesTls, root, user, passwordFile, authority, certificate, key] = m_access;
    for (const auto* file : {&passwordFile, &authority, &certificate, &key}) {
        if (std::error_code ignored; !file->empty() && (is_directory(*file, ignored) || !std::ifstream(*file))) {
            return Refusal{file->string() + " cannot be read"};
        }
    }
    if (!usesTls && !(authority.empty() && certificate.empty())) {
        return Refusal{"certificates need an address that begins with mqtts://"};
    }
    if (!passwordFile.empty() &&
        (user.empty() || !(usesTls || host == "localhost" || QHostAddress(host.c_str()).isLoopback()))) {
        return Refusal{user.empty() ? "a password needs a user, as in mqtts://USER@HOST"
                                    : "a password is sent beyond loopback only with mqtts://"};
    }
    std::string password;
    std::getline(std::ifstream(passwordFile), password);
    password = replaced(password, "\r", "");
    const std::string topic = root + '/' + will.topic;
    const bool isSet =
        connection != nullptr &&
        mosquitto_will_set(connection, topic.c_str(), static_cast<int>(will.payload.size()), will.payload.data(),
                           atLeastOnce, true) == 0 &&
        (user.empty() ||
         mosquitto_username_pw_set(connection, user.c_str(), passwordFile.empty() ? nullptr : password.c_str()) == 0) &&
        (!usesTls || mosquitto_tls_set(connection, orNull(authority), authority.empty() ? "/etc/ssl/certs" : nullptr,
                                       orNull(certificate), orNull(key), [](char*, int, int, void*) { return 0; }) ==
                         0); // It must not ask for a passphrase.
    return isSet ? Result<>(Done{}) : Refusal{"its user, root or certificates cannot be used"};
}

void MqttClient::installCallbacks()
{
    mosquitto_connect_callback_set(m_connection.get(), [](mosquitto* connection, void* self, int refusal) {
        if (refusal != 0) {
            clientOf(self).m_complaint = mosquitto_connack_string(refusal);
            return;
        }
        mosquitto_subscribe(connection, nullptr, (clientOf(self).m_access.root + "/in/+").c_str(), atLeastOnce);
    });
    mosquitto_subscribe_callback_set(m_connection.get(),
                                     [](mosquitto*, void* self, int, int, const int*) { clientOf(self).setLink(""); });
    mosquitto_publish_callback_set(m_connection.get(), [](mosquitto*, void* self, int) {
        const std::scoped_lock lock(clientOf(self).m_mutex);
        clientOf(self).m_unconfirmed = std::max(clientOf(self).m_unconfirmed - 1, 0);
        clientOf(self).m_changed.notify_all();
    });
    mosquitto_log_callback_set(m_connection.get(), [](mosquitto*, void* self, int level, const char* text) {
        if (level == MOSQ_LOG_ERR && clientOf(self).m_complaint.empty()) {
            clientOf(self).m_complaint = text;
        }
    });
    mosquitto_message_callback_set(m_connection.get(), [](mosquitto*, void* self, const mosquitto_message* message) {
        const std::string_view topic = message->topic;
        if (const std::string root = clientOf(self).m_access.root + '/'; !message->retain && topic.starts_with(root)) {
            clientOf(self).m_listener.received(
                topic.substr(root.size()),
                {static_cast<const char*>(message->payload), static_cast<std::size_t>(message->payloadlen)});
        }
    });
}

void MqttClient::publish(Publication publication)
{
    const std::scoped_lock lock(m_mutex);
    if (publication.isRetained) {
        m_latest[publication.topic] = publication.payload;
    }
    if (m_cause == "" && m_queuedBytes > mostQueuedBytes) {
        resendLatest();
    } else if (m_cause == "") {
        m_queuedBytes += publication.payload.size();
        m_queue.push_back(std::move(publication));
    }
}

void MqttClient::work(const std::stop_token& stop)
{
    constexpr int pollMilliseconds = 10;
    while (!stop.stop_requested()) {
        m_complaint.clear();
        // To connect takes minutes if the host is silent, and this thread could not be ended meanwhile.
        QTcpSocket probe;
        probe.setProxy(QNetworkProxy::NoProxy);
        probe.connectToHost(QString::fromStdString(m_access.host), m_access.port);
        const bool isThere =
            probe.waitForConnected(static_cast<int>(std::chrono::milliseconds(brokerPatience).count()));
        m_complaint = isThere ? "" : probe.errorString().toStdString();
        probe.abort();
        int status = isThere
                         ? mosquitto_connect(m_connection.get(), m_access.host.c_str(), m_access.port, keepAliveSeconds)
                         : MOSQ_ERR_NO_CONN;
        while (status == MOSQ_ERR_SUCCESS && !stop.stop_requested()) {
            send();
            status = mosquitto_loop(m_connection.get(), pollMilliseconds, mostUnconfirmed);
        }
        if (status == MOSQ_ERR_SUCCESS) {
            mosquitto_disconnect(m_connection.get());
            return;
        }
        setLink(m_complaint.empty() ? mosquitto_strerror(status) : m_complaint);
        std::unique_lock lock(m_mutex);
        m_changed.wait_for(lock, stop, 1s, [] { return false; });
    }
}

void MqttClient::send()
{
    std::unique_lock lock(m_mutex);
    while (m_cause == "" && !m_queue.empty() && m_unconfirmed < mostUnconfirmed) {
        const Publication next = std::move(m_queue.front());
        m_queue.pop_front();
        m_queuedBytes -= std::min(m_queuedBytes, next.payload.size());
        ++m_unconfirmed;
        lock.unlock();
        const int status =
            mosquitto_publish(m_connection.get(), nullptr, (m_access.root + '/' + next.topic).c_str(),
                              static_cast<int>(next.payload.size()), next.payload.data(), atLeastOnce, next.isRetained);
        lock.lock();
        m_unconfirmed -= status == MOSQ_ERR_SUCCESS ? 0 : 1;
    }
}

void MqttClient::setLink(const std::string& cause)
{
    std::unique_lock lock(m_mutex);
    const bool isNews = !m_cause || m_cause->empty() != cause.empty();
    m_cause = cause;
    m_unconfirmed = 0;
    resendLatest();
    lock.unlock();
    if (isNews) {
        m_listener.linkChanged(cause);
    }
    m_changed.notify_all();
}

void MqttClient::resendLatest()
{
    m_queue.clear();
    m_queuedBytes = 0;
    for (const auto& [topic, payload] : m_latest) {
        m_queue.push_back({topic, payload});
    }
}

} // namespace raillab
