#!/usr/bin/env python3
"""Measures the figures in docs/figures.md#the-elva on build/raillab. It takes about two minutes."""

import os
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from elva_runs import CONCEPTS, ELVA, RAILLAB, Row, cases, clock, rows, run, seconds


def calls(concept: int, *options: str) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        run(concept, "--out", folder, *options)
        return rows(Path(folder, "calls.csv"))


def punctuality() -> None:
    for concept in CONCEPTS:
        late = [[seconds(call[event]) - seconds(call[f"planned_{event}"])
                 for event in ("arrival", "departure") if call[f"planned_{event}"]] for call in calls(concept)]
        share = statistics.mean(all(abs(one) <= 15 for one in each) for each in late)
        print(f"concept {concept}: {share:.1%} of {len(late)} calls within 15 s, "
              f"from {min(min(each) for each in late):.0f} s to {max(max(each) for each in late):.0f} s late")


def flat_out(train: str) -> dict[str, Row]:
    """The train alone, with times that it cannot keep."""
    lines = ["train,station,arrival,departure,track"]
    for minute, call in enumerate(row for row in rows(ELVA / "concept-1" / "timetable.csv") if row["train"] == train):
        arrival, departure = f"06:00:{2 * minute:02}", f"06:00:{2 * minute + (call['arrival'] != call['departure']):02}"
        lines.append(f"{train},{call['station']},{call['arrival'] and arrival},{call['departure'] and departure},"
                     + call["track"])
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as timetable:
        print(*lines, sep="\n", file=timetable, flush=True)
        return {call["station"]: call for call in calls(1, "--timetable", timetable.name)}


def running_times() -> None:
    spans = rows(ELVA / "minimum-running-times.csv")
    span_errors, sum_errors = [], []
    for train in dict.fromkeys(span["train"] for span in spans):
        driven = flat_out(train)
        pairs = [(seconds(driven[span["to"]]["arrival"]) - seconds(driven[span["from"]]["departure"]),
                  float(span["minimum_s"])) for span in spans if span["train"] == train]
        span_errors += [ours / theirs - 1 for ours, theirs in pairs]
        sum_errors.append(sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs) - 1)
    print(f"flat out: spans {min(span_errors):+.1%} to {max(span_errors):+.1%}, "
          f"sums {min(sum_errors):+.1%} to {max(sum_errors):+.1%}")


def delay_cases() -> None:
    for concept in CONCEPTS:
        summaries = [run(concept, "--delays", case) for case in cases(concept)]
        ice = sum(summary["classes"]["ICE"]["starting_delay_s"] for summary in summaries)
        print(f"concept {concept}: ICE starting delay {clock(ice)}")


def safety(speed_error: int, latency: int) -> None:
    lab = ["--set", f"virtual_lab.speed_error_percent={speed_error}", "--set", f"virtual_lab.bus_latency_ms={latency}"]
    jobs = [(concept, ["--delays", case]) for concept in CONCEPTS for case in cases(concept)]
    jobs += [(CONCEPTS[seed % 3], ["--delays", "draw", "--seed", str(seed),
                                   "--set", f"draw.scale={5 if seed > 200 else 1}"])
             for seed in range(1, 301)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        started = [pool.submit(run, concept, *options, *lab) for concept, options in jobs]
    summaries = [job.result() for job in started]
    keys = ("runs_planned", "runs_completed", "safety_violations", "emergency_stops")
    print(f"{len(jobs)} cases, speeds {speed_error:+} %, latency {latency} ms:",
          ", ".join(f"{key} {sum(summary[key] for summary in summaries)}" for key in keys))


def benchmark(with_folder: bool) -> None:
    """GNU time reports the memory, because a child of Python is charged with Python's own."""
    times, peaks = [], []
    for _ in range(11):
        with tempfile.TemporaryDirectory() as folder:
            command = ["time", "-f", "%M", RAILLAB, "run", "elva/concept-2", "--delays", "case-03"]
            start = time.perf_counter()
            done = subprocess.run(command + ["--out", folder] * with_folder, capture_output=True, check=True)
            times.append(time.perf_counter() - start)
            peaks.append(int(done.stderr.split()[-1]) / 1024)
    print(f"concept 2 {'with' if with_folder else 'without'} a run folder: "
          f"median {statistics.median(times):.3f} s, at most {max(peaks):.0f} MB")


if __name__ == "__main__":
    benchmark(with_folder=False)
    benchmark(with_folder=True)
    punctuality()
    running_times()
    delay_cases()
    for error, delay in ((0, 0), (3, 20), (-3, 20)):
        safety(error, delay)
