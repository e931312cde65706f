#pragma once

#include "raillab/core/result.h"

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <thread>

struct mosquitto;

namespace raillab {

/// Where a broker is, and how to log in there. None of it is kept with a run.
struct BrokerAccess {
    std::string host;
    std::uint16_t port = 0;
    bool usesTls = false;
    std::string root; ///< Of the topics.
    std::string user;
    std::filesystem::path passwordFile;
    std::filesystem::path authority; ///< Without one, the system's are trusted.
    std::filesystem::path certificate;
    std::filesystem::path key;
};

/// `mqtt[s]://[USER@]HOST[:PORT][/ROOT]`
[[nodiscard]] Result<BrokerAccess> parseBrokerAddress(std::string_view text);

/// Keeps a connection to an MQTT broker on a thread of its own, so that nothing which befalls it makes a caller wait.
/// After a loss it connects again, and brings every retained topic up to date. This is all that knows of libmosquitto.
class MqttClient {
public:
    struct Publication {
        std::string topic;
        std::string payload;
        bool isRetained = true;
    };

    /// These are called on the client's thread.
    struct Listener {
        /// For all below `in/`, but not for what was retained there before.
        std::function<void(std::string_view topic, std::string_view payload)> received;
        /// Once for each change. `cause` is empty when it has connected.
        std::function<void(const std::string& cause)> linkChanged;
    };

    /// Topics are relative to the root. The broker publishes `will` if the client vanishes. Only a file that cannot be
    /// used is refused. It waits a moment for the first connection, so that even a quick run is heard.
    [[nodiscard]] static Result<std::unique_ptr<MqttClient>> open(const BrokerAccess& access, const Publication& will,
                                                                  Listener listener);
    /// Waits a moment for what is still to be sent.
    ~MqttClient();
    MqttClient(const MqttClient&) = delete;
    MqttClient& operator=(const MqttClient&) = delete;

    /// From any thread.
    void publish(Publication publication);

private:
    MqttClient(BrokerAccess access, Listener listener);

    Result<> configure(const Publication& will);
    void installCallbacks();
    void work(const std::stop_token& stop);
    void send();
    void setLink(const std::string& cause);
    void resendLatest();

    BrokerAccess m_access;
    Listener m_listener;
    std::unique_ptr<mosquitto, void (*)(mosquitto*)> m_connection;

    std::mutex m_mutex;
    std::condition_variable_any m_changed;
    std::optional<std::string> m_cause; ///< Of the last change of the link.
    std::map<std::string, std::string> m_latest;
    std::deque<Publication> m_queue;
    std::size_t m_queuedBytes = 0;
    int m_unconfirmed = 0;
    std::string m_complaint; ///< Of this attempt to connect. Only the thread touches it.

    std::jthread m_thread; ///< Last, so that it has ended before the rest goes.
};

} // namespace raillab
