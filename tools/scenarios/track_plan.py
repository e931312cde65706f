"""Draws stations as straight tracks joined by switches, and writes them as infrastructure XML.

Places are metres east of the station's reference points. Sections, IDs and axle counters follow from the drawing.
"""

from __future__ import annotations

import itertools
import math
import xml.etree.ElementTree as xml
from dataclasses import dataclass, field

EAST, WEST = 1, -1
COUNTING = {EAST: "ascending", WEST: "descending"}

CROSSOVER_LENGTH = 40
LONGEST_CIRCUIT = 1500


@dataclass(eq=False)
class Element:
    tag: str
    at: float
    fields: dict[str, str] = field(default_factory=dict)
    links: dict[str, Element] = field(default_factory=dict)
    id: int = 0


@dataclass(eq=False)
class Track:
    west: Element
    east: Element
    elements: list[Element] = field(default_factory=list)
    cuts: list[tuple[Element, Element]] = field(default_factory=list)  # At each switch: the ends west and east of it.
    main_signals: list[tuple[float, int]] = field(default_factory=list)

    def end(self, side: int) -> Element:
        return self.east if side == EAST else self.west

    def put(self, tag: str, at: float, **fields: str) -> None:
        self.elements.append(Element(tag, at, fields))

    def put_facing(self, kind: str, at: float, facing: int, **fields: str) -> None:
        self.put(f"{kind}_{COUNTING[facing]}_kilometrage", at, **fields)

    def signal(self, name: str, at: float, facing: int) -> None:
        self.put_facing("Main_signal", at, facing, Name=name)
        self.main_signals.append((at, facing))

    def sign(self, at: float, facing: int, speed: int, system: str = "All") -> None:
        self.put_facing("Permitted_speed", at, facing, Speed=str(speed), Valid_from="Here",
                        Train_protection_system=system)

    def reference(self, number: int) -> None:
        self.put("Reference_point", 0, Track=str(number))

    def berth(self, number: int, reach: float, platform: bool = True, exits: tuple[str, str] = ("P", "N")) -> None:
        """Makes this a station track, with exit signals `reach` from its middle and stops 5 m before them."""
        self.reference(number)
        for facing, letter in zip((WEST, EAST), exits):
            self.signal(f"{letter}{number}", facing * reach, facing)
            for traffic in ("passenger", "freight") if platform else ("freight",):
                self.put_facing(f"Stopping_position_{traffic}_train_right", facing * (reach - 5), facing,
                                Name=str(number))

    def add_axle_counters(self) -> None:
        """Behind each main signal, around each switch, at borders and along the line; and one to aim each stop by."""
        places = [at + facing * 5 for at, facing in self.main_signals]
        if self.east.tag == "Operating_station_border":
            places.append(self.east.at - 1)
        switches = sorted([west.at for west, _ in self.cuts]
                          + [end.at for end in (self.west, self.east) if end.tag.startswith("Switch")])
        for west, east in itertools.pairwise(switches):
            if east - west <= 120 and not any(west < at < east for at in places):
                places.append((west + east) / 2)
        for switch, side in itertools.product(switches, (WEST, EAST)):
            if side * (self.end(side).at - switch) > 0 and not any(0 < side * (at - switch) <= 120 for at in places):
                places.append(switch + side * 30)
        for west, east in itertools.pairwise(sorted([self.west.at, *places, self.east.at])):
            parts = math.ceil((east - west) / LONGEST_CIRCUIT)
            places += [round(west + (east - west) * part / parts) for part in range(1, parts)]
        for at in places:
            self.put("Axle_counter", at)
        for signal, facing in self.main_signals:
            if not any(80 <= facing * (signal - at) <= 250 for at in places):
                self.put("Axle_counter", signal - facing * 150, Delimits="false")

    def sections(self) -> list[list[Element]]:
        ends = [self.west, *itertools.chain(*sorted(self.cuts, key=lambda cut: cut[0].at)), self.east]
        inner = sorted(self.elements, key=lambda element: element.at)
        assert self.west.at <= inner[0].at and inner[-1].at < self.east.at, "an element lies beyond its track"
        return [[west, *(each for each in inner if west.at <= each.at < east.at), east]
                for west, east in zip(ends[::2], ends[1::2])]


