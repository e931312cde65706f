#!/usr/bin/env python3
"""Prints the tables of docs/figures.md#faults: seeded ELVA runs with bad frames and every kind of fault."""

import argparse
import json
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from elva_runs import CONCEPTS, run


class Kind(NamedTuple):
    per_hour: float
    alarms: tuple[str, ...]  # That it is to raise, if it always matters.
    for_s: float | None = None


KINDS = {
    "bus-lost": Kind(0.3, ("bus_lost",), 20),
    "station-lost": Kind(0.3, ("station_lost",), 20),
    "power-cut": Kind(0.3, ("power_off", "all_stopped"), 20),
    "short-circuit": Kind(0.3, ("short_circuit", "all_stopped"), 20),
    "switch-detection": Kind(1, ("switch_lost", "switch_late")),
    "runaway": Kind(0.5, ("runaway", "overdue", "undetected")),
    "stall": Kind(1, ()),
    "switch-stuck": Kind(2, ()),
    "signal-failure": Kind(0.5, ()),
    "miscount": Kind(2, ()),
    "bounce": Kind(2, ()),
    "dead-detector": Kind(1, (), 60),
    "drift": Kind(0.2, ()),
    "switch-lever": Kind(0.5, (), 30),
    "signal-lever": Kind(0.5, (), 30),
    "handheld": Kind(0.5, ("handheld", "all_stopped")),
}
Z21 = "z21=127.0.0.1"  # It too is played within the process.
SET_UPS: dict[str, list[str]] = {
    "Axle counts": [],
    "Axle pulses, Z21": ["detection=axle-pulses", Z21],
    "Occupancy": ["detection=occupancy"],
    "Märklin, Z21": ["profile=marklin", "throw_time_s=2", Z21],
    "Z21 alone": ["profile=z21", "throw_time_s=2", "dead_man=true"],
    "DCC-EX": ["profile=dcc-ex", "throw_time_s=2", "dead_man=true"],
}
# No station can report a switch's fault. Märklin has no dead man here for the loss of both links.
UNREPORTED = ("switch-detection", "switch-stuck", "station-lost")
LEFT_OUT = {"Märklin, Z21": UNREPORTED, "Z21 alone": (*UNREPORTED, "signal-failure"),
            "DCC-EX": (*UNREPORTED, "signal-failure")}
WANTED = ('"alarm', '"fault', '"violation', '"pass_signal')
VIOLATIONS = ("collision", "switch thrown under a train", "switch run through", "signal passed at stop", "overspeed",
              "overlap obstructed", "flank unprotected")


def plan(set_up: str) -> str:
    text = "recover_after_s = 20\n[frames]\nlost_percent = 1\nrepeated_percent = 1\nlate_percent = 2\nlate_ms = 300\n"
    if "pulses" in set_up:  # Each of these is a miscount, and so there are still dozens in a run.
        text = text.replace("percent = 1", "percent = 0.05")
    for name, kind in KINDS.items():
        if name not in LEFT_OUT.get(set_up, ()):
            text += f'[[fault]]\nkind = "{name}"\nper_hour = {kind.per_hour}\n'
            text += f"for_s = {kind.for_s}\n" if kind.for_s else ""
    return text


def is_alarmed(fault: Any, events: list[Any]) -> bool:
    """Whether a fitting alarm is open at some time before the fault is over."""
    is_open: dict[str, bool] = {}
    for event in (each for each in events if each.get("subject") == fault["subject"]):
        has_begun = event["time_s"] >= fault["time_s"]
        if has_begun and any(is_open.values()):
            return True
        if has_begun and event["event"] == "fault_over" and event["kind"] == fault["kind"]:
            return False
        if event["event"].startswith("alarm") and event["kind"] in KINDS[fault["kind"]].alarms:
            is_open[event["kind"]] = event["event"] == "alarm"
    return any(is_open.values())


def trial(seed: int, scenarios: list[str], keep: Path | None) -> tuple[str, Counter[str]]:
    set_up = list(SET_UPS)[seed % len(SET_UPS)]
    scenario = scenarios[seed // len(SET_UPS) % len(scenarios)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        (folder / "faults.toml").write_text(plan(set_up), encoding="utf-8")
        settings = [word for setting in SET_UPS[set_up] for word in ("--set", "hardware." + setting)]
        summary = run(scenario, "--faults", str(folder / "faults.toml"), "--seed", str(seed),
                      "--out", str(folder / "run"), "--force", *settings)
        lines = (folder / "run" / "journal.jsonl").read_text(encoding="utf-8").splitlines()
    events = [json.loads(line) for line in lines[1:] if any(word in line for word in WANTED)]
    end = json.loads(lines[-1])["time_s"]
    counts = Counter({"runs": 1, "alarms": summary["alarms"], "complete": '"finished"' in "".join(lines[-200:])})
    running_away = set()
    orders = set()
    for event in events:
        if event["event"] == "command":
            orders.add("at " + event["signal"])
        elif event["event"] == "violation" and set_up in LEFT_OUT and event["detail"] in orders:
            orders.remove(event["detail"])  # It has no substitute signal by which the watchdog could know.
        elif event["event"] == "violation":
            counts[event["kind"]] += 1
            counts["runaway " + event["kind"]] += event["vehicle"] in running_away
        elif event["event"] == "fault_over" and event["kind"] == "runaway":
            running_away.discard(event["subject"])
        elif event["event"] == "fault":
            running_away |= {event["subject"]} if event["kind"] == "runaway" else set()
            counts["faults"] += 1
            if KINDS[event["kind"]].alarms and event["time_s"] < end - 60 and not is_alarmed(event, events):
                counts["missed"] += 1
                print(f"Seed {seed}: no alarm for {event}")
    if not counts["complete"] or any(counts[kind] > counts["runaway " + kind] for kind in VIOLATIONS):
        print(f"Seed {seed} ({set_up}): {dict(+counts)}", flush=True)
    return set_up, counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2004)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder for the files of a single run")
    parser.add_argument("--scenario", help="in place of the ELVA's concepts")
    given = parser.parse_args()
    scenarios = [given.scenario] if given.scenario else [f"elva/concept-{concept}" for concept in CONCEPTS]
    totals: dict[str, Counter[str]] = {set_up: Counter() for set_up in SET_UPS}
    with ThreadPoolExecutor(2) as pool:
        seeds = range(given.first_seed, given.first_seed + given.runs)
        for set_up, counts in pool.map(lambda seed: trial(seed, scenarios, given.keep), seeds):
            totals[set_up].update(counts)
    print("| |", " | ".join(SET_UPS), "|\n|---" + "|--:" * len(SET_UPS) + "|")
    for key in ("runs", "complete", "faults", "alarms", "missed", *VIOLATIONS, *("runaway " + v for v in VIOLATIONS)):
        print(f"| {key} |", " | ".join(str(total[key]) for total in totals.values()), "|")


if __name__ == "__main__":
    main()
