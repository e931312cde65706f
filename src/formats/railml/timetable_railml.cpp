#include "raillab/core/text.h"
#include "railml/railml.h"
#include "text/xml_writer.h"
#include "timetable/timetable_formats.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

using ById = std::map<std::string_view, XmlElement>;

ById byId(const XmlElement& root, std::string_view name)
{
    ById elements;
    for (const XmlElement& each : root.all(name)) {
        elements.emplace(each.text("id"), each);
    }
    elements.erase("");
    return elements;
}

std::optional<XmlElement> lookUp(const ById& elements, std::string_view id)
{
    const auto found = elements.find(id);
    return found == elements.end() ? std::nullopt : std::optional(found->second);
}

StockUnit readRailmlVehicle(const XmlElement& xml)
{
    const auto number = [](const XmlElement& element, std::string_view field, double most) {
        return element.number(field, {0, most}).value_or(0);
    };
    const double mass = std::max({number(xml, "bruttoWeight", 1e5), number(xml, "tareWeight", 1e5), 1.0});
    StockUnit unit{.traffic = xml.all("passenger").empty() ? Traffic::Freight : Traffic::Passenger,
                   .length = metres(std::max(number(xml, "length", 1e4), 1.0)),
                   .emptyMass = tonnes(mass),
                   .resistance = defaultsOf(TrainClass::RegionalExpress).resistance};
    unit.topSpeed = number(xml, "speed", 1000) > 0 ? kmh(number(xml, "speed", 1000)) : unit.topSpeed;
    for (const XmlElement& propulsion : xml.all("propulsion")) {
        const Force force = Force::fromSi(number(propulsion, "maxTractEffort", 1e7));
        if (const Power power = Power::fromSi(number(propulsion, "power", 1e8)); power > Power()) {
            unit.effort = Traction{force > Force() ? force : unit.emptyMass * gravity * 0.2, power};
        }
    }
    return unit;
}

class RailmlTimetable {
public:
    RailmlTimetable(const XmlElement& root, Diagnostics& diagnostics)
        : m_diagnostics(diagnostics), m_ocps(ocpsOf(root)), m_formations(byId(root, "formation")),
          m_categories(byId(root, "category"))
    {
        const ById periods = byId(root, "timetablePeriod");
        for (const auto& [id, xml] : byId(root, "operatingPeriod")) {
            const auto period =
                periods.size() == 1 ? periods.begin()->second : lookUp(periods, xml.text("timetablePeriodRef"));
            m_services[id] = {std::make_shared<OperatingPeriod>(OperatingPeriod::read(xml, period))};
        }
    }

    [[nodiscard]] OperatingPeriods servicesOf(const XmlElement& part) const
    {
        const auto found = m_services.find(part.text("operatingPeriodRef", "ref"));
        return found == m_services.end() ? OperatingPeriods() : found->second;
    }

