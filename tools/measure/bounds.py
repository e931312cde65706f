#!/usr/bin/env python3
"""Prints docs/figures.md#hard-layouts: dense single track, a large throat and a long timetable. It needs strace."""

import itertools
import re
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as xml
from pathlib import Path

from elva_runs import RAILLAB, ROOT, clock

sys.path.append(str(ROOT / "tools" / "scenarios"))
from track_plan import EAST, Station, border, to_xml  # noqa: E402

SINGLE_TRACK = ROOT / "resources" / "scenarios" / "single-track" / "infrastructure.xml"
STATIONS = ("AS", "BR", "CL", "DO", "EL", "FE", "GO", "HE")
HEADER = "train,station,arrival,departure,track\n"


def write(path: Path, text: str) -> str:
    path.write_text(text, encoding="utf-8")
    return str(path)


def single_track(folder: Path, vehicles: int, runs: int, headway_s: int) -> list[str]:
    """Trains come from both ends at that headway, each direction on its own tracks. The vehicles take turns."""
    rows = []
    for run in range(runs):
        vehicle, turn = run % vehicles, run // vehicles
        is_back = (vehicle + turn) % 2
        start = 6 * 3600 + run // 2 * headway_s + run % 2 * 200
        for index, station in enumerate(STATIONS[::-1] if is_back else STATIONS):
            arrival = start + index * 405
            rows.append(f"RB {vehicle + 1}/{turn + 1},{station},{clock(arrival)},{clock(arrival + 60)},{is_back + 1}\n")
    trains = "".join(f'<Train Address="{number}" Train_number="RB {number}" Train_class="RB" Length_m="75" '
                     'Maximum_velocity_kmh="120" Number_of_axes="6"/>\n' for number in range(1, vehicles + 1))
    return [str(SINGLE_TRACK), write(folder / "timetable.csv", HEADER + "".join(rows)),
            write(folder / "trains.xml", f'<Trains Version="1">\n{trains}</Trains>\n')]


def throat(folder: Path, crossovers: int) -> list[str]:
    """Two termini of six tracks, with so many crossovers between neighbouring tracks in front of the second."""
    length = 1000 + 120 * crossovers
    west, east = Station("AA", "West", 0), Station("BB", "East", length + 2000)
    for number in range(1, 7):
        start, end = west.track(-400, 1000), east.track(-length - 1000, 400)
        start.berth(number, 200)
        end.berth(number, 200)
        end.signal(f"A{number}", -length - 200, EAST)
        border(start, end, number)
    for index in range(crossovers):
        pair = east.tracks[index % 5:index % 5 + 2]
        leaves, joins = pair if index // 5 % 2 == 0 else pair[::-1]
        east.crossover(leaves, joins, -length + 120 * index)
    rows = "RB 1,AA,,08:00,1\nRB 1,BB,08:30,,6\nRB 2,AA,,08:00,6\nRB 2,BB,08:30,,1\n"
    return [write(folder / "throat.xml", xml.tostring(to_xml([west, east]), encoding="unicode")),
            write(folder / "timetable.csv", HEADER + rows)]


def cost(*arguments: str) -> tuple[float, float]:
    """Seconds of processor time, and megabytes."""
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", RAILLAB, "run", *arguments],
                          capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    user, system, kilobytes = map(float, done.stderr.split()[-3:])
    return user + system, kilobytes / 1000


def longest_turn_ms(*arguments: str) -> float:
    """The event loop polls once in each turn."""
    trace = subprocess.run(["strace", "-ttt", "-e", "trace=poll,ppoll", RAILLAB, "run", *arguments],
                           capture_output=True, text=True).stderr
    polls = [float(each) for each in re.findall(r"^(\d+\.\d+) p?poll", trace, re.MULTILINE)]
    return 1000 * max(later - earlier for earlier, later in itertools.pairwise(polls))


def seconds_to_answer_sigterm(after_s: float, *arguments: str) -> float:
    with subprocess.Popen([RAILLAB, "run", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        time.sleep(after_s)
        sent = time.perf_counter()
        run.terminate()
    return time.perf_counter() - sent


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        dense = single_track(folder, 64, 64, 300)
        print("64 trains at five-minute headways: {:.2f} s, {:.0f} MB".format(*cost(*dense)))
        print(f"Its longest turn of the event loop: {longest_turn_ms(*dense):.0f} ms")
        for name in ("none", "auto"):
            slowest = max(seconds_to_answer_sigterm(after, *dense, "--dispatcher", name) for after in (0.2, 0.5, 1.5))
            print(f"SIGTERM under {name}: {slowest:.2f} s")
        print("A throat of 200 switches under greedy: {:.2f} s, {:.0f} MB".format(
            *cost(*throat(folder, 100), "--dispatcher", "greedy")))
        few, many = (cost(*single_track(folder, 8, runs, 1500))[0] for runs in (64, 640))
        print(f"64 and 640 runs: {few:.2f} s and {many:.2f} s, or {many / few:.1f} times")


if __name__ == "__main__":
    main()
