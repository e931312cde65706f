"""A lab that steps from one conflict to the next, for a policy. It needs neither Gymnasium nor NumPy."""

from collections.abc import Iterator
from typing import NamedTuple

from .lab import Lab
from .measures import Option
from .traffic import Conflict

ACTIONS = 10
LEAVE, FIRST_WAITS, SECOND_WAITS, FIRST_HURRIES, SECOND_HURRIES, FIRST_DETOUR = range(6)


class Choice(NamedTuple):
    conflict: Conflict
    options: dict[int, Option]
    """By action. To leave the conflict to the lab is always legal, and has none."""

    def mask(self) -> list[bool]:
        return [action == LEAVE or action in self.options for action in range(ACTIONS)]


def choice_at(lab: Lab, conflict: Conflict) -> Choice:
    options = lab.options(conflict)
    fixed = {(FIRST_WAITS if each.kind == "order" else FIRST_HURRIES) + (each.train != conflict.first.train): each
             for each in options if each.kind != "route"}
    detours = (each for each in options if each.kind == "route")
    return Choice(conflict, fixed | dict(zip(range(FIRST_DETOUR, ACTIONS), detours)))


def choices(lab: Lab, lookahead_s: float = 600, least_overlap_s: float = 10) -> Iterator[Choice]:
    """Runs the lab to its end, and stops once for each conflict that comes near. Use `lab.send` to act on it."""
    seen: set[tuple[str, str, str]] = set()
    while not lab.finished:
        for conflict in lab.forecast(lookahead_s).conflicts:
            one, other = sorted((conflict.first.train, conflict.second.train))
            key = (one, other, conflict.first.signal.station)
            if conflict.overlap_s >= least_overlap_s and key not in seen:
                seen.add(key)
                if (choice := choice_at(lab, conflict)).options:
                    yield choice
                    break  # What was done may have changed the others.
        else:
            lab.step()


def features(lab: Lab, choice: Choice) -> list[float]:
    """Ten numbers of about the size of 1. Times are in tens of minutes."""
    conflict = choice.conflict

    def delay(train: str) -> float:
        if train in lab.state.trains:
            return lab.state.trains[train].delay_s
        return next((each.delay_s for each in lab.state.late_entries if each.train == train), 0)

    first, second = conflict.first, conflict.second
    return [(conflict.begin_s - lab.time_s) / 600, conflict.overlap_s / 600, float(conflict.is_opposing),
            first.weight / (first.weight + second.weight or 1), second.weight / (first.weight + second.weight or 1),
            delay(first.train) / 600, delay(second.train) / 600, float(first.has_route), float(second.has_route),
            len(lab.state.trains) / 20]
