"""Three made-up lines for the systems of MOTIONAL's D15.2. docs/research/ato.md says what they take from it."""

import itertools
import random

from track_plan import EAST, WEST, Station, Track, border

PLATFORMS = 60
METRO_TRAINS = 15


def open_end(track: Track, side: int, name: str) -> None:
    end = track.end(side)
    end.tag, end.fields = "Operating_station_border", {"Name": name}


def line(places: list[tuple[str, str, int]], switch_speed: int, regular: int | None) -> list[Station]:
    """One track through stations at these metres, with an open border at either end."""
    stations = [Station(code, name, at, switch_speed) for code, name, at in places]
    origins = [at for _, _, at in places]
    ends = [origins[0] - 3000, *((a + b) // 2 for a, b in itertools.pairwise(origins)), origins[-1] + 3000]
    tracks = [station.track(west - station.origin, east - station.origin)
              for station, (west, east) in zip(stations, itertools.pairwise(ends))]
    for west_track, east_track in itertools.pairwise(tracks):
        border(west_track, east_track, 1 if regular else 0, regular)
    open_end(tracks[0], WEST, "W")
    open_end(tracks[-1], EAST, "E")
    return stations


def corridor() -> list[Station]:
    """One direction of a 50 km main line, with a loop at either end and one halfway."""
    stations = line([("WH", "Westhaven", 0), ("AL", "Alder", 6000), ("BI", "Birch", 12000), ("CE", "Cedar", 18000),
                     ("DA", "Dalby", 26000), ("EL", "Elm", 34000), ("FI", "Fir", 42000), ("OS", "Oster", 50000)],
                    80, EAST)
    for station in stations:
        main = station.tracks[0]
        main.berth(1, 200)
        if station.code in ("WH", "DA", "OS"):
            station.loop(main, -450, 450).berth(2, 200)
        before = range(-800, int(main.west.at) + 300, -1300)
        beyond = range(1400, int(main.east.at) - 300, 1300)
        for number, at in enumerate(sorted([*before, *beyond]), 1):
            main.signal(f"S{number}", at, EAST)
    return stations


def single_track() -> list[Station]:
    """Eight stations 8 km apart, each with a loop."""
    names = ("Ash", "Bramble", "Clover", "Dock", "Elder", "Fern", "Gorse", "Heath")
    stations = line([(name[:2].upper(), name, 8000 * index) for index, name in enumerate(names)], 60, None)
    for station in stations:
        main = station.tracks[0]
        main.berth(1, 320)
        station.loop(main, -560, 560).berth(2, 320)
        main.signal("A", -900, EAST)
        main.signal("F", 900, WEST)
        for facing in (EAST, WEST):
            main.sign(facing * 600, facing, 120)  # It ends the speed of the switch.
    return stations


def metro() -> list[Station]:
    """A ring of platforms 1 km apart."""
    stations = [Station(f"P{number:02}", f"Platform {number}", 1000 * number) for number in range(1, PLATFORMS + 1)]
    for station in stations:
        track = station.track(-500, 500)
        track.berth(1, 90)
        track.signal("A", -250, EAST)
    for west, east in itertools.pairwise([*stations, stations[0]]):
        border(west.tracks[0], east.tracks[0], 1, EAST)
    return stations


def metro_platform(train: int, call: int) -> str:
    """Each train starts four platforms behind the one before."""
    return f"P{(call - train * PLATFORMS // METRO_TRAINS) % PLATFORMS + 1:02}"


def metro_timetable() -> str:
    """One lap for each train: 100 s to the next platform, and 20 s there."""
    def clock(seconds: int) -> str:
        return f"{6 + seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"

    rows = [f"M {train + 1}/1,{metro_platform(train, call)},{clock(120 * call - 20) if call > 0 else ''},"
            f"{clock(120 * call) if call < PLATFORMS else ''}\n"
            for train in range(METRO_TRAINS) for call in range(PLATFORMS + 1)]
    return "train,station,arrival,departure\n" + "".join(rows)


def metro_dwell_delays(seed: int) -> str:
    """In minutes. The logarithm of their seconds has the mean 0.5 and the deviation 1.2, and they end at 200 s."""
    draws = random.Random(seed)
    heading = "train," + ",".join(f"P{number:02}" for number in range(1, PLATFORMS + 1))
    rows = [f"M {train + 1}/1," + ",".join(f"{min(draws.lognormvariate(0.5, 1.2), 200) / 60:.2f}"
                                           for _ in range(PLATFORMS))
            for train in range(METRO_TRAINS)]
    return "\n".join([heading, *rows, ""])