    /// The parts follow each other, and share the station between them.
    [[nodiscard]] ListedRun runOf(std::string_view number, const std::vector<XmlElement>& parts) const
    {
        ListedRun run{std::string(number)};
        for (const XmlElement& part : parts) {
            auto points = part.all("ocpTT");
            std::ranges::stable_sort(points, {},
                                     [](const XmlElement& each) { return parseCount(each.text("sequence")); });
            const std::size_t joint = run.calls.size();
            std::ranges::for_each(points, [&](const XmlElement& point) { addPoint(run, point); });
            if (joint > 0 && joint < run.calls.size() && run.calls[joint - 1].station == run.calls[joint].station) {
                run.calls[joint - 1].call.departure = run.calls[joint].call.departure;
                run.calls.erase(run.calls.begin() + static_cast<std::ptrdiff_t>(joint));
            }
        }
        run.formation = formationOf(parts.front(), run.number);
        return run;
    }

private:
    void addPoint(ListedRun& run, const XmlElement& point) const
    {
        const auto all = point.all("times");
        const auto rank = [](const XmlElement& times) {
            constexpr std::array scopes{"scheduled", "calculated", "published"};
            return std::ranges::find(scopes, times.text("scope")) - scopes.begin();
        };
        const XmlElement times = all.empty() ? point : std::ranges::min(all, {}, rank);
        const auto clock = [&](std::string_view field) {
            return times.text(field).substr(0, times.text(field).find_first_of("Z+-", 1));
        };
        const auto ocp = m_ocps.find(point.text("ocpRef"));
        ListedCall& listed = addCall(
            run, {ocp != m_ocps.end() ? ocp->second.code : point.text("ocpRef"), clock("arrival"), clock("departure")},
            point.place(), m_diagnostics);
        Call& call = listed.call;
        for (const auto& [time, field] : {std::pair(&call.arrival, "arrivalDay"), {&call.departure, "departureDay"}}) {
            const auto days = static_cast<int>(times.number(field, {-366, 366}).value_or(0));
            *time = *time ? **time + 24h * days : *time;
        }
        const std::string type = folded(point.text("ocpType"));
        if (type == "pass") {
            call.arrival = call.departure = call.departure ? call.departure : call.arrival;
        } else if (type == "begin" && call.departure) {
            call.arrival.reset();
        } else if (type == "end" && call.arrival) {
            call.departure.reset();
        }
        listed.isUntimed = !call.arrival && !call.departure;
        listed.way = point.firstOf({"trackRef", "trackInfo"});
        const std::string_view info = point.text("trackInfo");
        listed.otherWay = info.substr(info.rfind(' ') + 1); // "Gleis 2"
        listed.stationName = ocp != m_ocps.end() ? ocp->second.name : "";
        listed.isStop = type == "stop";
        for (const XmlElement& stop : point.all("stopTimes")) {
            listed.minimumDwell = readIsoDuration(stop, "minimalTime");
        }
    }

    [[nodiscard]] Formation formationOf(const XmlElement& part, const std::string& number) const
    {
        constexpr std::uint32_t mostUnits = 200;
        Formation formation{.name = number, .place = part.place(), .trainClass = classNamed(number)};
        if (const auto category = lookUp(m_categories, part.text("categoryRef"))) {
            const auto named = classNamed(category->firstOf({"code", "abbreviation", "name"}));
            formation.trainClass = named                                     ? named
                                   : category->text("trainUsage") == "goods" ? TrainClass::LongFreight
                                                                             : formation.trainClass;
        }
        const auto own = part.child("formationTT");
        const auto usual = lookUp(m_formations, part.text("formationTT", "formationRef"));
        for (const auto& xml : {usual, own}) {
            const auto field = [&](std::string_view name, double most) {
                return xml ? xml->number(name, {0, most}).value_or(0) : 0;
            };
            formation.length = field("length", 1e4) > 0 ? metres(field("length", 1e4)) : formation.length;
            formation.mass = field("weight", 1e5) > 0 ? tonnes(field("weight", 1e5)) : formation.mass;
            formation.topSpeed = field("speed", 1000) > 0 ? kmh(field("speed", 1000)) : formation.topSpeed;
        }
        if (usual) {
            formation.vehicle = usual->text("name");
            for (const XmlElement& unit : usual->listed("trainOrder", "vehicleRef")) {
                const std::size_t count = unit.count("vehicleCount", {1, mostUnits}).value_or(1);
                formation.units.resize(std::min<std::size_t>(formation.units.size() + count, mostUnits),
                                       std::string(unit.text("vehicleRef")));
            }
        }
        return formation;
    }

    Diagnostics& m_diagnostics;
    Ocps m_ocps;
    ById m_formations;
    ById m_categories;
    std::map<std::string_view, OperatingPeriods> m_services;
};

std::string_view numberOf(const XmlElement& xml)
{
    return xml.firstOf({"trainNumber", "name", "code", "id"});
}

