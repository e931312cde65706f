#!/usr/bin/env python3
"""Writes the layouts, the ELVA's trains and the metro's tables into the folder given: resources/scenarios."""

import sys
import xml.etree.ElementTree as xml
from pathlib import Path

import ato_layouts
import elva_layout
import elva_vehicles
import loetschberg_layout
import track_plan


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def write_xml(path: Path, root: xml.Element) -> None:
    xml.indent(root)
    heading = ('<?xml version="1.0" encoding="UTF-8"?>\n'
               "<!-- A reconstruction, not the railway's own data. Written by tools/scenarios/generate.py. -->\n")
    write(path, heading + xml.tostring(root, encoding="unicode") + "\n")


def generate(folder: Path) -> None:
    write_xml(folder / "elva/infrastructure.xml", track_plan.to_xml(elva_layout.region().stations))
    write_xml(folder / "elva/trains.xml", elva_vehicles.trains_xml())
    for vehicle in elva_vehicles.VEHICLES:
        write(folder / "elva" / vehicle.level_file, elva_vehicles.speed_levels(vehicle))
    for name, stations, speed in (("loetschberg", loetschberg_layout.build(), loetschberg_layout.OUTSIDE_SPEED),
                                  ("corridor", ato_layouts.corridor(), 140), ("metro", ato_layouts.metro(), 80),
                                  ("single-track", ato_layouts.single_track(), 120)):
        layout = track_plan.to_xml(stations)
        layout.set("Line_speed", str(speed))
        write_xml(folder / name / "infrastructure.xml", layout)
    write(folder / "metro/timetable.csv", ato_layouts.metro_timetable())
    for seed in (1, 2, 3):
        write(folder / f"metro/delays/random-{seed}.csv", ato_layouts.metro_dwell_delays(seed))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} FOLDER")
    generate(Path(sys.argv[1]))
