#!/usr/bin/env python3
"""Prints docs/figures.md#hardware: control against `raillab field`, how it stops, and how punctual its levels are."""

import argparse
import json
import os
import select
import signal
import socket
import struct
import subprocess
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from elva_runs import ELVA, RAILLAB, ROOT, clock, rows, seconds

SO_TIMESTAMPNS = 35
EMERGENCY_STOP = 1
LOOPBACK = "127.0.0.1"
THROW_TIME = ["--set", "hardware.throw_time_s=2.5"]
MARKLIN = ["--set", "hardware.profile=marklin", *THROW_TIME]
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
    while "The virtual lab is on" not in (line := field.stderr.readline()):
        assert line, "raillab field has not started"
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
    set_ups = [("virtualcan and Z21", virtual_can(), ["--z21", f"{LOOPBACK}:{unused_port()}"]),
               ("Märklin on virtualcan", virtual_can(), MARKLIN),
               ("Märklin on UDP", f"udp:{LOOPBACK}:{unused_port()}:{unused_port()}", MARKLIN),
               ("Z21 alone", f"z21:{LOOPBACK}:{unused_port()}", THROW_TIME),
               ("DCC-EX on TCP", f"dcc-ex:{LOOPBACK}:{unused_port()}", THROW_TIME)]
    print("| Set-up | Runs complete | Alarms | Violations | Largest difference |\n|---|--:|--:|--:|--:|")
    with ThreadPoolExecutor(len(set_ups)) as pool:
        lines = [pool.submit(rehearse, folder, [*scenario, "--speed", speed], *each) for each in set_ups]
        print("\n".join(line.result() for line in lines), flush=True)


def break_off(folder: Path, mishap: str, after: int) -> tuple[str, int]:
    """One run in real time on the worst Märklin. Its train is then left for long enough to reach a signal."""
    name = folder / f"{mishap}-{after}"
    faults = "devices = {acceleration_cv = 10, braking_cv = 10, ignores_halt = true}\n"
    if mishap == "lost link":
        faults += f'[[fault]]\nkind = "bus-lost"\nat = "{clock(seconds("7:59:50") + after)}"\nfor_s = 600\n'
    name.with_suffix(".toml").write_text(faults, "utf-8")
    bus = f"udp:{LOOPBACK}:{unused_port()}"
    scenario = [str(ROOT / "tests" / "cases" / "junction-lab"), "--timetable", str(folder / "one.csv"), "--json",
                "--set", "start=07:59:50", "--set", "hardware.detectors_answer=false", *MARKLIN,
                "--set", f"hardware.dead_man={str(mishap == 'lost link').lower()}"]
    field = start_field(scenario, "--bus", bus, "--faults", str(name.with_suffix(".toml")))
    with subprocess.Popen([RAILLAB, "run", *scenario, "--field", bus, "--track-is-clear", "--out", name],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as control:
        time.sleep(after)
        assert control.poll() is None, f"control has ended before the {mishap} after {after} s"
        if mishap != "lost link":
            control.send_signal(signal.SIGKILL if mishap == "kill" else signal.SIGSTOP)
        time.sleep(20)
        field.terminate()
        result = json.loads(field.communicate()[0])
        control.kill()
    return mishap, int(result["safety_violations"]) + int(result["trains_moving"])


def stopping(folder: Path, moments: range) -> None:
    """The train brakes for a signal at stop from about 120 s on, and stands before it at 160 s."""
    (folder / "one.csv").write_text("train,station,arrival,departure,track\nRB 2/1,AU,,08:00,1\n"
                                    "RB 2/1,MB,08:02:30,08:09,1\nRB 2/1,WA,08:14,,1\n", "utf-8")
    unsafe: Counter[str] = Counter()
    with ThreadPoolExecutor(3 * len(moments)) as pool:
        trials = []
        for after in moments:
            for mishap in ("kill", "hang", "lost link"):
                trials.append(pool.submit(break_off, folder, mishap, after))
                time.sleep(0.3)
        for mishap, count in (trial.result() for trial in trials):
            unsafe[mishap] += count > 0
    print(f"Of {len(moments)} runs each, with a violation or a train that still moves: {dict(unsafe)}", flush=True)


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
        is_driving = data[4:6] == b"\xE4\x13" and data[8] & 0x7F != EMERGENCY_STOP
        if is_driving and last.get(data[6:8], 0) != data[8] & 0x7F:
            last[data[6:8]] = data[8] & 0x7F
            whole, nanos = struct.unpack("qq", stamps[0][2])
            levels.append((whole + nanos / 1e9, data))


def punctuality(folder: Path, duration: float, command: str) -> None:
    """On a Z21 alone, which is sent every switch and signal meanwhile. The most punctual level counts as on time."""
    (folder / "four.csv").write_text("train,station,arrival,departure,track\n" + "".join(
        f"{train},{start},,06:00:{3 * number:02},{track}\n{train},{end},06:03,,{goal}\n"
        for number, (train, start, track, end, goal) in enumerate([
            ("RB 1/2", "NM", 4, "NZB", 2), ("IC 1/2", "NE", 4, "NEH", 2), ("RE 1/2", "ND", 4, "NEH", 4),
            ("RF 1/2", "NZT", 2, "NZB", 1)])), "utf-8")
    scenario = ["elva/concept-2", "--timetable", str(folder / "four.csv"), "--json", "--set", "start=05:59:57",
                *THROW_TIME]
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24"] if command == "desk" else []
    size = ["--size", "1920x1080"] if screen else []
    z21 = unused_port()
    levels: list[Level] = []
    with socket.socket(type=socket.SOCK_DGRAM) as near:
        near.bind((LOOPBACK, 0))
        near.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        listener = threading.Thread(target=relay, args=(near, z21, levels))
        listener.start()
        field = start_field(scenario, "--bus", f"z21:{LOOPBACK}:{z21}")
        subprocess.run([*screen, "timeout", "--foreground", str(duration), RAILLAB, command, *scenario, *size,
                        "--field", f"z21:{LOOPBACK}:{near.getsockname()[1]}", "--dispatcher", "auto",
                        "--track-is-clear", "--out", folder / command], capture_output=True, check=False)
        end_field(field)
        listener.join()
    moments = [float(row["time_s"]) for row in rows(folder / command / "speeds.csv")]
    moments = [moment for moment in moments if moment < moments[-1]]  # The last are emergency stops.
    del levels[len(moments):]
    assert len(moments) == len(levels), f"{len(levels)} levels on the wire, but {len(moments)} in speeds.csv"
    late = sorted(sent - moment for (sent, _), moment in zip(levels, moments))
    within = {share: 1000 * (late[(len(late) - 1) * share // 100] - late[0]) for share in (50, 99, 100)}
    shares = ", ".join(f"{share} % within {ms:.2f} ms" for share, ms in within.items())
    print(f"{command}, {len(late)} levels: {shares}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speed", default="20", help="of the comparison; 0 leaves it out")
    parser.add_argument("--until", default="06:55:00")
    parser.add_argument("--seconds", type=float, default=150, help="of the run in real time; 0 leaves it out")
    parser.add_argument("--stops", type=int, default=12, help="how many moments to break off at; 0 leaves that out")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
        if given.speed != "0":
            compare(Path(folder), given.until, given.speed)
        if given.stops > 0:
            stopping(Path(folder), range(158, 38, -120 // given.stops))
        for command in ("run", "desk") if given.seconds > 0 else ():
            punctuality(Path(folder), given.seconds, command)


if __name__ == "__main__":
    main()
