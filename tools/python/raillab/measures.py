"""What a dispatcher can tell the lab. docs/reference/protocol.md has the rules of each measure."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import ClassVar, NamedTuple

from .clock import DAY_S, clock, seconds

Time = float | str
"""Seconds since midnight, or `HH:MM:SS`."""


class Signal(NamedTuple):
    station: str
    name: str

    def __str__(self) -> str:
        return f"{self.station} {self.name}"


def _field(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{text!r} is not a string")
    if any(each < " " for each in text):
        raise ValueError(f"{text!r} is not a name on one line")
    return text.replace("|", "\N{BROKEN BAR}")


@dataclass(frozen=True)
class Measure:
    train: str

    changes_run: ClassVar[bool] = False

    def line(self) -> str:
        """As it goes over the link."""
        name = type(self).__name__
        words = ["0", name[0].lower() + name[1:]]
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name.endswith("_s"):
                words.append("" if value is None else clock(seconds(value)))
            elif field.name.endswith("signal"):
                if isinstance(value, str) or len(value) != 2:
                    raise ValueError(f"{value!r} is not a signal, which is a station and a name")
                words += map(_field, value)
            else:
                words.append(_field(",".join(value) if isinstance(value, (list, tuple)) else value))
        return "|".join(words)


@dataclass(frozen=True)
class TimeChange(Measure):
    """A time that is left out stays as it is. Equal times mean that the train passes."""

    station: str
    arrival_s: Time | None = None
    departure_s: Time | None = None


@dataclass(frozen=True)
class RouteChange(Measure):
    """The route is a track such as `4`, or a way such as `NMH(1) - 4 - NEH(1)`."""

    station: str
    route: str


@dataclass(frozen=True)
class OrderChange(Measure):
    """The second train gets its route from its signal only after the first has got its own."""

    signal: Signal
    second_train: str
    second_signal: Signal

    def cancelled(self) -> "OrderCancel":
        return OrderCancel(self.train, self.signal, self.second_train, self.second_signal)


@dataclass(frozen=True)
class OrderCancel(OrderChange):
    pass


@dataclass(frozen=True)
class TimeCorridor(Measure):
    """The train cruises so as to pass the signal within these times."""

    signal: Signal
    earliest_s: Time | None = None
    latest_s: Time | None = None


@dataclass(frozen=True)
class RunMeasure(Measure):
    """Those that are sent in a row are taken together or not at all."""

    changes_run = True


@dataclass(frozen=True)
class CancelRun(RunMeasure):
    pass


@dataclass(frozen=True)
class EndRunAt(RunMeasure):
    station: str


@dataclass(frozen=True)
class StartRunAt(RunMeasure):
    station: str


@dataclass(frozen=True)
class AssignVehicle(RunMeasure):
    vehicle: str


@dataclass(frozen=True)
class DivertRun(RunMeasure):
    """From its call at the first of these stations, it runs by the others to its call at the last."""

    stations: Sequence[str]


@dataclass(frozen=True)
class AddRun(RunMeasure):
    vehicle: str
    stations: Sequence[str]
    departure_s: Time
    arrival_s: Time


_KINDS = {kind.__name__.lower(): kind for kind in (TimeChange, RouteChange, OrderChange, OrderCancel, TimeCorridor,
                                                   CancelRun, EndRunAt, StartRunAt, AssignVehicle, DivertRun, AddRun)}


def measures_in(lines: Iterable[str], now_s: float) -> tuple[Measure, ...]:
    """The link has times of day, which mean the day that is nearest."""
    def measure_of(name: str, words: Iterator[str]) -> Measure:
        def value_of(field: str) -> object:
            word = next(words)
            if field.endswith("_s"):
                return seconds(word) + DAY_S * round((now_s - seconds(word)) / DAY_S) if word else None
            if field.endswith("signal"):
                return Signal(word, next(words))
            return tuple(word.split(",")) if field == "stations" else word

        kind: type = _KINDS[name.lower()]
        measure: Measure = kind(*(value_of(field.name) for field in fields(kind)))
        return measure

    messages = (line.split("|")[1:] for line in lines)
    return tuple(measure_of(name, iter(words)) for name, *words in messages if name != "changeRuns")


class Option(NamedTuple):
    """Measures that belong together, and that the lab would take now as far as a dispatcher can tell."""

    kind: str
    """`order`, `hurry`, `route`, `hold`, `skip`, `turn` or `cancel`."""
    train: str
    """That waits, or is changed."""
    station: str
    measures: tuple[Measure, ...]


class Decision(NamedTuple):
    """A part of a solution, with its reason in words."""

    what: str
    why: str
    measures: tuple[Measure, ...]


class Refusal(NamedTuple):
    reason: str
    measures: tuple[Measure, ...]
    """Those that it is about. There are none if they took effect later, after a time for thinking."""


Action = Measure | Option | Decision


def groups_of(actions: Iterable[Action]) -> list[tuple[Measure, ...]]:
    """Those that the lab must see together. Changes of routes and times in a row may complete each other."""
    groups: list[tuple[Measure, ...]] = []
    open_family = None
    for action in [actions] if isinstance(actions, (Measure, Option, Decision)) else actions:
        if isinstance(action, (Option, Decision)):
            groups.append(action.measures)
            open_family = None
        elif isinstance(action, Measure):
            family = "runs" if action.changes_run else "ways" if isinstance(action, (RouteChange, TimeChange)) else None
            groups.append((groups.pop() if family and family == open_family else ()) + (action,))
            open_family = family
        else:
            raise TypeError(f"{action!r} is no measure, option or decision")
    return groups


def refusal_of(reason: str, group: tuple[Measure, ...]) -> Refusal:
    """The lab's reason begins with the train and the station, if it is about one call."""
    named = tuple(each for each in group if reason.startswith(f"{each.train} at {getattr(each, 'station', '')}:"))
    return Refusal(reason, named if named and not group[0].changes_run else group)
