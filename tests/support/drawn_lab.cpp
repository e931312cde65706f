#include "support/drawn_lab.h"

#include "raillab/editing/element_edits.h"
#include "raillab/editing/lengths.h"
#include "raillab/editing/signalling.h"
#include "raillab/editing/track_checks.h"
#include "raillab/editing/track_edits.h"

namespace raillab {
namespace {

class RandomHand {
public:
    RandomHand(const Infrastructure& infrastructure, Random& random)
        : m_infrastructure(infrastructure), m_layout(infrastructure.layout()), m_random(random)
    {
    }

    TrackResult edit()
    {
        const std::size_t choice = m_layout.sections.empty() ? 0 : m_random.below(24);
        return choice < 3    ? putPart()
               : choice < 9  ? drawTrack()
               : choice < 12 ? signalled(m_layout)
               : choice < 17 ? changeTrack()
                             : changeElement();
    }

private:
    double number(int least, int most)
    {
        return least + static_cast<double>(m_random.below(static_cast<std::size_t>(most - least) + 1));
    }
    ElementId anyElement() { return ElementId(m_random.below(m_layout.elements.size())); }

    ElementId anyOf(const std::function<bool(const Element&)>& test)
    {
        std::vector<ElementId> fitting;
        std::ranges::copy_if(m_layout.elements.ids(), std::back_inserter(fitting),
                             [&](ElementId id) { return test(m_layout.elements[id]); });
        return fitting.empty() ? anyElement() : fitting[m_random.below(fitting.size())];
    }

    Point nearTrack(int reach)
    {
        return snapped(m_layout, pointOf(m_layout, anyElement()) +
                                     Point{number(-2 * reach, 2 * reach), number(-1, 1) * (reach - 1)});
    }

    Selection anySelection()
    {
        const Element& element = m_layout.elements[anyElement()];
        const Point corner = nearTrack(3);
        const std::size_t choice = m_random.below(5);
        return choice == 0   ? Selection::of(m_layout, element.station)
               : choice == 1 ? Selection::within(m_layout, {corner - Point{6, 3}, corner + Point{6, 3}})
               : choice == 2 ? Selection::of(m_layout, element.section)
                             : Selection::of(m_layout, anyElement());
    }

    TrackResult putPart()
    {
        const ReadyPart part{static_cast<ReadyPart::Kind>(m_random.below(7)),
                             static_cast<int>(number(1, 5)),
                             {m_random.chance(0.3), m_random.chance(0.3)},
                             metres(number(100, 900)),
                             m_random.chance(0.5),
                             m_random.chance(0.5)};
        const bool isApart = m_layout.sections.empty() || m_random.chance(0.7);
        return withPart(m_layout, part, isApart ? Point{number(-3, 3) * 28, number(-1, 1) * 8} : nearTrack(2));
    }

    TrackResult drawTrack()
    {
        const auto isLoose = [](const Element& each) {
            return each.is<TrackEnd>() && each.as<TrackEnd>()->kind == TrackEnd::Kind::Closed;
        };
        const bool linksEnds = m_random.chance(0.6);
        const Point from = linksEnds ? pointOf(m_layout, anyOf(isLoose)) : nearTrack(1);
        const Point to = linksEnds ? pointOf(m_layout, anyOf(isLoose))
                                   : snapped(m_layout, from + Point{number(-9, 9), number(-2, 2)});
        return withTrackDrawn(m_layout, cornersBetween(m_layout, from, to));
    }

    TrackResult changeTrack()
    {
        const Selection selection = anySelection();
        switch (m_random.below(7)) {
        case 0:
            return without(m_layout, selection);
        case 1:
        case 2:
            return withMoved(m_layout, selection, {number(-3, 3), number(-1, 1)});
        case 3:
            return withMirrored(m_layout, selection,
                                m_random.chance(0.5) ? Mirror::LeftAndRight : Mirror::TopAndBottom);
        case 4:
            return withPasted(m_layout, excerptOf(m_layout, selection), {number(-30, 30), number(-9, 9)});
        case 5:
            return withLength(m_layout, selection, metres(number(1, m_random.chance(0.3) ? 60 : 1500)));
        default:
            return withStationOf(m_layout, selection,
                                 m_random.chance(0.5) ? std::nullopt
                                                      : std::optional(m_layout.elements[anyElement()].station));
        }
    }

