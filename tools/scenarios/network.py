#!/usr/bin/env python3
"""Writes a scenario of any size: regions like the ELVA in a ring, each with the traffic of its concept 2.

A single track leads from each region's ZSB-Tal to M-Dorf in the next. The shuttle on it shares tracks with the trains
of both, and so carries delays across.
"""

import argparse
import csv
import itertools
import xml.etree.ElementTree as xml
from pathlib import Path

import elva_layout
import elva_vehicles
import generate
import track_plan
from track_plan import EAST, WEST

CONCEPT = Path(__file__).resolve().parents[2] / "resources/scenarios/elva/concept-2/timetable.csv"
PERIOD = 6 * 3600  # The concept's four hours, and time for the vehicles to get back to their starts.
HALF_LINK = 3000
SHUTTLE_STARTS = ("06:24:00", "07:02:00", "08:06:00", "09:12:00")  # When M-Dorf has room.

Run = list[dict[str, str]]


def tag(region: int) -> str:
    return f"{region + 1}-"


def layout(regions: int) -> xml.Element:
    built = [elva_layout.region(tag(region), HALF_LINK) for region in range(regions)]
    for region, following in zip(built, built[1:] + built[:1]):
        valley = next(station for station in region.stations if station.code == "NZT")
        link = valley.track(450, HALF_LINK)
        valley.branch(region.branch, link, WEST)
        link.signal("G", 550, WEST)
        following.siding.signal("B", -600, EAST)
        link.sign(500, EAST, 100)
        following.siding.sign(-500, WEST, 100)
        track_plan.border(link, following.siding, 0)
    return track_plan.to_xml([station for region in built for station in region.stations])


def fleet(regions: int) -> xml.Element:
    trains = [train.attrib for train in elva_vehicles.trains_xml()]
    railcar = next(train for train in trains if train["Train_number"] == "RB")
    trains.append({**railcar, "Train_number": "S", "Initial_signal": "ZR13"})
    root = xml.Element("Trains", Version="1")
    for address, (region, train) in enumerate(itertools.product(range(regions), trains), 1):
        names = {field: tag(region) + train[field] for field in ("Train_number", "Initial_operating_station")}
        xml.SubElement(root, "Train", {**train, **names, "Address": str(address)})
    return root


def later(clock: str, by: int) -> str:
    if not clock:
        return ""
    time = sum(int(part) * 60 ** power for power, part in enumerate(reversed(clock.split(":")))) + by
    return f"{time // 3600:02}:{time // 60 % 60:02}:{time % 60:02}"


def circulations() -> dict[str, list[Run]]:
    """By vehicle, in order of time. A station with a plus lies in the next region."""
    names = [vehicle.name for vehicle in elva_vehicles.VEHICLES]
    runs: dict[str, list[Run]] = {"S": []}
    with CONCEPT.open(encoding="utf-8") as file:
        for train, calls in itertools.groupby(csv.DictReader(file), lambda row: row["train"]):
            line = train.split("/")[0]
            runs.setdefault(line if line in names else line.split()[0], []).append(list(calls))
    ends = [{"station": "NZT", "track": "3"}, {"station": "+NM", "track": "4"}]
    for (serial, start), back in itertools.product(enumerate(SHUTTLE_STARTS, 1), (0, 1)):
        number = f"S {back + 1}/{serial}"
        leaves = later(start, 480 * back)
        runs["S"].append([{"train": number, **ends[back], "arrival": "", "departure": leaves},
                          {"train": number, **ends[1 - back], "arrival": later(leaves, 420), "departure": ""}])
    return {name: sorted(own, key=lambda run: run[0]["departure"]) for name, own in runs.items()}


def clear_for_the_night(runs: list[Run]) -> None:
    """A vehicle would wait for its next run where its last has ended. On a main line it must go on to the yard."""
    last = runs[-1][-1]
    if last["station"] in ("NM", "ND") and not last["departure"]:
        last["departure"] = later(last["arrival"], 30)


def timetable(regions: int, periods: int) -> str:
    rows, duties = ["train,station,arrival,departure,track,vehicle"], circulations()
    for runs in duties.values() if periods > 1 else ():
        clear_for_the_night(runs)
    for region, (vehicle, runs), period in itertools.product(range(regions), duties.items(), range(periods)):
        for call in itertools.chain(*runs):
            station = tag((region + call["station"].count("+")) % regions) + call["station"].lstrip("+")
            times = ",".join(later(call[time], period * PERIOD) for time in ("arrival", "departure"))
            number = tag(region) + call["train"] + (f".{period + 1}" if periods > 1 else "")
            rows.append(f"{number},{station},{times},{call['track']},{tag(region)}{vehicle}")
    return "\n".join(rows) + "\n"


def write_network(folder: Path, regions: int, periods: int = 1) -> Path:
    generate.write_xml(folder / "infrastructure.xml", layout(regions))
    generate.write_xml(folder / "trains.xml", fleet(regions))
    for vehicle in elva_vehicles.VEHICLES:
        generate.write(folder / vehicle.level_file, elva_vehicles.speed_levels(vehicle))
    generate.write(folder / "timetable.csv", timetable(regions, periods))
    generate.write(folder / "scenario.toml", f'version = 1\nname = "A ring of {regions} regions"\n' + "".join(
        f'{name.split(".")[0]} = "{name}"\n' for name in ("infrastructure.xml", "trains.xml", "timetable.csv")))
    return folder


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--regions", type=int, default=10, choices=range(1, 1001), metavar="N")
    parser.add_argument("--days", type=int, choices=range(1, 32), metavar="N", help="repeats the traffic every 6 hours")
    options = parser.parse_args()
    write_network(options.folder, options.regions, options.days * 4 if options.days else 1)
