#pragma once

#include "raillab/lab/pacer.h"
#include "raillab/links/mqtt_client.h"
#include "raillab/links/profile_book.h"

namespace raillab {

/// The integration layer of MOTIONAL's D15.2, §10.2, on an MQTT broker. It only watches the lab, but for the plans and
/// reports that pass every check, so a run is the same with it and without.
class BrokerLink : public QObject {
    Q_OBJECT

public:
    /// Carries out measures that have been checked, or says why it does not. `isPlan` tells a plan from a report.
    using Taker = std::function<Result<>(std::span<const Message> measures, bool isPlan)>;

    BrokerLink(Lab& lab, Pacer& pacer, Taker take);

    Result<> open(const BrokerAccess& access);
    /// Publishes the last state, and leaves.
    void close();

    [[nodiscard]] bool isConnected() const { return m_isConnected; }
    [[nodiscard]] int refusals() const { return m_refusals; }

signals:
    /// The broker was reached or lost, or a message refused.
    void noted(const std::string& note);

private:
    /// On the client's thread.
    void receive(std::string_view topic, std::string_view payload);
    template <typename Document>
    void receive(const std::string& topic, std::string_view payload);
    void post(std::function<void()> action);

    template <typename Document>
    void take(const std::string& topic, const Document& document);
    void refuse(const std::string& topic, const std::string& reason);
    void publishChanges();
    void publishTrains();
    void publishSegments();

    const Lab& m_lab;
    Pacer& m_pacer;
    Taker m_take;
    ProfileBook m_book;
    bool m_isConnected = false;
    int m_refusals = 0;
    std::atomic<int> m_waiting = 0; ///< Messages, for the event loop.
    std::optional<LabTime> m_lastPositions;
    std::int64_t m_planVersion = 0;
    std::set<VehicleId> m_staleJourneys;
    std::size_t m_segments = 0;
    std::unique_ptr<MqttClient> m_client; ///< Last, so that its thread has ended before the rest goes.
};

} // namespace raillab
