#!/usr/bin/env python3
"""Prints docs/figures.md#the-proof: the whole search, and the mistakes that it finds when they are made."""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from elva_runs import ROOT

LAYOUTS = ("loop", "junction", "terminus", "slip", "line", "siding")
BOUNDS = ((2, 1, 1), (3, 1, 0))  # Trains, interventions and irregularities.
MISTAKES = tomllib.loads((ROOT / "tests" / "proof" / "mistakes.toml").read_text(encoding="utf-8"))["mistake"]


def search(program: Path, layout: str, bounds: tuple[int, ...]) -> tuple[bool, int, list[str]]:
    """Whether it is safe, the number of states, and what the program has said."""
    options = [word for name, bound in zip(("--trains", "--interventions", "--irregularities"), bounds)
               for word in (name, str(bound))]
    done = subprocess.run([program, layout, *options], capture_output=True, text=True, check=False)
    states = re.search(r"(\d+) states", done.stdout)
    if done.returncode not in (0, 1) or not states:
        sys.exit(f"{program} has failed with status {done.returncode}: {done.stderr}")
    return done.returncode == 0, int(states[1]), done.stdout.splitlines()


def prove(build: Path) -> bool:
    print("| Trains | Interventions | Irregularities |", " | ".join(LAYOUTS), "|\n" + "|--:" * (3 + len(LAYOUTS)) + "|")
    for bounds in BOUNDS:
        cells = [str(bound) for bound in bounds]
        for layout in LAYOUTS:
            is_safe, states, lines = search(build / "raillab_proof", layout, bounds)
            if not is_safe:
                print("\n".join(lines))
                return False
            cells.append(f"{states:,}")
        print("|", " | ".join(cells), "|", flush=True)
    return True


def with_mistake(mistake: Any) -> str:
    text = (ROOT / "src" / "interlocking" / mistake["file"]).read_text(encoding="utf-8")
    right = r"\s+".join(map(re.escape, mistake["right"].split()))
    changed, count = re.subn(right, lambda _: str(mistake["wrong"]), str(text))
    if count != 1:
        sys.exit(f"mistakes.toml: the code for '{mistake['name']}' is in {mistake['file']} {count} times")
    return changed


def compile_part(build: Path, source: Path) -> None:
    commands = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    words = shlex.split(next(each["command"] for each in commands if "raillab_interlocking" in each["command"]))
    subprocess.run([*words[:words.index("-o")], "-O1", "-w", "-o", source.with_suffix(".o"), "-c", source],
                   cwd=build, check=True)


def find_mistakes(build: Path) -> bool:
    """Links the search anew for each mistake, with the interlocking's files as single objects."""
    link = subprocess.check_output(["ninja", "-t", "commands", "-s", "raillab_proof"], cwd=build, text=True)
    print("| Mistake | Layout | Moves | What is found |\n|---|---|--:|---|")
    are_all_found = True
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(ROOT / "src" / "interlocking", Path(scratch) / "interlocking"))
        for source in folder.glob("*.cpp"):
            compile_part(build, source)
        for mistake in MISTAKES:
            source = folder / f"wrong_{mistake['file']}"
            source.write_text(with_mistake(mistake), encoding="utf-8")
            compile_part(build, source)
            objects = [each for each in folder.glob("*.o") if each.stem != Path(mistake["file"]).stem]
            program = folder / "search"
            subprocess.run(link.replace("-o raillab_proof", shlex.join(["-o", str(program), *map(str, objects)])),
                           shell=True, cwd=build, check=True)
            source.with_suffix(".o").unlink()
            is_safe, _, lines = search(program, mistake["layout"], BOUNDS[0] if "bounds" not in mistake
                                       else tuple(mistake["bounds"]))
            found = "NOTHING" if is_safe else re.split(r"depth \d+: ", lines[0])[1]
            print(f"| {mistake['name']} | {mistake['layout']} | {len(lines) - 1} | {found} |", flush=True)
            are_all_found = are_all_found and not is_safe
    return are_all_found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=("states", "mistakes"))
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the folder with raillab_proof")
    given = parser.parse_args()
    return 0 if (prove if given.table == "states" else find_mistakes)(given.build) else 1


if __name__ == "__main__":
    sys.exit(main())
