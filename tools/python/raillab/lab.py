"""One run of a lab, from its dispatcher's seat."""

import os
import weakref
from collections.abc import Iterable, Sequence
from typing import Literal

from .clock import DAY_S, clock, seconds
from .documents import Document, value_of
from .errors import LabDied, LabError, QueryRefused
from .graph import Graph
from .link import Link, query_lines
from .measures import Action, Decision, Measure, Option, Refusal, Time, groups_of, measures_in, refusal_of
from .network import Network
from .problem import Problem
from .process import FilePath, Process, Settings, options_of
from .timetable import Timetable
from .traffic import Conflict, Forecast, RunTimes, Score, State, run_times_in

Future = Literal["drawn", "punctual", "fresh", "same"]

# A script may think for as long as it likes, and the lab does not wait for one that has died.
PATIENT = {"link.timeout_s": 86400, "link.grace_s": 0}
ALL_THE_PAST_S = 1_000_000
ASK_STATE = query_lines("state")
SETTLE = query_lines("settle")


class Lab:
    """Starts a lab, whose clock runs from one request for dispatching to the next at each `step`.

    The arguments are those of `raillab run`; `settings` are its `--set`, and `options` any others. With `hardware` or
    `speed` the clock does not wait for the script. With `out` the run's folder is written.
    """

    _network: Network | None = None
    _parent: "weakref.ref[Lab] | None" = None

    def __init__(self, scenario: FilePath, *, delays: FilePath | None = None, seed: int | None = None,
                 disruptions: FilePath | None = None, timetable: FilePath | None = None, advice: str | None = None,
                 settings: Settings | None = None, out: FilePath | None = None, hardware: FilePath | None = None,
                 speed: float | None = None, options: Sequence[str] = ()) -> None:
        is_held = hardware is None and speed is None
        options = [options] if isinstance(options, str) else options
        process = Process(["run", os.fspath(scenario), *options, *options_of(
            {**PATIENT, **(settings or {})}, delays=delays, seed=seed, disruptions=disruptions, timetable=timetable,
            advice=advice, out=out, hardware=hardware, speed=speed, lockstep=is_held)])
        self._begin(Link(process.connection, process, writes=out is not None or not is_held))
        if is_held and out is None and not self.finished:  # The process stays at the start, and the run is a branch.
            try:
                self._begin(self._split(self._link, "same", 1), origin=self._link)
            except QueryRefused:
                pass
        if not self._origin and not self.finished:
            self._network = self.network  # Afterwards there would be nobody to ask.

    @classmethod
    def join(cls, address: str | None = None, *, patience_s: float = 10) -> "Lab":
        """A lab that is running, virtual or real. The first to join dispatches, and the others watch.

        Without an address, it is the one that a study gives, or else the lab's usual one.
        """
        return cls._on(Link.to(address or os.environ.get("RAILLAB_ADDRESS") or "127.0.0.1:47470", patience_s))

    @classmethod
    def take_over(cls, folder: FilePath, at: Time, *, out: FilePath | None = None) -> "Lab":
        """Replays a run up to that time, and goes on with it on the virtual lab."""
        process = Process(["replay", os.fspath(folder), *options_of(
            None, take_over=at if isinstance(at, str) else clock(at), timeout=PATIENT["link.timeout_s"], out=out)])
        try:
            return cls._on(Link(process.connection, process, writes=out is not None))
        except LabDied as death:
            if "status 0" in str(death):
                raise LabError(f"the run in {folder} is over before {at}") from None
            raise

    @classmethod
    def _on(cls, link: Link, parent: "Lab | None" = None) -> "Lab":
        lab = cls.__new__(cls)
        lab._begin(link)
        lab._parent = weakref.ref(parent) if parent else None
        lab._network = parent._network if parent else None if lab.finished else lab.network
        return lab

    def _begin(self, link: Link, origin: Link | None = None) -> None:
        self._link = link
        self._origin = origin
        self._branches = 0
        self._refusals: list[Refusal] = []
        try:
            link.send(query_lines("lab") + ASK_STATE, 2)
            self._about = link.answer() or {}
            self._take_state(link.answer())
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Lab":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends a lab that this script has started, and leaves one that it has joined. Branches live on."""
        self._link.close()
        if self._origin:
            self._origin.close()

    @property
    def finished(self) -> bool:
        return self._link.is_finished

    @property
    def state(self) -> State:
        """As the last step has left it."""
        return self._state

    @property
    def time_s(self) -> float:
        return self._state.time_s

    @property
    def dispatches(self) -> bool:
        """Or else it only watches, and its measures are refused."""
        return bool(self._about.get("dispatches"))

    @property
    def summary(self) -> Document:
        """What `raillab run --json` prints."""
        summary: Document = self._ending()["summary"]
        return summary

    @property
    def unfinished(self) -> list[str]:
        """Of a run that has ended early or come to a standstill: what each vehicle waits for."""
        return list(self._ending()["unfinished"])

    @property
    def network(self) -> Network:
        if not self._network:
            parent = self._parent() if self._parent and self.finished else None
            self._network = parent.network if parent else Network(self._ask("network", self._origin))
        return self._network

    @property
    def timetable(self) -> Timetable:
        """It is asked for anew each time."""
        document = None if self.finished else self._link.ask("timetable")
        return Timetable(document or self._ending()["timetable"])

    def send(self, measures: Iterable[Action]) -> list[Refusal]:
        """Gives the lab measures at once, so that the next query knows of them. Returns what it has refused."""
        groups = groups_of(measures)
        if self.finished:
            return [Refusal("the run is over", group) for group in groups]
        self._link.send(self._lines_of(groups), len(groups))
        refusals = self._refusals_of(groups)
        self._refusals += refusals
        return refusals

    def step(self, measures: Iterable[Action] = ()) -> State:
        """Gives the lab the measures, and lets the trains run to the next request, which is a minute on by default."""
        if self.finished:  # A real railway may finish while the script thinks.
            return self._take_state(None)
        groups = groups_of(measures)
        # A lab that is held reads the query only at its next request, which saves a trip there and back.
        is_held = self._about.get("is_in_lockstep") and self.dispatches
        self._link.send([*self._lines_of(groups), "0|dispatchingDone", *(ASK_STATE if is_held else [])],
                        len(groups) + bool(is_held))
        self._refusals += self._refusals_of(groups)
        if is_held:
            return self._take_state(self._link.answer())
        self._link.await_request(self._requests)
        return self._take_state(None if self.finished else self._link.ask("state"))

    def run(self, until: Time | None = None) -> State:
        """Steps without measures, to that time or to the end."""
        while not self.finished and (until is None or self.time_s < self._instant(until)):
            self.step()
        return self.state

    def forecast(self, horizon_s: float | None = None, measures: Iterable[Action] = ()) -> Forecast:
        """With these measures, which are not sent. The horizon is by default the setting `dispatch.horizon_min`."""
        document = self._ask_if_running("forecast", horizon_s=horizon_s, measures=self._what_if(measures))
        return Forecast(document or {"time_s": self.time_s, "runs": [], "conflicts": [], "missed": []})

    def score(self, measures: Iterable[Action] = ()) -> Score:
        """The day's delay as it can be foreseen with these measures, which are not sent. At the end, the true one."""
        document = self._ask_if_running("score", measures=self._what_if(measures))
        return value_of(Score, document or self.summary | {"refusals": []})

    def options(self, subject: Conflict | str | None = None, kinds: Sequence[str] | None = None) -> list[Option]:
        """What can be done now about a conflict, with a train, or about all conflicts within the horizon."""
        if isinstance(subject, Conflict):
            document = self._ask_if_running("options", first=subject.first.train, second=subject.second.train,
                                            horizon_s=max(subject.begin_s - self.time_s, 0) + 600, kinds=kinds)
        else:
            document = self._ask_if_running("options", train=subject, kinds=kinds)
        return [value_of(Option, each, measures=measures_in(each["measures"], self.time_s))
                for each in (document["options"] if document else [])]

    def problem(self) -> Problem:
        return Problem(self._ask("problem"))

    def decisions(self, solution: Document) -> list[Decision]:
        """What must be sent before the next request for the trains to follow a solution of the last `problem`."""
        document = self._ask_if_running("solution", displib=solution)
        return [value_of(Decision, each, measures=measures_in(each["measures"], self.time_s))
                for each in (document["decisions"] if document else [])]

    def branch(self, future: Future = "drawn", seed: int | None = None) -> "Lab":
        """An independent virtual lab at this moment.

        `drawn` draws the delays that have not yet shown anew, and `punctual` leaves them out. `same` keeps the true
        ones. Branches of one moment with the same seed have the same future; without one, each has its own.
        """
        self._branches += 1
        seed = self._branches if seed is None else seed
        try:
            return self._on(self._split(self._link, future, seed), self)
        except QueryRefused:
            if self._about["is_in_lockstep"] and self.dispatches or not self._about["folder"]:
                raise
        with self.take_over(self._about["folder"], self.time_s) as copy:  # A clock that runs on cannot be split.
            copy.run(self.time_s)
            return copy.branch(future, seed)

    def reset(self, seed: int | None = None) -> State:
        """Goes back to the start. With a seed, the delays are those of `--delays draw --seed` in place of the given."""
        if not self._origin:
            raise LabError("only a lab that this script has started, without out, hardware or speed, can be reset")
        link = self._split(self._origin, "same" if seed is None else "fresh", seed or 0)
        self._link.close()
        self._begin(link, self._origin)
        return self.state

    def times(self) -> dict[str, RunTimes]:
        """Of every run: as far as known and forecast from there, or at the end as they truly were."""
        document = self._ask_if_running("forecast", horizon_s=0, past_s=ALL_THE_PAST_S)
        return run_times_in((document or self._ending())["runs"])

    def graph(self, corridor: int | None = None, begin: Time | None = None, end: Time | None = None) -> Graph:
        """The time-distance graph along one of `timetable.corridors`, by default the one with the most stations."""
        timetable = self.timetable
        if corridor is not None and not 0 <= corridor < len(timetable.corridors):
            raise ValueError(f"the corridors are 0 to {len(timetable.corridors) - 1}")
        posts = max(timetable.corridors, key=len) if corridor is None else timetable.corridors[corridor]
        return Graph(posts, timetable.runs, self.times(), None if self.finished else self.time_s,
                     None if begin is None else self._instant(begin), None if end is None else self._instant(end))

    def _repr_svg_(self) -> str | None:
        """For a notebook."""
        try:
            return self.graph().svg
        except LabError:
            return None

    def __repr__(self) -> str:
        return f"<Lab {self._about.get('scenario', '')!r} {'finished ' * self.finished}at {clock(self.time_s)}>"

    def _instant(self, time: Time) -> float:
        """A time of day that is hours before the first train is meant for after midnight."""
        is_next_day = isinstance(time, str) and seconds(time) < self._about.get("first_call_s", 0) - DAY_S / 3
        return seconds(time) + DAY_S * is_next_day

    @staticmethod
    def _split(link: Link, future: Future, seed: int) -> Link:
        if (answer := link.ask("branch", future=future, seed=seed)) is None:
            raise LabError("the run is over")
        return Link.to(f"127.0.0.1:{answer['port']}", is_branch=True)

    @staticmethod
    def _lines_of(groups: list[tuple[Measure, ...]]) -> list[str]:
        """The answer to `settle` shows which group the refusals before it are about."""
        return [line for group in groups for line in [*(each.line() for each in group), *SETTLE]]

    @staticmethod
    def _what_if(measures: Iterable[Action]) -> list[str] | None:
        return [each.line() for group in groups_of(measures) for each in group] or None

    def _refusals_of(self, groups: list[tuple[Measure, ...]]) -> list[Refusal]:
        refusals = []
        for group in groups:
            self._link.answer()
            refusals += [refusal_of(reason, group) for reason in self._link.rejections]
            self._link.rejections.clear()
        return refusals

    def _take_state(self, document: Document | None) -> State:
        refusals, self._refusals = self._refusals + [Refusal(reason, ()) for reason in self._link.rejections], []
        self._link.rejections.clear()
        self._requests = self._link.requests
        self._state = State(document or self._ending()["state"], refusals)
        return self._state

    def _ask(self, name: str, link: Link | None = None) -> Document:
        if (document := (link or self._link).ask(name)) is None:
            raise LabError("the run is over")
        return document

    def _ask_if_running(self, name: str, **arguments: object) -> Document | None:
        """A real railway may finish between two queries, which is no fault of the script."""
        return None if self.finished else self._link.ask(name, **arguments)

    def _ending(self) -> Document:
        if self._link.summary is None:
            raise LabError("the run ended before its first request" if self.finished else "the run is not over yet")
        return self._link.summary
