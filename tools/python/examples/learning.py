"""A small policy, learned with NumPy: a linear model of what each option saves, fitted to rollouts.

    python3 learning.py elva/concept-2 20
"""

import sys

import numpy
from numpy.typing import NDArray

import raillab
from raillab.decisions import features

ROLLOUT_S = 1500
RIDGE = 1.0
LEAST_GAIN = 0.05
FIRST_TEST_SEED = 1001

Vector = NDArray[numpy.float64]


def describe(lab: raillab.Lab, choice: raillab.Choice, option: raillab.Option, expected_s: float) -> Vector:
    """What the forecast promises, and how far that holds in such a conflict. Delays are in tens of minutes."""
    promised = numpy.clip((expected_s - lab.score([option]).weighted_final_delay_s) / 600, -3, 3)
    traits = numpy.array([1, option.kind == "route", option.kind == "hurry", *features(lab, choice)[:5]])
    return numpy.concatenate([traits, promised * traits])


def outcome(lab: raillab.Lab, options: list[raillab.Option]) -> float:
    with lab.branch("punctual", seed=1) as branch:
        branch.step(options)
        branch.run(until=lab.time_s + ROLLOUT_S)
        return branch.score().weighted_final_delay_s / 600


def learn(lab: raillab.Lab, episodes: int) -> Vector:
    inputs: list[Vector] = []
    gains: list[float] = []
    for seed in range(1, episodes + 1):
        lab.reset(seed)
        for choice in raillab.choices(lab):
            expected_s, alone = lab.score().weighted_final_delay_s, outcome(lab, [])
            tried = {option: alone - outcome(lab, [option]) for option in choice.options.values()}
            inputs += [describe(lab, choice, option, expected_s) for option in tried]
            gains += tried.values()
            if max(tried.values()) > LEAST_GAIN:
                lab.send([max(tried, key=tried.__getitem__)])
    x, y = numpy.array(inputs), numpy.clip(gains, -3, 3)
    return numpy.linalg.solve(x.T @ x + RIDGE * numpy.eye(x.shape[1]), x.T @ y)


def dispatch(lab: raillab.Lab, weights: Vector) -> None:
    for choice in raillab.choices(lab):
        expected_s = lab.score().weighted_final_delay_s
        gains = {each: float(weights @ describe(lab, choice, each, expected_s)) for each in choice.options.values()}
        if max(gains.values()) > LEAST_GAIN:
            lab.send([max(gains, key=gains.__getitem__)])


def main(scenario: str, episodes: int) -> None:
    with raillab.Lab(scenario) as lab:
        weights = learn(lab, episodes)
        alone = learned = 0.0
        for seed in range(FIRST_TEST_SEED, FIRST_TEST_SEED + episodes):
            lab.reset(seed)
            lab.run()
            alone += lab.summary["weighted_final_delay_s"]
            lab.reset(seed)
            dispatch(lab, weights)
            learned += lab.summary["weighted_final_delay_s"]
    print(f"Left alone: {alone:.0f} s\nWith the policy: {learned:.0f} s")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]))
