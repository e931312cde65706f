"""The reconstructed ELVA. docs/research/elva.md says what is known of the real one, and how ours was fitted."""

from typing import NamedTuple

from track_plan import EAST, WEST, Station, Track, border

# Between reference points, in metres. "NE old" is E-City on the old line.
DISTANCES = {
    ("NM", "NMB"): 9790, ("NMB", "NMH"): 3690, ("NMH", "NEW"): 1280, ("NEW", "NE"): 8290, ("NE", "NEO"): 6580,
    ("NEO", "NEH"): 1940, ("NEH", "NEWK"): 1600, ("NEWK", "ND"): 8790, ("NMH", "NE old"): 7960,
    ("NE old", "NEH"): 8060, ("NM", "NZB"): 7520, ("NZB", "NZT"): 9410,
}

# From the reference point to the entry signal in the west and in the east.
ENTRY_SIGNALS = {
    "NM": (750, 1090), "NMH": (150, 230), "NE": (570, 600), "NE old": (660, 610), "NEH": (1100, 830),
    "ND": (700, 500), "NZB": (550, 400), "NZT": (510, 550), "NM branch": (0, 960),
}

# From the reference point to the signs that give line speed again to trains that leave to the west and to the east.
EXIT_SIGNS = {
    "NM": (500, 500), "NMH": (90, 380), "NE": (300, 300), "NE old": (440, 410), "NEH": (570, 470), "ND": (410, 440),
    "NZB": (410, 300), "NZT": (300, 330), "NM branch": (0, 330),
}

REACH = 200  # From the middle of a station track to its exit signals.
YARD_LINE = 3600  # From a reference point to the border of the fiddle yard: enough to reach line speed.


class Line(NamedTuple):
    eastbound: Track
    westbound: Track


def half_way(west: str, east: str) -> int:
    """To the border. E-Hausen's long throats need more than half of the way to its close neighbours."""
    return DISTANCES[west, east] // 2 + {"NEO": -350, "NEH": 350}.get(west, 0)


def other_half(west: str, east: str) -> int:
    return DISTANCES[west, east] - half_way(west, east)


def double_track(station: Station, west: float, east: float) -> Line:
    westbound = station.track(-west, east)
    return Line(station.track(-west, east), westbound)


def connect(west: Line, east: Line) -> None:
    border(west.eastbound, east.eastbound, 1, EAST)
    border(west.westbound, east.westbound, 2, WEST)


def entry_signals(line: Line, side: int, distance: float, name: str) -> None:
    """The signal on the wrong line has its letter doubled."""
    regular, wrong = line if side == WEST else reversed(line)
    regular.signal(name, side * distance, -side)
    wrong.signal(name * 2, side * distance, -side)


def speed_signs(line: Line, at: float, facing: int, speed: int, with_lzb: int | None = None) -> None:
    for track in line:
        track.sign(at, facing, speed)
        if with_lzb is not None:
            track.sign(at, facing, with_lzb, "LZB")


def throat(line: Line, place: str, side: int, signal: str, speed: int = 160, with_lzb: int | None = None) -> None:
    entry_signals(line, side, ENTRY_SIGNALS[place][side == EAST], signal)
    speed_signs(line, side * EXIT_SIGNS[place][side == EAST], side, speed, with_lzb)


def single_throat(track: Track, place: str, side: int, signal: str) -> None:
    track.signal(signal, side * ENTRY_SIGNALS[place][side == EAST], -side)
    track.sign(side * EXIT_SIGNS[place][side == EAST], side, 100)


def crossovers(station: Station, line: Line, west: float) -> None:
    """One each way, over 110 m."""
    station.crossover(line.eastbound, line.westbound, west)
    station.crossover(line.westbound, line.eastbound, west + 70)


def berths(first: int, *tracks: Track) -> None:
    for number, track in enumerate(tracks, first):
        track.berth(number, REACH)


def timing_point(station: Station, west: float, east: float) -> Line:
    line = double_track(station, west, east)
    line.eastbound.reference(1)
    line.westbound.reference(2)
    return line


