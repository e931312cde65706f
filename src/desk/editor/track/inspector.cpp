#include "raillab/desk/editor/track/inspector.h"

#include "raillab/desk/widgets/widgets.h"
#include "raillab/editing/element_edits.h"
#include "raillab/editing/lengths.h"
#include "raillab/editing/track_edits.h"

#include <QApplication>
#include <QLineEdit>

namespace raillab {
namespace {

constexpr std::array anySpeed{5.0, 500.0};

QString guardsIn(const Infrastructure& infrastructure, const FlankProtection& flank)
{
    QStringList names;
    for (const auto [toe, position] : flank.switches) {
        names << text(infrastructure.nameOf(toe)) + (position == SwitchPosition::Straight ? '+' : '-');
    }
    std::ranges::for_each(flank.signalsAtStop, [&](ElementId each) { names << text(infrastructure.nameOf(each)); });
    return names.isEmpty() ? "–" : names.join(", ");
}

} // namespace

QString nameOfKind(const Element::Kind& kind)
{
    return std::visit(
        Overloaded{
            [](const TrackEnd& /*end*/) { return say("End of the track"); },
            [](const Joint& /*joint*/) { return say("Border"); },
            [](const Switch& /*toe*/) { return say("Switch"); },
            [](const SwitchLeg& /*leg*/) { return say("Switch"); },
            [](const Signal& signal) {
                return std::array{say("Main signal"), say("Intermediate signal"), say("Shunting signal")}.at(
                    static_cast<std::size_t>(signal.kind));
            },
            [](const AxleCounter& /*counter*/) { return say("Axle counter"); },
            [](const SpeedSign& /*sign*/) { return say("Speed sign"); },
            [](const StoppingPosition& /*stop*/) { return say("Stopping position"); },
            [](const ReferencePoint& /*point*/) { return say("Track number"); },
            [](const Gradient& /*gradient*/) { return say("Gradient"); },
            [](const CircuitLabel& /*label*/) { return say("Name of the circuit"); },
            [](const Crossing& /*crossing*/) { return say("Diamond crossing"); },
            [](const DistantSignal& /*signal*/) { return say("Distant signal"); },
            [](const Landmark& mark) {
                return mark.kind == Landmark::Kind::Omission ? say("Left out by hand") : say("Level crossing");
            },
        },
        kind);
}

TrackInspector::TrackInspector(Workshop& workshop, QWidget& canvas) : m_workshop(workshop), m_canvas(canvas)
{
    setLayout(column({}));
    connect(&workshop, &Workshop::changed, this, [this] { rebuild(); });
    rebuild();
}

void TrackInspector::edit(const char* field, const QString& begun)
{
    if (auto* line = m_form->findChild<QLineEdit*>(field)) {
        line->setFocus();
        begun.isEmpty() ? line->selectAll() : line->setText(begun);
    }
}

void TrackInspector::rebuild()
{
    const QWidget* focus = QApplication::focusWidget();
    const QString focused = focus != nullptr && isAncestorOf(focus) ? focus->objectName() : QString();
    if (!focused.isEmpty()) {
        m_canvas.setFocus(); // It may end the editing of a field, and so bring about another change first.
    }
    const Selection& selection = m_workshop.selection();
    const std::vector<SectionId> sections = selection.sectionsIn(m_workshop.layout());
    const auto station =
        selection.station.empty() ? std::nullopt : m_workshop.infrastructure().findStation(selection.station);
    if (std::holds_alternative<tool::PutPart>(m_workshop.tool())) {
        showPart();
    } else if (const auto element = m_workshop.board().selectedElement()) {
        showElement(*element);
    } else if (station) {
        showStation(*station);
    } else if (!sections.empty()) {
        showSections(sections);
    } else {
        showLab();
    }
    m_form->show();
    if (auto* again = focused.isEmpty() ? nullptr : m_form->findChild<QWidget*>(focused)) {
        again->setFocus(Qt::TabFocusReason);
        // A press on this field has ended the typing in another, and has gone with the old form.
        if (QApplication::mouseButtons().testFlag(Qt::LeftButton)) {
            if (auto* pressed = qobject_cast<QAbstractButton*>(again)) {
                QMetaObject::invokeMethod(pressed, &QAbstractButton::click, Qt::QueuedConnection);
            } else if (auto* list = qobject_cast<QComboBox*>(again)) {
                QMetaObject::invokeMethod(list, &QComboBox::showPopup, Qt::QueuedConnection);
            }
        }
    }
}

PropertyForm& TrackInspector::begin(const QString& title, const QString& remark)
{
    if (m_form != nullptr) {
        m_form->retire();
    }
    m_form = new PropertyForm(title, remark, [this] { m_canvas.setFocus(); });
    m_form->onRefused = [this](const QString& reason) { emit m_workshop.refused(phrase("%1", reason.toStdString())); };
    layout()->addWidget(m_form);
    return *m_form;
}

void TrackInspector::addLength(const char* name, const QString& caption, std::optional<Length> value,
                               std::function<void(Length)> changed)
{
    m_form->addText(name, caption, value ? m_workshop.lengthText(*value) : "",
                    [this, changed = std::move(changed)](const QString& typed) {
                        const auto length = parseLength(typed.trimmed().toStdString(), m_workshop.scale);
                        length ? changed(*length) : emit m_workshop.refused(length.error());
                    });
}

void TrackInspector::change(ElementId id, Element::Kind kind)
{
    m_workshop.apply(withProperties(m_workshop.layout(), id, std::move(kind)));
}

void TrackInspector::showLab()
{
    const Layout& layout = m_workshop.layout();
    PropertyForm& form =
        begin(say("The lab"), say("Stations: %1 · Switches: %2 · Main signals: %3", layout.stations.size(),
                                  std::ranges::count_if(layout.elements, &Element::is<Switch>),
                                  std::ranges::count_if(layout.elements, isMainSignalPost)));
    form.addText("name", say("Name"), text(m_workshop.draft().name()), [this](const QString& typed) {
        m_workshop.draft().rename(typed.simplified().toStdString());
        m_workshop.noteChange();
    });
    form.addNumber("lineSpeed", say("Line speed, km/h"), layout.lineSpeed.kmh(), anySpeed, [this](double speed) {
        m_workshop.apply(TrackEdit{withLineSpeed(m_workshop.layout(), kmh(speed))});
    });
}

void TrackInspector::showPart()
{
    ReadyPart& part = m_workshop.part;
    using enum ReadyPart::Kind;
    PropertyForm& form = begin(say("The part in hand"), say("Set it up, and then click on the page."));
    const auto again = [this] { m_workshop.take(tool::PutPart{}); };
    if (part.hasTrackCount()) {
        form.addNumber("partTracks", say("Tracks"), part.tracks, {1, ReadyPart::mostTracks},
                       [&part, again](double count) {
                           part.tracks = static_cast<int>(count);
                           again();
                       });
    }
    if (part.hasTrackCount() || part.kind == PassingLoop) {
        addLength("partLength", say("Length"), part.trackLength, [&part, again](Length length) {
            part.trackLength = length;
            again();
        });
    }
    const auto addFlag = [&](const char* name, const QString& words, bool& flag) {
        form.addFlag(name, words, flag, [&flag, again](bool isSet) {
            flag = isSet;
            again();
        });
    };
    if (part.kind == ThroughStation) {
        addFlag("partDouble", say("Double track on the left"), part.isDouble[part.isMirrored ? 1 : 0]);
        addFlag("partDoubleRight", say("Double track on the right"), part.isDouble[part.isMirrored ? 0 : 1]);
    } else if (part.kind != Crossover) {
        addFlag("partDouble", say("Double track"), part.isDouble[0]);
    }
    if (part.kind == FiddleYard) {
        addFlag("partThrough", say("Open at both ends"), part.isOpenAtBothEnds);
    }
    if (part.kind != Halt) {
        addFlag("partMirrored", say("Mirrored"), part.isMirrored);
        addFlag("partUpsideDown", say("Upside down"), part.isUpsideDown);
    }
}

void TrackInspector::showStation(StationId id)
{
    const Station station = m_workshop.layout().stations[id];
    QStringList tracks;
    std::ranges::transform(m_workshop.infrastructure().tracksOf(id), std::back_inserter(tracks), text);
    PropertyForm& form = begin(say("Station"), tracks.isEmpty() ? "" : say("Tracks: %1", tracks.join(", ")));
    const auto changeTo = [this, id](Station changed) {
        m_workshop.apply(withStationChanged(m_workshop.layout(), id, std::move(changed)));
    };
    form.addText("name", say("Name"), text(station.name), [=](const QString& typed) {
        changeTo({station.code, typed.toStdString(), station.fiddleYard, false, station.paths});
    });
    form.addText("code", say("Code"), text(station.code), [=](const QString& typed) {
        changeTo({typed.toStdString(), station.name, station.fiddleYard, false, station.paths});
    });
    form.addFlag("fiddleYard", say("Fiddle yard"), station.fiddleYard, [=](bool isYard) {
        changeTo({station.code, station.name, isYard, false, station.paths});
    });
}

void TrackInspector::showSections(const std::vector<SectionId>& sections)
{
    const Layout& layout = m_workshop.layout();
    const auto lengthOf = [&](SectionId id) { return layout.elements[layout.sections[id].last].offset; };
    const auto stationOf = [&](SectionId id) { return layout.elements[layout.sections[id].first].station; };
    const auto isAlike = [&](const auto& property) {
        return std::ranges::all_of(sections, [&](SectionId id) { return property(id) == property(sections.front()); });
    };
    const CircuitId circuit = m_workshop.infrastructure().circuitAhead({layout.sections[sections.front()].first});
    const auto usable = usableLengthOf(layout, sections.front());
    PropertyForm& form =
        sections.size() > 1
            ? begin(say("Pieces of track: %1", sections.size()))
            : begin(say("Piece of track"),
                    usable
                        ? say("Trains of up to %1 fit between its stopping positions.", m_workshop.lengthText(*usable))
                        : say("It begins in the circuit %1.", m_workshop.infrastructure().label(circuit)));
    addLength(
        "length", say("Length"), isAlike(lengthOf) ? std::optional(lengthOf(sections.front())) : std::nullopt,
        [this](Length length) { m_workshop.apply(withLength(m_workshop.layout(), m_workshop.selection(), length)); });
    QStringList stations;
    std::ranges::transform(layout.stations, std::back_inserter(stations),
                           [](const Station& each) { return nameOf(each); });
    form.addChoice("ownStation", say("Station"), stations,
                   isAlike(stationOf) ? static_cast<int>(stationOf(sections.front()).index()) : -1, [this](int index) {
                       m_workshop.apply(withStationOf(m_workshop.layout(), m_workshop.selection(),
                                                      StationId(static_cast<std::size_t>(index))));
                   });
    const auto stop = std::ranges::find_if(layout.elements, [&](const Element& each) {
        return each.is<StoppingPosition>() && each.section == sections.front();
    });
    if (sections.size() == 1 && stop != layout.elements.end()) {
        form.addFlag(
            "platform", say("It has a platform"), stop->as<StoppingPosition>()->traffic == Traffic::Passenger,
            [this, id = sections.front()](bool has) { m_workshop.apply(withPlatform(m_workshop.layout(), id, has)); });
    }
    form.addButton("makeStation", say("Make it a station of its own"), [this] {
        if (m_workshop.apply(withStationOf(m_workshop.layout(), m_workshop.selection()))) {
            edit("name");
        }
    });
}

void TrackInspector::showElement(ElementId id)
{
    const Element& element = m_workshop.layout().elements[id];
    const bool isRuled = element.is<Signal>() || element.is<Switch>() || element.is<AxleCounter>() ||
                         element.is<StoppingPosition>() || element.is<SpeedSign>() || element.is<DistantSignal>() ||
                         element.is<Joint>();
    PropertyForm& form = begin(nameOfKind(element.kind), nameOf(m_workshop.layout().stations[element.station]) +
                                                             QString(" · ID %1").arg(element.address) +
                                                             (!isRuled           ? ""
                                                              : element.isByRule ? " · " + say("by rule")
                                                                                 : " · " + say("set by hand")));
    const auto* reference = element.as<ReferencePoint>();
    if (element.is<Signal>() || element.is<Switch>() || element.is<CircuitLabel>() || element.is<DistantSignal>() ||
        isOpenBorder(element) || reference != nullptr) {
        form.addText("name", say("Name"), text(reference != nullptr ? reference->track : element.name),
                     [this, id](const QString& typed) {
                         m_workshop.apply(withName(m_workshop.layout(), id, typed.toStdString()));
                     });
    }
    if (!endsSection(element) && !element.is<Crossing>()) {
        // A person counts from the left, whichever way the section is listed.
        const Section& section = m_workshop.layout().sections[element.section];
        const bool runsLeft = section.outline.back().point.x < section.outline.front().point.x;
        const auto fromLeft = [runsLeft, length = section.outline.back().offset](Length offset) {
            return runsLeft ? length - offset : offset;
        };
        addLength("length", say("From the left end"), fromLeft(element.offset), [=, this](Length offset) {
            m_workshop.apply(withOffset(m_workshop.layout(), id, fromLeft(offset)));
        });
    }
    std::visit(
        Overloaded{
            [&](const TrackEnd& end) {
                form.addChoice("endKind", say("Kind"),
                               {say("Loose end"), say("Buffer stop"), say("Trains enter and leave")},
                               static_cast<int>(end.kind),
                               [this, id](int kind) { change(id, TrackEnd{static_cast<TrackEnd::Kind>(kind)}); });
            },
            [&](const AxleCounter& counter) {
                form.addFlag("delimits", say("It delimits circuits"), counter.delimitsCircuits,
                             [this, id](bool does) { change(id, AxleCounter{does}); });
            },
            [&](const StoppingPosition& stop) {
                form.addFlag("platform", say("For passenger trains too"), stop.traffic == Traffic::Passenger,
                             [this, id, stop](bool is) {
                                 change(id, StoppingPosition{stop.facing, is ? Traffic::Passenger : Traffic::Freight});
                             });
            },
            [&](const Crossing& /*crossing*/) {
                form.addButton("makeSlip", say("Make it a double slip"),
                               [this, id] { m_workshop.apply(withSlip(m_workshop.layout(), id)); });
                form.addButton("makeBridge", say("Make it a bridge"),
                               [this] { m_workshop.apply(without(m_workshop.layout(), m_workshop.selection())); });
            },
            [&](const auto& kind) {
                if constexpr (requires { addFields(id, kind); }) {
                    addFields(id, kind);
                }
            },
        },
        element.kind);
    if (isRuled && !element.isByRule) {
        form.addButton("giveToRules", say("Leave it to the rules"),
                       [this, id] { m_workshop.apply(withRuleOver(m_workshop.layout(), id)); });
    }
}

void TrackInspector::addFields(ElementId id, const Signal& signal)
{
    m_form->addChoice("signalKind", say("Kind"),
                      {say("Main signal"), say("Intermediate signal"), say("Shunting signal")},
                      static_cast<int>(signal.kind), [=, this](int kind) {
                          change(id, Signal{static_cast<Signal::Kind>(kind), signal.facing, signal.overlap});
                      });
    if (signal.kind == Signal::Kind::Main) {
        addLength("overlap", say("Its overlap"), signal.overlap, [=, this](Length overlap) {
            overlap <= 5000_m ? change(id, Signal{signal.kind, signal.facing, overlap})
                              : emit m_workshop.refused(phrase("an overlap is at most 5000 m long on the railway"));
        });
    }
}

void TrackInspector::addFields(ElementId id, const Switch& toe)
{
    m_form->addNumber("speed", say("Diverging, km/h"), toe.divergingSpeed.kmh(), anySpeed, [=, this](double speed) {
        Switch faster = toe;
        faster.divergingSpeed = kmh(speed);
        change(id, faster);
    });
    for (const SwitchPosition position : {SwitchPosition::Straight, SwitchPosition::Diverging}) {
        const QString guards = guardsIn(m_workshop.infrastructure(), pick(toe.flank, position));
        const bool isStraight = position == SwitchPosition::Straight;
        m_form->addButton(
            isStraight ? "straightFlank" : "divergingFlank",
            (isStraight ? say("Flank, straight: %1", guards) : say("Flank, diverging: %1", guards)).replace('&', "&&"),
            [=, this] {
                m_workshop.take(tool::PickFlank{m_workshop.layout().elements[id].address, position});
            });
    }
}

void TrackInspector::addFields(ElementId id, const Joint& joint)
{
    const Infrastructure& infrastructure = m_workshop.infrastructure();
    const QString own = shortNameOf(infrastructure[infrastructure[id].station]);
    const QString other = shortNameOf(infrastructure[infrastructure[joint.partner].station]);
    if (infrastructure[id].station == infrastructure[joint.partner].station) {
        return;
    }
    addLength("length", own + " – " + other, distanceAcross(infrastructure, id), [this, id](Length distance) {
        m_workshop.apply(withDistanceAcross(m_workshop.infrastructure(), id, distance));
    });
    addLength("lineLength", say("Of that, the line"), lineAcross(infrastructure, id), [this, id](Length line) {
        const Infrastructure& now = m_workshop.infrastructure();
        m_workshop.apply(withDistanceAcross(now, id, distanceAcross(now, id) - lineAcross(now, id) + line));
    });
    m_form->addText("name", say("Track of the line"), text(joint.lineTrack), [this, id](const QString& typed) {
        m_workshop.apply(withName(m_workshop.layout(), id, typed.toStdString()));
    });
    const Direction in = infrastructure.inward(id).direction;
    const std::array<std::optional<Direction>, 3> directions{std::nullopt, in, opposite(in)};
    m_form->addChoice(
        "regular", say("Trains run"), {say("Both ways"), say("Towards %1", own), say("Towards %1", other)},
        static_cast<int>(std::ranges::find(directions, joint.regular) - directions.begin()), [=, this](int index) {
            change(id, Joint{joint.partner, joint.lineTrack, directions.at(static_cast<std::size_t>(index))});
        });
}

void TrackInspector::addFields(ElementId id, const SpeedSign& sign)
{
    m_form->addNumber("speed", say("Speed, km/h"), sign.speed.kmh(), anySpeed, [=, this](double speed) {
        change(id, SpeedSign{sign.facing, kmh(speed), sign.system, sign.fromSignal});
    });
    m_form->addFlag("fromSignal", say("It holds from the signal before"), sign.fromSignal, [=, this](bool does) {
        change(id, SpeedSign{sign.facing, sign.speed, sign.system, does});
    });
}

void TrackInspector::addFields(ElementId id, const Gradient& gradient)
{
    const bool runsLeft = bearingOf(m_workshop.layout(), id).x < 0;
    for (const bool isRightward : {false, true}) {
        const Direction direction = isRightward != runsLeft ? Direction::Up : Direction::Down;
        m_form->addNumber(isRightward ? "riseRight" : "riseLeft",
                          isRightward ? say("Rise to the right, ‰") : say("Rise to the left, ‰"),
                          pick(gradient.ahead, direction) * 1000, {-200, 200}, [=, this](double rise) {
                              Gradient changed = gradient;
                              pick(changed.ahead, direction) = rise / 1000;
                              change(id, changed);
                          });
    }
}

} // namespace raillab
