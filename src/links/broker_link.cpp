#include "raillab/links/broker_link.h"

#include "raillab/core/text.h"
#include "raillab/formats/ato_json.h"
#include "raillab/links/traffic_plan.h"

#include <QJsonDocument>
#include <QJsonObject>
#include <QUrl>
#include <fmt/format.h>

namespace raillab {
namespace {

constexpr std::size_t longestDocument = 4'000'000;

/// A flood is dropped beyond this, so that it cannot keep the event loop from the railway.
constexpr int mostWaitingDocuments = 32;

/// A terminal is told of no more.
constexpr int mostNotedRefusals = 20;

/// As in a URL, since a train number has a slash and may have a wildcard.
std::string trainTopic(const std::string& train, std::string_view leaf)
{
    return fmt::format("trains/{}/{}", QByteArray::fromStdString(train).toPercentEncoding().toStdString(), leaf);
}

std::string jsonLine(const QJsonObject& object)
{
    return QJsonDocument(object).toJson(QJsonDocument::Compact).toStdString();
}

MqttClient::Publication stateOfLab(const char* state)
{
    return {"state", jsonLine({{"state", state}})};
}

} // namespace

BrokerLink::BrokerLink(Lab& lab, Pacer& pacer, Taker take)
    : m_lab(lab), m_pacer(pacer), m_take(std::move(take)), m_book(lab)
{
    // The lab is whole between the scheduler's calls and on its beats. A quick run may pass many beats without a yield.
    connect(&pacer, &Pacer::yielded, this, &BrokerLink::publishChanges);
    connect(&pacer, &Pacer::yielded, this, &BrokerLink::publishTrains);
    connect(&lab.clock(), &SystemClock::synchronisationDue, this, &BrokerLink::publishChanges);
    connect(&lab.clock(), &SystemClock::synchronisationDue, this, &BrokerLink::publishTrains);
    connect(&lab.timetable(), &LiveTimetable::tripBegan, this,
            [this](VehicleId vehicle) { m_staleJourneys.insert(vehicle); });
    if (const AtoTrackside* trackside = lab.trackside()) {
        connect(trackside, &AtoTrackside::envelopesIssued, this, [this] {
            std::ranges::for_each(m_lab.trains().vehicles(),
                                  [this](VehicleId vehicle) { m_staleJourneys.insert(vehicle); });
            publishChanges();
        });
    }
}

Result<> BrokerLink::open(const BrokerAccess& access)
{
    const auto linkChanged = [this, where = fmt::format("{}:{}", access.host, access.port)](const std::string& cause) {
        QMetaObject::invokeMethod(
            this,
            [=, this] {
                m_isConnected = cause.empty();
                emit noted(m_isConnected ? "The broker at " + where + " is connected."
                                         : fmt::format("The broker at {} cannot be reached, and the run goes on: {}",
                                                       where, printable(cause)));
            },
            Qt::QueuedConnection);
    };
    auto client = MqttClient::open(access, stateOfLab("lost"),
                                   {[this](auto topic, auto payload) { receive(topic, payload); }, linkChanged});
    if (!client) {
        return client.error();
    }
    m_client = std::move(*client);
    m_client->publish(stateOfLab("running"));
    publishChanges();
    return Done{};
}

void BrokerLink::close()
{
    if (m_client) {
        publishChanges();
        m_client->publish(stateOfLab("ended"));
        m_client.reset();
    }
}

void BrokerLink::receive(std::string_view topic, std::string_view payload)
{
    const std::string name = shortened(printable(topic), 100);
    if (m_waiting >= mostWaitingDocuments) {
        return;
    }
    if (payload.size() > longestDocument) {
        post([=, this] { refuse(name, fmt::format("it has more than {} bytes", longestDocument)); });
    } else if (topic == "in/plan") {
        receive<ato::TrafficPlan>(name, payload);
    } else if (topic == "in/status") {
        receive<ato::StatusReport>(name, payload);
    } else {
        post([=, this] { refuse(name, "only in/plan and in/status are read"); });
    }
}

template <typename Document>
void BrokerLink::receive(const std::string& topic, std::string_view payload)
{
    Diagnostics diagnostics;
    if (auto document = readAtoJson<Document>({topic, std::string(payload)}, diagnostics)) {
        post([=, this, read = std::move(*document)] { take(topic, read); });
    } else {
        post([=, this, cause = diagnostics.all().front().cause] { refuse(topic, cause); });
    }
}

void BrokerLink::post(std::function<void()> action)
{
    ++m_waiting;
    QMetaObject::invokeMethod(
        this,
        [this, deed = std::move(action)] {
            --m_waiting;
            if (m_client) {
                deed();
            }
        },
        Qt::QueuedConnection);
}

template <typename Document>
void BrokerLink::take(const std::string& topic, const Document& document)
{
    constexpr bool isPlan = std::is_same_v<Document, ato::TrafficPlan>;
    if constexpr (!isPlan) {
        if (document.segment >= std::ssize(m_book.segments())) {
            refuse(topic, fmt::format("there is no segment {}", *document.segment));
            return;
        }
    }
    m_pacer.catchUp();
    const auto measures =
        m_lab.reporter().hasStarted() ? measuresFor(m_lab, document) : Refusal{"the lab has not started yet"};
    if (const auto taken = measures ? m_take(*measures, isPlan) : measures.error(); !taken) {
        refuse(topic, taken.error().reason);
        return;
    }
    if constexpr (!isPlan) {
        m_client->publish(
            {trainTopic(m_lab.plan().timetable().runs[*m_lab.plan().timetable().find(document.train)].number, "status"),
             writeAtoJson(document)});
    }
    publishChanges();
}

void BrokerLink::refuse(const std::string& topic, const std::string& reason)
{
    const std::string cause = shortened(printable(reason), 400);
    m_client->publish({"refused", jsonLine({{"topic", topic.c_str()}, {"reason", cause.c_str()}}), false});
    if (++m_refusals <= mostNotedRefusals) {
        emit noted(fmt::format("A message on {} is refused: {}", topic, cause));
    }
}

void BrokerLink::publishChanges()
{
    if (!m_client) {
        return;
    }
    if (std::exchange(m_planVersion, m_lab.planVersion()) != m_lab.planVersion()) {
        m_client->publish({"plan", writeAtoJson(trafficPlanOf(m_lab))});
    }
    for (const VehicleId vehicle : std::exchange(m_staleJourneys, {})) {
        if (const auto journey = m_book.journeyOf(vehicle)) {
            publishSegments();
            m_client->publish({trainTopic(journey->train, "journey"), writeAtoJson(*journey)});
        }
    }
}

void BrokerLink::publishTrains()
{
    if (!m_client || (m_lastPositions && m_lab.now() - *m_lastPositions < 1s)) {
        return;
    }
    m_lastPositions = m_lab.now();
    for (const VehicleId vehicle : m_lab.trains().vehicles()) {
        if (const auto position = m_lab.reporter().positionOf(vehicle)) {
            m_client->publish({trainTopic(position->train, "position"), writeAtoJson(*position)});
        }
        if (const auto status = m_book.statusOf(vehicle)) {
            publishSegments();
            m_client->publish({trainTopic(status->train, "status"), writeAtoJson(*status)});
        }
    }
}

/// Before anything that names them.
void BrokerLink::publishSegments()
{
    for (; m_segments < m_book.segments().size(); ++m_segments) {
        m_client->publish({fmt::format("segments/{}", m_segments), writeAtoJson(m_book.segments()[m_segments])});
    }
}

} // namespace raillab
