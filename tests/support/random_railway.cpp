#include "support/random_railway.h"

#include "raillab/core/text.h"
#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

struct Plan {
    std::string code;
    int tracks = 1;
    int reach = 0;    ///< From the middle to the exit signals.
    std::string west; ///< The border on that side; none at the end of the line.
    std::string east;
    bool hasBranch = false;
};

class Generator {
public:
    Generator(Choices choices, RandomRailway& railway) : m_random(std::move(choices)), m_railway(railway) {}

    void generate()
    {
        planStations();
        std::ranges::for_each(m_stations, [&](const Plan& station) { draw(station); });

        // In whole minutes, so that many requests fall into one millisecond.
        const LabTime start = at(m_random.chance(0.3) ? "23:50" : "08:00");
        std::vector<Vehicle> vehicles;
        Settings settings;
        for (int number = between(2, 4); number > 0; --number) {
            vehicles.push_back(vehicle(number));
            settings.virtualLab.speedErrors.add(between(-3, 3) / 100.0);
            schedule(vehicles.back(), start + 1min * between(0, 4));
        }
        settings.control.waitingOrder = m_random.chance(0.5) ? WaitingOrder::FirstCome : WaitingOrder::ByWeight;
        settings.virtualLab.busLatency = 10ms * between(0, 2);
        Scenario& scenario = m_railway.scenario;
        scenario = scenarioOf(networkOf(m_railway.sketch, vehicles), m_railway.timetable, "", settings);
        scenario.delays = drawDelays(scenario.timetable, scenario.network->fleet, {.scale = 3}, m_random.below(1000));
    }

private:
    [[nodiscard]] int between(int least, int most) const
    {
        return least + static_cast<int>(m_random.below(static_cast<std::size_t>(most - least) + 1));
    }

    void planStations()
    {
        m_last = between(2, 4);
        m_first = m_random.chance(0.4) ? 1 : 0;
        m_junction = m_random.chance(0.5) ? between(m_first, m_last - 1) : -1;
        for (int i = 0; i <= m_last; ++i) {
            const bool isEnd = i == 0 || i == m_last;
            m_stations.push_back({i < m_first ? "YARD" : fmt::format("S{}", i), isEnd ? 4 : between(1, 3),
                                  isEnd ? 350 : between(100, 300), i > 0 ? fmt::format("L{}", i) : "",
                                  i < m_last ? fmt::format("L{}", i + 1) : "", i == m_junction});
        }
        if (m_junction >= 0) {
            m_stations.push_back({"END", between(1, 2), 350, "branch", ""});
        }
    }

    void add(const Plan& station, const std::string& section)
    {
        m_railway.sketch += station.code + ": " + section + '\n';
    }

    /// From the entry signal out to the border. `side` is -1 for the west and 1 for the east.
    std::string line(int side, int from, const std::string& signal, const std::string& border)
    {
        const char in = side < 0 ? '>' : '<';
        const char out = side < 0 ? '<' : '>';
        const int end = from + between(900, 2500);
        std::string text =
            fmt::format("{} sign{} {}, {} signal{} {} Overlap={}, {} locator, {} counter, {} border {} Track=1",
                        side * (from + 20), out, 20 * between(3, 8), side * (from + 200), in, signal,
                        200 * between(0, 1), side * (from + 350), side * (end - 1), side * end, border);
        if (m_random.chance(0.3)) {
            text += fmt::format(", {} signal> {}up, {} signal< {}down", side * (end - 300) - 20, signal,
                                side * (end - 300) + 20, signal);
        }
        return text + fmt::format(", {} gradient {}", side * (from + 400), between(0, 15));
    }

    /// Draws the switches and the line on one side. Returns how each track ends there.
    std::vector<std::string> throat(const Plan& station, int side)
    {
        const std::string& border = side < 0 ? station.west : station.east;
        const int outermost = station.reach + 30 * station.tracks;
        if (border.empty()) {
            return {static_cast<std::size_t>(station.tracks), fmt::format("{} bumper", side * (station.reach + 30))};
        }
        std::string onward = line(side, outermost + 60, side < 0 ? "A" : "F", border);
        if (station.hasBranch && side > 0) {
            add(station, fmt::format("{} straight J, {}", outermost + 50, onward));
            add(station, fmt::format("{} diverging J, {}", outermost + 50, line(side, outermost + 60, "G", "branch")));
            onward = fmt::format("{} counter, {} toe J Straight:G Diverging:F", outermost + 20, outermost + 50);
        }
        std::vector<std::string> ends;
        for (int track = 1; track < station.tracks; ++track) {
            const std::string at =
                fmt::format("{} {{}} W{}", side * (outermost - 30 * track), 2 * track + (side + 1) / 2);
            add(station, fmt::format("{}, {} Diverging_speed={}", onward, fmt::format(fmt::runtime(at), "toe"),
                                     20 * between(2, 4)));
            ends.push_back(fmt::format(fmt::runtime(at), "straight"));
            onward = fmt::format(fmt::runtime(at), "diverging");
        }
        ends.push_back(onward);
        return ends;
    }

