#include "layout/layout_formats.h"
#include "raillab/model/outside.h"
#include "raillab/model/path.h"
#include "raillab/model/survey.h"

#include <fmt/format.h>

#include <algorithm>

namespace raillab {
namespace {

/// Follows the course, which has an entry for every switch and slip on the way, facing or trailing.
class PathTracer {
public:
    explicit PathTracer(const Infrastructure& infrastructure) : m_infrastructure(infrastructure)
    {
        for (const ElementId id : infrastructure.elements().ids()) {
            m_byAddress[infrastructure[id].address] = id;
        }
    }

    [[nodiscard]] std::optional<Path> trace(const IssPath& given) const
    {
        if (!m_byAddress.contains(given.from) || !m_byAddress.contains(given.to)) {
            return std::nullopt;
        }
        std::vector<SwitchPosition> course;
        if (const auto list = given.xml.child("Verlauf")) {
            for (const XmlElement& step : list->children()) {
                course.push_back(step.is("Stamm") ? SwitchPosition::Straight : SwitchPosition::Diverging);
            }
        }
        for (const bool countsCrossings : {false, true}) {
            for (const Direction direction : {Direction::Up, Direction::Down}) {
                if (auto path = follow({m_byAddress.at(given.from), direction}, m_byAddress.at(given.to), course,
                                       countsCrossings)) {
                    return path;
                }
            }
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] bool isOfSlip(ElementId id) const
    {
        const auto* leg = m_infrastructure[id].as<SwitchLeg>();
        const auto* toe = m_infrastructure[leg != nullptr ? leg->setting.toe : id].as<Switch>();
        return toe != nullptr && toe->isOfSlip;
    }

    [[nodiscard]] std::optional<Path> follow(Heading from, ElementId to, std::span<const SwitchPosition> course,
                                             bool countsCrossings) const
    {
        constexpr std::size_t longest = 10'000;
        Path path{{from, {}}};
        while (path.back().heading.element != to) {
            const Heading at = path.back().heading;
            const SwitchPosition way = course.empty() ? SwitchPosition::Straight : course.front();
            if (!extend(m_infrastructure, path, way) || path.size() > longest ||
                m_infrastructure[path.back().heading.element].station != m_infrastructure[from.element].station) {
                return std::nullopt;
            }
            const Element& element = m_infrastructure[at.element];
            const auto* leg = element.as<SwitchLeg>();
            const ElementId next = path.back().heading.element;
            // A slip has one entry: it is taken on the curve, or else at the crossing.
            const bool takesEntry =
                element.is<Crossing>() ? countsCrossings || isOfSlip(next) ||
                                             (path.size() > 2 && isOfSlip(path[path.size() - 3].heading.element))
                : leg != nullptr ? !isOfSlip(at.element) || (leg->setting.position == SwitchPosition::Diverging &&
                                                             m_infrastructure.leavesSection(at))
                                 : false;
            course = course.subspan(takesEntry && !course.empty() ? 1 : 0);
        }
        return path;
    }

    const Infrastructure& m_infrastructure;
    std::unordered_map<std::uint32_t, ElementId> m_byAddress;
};

std::optional<LineTrack> lineAt(const Infrastructure& infrastructure, ElementId end)
{
    const Element& element = infrastructure[end];
    if (const auto* joint = element.as<Joint>()) {
        return LineTrack{infrastructure[infrastructure[joint->partner].station].code, joint->lineTrack};
    }
    const bool isOpen = isOpenBorder(element);
    return isOpen ? std::optional(LineTrack{std::string(outsideCode), element.name}) : std::nullopt;
}

/// Its track is that of its stop, or else the first.
StationRoute routeOf(const Infrastructure& infrastructure, const Path& path, std::optional<std::uint32_t> stopAddress)
{
    StationRoute route{.from = lineAt(infrastructure, path.front().heading.element),
                       .to = lineAt(infrastructure, path.back().heading.element)};
    const auto stop = infrastructure.findAddress<StoppingPosition>(stopAddress.value_or(0));
    const auto consider = [&](ElementId id) {
        const auto* reference = infrastructure[id].as<ReferencePoint>();
        if (reference != nullptr &&
            (route.track.empty() || (stop && infrastructure[*stop].section == infrastructure[id].section))) {
            route.track = reference->track;
        }
    };
    // A path may begin or end at a stop, short of the reference point.
    std::optional<SectionId> last;
    for (const PathPoint& point : path) {
        if (const SectionId id = infrastructure[point.heading.element].section; std::exchange(last, id) != id) {
            const Section& section = infrastructure.layout().sections[id];
            for (std::size_t index = section.first.index(); index < section.last.index(); ++index) {
                consider(ElementId(index));
            }
        }
    }
    for (const auto [toe, position] : switchesOn(infrastructure, path)) {
        if (position == SwitchPosition::Diverging) {
            route.divergingSwitches.push_back(infrastructure[toe].name);
        }
    }
    return route;
}

} // namespace

Layout withIssPaths(Layout layout, const std::vector<IssPath>& paths, Diagnostics& diagnostics)
{
    std::vector<std::vector<SectionId>> ways;
    {
        const Infrastructure bare(layout);
        const PathTracer tracer(bare);
        for (const IssPath& given : paths) {
            auto& way = ways.emplace_back();
            for (const PathPoint& point : tracer.trace(given).value_or(Path())) {
                way.push_back(bare[point.heading.element].section);
            }
        }
    }
    layout = withStationTracks(std::move(layout), ways, diagnostics);
    const Infrastructure infrastructure(layout);
    const PathTracer tracer(infrastructure);
    for (const IssPath& given : paths) {
        const std::string name(given.xml.text("Name"));
        if (const auto path = tracer.trace(given); path && !name.empty()) {
            layout.stations[infrastructure[path->front().heading.element].station].paths[name] =
                routeOf(infrastructure, *path, given.stop);
        } else {
            given.xml.warn(
                fmt::format("the path \"{}\" does not lead from its beginning to its end, and is left out", name));
        }
    }
    return layout;
}

} // namespace raillab
