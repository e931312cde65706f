#!/usr/bin/env python3
"""Measures the import of a map and a feed, how well its trains keep their published times, and ten times both.

It needs osmium-tool. With --study, it also plans erfurt-halle-lines.toml into the timetable and studies that.
"""

import argparse
import csv
import io
import json
import re
import subprocess
import tempfile
import zipfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from elva_runs import RAILLAB
from loading import measure

Row = dict[str, str]


def rows_of(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def text_of(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def seconds_of(clock: str) -> float:
    hours, minutes, seconds = clock.split(":")
    return int(hours) * 3600 + int(minutes) * 60 + float(seconds)


def raillab(*arguments: str | Path) -> str:
    return subprocess.run([RAILLAB, *arguments], check=True, capture_output=True, text=True).stdout


def print_flat_out(lab: Path) -> None:
    """A timetable that allows no running time at all makes `check` tell the least for each call."""
    runs: dict[str, list[Row]] = defaultdict(list)
    for row in rows_of(lab / "timetable.csv"):
        runs[row["train"]].append(row)
    hurried = []
    for calls in runs.values():
        time = int(seconds_of(calls[0]["arrival"] or calls[0]["departure"]))
        for call in calls:
            hurried.append(dict(call))
            for event in ("arrival", "departure"):
                time += 30 if event == "departure" and call["arrival"] != call["departure"] else 0
                hurried[-1][event] = call[event] and f"{time // 3600}:{time // 60 % 60:02}:{time % 60:02}"
    (lab / "hurried.csv").write_text(text_of(hurried))
    found = json.loads(raillab("check", lab, "--timetable", lab / "hurried.csv", "--json"))["impossible_time_list"]
    needed = {(each["train"], each["station"]): each["needed_s"] for each in found if each["kind"] == "running"}
    for train, calls in runs.items():
        stops = [index for index, call in enumerate(calls) if call["arrival"] != call["departure"]]
        for first, last in zip(stops, stops[1:]):
            published = seconds_of(calls[last]["arrival"]) - seconds_of(calls[first]["departure"])
            fastest = sum(needed[train, call["station"]] for call in calls[first + 1:last + 1])
            print(f"{train}, {calls[first]['station']} to {calls[last]['station']}: {fastest:.0f} s of {published:.0f},"
                  f" {fastest / published:.0%}")


def print_punctuality(lab: Path, out: Path) -> None:
    summary = json.loads(raillab("run", lab, "--out", out, "--json"))
    worst: dict[str, float] = defaultdict(float)
    for call in rows_of(out / "calls.csv"):
        for event in ("arrival", "departure"):
            if call[event]:
                late = seconds_of(call[event]) - seconds_of(call["planned_" + event])
                worst[call["train"]] = max(worst[call["train"]], late)
    print(f"{summary['runs_completed']} of {len(worst)} runs completed, {summary['safety_violations']} violations;"
          f" three minutes late anywhere: {[(train, round(late)) for train, late in worst.items() if late >= 180]}")


def write_copies(map_file: Path, feed: Path, count: int, folder: Path) -> tuple[Path, Path]:
    """Each lies 30 degrees east of the last, and has its number in its names."""
    def moved(longitude: str, copy: int) -> str:
        return f"{(float(longitude) + 30 * copy + 180) % 360 - 180:.7f}"

    xml = subprocess.run(["osmium", "cat", map_file, "-f", "osm"], check=True, capture_output=True, text=True).stdout
    body = xml[xml.index("<node"):xml.rindex("</osm>")]
    parts = []
    for copy in range(count):
        part = re.sub(r' (id|ref)="(\d+)"', lambda match: f' {match[1]}="{int(match[2]) + copy * 10**11}"', body)
        part = re.sub(r' lon="([^"]+)"', lambda match: f' lon="{moved(match[1], copy)}"', part)
        parts.append(re.sub(r'(k="name" v="[^"]*)', rf"\1 {copy}", part))
    (folder / "copies.osm").write_text(f'<osm version="0.6">{"".join(parts)}</osm>')
    maps = folder / f"copies-{count}.osm.pbf"
    subprocess.run(["osmium", "sort", folder / "copies.osm", "-o", maps], check=True)
    feeds = folder / f"copies-{count}.zip"
    with zipfile.ZipFile(feed) as given, zipfile.ZipFile(feeds, "w", zipfile.ZIP_DEFLATED) as written:
        for name in given.namelist():
            rows = list(csv.DictReader(io.StringIO(given.read(name).decode("utf-8-sig"))))
            copies = []
            for copy in range(count):
                for row in rows:
                    own = {key: f"{text} {copy}" if key.endswith(("_id", "_name")) and text else text
                           for key, text in row.items()}
                    copies.append(own | ({"stop_lon": moved(row["stop_lon"], copy)} if "stop_lon" in row else {}))
            written.writestr(name, text_of(copies))
    return maps, feeds


def study(lab: Path, folder: Path) -> None:
    lines = Path(__file__).with_name("erfurt-halle-lines.toml")
    subprocess.run([RAILLAB, "plan", lab, "--keep", "--lines", lines, "--out", folder / "plan"], check=False)
    closed = folder / "closed.csv"
    closed.write_text("kind,station,part,begin,end,expected_end\nblock,Apolda,Niedertrebra(1),09:00,10:00,10:00\n")
    for name, cases in (("draws", ["--draws", "10"]), ("closure", ["--disruptions", str(closed)])):
        print(raillab("study", lab, "--timetable", folder / "plan" / "timetable.csv", "--dispatchers", "none,auto",
                      *cases, "--out", folder / name))
        print((folder / name / "answer_times.csv").read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("feed", type=Path)
    parser.add_argument("--day", default="2019-03-13")
    parser.add_argument("--study", action="store_true")
    parser.add_argument("--keep", type=Path, help="a new folder for the files")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        cases = {"as given": (options.map, options.feed)}
        with ProcessPoolExecutor(1) as apart:  # A program's peak memory includes that of the process that starts it.
            for count in (1, 10):
                cases[f"{count} copies"] = apart.submit(write_copies, options.map, options.feed, count, folder).result()
        for name, files in cases.items():
            lab = str(folder / name)
            imported = measure("import", *map(str, files), "--day", options.day, "--out", lab, "--force", rounds=3)
            ran = measure("run", lab, rounds=3)
            print(f"{name}: import {imported[0]:.2f} s, {imported[1]:.0f} MB; run {ran[0]:.2f} s, {ran[1]:.0f} MB")
        print_flat_out(folder / "as given")
        print_punctuality(folder / "as given", folder / "run")
        if options.study:
            study(folder / "as given", folder)


if __name__ == "__main__":
    main()
