"""What an agent sees. `observe` serves a vector env, and `observe_one` a single one."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np
from gymnasium import spaces

from pathlearn.graph.terrain import compass
from pathlearn.support.errors import InputError
from pathlearn.support.jit import specialise
from pathlearn.support.memory import check_memory
from pathlearn.support.options import check_range
from pathlearn.support.types import Array, Observation, Space
from pathlearn.task import NO_NODE
from pathlearn.worlds.grid import cells_of, is_grid, node_grid
from pathlearn.worlds.senses import see_places, see_windows
from pathlearn.worlds.walkers import Walkers
from pathlearn.worlds.world import World

ObservationKind = Literal["node", "position", "sensors", "window", "goal"]


class Observer:
    """The node's index. The other observers build on this one."""

    space: Space

    def __init__(self, world: World) -> None:
        self.space = spaces.Discrete(world.map.graph.num_nodes)

    def observe(self, walkers: Walkers, nodes: Array) -> Observation:
        return nodes.copy()

    def observe_one(self, walkers: Walkers, node: int) -> Observation:
        return node

    def locator(self, world: World, goal: int) -> Callable[[Observation], int]:
        """The function that finds an observation's node, which knows nothing of the walls."""
        return _first_number

    def mask_in(self, numbers: Array) -> Array | None:
        """The mask, if the observation alone shows it."""
        return None

    def numbers_of(self, observation: Observation) -> Array:
        """Check an observation, or its numbers in one row, and return those."""
        space = self.space
        if isinstance(space, spaces.Dict):
            space = spaces.flatten_space(space)
        try:
            numbers = np.asarray(_flat(observation), space.dtype)
            if numbers.reshape(space.shape or ()) in space:
                return numbers
        except (TypeError, ValueError, OverflowError):
            pass
        raise InputError(f"{observation!r} is not in {self.space}")


class LetterObserver(Observer):
    """The letter's index, then a flag for each letter that has been played."""

    def __init__(self, world: World) -> None:
        count = world.map.graph.num_nodes
        self.space = spaces.MultiDiscrete([count, *[2] * count])

    def observe(self, walkers: Walkers, nodes: Array) -> Observation:
        assert walkers.played is not None
        return walkers.played.copy()

    def observe_one(self, walkers: Walkers, node: int) -> Observation:
        assert walkers.played is not None
        return walkers.played[0].copy()


class BoxObserver(Observer):
    """A row of `size` numbers from −1 to 1, which a kernel writes."""

    def __init__(self, size: int) -> None:
        self.space, self._size = spaces.Box(-1, 1, (size,)), size
        self._kernel: Callable[..., None] | None = None

    def observe(self, walkers: Walkers, nodes: Array) -> Observation:
        return self._see(walkers, len(nodes)).reshape(len(nodes), -1)

    def observe_one(self, walkers: Walkers, node: int) -> Observation:
        return self._see(walkers, 1)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kernel": None}

    def _see(self, walkers: Walkers, count: int) -> Array:
        raise NotImplementedError


class PlaceObserver(BoxObserver):
    """The agent's x and y, then the goal's. With `sensors`, each open edge's 1, dx and dy too."""

    def __init__(self, world: World, *, sensors: bool) -> None:
        super().__init__(4 + 3 * world.num_actions * sensors)
        self._positions = world.unit_positions[None]

    def locator(self, world: World, goal: int) -> Callable[[Observation], int]:
        return functools.partial(_nearest, world.unit_positions)

    def mask_in(self, numbers: Array) -> Array | None:
        return numbers[4::3].astype(np.int8) if len(numbers) > 4 else None

    def _see(self, walkers: Walkers, count: int) -> Array:
        seen, tables = np.zeros(count * self._size, np.float32), walkers.tables
        positions = self._positions if walkers.positions is None else walkers.positions
        arguments = seen, walkers.records, positions, tables.offsets, tables.slots, tables.flags
        self._kernel = self._kernel or specialise(see_places, *arguments)
        self._kernel(*arguments)
        return seen