/// Lab time has no day before the first.
void countDaysFromFirst(std::vector<ListedRun>& runs)
{
    std::vector<LabTime*> times;
    for (ListedRun& run : runs) {
        for (ListedCall& each : run.calls) {
            for (auto* time : {&each.call.arrival, &each.call.departure}) {
                if (*time) {
                    times.push_back(&**time);
                }
            }
        }
    }
    Duration shift{};
    for (const LabTime* time : times) {
        shift = std::max<Duration>(shift, std::chrono::ceil<std::chrono::days>(LabTime() - *time));
    }
    std::ranges::for_each(times, [&](LabTime* time) { *time += shift; });
}

bool isCancelled(const XmlElement& xml)
{
    return xml.flag("cancellation").value_or(false);
}

void addTimes(XmlOut point, const char* scope, std::optional<LabTime> arrival, std::optional<LabTime> departure,
              bool passes)
{
    if (!arrival && !departure) {
        return;
    }
    XmlOut times = point.add("times").set("scope", scope);
    for (const auto& [time, name, dayName] : {std::tuple(passes ? std::nullopt : arrival, "arrival", "arrivalDay"),
                                              {departure, "departure", "departureDay"}}) {
        if (time) {
            const auto day = (*time - timeOfDay(*time)) / 24h;
            times.set(name, formatClockExactly(timeOfDay(*time))).set(dayName, day == 0 ? "" : std::to_string(day));
        }
    }
}

void addCalls(XmlOut list, const Run& run, std::span<const CallResult> driven)
{
    for (std::size_t i = 0; i < run.calls.size(); ++i) {
        const Call& call = run.calls[i];
        XmlOut point = list.add("ocpTT")
                           .set("sequence", std::to_string(i + 1))
                           .set("ocpRef", fmt::format("ocp{}", call.station.index()));
        point.set("ocpType", call.stops() ? "stop" : "pass").set("trackInfo", call.route.track);
        addTimes(point, "scheduled", call.arrival, call.departure, !call.stops());
        if (i < driven.size()) {
            const auto& [arrival, departure, track] = driven[i];
            addTimes(point, "actual", arrival, departure, arrival == departure);
            point.set("remarks", track.empty() || track == call.route.track ? "" : "actual track " + track);
        }
        if (call.stops()) {
            point.add("stopDescription")
                .add("stopTimes")
                .set("minimalTime", fmt::format("PT{}S", toSeconds(call.minimumDwell).seconds()));
        }
    }
}

} // namespace

std::vector<ListedRun> readRailmlRuns(const XmlFile& file, std::optional<Day> day, RollingStock& stock,
                                      Diagnostics& diagnostics)
{
    const auto parts = file.records("trainPart");
    const XmlElement root = *file.root();
    const RailmlTimetable timetable(root, diagnostics);
    for (const auto& [id, xml] : byId(root, "vehicle")) {
        stock.units[std::string(id)] = readRailmlVehicle(xml);
    }
    std::vector<OperatingPeriods> services(parts.size());
    std::ranges::transform(parts, services.begin(), [&](const XmlElement& part) { return timetable.servicesOf(part); });
    const auto isRunning = runningOn(day, services, {root.place().file}, diagnostics);
    ById waiting; // For a train to claim them.
    for (std::size_t i = 0; i < parts.size(); ++i) {
        if (isRunning[i] && !isCancelled(parts[i]) && parts[i].require({"id"}) &&
            !waiting.emplace(parts[i].text("id"), parts[i]).second) {
            parts[i].error(fmt::format("there is already a train part {}", parts[i].text("id")));
        }
    }
    std::vector<ListedRun> runs;
    std::map<std::string, int> uses;
    const auto add = [&](std::string_view number, const std::vector<XmlElement>& own) {
        const int use = ++uses[folded(number)];
        ListedRun run = timetable.runOf(use == 1 ? std::string(number) : fmt::format("{}/{}", number, use), own);
        if (run.calls.empty()) {
            own.front().error(fmt::format("{} has no <ocpTT>", number));
        } else {
            runs.push_back(std::move(run));
        }
    };
    for (const XmlElement& train : root.all("train")) {
        auto sequences =
            train.text("type") == "commercial" ? std::vector<XmlElement>() : train.all("trainPartSequence");
        std::ranges::stable_sort(sequences, {},
                                 [](const XmlElement& each) { return parseCount(each.text("sequence")); });
        std::vector<XmlElement> own;
        for (const XmlElement& sequence : sequences) {
            // Parts side by side are coupled, or run on different days.
            const std::size_t before = own.size();
            for (const XmlElement& reference : sequence.all("trainPartRef")) {
                if (const auto part = waiting.extract(reference.text("ref")); part && own.size() == before) {
                    own.push_back(part.mapped());
                }
            }
        }
        if (!own.empty() && !isCancelled(train)) {
            add(numberOf(train.firstOf({"trainNumber", "name"}).empty() ? own.front() : train), own);
        }
    }
    for (const XmlElement& part : parts) {
        if (const auto own = waiting.extract(part.text("id"))) {
            add(numberOf(own.mapped()), {own.mapped()});
        }
    }
    countDaysFromFirst(runs);
    return runs;
}