@dataclass
class Station:
    code: str
    name: str
    origin: float  # The kilometrage of its reference points, in metres.
    switch_speed: int = 40
    fiddle_yard: bool = False
    prefix: str = ""  # Of its code and name, as they are written.
    tracks: list[Track] = field(default_factory=list)

    def track(self, west: float, east: float) -> Track:
        self.tracks.append(Track(Element("Bumper", west), Element("Bumper", east)))
        return self.tracks[-1]

    def branch(self, main: Track, branch: Track, side: int, speed: int | None = None, north: bool = False) -> None:
        """Joins one end of `branch`, which lies to the south or north, to `main` by the diverging path of a switch."""
        leg = branch.end(side)
        name = f"W{sum(len(track.cuts) for track in self.tracks) + 1}"
        toe = Element("Switch_beginning", leg.at, {"Name": name, "Diverging_speed": str(speed or self.switch_speed)})
        straight = Element("Switch_straight_path", leg.at, links={"Partner": toe})
        on_the_right = north == (side == EAST)
        leg.tag, leg.links = f"Switch_diverging_path_{'right' if on_the_right else 'left'}", {"Partner": toe}
        toe.links = {"Straight_path": straight, "Diverging_path": leg}
        main.cuts.append((toe, straight) if side == WEST else (straight, toe))

    def loop(self, main: Track, west: float, east: float, speed: int | None = None, north: bool = False) -> Track:
        loop = self.track(west, east)
        self.branch(main, loop, WEST, speed, north)
        self.branch(main, loop, EAST, speed, north)
        return loop

    def crossover(self, leaves: Track, joins: Track, west: float) -> None:
        """Takes an eastbound train from one track to the other."""
        link = self.track(west, west + CROSSOVER_LENGTH)
        northward = self.tracks.index(joins) < self.tracks.index(leaves)
        self.branch(leaves, link, WEST, north=northward)
        self.branch(joins, link, EAST, north=not northward)


def border(west: Track, east: Track, number: int, regular: int | None = None) -> None:
    """Joins the tracks of two stations. The kilometrage may jump here."""
    for end, partner in ((west.east, east.west), (east.west, west.east)):
        end.tag, end.fields, end.links = "Operating_station_border", {"Track": str(number)}, {"Partner": partner}
        if regular is not None:
            end.fields["Regular_direction"] = COUNTING[regular].capitalize()


def add_fields(parent: xml.Element, fields: dict[str, str]) -> None:
    for name, value in fields.items():
        xml.SubElement(parent, name, {"Unit": "km/h"} if name.lower().endswith("speed") else {}).text = value


def add_element(node: xml.Element, element: Element, origin: float) -> None:
    written = xml.SubElement(node, element.tag)
    kilometrage = f"{(origin + element.at) / 1000:.3f}+0".replace(".", ",")
    add_fields(written, {"ID": str(element.id), "Kilometrage": kilometrage, **element.fields})
    for name, target in element.links.items():
        xml.SubElement(written, name, Type=target.tag, ID=str(target.id))


def to_xml(stations: list[Station]) -> xml.Element:
    sections: list[list[list[Element]]] = []
    for number, station in enumerate(stations, 1):
        for track in station.tracks:
            track.add_axle_counters()
        sections.append([section for track in station.tracks for section in track.sections()])
        for serial, element in enumerate(itertools.chain(*sections[-1]), 1):
            element.id = 1000 * number + serial

    root = xml.Element("Infrastructure", Version="1")
    for station, own_sections in zip(stations, sections):
        written = xml.SubElement(root, "Operating_station")
        add_fields(written, {"Code": station.prefix + station.code, "Name": station.prefix + station.name})
        add_fields(written, {"Fiddle_yard": "true"} if station.fiddle_yard else {})
        listed = xml.SubElement(written, "Sections")
        for section in own_sections:
            node = xml.SubElement(xml.SubElement(listed, "Section"), "Node")
            for element in section:
                add_element(node, element, station.origin)
    return root