def m_dorf(station: Station, siding_length: int) -> tuple[Line, Track, Track]:
    """The timetables move trains between track 3 and the main line while others go between 4 and the branch."""
    line = double_track(station, YARD_LINE, half_way("NM", "NMB"))
    crossovers(station, line, -460)
    three = station.loop(line.eastbound, -320, 350)
    four = station.loop(three, -290, 320)
    station.crossover(three, four, 225)
    branch = station.track(290, half_way("NM", "NZB"))
    station.branch(four, branch, WEST)
    crossovers(station, line, 380)
    siding = station.track(-260 - siding_length, -260)
    station.branch(four, siding, EAST)
    siding.put_facing("Shunting_signal", -300, EAST, Name="Ls5")
    berths(1, line.westbound, line.eastbound, three, four)
    throat(line, "NM", WEST, "A")
    throat(line, "NM", EAST, "F")
    single_throat(branch, "NM branch", EAST, "G")
    return line, branch, siding


def m_berg(station: Station) -> Line:
    line = timing_point(station, other_half("NM", "NMB"), half_way("NMB", "NMH"))
    entry_signals(line, WEST, 50, "A")
    entry_signals(line, EAST, 50, "F")
    return line


def m_heim(station: Station) -> tuple[Line, Line]:
    """Westbound trains from the old line cross the eastbound track of the new one on the level."""
    new = timing_point(station, other_half("NMB", "NMH"), half_way("NMH", "NEW"))
    end = half_way("NMH", "NE old")
    old = Line(westbound=station.track(130, end), eastbound=station.track(30, end))
    station.branch(new.eastbound, old.eastbound, WEST)
    station.crossover(new.westbound, new.eastbound, 60)
    station.branch(new.eastbound, old.westbound, WEST)
    throat(new, "NMH", WEST, "A")
    throat(new, "NMH", EAST, "F")
    throat(old, "NMH", EAST, "G", 120)
    return new, old


def crossover_station(station: Station, west: float, east: float, fast_side: int) -> Line:
    line = timing_point(station, west, east)
    crossovers(station, line, 30)
    entry_signals(line, WEST, 120, "A")
    entry_signals(line, EAST, 290, "F")
    ends = {WEST: -20, EAST: 180}
    speed_signs(line, ends[fast_side], fast_side, 160, 250)
    speed_signs(line, ends[-fast_side], -fast_side, 160)
    return line


def e_city(station: Station) -> tuple[Line, Line]:
    new = double_track(station, other_half("NEW", "NE"), half_way("NE", "NEO"))
    new.westbound.berth(5, REACH)
    new.eastbound.berth(8, REACH)
    # Concept 3 has a freight train pass track 6 at 100 km/h.
    station.loop(new.westbound, -260, 260, speed=100).berth(6, REACH, platform=False)
    station.loop(new.eastbound, -260, 260, north=True).berth(7, REACH, platform=False)
    throat(new, "NE", WEST, "B", 160, 250)
    throat(new, "NE", EAST, "G", 160, 250)

    old = double_track(station, other_half("NMH", "NE old"), half_way("NE old", "NEH"))
    crossovers(station, old, -400)
    berths(1, station.loop(old.westbound, -260, 260, north=True), old.westbound, old.eastbound,
           station.loop(old.eastbound, -260, 260))
    crossovers(station, old, 290)
    for number, track in ((2, old.westbound), (3, old.eastbound)):
        track.put_facing("Intermediate_signal", -20, EAST, Name=f"R{number}")
        track.put_facing("Intermediate_signal", 20, WEST, Name=f"S{number}")
    throat(old, "NE old", WEST, "A", 120)
    throat(old, "NE old", EAST, "F", 120)
    return new, old


def e_hausen(station: Station) -> tuple[Line, Line]:
    """The old line runs straight into track 2. Trains from track 5 cross the new line on the level to reach it."""
    new = double_track(station, other_half("NEO", "NEH"), half_way("NEH", "NEWK"))
    start = -other_half("NE old", "NEH")
    old = Line(westbound=station.track(start, -490), eastbound=station.track(start, 260))
    station.branch(new.eastbound, old.westbound, EAST)
    station.crossover(old.eastbound, old.westbound, -560)
    station.crossover(new.eastbound, new.westbound, -460)
    station.crossover(old.eastbound, new.eastbound, -390)
    station.crossover(new.eastbound, old.eastbound, -320)
    station.branch(new.eastbound, old.eastbound, EAST)
    berths(2, old.eastbound, new.eastbound, new.westbound, station.loop(new.westbound, -260, 260, north=True))
    crossovers(station, new, 290)
    throat(new, "NEH", WEST, "A")
    throat(old, "NEH", WEST, "B", 120)
    throat(new, "NEH", EAST, "F")
    return new, old


