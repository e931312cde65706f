"""The timetable with the measures taken so far."""

from typing import NamedTuple

from .documents import Document, value_of, values_of
from .measures import Signal


class Call(NamedTuple):
    """There is no arrival where the run starts, and no departure where it ends. Equal times mean that it passes."""

    station: str
    arrival_s: float | None
    departure_s: float | None
    planned_arrival_s: float | None
    planned_departure_s: float | None
    minimum_dwell_s: float
    track: str
    route: str


class Run(NamedTuple):
    train: str
    vehicle: str
    weight: float
    is_cancelled: bool
    calls: list[Call]
    signals: list[Signal]
    """Where its routes begin and end, in order."""


class Connection(NamedTuple):
    feeder: str
    train: str
    station: str
    transfer_s: float
    longest_wait_s: float | None


class Post(NamedTuple):
    """A station on the axis of a time-distance graph."""

    station: str
    at_m: float


class Timetable:
    def __init__(self, document: Document) -> None:
        self.runs = {each["train"]: value_of(Run, each, calls=values_of(Call, each["calls"]),
                                             signals=[Signal(*signal) for signal in each["signals"]])
                     for each in document["runs"]}
        self.circulations: dict[str, list[str]] = document["circulations"]
        """The trains that each vehicle works, in order."""
        self.connections = values_of(Connection, document["connections"])
        self.corridors = [values_of(Post, posts) for posts in document["corridors"]]
