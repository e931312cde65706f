#!/usr/bin/env python3
"""Measures the link and the forecast for docs/figures.md on build/raillab. It takes about three minutes."""

import csv
import json
import random
import select
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from example_client import Lab, clock, seconds  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
RAILLAB = str(ROOT / "build" / "raillab")
ELVA = ROOT / "resources" / "scenarios" / "elva"

Row = dict[str, str]


def rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@contextmanager
def connected(*options: str) -> Iterator[Lab]:
    command = [RAILLAB, "run", "elva/concept-2", "--listen", "127.0.0.1:0", *options]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        lab = Lab(process.stderr.readline().split()[2], patience_s=0)
        with lab.socket:
            yield lab
        process.terminate()


def lockstep() -> None:
    times = []
    for _ in range(11):
        start = time.perf_counter()
        with connected("--lockstep") as lab:
            for name, *_fields in lab.messages():
                if name == "requestDispatching":
                    lab.send("dispatchingDone")
        times.append(time.perf_counter() - start)
    print(f"concept 2 in lockstep with an idle client, whole process: median {statistics.median(times):.2f} s")


def measures(count: int, share_of_routes: float) -> list[list[str]]:
    """All are taken. They hold a later stop, or move a later train to the other of two tracks at NE."""
    later = [call for call in rows(ELVA / "concept-2" / "timetable.csv")
             if call["arrival"] and call["departure"] and seconds(call["arrival"]) > seconds("07:30")]
    stops = [call for call in later if call["arrival"] != call["departure"]]
    movable = [call for call in later if call["station"] == "NE" and call["track"] in "23"]
    draw = random.Random(1)
    made = []
    for _ in range(count):
        if draw.random() < share_of_routes:
            call = draw.choice(movable)
            call["track"] = "3" if call["track"] == "2" else "2"
            made.append(["routeChange", call["train"], "NE", call["track"]])
        else:
            call = draw.choice(stops)
            departure = clock(seconds(call["departure"]) + draw.randrange(1, 120))
            made.append(["timeChange", call["train"], call["station"], call["arrival"], departure])
    return made


def latency(share_of_routes: float) -> None:
    """From sending a measure until its confirmation is read, with the trains running at ten times real time."""
    planned = measures(10_000, share_of_routes)
    sent: list[float] = []
    taken: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        with connected("--speed", "10", "--set", "start=06:30", "--out", folder) as lab:
            lab.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            lab.send("subscribe")
            start, unread = time.perf_counter(), b""
            while len(taken) < len(planned):
                wait = start + len(sent) / 1000 - time.perf_counter() if len(sent) < len(planned) else 1
                if wait <= 0:
                    sent.append(time.perf_counter())
                    lab.send(*planned[len(sent) - 1])
                elif select.select([lab.socket], [], [], wait)[0]:
                    lines, _, unread = (unread + lab.socket.recv(65536)).rpartition(b"\n")
                    assert b"rejected" not in lines, lines
                    taken += [time.perf_counter()] * lines.count(b"Changed|")
    cuts = statistics.quantiles([1000 * (end - start) for start, end in zip(sent, taken)], n=100)
    print(f"1,000 measures a second, {share_of_routes:.0%} of them route changes: "
          f"median {cuts[49]:.2f} ms, 99th percentile {cuts[98]:.2f} ms")


def forecast_errors(concept: int, delays: str, ahead_min: int) -> list[float]:
    """For each call, the larger error of arrival and departure in the last forecast made at least so long before."""
    scenario = f"elva/concept-{concept}"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([RAILLAB, "run", scenario, "--delays", delays, "--out", folder], capture_output=True, check=True)
        calls = rows(Path(folder, "calls.csv"))

        def error(index: int) -> float:
            actual = {event: seconds(calls[index][event]) for event in ("arrival", "departure") if calls[index][event]}
            minute = clock((min(actual.values()) // 60 - ahead_min) * 60)
            command = [RAILLAB, "forecast", scenario, "--messages", f"{folder}/messages.log", "--at", minute, "--json"]
            told = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["calls"][index]
            return float(max(abs(told[f"{event}_s"] - time_s) for event, time_s in actual.items()))

        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(error, range(len(calls))))


def forecast(delays: str, ahead_min: int) -> None:
    for concept in (1, 2, 3):
        errors = forecast_errors(concept, delays, ahead_min)
        print(f"concept {concept}, delays {delays}, {ahead_min} minutes ahead: "
              f"{statistics.mean(error <= 15 for error in errors):.1%} of {len(errors)} calls within 15 s")


if __name__ == "__main__":
    lockstep()
    for share in (0, 0.2, 1):
        latency(share)
    forecast("none", 20)
    forecast("case-03", 2)
