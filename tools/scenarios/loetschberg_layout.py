"""A line like the Lötschberg base tunnel. docs/research/energy.md says what is published, and what is chosen.

Places are metres from the north portal, and EAST stands for southbound.
"""

from track_plan import EAST, WEST, Station, Track, border

TUNNEL = 34_600
NORTH_SWITCH = 1_600
SOUTH_SWITCH = NORTH_SWITCH + 19_000
SUMMIT = 17_300
BLOCKS = 18  # On the single track.
OUTSIDE_SPEED = 100
TUNNEL_SPEED = 250
SWITCH_SPEED = 180


def blocks(track: Track, facing: int, places: list[int], letter: str) -> None:
    for number, at in enumerate(places, 1):
        track.signal(f"{letter}{number}", at, facing)


def gradient(track: Track, at: int, north: int, south: int) -> None:
    """`north` and `south` are the rises per mille on either side, for a southbound train."""
    track.put("Gradient", at, Ascending=str(south), Descending=str(-north))


def portal(station: Station, side: int) -> tuple[Track, Track]:
    """From an open border to the tunnel, whose portal is 1.5 km from the reference points."""
    tracks = [station.track(*sorted((side * 4000, -side * 2000))) for _ in range(2)]
    for number, (track, facing) in enumerate(zip(tracks, (EAST, WEST)), 1):
        track.reference(number)
        end = track.end(side)
        end.tag, end.fields = "Operating_station_border", {"Name": f"{station.code}{number}"}
        blocks(track, facing, [facing * 200, side * 2500][::1 if facing == side else -1], "SN"[facing == WEST])
        track.sign(-side * 1500, -side, TUNNEL_SPEED)
        track.sign(-side * 1500, side, OUTSIDE_SPEED)
        gradient(track, -side * 1500, *((0, 3) if side == WEST else (-10, 0)))
    return tracks[0], tracks[1]


def junction(station: Station, side: int, double: int) -> tuple[Track, Track]:
    """The double track lies on `side`, and reaches so far. Northbound trains take the switch diverging."""
    main = station.track(*sorted((side * double, -side * 500)))
    other = station.track(*sorted((side * double, side * 300)))
    station.branch(main, other, -side)
    main.reference(1)
    approach, departure = (main, other) if side == WEST else (other, main)
    places = list(range(450, double, 1750))
    blocks(approach, -side, [side * at for at in places], "SN"[side == EAST])
    blocks(departure, side, [side * (at + 550) for at in places if at + 600 < double], "SN"[side == WEST])
    return main, other


def build() -> list[Station]:
    # Each junction has its reference point on the single track, 300 m from its switch.
    north, south = NORTH_SWITCH + 300, SOUTH_SWITCH - 300
    middle = (north + south) // 2
    stations = [Station(code, name, origin, SWITCH_SPEED) for code, name, origin in (
        ("FR", "Frutigen", -1500), ("W44", "North junction", north), ("MI", "Single track", middle),
        ("W60", "South junction", south), ("RA", "Raron", TUNNEL + 1500))]
    frutigen, raron = portal(stations[0], WEST), portal(stations[4], EAST)
    w44, w60 = junction(stations[1], WEST, north - 500), junction(stations[3], EAST, TUNNEL - 500 - south)

    single = stations[2].track(north + 500 - middle, south - 500 - middle)
    single.reference(1)
    gradient(single, SUMMIT - middle, 3, -10)
    places = [NORTH_SWITCH + (SOUTH_SWITCH - NORTH_SWITCH) * block // BLOCKS - middle for block in range(1, BLOCKS)]
    blocks(single, EAST, [at - 20 for at in places], "S")
    blocks(single, WEST, [at + 20 for at in reversed(places)], "N")

    for near, far in ((frutigen, w44), (w60, raron)):
        border(near[0], far[0], 1, EAST)
        border(near[1], far[1], 2, WEST)
    border(w44[0], single, 0)
    border(single, w60[0], 0)
    return stations
