"""Any number of walkers, each with its own ends, layout, clock and random stream.

A single env has one and a vector env many, so the two cannot differ in what a reset does.
"""

import contextlib
import copy
import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Self

import numpy as np

from pathlearn.graph.sampling import stream_state
from pathlearn.support.errors import InputError
from pathlearn.support.jit import specialise
from pathlearn.support.memory import check_memory
from pathlearn.support.types import Array, Saved
from pathlearn.worlds.dynamics import RUNNING, WALKER, read_blocked, step_one
from pathlearn.worlds.layouts import Layouts
from pathlearn.worlds.stack import stack_tables, write_rows
from pathlearn.worlds.tables import NEVER, Tables
from pathlearn.worlds.world import World

Step = Callable[[int, Array], tuple[int, float, int, float]]

_SAVED = ("start", "goal", "status", "node", "phase", "steps", "moves", "state")
_SAVED_WITH_LAYOUTS = ("layout_seed", "layout")


class Walkers:
    """The state of each agent in its world: at first one, in `source`, until `copies` makes more.

    `records`, `played` and `tables` are the arrays that `dynamics` steps. Compiled draws write
    only those, so `worlds[i]` may be out of date in all but its map; `world_of(i)` also has walker
    i's present walls and ends. Where layouts move the nodes, `positions[i]` are walker i's.
    """

    step: Step | None

    def __init__(
        self,
        source: World | Layouts,
        *,
        ends_vary: bool,
        has_chart: bool,
        continuing: bool,
        time_limit: int,
    ) -> None:
        self.layouts = source if isinstance(source, Layouts) else None
        world = source.first if isinstance(source, Layouts) else source
        self.ends_vary, self.has_chart = ends_vary, has_chart
        self.layouts_vary = self.layouts is not None and self.layouts.seeds is not None
        self.records = records = np.zeros(1, WALKER)
        records["time_limit"] = NEVER if continuing else time_limit
        records["continuing"], records["node"] = continuing, world.start
        records["layout_seed"] = 0 if self.layouts is None else self.layouts.first_seed
        self.played: Array | None = None
        if world.map.kind == "sequence":
            self.played = np.zeros((1, 1 + world.map.graph.num_nodes), np.int64)
        self.positions: Array | None = None
        if self.layouts is not None and self.layouts.moves_places:
            self.positions = world.unit_positions[None].copy()
        self.worlds, self._seeds = [world], records["layout_seed"].tolist()
        self._depth = len(world.phases)
        self._shared: Tables | None = None
        self._kernel: Callable[..., Any] | None = None
        self.place({0: world})

    def __len__(self) -> int:
        return len(self.records)

    def ended(self) -> Array:
        """The walkers whose episode is over."""
        return np.asarray(self.records["status"] != RUNNING).nonzero()[0]

    def phase_of(self, i: int) -> int:
        return int(self._phases.item(i) - self._first_phases.item(i))

    def world_of(self, i: int) -> World:
        world = self.worlds[i]
        if self.layouts is not None or self.ends_vary:
            start, goal, seed = self.records[["start", "goal", "layout_seed"]].item(i)
            if self.layouts is not None and seed != self._seeds[i]:
                world = self.layouts.world(seed)
            if (start, goal) != (world.start, world.goal):
                world = world.with_ends(start, goal)
            self.worlds[i], self._seeds[i] = world, seed
        return world

    def optimal_cost(self, i: int) -> float:
        cost: float = self._optimal_costs.item(i)
        if cost != cost:  # NaN: it is yet to be worked out.
            cost = self._optimal_costs[i] = self.world_of(i).state(self.phase_of(i)).optimal_cost
        return cost

    def bind_step(self) -> Step:
        """Make `step`, which is `dynamics.step_one` for the only walker in the present tables."""
        arguments = self.records, None if self.played is None else self.played[0], *self.tables
        self._kernel = self._kernel or specialise(step_one, *arguments, 0, np.zeros(0, np.int8))
        self.step = functools.partial(self._kernel, *arguments)
        return self.step

    def blocked_neighbours(self) -> Array:
        """For each walker and action, 1 if it leads to a blocked node."""
        blocked = np.zeros((len(self), self.worlds[0].num_actions), np.int8)
        read_blocked(self.records, blocked, *self.tables[:3])
        return blocked

    def place(self, worlds: Mapping[int, World]) -> None:
        """Put each of these walkers in its world, which must have the phase that it is in."""
        records, is_hidden = self.records, self.has_chart or self.ends_vary
        distinct = set(worlds.values())
        penalties = {each: each.dead_end_penalty(ignoring_walls=is_hidden) for each in distinct}
        tables = next(iter(penalties)).tables
        is_alike = all(world.tables is tables for world in penalties)
        if is_alike and (len(worlds) == len(self) or tables is self._shared):
            records["phase"] -= records["first_phase"]
            records["first_phase"], self._shared = 0, tables
            self._use(tables)
        else:
            stack = self.own_tables()
            for i, world in worlds.items():
                stack = write_rows(stack, i * self._depth, world.tables)
            self._use(stack)
        for i, world in worlds.items():
            record = records[i]
            self.worlds[i], self._seeds[i] = world, int(record["layout_seed"])
            record["start"], record["goal"] = world.start, world.goal
            record["mask_penalty"] = world.mask_penalty
            record["dead_end_penalty"] = penalties[world]
            record["optimal_cost"] = np.nan
            if self.positions is not None:
                self.positions[i] = world.unit_positions

    def own_tables(self) -> Tables:
        """The tables, with rows that belong to one walker each and so may be written."""
        if self._shared is not None:
            stack = stack_tables(self._shared, len(self), self._depth)
            self.records["first_phase"] = np.arange(len(self)) * self._depth
            self.records["phase"] += self.records["first_phase"]
            self._shared = None
            self._use(stack)
        return self.tables

    def seed(self, i: int, generator: np.random.Generator) -> None:
        self.records["state"][i] = stream_state(generator)

    def rewind(self, i: int) -> None:
        """Turn walker i's clock back to move 0."""
        if self.phase_of(i):
            self._phases[i], self._optimal_costs[i] = self._first_phases[i], np.nan
        self.records["moves"][i] = 0

    @contextlib.contextmanager
    def undone_on_error(self) -> Iterator[None]:
        own = [self.records, self.positions, *(self.tables if self._shared is None else ())]
        kept = [(each, each.copy()) for each in own if each is not None]
        fields = vars(self) | {"worlds": self.worlds.copy(), "_seeds": self._seeds.copy()}
        try:
            yield
        except BaseException:
            for each, values in kept:
                each[:] = values
            vars(self).update(fields)
            raise

    def copies(self, i: int, count: int = 1) -> Self:
        """`count` walkers that stand as walker i does, and go on by themselves."""
        twins, world = copy.copy(self), self.world_of(i)
        rows = {"records": self.records, "played": self.played, "positions": self.positions}
        for name, each in rows.items():
            if each is not None:
                check_memory(count * (each[i].nbytes + 200), f"a vector env of {count:,}")
                vars(twins)[name] = each[i : i + 1].repeat(count, axis=0)
        twins.records["phase"], twins.records["first_phase"] = self.phase_of(i), 0
        state = {"worlds": [world] * count, "_seeds": [self._seeds[i]] * count}
        twins.__setstate__(state | {"_shared": world.tables, "tables": world.tables})
        return twins

    def take(self, i: int, single: "Walkers") -> None:
        """Make walker i stand as the only one of `single` does."""
        first, world = self._first_phases[i], single.world_of(0)
        is_in_place = world is self.world_of(i)
        self.records[i] = single.records[0]
        self._first_phases[i], self._phases[i] = first, first + single.phase_of(0)
        if self.played is not None and single.played is not None:
            self.played[i] = single.played[0]
        if not is_in_place:
            self.place({i: world})

    def snapshot(self) -> Saved:
        """The only walker, as plain data."""
        names = _SAVED + _SAVED_WITH_LAYOUTS * (self.layouts is not None)
        return {
            "walker": {name: self.records[name].item() for name in names},
            "played": None if self.played is None else self.played[0],
            "first_ends": None if self.ends_vary else self.world_of(0).first_ends,
        }

    def restore(self, snapshot: Saved) -> bool:
        """Go on from a snapshot, unless this walker was given another start or goal."""
        walker, world = snapshot["walker"], self.world_of(0)
        if self.layouts is not None and self.layouts_vary:
            world = self.layouts.world(walker["layout_seed"])
        ends = walker["start"], walker["goal"]
        if not (self.ends_vary or (world.start, world.goal) in (ends, snapshot["first_ends"])):
            return False
        nodes, played = range(world.map.graph.num_nodes), snapshot["played"]
        if not (
            walker["phase"] in range(len(world.phases))
            and all(node in nodes for node in (walker["node"], *ends))
            and (self.played is None or np.shape(played) == self.played[0].shape)
        ):
            raise InputError("the saved walker is outside this world")
        for name in _SAVED + _SAVED_WITH_LAYOUTS * ("layout" in walker):
            self.records[name] = walker[name]
        if self.played is not None:
            self.played[0] = played
        self.place({0: world.with_ends(*ends)})
        return True

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"step": None, "_kernel": None}

    def __setstate__(self, state: dict[str, object]) -> None:
        """Unpickled arrays may be read-only maps of a file, and kernels write without a check."""
        vars(self).update(state)
        for name in ("records", "played", "positions"):
            if (rows := vars(self)[name]) is not None:
                vars(self)[name] = _plain(rows)
        self._use(self.tables)

    def _use(self, tables: Tables) -> None:
        self.tables = Tables(*map(_plain, tables))
        self.step = None
        self._phases, self._first_phases = self.records["phase"], self.records["first_phase"]
        self._optimal_costs, self.last_edges = self.records["optimal_cost"], self.records["edge"]


def _plain(array: Array) -> Array:
    """The array itself if it is an ordinary one, contiguous and writable, and else such a copy."""
    return np.require(np.asarray(array), requirements=["C", "A", "W"])
