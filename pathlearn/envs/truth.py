"""The side of an environment that agents do not see: its truth, for scoring and for drawing."""

import collections
from typing import TYPE_CHECKING, Any, Literal

import gymnasium as gym
import numpy as np
from shapely import Geometry

from pathlearn.graph import Graph
from pathlearn.render.scene import Scene
from pathlearn.support.types import Label
from pathlearn.task import Task
from pathlearn.worlds.state import WorldState
from pathlearn.worlds.transitions import Transitions, transitions
from pathlearn.worlds.walkers import Walkers
from pathlearn.worlds.world import World

if TYPE_CHECKING:
    from pathlearn.render.window import Viewer

RenderMode = Literal["human", "rgb_array", "ansi", None]


class WorldEnv(gym.Env[Any, Any]):
    """An env with one walker, whose latest nodes are in `trail`."""

    metadata = {"render_modes": ["human", "rgb_array", "ansi"], "render_fps": 10}  # noqa: RUF012
    task: Task
    walkers: Walkers
    trail: collections.deque[int]
    _viewer: "Viewer | None" = None
    _table: tuple[WorldState, Transitions] | None = None

    @property
    def graph(self) -> Graph:
        """The edges that are open now, with their true expected lengths."""
        return self.world.graph_in(self.phase)

    @property
    def start(self) -> Label:
        """The start's label."""
        return self.task.labels[self.task.start]

    @property
    def goal(self) -> Label:
        """The goal's label."""
        return self.task.labels[self.task.goal]

    @property
    def obstacles(self) -> list[Geometry]:
        """An arena's obstacles as of now."""
        return list(self.world.phases[self.phase].obstacles)

    def optimal_path(self) -> list[Label] | None:
        """A shortest path as of now, or None while the goal is cut off."""
        optimum = self.world_state.optimum
        return None if optimum is None else self.world.map.labels_along(optimum)

    def optimal_cost(self) -> float:
        """The expected length of a shortest path as of now, or infinity."""
        return self.world_state.optimal_cost

    @property
    def P(self) -> Transitions:
        """`P[node][action]` is `[(probability, next node, reward, terminated)]`, as of now."""
        if self._table is None or self._table[0] is not self.world_state:
            penalty = self.walkers.records["dead_end_penalty"].item()
            self._table = self.world_state, transitions(self.world, self.phase, penalty)
        return self._table[1]

    @property
    def world(self) -> World:
        return self.walkers.world_of(0)

    @property
    def phase(self) -> int:
        return self.walkers.phase_of(0)

    @property
    def world_state(self) -> WorldState:
        return self.world.state(self.phase)

    @property
    def node(self) -> int:
        return int(self.walkers.records["node"].item())

    @property
    def last_edge(self) -> int:
        return int(self.walkers.last_edges.item())

    @property
    def steps_to_change(self) -> int:
        walkers = self.walkers
        return int(walkers.tables.phase_ends[self.phase] - walkers.records["moves"].item())

    def render(self) -> Any:
        """Draw the world and the walker, as `render_mode` says."""
        if self.render_mode is None:
            gym.logger.warn("render() does nothing unless render_mode is set")
            return None
        scene = Scene(
            self.world.map,
            self.world_state,
            step=self.walkers.records["moves"].item(),
            walker=self.node,
            trail=np.array(self.trail, int),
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
        """Close the window, if there is one."""
        if self._viewer is not None:
            self._viewer.close()
        self._viewer = None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_viewer": None, "_table": None}
