"""Times are seconds since the midnight before the scenario begins."""

import re

DAY_S = 86400


def seconds(time: str | float) -> float:
    """Of `HH:MM` or `HH:MM:SS`. A number stays as it is."""
    if not isinstance(time, str):
        return time
    found = re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", time.strip())
    if not found:
        raise ValueError(f"{time!r} is not a time such as 06:45 or 06:45:30")
    return int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3] or 0)


def clock(time_s: float) -> str:
    """As a 24-hour clock shows it, cut to the second."""
    whole = int(time_s // 1)
    return f"{whole // 3600 % 24:02}:{whole // 60 % 60:02}:{whole % 60:02}"
