"""A priority rule that reroutes: the heavier train is not to wait for the lighter one.

    raillab run elva/concept-2 --delays case-03 --lockstep &
    python3 priority.py
"""

import sys

import raillab

HURRY_AHEAD_S = 1800
ACT_AHEAD_S = 900
LEAST_OVERLAP_S = 10
LEAST_GAIN_S = 30


def take_best(lab: raillab.Lab, options: list[raillab.Option]) -> None:
    costs = {option: lab.score([option]).weighted_final_delay_s for option in options}
    if costs and min(costs.values()) < lab.score().weighted_final_delay_s - LEAST_GAIN_S:
        lab.send([min(costs, key=costs.__getitem__)])


def resolve(lab: raillab.Lab, conflict: raillab.Conflict, is_near: bool) -> None:
    """Either train may hurry. Once the conflict is near, either may be rerouted, or the lighter one held."""
    lighter = min(conflict.first, conflict.second, key=lambda party: party.weight).train
    take_best(lab, [option for option in lab.options(conflict, None if is_near else ["hurry"])
                    if option.kind != "order" or option.train == lighter])


def dispatch(lab: raillab.Lab) -> None:
    looked_at = set()
    while not lab.finished:
        for order in lab.state.orders:  # The train that was to go first may have been delayed since.
            if (held := lab.state.trains.get(order.second_train)) and held.cleared_to == order.second_signal:
                take_best(lab, [raillab.Option("order", held.train, "", (order.cancelled(),))])
        for conflict in lab.forecast(HURRY_AHEAD_S).conflicts:
            is_near = conflict.begin_s < lab.time_s + ACT_AHEAD_S
            key = (conflict.first.train, conflict.second.train, conflict.circuit, is_near and conflict.begin_s // 120)
            if conflict.overlap_s >= LEAST_OVERLAP_S and key not in looked_at:
                looked_at.add(key)
                resolve(lab, conflict, is_near)
        lab.step()


if __name__ == "__main__":
    with raillab.Lab.join(*sys.argv[1:2]) as joined:
        dispatch(joined)
        print(f"Weighted final delay: {joined.summary['weighted_final_delay_s']:.0f} s")