def d_stadt(station: Station) -> Line:
    line = double_track(station, other_half("NEWK", "ND"), YARD_LINE)
    crossovers(station, line, -400)
    berths(1, line.eastbound, station.loop(line.eastbound, -260, 260, north=True), line.westbound,
           station.loop(line.westbound, -260, 260, north=True))
    crossovers(station, line, 290)
    throat(line, "ND", WEST, "A")
    throat(line, "ND", EAST, "F")
    return line


def branch_station(station: Station, west: float, east: float, loops: dict[int, int]) -> Track:
    """Track 2 runs through. `loops` has the distance to the switches of each other track."""
    main = station.track(-west, east)
    main.berth(2, REACH)
    for number, distance in loops.items():
        station.loop(main, -distance, distance, north=number < 2).berth(number, REACH)
    single_throat(main, station.code, WEST, "A")
    single_throat(main, station.code, EAST, "F")
    return main


def fiddle_yard(station: Station) -> tuple[Line, Track]:
    """A through yard. Its west end leads to D-Stadt and ZSB-Tal, its east end to M-Dorf."""
    line = double_track(station, 1000, 1000)
    for main, numbers in ((line.eastbound, range(6, 0, -1)), (line.westbound, range(7, 16))):
        for rank, number in enumerate(numbers):
            track = station.loop(main, -230 - 30 * rank, 230 + 30 * rank, north=number > 6) if rank else main
            track.berth(number, REACH, exits=("ZL", "ZR"))
    branch = station.track(-1000, -700)
    station.branch(line.eastbound, branch, EAST)
    crossovers(station, line, -660)
    crossovers(station, line, 510)
    for side, name in ((WEST, "A"), (EAST, "F")):
        entry_signals(line, side, 800, name)
        speed_signs(line, side * 730, side, 160)
    branch.signal("B", -800, EAST)
    branch.sign(-730, WEST, 100)
    return line, branch


class Region(NamedTuple):
    """With the tracks at which a line to another region can be joined."""

    stations: list[Station]
    siding: Track  # In M-Dorf.
    branch: Track  # In ZSB-Tal.


def region(prefix: str = "", siding_length: int = 240) -> Region:
    origins = {"NM": 0}
    for (west, east), distance in DISTANCES.items():
        origins.setdefault(east, origins[west] + distance)
    stations: list[Station] = []

    def station(code: str, name: str, switch_speed: int = 40) -> Station:
        stations.append(Station(code, name, origins.get(code, 50_000), switch_speed, code == "NSCH", prefix))
        return stations[-1]

    nm, nm_branch, siding = m_dorf(station("NM", "M-Dorf"), siding_length)
    nmb = m_berg(station("NMB", "M-Berg"))
    nmh, nmh_old = m_heim(station("NMH", "M-Heim"))
    new = crossover_station(station("NEW", "E-City West", 100), other_half("NMH", "NEW"), half_way("NEW", "NE"), EAST)
    ne, ne_old = e_city(station("NE", "E-City"))
    neo = crossover_station(station("NEO", "E-City Ost", 100), other_half("NE", "NEO"), half_way("NEO", "NEH"), WEST)
    neh, neh_old = e_hausen(station("NEH", "E-Hausen"))
    newk = timing_point(station("NEWK", "E-Werk"), other_half("NEH", "NEWK"), half_way("NEWK", "ND"))
    nd = d_stadt(station("ND", "D-Stadt"))
    nzb = branch_station(station("NZB", "ZSB-Berg", 60), other_half("NM", "NZB"), half_way("NZB", "NZT"), {1: 260})
    nzt = branch_station(station("NZT", "ZSB-Tal", 60), other_half("NZB", "NZT"), YARD_LINE, {1: 260, 3: 290})
    yard, yard_branch = fiddle_yard(station("NSCH", "Fiddle yard", 100))

    ring = [yard, nm, nmb, nmh, new, ne, neo, neh, newk, nd, yard]
    for west_line, east_line in [*zip(ring, ring[1:]), (nmh_old, ne_old), (ne_old, neh_old)]:
        connect(west_line, east_line)
    for west_track, east_track in ((nm_branch, nzb), (nzb, nzt), (nzt, yard_branch)):
        border(west_track, east_track, 0)
    return Region(stations, siding, nzt)
