"""What all agents share: the loop over `reset` and `step`, plans, predictions and saving."""

import numbers
from typing import Any, ClassVar, NamedTuple, Self

import gymnasium as gym
import numpy as np

from pathlearn.envs.walk import unwrap
from pathlearn.support.archive import save_archive
from pathlearn.support.errors import InputError
from pathlearn.support.options import check_options, defaults_of, is_whole
from pathlearn.support.types import Array, FilePath, Label, Quantity

AGENT_FORMAT = 1


class View(NamedTuple):
    """Where the agent is, what it sees there, and which actions are allowed."""

    node: int
    observation: Any
    mask: Array


class Move(NamedTuple):
    """One step. `length` is what the edge took: −reward, less any penalty."""

    before: View
    action: int
    reward: float
    length: float
    after: View
    terminated: bool
    truncated: bool


class Route(NamedTuple):
    """`actions[i]` leads from `nodes[i]` to `nodes[i + 1]`; labels cannot tell parallel edges."""

    nodes: list[int]
    actions: list[int]


class EdgeValues(NamedTuple):
    """What the player draws: a value for some of the nodes' actions."""

    quantity: Quantity
    nodes: Array
    actions: Array
    values: Array


class Agent:
    """Subclass this with `act`, `observe` and `greedy`; docs/extending.md has an example.

    `task` is all that an agent may know without stepping. Setting `converged` ends learning.
    Naming the attributes that learning changes in `saved` makes `save` work.
    """

    saved: ClassVar[tuple[str, ...] | None] = None
    settings: dict[str, Any]

    def __new__(cls, *_: Any, **settings: Any) -> Self:
        given = {name: value for name, value in settings.items() if name not in ("env", "seed")}
        if cls.__module__.startswith(__package__):
            cls._check_settings(given)
            # Kept in full, so that a later change of defaults cannot change a saved agent.
            given = defaults_of(cls, but="seed") | given
        agent = super().__new__(cls)
        agent.settings = given
        return agent

    def __init__(self, env: gym.Env[Any, Any], seed: int = 0) -> None:
        if not is_whole(seed) or not 0 <= seed < 2**32:
            raise InputError(f"the seed must be a whole number from 0 to 2^32 - 1, not {seed!r}")
        self.env, self.seed, self.task = env, int(seed), unwrap(env).task
        # A stream of its own, as the env draws from one with the same seed.
        self.rng = np.random.default_rng([self.seed, 1])
        self.steps = self.episodes = 0
        self.converged = False
        self._view: View | None = None
        self._calls_seen = -1

    # What an agent defines.

    def act(self, view: View) -> int | None:
        """Choose an action while learning, or None to give up the episode."""
        raise NotImplementedError

    def observe(self, move: Move) -> None:
        """Learn from a step."""

    def greedy(self, view: View) -> int:
        """Choose the action that seems best, without exploring or learning."""
        raise NotImplementedError

    def begin_episode(self, view: View) -> None:
        """Called after each reset."""

    def ends_moved(self) -> None:
        """Called when `task` has a new start or goal."""

    def route(self) -> Route | None:
        """The best route so far: by default, where `greedy` leads."""
        walk = unwrap(self.env)._rehearse(lambda *seen: self.greedy(View(*seen)))
        return None if walk is None else Route(*walk)

    def edge_values(self) -> EdgeValues | None:
        return None

    def plan_probability(self) -> float | None:
        return None

    @property
    def stops_itself(self) -> bool:
        """Will `learn` end by itself in this world, given enough steps?"""
        return False

    @property
    def finished(self) -> bool:
        return self.converged

    # What it gets.

    def learn(self, steps: int) -> Self:
        """Take up to `steps` more environment steps, and stop early on converging."""
        if not is_whole(steps) or steps < 0:
            raise InputError(f"steps must be a whole number of at least 0, not {steps!r}")
        core, last = unwrap(self.env), self.steps + steps
        self._follow_task()
        if core._calls != self._calls_seen:  # Someone else has used the env.
            self._view = None
        try:
            while self.steps < last and not self.finished:
                self._step()
        finally:
            self._calls_seen = core._calls
        return self

    def plan(self) -> list[Label] | None:
        """The labels from the start to the goal, or None. It takes no steps."""
        self._follow_task()
        route = self.route()
        return None if route is None else [self.task.labels[node] for node in route.nodes]

    def predict(
        self,
        observation: Any,
        state: Any = None,
        episode_start: Any = None,
        deterministic: bool = True,
        action_masks: Array | None = None,
    ) -> tuple[Array, None]:
        """The greedy action for one observation or a batch, as in Stable-Baselines3."""
        self._follow_task()
        core, shape = unwrap(self.env), self.env.observation_space.shape or ()
        batch = np.reshape(observation, (-1, *shape))
        given = None if action_masks is None else np.reshape(action_masks, (len(batch), -1))
        actions = []
        for i, seen in enumerate(batch):
            mask = core._mask_at(seen) if given is None else given[i].astype(np.int8)
            actions.append(self.greedy(View(self.task.locate(seen), seen, mask)))
        return np.reshape(actions, np.shape(observation)[: np.ndim(observation) - len(shape)]), None

    def save(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save the agent with its environment's state, for `load_agent`."""
        if self.saved is None:
            raise InputError(
                f"{type(self).__name__} cannot be saved: it names no `saved` attributes"
            )
        save_archive(path, "agent", AGENT_FORMAT, self._saved_content(), overwrite=overwrite)

    @classmethod
    def _check_settings(cls, settings: dict[str, Any]) -> None:
        check_options(cls, settings, "setting")

    def _step(self) -> None:
        if self._view is None:
            observation, info = self.env.reset(seed=None if self.episodes else self.seed)
            self._view = View(info["node"], observation, info["action_mask"])
            self.episodes += 1
            self.begin_episode(self._view)
        before, action = self._view, self.act(self._view)
        if action is None:
            self._view = self._view if self.finished else None
            return
        observation, paid, terminated, truncated, info = self.env.step(action)
        after, reward = View(info["node"], observation, info["action_mask"]), float(paid)
        length = max(-reward - info["penalty"], 0.0) if "penalty" in info else -reward
        self.steps += 1
        self._view = None if terminated or truncated else after
        self.observe(Move(before, action, reward, length, after, terminated, truncated))

    def _follow_task(self) -> None:
        old, self.task = self.task, unwrap(self.env).task
        if (old.start, old.goal) != (self.task.start, self.task.goal):
            self.converged, self._view = False, None
            self.ends_moved()

    def _saved_content(self) -> dict[str, Any]:
        from pathlearn.agents.registry import name_of

        self._follow_task()
        core = unwrap(self.env)
        is_in_step = core._calls == self._calls_seen and self._view is not None
        parts = [name for name, value in self.settings.items() if is_code(value)]
        return {
            "agent": name_of(type(self)),
            "seed": self.seed,
            "settings": {name: value for name, value in self.settings.items() if name not in parts},
            "own_parts": parts,
            "world": core._world.fingerprint,
            "env": core._state(),
            "view": tuple(self._view or ()) if is_in_step else None,
            "rng": self.rng.bit_generator.state,
            "progress": {name: getattr(self, name) for name in ("steps", "episodes", "converged")},
            "learned": self._learned(),
        }

    def _resume(self, content: dict[str, Any]) -> None:
        core = unwrap(self.env)
        self._relearn(content["learned"])
        self.rng.bit_generator.state = content["rng"]
        restore(self, content["progress"], ("steps", "episodes", "converged"))
        self.env.reset(seed=self.seed)
        if core._restore(content["env"]):
            self.task, self._calls_seen = core.task, core._calls
            self._view = content["view"] and View(*content["view"])
        else:
            self.converged = False
            self.ends_moved()

    def _learned(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.saved or ()}

    def _relearn(self, learned: dict[str, Any]) -> None:
        restore(self, learned, self.saved or ())


def restore(owner: object, saved: dict[str, Any], names: tuple[str, ...]) -> None:
    for name in names:
        fresh, value = getattr(owner, name, None), saved[name]
        # Compiled code trusts its arrays' sizes.
        if (
            isinstance(fresh, np.ndarray)
            and fresh.size
            and (fresh.shape, fresh.dtype) != (value.shape, value.dtype)
        ):
            raise InputError(f"the saved {name.strip('_')} do not fit this world")
        setattr(owner, name, value)


def any_allowed(mask: Array, rng: np.random.Generator) -> int:
    """A random allowed action. Where there is none, any action lets time pass."""
    allowed = mask.nonzero()[0]
    return int(allowed[int(rng.random() * len(allowed))]) if len(allowed) else 0


def is_code(value: object) -> bool:
    if isinstance(value, dict | list | tuple):
        return any(map(is_code, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, str | numbers.Number | np.bool_ | np.ndarray | None)
