#!/usr/bin/env python3
"""Measures the Python package on concept 2 of the ELVA, on one core; or with --examples, its examples."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

from elva_runs import RAILLAB, ROOT, clock

os.environ["RAILLAB"] = RAILLAB
os.environ["PYTHONPATH"] = str(ROOT / "tools/python")
sys.path[:0] = [str(ROOT / "tools/python"), str(ROOT / "tools/python/examples")]

import raillab  # noqa: E402

SCENARIO = "elva/concept-2"
ROUNDS = 15
DRAWS = 20
FIRST_SEED = 5001


def median_time(action: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        action()
        return time.perf_counter() - began

    return statistics.median(once() for _ in range(ROUNDS))


def speed() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with raillab.Lab(SCENARIO, delays="case-03") as lab:
        def day(look: Callable[[], object]) -> int:
            lab.reset()
            steps = 0
            while not lab.finished:
                look()
                lab.step()
                steps += 1
            return steps

        def run() -> None:
            subprocess.run([RAILLAB, "run", SCENARIO, "--delays=case-03"], capture_output=True, check=True)

        steps = day(lambda: None)
        print(f"raillab run takes {median_time(run):.3f} s for these {steps} steps")
        print(f"With the state: {steps / median_time(lambda: day(lambda: lab.state.trains)):.0f} steps a second")
        print(f"With the forecast: {steps / median_time(lambda: day(lambda: lab.forecast().runs)):.0f} steps a second")
        print(f"A reset with new delays: {1000 * median_time(lambda: lab.reset(1)):.1f} ms")
        lab.run("08:00")
        print(f"A branch, with closing it: {1000 * median_time(lambda: lab.branch().close()):.1f} ms")
        print(f"A score: {1000 * median_time(lab.score):.1f} ms")


def examples() -> None:
    import learning
    import rollout

    with tempfile.TemporaryDirectory() as folder:
        study = raillab.study(SCENARIO, ["none", "priority"], folder, draws=DRAWS, seed=FIRST_SEED,
                              commands={"priority": ROOT / "tools/python/examples/priority.py"})
        sums = {name: sum(row["weighted_final_delay_s"] for row in study.rows() if row["dispatcher"] == name)
                for name in ("floor", "none", "priority")}
    with raillab.Lab(SCENARIO) as lab:
        began = time.monotonic()
        weights = learning.learn(lab, 10)
        print(f"Learning from ten days takes {time.monotonic() - began:.0f} s")
        dispatchers: dict[str, Callable[[], None]] = {"rollout": lambda: rollout.dispatch(lab),
                                                      "learning": lambda: learning.dispatch(lab, weights)}
        for name, dispatch in dispatchers.items():
            sums[name] = 0
            for seed in range(FIRST_SEED, FIRST_SEED + DRAWS):
                lab.reset(seed)
                dispatch()
                sums[name] += lab.summary["weighted_final_delay_s"]
    for name, total in sums.items():
        print(f"{name}: {clock(total)}, {(sums['none'] - total) / (sums['none'] - sums['floor']):.0%} removed")


if __name__ == "__main__":
    examples() if "--examples" in sys.argv else speed()
