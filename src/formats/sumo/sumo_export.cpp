#include "raillab/formats/sumo_export.h"

#include "raillab/traffic/schedule.h"
#include "sumo/sumo_network.h"
#include "text/xml_writer.h"

namespace raillab {
namespace {

constexpr std::string_view netconvertSettings = R"(<configuration>
  <node-files value="lab.nod.xml"/>
  <edge-files value="lab.edg.xml"/>
  <connection-files value="lab.con.xml"/>
  <no-internal-links value="true"/>
  <no-turnarounds value="true"/>
  <xml-validation value="never"/>
  <output-file value="lab.net.xml"/>
</configuration>
)";

constexpr std::string_view sumoSettings = R"(<configuration>
  <net-file value="lab.net.xml"/>
  <route-files value="lab.rou.xml"/>
  <begin value="{}"/>
  <time-to-teleport value="3600"/>
  <xml-validation value="never"/>
  <xml-validation.net value="never"/>
  <xml-validation.routes value="never"/>
</configuration>
)";

/// A trip as far as it goes one way. In SUMO it is a vehicle of its own.
struct SumoTrain {
    VehicleId vehicle;
    std::size_t trip;
    std::size_t firstWaypoint;
    std::size_t endWaypoint;
    std::vector<SumoNetwork::Piece> pieces;
    LabTime departure;
};

/// SUMO's ids take few characters.
std::string sumoName(std::string name, std::size_t serial)
{
    std::ranges::replace_if(
        name, [](unsigned char each) { return each > 127 || std::isalnum(each) == 0; }, '_');
    return fmt::format("{}.{}", name, serial);
}

/// SUMO has one rate. This one loses as much time as the train does in gaining its speed, up to 160 km/h.
Acceleration evenAcceleration(const Vehicle& vehicle)
{
    const Speed top = std::min(vehicle.topSpeed, 160_kmh);
    const CurvePoint far = pointAt(fastestRun(vehicle, {{{0_m, top}, {200000_m, {}}}}, {}), 100000_m);
    return top / (2 * (far.time - far.at / top));
}

class SumoWriter {
public:
    explicit SumoWriter(const OpenScenario& open)
        : m_scenario(open.loaded.scenario), m_plan(open.plan), m_network(m_scenario.network->infrastructure),
          m_schedule(m_scenario.timetable, m_plan, m_scenario.delays, m_scenario.settings.control)
    {
        for (const RunId run : m_scenario.timetable.runs.ids()) {
            addTrains(m_scenario.timetable.runs[run].vehicle, m_plan.tripOf(run));
        }
        std::ranges::stable_sort(m_trains, {}, &SumoTrain::departure);
    }

    [[nodiscard]] std::vector<FileCopy> files(const Table<ElementId, Point>& points) const
    {
        pugi::xml_document document;
        XmlOut routes = XmlOut(document).add("routes");
        const Fleet& fleet = m_scenario.network->fleet;
        for (const VehicleId id : fleet.ids()) {
            XmlOut type = routes.add("vType").set("id", sumoName(fleet[id].name, id.index())).set("vClass", "rail");
            type.set("length", fleet[id].length.metres()).set("maxSpeed", fleet[id].topSpeed.si());
            type.set("accel", evenAcceleration(fleet[id]).si()).set("decel", fleet[id].braking.si());
            type.set("carFollowModel", "Krauss").set("sigma", 0).set("speedDev", 0).set("emergencyDecel", 5);
        }
        for (std::size_t serial = 0; serial < m_trains.size(); ++serial) {
            writeTrain(routes, m_trains[serial], serial);
        }
        std::vector<FileCopy> all = m_network.files(points);
        const double begin = m_trains.empty() ? 0 : std::floor(timeOf(m_trains.front().departure));
        all.insert(all.end(), {{"lab.rou.xml", textOf(document)},
                               {"lab.netccfg", std::string(netconvertSettings)},
                               {"lab.sumocfg", fmt::format(sumoSettings, begin)}});
        return all;
    }

private:
    [[nodiscard]] static double timeOf(LabTime time) { return std::max(secondsSinceMidnight(time), 0.0); }

    void addTrains(VehicleId vehicle, std::size_t index)
    {
        const Trip& trip = m_plan.itineraries()[vehicle].trips[index];
        const Course& course = m_plan.courseOf(vehicle, index);
        const LabTime start = m_schedule.departure(vehicle, index, 0, std::nullopt);
        for (std::size_t first = 0, end = 1; end <= trip.waypoints.size(); ++end) {
            if (end < trip.waypoints.size() && !turnsAt(trip, end - 1)) {
                continue;
            }
            const std::size_t firstStep = first == 0 ? 0 : trip.waypoints[first - 1].step + 1;
            const PathView begin = trip.steps[firstStep].route->fromStart();
            Path path = shifted({begin.begin(), begin.end()}, course.startSignals[firstStep] - begin.front().at);
            for (std::size_t step = firstStep + 1; step <= trip.waypoints[end - 1].step; ++step) {
                append(path, trip.steps[step].route->fromStart());
            }
            const LabTime soonest = start + toDuration(first == 0 ? Seconds() : course.waypoints[first - 1].soonest);
            m_trains.push_back({vehicle, index, first, end, m_network.along(path),
                                std::max(soonest, m_schedule.departure(vehicle, index, first, std::nullopt))});
            forEachLimit(m_trains.back(), [](const SumoNetwork::Piece& piece, Length /*from*/, Length /*to*/,
                                             Speed speed) { piece.edge->speed = std::max(piece.edge->speed, speed); });
            first = end;
        }
    }

