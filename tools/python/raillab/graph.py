"""A time-distance graph as SVG, which a notebook shows."""

import html
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from .clock import clock
from .process import FilePath
from .timetable import Post, Run
from .traffic import RunTimes

WIDTH, LEAST_HEIGHT, LEFT, TOP, RIGHT, BOTTOM = 960, 440, 60, 30, 20, 30
DASHED = 'stroke-dasharray="3 3" opacity="0.5"'
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#56b4e9", "#6a3d9a", "#444444")

Visit = tuple[str, float | None, float | None]
Line = list[tuple[float, float]]


class Graph:
    """Time runs to the right. Planned times are dashed, and each vehicle has a colour."""

    def __init__(self, posts: Sequence[Post], runs: Mapping[str, Run], times: Mapping[str, RunTimes],
                 now_s: float | None, begin_s: float | None = None, end_s: float | None = None) -> None:
        if begin_s is not None and end_s is not None and end_s <= begin_s:
            raise ValueError("the graph must end after it begins")
        self._posts = posts
        self._height = max(LEAST_HEIGHT, TOP + BOTTOM + 16 * len(posts))
        planned = {train: self._lines([(c.station, c.planned_arrival_s, c.planned_departure_s) for c in run.calls])
                   for train, run in runs.items()}
        driven = {train: self._lines([call[:3] for call in run.calls]) for train, run in times.items()}
        instants = [time for lines in (*planned.values(), *driven.values()) for line in lines for time, _ in line]
        self._begin_s = min(instants, default=0) - 120 if begin_s is None else begin_s
        self._end_s = max(max(instants, default=0) + 120 if end_s is None else end_s, self._begin_s + 60)
        vehicles = list(dict.fromkeys(run.vehicle for run in runs.values()))
        parts = [*self._axes(), f'<svg x="{LEFT}" width="{WIDTH - LEFT - RIGHT}" height="{self._height}" '
                                f'viewBox="{LEFT} 0 {WIDTH - LEFT - RIGHT} {self._height}">']
        for train, run in runs.items():
            colour = COLOURS[vehicles.index(run.vehicle) % len(COLOURS)]
            parts += [self._path(line, train, colour, DASHED) for line in planned[train]]
            for line in driven.get(train, []):
                parts += [self._path(line, train, colour, 'stroke-width="1.6"'), self._label(line, train, colour)]
        if now_s is not None:
            parts.append(f'<path d="M{self._x(now_s):.1f},{TOP}V{self._height - BOTTOM}" stroke="black"/>')
        self.svg = "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{self._height}" '
            f'viewBox="0 0 {WIDTH} {self._height}" font-family="sans-serif" font-size="11">',
            '<rect width="100%" height="100%" fill="white"/>',
            *parts, "</svg></svg>"])

    def save(self, path: FilePath) -> None:
        if Path(path).suffix.lower() != ".svg":
            raise ValueError(f"{path}: a graph is saved as .svg")
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg

    def _lines(self, visits: Sequence[Visit]) -> list[Line]:
        """One for each stretch on which the run follows the corridor."""
        stretches = {(one.station, other.station): (one.at_m, other.at_m)
                     for pair in itertools.pairwise(self._posts) for one, other in (pair, pair[::-1])}
        lines: list[Line] = [[]]
        for (start, _, leaves), (end, arrives, _) in itertools.pairwise(visits):
            places = stretches.get((start, end))
            if not places or leaves is None or arrives is None or (lines[-1] and lines[-1][-1][1] != places[0]):
                lines.append([])
            if places and leaves is not None and arrives is not None:
                lines[-1] += [(leaves, places[0]), (arrives, places[1])]
        return [line for line in lines if line]

    def _x(self, time_s: float) -> float:
        return LEFT + (time_s - self._begin_s) / (self._end_s - self._begin_s) * (WIDTH - LEFT - RIGHT)

    def _y(self, at_m: float) -> float:
        first, last = self._posts[0].at_m, self._posts[-1].at_m
        return TOP + (at_m - first) / (last - first or 1) * (self._height - TOP - BOTTOM)

    def _axes(self) -> Iterator[str]:
        for station, at_m in self._posts:
            y = self._y(at_m)
            yield (f'<path d="M{LEFT},{y:.1f}H{WIDTH - RIGHT}" stroke="#ddd"/>'
                   f'<text x="{LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{html.escape(station)}</text>')
        span_s = self._end_s - self._begin_s
        tick_s = next((each for each in (60, 300, 600, 1800, 3600, 21600) if span_s / each <= 14), 86400)
        for time_s in range(int(-(-self._begin_s // tick_s)) * tick_s, int(self._end_s) + 1, tick_s):
            x = self._x(time_s)
            yield (f'<path d="M{x:.1f},{TOP}V{self._height - BOTTOM}" stroke="#ddd"/>'
                   f'<text x="{x:.1f}" y="{self._height - 10}" text-anchor="middle">{clock(time_s)[:5]}</text>')

    def _path(self, line: Line, train: str, colour: str, style: str) -> str:
        points = " ".join(f"{self._x(time_s):.1f},{self._y(at_m):.1f}" for time_s, at_m in line)
        return (f'<polyline points="{points}" fill="none" stroke="{colour}" {style}>'
                f'<title>{html.escape(train)}</title></polyline>')

    def _label(self, line: Line, train: str, colour: str) -> str:
        """Along its longest stretch."""
        (x1, y1), (x2, y2) = max(itertools.pairwise((self._x(time_s), self._y(at_m)) for time_s, at_m in line),
                                 key=lambda pair: abs(pair[1][1] - pair[0][1]))
        place = f"translate({(x1 + x2) / 2:.1f},{(y1 + y2) / 2:.1f})"
        angle = math.degrees(math.atan2(y2 - y1, x2 - x1))
        return (f'<text transform="{place} rotate({angle:.0f})" y="-3" text-anchor="middle" font-size="9" '
                f'fill="{colour}">{html.escape(train)}</text>')
