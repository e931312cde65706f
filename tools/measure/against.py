#!/usr/bin/env python3
"""Prints docs/figures.md#against-the-release: the wall times of build/raillab, as ratios to those of another build."""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from elva_runs import RAILLAB, ROOT

CASE = "run elva/concept-2 --delays case-03"
# Each with its number of rounds. The commands run in a scratch folder.
COMMANDS = {
    "check elva/concept-2": 21,
    CASE: 21,
    CASE + " --out out": 21,
    CASE + " --faults faults.toml": 7,
    CASE + " --dispatcher auto": 3,
    CASE + " --advice corridor": 3,
    "run metro": 21,
    "run ten-regions": 5,
    "study elva/concept-2 --draws 30 --dispatchers none --jobs 2 --out out": 3,
}


def seconds_for(program: str, command: str, folder: Path) -> float:
    shutil.rmtree(folder / "out", ignore_errors=True)
    start = time.perf_counter()
    done = subprocess.run([program, *command.split()], cwd=folder, capture_output=True, text=True, check=False)
    if not done.stdout:
        sys.exit(f"{program} {command}: {done.stderr}")
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the program raillab of the other build")
    programs = (str(parser.parse_args().other.resolve()), RAILLAB)
    print("| Command | Other | This | Ratio |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run([sys.executable, ROOT / "tools" / "scenarios" / "network.py", folder / "ten-regions"],
                       check=True, capture_output=True)
        (folder / "faults.toml").write_bytes((ROOT / "config" / "faults.toml").read_bytes())
        for command, rounds in COMMANDS.items():
            times = [[seconds_for(program, command, folder) for program in programs] for _ in range(rounds)]
            other, this = (statistics.median(column) for column in zip(*times))
            print(f"| `{command}` | {other:.3f} s | {this:.3f} s | {this / other:.2f} |", flush=True)


if __name__ == "__main__":
    main()
