#include "raillab/model/layout_editor.h"
#include "raillab/model/path.h"
#include "raillab/model/survey.h"

namespace raillab {
namespace {

/// Finds where signals are missing, by one rule at a time.
class SignalInventor {
public:
    explicit SignalInventor(const Layout& layout) : m_infrastructure(layout), m_editor(layout) {}

    void addExitSignals(const std::set<StationId>& termini)
    {
        constexpr Length nearby = 1000_m;
        constexpr Length longestPlatform = 500_m;
        // Without them, a plain ring would be a single block.
        const bool isPlain = linesFromSwitches().empty();
        for (const ElementId id : m_infrastructure.elements().ids()) {
            for (const Direction direction : {Direction::Up, Direction::Down}) {
                if (!m_infrastructure[id].is<ReferencePoint>()) {
                    continue;
                }
                const Path line = plainLine({id, direction}, nearby);
                const Element& last = m_infrastructure[line.back().heading.element];
                const bool endsNearby = line.back().at < nearby;
                const auto signal = std::ranges::find_if(line, [&](const PathPoint& point) {
                    return m_infrastructure.isMainSignal(point.heading) ||
                           m_infrastructure.isMainSignal(point.heading.reversed());
                });
                // A signal for the other direction may divide the platform.
                const auto own = signalsOn(line);
                const bool hasOwn = !own.empty() && (own.front() == signal->at || own.front() < longestPlatform);
                const Length room = (signal == line.end() ? line.back() : *signal).at;
                if (!hasOwn &&
                    (endsNearby ? !isDeadEnd(last) : isPlain || termini.contains(m_infrastructure[id].station))) {
                    const bool isAtBorder = signal == line.end() && last.is<TrackEnd>();
                    put(line, std::min(room - (isAtBorder ? 15_m : std::clamp(room / 4, 30_m, 60_m)), 300_m));
                }
            }
        }
    }

    void addLoopSignals()
    {
        for (const Section& section : m_infrastructure.layout().sections) {
            if (!m_infrastructure[section.first].is<SwitchLeg>() || !m_infrastructure[section.last].is<SwitchLeg>()) {
                continue;
            }
            for (const Heading start : {Heading{section.first, Direction::Up}, {section.last, Direction::Down}}) {
                if (const Path line = plainLine(start); line.back().at >= 400_m && signalsOn(line).empty()) {
                    put(line, line.back().at - 60_m);
                }
            }
        }
    }

    void addSidingSignals(const std::set<StationId>& termini)
    {
        for (const Heading start : linesFromSwitches()) {
            const Path outward = plainLine(start);
            const Path line = reversed(outward, outward.back().at);
            if (isDeadEnd(m_infrastructure[line.front().heading.element]) && line.back().at >= 200_m &&
                signalsOn(line).empty() && termini.contains(m_infrastructure[start.element].station)) {
                put(line, line.back().at - 60_m);
            }
        }
    }

    void addEntrySignals()
    {
        constexpr Length farthest = 2000_m;
        for (const Heading start : linesFromSwitches()) {
            const Path outward = plainLine(start);
            const Path line = reversed(outward, outward.back().at);
            const Element& origin = m_infrastructure[line.front().heading.element];
            const bool comesFromOutside = isOpenBorder(origin) && line.back().at > 500_m;
            const auto signals = signalsOn(line);
            if ((comesFromOutside || bordersOn(line) > 0) && line.back().at >= 100_m &&
                (signals.empty() || line.back().at - signals.back() > farthest)) {
                put(line, clearOfPlatforms(line, line.back().at - std::min(line.back().at / 3, 250_m)));
            }
        }
    }

    void addOwnEntrySignals()
    {
        std::vector<Heading> starts = linesFromSwitches();
        for (const ElementId id : m_infrastructure.elements().ids()) {
            if (isDeadEnd(m_infrastructure[id])) {
                starts.push_back(m_infrastructure.inward(id));
            }
        }
        for (const Heading start : starts) {
            Path outward = plainLine(start);
            const auto edge = std::ranges::find_if(outward, [&](const PathPoint& point) {
                const Element& element = m_infrastructure[point.heading.element];
                return isOpenBorder(element) || element.station != m_infrastructure[start.element].station;
            });
            if (edge == outward.end()) {
                continue;
            }
            outward.erase(std::next(edge), outward.end());
            // What the signal guards: the switch, or the track of a dead end up to its exit signal.
            const auto exits = signalsOn(outward);
            const bool isFromDeadEnd = isDeadEnd(m_infrastructure[start.element]);
            const Length guarded = isFromDeadEnd && !exits.empty() ? exits.front() : Length();
            const Path line = reversed(outward, outward.back().at);
            const Length room = line.back().at - guarded;
            if (signalsOn(line).empty() && room >= 50_m && (!isFromDeadEnd || !exits.empty())) {
                put(line, room - std::min(room - 20_m, 250_m));
            }
        }
    }

