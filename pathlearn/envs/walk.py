"""The core of every environment: an agent walks a world's graph and pays for each edge."""

import collections
import copy
import operator
from typing import Any, Literal, Self

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode

from pathlearn.envs.batch import BatchEnv
from pathlearn.envs.hindsight import HindsightReward
from pathlearn.envs.observations import GoalObserver, ObservationKind, Observer, observer_for
from pathlearn.envs.stepper import bad_action
from pathlearn.envs.truth import RenderMode as RenderMode
from pathlearn.envs.truth import WorldEnv
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError, note
from pathlearn.support.options import check_range, checks_options
from pathlearn.support.types import Array, Env, Info, Label, Observation, Options, Saved
from pathlearn.worlds import dynamics
from pathlearn.worlds.briefing import Briefing
from pathlearn.worlds.dynamics import BEGIN, DEAD_END, RUNNING, SUCCEEDED, TRUNCATED
from pathlearn.worlds.layouts import Layouts
from pathlearn.worlds.resets import deal, prepare
from pathlearn.worlds.schedule import Phase
from pathlearn.worlds.tables import NEVER
from pathlearn.worlds.walkers import Walkers
from pathlearn.worlds.world import World

_NOT_BEGUN = -1
_INT8 = np.dtype(np.int8)  # It saves a fiftieth of a step over looking the type up.
_ONLY_WALKER = np.zeros(1, np.int64)


