#!/usr/bin/env python3
"""A small dispatcher for RailLab, to copy and change. docs/reference/protocol.md describes the messages.

It keeps a passenger connection: when the feeder is announced late, it makes the other train wait.

    tools/run run elva/concept-1 --delays case-04 --lockstep &
    tools/example_client.py --timetable resources/scenarios/elva/concept-1/timetable.csv --keep "ICE 1/2" NE "RE 1/2"
"""

import argparse
import csv
import socket
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

CHANGING_TIME_S = 120

Call = dict[str, str]


def seconds(text: str) -> int:
    return sum(int(float(part)) * unit for part, unit in zip(text.split(":"), (3600, 60, 1)))


def clock(time_s: int) -> str:
    return f"{time_s // 3600 % 24:02}:{time_s // 60 % 60:02}:{time_s % 60:02}"


class Lab:
    """The connection: one message to a line, with bars between its fields."""

    def __init__(self, address: str, patience_s: float) -> None:
        host, _, port = address.rpartition(":")
        deadline = time.monotonic() + patience_s
        while True:
            try:
                self.socket = socket.create_connection((host or "127.0.0.1", int(port)))
                return
            except ConnectionRefusedError:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)

    def send(self, *fields: str) -> None:
        self.socket.sendall("|".join(("0", *fields)).encode() + b"\n")

    def messages(self) -> Iterator[list[str]]:
        """Each begins with its name."""
        for line in self.socket.makefile(encoding="utf-8"):
            yield [field.strip() for field in line.split("|")[1:]]


@dataclass
class Connection:
    feeder: str
    station: str
    train: str
    entry_s: int      # The feeder's planned first call,
    arrival_s: int    # and its planned arrival at the station.
    departure_s: int  # The other train's, as it stands.

    def measure(self, predicted_entry_s: int) -> list[str] | None:
        """The time change that keeps the connection, if one is needed. Its empty arrival stays as it is."""
        delay_s = (predicted_entry_s - self.entry_s) % 86400
        needed_s = self.arrival_s + delay_s + CHANGING_TIME_S
        if needed_s <= self.departure_s:
            return None
        self.departure_s = needed_s
        return ["timeChange", self.train, self.station, "", clock(needed_s)]


def find_connection(calls: list[Call], feeder: str, station: str, train: str) -> Connection:
    def planned(number: str, code: str | None, event: str) -> int:
        for call in calls:
            if call["train"] == number and code in (None, call["station"]) and call[event]:
                return seconds(call[event])
        sys.exit(f"the timetable has no {event} of {number} at {code or 'any station'}")

    return Connection(feeder, station, train, planned(feeder, None, "arrival"), planned(feeder, station, "arrival"),
                      planned(train, station, "departure"))


def dispatch(lab: Lab, connections: list[Connection], verbose: bool) -> None:
    entries: dict[str, int] = {}
    lab.send("hello", "example client")
    for name, *fields in lab.messages():
        if verbose or name in ("rejected", "finished"):
            print(name, *fields, sep=" | ")
        if name == "predictedTimeOfEntry":
            entries[fields[0]] = seconds(fields[1])
        elif name == "requestDispatching":
            for connection in connections:
                if connection.feeder in entries and (measure := connection.measure(entries[connection.feeder])):
                    print(*measure, sep=" | ")
                    lab.send(*measure)
            lab.send("dispatchingDone")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("address", nargs="?", default="127.0.0.1:47470", help="HOST:PORT of the lab")
    parser.add_argument("--timetable", type=argparse.FileType(encoding="utf-8-sig"), help="the scenario's, as CSV")
    parser.add_argument("--keep", nargs=3, action="append", default=[], metavar=("FEEDER", "STATION", "TRAIN"))
    parser.add_argument("--verbose", action="store_true", help="print every message")
    options = parser.parse_args()
    if options.keep and not options.timetable:
        parser.error("--keep needs --timetable")
    calls = list(csv.DictReader(options.timetable or []))
    connections = [find_connection(calls, *names) for names in options.keep]
    try:
        dispatch(Lab(options.address, patience_s=10), connections, options.verbose)
    except (OSError, ValueError) as error:
        sys.exit(f"{options.address}: {error}")


if __name__ == "__main__":
    main()
