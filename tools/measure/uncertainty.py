#!/usr/bin/env python3
"""Prints the table of docs/figures.md#uncertainty. Given a folder, it keeps its studies there."""

import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from elva_runs import RAILLAB, rows

SCENARIO = "elva/concept-3"
LEVELS = (0, 1, 3)
DISPATCHERS = ("none", "regulator", "meets", "greedy", "tabu", "milp", "auto", "auto:dispatch.futures=20",
               "auto:uncertainty.answer_delay_s=60")
FIRST_SEED = 6001
DRAWS = 12
STUDENTS_T = 2.201  # For a 95 % interval, with 11 degrees of freedom.


def delays_min(level: int, folder: Path) -> dict[str, list[float]]:
    """Each dispatcher's weighted final delay, draw by draw."""
    subprocess.run([RAILLAB, "study", SCENARIO, f"--set=uncertainty.level={level}", f"--draws={DRAWS}",
                    f"--seed={FIRST_SEED}", "--dispatchers", ",".join(DISPATCHERS), "--out", folder],
                   stdout=sys.stderr, check=True)
    runs = rows(folder / "runs.csv")
    return {name: [float(run["weighted_final_delay_s"]) / 60 for run in runs if run["dispatcher"] == name]
            for name in DISPATCHERS}


def interval(values: list[float], sign: str = "") -> str:
    return f"{statistics.mean(values):{sign}.0f} ± {STUDENTS_T * statistics.stdev(values) / math.sqrt(DRAWS):.0f}"


def main(folder: Path) -> None:
    studies = [delays_min(level, folder / f"level-{level}") for level in LEVELS]

    def difference(name: str, base: str) -> None:
        cells = [interval([own - other for own, other in zip(study[name], study[base], strict=True)], "+")
                 for study in studies]
        print(f"| `{name}`, against `{base}` |", " | ".join(cells), "|")

    print("| |", " | ".join(f"Level {level}" for level in LEVELS), "|\n|---" + "|--:" * len(LEVELS) + "|")
    print("| `none` |", " | ".join(interval(study["none"]) for study in studies), "|")
    for name in DISPATCHERS[1:]:
        difference(name, name.split(":")[0] if ":" in name else "none")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