class WalkEnv(WorldEnv):
    """A walk from a start to a goal. An action is an edge, and its reward is minus its length.

    The `observation` is the "node", its "position" and the goal's, those and the open edges
    ("sensors"), the cells up to `radius` away ("window"), or the Dict for hindsight replay
    ("goal"). With `ends="random"`, each reset draws a start and a goal. With a `chart`, the agent
    is told the world as it would be with no obstacles or closures. An episode is truncated after
    `time_limit` steps; if the walk is `continuing`, neither that nor the goal ends it.
    `render_mode` is Gymnasium's. docs/environments.md has the details.
    """

    can_change = False

    @checks_options
    def __init__(
        self,
        world: World | Layouts,
        *,
        observation: ObservationKind = "node",
        radius: int | None = None,
        ends: Literal["fixed", "random"] = "fixed",
        chart: bool = False,
        continuing: bool = False,
        time_limit: int | None = None,
        render_mode: RenderMode = None,
    ) -> None:
        first = world.first if isinstance(world, Layouts) else world
        num_nodes = first.map.graph.num_nodes
        time_limit = max(100, 4 * num_nodes) if time_limit is None else time_limit
        check_range("time_limit", time_limit, 1, NEVER)
        self.render_mode, self.observer = render_mode, observer_for(observation, first, radius)
        self.observation_space = self.observer.space
        self.action_space = gym.spaces.Discrete(first.num_actions)
        is_sequence, is_goal = first.map.is_sequence, observation == "goal"
        if is_goal:  # Stable-Baselines3 takes any env that has this for a goal env.
            self.compute_reward = HindsightReward(first.map.graph)
        self.trail = collections.deque(maxlen=max(40, is_sequence * num_nodes))
        self.calls, self._status = 0, _NOT_BEGUN
        self.last_step: tuple[int, Observation, float] = BEGIN, None, 0.0
        self._num_actions, self._sees_node = first.num_actions, type(self.observer) is Observer
        self._says_more, self._briefing = chart or is_goal, Briefing()
        options = {"ends_vary": ends == "random", "has_chart": chart, "continuing": continuing}
        self._follow(Walkers(world, time_limit=time_limit, **options))
        self.walkers.optimal_cost(0)

    def reset(
        self, *, seed: int | None = None, options: Options | None = None
    ) -> tuple[Observation, Info]:
        """Begin an episode. A `seed` fixes what is drawn from here on, and rewinds the schedule.

        The `options` are "start", "goal" and "layout_seed". They hold until they are given again,
        or for one episode where resets draw ends or layouts.
        """
        if seed is not None or options or self._status == _NOT_BEGUN:
            super().reset(seed=None if seed is None else operator.index(seed))
            is_fresh = seed is not None or self._status == _NOT_BEGUN
            prepare(self.walkers, _ONLY_WALKER, [self.np_random if is_fresh else None], [options])
            if options or self._varies:
                self._follow(self.walkers)
        elif self._varies:
            deal(self.walkers, _ONLY_WALKER)
            self._follow(self.walkers)
        self.trail.clear()
        observation, _, _, _, info = self._advance(BEGIN)
        return observation, info

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        """Walk the edge of this `action`, or stay and pay a penalty if it is masked."""
        if type(action) is not int:
            try:
                action = operator.index(action)
            except TypeError:
                raise bad_action(action, self._num_actions) from None
        if not 0 <= action < self._num_actions:
            raise bad_action(action, self._num_actions)
        if self._status:
            if self._status == _NOT_BEGUN:
                raise gym.error.ResetNeeded("call reset() before step()")
            gym.logger.warn("step() was called after the episode had ended; call reset() first")
        return self._advance(action)

    def action_masks(self) -> Array:
        """The allowed actions, as sb3-contrib asks for them."""
        return self._mask_of(self.walkers.records, self._played).view(bool)

    def vectorised(self, num_envs: int, max_episode_steps: int | None = None) -> BatchEnv:
        """`num_envs` copies as a native vector env, which restarts an episode in the same step.

        `max_episode_steps` truncates them as Gymnasium's `TimeLimit` would.
        """
        return BatchEnv(self, num_envs, AutoresetMode.SAME_STEP, max_episode_steps)

    @property
    def np_random(self) -> np.random.Generator:
        """The generator that seeds all draws. Setting it seeds them afresh."""
        return super().np_random

    @np_random.setter
    def np_random(self, generator: np.random.Generator) -> None:
        self._np_random, self._np_random_seed = generator, -1
        if self._status != _NOT_BEGUN:
            self.walkers.seed(0, generator)

    # For the rest of this package: an agent's link (see `TaskEnv`), and compiled loops.

    @property
    def fingerprint(self) -> str:
        layouts = self.walkers.layouts if self.walkers.layouts_vary else None
        own = (layouts or self.world).fingerprint
        return digest([own, "chart"]) if self.walkers.has_chart else own

    def mask_at(self, observation: Observation) -> Array:
        """An observation's mask. With a chart, walls show only where the walker stands."""
        observer, task, records = self.observer, self.task, self.walkers.records.copy()
        numbers = observer.numbers_of(observation)
        if self._varies and (shown := observer.mask_in(numbers)) is not None:
            own = observer.numbers_of(observer.observe_one(self.walkers, self.node))
            if not np.array_equal(numbers, own):  # It may be another episode's.
                return shown
        records["node"] = node = task.locate(numbers)
        if task.chart is None or node == self.node:
            return self._mask_of(records, None if self._played is None else np.array(numbers))
        mask, edges = np.zeros(self._num_actions, np.int8), task.chart.edges
        mask[edges.actions[edges.offsets[node] : edges.offsets[node + 1]]] = 1
        return mask

    def rehearsal(self) -> Self:
        """A copy to try a plan in: its layout, ends and phase stay, and it has no time limit."""
        walkers = self.walkers.copies(0)
        walkers.ends_vary = walkers.layouts_vary = False
        twin, records = self.twin(walkers), walkers.records
        records["continuing"], records["time_limit"], records["moves"] = False, NEVER, -NEVER
        vars(twin).update(render_mode=None, _status=RUNNING)
        return twin

    def snapshot(self) -> Saved:
        return self.walkers.snapshot()

    def restore(self, snapshot: Saved) -> bool:
        """Go on from a snapshot, unless this env was given another start or goal."""
        if has_same_ends := self.walkers.restore(snapshot):
            self.adopt(self.walkers)
        return has_same_ends

    def twin(self, walkers: Walkers) -> Self:
        """An env of the same world and options, for another walker."""
        twin = object.__new__(type(self))
        vars(twin).update(self.__getstate__(), trail=self.trail.copy(), _np_random=None)
        twin.action_space = copy.copy(self.action_space)
        twin.adopt(walkers)
        return twin

    def adopt(self, walkers: Walkers) -> None:
        """Go on from where this one walker stands."""
        self._follow(walkers)
        self._status = walkers.records["status"].item()

    def kernel_arguments(self) -> tuple[Array, ...]:
        """The walker and the tables, for a compiled loop that steps with `dynamics`."""
        return self.walkers.records, *self.walkers.tables

    def look(self) -> tuple[Observation, Info]:
        """The observation and info where such a loop has left the walker."""
        self._status = self.walkers.records["status"].item()
        self.last_step = BEGIN, self.observer.observe_one(self.walkers, self.node), 0.0
        info = {"action_mask": self.action_masks().view(np.int8), "node": self.node}
        return self.last_step[1], self._say_more(info, 0.0)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._follow(self.walkers)

    def _advance(self, action: int) -> tuple[Observation, float, bool, bool, Info]:
        walkers, mask = self.walkers, np.zeros(self._num_actions, _INT8)
        node, reward, status, penalty = (walkers.step or walkers.bind_step())(action, mask)
        self.calls += 1
        self._status, arrived = status, status == SUCCEEDED
        info = {
            "action_mask": mask,
            "node": node,
            "penalty": penalty,
            "is_success": arrived,
            "optimal_cost": walkers.optimal_cost(0) if status else 0.0,
        }
        if self._says_more:
            self._say_more(info, reward)
        if self.render_mode is not None:
            self.trail.append(node)
            if self.render_mode == "human":
                self.render()
        observation = node if self._sees_node else self.observer.observe_one(walkers, node)
        self.last_step = action, observation, reward
        return observation, reward, arrived or status == DEAD_END, status == TRUNCATED, info

    def _say_more(self, info: Info, reward: float) -> Info:
        if self.walkers.has_chart:
            info["blocked"] = self.walkers.blocked_neighbours()[0]
        if isinstance(self.observer, GoalObserver):
            info["cost"] = 0.0 - reward
        return info

    def _mask_of(self, records: Array, played: Array | None) -> Array:
        tables, mask = self.walkers.tables, np.zeros(self._num_actions, np.int8)
        dynamics.read_mask(records, mask, played, tables.offsets, tables.flags)
        return mask

    def _hold(self, phase: Phase) -> None:
        """Make this phase the only one."""
        if self.walkers.layouts_vary:
            raise InputError("the next reset would undo the change; make the env without layouts")
        world = self.world.with_phases([phase])
        self.walkers.records["phase"] = 0
        self.walkers.place({0: world})
        self._follow(self.walkers)

    def _follow(self, walkers: Walkers) -> None:
        self.walkers, self._varies = walkers, walkers.ends_vary or walkers.layouts_vary
        self._played = None if walkers.played is None else walkers.played[0]
        locate = self.observer.locator(walkers.worlds[0], walkers.records["goal"].item())
        self.task = self._briefing.task(walkers, locate, can_change=self.can_change)


def note_unused_ends(start: Label | None, goal: Label | None, options: Options) -> None:
    if options.get("ends") == "random" and not (start is None and goal is None):
        note('ends="random" draws a start and a goal at each reset, in place of those given')


def unwrap(env: Env) -> WalkEnv:
    core = getattr(env, "unwrapped", None)
    if not isinstance(core, WalkEnv):
        raise InputError(f"expected one pathlearn environment, as make_env returns, not {env!r}")
    return core
