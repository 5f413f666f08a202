"""What both kinds of link offer an agent."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

from gymnasium.wrappers import NormalizeReward

from pathlearn.agents.experience import Move, Route, View
from pathlearn.agents.links.spaces import wrappers_of
from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Array, Env, Observation, Saved
from pathlearn.task import Task


class Link(ABC):
    """Agents number actions from 0, and `actions[i]` is what `env` takes for action i.

    `is_repeatable` holds until an action is seen to do or to pay something else than it did before.
    `pays_lengths` holds while rewards are in proportion to the task's own lengths, none of which is
    negative; `reward_scale` is that proportion, once it is known. With `needs_fixed_moves`, a
    random move is an error and not just a note.
    """

    actions: list[int] | list[Array]
    pays_lengths: bool
    reward_scale = 0.0

    def __init__(self, env: Env, *, needs_fixed_moves: bool) -> None:
        self.env, self.is_repeatable = env, True
        self._needs_fixed_moves = needs_fixed_moves
        self._normalisers = [each for each in wrappers_of(env) if isinstance(each, NormalizeReward)]

    @property
    @abstractmethod
    def task(self) -> Task: ...

    @property
    @abstractmethod
    def fingerprint(self) -> str:
        """Tells this world from another."""

    @property
    def is_trusted(self) -> bool:
        """May an agent that has tried every action take the world as known?"""
        return self.is_repeatable

    @abstractmethod
    def reset(self, seed: int | None) -> View: ...

    @abstractmethod
    def step(self, before: View, action: int) -> Move | None:
        """Return None if the step shows that the episode was not the agent's own."""

    def blocked_neighbours(self) -> Array | None:
        """With a chart: for each action of the latest view, does it lead to a blocked place?"""
        return None

    @abstractmethod
    def resume_episode(self) -> bool:
        """Say whether the env is where the agent left it."""

    @abstractmethod
    def view_of(self, observation: Observation) -> View:
        """The view that an observation stands for, outside learning."""

    def mask_of(self, observation: Observation) -> Array:
        """Its mask alone, which an observation may show even if it does not show the node."""
        return self.view_of(observation).mask

    @abstractmethod
    def rehearse(self, policy: Callable[[View], int]) -> Route | None:
        """Where a fixed policy leads, if that is the goal. It takes no step in the env."""

    @abstractmethod
    def saved_state(self) -> Saved:
        """The keys "env" and "link" of a saved agent."""

    @abstractmethod
    def restore(self, saved: Saved, seed: int) -> bool:
        """Return False if the env was given another start or goal than the saved ones."""

    def in_fixed_units(self, reward: float) -> float:
        """Undo `NormalizeReward`, whose drifting scale would make early edges look longer."""
        for each in self._normalisers:
            reward *= math.sqrt(each.return_rms.var + each.epsilon)
        return reward

    @staticmethod
    def _refuse_unless_finite(reward: float) -> None:
        if not math.isfinite(reward):
            raise InputError(f"a step paid the reward {reward}, and an agent needs a finite one")

    def _moves_are_random(self, evidence: str) -> None:
        was_repeatable, self.is_repeatable = self.is_repeatable, False
        message = f"this env's moves are random, or depend on more than the agent sees: {evidence}"
        if self._needs_fixed_moves:
            raise InputError(f"{message}. This agent plans fixed routes; q-learning does not")
        if was_repeatable:
            note(f"{message}. A plan then shows only one of the ways that the policy may go")

    def _compare_rewards(self, first: float, latest: float) -> None:
        if self.is_repeatable and not math.isclose(first, latest, rel_tol=1e-6):
            self.is_repeatable = False
            note(
                f"this env's rewards are random or drift: one move paid {first:g} and then "
                f"{latest:g}. The agent keeps learning, and will not claim to have converged"
            )
