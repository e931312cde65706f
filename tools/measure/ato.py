#!/usr/bin/env python3
"""Measures envelopes, regulator and meets for docs/figures.md. Name parts to measure only those."""

import csv
import json
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from elva_runs import CONCEPTS, RAILLAB, ROOT, clock, rows, seconds


def raillab(*arguments: str | Path) -> tuple[Any, str]:
    """What it prints, and the wall times that it tells of."""
    done = subprocess.run([RAILLAB, *arguments, "--json"], capture_output=True, check=True, text=True)
    return json.loads(done.stdout), " ".join(re.findall(r"The \w+ gave .*", done.stderr))


def delays(run: Path, event: str) -> list[float]:
    return [seconds(row[event]) - seconds(row[f"planned_{event}"]) for row in rows(run / "calls.csv") if row[event]]


def with_intercities_earlier(by: int, path: Path) -> Path:
    lines = (ROOT / "resources/scenarios/corridor/timetable.csv").read_text().splitlines()[1:]
    table = list(csv.reader(lines))
    for row in table:
        row[2:4] = [clock(seconds(time) - by) for time in row[2:4]] if row[0].startswith("IC") else row[2:4]
    path.write_text("".join(",".join(row) + "\n" for row in table))
    return path


def intercity(work: Path) -> None:
    run = work / "run"
    for earlier in (0, 30, 60):
        timetable = with_intercities_earlier(earlier, work / "timetable.csv")
        for setting in ("advice.kind=none", "ato.equipment=ato", "ato.equipment=advised"):
            raillab("run", "corridor/on-time", "--timetable", timetable, "--set", setting, "--out", run, "--force")
            energy = statistics.mean(float(row["energy_kwh"]) for row in rows(run / "trains.csv")
                                     if row["class"] == "IC")
            late = delays(run, "arrival")
            braked = (run / "journal.jsonl").read_text().count('"route_delayed"')
            print(f"| {420 - earlier} s | {setting} | {energy:.1f} kWh | {braked} routes delayed | "
                  f"{min(late):+.1f} to {max(late):+.1f} s |")
    for architecture in ("distributed", "centralised"):
        print("All twelve at once,", architecture, raillab("run", "corridor/on-time", "--horizon", "120", "--set",
                                                           f"ato.architecture={architecture}")[1])


def study(work: Path, *options: str | Path) -> None:
    with tempfile.TemporaryDirectory(dir=work) as folder:
        for row in raillab("study", *options, "--out", folder)[0]["results"]:
            final = [float(train["final_delay_s"]) for train in rows(Path(folder, "trains.csv"))
                     if train["scenario"] == row["scenario"]
                     and row["dispatcher"] == f"{train['dispatcher']} + {train['advice']}".removesuffix(" + none")]
            print(f"| {row['scenario']} | {row['dispatcher']} | {sum(each < 180 for each in final) / len(final):.0%} | "
                  f"{row['energy_kwh'] / 1000:.1f} MWh | {row['unplanned_stops']} | "
                  f"{clock(row['weighted_final_delay_s'])} |")


def matrix(work: Path) -> None:
    study(work, "corridor/small", "corridor/large", "--draws", "10", "--dispatchers", "none", "--advice",
          "none,envelope:ato.equipped_percent=50,envelope")


def architectures(work: Path) -> None:
    study(work, "corridor/small", "--draws", "4", "--dispatchers", "none", "--advice", ",".join(
        ["none", "envelope:ato.equipment=advised",
         *(f"envelope:ato.architecture={each}" for each in ("remote", "onboard", "centralised", "distributed"))]))


def elva(work: Path) -> None:
    study(work, *(f"elva/concept-{each}" for each in CONCEPTS), "--dispatchers", "none", "--advice", "none,envelope")


def regulator(work: Path) -> None:
    for case in ("one-train", "random-1", "random-2", "random-3"):
        for dispatcher in ("none", "regulator"):
            summary, times = raillab("run", "metro", "--delays", case, "--dispatcher", dispatcher, "--out",
                                     work / "run", "--force")
            raillab("report", work / "run")
            figures = re.findall(r">([\d.]+ s)<", (work / "run/report.html").read_text())[:3]
            print(f"| {case} | {dispatcher} | mean, largest and headways {figures} | {summary['energy_kwh']:.0f} kWh |",
                  times)


def meets(work: Path) -> None:
    raillab("study", "single-track", "--draws", "40", "--seed", "101", "--dispatchers", "none", "--keep-runs", "--out",
            work / "past")
    print(*raillab("fit", work / "past", "--out", work / "estimator.json")[0]["scores"], sep="\n")
    options = ("single-track", "--draws", "40", "--dispatchers", "none,meets")
    study(work, *options)
    study(work, *options, "--set", f"meets.estimator={work / 'estimator.json'}")


if __name__ == "__main__":
    parts: list[Callable[[Path], None]] = [intercity, matrix, architectures, elva, regulator, meets]
    for part in parts:
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))
