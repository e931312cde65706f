#!/usr/bin/env python3
"""Measures how the time and memory of loading grow, on copies of the ELVA and on a long railML line."""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

from elva_runs import ELVA, RAILLAB


def copies(text: str, count: int, rename: list[tuple[str, str]]) -> str:
    """Repeats what the XML's root holds, with each copy's number in its names and before its IDs."""
    first, last = text.index(">", text.index("Version=")) + 1, text.rindex("</")
    parts = []
    for copy in range(count):
        part = re.sub(r'(<ID>|ID=")(\d+)', rf"\g<1>{copy + 1}000\2", text[first:last])
        part = re.sub(r'Address="(\d+)', lambda match: f'Address="{copy * 100 + int(match[1])}', part)
        for pattern, replacement in rename:
            part = re.sub(pattern, replacement.format(copy), part)
        parts.append(part)
    return text[:first] + "".join(parts) + text[last:]


def write_elvas(folder: Path, count: int) -> Path:
    folder.mkdir()
    (folder / "infrastructure.xml").write_text(copies(
        (ELVA / "infrastructure.xml").read_text(), count,
        [(r"<Code>(.*)</Code>\s*<Name>(.*)</Name>", r"<Code>X{0}x\1</Code><Name>X{0}x\2</Name>")]))
    (folder / "trains.xml").write_text(copies(
        (ELVA / "trains.xml").read_text().replace("speed-levels/", f"{ELVA}/speed-levels/"), count,
        [(r'(Train_number|Initial_operating_station)="', r'\1="X{0}x')]))
    header, *lines = (ELVA / "concept-2" / "timetable.csv").read_text().splitlines()
    rows = [f"X{copy}x" + line.replace(",", f",X{copy}x", 1) for copy in range(count) for line in lines]
    (folder / "timetable.csv").write_text("\n".join([header, *rows]))
    (folder / "scenario.toml").write_text(
        'infrastructure = "infrastructure.xml"\ntrains = "trains.xml"\ntimetable = "timetable.csv"\n')
    return folder


def write_railml(path: Path, stations: int) -> Path:
    """A single track with a loop at each station."""
    def track(name: str, begin: str, end: str, length: int, station: int, switches: str = "") -> str:
        middle = length // 2
        return (f'<track id="{name}"><trackTopology><trackBegin pos="0">{begin}</trackBegin>'
                f'<trackEnd pos="{length}">{end}</trackEnd><connections>{switches}</connections><crossSections>'
                f'<crossSection pos="{middle}" ocpRef="o{station}"/></crossSections></trackTopology><ocsElements>'
                f'<signals><signal id="P{name}" pos="{middle - 300}" dir="down"/>'
                f'<signal id="N{name}" pos="{middle + 300}" dir="up"/></signals></ocsElements></track>\n')

    def link(own: str, other: str, more: str = "") -> str:
        return f'<connection id="{own}" ref="{other}" {more}/>'

    outgoing, incoming = 'orientation="outgoing"', 'orientation="incoming"'
    tracks = "".join(
        track(f"m{i}", link(f"w{i}", f"e{i - 1}") if i else "<openEnd/>",
              link(f"e{i}", f"w{i + 1}") if i + 1 < stations else "<openEnd/>", 5000, i,
              f'<switch pos="2000">{link(f"a{i}", f"b{i}", outgoing)}</switch>'
              f'<switch pos="3000">{link(f"c{i}", f"d{i}", incoming)}</switch>')
        + track(f"l{i}", link(f"b{i}", f"a{i}"), link(f"d{i}", f"c{i}"), 1000, i) for i in range(stations))
    ocps = "".join(f'<ocp id="o{i}" code="S{i}"/>' for i in range(stations))
    path.write_text(f"<railml><infrastructure><tracks>{tracks}</tracks>{ocps}</infrastructure></railml>")
    return path


def measure(*arguments: str, rounds: int = 5) -> tuple[float, float]:
    """The least of so many times in seconds, and the memory in MB."""
    times = []
    for _ in range(rounds):
        began = time.perf_counter()
        process = subprocess.Popen([RAILLAB, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - began)
        if status != 0:
            raise RuntimeError(f"raillab {' '.join(arguments)} failed")
    return min(times), usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1, 5, 10, 20])
    parser.add_argument("--keep", type=Path, help="a new folder for the files")
    options = parser.parse_args()
    print("| Size | ELVA scenario | Its infrastructure alone | railML, 50 stations each |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        for size in options.sizes:
            elvas = write_elvas(folder / f"elva-{size}", size)
            figures = [measure("export", str(elvas)), measure("check", str(elvas / "infrastructure.xml")),
                       measure("check", str(write_railml(folder / f"line-{size}.railml", 50 * size)))]
            print(f"| {size} | " + " | ".join(f"{taken:.2f} s, {memory:.0f} MB" for taken, memory in figures) + " |")


if __name__ == "__main__":
    main()