    /// At the usual distances of Deutsche Bahn.
    void addDistantSignals()
    {
        constexpr Length shortest = 400_m;
        for (const ElementId id : m_infrastructure.elements().ids()) {
            if (!isMainSignalPost(m_infrastructure[id])) {
                continue;
            }
            const Heading signal = m_infrastructure.facing(id);
            if (plainLine(signal.reversed(), shortest).back().at < shortest) {
                continue;
            }
            const Speed speed = conditionsAt(m_infrastructure, signal, ProtectionSystem::None).lineSpeed;
            const Length distance = speed > 120_kmh ? 1000_m : speed > 60_kmh ? 700_m : shortest;
            const Path behind = plainLine(signal.reversed(), 2 * distance);
            const auto obstacle = std::ranges::find_if(behind | std::views::drop(1), [&](const PathPoint& point) {
                const auto* distant = m_infrastructure[point.heading.element].as<DistantSignal>();
                return m_infrastructure.isMainSignal(point.heading.reversed()) ||
                       (distant != nullptr && distant->facing != point.heading.direction);
            });
            const bool hasOne =
                obstacle != behind.end() && m_infrastructure[obstacle->heading.element].is<DistantSignal>();
            if (!hasOne && (obstacle == behind.end() ? behind.back() : *obstacle).at > distance) {
                put(reversed(behind, behind.back().at), behind.back().at - distance, true);
            }
        }
    }

    void addBlockSignals()
    {
        constexpr Length longestBlock = 6000_m;
        constexpr Length usualBlock = 4000_m;
        for (const Heading start : linesFromSwitches()) {
            const Path outward = plainLine(start);
            const Path line = reversed(outward, outward.back().at);
            const bool isRegular = std::ranges::any_of(line, [&](const PathPoint& point) {
                const auto* joint = m_infrastructure[point.heading.element].as<Joint>();
                return joint != nullptr && joint->regular == point.heading.direction;
            });
            Length last;
            for (const Length signal : isRegular ? signalsOn(line) : std::vector<Length>()) {
                const int blocks =
                    signal - last > longestBlock ? static_cast<int>(std::ceil((signal - last) / usualBlock)) : 1;
                for (int i = 1; i < blocks; ++i) {
                    put(line, clearOfPlatforms(line, last + (signal - last) * i / blocks));
                }
                last = signal;
            }
        }
    }

    [[nodiscard]] Layout finish() && { return std::move(m_editor).finish(); }

private:
    /// To the next switch, crossing or end of the track, or to the first element beyond `most`.
    [[nodiscard]] Path plainLine(Heading from, Length most = Length::unlimited()) const
    {
        Path path{{from, {}}};
        const auto ends = [&](Heading at) {
            return m_infrastructure.isSwitch(at.element) || m_infrastructure[at.element].is<Crossing>() || at == from;
        };
        while (path.back().at < most && extend(m_infrastructure, path) && !ends(path.back().heading)) {
        }
        return path;
    }

    [[nodiscard]] std::vector<Heading> linesFromSwitches() const
    {
        std::vector<Heading> starts;
        for (const ElementId id : m_infrastructure.elements().ids()) {
            for (const Heading start : {Heading{id, Direction::Up}, {id, Direction::Down}}) {
                if ((m_infrastructure.isSwitch(id) || m_infrastructure[id].is<Crossing>()) &&
                    !m_infrastructure.leavesSection(start)) {
                    starts.push_back(start);
                }
            }
        }
        return starts;
    }

    [[nodiscard]] std::vector<Length> signalsOn(PathView line) const
    {
        std::vector<Length> places;
        for (const PathPoint& point : line) {
            if (m_infrastructure.isMainSignal(point.heading)) {
                places.push_back(point.at);
            }
        }
        return places;
    }

    [[nodiscard]] std::ptrdiff_t bordersOn(PathView line) const
    {
        return std::ranges::count_if(
            line, [&](const PathPoint& point) { return m_infrastructure[point.heading.element].is<Joint>(); });
    }

    /// A signal that would stand at a platform moves to its far end.
    [[nodiscard]] Length clearOfPlatforms(PathView line, Length at) const
    {
        constexpr Length platformReach = 250_m;
        const auto platform = std::ranges::find_if(line, [&](const PathPoint& point) {
            return m_infrastructure[point.heading.element].is<ReferencePoint>() && abs(point.at - at) < platformReach;
        });
        return platform == line.end() ? at : std::min(platform->at + platformReach, line.back().at - 30_m);
    }

    void put(PathView line, Length at, bool isDistant = false)
    {
        if (at < 10_m) {
            return;
        }
        const auto [heading, before] = *std::prev(std::ranges::lower_bound(line, at, {}, &PathPoint::at));
        const Element& neighbour = m_infrastructure[heading.element];
        m_editor.add(neighbour.section,
                     {.kind = isDistant ? Element::Kind(DistantSignal{heading.direction})
                                        : Signal{Signal::Kind::Main, heading.direction},
                      .offset = neighbour.offset + (at - before) * (heading.direction == Direction::Up ? 1 : -1),
                      .isInvented = true});
    }

    Infrastructure m_infrastructure;
    LayoutEditor m_editor;
};

} // namespace

Layout withSignalsBy(SignalRule rule, const Layout& layout, const std::set<StationId>& termini)
{
    SignalInventor inventor(layout);
    switch (rule) {
    case SignalRule::PlatformExits:
        inventor.addExitSignals(termini);
        break;
    case SignalRule::LoopExits:
        inventor.addLoopSignals();
        break;
    case SignalRule::SidingExits:
        inventor.addSidingSignals(termini);
        break;
    case SignalRule::Entries:
        inventor.addEntrySignals();
        break;
    case SignalRule::OwnEntries:
        inventor.addOwnEntrySignals();
        break;
    case SignalRule::Blocks:
        inventor.addBlockSignals();
        break;
    }
    return std::move(inventor).finish();
}

Layout withDistantSignals(const Layout& layout)
{
    SignalInventor inventor(layout);
    inventor.addDistantSignals();
    return std::move(inventor).finish();
}

} // namespace raillab
