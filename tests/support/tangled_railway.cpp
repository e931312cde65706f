#include "support/tangled_railway.h"

#include "support/files.h"

#include <fmt/format.h>

namespace raillab {
namespace {

class TangleGenerator {
public:
    TangleGenerator(Choices choices, TangledRailway& railway) : m_random(std::move(choices)), m_railway(railway) {}

    void generate()
    {
        planPlaces();
        for (int index = 0; index < std::ssize(m_places); ++index) {
            draw(index);
        }
        m_railway.timetable = "train,station,arrival,departure,track\n";
        for (int number = between(1, 3); number > 0; --number) {
            const int length = m_random.chance(0.3) ? between(350, 800) : between(40, 200);
            m_railway.trains +=
                fmt::format(R"(<Train Address="{0}" Train_number="T{0}" Train_class="RB" Length_m="{1}" )"
                            R"(Maximum_velocity_kmh="100" Number_of_axes="8"/>)"
                            "\n",
                            number, length);
            if (length > 300) {
                m_railway.usedFeatures.insert("long train");
            }
            wander(number);
        }
        m_railway.trains = "<Trains Version=\"1\">\n" + m_railway.trains + "</Trains>\n";
    }

private:
    enum Kind : std::uint8_t { Passing, Terminus, Open, Loop, Wye };

    struct Site {
        Kind kind = Passing;
        int tracks = 1;
        int reach = 200; ///< From the middle to the exit signals.
    };

    [[nodiscard]] int between(int least, int most) const
    {
        return least + static_cast<int>(m_random.below(static_cast<std::size_t>(most - least) + 1));
    }
    [[nodiscard]] int count() const { return static_cast<int>(m_places.size()); }
    [[nodiscard]] const Site& place(int index) const { return m_places.at(static_cast<std::size_t>(index)); }
    /// `side` is -1 for the west and 1 for the east.
    [[nodiscard]] bool isEnd(int index, int side) const { return !m_isRing && index == (side < 0 ? 0 : count() - 1); }

    void planPlaces()
    {
        m_isRing = m_random.chance(0.25);
        for (int left = between(2, 4); left > 0; --left) {
            m_places.push_back({Passing, between(1, 3), between(120, 450)});
        }
        if (!m_isRing) {
            m_places.front().kind = static_cast<Kind>(between(Terminus, Loop));
            m_places.back().kind = static_cast<Kind>(between(Terminus, Loop));
        }
        if (m_random.chance(0.35)) {
            m_places.insert(m_places.begin() + 1, {Wye, 1, between(200, 450)});
        }
    }

    void add(int index, const std::string& section) { m_railway.sketch += fmt::format("S{}: {}\n", index, section); }

    /// From a place's entry signal, so far from its middle, out to its border.
    std::string line(int index, int side, int from)
    {
        const int end = from + between(300, 1200);
        const std::string border = isEnd(index, side)
                                       ? fmt::format("open {}", side < 0 ? "West" : "East")
                                       : fmt::format("border L{} Track=1", (index + (side + 1) / 2) % count());
        return fmt::format("{} signal{} {} Overlap={}, {} locator, {} {}", side * from, side < 0 ? '>' : '<',
                           side < 0 ? "A" : "F", m_random.chance(0.3) ? 50 : 0, side * (from + 150), side * end,
                           border);
    }

    static std::string berth(int track, int middle, int reach, bool leadsWest, bool leadsEast)
    {
        return fmt::format("{} stop<, {} track {}, {} stop>", middle - reach + 5, middle, track, middle + reach - 5) +
               (leadsWest ? fmt::format(", {} signal< P{}", middle - reach, track) : "") +
               (leadsEast ? fmt::format(", {} signal> N{}", middle + reach, track) : "");
    }

    /// Draws the switches and the line on one side. Returns how each track ends there.
    std::vector<std::string> throat(int index, int side)
    {
        const auto [kind, tracks, reach] = place(index);
        if (kind == Terminus && isEnd(index, side)) {
            return {static_cast<std::size_t>(tracks), fmt::format("{} bumper", side * (reach + 30))};
        }
        std::string onward = line(index, side, reach + 30 * tracks + 100);
        std::vector<std::string> ends;
        for (int track = 1; track < tracks; ++track) {
            const auto end = [&, at = side * (reach + 30 * (tracks - track))](const char* part) {
                return fmt::format("{} {} W{}", at, part, 2 * track + (side + 1) / 2);
            };
            add(index, onward + ", " + end("toe"));
            ends.push_back(end("straight"));
            onward = end("diverging");
        }
        ends.push_back(onward);
        return ends;
    }