    void draw(const Plan& station)
    {
        const auto west = throat(station, -1);
        const auto east = throat(station, 1);
        for (std::size_t i = 0; i < west.size(); ++i) {
            std::string track = fmt::format("{}, -{} stop<, 0 track {}, {} stop>, {}", west[i], station.reach - 5,
                                            i + 1, station.reach - 5, east[i]);
            track += station.west.empty() ? "" : fmt::format(", -{} signal< P{}", station.reach, i + 1);
            track += station.east.empty() ? "" : fmt::format(", {} signal> N{}", station.reach, i + 1);
            add(station, track);
        }
    }

    Vehicle vehicle(int number)
    {
        Vehicle made = plainVehicle(fmt::format("T{}", number),
                                    metres(m_random.chance(0.4) ? between(400, 560) : between(30, 120)),
                                    static_cast<TrainClass>(between(0, 5)));
        made.axles = 2 * between(2, 12);
        made.topSpeed = kmh(between(60, 160));
        made.levels = SpeedLevels::evenlySpaced(made.topSpeed);
        made.acceleration = {{Speed(), mps2(between(2, 10) / 10.0)}};
        made.braking = mps2(between(3, 9) / 10.0);
        made.protection = m_random.chance(0.2) ? ProtectionSystem::EtcsLevel2 : ProtectionSystem::Pzb;
        made.startsBackward = m_random.chance(0.5);
        return made;
    }

    /// Back and forth between the west end and the east end or the branch, where it has its own track if it can.
    void schedule(const Vehicle& vehicle, LabTime time)
    {
        const bool toBranch = m_junction >= 0 && m_random.chance(0.5);
        m_railway.usesBranch = m_railway.usesBranch || toBranch;
        std::vector<Plan> way(m_stations.begin() + m_first, m_stations.begin() + (toBranch ? m_junction : m_last) + 1);
        way.insert(way.end(), toBranch ? 1 : 0, m_stations.back());
        bool eastward = m_random.chance(0.5);
        for (int run = 1, runs = between(1, 3); run <= runs; ++run, eastward = !eastward) {
            for (std::size_t i = 0; i < way.size(); ++i) {
                const Plan& station = way[eastward ? i : way.size() - 1 - i];
                const bool isEnd = station.west.empty() || station.east.empty();
                const LabTime arrival = time += 1min * between(1, 5);
                time += 1min * (m_random.chance(0.5) ? between(1, 3) : 0);
                const int track = isEnd ? (vehicle.name.back() - '1') % station.tracks + 1 : between(1, station.tracks);
                m_railway.stopsOnAShortTrack |= time > arrival && vehicle.length > metres(2 * station.reach);
                m_railway.timetable += fmt::format("{}/{},{},{},{},{}\n", vehicle.name, run, station.code,
                                                   isEnd && i == 0 ? "" : formatClock(arrival),
                                                   isEnd && i > 0 ? "" : formatClock(time), track);
            }
        }
    }

    Choices m_random;
    RandomRailway& m_railway;
    std::vector<Plan> m_stations;
    int m_first = 0;     ///< The first station that is not the yard,
    int m_last = 0;      ///< the last of the main line,
    int m_junction = -1; ///< and the one where the branch leaves.
};

} // namespace

std::uint64_t seedCount()
{
    const char* wanted = std::getenv("RAILLAB_SEEDS");
    return parseCount(wanted != nullptr ? wanted : "").value_or(100);
}

RandomRailway::RandomRailway(std::uint64_t seed)
{
    Random random(seed);
    Generator({[&](std::size_t count) { return random.below(count); },
               [&](double probability) { return random.chance(probability); }},
              *this)
        .generate();
}

RandomRailway::RandomRailway(Choices choices)
{
    Generator(std::move(choices), *this).generate();
}

} // namespace raillab
