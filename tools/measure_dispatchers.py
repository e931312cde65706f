#!/usr/bin/env python3
"""Prints the table of docs/dispatchers.md: the weighted final delay under each dispatcher, and the floor."""

import argparse
import csv
import json
import re
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from elva_runs import CONCEPTS, ELVA, cases, clock, rows, run

Case = tuple[int, list[str]]


def floor(concept: int, delays: list[str]) -> float:
    """With every vehicle alone on the network."""
    with tempfile.TemporaryDirectory() as folder:
        whole, own = Path(folder, "run"), Path(folder, "timetable.csv")
        run(concept, *delays, "--out", str(whole))
        trains = defaultdict(set)
        for event in map(json.loads, (whole / "journal.jsonl").read_text(encoding="utf-8").splitlines()):
            if event.get("event") == "trip_began" and "train" in event:
                trains[event["vehicle"]].add(event["train"])
        calls = rows(ELVA / f"concept-{concept}" / "timetable.csv")
        total = 0.0
        for numbers in trains.values():
            with own.open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(calls[0]))
                writer.writeheader()
                writer.writerows(call for call in calls if call["train"] in numbers)
            alone = run(concept, "--timetable", str(own), "--delays", str(whole / "inputs" / "chosen" / "delays.csv"))
            total += alone["weighted_final_delay_s"]
        return total


def by_concept(jobs: list[Case], delays: list[float]) -> list[float]:
    return [sum(delay for (concept, _), delay in zip(jobs, delays) if concept == each) for each in CONCEPTS]


def remarks(summaries: list[Any], seconds: float) -> str:
    def total(key: str) -> int:
        return sum(summary[key] for summary in summaries)

    answers = [float(time) for summary in summaries for time in re.findall(r"99 % within (\S+) s", summary["remarks"])]
    gaps = [summary["mean_gap_percent"] for summary in summaries if "mean_gap_percent" in summary]
    faults = total("runs_planned") - total("runs_completed") + total("safety_violations") + total("emergency_stops")
    return (f"{total('unplanned_stops')} | {total('decisions')} | {max(answers, default=0):.2f} s | {seconds:.0f} s | "
            f"{total('messages_rejected')} rejected, {faults} faults"
            + (f", mean gap {sum(gaps) / len(gaps):.1f} %" if gaps else ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Further options go to raillab run.")
    parser.add_argument("--dispatchers", default="greedy,tabu,milp,auto")
    parser.add_argument("--draws", type=int, help="so many drawn cases per concept, in place of the published twenty")
    parser.add_argument("--first-seed", type=int, default=1)
    given, options = parser.parse_known_args()
    jobs = [(concept, ["--delays", case]) for concept in CONCEPTS for case in cases(concept)]
    if given.draws:
        jobs = [(concept, ["--delays", "draw", "--seed", str(given.first_seed + draw)])
                for concept in CONCEPTS for draw in range(given.draws)]

    print("| | Concept 1 | Concept 2 | Concept 3 | Knock-on removed | Unplanned stops | Decisions | Answer | All | |")
    print("|---" * 10 + "|")
    floors = by_concept(jobs, [floor(*job) for job in jobs])
    print("| Floor |", " | ".join(map(clock, floors)), "|")
    knock_on = []
    for dispatcher in ["none", *given.dispatchers.split(",")]:
        start = time.perf_counter()
        summaries = [run(concept, *delays, "--dispatcher", dispatcher, *options) for concept, delays in jobs]
        finals = by_concept(jobs, [summary["weighted_final_delay_s"] for summary in summaries])
        knock_on.append(sum(finals) - sum(floors))
        removed = 100 - 100 * knock_on[-1] / knock_on[0]
        print(f"| `{dispatcher}` |", " | ".join(map(clock, finals)), f"| {removed:.0f} % |",
              remarks(summaries, time.perf_counter() - start), "|", flush=True)


if __name__ == "__main__":
    main()
