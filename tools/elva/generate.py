#!/usr/bin/env python3
"""Writes the ELVA's infrastructure, trains and speed levels into the folder given: resources/scenarios/elva."""

import sys
import xml.etree.ElementTree as xml
from pathlib import Path

import layout
import track_plan
import vehicles


def write_xml(path: Path, root: xml.Element) -> None:
    xml.indent(root)
    heading = ('<?xml version="1.0" encoding="UTF-8"?>\n'
               "<!-- A reconstruction, not the ELVA's own data. Written by tools/elva/generate.py. -->\n")
    path.write_text(heading + xml.tostring(root, encoding="unicode") + "\n", encoding="utf-8")


def generate(folder: Path) -> None:
    (folder / "speed-levels").mkdir(parents=True, exist_ok=True)
    write_xml(folder / "infrastructure.xml", track_plan.to_xml(layout.build()))
    write_xml(folder / "trains.xml", vehicles.trains_xml())
    for vehicle in vehicles.VEHICLES:
        (folder / vehicle.level_file).write_text(vehicles.speed_levels(vehicle), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} FOLDER")
    generate(Path(sys.argv[1]))
