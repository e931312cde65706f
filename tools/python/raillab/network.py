"""The railway, which never changes during a run."""

from typing import NamedTuple

from .documents import Document, value_of, values_of
from .measures import Signal


class Station(NamedTuple):
    code: str
    name: str
    is_fiddle_yard: bool
    tracks: list[str]


class Route(NamedTuple):
    """From a main signal to the next, or to the end of the track."""

    id: int
    """Its index in `Network.routes`."""
    start: Signal
    end: Signal
    length_m: float
    circuits: list[str]
    overlap: list[str]
    switches: dict[str, str]
    excludes: frozenset[int]
    """The routes that no other train can have at the same time."""


class Vehicle(NamedTuple):
    name: str
    train_class: str
    weight: float
    """Of a second of its delay."""
    length_m: float
    top_speed_kmh: float


class Network:
    def __init__(self, document: Document) -> None:
        self.stations = {each.code: each for each in values_of(Station, document["stations"])}
        self.vehicles = {each.name: each for each in values_of(Vehicle, document["vehicles"])}
        self.routes = [value_of(Route, each, start=Signal(*each["start"]), end=Signal(*each["end"]),
                                excludes=frozenset(each["excludes"])) for each in document["routes"]]

    def routes_from(self, signal: Signal) -> list[Route]:
        return [route for route in self.routes if route.start == signal]
