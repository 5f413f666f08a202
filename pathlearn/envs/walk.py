"""The core of every environment: an agent walks a world's graph and pays for each edge."""

import collections
import copy
import operator
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

import gymnasium as gym
import numpy as np

from pathlearn.envs import observations
from pathlearn.graph import Graph
from pathlearn.graph.sampling import stream_state
from pathlearn.render.scene import Scene
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.jit import specialise
from pathlearn.support.options import check_range, checks_options
from pathlearn.support.types import Array, Info, Label, Observation, Saved
from pathlearn.task import Task
from pathlearn.worlds import dynamics
from pathlearn.worlds.dynamics import BEGIN, DEAD_END, SUCCEEDED, TRUNCATED
from pathlearn.worlds.knowledge import chart_of, dead_end_penalty, topology_of
from pathlearn.worlds.schedule import Phase
from pathlearn.worlds.state import WorldState
from pathlearn.worlds.tables import NEVER
from pathlearn.worlds.world import World

if TYPE_CHECKING:
    from pathlearn.render.window import Viewer

RenderMode = Literal["human", "rgb_array", "ansi", None]

_SAVED = ("start", "goal", "status", "node", "phase", "steps", "moves", "state")


class WalkEnv(gym.Env[Any, Any]):
    """docs/environments.md describes the actions, observations, rewards and endings."""

    metadata = {"render_modes": ["human", "rgb_array", "ansi"], "render_fps": 10}  # noqa: RUF012
    can_change = False
    task: Task

    @checks_options
    def __init__(
        self,
        world: World,
        *,
        observation: Literal["node", "position", "sensors"] = "node",
        chart: bool = False,
        continuing: bool = False,
        time_limit: int | None = None,
        render_mode: RenderMode = None,
    ) -> None:
        graph, is_sequence = world.map.graph, world.map.kind == "sequence"
        time_limit = max(100, 4 * graph.num_nodes) if time_limit is None else time_limit
        check_range("time_limit", time_limit, 1, NEVER)
        self.render_mode, self.world, self._has_chart = render_mode, world, chart
        self._observer = observations.observer_for(observation, world)
        self._sees_node = type(self._observer) is observations.NodeObserver
        self.observation_space = self._observer.space
        self.action_space = gym.spaces.Discrete(world.num_actions)

        self._walkers = np.zeros(1, dynamics.WALKER)
        self._walkers["time_limit"] = NEVER if continuing else time_limit
        self._walkers["continuing"], self._walkers["mask_penalty"] = continuing, world.mask_penalty
        self._walkers["node"] = world.start
        self._played = np.zeros(1 + graph.num_nodes, np.int64) if is_sequence else None
        self._trail: collections.deque[int] = collections.deque(
            maxlen=max(40, is_sequence * graph.num_nodes)
        )
        self.calls = 0
        self.last_step: tuple[int, Observation, float] = BEGIN, None, 0.0
        self._viewer: Viewer | None = None
        self._step_one: Callable[..., tuple[int, float, int, float]] | None = None
        self._adopt(world)

    # What agents use.

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, Info]:
        """A seed also rewinds the schedule. The options "start" and "goal" move them for good."""
        if options:
            self._adopt(self._world_for(options, 0 if seed is not None else self.phase))
        if seed is not None or not self.calls:
            super().reset(seed=None if seed is None else operator.index(seed))
            self._walkers["state"] = stream_state(self.np_random)
            self._walkers["moves"] = self._walkers["phase"] = 0
        self._trail.clear()
        observation, _, _, _, info = self._advance(BEGIN)
        return observation, info

    def step(self, action: Any) -> tuple[Any, float, bool, bool, Info]:
        if type(action) is not int:
            try:
                action = operator.index(action)
            except TypeError:
                raise self._bad_action(action) from None
        if not 0 <= action < self.world.num_actions:
            raise self._bad_action(action)
        if not self.calls:
            raise gym.error.ResetNeeded("call reset() before step()")
        return self._advance(action)

    def action_masks(self) -> Array:
        """The allowed actions, as sb3-contrib asks for them."""
        return self._mask_of(self._walkers, self._played).view(bool)

    # The truth, for scoring and drawing.

    @property
    def graph(self) -> Graph:
        """The edges that are open now, with their true expected lengths."""
        return self.world.graph_in(self.phase)

    @property
    def start(self) -> Label:
        return self.task.labels[self.task.start]

    @property
    def goal(self) -> Label:
        return self.task.labels[self.task.goal]

    @property
    def obstacles(self) -> list[Any]:
        return list(self.world.phases[self.phase].obstacles)

    def optimal_path(self) -> list[Label] | None:
        """A shortest path as of now, or None while the goal is cut off."""
        graph, optimum = self.world.map.graph, self.world_state.optimum
        return None if optimum is None else [self.start, *graph.labels_of(graph.targets[optimum])]

    def optimal_cost(self) -> float:
        return self.world_state.optimal_cost

    def render(self) -> Any:
        if self.render_mode is None:
            gym.logger.warn("render() does nothing unless render_mode is set")
            return None
        walker = self._walkers[0]
        trail = np.array(self._trail, int)
        scene = Scene(
            self.world.map,
            self.world_state,
            step=walker["moves"],
            walker=walker["node"],
            trail=trail,
        )
        if self.render_mode == "ansi":
            from pathlearn.render.ansi import scene_text

            return scene_text(scene)
        from pathlearn.render.window import Viewer

        self._viewer = self._viewer or Viewer(scene.map)
        if self.render_mode == "human":
            return self._viewer.show(scene, self.metadata["render_fps"])
        return self._viewer.frame(scene)

    def close(self) -> None:
        if self._viewer is not None:
            self._viewer.close()
        self._viewer = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_viewer": None, "_step_one": None}

    # For the rest of this package: recorders, players, and an agent's link (see `TaskEnv`).

    @property
    def fingerprint(self) -> str:
        return self.world.fingerprint

    @property
    def node(self) -> int:
        return int(self._walkers["node"][0])

    @property
    def last_edge(self) -> int:
        return int(self._walkers["edge"][0])

    @property
    def steps_to_change(self) -> int:
        return int(self.world.tables.phase_ends[self.phase] - self._walkers["moves"][0])

    def kernel_arguments(self) -> tuple[Array, ...]:
        """The walker and the tables, for a compiled loop that steps with `dynamics`."""
        return self._walkers, *self.world.tables

    def look(self) -> tuple[Observation, Info]:
        """The observation and info where such a loop has left the walker."""
        mask = self._mask_of(self._walkers, self._played)
        self.last_step = BEGIN, self._observe(self.node, mask, self._played), 0.0
        return self.last_step[1], {"action_mask": mask, "node": self.node}

    @property
    def phase(self) -> int:
        return int(self._walkers["phase"][0])

    @property
    def world_state(self) -> WorldState:
        return self.world.state(self.phase)

    def _advance(self, action: int) -> tuple[Any, float, bool, bool, Info]:
        world = self.world
        mask = np.zeros(world.num_actions, np.int8)
        arguments = (self._walkers, action, mask, self._played) + world.tables  # noqa: RUF005
        if self._step_one is None:
            self._step_one = specialise(dynamics.step_one, *arguments)
        node, reward, status, penalty = self._step_one(*arguments)
        self.calls += 1
        self._trail.append(node)
        arrived = status == SUCCEEDED
        info = {"action_mask": mask, "node": node, "penalty": penalty, "is_success": arrived}
        if self._has_chart:
            blocked = np.zeros((1, world.num_actions), np.int8)
            dynamics.read_blocked(self._walkers, blocked, *world.tables[:3])
            info["blocked"] = blocked[0]
        if self.render_mode == "human":
            self.render()
        observation = node if self._sees_node else self._observe(node, mask, self._played)
        self.last_step = action, observation, reward
        return observation, reward, arrived or status == DEAD_END, status == TRUNCATED, info

    def _observe(self, node: int, mask: Array, played: Array | None) -> Any:
        return self._observer.observe_one(node, self.task.goal, mask, played)

    def mask_at(self, observation: Any) -> Array:
        """The mask that comes with an observation."""
        walkers = self._walkers.copy()
        if np.asarray(observation, self.observation_space.dtype) not in self.observation_space:
            raise InputError(f"{observation!r} is not in {self.observation_space}")
        walkers["node"] = self.task.locate(observation)
        if (chart := self.task.chart) is not None and (node := walkers["node"][0]) != self.node:
            mask = np.zeros(self.world.num_actions, np.int8)
            mask[chart.edges.actions[slice(*chart.edges.offsets[node : node + 2])]] = 1
            return mask
        played = None if self._played is None else np.array(observation, np.int64)
        return self._mask_of(walkers, played)

    def _mask_of(self, walkers: Array, played: Array | None) -> Array:
        tables, mask = self.world.tables, np.zeros(self.world.num_actions, np.int8)
        dynamics.read_mask(walkers, mask, played, tables.offsets, tables.flags)
        return mask

    def rehearsal(self) -> Self:
        """A copy in which the schedule stands still, and no time limit ends a walk."""
        walkers = self._walkers.copy()
        walkers["continuing"], walkers["time_limit"], walkers["moves"] = False, NEVER, -NEVER
        twin = copy.copy(self)
        vars(twin).update(
            render_mode=None,
            calls=1,
            _walkers=walkers,
            _played=copy.copy(self._played),
            _trail=self._trail.copy(),
            _step_one=self._step_one,
        )
        return twin

    def _world_for(self, options: Mapping[str, Any], phase: int) -> World:
        ends = {"start": self.world.start, "goal": self.world.goal}
        for role, end in options.items():
            if role not in ends:
                raise unknown("reset option", role, ends)
            ends[role] = self.world.node_of(end, role, phase)
        world = self.world.with_ends(**ends)
        world.check_ends(phase)
        return world

    def _hold(self, phase: Phase) -> None:
        self._walkers["phase"], self.world = 0, self.world.with_phases([phase])

    def _adopt(self, world: World) -> None:
        self.world, graph, _ = world, world.map.graph, world.tables
        self._walkers["start"], self._walkers["goal"] = world.start, world.goal
        self._walkers["dead_end_penalty"] = dead_end_penalty(world, is_blind=self._has_chart)
        is_sequence, is_random = self._played is not None, world.noise is not None
        self.task = Task(
            labels=graph.labels,
            start=world.start,
            goal=world.goal,
            is_sequence=is_sequence,
            has_random_lengths=is_random,
            can_change=self.can_change,
            continuing=bool(self._walkers["continuing"][0]),
            zones=graph.zones,
            topology=topology_of(world) if is_sequence or is_random else None,
            chart=chart_of(world) if self._has_chart else None,
            index=graph.index,
            locate=self._observer.locate,
        )

    def snapshot(self) -> Saved:
        walker = {name: self._walkers[name][0].item() for name in _SAVED}
        return {"walker": walker, "played": self._played, "first_ends": self.world.first_ends}

    def restore(self, state: Saved) -> bool:
        """Go on from a saved state, unless this env was given another start or goal."""
        walker, graph = state["walker"], self.world.map.graph
        ends = walker["start"], walker["goal"]
        if (self.task.start, self.task.goal) not in (ends, state["first_ends"]):
            return False
        has_phase = walker["phase"] < len(self.world.phases)
        if not (has_phase and max(walker["node"], *ends) < graph.num_nodes):
            raise InputError("the saved walker is outside this world")
        self._adopt(self.world.with_ends(*ends))
        for name in _SAVED:
            self._walkers[name] = walker[name]
        if self._played is not None:
            self._played[:] = state["played"]
        return True

    def _bad_action(self, action: object) -> InputError:
        last = self.world.num_actions - 1
        return InputError(f"an action must be a whole number from 0 to {last}, not {action!r}")


def unwrap(env: gym.Env[Any, Any]) -> WalkEnv:
    core = getattr(env, "unwrapped", None)
    if not isinstance(core, WalkEnv):
        raise InputError(f"expected one pathlearn environment, as make_env returns, not {env!r}")
    return core
