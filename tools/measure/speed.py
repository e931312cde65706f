#!/usr/bin/env python3
"""Measures docs/figures.md#speed-and-size. RailLab and SUMO run the same scenarios in turn, each as a whole process."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as xml
from pathlib import Path

from elva_runs import RAILLAB, ROOT, rows, seconds


def run(*command: str | Path) -> str:
    """Returns what it says on standard error."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))}: {done.stderr}")
    return done.stderr


def timed(*command: str | Path) -> tuple[float, float]:
    """Seconds and MB."""
    began = time.perf_counter()
    kilobytes = int(run("time", "-f", "%M", *command).split()[-1])
    return time.perf_counter() - began, kilobytes / 1024


def network(folder: Path, *options: str) -> Path:
    run(sys.executable, "-B", ROOT / "tools/scenarios/network.py", folder, *options)
    return folder


def race(scenario: str, work: Path, size: int, rounds: int) -> None:
    run(RAILLAB, "export", scenario, "--format", "sumo", "--out", work)
    run("netconvert", "-c", work / "lab.netccfg")
    sumo: list[str | Path] = ["sumo", "-c", work / "lab.sumocfg", "--no-step-log", "--no-warnings"]
    pairs = [(timed(RAILLAB, "run", scenario), timed(*sumo)) for _ in range(rounds)]
    ours, theirs = (statistics.median(pair[side][0] for pair in pairs) for side in (0, 1))
    runs = len(xml.parse(work / "lab.rou.xml").findall("vehicle"))
    print(f"| {size} | {runs} | {ours:.2f} s, {pairs[0][0][1]:.0f} MB | {theirs:.2f} s, {pairs[0][1][1]:.0f} MB | "
          f"{theirs / ours:.1f} | {1000 * ours / runs:.2f} ms, {1024 * pairs[0][0][1] / runs:.0f} kB |", flush=True)


def compare_running_times(work: Path) -> None:
    """From stop to stop, flat out, with each line of concept 2 alone so that no train waits."""
    header, *lines = (ROOT / "resources/scenarios/elva/concept-2/timetable.csv").read_text().splitlines()
    differences = []
    for line in dict.fromkeys(each.split("/")[0] for each in lines):
        (work / "alone.csv").write_text("\n".join([header, *(each for each in lines if each.startswith(line + "/"))]))
        scenario: list[str | Path] = ["elva/concept-2", "--timetable", work / "alone.csv", "--force", "--out"]
        run(RAILLAB, "run", *scenario, work / "run", "--strategy", "flat-out")
        run(RAILLAB, "export", *scenario, work, "--format", "sumo")
        run("netconvert", "-c", work / "lab.netccfg")
        run("sumo", "-c", work / "lab.sumocfg", "--stop-output", work / "stops.xml")
        trains = {each.attrib["id"]: each for each in xml.parse(work / "lab.rou.xml").findall("vehicle")}
        calls = {(row["train"], row["station"]): row for row in rows(work / "run" / "calls.csv")}
        stops = [stop.attrib for stop in xml.parse(work / "stops.xml").getroot()]
        for name, train in trains.items():
            number = train.attrib["line"]
            first = next(row for (own, _), row in calls.items() if own == number)
            left = None if first["arrival"] else (seconds(first["departure"]), float(train.attrib["depart"]))
            listed = [stop for stop in train.findall("stop") if "duration" in stop.attrib]
            for stop, lane in ((stop, stop.attrib["lane"]) for stop in listed if "actType" in stop.attrib):
                made = next(each for each in stops if (each["id"], each["lane"]) == (name, lane)
                            and abs(float(each["pos"]) - float(stop.attrib["endPos"])) < 1)
                call = calls[number, stop.attrib["actType"]]
                if left:
                    differences.append((seconds(call["arrival"]) - left[0]) / (float(made["started"]) - left[1]) - 1)
                left = (seconds(call["departure"]), float(made["ended"])) if call["departure"] else None
    print(f"Running times of {len(differences)} legs against SUMO's: median {statistics.median(differences):+.1%}, "
          f"from {min(differences):+.1%} to {max(differences):+.1%}")


def week(work: Path) -> None:
    """The resident memory once the clock runs, and at its highest."""
    for days in ("1", "7"):
        scenario = network(work / f"days-{days}", "--regions", "1", "--days", days)
        with subprocess.Popen([RAILLAB, "run", scenario, "--out", scenario / "run"], stdout=subprocess.DEVNULL) as lab:
            samples = []
            while lab.poll() is None:
                if (scenario / "run" / "journal.jsonl").exists() and not (scenario / "run" / "calls.csv").exists():
                    samples.append(int(Path(f"/proc/{lab.pid}/statm").read_text().split()[1]) / 256)
                time.sleep(0.02)
        print(f"Days: {days}. {samples[1]:.1f} MB at the start of the run, and {max(samples):.1f} MB at most")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=[1, 10, 100], help="as multiples of the ELVA")
    parser.add_argument("--only-race", action="store_true", help="leaves out the other figures")
    options = parser.parse_args()
    run("bash", "-c", f'source "{ROOT}/tools/setup.sh" && install sumo time && build build raillab')
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        print("| Size | Runs | RailLab | SUMO | Ratio | RailLab per run |\n|--:|--:|--:|--:|--:|--:|")
        for size in options.sizes:
            scenario = str(network(work / f"ring-{size}", "--regions", str(size))) if size > 1 else "elva/concept-2"
            race(scenario, work / f"sumo-{size}", size, rounds=11 if size == 1 else 5 if size < 50 else 1)
        if not options.only_race:
            compare_running_times(work)
            week(work)
            print(run(RAILLAB, "run", network(work / "ring"), "--delays", "draw", "--dispatcher", "auto"), end="")


if __name__ == "__main__":
    main()