    /// In order, and cut at the ends of the edges.
    template <typename Take>
    void forEachLimit(const SumoTrain& train, const Take& take) const
    {
        const Course& course = m_plan.courseOf(train.vehicle, train.trip);
        Length at = startOf(train);
        auto piece = train.pieces.begin();
        for (std::size_t hop = course.waypoints[train.firstWaypoint].hop;
             hop <= course.waypoints[train.endWaypoint - 1].hop; ++hop) {
            const auto& limits = course.hops[hop].limits;
            for (std::size_t i = 0; i + 1 < limits.size(); ++i) {
                while (at < limits[i + 1].from && piece != train.pieces.end()) {
                    const Length to = std::min(limits[i + 1].from, piece->to());
                    take(*piece, at, to, limits[i].speed);
                    at = std::max(at, to);
                    piece += at >= piece->to() ? 1 : 0;
                }
            }
        }
    }

    [[nodiscard]] Length startOf(const SumoTrain& train) const
    {
        const auto& marks = m_plan.courseOf(train.vehicle, train.trip).waypoints;
        return std::max(train.firstWaypoint == 0 ? Length() : marks[train.firstWaypoint - 1].at,
                        train.pieces.front().from);
    }

    void writeTrain(XmlOut& routes, const SumoTrain& train, std::size_t serial) const
    {
        const Vehicle& vehicle = m_scenario.network->fleet[train.vehicle];
        const Trip& trip = m_plan.itineraries()[train.vehicle].trips[train.trip];
        const std::string& number = m_scenario.timetable.runs[trip.run.value()].number;
        const auto& marks = m_plan.courseOf(train.vehicle, train.trip).waypoints;
        const auto pieceAt = [&](Length at) {
            return std::find_if(train.pieces.begin(), std::prev(train.pieces.end()),
                                [&](const auto& each) { return at <= each.to(); });
        };
        const Length end = marks[train.endWaypoint - 1].at;
        XmlOut xml = routes.add("vehicle").set("id", sumoName(number, serial)).set("line", number);
        xml.set("type", sumoName(vehicle.name, train.vehicle.index())).set("depart", timeOf(train.departure));
        xml.set("departPos", (startOf(train) - train.pieces.front().from).metres());
        xml.set("arrivalPos", (end - pieceAt(end)->from).metres());
        const auto ids = std::ranges::subrange(train.pieces.begin(), std::next(pieceAt(end))) |
                         std::views::transform([](const auto& each) { return each.edge->id; });
        xml.add("route").set("edges", fmt::to_string(fmt::join(ids, " ")));

        const auto addStop = [&](const SumoNetwork::Piece& piece, Length from, Length to) {
            XmlOut stop = xml.add("stop").set("lane", piece.edge->id + "_0").set("friendlyPos", "true");
            return stop.set("startPos", (from - piece.from).metres()).set("endPos", (to - piece.from).metres());
        };
        std::size_t next = train.firstWaypoint;
        forEachLimit(train, [&](const SumoNetwork::Piece& piece, Length from, Length to, Speed speed) {
            while (next < train.endWaypoint && !stopsAt(trip.waypoints[next], m_plan.callsOf(trip))) {
                ++next;
            }
            const bool stops = next < train.endWaypoint && to > marks[next].at - metres(0.01);
            // A limit that depends on the train or its route is a waypoint, which is a stop with a speed. SUMO brakes
            // only for the next one, so each must end in time for a true stop.
            const Length braking = marks[std::min(next, train.endWaypoint - 1)].at -
                                   1.5 * brakingDistance(speed, {}, vehicle.braking) - speed * seconds(2);
            if (speed < std::min(piece.edge->speed, vehicle.topSpeed) && std::min(to, braking) - from > 5_m) {
                addStop(piece, from, std::min(to, braking)).set("speed", speed.si());
            }
            if (stops) {
                writeDwell(addStop(piece, std::max(to - 1_m, piece.from), to), train, next++);
            }
        });
    }

    void writeDwell(XmlOut stop, const SumoTrain& train, std::size_t waypoint) const
    {
        const Trip& trip = m_plan.itineraries()[train.vehicle].trips[train.trip];
        const auto call = trip.waypoints[waypoint].call;
        const bool goesOn = waypoint + 1 < train.endWaypoint;
        stop.set("duration", call && goesOn ? toSeconds(m_plan.callsOf(trip)[*call].minimumDwell).seconds() : 0);
        if (call) {
            stop.set("actType", m_scenario.network->infrastructure[m_plan.callsOf(trip)[*call].station].code);
        }
        if (goesOn) {
            stop.set("until", timeOf(m_schedule.departure(train.vehicle, train.trip, waypoint + 1, std::nullopt)));
        }
    }

    const Scenario& m_scenario;
    const WorkingPlan& m_plan;
    SumoNetwork m_network;
    Schedule m_schedule;
    std::vector<SumoTrain> m_trains;
};

} // namespace

std::vector<FileCopy> sumoFilesOf(const OpenScenario& open, const Table<ElementId, Point>& points)
{
    return SumoWriter(open).files(points);
}

} // namespace raillab
