"""Runs the bundled ELVA scenarios on build/raillab, for the scripts that measure."""

import csv
import json
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
RAILLAB = str(ROOT / "build" / "raillab")
ELVA = ROOT / "resources" / "scenarios" / "elva"
CONCEPTS = (1, 2, 3)

Row = dict[str, str]


def seconds(text: str) -> float:
    hours, minutes, rest = text.split(":")
    return int(hours) * 3600 + int(minutes) * 60 + float(rest)


def clock(time: float) -> str:
    whole = round(time)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def cases(concept: int) -> list[str]:
    return sorted(path.stem for path in (ELVA / f"concept-{concept}" / "delays").iterdir())


def run(concept: int | str, *options: str) -> Any:
    """Of that concept, or of any scenario by its name: the summary, and under "remarks" what went to standard error."""
    scenario = f"elva/concept-{concept}" if isinstance(concept, int) else concept
    done = subprocess.run([RAILLAB, "run", scenario, "--json", *options], capture_output=True, text=True, check=False)
    if not done.stdout:
        raise RuntimeError(f"{scenario} {' '.join(options)}: {done.stderr}")
    return json.loads(done.stdout) | {"remarks": done.stderr}
