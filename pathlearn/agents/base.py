"""What all agents share: the loop over `reset` and `step`, plans, predictions and saving."""

import functools
from typing import ClassVar, Self

import gymnasium as gym
import numpy as np

from pathlearn.agents.catalog import name_of
from pathlearn.agents.experience import EdgeValues, Move, Route, View
from pathlearn.agents.links.declared import DeclaredLink
from pathlearn.agents.links.link import Link
from pathlearn.agents.links.plain import PlainLink
from pathlearn.agents.links.spaces import split_batch
from pathlearn.agents.saving import AGENT_FORMAT, is_code, restore
from pathlearn.support.archive import save_archive
from pathlearn.support.errors import InputError
from pathlearn.support.options import check_options, defaults_of, is_whole
from pathlearn.support.types import Array, Env, FilePath, Label, Observation, Options, Saved
from pathlearn.task import Task

_PROGRESS = ("steps", "episodes", "converged")


class Agent:
    """Subclass this with `act`, `observe` and `greedy`; docs/extending.md has an example.

    `env` is one of pathlearn's, or any Gymnasium env with discrete observations and actions.
    `seed` seeds the env's first reset and `rng`, the generator that the agent should draw from.

    `task` is all that an agent may know without stepping. Setting `converged` ends learning.
    Naming the attributes that learning changes in `saved` makes `save` work. An agent that sets
    `needs_fixed_moves` refuses an env whose moves turn out to be random. `uses` tells a comparison
    what the agent takes advantage of, where it is offered: "masks", "edges" or a "chart".
    """

    saved: ClassVar[tuple[str, ...] | None] = None
    needs_fixed_moves: ClassVar[bool] = False
    uses: ClassVar[tuple[str, ...]] = ("masks",)
    settings: Options

    def __init_subclass__(cls) -> None:
        """Keep the keywords that an agent was made with, so that it can be made again."""
        initialise = cls.__init__

        @functools.wraps(initialise)
        def keeping_settings(self: Agent, *arguments: Env, **keywords: object) -> None:
            if "settings" not in vars(self):
                given = {name: keywords[name] for name in keywords if name not in ("env", "seed")}
                self.settings = self._full_settings(given)
            initialise(self, *arguments, **keywords)  # type: ignore[arg-type]

        if "__init__" in vars(cls):
            cls.__init__ = keeping_settings  # type: ignore[method-assign,assignment]

    def __init__(self, env: Env, seed: int = 0) -> None:
        if not is_whole(seed) or not 0 <= seed < 2**32:
            raise InputError(f"the seed must be a whole number from 0 to 2^32 - 1, not {seed!r}")
        vars(self).setdefault("settings", {})
        self._link = link_to(env, needs_fixed_moves=self.needs_fixed_moves)
        self.env, self.seed, self.task = env, int(seed), self._link.task
        # A stream of its own, as the env draws from one with the same seed.
        self.rng = np.random.default_rng([self.seed, 1])
        self.steps = self.episodes = 0
        self.converged = False
        self._view: View | None = None

    # What an agent defines.

    def act(self, view: View) -> int | None:
        """Choose an action while learning, or None to give up the episode."""
        raise NotImplementedError

    def observe(self, move: Move) -> None:
        """Learn from a step."""

    def greedy(self, view: View) -> int:
        """Choose the action that seems best, without exploring or learning."""
        raise NotImplementedError

    def draw_action(self, view: View) -> int:
        """Draw from the policy, without learning. Unless it is a random one, that is `greedy`."""
        return self.greedy(view)

    def begin_episode(self, view: View) -> None:
        """Called after each reset."""

    def ends_moved(self) -> None:
        """Called when `task` has a new start or goal."""

    def layout_changed(self) -> None:
        """Called before `ends_moved` when `task` has a new layout, which voids any map."""

    def route(self) -> Route | None:
        """The best route so far: by default, where `greedy` leads."""
        return self._link.rehearse(self.greedy)

    def edge_values(self) -> EdgeValues | None:
        """What the player should draw on the edges."""
        return None

    def plan_probability(self) -> float | None:
        """The agent's own probability for its plan, if it keeps one."""
        return None

    def report(self) -> Saved:
        """Facts of the agent's own, ready for JSON, to go into a run's result."""
        return {}

    def remarks(self) -> list[str]:
        """Sentences that a reader of the result should see."""
        return []

    @property
    def stops_itself(self) -> bool:
        """Will `learn` end by itself in this world, given enough steps?"""
        return False

    @property
    def finished(self) -> bool:
        """Has learning ended, by converging or by giving up?"""
        return self.converged

    def learned_state(self) -> Saved:
        """What `save` keeps of the learning: by default, the attributes named in `saved`."""
        return {name: getattr(self, name) for name in self.saved or ()}

    def restore_learned(self, learned: Saved) -> None:
        """Take back what `learned_state` gave."""
        restore(self, learned, self.saved or ())

    # What it gets.

    def learn(self, steps: int) -> Self:
        """Take up to `steps` more environment steps, and stop early on converging."""
        if not is_whole(steps) or steps < 0:
            raise InputError(f"steps must be a whole number of at least 0, not {steps!r}")
        last = self.steps + steps
        self._resume_episode()
        while self.steps < last and not self.finished:
            self._step()
        return self

    def plan(self) -> list[Label] | None:
        """The labels from the start to the goal, or None. It takes no steps."""
        if (route := self.current_route()) is None:
            return None
        if (letters := self.task.letters) is not None:
            return [letters[action] for action in route.actions]
        return [self.task.labels[node] for node in route.nodes]

    def current_route(self) -> Route | None:
        """The plan as nodes and actions, for the env's present start and goal."""
        self._follow_task()
        return self.route()

    def predict(
        self,
        observation: Observation,
        state: object = None,
        episode_start: object = None,
        deterministic: bool = True,
        action_masks: Array | None = None,
    ) -> tuple[Array, None]:
        """The action for one `observation` or a batch, as in Stable-Baselines3.

        It is the greedy action, or a draw from the policy if not `deterministic`. `action_masks`
        replace the env's own. No agent is recurrent, so none needs `state` or `episode_start`.
        """
        self._follow_task()
        batch, shape = split_batch(self.env.observation_space, observation)
        views = [self._link.view_of(seen) for seen in batch]
        if action_masks is not None:
            masks = np.reshape(action_masks, (len(batch), -1)).astype(np.int8)
            views = [view._replace(mask=mask) for view, mask in zip(views, masks, strict=True)]
        policy = self.greedy if deterministic else self.draw_action
        actions = np.array([self._link.actions[policy(view)] for view in views])
        return actions.reshape(shape + actions.shape[1:]), None

    def save(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Save the agent with its environment's state to `path`, for `load_agent`."""
        if self.saved is None:
            raise InputError(
                f"{type(self).__name__} cannot be saved: it names no `saved` attributes"
            )
        save_archive(path, "agent", AGENT_FORMAT, self.saved_state(), overwrite=overwrite)

    def saved_state(self) -> Saved:
        """All that `save` writes."""
        self._resume_episode()
        parts = [name for name, value in self.settings.items() if is_code(value)]
        return self._link.saved_state() | {
            "agent": name_of(type(self)),
            "seed": self.seed,
            "settings": {name: value for name, value in self.settings.items() if name not in parts},
            "own_parts": parts,
            "world": self._link.fingerprint,
            "view": self._view and tuple(self._view),
            "rng": self.rng.bit_generator.state,
            "progress": {name: getattr(self, name) for name in _PROGRESS},
            "learned": self.learned_state(),
        }

    def restore_saved(self, saved: Saved) -> None:
        """Go on from what `saved_state` gave, and put the env back where it was."""
        has_same_ends = self._link.restore(saved, self.seed)
        if has_same_ends:
            self._follow_task()
        self.restore_learned(saved["learned"])
        self.rng.bit_generator.state = saved["rng"]
        restore(self, saved["progress"], _PROGRESS)
        if has_same_ends:
            self._view = saved["view"] and View(*saved["view"])
        else:
            self.converged = False
            self.ends_moved()

    @classmethod
    def _full_settings(cls, given: Options) -> Options:
        """A built-in agent's are kept in full, so that new defaults cannot change a saved one."""
        if not cls.__module__.startswith(__package__):
            return given
        check_options(cls, given, "setting")
        return defaults_of(cls, but="seed") | given

    def _step(self) -> None:
        if self._view is None:
            view = self._link.reset(None if self.episodes else self.seed)
            self._follow_task()
            self._view, self.episodes = view, self.episodes + 1
            self.begin_episode(view)
        before, action = self._view, self.act(self._view)
        if action is None:
            self._view = before if self.finished else None
            return
        move = self._link.step(before, action)
        self.steps += 1
        self._view = None if move is None or move.terminated or move.truncated else move.after
        if move is not None:
            self.observe(move)

    def _resume_episode(self) -> None:
        self._follow_task()
        if not self._link.resume_episode():  # Someone else has used the env.
            self._view = None

    def _follow_task(self) -> None:
        old, new = self.task, self._link.task
        self.task = new
        if (old.layout, old.start, old.goal) != (new.layout, new.start, new.goal):
            self.converged, self._view = False, None
            if old.layout != new.layout:
                self.layout_changed()
            self.ends_moved()


def link_to(env: Env, *, needs_fixed_moves: bool = False) -> Link:
    if not isinstance(env, gym.Env):
        raise InputError(f"expected one Gymnasium environment, as make_env returns, not {env!r}")
    has_task = isinstance(getattr(env.unwrapped, "task", None), Task)
    kind = DeclaredLink if has_task and hasattr(env.unwrapped, "last_step") else PlainLink
    return kind(env, needs_fixed_moves=needs_fixed_moves)


def any_allowed(mask: Array, rng: np.random.Generator) -> int:
    """A random allowed action. Where there is none, any action lets time pass."""
    allowed = mask.nonzero()[0]
    return int(allowed[int(rng.random() * len(allowed))]) if len(allowed) else 0