std::string writeRailml(const Timetable& timetable, const Network& network,
                        const std::function<std::span<const CallResult>(RunId)>& driven)
{
    pugi::xml_document document;
    XmlOut root =
        XmlOut(document).add("railml").set("xmlns", "https://www.railml.org/schemas/2018").set("version", "2.4");
    XmlOut ocps = root.add("infrastructure").set("id", "infrastructure").add("operationControlPoints");
    for (const StationId id : network.infrastructure.stations().ids()) {
        if (const Station& station = network.infrastructure[id]; !station.fiddleYard) {
            ocps.add("ocp")
                .set("id", fmt::format("ocp{}", id.index()))
                .set("code", station.code)
                .set("name", station.name);
        }
    }
    XmlOut formations = root.add("rollingstock").set("id", "rollingstock").add("formations");
    for (const VehicleId id : network.fleet.ids()) {
        const Vehicle& vehicle = network.fleet[id];
        XmlOut xml =
            formations.add("formation").set("id", fmt::format("formation{}", id.index())).set("name", vehicle.name);
        xml.set("length", vehicle.length.metres())
            .set("speed", std::round(vehicle.topSpeed.kmh()))
            .set("weight", std::round(vehicle.mass / tonnes(0.1)) / 10);
    }
    XmlOut own = root.add("timetable").set("id", "timetable");
    own.add("operatingPeriods")
        .add("operatingPeriod")
        .set("id", "daily")
        .set("name", "daily")
        .add("operatingDay")
        .set("operatingCode", "1111111");
    XmlOut categories = own.add("categories");
    for (const ClassDefaults& each : trainClasses()) {
        categories.add("category")
            .set("id", each.label)
            .set("code", each.label)
            .set("trainUsage", each.traffic == Traffic::Freight ? "goods" : "passenger");
    }
    XmlOut parts = own.add("trainParts");
    XmlOut trains = own.add("trains");
    for (const RunId id : timetable.runs.ids()) {
        const Run& run = timetable.runs[id];
        const std::string partId = fmt::format("part{}", id.index());
        XmlOut part = parts.add("trainPart").set("id", partId).set("trainNumber", run.number);
        part.set("categoryRef", defaultsOf(network.fleet[run.vehicle].trainClass).label);
        part.add("formationTT").set("formationRef", fmt::format("formation{}", run.vehicle.index()));
        part.add("operatingPeriodRef").set("ref", "daily");
        addCalls(part.add("ocpsTT"), run, driven ? driven(id) : std::span<const CallResult>());
        XmlOut train = trains.add("train")
                           .set("id", fmt::format("train{}", id.index()))
                           .set("type", "operational")
                           .set("trainNumber", run.number);
        train.add("trainPartSequence").set("sequence", 1).add("trainPartRef").set("ref", partId);
    }
    return textOf(document);
}

} // namespace raillab
