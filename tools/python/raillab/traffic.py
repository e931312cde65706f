"""The present and the future, as far as a dispatcher can know them."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from .clock import clock
from .documents import Document, value_of, values_of
from .measures import OrderChange, Refusal, Signal, measures_in


class Train(NamedTuple):
    """Its distance, speed and delay are reckoned from the last signal that it is known to have passed."""

    train: str
    """The vehicle's name on an empty move."""
    vehicle: str
    weight: float
    last_signal: Signal | None
    next_signal: Signal
    cleared_to: Signal
    """The end of the routes that it has."""
    distance_m: float
    """To the next signal."""
    speed_kmh: float
    next_station: str | None
    delay_s: float
    """At its next arrival or departure. It is below zero if the train is early."""


class LateEntry(NamedTuple):
    train: str
    station: str
    time_s: float
    delay_s: float


class Restriction(NamedTuple):
    circuit: str
    speed_kmh: float
    """Zero closes the circuit."""
    from_s: float
    until_s: float | None
    """As announced."""
    out_of_use: list[str]
    """If there are any, it concerns only the routes that need one of these switches or signals."""


class Breakdown(NamedTuple):
    vehicle: str
    from_s: float
    until_s: float | None


class State:
    def __init__(self, document: Document, refusals: Sequence[Refusal] = ()) -> None:
        self._document = document
        self.time_s: float = document["time_s"]
        self.refusals = refusals
        """Since the step before."""

    @cached_property
    def trains(self) -> dict[str, Train]:
        """Those that are under way, or stand in the area for their next run."""
        return {each["train"]: value_of(Train, each, last_signal=each["last_signal"] and Signal(*each["last_signal"]),
                                        next_signal=Signal(*each["next_signal"]),
                                        cleared_to=Signal(*each["cleared_to"]))
                for each in self._document["trains"]}

    @cached_property
    def late_entries(self) -> list[LateEntry]:
        return values_of(LateEntry, self._document["late_entries"])

    @cached_property
    def restrictions(self) -> list[Restriction]:
        return values_of(Restriction, self._document["restrictions"])

    @cached_property
    def breakdowns(self) -> list[Breakdown]:
        return values_of(Breakdown, self._document["breakdowns"])

    @cached_property
    def orders(self) -> list[OrderChange]:
        """Those that are still to be met."""
        return [each for each in measures_in(self._document["orders"], self.time_s) if isinstance(each, OrderChange)]

    def __repr__(self) -> str:
        return f"<State at {clock(self.time_s)}: {len(self.trains)} trains, {len(self.refusals)} refusals>"


class CallTimes(NamedTuple):
    station: str
    arrival_s: float | None
    departure_s: float | None
    track: str


class RunTimes(NamedTuple):
    train: str
    final_delay_s: float | None
    """None if it does not get to its last call."""
    calls: list[CallTimes]
    blocked_by: str | None
    """A circuit that is closed for good, and that it has no way round."""


def run_times_in(documents: list[Document]) -> dict[str, RunTimes]:
    return {each["train"]: value_of(RunTimes, each, calls=values_of(CallTimes, each["calls"]),
                                    blocked_by=each.get("blocked_by")) for each in documents}


class Party(NamedTuple):
    train: str
    weight: float
    signal: Signal
    """Where it would wait for the other."""
    joins_at: Signal
    """Where their order is decided. For trains that follow each other, that is where their ways have joined."""
    has_route: bool
    """From there, so that it is too late to hold it."""


class Conflict(NamedTuple):
    """Two trains that are to have the same track at once."""

    first: Party
    second: Party
    circuit: str
    begin_s: float
    overlap_s: float
    is_opposing: bool
    is_ordered: bool
    """An order between the two is in force."""

    def let_go_first(self, party: Party) -> OrderChange:
        other = self.second if party == self.first else self.first
        return OrderChange(party.train, party.joins_at, other.train, other.joins_at)


class Missed(NamedTuple):
    kind: str
    """`connection` or `turnaround`."""
    feeder: str
    train: str
    station: str
    time_s: float
    shortfall_s: float | None


class Forecast:
    """What will happen if no train waits for another."""

    def __init__(self, document: Document) -> None:
        def party(side: Document) -> Party:
            return value_of(Party, side, signal=Signal(*side["signal"]), joins_at=Signal(*side["joins_at"]))

        self._runs = document["runs"]
        self.time_s: float = document["time_s"]
        self.conflicts = [value_of(Conflict, each, first=party(each["first"]), second=party(each["second"]))
                          for each in document["conflicts"]]
        """In order of time."""
        self.missed = values_of(Missed, document["missed"])
        self.refusals: list[str] = document.get("refusals", [])
        """Why supposed measures were left out."""

    @cached_property
    def runs(self) -> dict[str, RunTimes]:
        """Those that are under way or begin within the horizon, with the calls that they have yet to leave."""
        return run_times_in(self._runs)

    def __repr__(self) -> str:
        return f"<Forecast at {clock(self.time_s)}: {len(self._runs)} runs, {len(self.conflicts)} conflicts>"


class Score(NamedTuple):
    """Of the whole day, if at each conflict the train that comes second waits."""

    weighted_final_delay_s: float
    weighted_stop_delay_s: float
    refusals: list[str]
    """Why supposed measures were left out."""