    void draw(int index)
    {
        const auto [kind, tracks, reach] = place(index);
        if (kind == Loop) {
            const int side = index == 0 ? 1 : -1;
            add(index, line(index, side, 100) + ", 0 toe W1");
            add(index, fmt::format("0 straight W1, {}, {} diverging W1", berth(1, reach + 50, reach, true, true),
                                   2 * reach + 100));
        } else if (kind == Wye) {
            add(index, line(index, -1, 400) + ", -300 toe W1");
            add(index, line(index, 1, 400) + ", 300 toe W2");
            add(index, "-300 straight W1, -200 counter, 0 track 1, 200 counter, 300 straight W2");
            add(index, "0 diverging W1, 200 counter, 400 straight W3");
            add(index, "0 diverging W2, 200 counter, 400 diverging W3");
            add(index,
                fmt::format("400 toe W3, {}, {} bumper", berth(2, 450 + reach, reach, true, false), 480 + 2 * reach));
        } else {
            const auto west = throat(index, -1);
            const auto east = throat(index, 1);
            for (std::size_t i = 0; i < west.size(); ++i) {
                const bool leadsWest = kind != Terminus || !isEnd(index, -1);
                const bool leadsEast = kind != Terminus || !isEnd(index, 1);
                add(index, fmt::format("{}, {}, {}", west[i],
                                       berth(static_cast<int>(i) + 1, 0, reach, leadsWest, leadsEast), east[i]));
            }
        }
    }

    struct Wanderer {
        int at;
        int side;
        int track;
        LabTime time;
        bool isOutside = false;
    };

    [[nodiscard]] int anyTrack(int index) const
    {
        return place(index).kind == Wye ? 2 : place(index).kind == Loop ? 1 : between(1, place(index).tracks);
    }

    /// Each run begins where the last has ended.
    void wander(int vehicle)
    {
        const int start = between(0, count() - 1);
        Wanderer train{start, m_random.chance(0.5) ? 1 : -1, anyTrack(start), at("08:00") + 1min * between(0, 10)};
        train.isOutside = place(start).kind == Open && m_random.chance(0.7);
        for (int run = 1, runs = between(1, 3); run <= runs; ++run) {
            train.side = isEnd(train.at, train.side) || (!isEnd(train.at, -train.side) && m_random.chance(0.3))
                             ? -train.side
                             : train.side;
            addRun(fmt::format("T{}/{}", vehicle, run), train);
        }
    }

    void addRun(const std::string& number, Wanderer& train)
    {
        const auto addCall = [&](bool arrives, bool departs, bool stops) {
            const LabTime arrival = train.time += 1min * between(2, 5);
            train.time += stops ? 1min : 0min;
            m_railway.timetable +=
                fmt::format("{},S{},{},{},{}\n", number, train.at, arrives ? formatClock(arrival) : "",
                            departs ? formatClock(train.time) : "", train.track);
        };
        addCall(train.isOutside, true, true);
        for (int left = between(1, 5); left > 0; --left) {
            const int next = train.at + train.side;
            train.at = (next + count()) % count();
            const Kind kind = place(train.at).kind;
            const bool leaves = kind == Open && m_random.chance(0.7);
            left = kind == Terminus || kind == Open ? 1 : left;
            train.track = kind == Wye && left > 1 ? 1 : anyTrack(train.at);
            train.isOutside = leaves;
            addCall(true, left > 1 || leaves, kind != Wye && m_random.chance(0.5));
            train.side = kind == Loop && left > 1 ? -train.side : train.side;
            for (const auto& [isUsed, feature] : {std::pair(next != train.at, "ring"),
                                                  {kind == Loop, "loop"},
                                                  {kind == Wye && left == 1, "wye"},
                                                  {leaves, "open border"}}) {
                if (isUsed) {
                    m_railway.usedFeatures.insert(feature);
                }
            }
        }
    }

    Choices m_random;
    TangledRailway& m_railway;
    std::vector<Site> m_places;
    bool m_isRing = false;
};

} // namespace

TangledRailway::TangledRailway(Choices choices)
{
    TangleGenerator(std::move(choices), *this).generate();
}

TangledRailway::TangledRailway(std::uint64_t seed)
{
    Random random(seed);
    *this = TangledRailway(Choices{[&](std::size_t count) { return random.below(count); },
                                   [&](double probability) { return random.chance(probability); }});
}

} // namespace raillab
