#!/usr/bin/env python3
"""Measures the figures in docs/figures.md#planning."""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from elva_runs import CONCEPTS, RAILLAB, clock


def raillab(*arguments: str | Path) -> Any:
    return json.loads(subprocess.run([RAILLAB, *arguments, "--json"], capture_output=True, check=True).stdout)


def describe(title: str, figures: Any) -> None:
    print(f"| {title} | {figures['runs']} | {figures['quality']} | {figures['conflicts']} | "
          f"{figures['unplanned_stops']} | {figures['sections'][0]['occupation_percent']:.0f} % | "
          f"{clock(figures['mean_journey_s'])} |")


def knock_on(out: Path, *options: str | Path) -> None:
    row = raillab("study", "elva/concept-2", *options, "--draws", "200", "--dispatchers", "none", "--out", out)
    total, floor = (row["results"][0][key] / 200 for key in ("weighted_final_delay_s", "weighted_floor_s"))
    print(out.name, "knock-on delay", clock(total - floor), "of", clock(total), "in a mean case; unplanned stops",
          row["results"][0]["unplanned_stops"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for concept in CONCEPTS:
            describe(f"{concept}, published", raillab("analyse", f"elva/concept-{concept}"))
            began = time.monotonic()
            planned = raillab("plan", f"elva/concept-{concept}", "--out", Path(scratch, str(concept)))
            describe(f"{concept}, planned in {time.monotonic() - began:.1f} s, {planned['rounds_dropped']} dropped",
                     planned)
        knock_on(Path(scratch, "published"))
        knock_on(Path(scratch, "planned"), "--timetable", Path(scratch, "2", "timetable.csv"))
