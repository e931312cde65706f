#!/usr/bin/env python3
"""Measures the figures on advice and driving strategies in docs/figures.md."""

import json
import os
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from elva_runs import CONCEPTS, RAILLAB, ROOT, clock, rows

TTOBENCH = Path(os.environ.get("RAILLAB_TEST_DATA", ROOT.parent / "shared" / "data"), "ttobench")


def raillab(*arguments: str | Path) -> Any:
    return json.loads(subprocess.run([RAILLAB, *arguments, "--json"], capture_output=True, check=True).stdout)


def express(work: Path, title: str, *options: str) -> None:
    cells = []
    for advice in (["none"], *(["corridor", "--horizon", horizon] for horizon in "258")):
        raillab("run", "elva/energy", "--advice", *advice, *options, "--out", work / "run", "--force")
        own = next(row for row in rows(work / "run" / "trains.csv") if row["train"] == "RE")
        cells.append(f"{float(own['energy_kwh']):.1f} kWh, {own['unplanned_stops']} stops, "
                     f"{float(own['final_delay_s']):.0f} s")
    print(title, *cells, sep=" | ")


def study(*options: str) -> None:
    print(*options)
    totals: dict[str, list[float]] = defaultdict(lambda: [0, 0, 0])
    with tempfile.TemporaryDirectory() as folder:
        for row in raillab("study", *options, "--out", folder)["results"]:
            for index, key in enumerate(("energy_kwh", "unplanned_stops", "weighted_final_delay_s")):
                totals[row["dispatcher"]][index] += row[key]
    for name, (energy, stops, delay) in totals.items():
        first = totals[name.split()[0]]
        print(f"| {name} | {energy / 1000:.1f} MWh ({energy / first[0] - 1:+.1%}) | {stops:.0f} | {clock(delay)} "
              f"({delay / first[2] - 1:+.1%}) |")


def strategies() -> None:
    train = ("runtime", "--train", TTOBENCH / "reference-train.json", "--path")
    for track in sorted((TTOBENCH / "tracks").iterdir()):
        least = raillab(*train, track)["running_time_s"]
        given = 1541 if track.stem == "00_var_speed_limit_100" else round(least * 1.07)
        cells, taken = [], 0.0
        for strategy in ("flat-out", "cruising", "coasting", "optimal"):
            began = time.perf_counter()
            cells.append(f"{raillab(*train, track, '--time', str(given), '--strategy', strategy)['energy_kwh']:.1f}")
            taken = time.perf_counter() - began
        print("", track.stem, f"{given} s", *cells, f"{taken:.2f} s", "", sep=" | ")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        express(Path(scratch), "Delay known")
        express(Path(scratch), "Delay unknown", "--set", "advice.knows_delays=false")
    concepts = [f"elva/concept-{concept}" for concept in CONCEPTS]
    study(*concepts, "--dispatchers", "none,auto", "--advice", "none,corridor")
    study(*concepts, "--dispatchers", "none", "--advice", "none,corridor", "--draws", "100", "--seed", "1001")
    study(*concepts, "--dispatchers", "none", "--set", "advice.strategy=optimal")
    study("loetschberg", "--dispatchers", "none", "--advice", "none,simple,crossing,logged")
    if TTOBENCH.exists():
        strategies()


if __name__ == "__main__":
    main()