    TrackResult putElement()
    {
        const Direction facing = m_random.chance(0.5) ? Direction::Up : Direction::Down;
        const std::array<Element::Kind, 9> kinds{Signal{Signal::Kind::Main, facing},
                                                 Signal{Signal::Kind::Shunting, facing},
                                                 AxleCounter{},
                                                 StoppingPosition{facing, Traffic::Passenger},
                                                 ReferencePoint{},
                                                 DistantSignal{facing},
                                                 SpeedSign{facing, kmh(number(2, 16) * 10), {}, m_random.chance(0.3)},
                                                 CircuitLabel{},
                                                 Gradient{{number(-20, 20) / 1000, number(-20, 20) / 1000}}};
        const SectionId section = m_layout.elements[anyElement()].section;
        const Length offset = m_layout.elements[m_layout.sections[section].last].offset * m_random.uniform();
        return withElement(m_layout, {section, offset, {}}, kinds.at(m_random.below(kinds.size())));
    }

    TrackResult changeElement()
    {
        const std::size_t choice = m_random.below(10);
        const ElementId id = anyOf(std::array<std::function<bool(const Element&)>, 5>{
            &Element::is<Crossing>, &Element::is<Joint>, &Element::is<Switch>, isMainSignalPost, &Element::is<TrackEnd>}
                                       .at(choice % 5));
        const Element& element = m_layout.elements[id];
        if (choice == 5) {
            return withName(m_layout, anyElement(),
                            std::array{"A", "W1", "1", "a-b", "", "Ö <&>"}.at(m_random.below(6)));
        }
        if (choice > 5) {
            return choice < 8 ? putElement() : without(m_layout, Selection::of(m_layout, anyElement()));
        }
        return element.is<Crossing>() ? withSlip(m_layout, id)
               : element.is<Joint>()  ? withDistanceAcross(m_infrastructure, id, metres(number(300, 9000)))
               : element.is<Switch>()
                   ? withFlankToggled(m_infrastructure,
                                      {id, m_random.chance(0.5) ? SwitchPosition::Straight : SwitchPosition::Diverging},
                                      anyOf([](const Element& each) { return each.is<Switch>() || each.is<Signal>(); }))
               : element.is<Signal>()
                   ? withProperties(m_layout, id,
                                    Signal{Signal::Kind::Main, *facingOf(element), metres(number(0, 600))})
               : element.is<TrackEnd>()
                   ? withProperties(m_layout, id, TrackEnd{static_cast<TrackEnd::Kind>(m_random.below(3))})
                   : putElement();
    }

    const Infrastructure& m_infrastructure;
    const Layout& m_layout;
    Random& m_random;
};

} // namespace

DrawnLab& DrawnLab::take(TrackResult edit)
{
    if (!edit) {
        throw std::runtime_error(refusalOf(edit));
    }
    layout = std::move(edit->layout);
    selection = std::move(edit->selection);
    return *this;
}

DrawnLab& DrawnLab::draw(const std::vector<Point>& corners)
{
    return take(withTrackDrawn(layout, corners));
}

DrawnLab& DrawnLab::put(const ReadyPart& part, Point at, const std::string& code)
{
    take(withPart(layout, part, at));
    const StationId id = Infrastructure(layout).findStation(selection.station).value();
    layout.stations[id].code = layout.stations[id].name = code;
    return *this;
}

DrawnLab& DrawnLab::signal()
{
    return take(signalled(layout));
}

ElementId DrawnLab::element(std::string_view label) const
{
    for (const ElementId id : layout.elements.ids()) {
        if (layout.stations[layout.elements[id].station].code + ' ' + layout.elements[id].name == label) {
            return id;
        }
    }
    throw std::runtime_error("there is no " + std::string(label));
}

Selection DrawnLab::trackAt(Point point) const
{
    return Selection::of(layout, trackNear(layout, point, 0.1).value().section);
}

Length DrawnLab::lengthAt(Point point) const
{
    return layout.elements[layout.sections[trackNear(layout, point, 0.1).value().section].last].offset;
}

std::vector<std::string> DrawnLab::findings() const
{
    const Infrastructure infrastructure(layout);
    std::vector<std::string> causes;
    for (const TrackFinding& each : checkTrack(infrastructure, RouteTable(infrastructure))) {
        if (each.severity != Diagnostic::Severity::Note) {
            causes.push_back(toString(each.cause));
        }
    }
    return causes;
}

std::string refusalOf(const TrackResult& edit)
{
    return edit ? "done" : toString(edit.error());
}

TrackResult randomTrackEdit(const Infrastructure& infrastructure, Random& random)
{
    return RandomHand(infrastructure, random).edit();
}

} // namespace raillab
