#!/usr/bin/env python3
"""Measures the table in docs/figures.md#the-solver-on-displib on build/raillab. It takes seven minutes on both cores.

The folder holds problems/NAME.json, and best-known.csv with the columns instance, operations and best_known.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

RAILLAB = Path(__file__).resolve().parents[2] / "build" / "raillab"
MOST_OPERATIONS_OF_SMALL = 2500
SMALL_LIMIT_S = 10
LARGE_LIMIT_S = 60


class Run(NamedTuple):
    cost: int
    wall_s: float


def raillab_solve(problem: Path, *options: str) -> int:
    """Returns the cost."""
    done = subprocess.run([RAILLAB, "solve", problem, "--json", *options], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{problem}: {done.stderr or done.stdout}")
    return int(json.loads(done.stdout)["cost"])


def verified_run(problem: Path, *options: str) -> Run:
    """The time is that of the whole process, and the cost is what the verifier makes of the written file."""
    with tempfile.TemporaryDirectory() as folder:
        solution = f"{folder}/solution.json"
        began = time.monotonic()
        raillab_solve(problem, "--out", solution, *options)
        wall_s = time.monotonic() - began
        return Run(raillab_solve(problem, "--verify", solution), wall_s)


def main(folder: Path, seed: str) -> None:
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        instances = sorted(csv.DictReader(file), key=lambda row: int(row["operations"]))
    print("| Instance | Operations | First plan | Cost | Best known | Gap | Time |\n|---|--:|--:|--:|--:|--:|--:|")
    gaps: dict[int, list[float]] = {}
    for instance in instances:
        name, operations, best = instance["instance"], int(instance["operations"]), int(instance["best_known"])
        problem = folder / "problems" / f"{name}.json"
        limit_s = SMALL_LIMIT_S if operations <= MOST_OPERATIONS_OF_SMALL else LARGE_LIMIT_S
        first = verified_run(problem, "--seed", seed, "--effort", "0")
        run = verified_run(problem, "--seed", seed, "--time-limit", str(limit_s))
        gap = 100 * (run.cost - best) / max(best, 1)
        gaps.setdefault(limit_s, []).append(gap)
        print(f"| {name} | {operations} | {first.wall_s:.2f} s | {run.cost} | {best} | {gap:.1f} % "
              f"| {run.wall_s:.1f} s |", flush=True)
    print()
    for limit_s, group in gaps.items():
        print(f"Mean gap of the {len(group)} instances with {limit_s} s: {statistics.mean(group):.1f} %.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="DISPLIB's files")
    parser.add_argument("--seed", default="1")
    arguments = parser.parse_args()
    main(arguments.folder, arguments.seed)
