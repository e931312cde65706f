"""A rollout dispatcher: it tries each option in branches of the lab, and takes the one that ends best.

    python3 rollout.py elva/concept-2 case-03
"""

import sys

import raillab

FUTURES = 2
CANDIDATES = 3
ROLLOUT_S = 1200
LEAST_GAIN_S = 60


def cost_of(lab: raillab.Lab, options: list[raillab.Option]) -> float:
    """Every candidate meets the same drawn futures, so that luck does not decide between them."""
    total = 0.0
    for seed in range(FUTURES):
        with lab.branch(seed=seed) as branch:
            branch.step(options)
            branch.run(until=lab.time_s + ROLLOUT_S)
            total += branch.score().weighted_final_delay_s
    return total / FUTURES


def dispatch(lab: raillab.Lab) -> None:
    for choice in raillab.choices(lab):
        likely = sorted(choice.options.values(), key=lambda option: lab.score([option]))[:CANDIDATES]
        costs = {option: cost_of(lab, [option]) for option in likely}
        best = min(likely, key=costs.__getitem__)
        if costs[best] < cost_of(lab, []) - LEAST_GAIN_S:
            lab.send([best])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    scenario, delays = sys.argv[1:]
    with raillab.Lab(scenario, delays=delays) as own:
        own.run()
        print(f"Left alone: {own.summary['weighted_final_delay_s']:.0f} s")
        own.reset()
        dispatch(own)
        print(f"With rollouts: {own.summary['weighted_final_delay_s']:.0f} s")
