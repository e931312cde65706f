#!/usr/bin/env python3
"""Prints docs/figures.md#hardware: control against `raillab field`, and how punctually speed levels go out."""

import argparse
import json
import os
import select
import socket
import struct
import subprocess
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from elva_runs import ELVA, RAILLAB, rows, seconds

SO_TIMESTAMPNS = 35
LOOPBACK = "127.0.0.1"
Level = tuple[float, bytes]  # When it was on the wire, by the kernel's clock, and the record.


def unused_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def virtual_can() -> str:
    return f"can:virtualcan:tcp://{LOOPBACK}:{unused_port()}/can0"


def first_runs(folder: Path, until: str) -> list[str]:
    """The scenario, with those runs of concept 2 that have ended by then."""
    lines = (ELVA / "concept-2" / "timetable.csv").read_text(encoding="utf-8").splitlines()
    late = {call["train"] for call in rows(ELVA / "concept-2" / "timetable.csv") if call["arrival"] > until}
    (folder / "part.csv").write_text("\n".join(line for line in lines if line.split(",")[0] not in late), "utf-8")
    return ["elva/concept-2", "--timetable", str(folder / "part.csv"), "--json"]


def start_field(scenario: list[str], *options: str) -> "subprocess.Popen[str]":
    field = subprocess.Popen([RAILLAB, "field", *scenario, *options], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                             text=True)
    assert field.stderr is not None
    field.stderr.readline()
    return field


def end_field(field: "subprocess.Popen[str]") -> int:
    field.terminate()
    return int(json.loads(field.communicate()[0])["safety_violations"])


def rehearse(folder: Path, scenario: list[str], name: str, bus: str, options: list[str]) -> str:
    field = start_field(scenario, "--bus", bus, *options)
    done = subprocess.run([RAILLAB, "run", *scenario, "--field", bus, *options, "--out", folder / name],
                          capture_output=True, text=True, check=False)
    summary = json.loads(done.stdout)
    pairs = zip(rows(folder / "inside" / "calls.csv"), rows(folder / name / "calls.csv"))
    largest = max(abs(seconds(one[key]) - seconds(other[key] or "99:0:0"))
                  for one, other in pairs for key in ("arrival", "departure") if one[key])
    return (f"| {name} | {summary['runs_completed']} of {summary['runs_planned']} | {summary['alarms']} "
            f"| {end_field(field)} | {largest:.1f} s |")


def compare(folder: Path, until: str, speed: str) -> None:
    scenario = first_runs(folder, until)
    subprocess.run([RAILLAB, "run", *scenario, "--out", folder / "inside"], capture_output=True, check=True)
    marklin = ["--set", "hardware.profile=marklin", "--set", "hardware.throw_time_s=2.5"]
    set_ups = [("virtualcan and Z21", virtual_can(), ["--z21", f"{LOOPBACK}:{unused_port()}"]),
               ("Märklin on virtualcan", virtual_can(), marklin),
               ("Märklin on UDP", f"udp:{LOOPBACK}:{unused_port()}:{unused_port()}", marklin)]
    print("| Set-up | Runs complete | Alarms | Violations | Largest difference |\n|---|--:|--:|--:|--:|")
    with ThreadPoolExecutor(len(set_ups)) as pool:
        lines = [pool.submit(rehearse, folder, [*scenario, "--speed", speed], *each) for each in set_ups]
        print("\n".join(line.result() for line in lines), flush=True)


def relay(near: socket.socket, z21: int, levels: list[Level]) -> None:
    """Passes datagrams between control and the emulator, and keeps each that changes a vehicle's level."""
    last: dict[bytes, int] = {}
    control = None
    while select.select([near], [], [], 5)[0]:
        data, stamps, _, sender = near.recvmsg(1500, 64)
        if sender[1] == z21:
            if control:
                near.sendto(data, control)
            continue
        control = sender
        near.sendto(data, (LOOPBACK, z21))
        if data[4] == 0xE4 and last.get(data[6:8], 0) != data[8] & 0x7F:
            last[data[6:8]] = data[8] & 0x7F
            whole, nanos = struct.unpack("qq", stamps[0][2])
            levels.append((whole + nanos / 1e9, data))


def punctuality(folder: Path, duration: float) -> None:
    """The clocks' offset is unknown, so the most punctual level counts as on time."""
    (folder / "four.csv").write_text("train,station,arrival,departure,track\n" + "".join(
        f"{train},{start},,06:00:{3 * number:02},{track}\n{train},{end},06:03,,{goal}\n"
        for number, (train, start, track, end, goal) in enumerate([
            ("RB 1/2", "NM", 4, "NZB", 2), ("IC 1/2", "NE", 4, "NEH", 2), ("RE 1/2", "ND", 4, "NEH", 4),
            ("RF 1/2", "NZT", 2, "NZB", 1)])), "utf-8")
    scenario = ["elva/concept-2", "--timetable", str(folder / "four.csv"), "--json", "--set", "start=05:59:55"]
    bus, z21 = virtual_can(), unused_port()
    levels: list[Level] = []
    with socket.socket(type=socket.SOCK_DGRAM) as near:
        near.bind((LOOPBACK, 0))
        near.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        listener = threading.Thread(target=relay, args=(near, z21, levels))
        listener.start()
        field = start_field(scenario, "--bus", bus, "--z21", f"{LOOPBACK}:{z21}")
        subprocess.run(["timeout", str(duration), RAILLAB, "run", *scenario, "--field", bus, "--dispatcher", "auto",
                        "--z21", f"{LOOPBACK}:{near.getsockname()[1]}", "--out", folder / "real"],
                       capture_output=True, check=False)
        end_field(field)
        listener.join()
    moments = [float(row["time_s"]) for row in rows(folder / "real" / "speeds.csv")]
    assert len(moments) == len(levels), f"{len(levels)} levels on the wire, but {len(moments)} in speeds.csv"
    late = sorted(sent - moment for (sent, _), moment in zip(levels, moments) if moment < moments[-1])
    within = {share: 1000 * (late[(len(late) - 1) * share // 100] - late[0]) for share in (50, 99, 100)}
    print(f"{len(late)} levels: " + ", ".join(f"{share} % within {ms:.2f} ms" for share, ms in within.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speed", default="20", help="of the comparison; 0 leaves it out")
    parser.add_argument("--until", default="06:55:00")
    parser.add_argument("--seconds", type=float, default=150, help="of the run in real time; 0 leaves it out")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = folder
        if given.speed != "0":
            compare(Path(folder), given.until, given.speed)
        if given.seconds > 0:
            punctuality(Path(folder), given.seconds)


if __name__ == "__main__":
    main()