class GoalObserver(PlaceObserver):
    """The sensors' numbers, in the Dict that hindsight replay takes."""

    def __init__(self, world: World) -> None:
        super().__init__(world, sensors=True)
        sizes = {"achieved_goal": 2, "desired_goal": 2, "observation": self._size - 2}
        self.space = spaces.Dict({key: spaces.Box(-1, 1, (size,)) for key, size in sizes.items()})

    def observe(self, walkers: Walkers, nodes: Array) -> Observation:
        return self._split(super().observe(walkers, nodes))

    def observe_one(self, walkers: Walkers, node: int) -> Observation:
        return self._split(super().observe_one(walkers, node))

    def mask_in(self, numbers: Array) -> Array | None:
        return super().mask_in(numbers[2:])

    def _split(self, seen: Array) -> dict[str, Array]:
        return {
            "achieved_goal": seen[..., :2].copy(),
            "desired_goal": seen[..., 2:4].copy(),
            "observation": np.concatenate([seen[..., :2], seen[..., 4:]], axis=-1),
        }


class WindowObserver(BoxObserver):
    """The cells up to `radius` away, row by row, with 1 for a wall; then the goal's direction.

    That is its (dx, dy) over max(|dx|, |dy|) + radius, from which the offset can be had back.
    """

    def __init__(self, world: World, radius: int) -> None:
        graph, side = world.map.graph, 2 * radius + 1
        if not is_grid(graph):
            raise InputError("only a grid has cells to see through a window; try 'sensors'")
        self._nodes, self._cells = node_grid(graph), cells_of(graph)
        check_range("radius", radius, 1)
        height, width = (each + 2 * radius for each in self._nodes.shape)
        check_memory(12 * width * height + 40 * side**2, f"a window of radius {radius:,}")
        super().__init__(side**2 + 2)
        self._radius, self._moves = radius, np.array(compass(graph.moves))
        nodes = np.pad(self._nodes, radius, constant_values=NO_NODE).ravel()
        padded = world.tables.offsets[-1] + np.where(nodes == NO_NODE, graph.num_nodes, nodes)
        steps = (np.arange(side)[:, None] * width + np.arange(side)).ravel()
        indices = self._cells @ (1, width), steps, padded
        self._grid: tuple[Any, ...] = (self._cells, *map(np.uint32, indices), radius)

    def locator(self, world: World, goal: int) -> Callable[[Observation], int]:
        return functools.partial(_from_the_goal, self._nodes, self._cells[goal], self._radius)

    def mask_in(self, numbers: Array) -> Array | None:
        middle, (dx, dy) = self._radius, self._moves.T
        is_free = numbers[:-2].reshape(2 * middle + 1, -1) == 0
        passed = (middle + dy, middle + dx), (middle + dy, middle), (middle, middle + dx)
        return np.asarray(np.all([is_free[cells] for cells in passed], axis=0), np.int8)

    def _see(self, walkers: Walkers, count: int) -> Array:
        seen = np.empty(count * self._size, np.float32)
        arguments: tuple[Any, ...] = seen, walkers.records, *self._grid, walkers.tables.flags
        self._kernel = self._kernel or specialise(see_windows, *arguments)
        self._kernel(*arguments)
        return seen


def observer_for(kind: ObservationKind, world: World, radius: int | None) -> Observer:
    if kind == "window":
        return WindowObserver(world, 2 if radius is None else int(radius))
    if radius is not None:
        raise InputError('only observation="window" has a radius')
    if kind == "node":
        return LetterObserver(world) if world.map.kind == "sequence" else Observer(world)
    return (
        GoalObserver(world) if kind == "goal" else PlaceObserver(world, sensors=kind == "sensors")
    )


def _flat(observation: Observation) -> Array:
    if isinstance(observation, Mapping):
        return np.concatenate([np.ravel(observation[key]) for key in sorted(observation)])
    return np.ravel(observation)


def _first_number(observation: Observation) -> int:
    return int(_flat(observation)[0])


def _nearest(positions: Array, observation: Observation) -> int:
    return int(np.abs(positions - _flat(observation)[:2]).sum(axis=1).argmin())


def _from_the_goal(nodes: Array, goal: Array, radius: int, observation: Observation) -> int:
    direction = _flat(observation)[-2:].astype(float)
    if (longest := np.abs(direction).max()) < 1:
        x, y = np.rint(goal - direction * radius / (1 - longest))
        if 0 <= y < len(nodes) and 0 <= x < len(nodes[0]) and nodes[int(y), int(x)] != NO_NODE:
            return int(nodes[int(y), int(x)])
    raise InputError(
        "a window tells a cell only by its direction to the goal, and no cell has this one: "
        "is it from an env with another goal?"
    )
