"""A priority rule that reroutes: the heavier train is not to wait for the lighter one.

    raillab run elva/concept-2 --delays case-03 --lockstep &
    python3 priority.py
"""

import sys

import raillab

LOOKAHEAD_S = 900
LEAST_OVERLAP_S = 10
LEAST_GAIN_S = 30


def resolve(lab: raillab.Lab, conflict: raillab.Conflict) -> None:
    """Holds the lighter train or sends either another way, whichever is expected to save the most."""
    lighter = min(conflict.first, conflict.second, key=lambda party: party.weight)
    options = [option for option in lab.options(conflict) if option.kind == "route" or option.train == lighter.train]
    costs = {option: lab.score([option]).weighted_final_delay_s for option in options}
    if costs and min(costs.values()) < lab.score().weighted_final_delay_s - LEAST_GAIN_S:
        lab.send([min(costs, key=costs.__getitem__)])


def dispatch(lab: raillab.Lab) -> None:
    looked_at = set()
    while not lab.finished:
        for conflict in lab.forecast(LOOKAHEAD_S).conflicts:
            # A conflict is looked at again once it has moved by two minutes.
            key = (conflict.first.train, conflict.second.train, conflict.circuit, conflict.begin_s // 120)
            if conflict.overlap_s >= LEAST_OVERLAP_S and key not in looked_at:
                looked_at.add(key)
                resolve(lab, conflict)
        if not lab.finished:
            lab.step()


if __name__ == "__main__":
    with raillab.Lab.join(*sys.argv[1:2]) as joined:
        dispatch(joined)
        print(f"Weighted final delay: {joined.summary['weighted_final_delay_s']:.0f} s")
