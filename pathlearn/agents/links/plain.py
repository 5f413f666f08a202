"""The link to any Gymnasium env with discrete observations and actions."""

import dataclasses
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gymnasium import ActionWrapper, spaces

from pathlearn.agents.experience import Move, Route, View
from pathlearn.agents.links.link import Link
from pathlearn.agents.links.spaces import all_actions, is_discrete, numbers_of, wrappers_of
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError, note
from pathlearn.support.types import Env, Info, Label, Observation, Saved
from pathlearn.task import NO_NODE, Task

# Such an env does not say that it is deterministic, so it must show it. A slip on 1% of moves
# escapes this many repeats once in 20,000 times.
_REPEATS_TO_TRUST = 1000
_DOUBTS_TO_NOTE = 20


class _Outcome(NamedTuple):
    node: int
    terminated: bool
    reward: float
    # The first step of a call to `learn` is unsure: someone may have used the env in between.
    is_sure: bool


class PlainLink(Link):
    """Its task is made from the spaces. The start is that of the first episode.

    A `Discrete` observation is its own label. Any other is labelled by the tuple of its numbers,
    and gets its node when it is first seen.
    """

    pays_lengths = False

    def __init__(self, env: Env, *, needs_fixed_moves: bool) -> None:
        super().__init__(env, needs_fixed_moves=needs_fixed_moves)
        self.actions, space = all_actions(env.action_space), env.observation_space
        if not is_discrete(space):
            raise InputError(f"an agent needs discrete observations, and this env's are {space}")
        self._nodes: dict[Label, int] = {}
        self._labels: range | list[Label] = []
        if isinstance(space, spaces.Discrete):
            self._labels = range(int(space.start), int(space.start + space.n))
        self._task = Task(self._labels, NO_NODE, NO_NODE, self._node_of, self._node_of)
        self._all_allowed = np.ones(len(self.actions), np.int8)
        # Behind an action wrapper, the env's masks would speak of other actions than the agent's.
        self._takes_masks = not any(isinstance(each, ActionWrapper) for each in wrappers_of(env))
        self._views: dict[int, View] = {}
        self._outcomes: dict[tuple[int, int], _Outcome] = {}
        self._repeats = self._doubts = 0
        self._is_sure = self._was_lent = False

    @property
    def task(self) -> Task:
        return self._task

    @property
    def fingerprint(self) -> str:
        env, spec = self.env, self.env.unwrapped.spec
        options = {} if spec is None else spec.kwargs | {"id": spec.id, "render_mode": None}
        about = repr([env.observation_space, env.action_space, sorted(options.items())])
        return digest(re.sub(r" at 0x\w+", "", about))

    @property
    def is_trusted(self) -> bool:
        return self.is_repeatable and self._repeats >= _REPEATS_TO_TRUST

    def reset(self, seed: int | None) -> View:
        view, self._is_sure = self._view(*self.env.reset(seed=seed)), True
        if self._task.start == NO_NODE:
            self._task = dataclasses.replace(self._task, start=view.node)
        return view

    def step(self, before: View, action: int) -> Move | None:
        observation, paid, terminated, truncated, info = self.env.step(self.actions[action])
        after, reward = self._view(observation, info), self.in_fixed_units(float(paid))
        self._refuse_unless_finite(reward)
        outcome = _Outcome(after.node, bool(terminated), reward, self._is_sure)
        self._is_sure = True
        if not self._accept(before.node, action, outcome):
            return None
        is_cut_short = bool(truncated and not terminated)
        return Move(before, action, float(paid), -reward, after, outcome.terminated, is_cut_short)

    def resume_episode(self) -> bool:
        was_lent, self._was_lent, self._is_sure = self._was_lent, False, False
        return not was_lent

    def view_of(self, observation: Observation) -> View:
        self._was_lent = True  # Whoever asks for predictions is likely to be stepping the env.
        node = self._node_of(observation)
        known = self._views.get(node)
        return View(node, observation, self._all_allowed if known is None else known.mask)

    def rehearse(self, policy: Callable[[View], int]) -> Route | None:
        """Follow the policy through the moves made so far, to any ending."""
        chosen: dict[int, int] = {}
        node = self._task.start
        while node in self._views and node not in chosen:
            chosen[node] = int(policy(self._views[node]))
            if (outcome := self._outcomes.get((node, chosen[node]))) is None:
                break
            if outcome.terminated:
                return Route([*chosen, outcome.node], [*chosen.values()])
            node = outcome.node
        return None

    def saved_state(self) -> Saved:
        views = self._views.values()
        outcomes = [(*pair, *outcome) for pair, outcome in self._outcomes.items()]
        memory = {
            "start": self._task.start,
            "labels": list(self._nodes),
            "nodes": np.array(list(self._views), np.int64),
            "masks": np.array([view.mask for view in views], np.int8),
            "outcomes": np.array(outcomes, float),
            "trust": [self.is_repeatable, self._repeats],
        }
        return {"env": None, "link": memory}

    def restore(self, saved: Saved, seed: int) -> bool:
        """The env's own state cannot be saved, so learning goes on with a new episode."""
        memory = saved["link"]
        for label in memory["labels"]:
            self._node_of(label)
        self._task = dataclasses.replace(self._task, start=memory["start"])
        self.is_repeatable, self._repeats = memory["trust"]
        for node, mask in zip(memory["nodes"].tolist(), memory["masks"], strict=True):
            self._views[node] = View(node, self._observation_of(node), mask)
        for node, action, head, ends, reward, is_sure in memory["outcomes"].tolist():
            outcome = _Outcome(int(head), bool(ends), reward, bool(is_sure))
            self._outcomes[int(node), int(action)] = outcome
        self.env.reset(seed=seed)
        self._was_lent = True
        return True

    def _accept(self, node: int, action: int, outcome: _Outcome) -> bool:
        """Hold an outcome against the last of the same action. Say whether to believe it."""
        known = self._outcomes.setdefault((node, action), outcome)
        if known is outcome:
            return True
        if known.is_sure and outcome.is_sure:
            if known[:2] != outcome[:2]:
                label, first, latest = (self._labels[n] for n in (node, known.node, outcome.node))
                self._moves_are_random(
                    f"action {self.actions[action]} at {label} led to {first} and then to {latest}"
                )
            self._compare_rewards(known.reward, outcome.reward)
        elif known[:2] != outcome[:2] or not np.isclose(known.reward, outcome.reward, 1e-6, 0):
            self._repeats, self._doubts = 0, self._doubts + 1
            if self._doubts == _DOUBTS_TO_NOTE:
                note("this env's moves are random, or it is being used between calls to learn")
            if known.is_sure:
                return False
        self._repeats += 1
        self._outcomes[node, action] = outcome._replace(is_sure=known.is_sure or outcome.is_sure)
        return True

    def _view(self, observation: Observation, info: Info) -> View:
        mask = self._all_allowed
        if self._takes_masks and np.shape(info.get("action_mask", ())) == mask.shape:
            mask = np.array(info["action_mask"], bool).view(np.int8)
        node = self._node_of(observation)
        view = self._views[node] = View(node, observation, mask)
        return view

    def _node_of(self, observation: Observation) -> int:
        if isinstance(self._labels, range):
            if int(observation) not in self._labels:
                raise InputError(f"{observation} is not in {self.env.observation_space}")
            return int(observation) - self._labels.start
        label = tuple(numbers_of(observation).tolist())
        if label not in self._nodes:
            self._nodes[label] = len(self._labels)
            self._labels.append(label)
        return self._nodes[label]

    def _observation_of(self, node: int) -> Observation:
        label, shape = self._labels[node], self.env.observation_space.shape
        return np.reshape(np.array(label), shape) if shape else label
