#!/usr/bin/env python3
"""Measures the table of scales in docs/figures.md#forecast-scales, on ten times the ELVA."""

import subprocess
import sys
import tempfile
from pathlib import Path

from elva_runs import ROOT


def in_first_region(case: Path) -> str:
    """A delay table of concept 2, with the names that the ring gives that region's trains and stations."""
    header, *lines = case.read_text().splitlines()
    train, entry, *stations = header.split(",")
    return "\n".join([",".join([train, entry, *(f"1-{code}" for code in stations)]), *(f"1-{line}" for line in lines)])


if __name__ == "__main__":
    subprocess.run(["bash", "-c", f'source "{ROOT}/tools/setup.sh" && install "${{test_packages[@]}}" && '
                    "build build scale_benchmark"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        ring, late = Path(scratch, "ring"), Path(scratch, "late.csv")
        subprocess.run([sys.executable, "-B", ROOT / "tools/scenarios/network.py", ring, "--regions", "10"], check=True)
        late.write_text(in_first_region(ROOT / "resources/scenarios/elva/concept-2/delays/case-03.csv"))
        for title, delays in (("Case 3 in one region", str(late)), ("Drawn delays everywhere", "draw")):
            print(title, flush=True)
            subprocess.run([ROOT / "build/scale_benchmark", ring, delays], check=True)
