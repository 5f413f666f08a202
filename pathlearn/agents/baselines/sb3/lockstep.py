"""Many copies of an env, stepped in rounds. A budget may end, and go on, in the middle of one."""

from typing import Any, NamedTuple

import numpy as np
from gymnasium.wrappers import OrderEnforcing, PassiveEnvChecker

from pathlearn.agents.links.spaces import wrappers_of
from pathlearn.support.types import Array, Env, Observation
from pathlearn.task import Task


class Round(NamedTuple):
    """One step of each env. `last_seen` has the final observations of the episodes that ended."""

    tails: Array
    rewards: Array
    penalties: Array
    terminated: Array
    truncated: Array
    arrived: Array
    last_seen: dict[int, Observation]


def why_not_vectorised(env: Env, task: Task) -> str | None:
    for wrapper in wrappers_of(env):
        only_checks = type(wrapper) in (OrderEnforcing, PassiveEnvChecker)
        if not (only_checks or hasattr(wrapper, "vectorised")):
            return f"the copies would not pass through the wrapper {type(wrapper).__name__}"
    if not hasattr(env.unwrapped, "vectorised"):
        return "only pathlearn's envs have a native vector env"
    if task.can_change:
        return "each copy would follow the world's changes by a clock of its own"
    return None


class Lockstep:
    """`observations`, `masks` and `nodes` say where each copy is, between two rounds."""

    def __init__(self, env: Env, count: int, seed: int) -> None:
        self._envs: Any = env.get_wrapper_attr("vectorised")(count)
        self._look(*self._envs.reset(seed=seed))
        self.count, self.moved = count, 0

    def step(self, actions: Array, most: int) -> tuple[int, Round | None]:
        """Move up to `most` more copies. Return how many moved, and the round if it is complete."""
        first, last = self.moved, min(self.moved + most, self.count)
        if last - first == self.count:
            seen, *outcome, info = self._envs.step(actions)
        else:
            only = np.zeros(self.count, bool)
            only[first:last] = True
            seen, *outcome, info = self._envs.step(actions, only=only)
        if not first:
            numbers, flags = np.zeros((2, self.count)), np.zeros((3, self.count), bool)
            self._round = Round(
                self.nodes, numbers[0], numbers[1], flags[0], flags[1], flags[2], {}
            )
        part, whole = slice(first, last), self._round
        whole.rewards[part], whole.terminated[part], whole.truncated[part] = (
            each[part] for each in outcome
        )
        whole.penalties[part] = info["penalty"][part]
        for i in (first + (whole.terminated | whole.truncated)[part].nonzero()[0]).tolist():
            final = info["final_info"]
            whole.penalties[i], whole.arrived[i] = final["penalty"][i], final["is_success"][i]
            whole.last_seen[i] = info["final_obs"][i]
        self.moved = last % self.count
        if self.moved:
            return last - first, None
        self._look(seen, info)
        return last - first, whole

    def _look(self, observations: Observation, info: dict[str, Array]) -> None:
        self.observations, self.masks, self.nodes = observations, info["action_mask"], info["node"]
