"""The Gymnasium environment `raillab/Dispatch-v0`, which importing this module registers."""

from collections.abc import Callable
from typing import Any

import gymnasium
import numpy

from .decisions import ACTIONS, LEAVE, Choice, choices, features
from .lab import Lab
from .process import FilePath

FEATURES = 10
LARGEST_FEATURE = 10

Observe = Callable[[Lab, Choice | None], Any]
Reward = Callable[[Lab, Choice | None, int], float]


def observe_features(lab: Lab, choice: Choice | None) -> Any:
    values = features(lab, choice) if choice else [0.0] * FEATURES
    return numpy.clip(numpy.array(values, dtype=numpy.float32), -LARGEST_FEATURE, LARGEST_FEATURE)


class DispatchEnv(gymnasium.Env[Any, int]):
    """Each step settles one conflict, and runs to the next. The actions are those of `raillab.decisions`.

    An action that the mask forbids leaves the conflict alone. `observe(lab, choice)` and `observation_space` replace
    the observation; the choice is None at the end. `reward(lab, choice, action)` is called after the step, with the
    choice that was settled. By default the reward is the fall of the expected weighted final delay, in hours, so an
    episode's rewards add up to what was expected at its first choice less what came. Other arguments go to `Lab`.
    Without `delays`, each episode has delays drawn anew.
    """

    metadata = {"render_modes": ["svg"], "render_fps": 1}

    def __init__(self, scenario: FilePath = "elva/concept-2", *, observe: Observe = observe_features,
                 observation_space: Any = None, reward: Reward | None = None, lookahead_s: float = 600,
                 render_mode: str | None = None, **options: Any) -> None:
        self.action_space = gymnasium.spaces.Discrete(ACTIONS)
        self.observation_space = observation_space if observation_space is not None else gymnasium.spaces.Box(
            -LARGEST_FEATURE, LARGEST_FEATURE, (FEATURES,), numpy.float32)
        self.render_mode = render_mode
        self.lab = Lab(scenario, **options)
        self.choice: Choice | None = None
        self._draws = options.get("delays") is None
        self._observe = observe
        self._reward = reward or self._delay_saved
        self._lookahead_s = lookahead_s
        self._choices = choices(self.lab, lookahead_s)
        self._expected_s = 0.0

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        draw = int(self.np_random.integers(2**32)) if seed is None else seed
        self.lab.reset(draw if self._draws else None)
        self._choices = choices(self.lab, self._lookahead_s)
        self.choice = next(self._choices, None)
        self._expected_s = self.lab.score().weighted_final_delay_s
        return self._observe(self.lab, self.choice), self._info()

    def step(self, action: int) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        settled = self.choice
        option = settled.options.get(int(action)) if settled and not self.lab.finished else None
        refusals = self.lab.send([option]) if option else []
        self.choice = next(self._choices, None)
        info = self._info() | {"refusals": [each.reason for each in refusals]}
        reward = self._reward(self.lab, settled, int(action))
        return self._observe(self.lab, self.choice), reward, self.lab.finished, False, info

    def action_masks(self) -> Any:
        """Under the name that MaskablePPO looks for."""
        return numpy.array(self.choice.mask() if self.choice else [each == LEAVE for each in range(ACTIONS)])

    def render(self) -> Any:
        return self.lab.graph().svg if self.render_mode else None

    def close(self) -> None:
        self.lab.close()

    def _info(self) -> dict[str, Any]:
        info = {"action_mask": self.action_masks().astype(numpy.int8), "time_s": self.lab.time_s}
        return info | {"summary": self.lab.summary} if self.lab.finished else info

    def _delay_saved(self, lab: Lab, _choice: Choice | None, _action: int) -> float:
        before, self._expected_s = self._expected_s, lab.score().weighted_final_delay_s
        return (before - self._expected_s) / 3600


gymnasium.register("raillab/Dispatch-v0", entry_point=DispatchEnv)
