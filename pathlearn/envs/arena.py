"""The NN-BF paper's arena: jittered places among obstacles, which may come and go."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from pathlearn.envs.walk import WalkEnv
from pathlearn.formats.arenas import as_point
from pathlearn.formats.shapes import to_obstacle
from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit
from pathlearn.support.options import check_positive, check_range, checks_options
from pathlearn.support.types import Array, Label
from pathlearn.worlds.places import clear_edges, jittered_grid, neighbour_graph, touches
from pathlearn.worlds.schedule import unfold
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.tables import Change
from pathlearn.worlds.world import World

_PAPER_SIZE, _PAPER_SPACING, _PAPER_CHANGE = 5, 0.2, 300


class ArenaWorld(World):
    """A start or goal is a place's number, or a point, which stands for the nearest free place."""

    def node_of(self, end: Label, role: str, phase: int) -> int:
        places, obstacles = self.map.graph.positions, self.changes[phase].obstacles
        assert places is not None
        point = as_point(end)
        where = places[super().node_of(end, role, phase)] if point is None else point
        if touches(shapely.points([where]), obstacles)[0]:
            raise InputError(f"the {role} ({where[0]:.4g}, {where[1]:.4g}) is inside an obstacle")
        if point is None:
            return super().node_of(end, role, phase)
        assert self.map.bounds is not None
        if (
            not shapely.box(*self.map.bounds)
            .buffer(self.mask_penalty)
            .intersects(shapely.Point(point))
        ):
            raise InputError(f"the {role} ({point[0]:.6g}, {point[1]:.6g}) is outside the arena")
        nearest = np.hypot(*(places - point).T).argsort()[:64]
        sight_lines = shapely.linestrings([[point, place] for place in places[nearest]])
        in_sight = nearest[~touches(sight_lines, obstacles)]
        if not len(in_sight):
            raise InputError(f"obstacles seal the {role} off: no place can be reached from it")
        return int(in_sight[0])


class ArenaEnv(WalkEnv):
    """By default the paper's `size` × `size` places, from the lower left to the upper right.

    An arena of your own has `bounds` (x0, y0, x1, y1) and a `spacing`, or a list of `places`.
    Places within `threshold` of each other are joined, unless an obstacle is in the way.
    """

    # In spacings, and as shares of the arena's side.
    _threshold = 1.25
    _boxes: tuple[tuple[float, ...], ...] = (
        (0.0, 0.36, 0.38, 0.44),
        (0.56, 0.2, 0.64, 0.64),
        (0.2, 0.76, 0.44, 0.84),
        (0.76, 0.56, 0.84, 0.8),
    )

    @checks_options
    def __init__(
        self,
        *,
        layout_seed: int = 0,
        size: int | None = None,
        threshold: float | None = None,
        obstacles: Sequence[Any] | None = None,
        start: Label | None = None,
        goal: Label | None = None,
        bounds: Sequence[float] | None = None,
        spacing: float | None = None,
        jitter: float | None = None,
        places: Sequence[Sequence[float]] | None = None,
        title: str = "arena",
        **walk: Any,
    ) -> None:
        check_range("layout_seed", layout_seed, 0)
        for name, value in (("spacing", spacing), ("threshold", threshold)):
            if value is not None:
                check_positive(name, value)
        is_papers = bounds is None and places is None
        if is_papers:
            size, spacing = _PAPER_SIZE if size is None else size, spacing or _PAPER_SPACING
            check_range("size", size, 2)
            check_limit("places", size**2)
            bounds = [spacing / 2] * 2 + [spacing * (size + 0.5)] * 2
            start, goal = 0 if start is None else start, size**2 - 1 if goal is None else goal
            if obstacles is None:
                obstacles = list(spacing * (0.5 + size * np.array(self._boxes)))
        elif size is not None:
            raise InputError("size is for the paper's arena; with bounds, set the spacing")

        shapes = _obstacles([] if obstacles is None else obstacles)
        timeline = self._timeline(shapes)
        given = None if places is None else _points(places, "places", "a list of [x, y] points")
        box = _box(bounds, given)
        spacing = spacing or _spacing(box, given, len(shapes))
        jitter = spacing / 4 if jitter is None else jitter
        check_range("jitter", jitter, 0)
        threshold = threshold or spacing * (self._threshold if is_papers else 1.75)

        # Jitter can cut the goal off, or push an end into an obstacle: draw such a layout again.
        rng, drawn = np.random.default_rng(layout_seed), 0
        while True:
            points = jittered_grid(box, spacing, jitter, rng) if given is None else given
            try:
                world = self._build(points, threshold, timeline, box, title, start, goal)
                break
            except InputError:
                drawn += max(len(points), 300)
                if drawn > 60_000 or given is not None or not jitter:
                    raise
        self._reach = float(threshold)
        super().__init__(world, **walk)

    def options_now(self) -> dict[str, Any]:
        """The options that build this arena as it stands."""
        world_map = self.world.map
        assert world_map.graph.positions is not None
        shape = {
            "bounds": world_map.bounds,
            "threshold": self._reach,
            "start": self.start,
            "goal": self.goal,
        }
        return shape | {"places": world_map.graph.positions.tolist(), "obstacles": self.obstacles}

    def _timeline(self, obstacles: list[Any]) -> dict[int, tuple[Any, ...]]:
        return {0: tuple(obstacles)}

    def _build(
        self,
        places: Array,
        threshold: float,
        timeline: dict[int, tuple[Any, ...]],
        box: Array,
        title: str,
        *ends: Label | None,
    ) -> World:
        graph = neighbour_graph(places, threshold)
        changes = [
            Change(at, clear_edges(graph, shapes), shapes) for at, shapes in timeline.items()
        ]
        if not self.can_change:  # An edge that can never open needs no action.
            graph = graph.subset(changes[0].open_edges)
            changes = [changes[0]._replace(open_edges=np.ones(graph.num_edges, bool))]
        world_map = WorldMap("arena", title, graph, tuple(box.tolist()))
        return ArenaWorld(world_map, ends[0], ends[1], changes=changes)


class DynamicArenaEnv(ArenaEnv):
    """An arena whose obstacles follow a `schedule`; by default the largest goes after 300 moves.

    An entry is {"at": move, "add": shape} or {"at": move, "remove": obstacle's number}.
    """

    can_change = True
    _threshold = 1.75
    _boxes = ((0.2, 0.2, 0.8, 0.8),)

    @checks_options
    def __init__(self, *, schedule: Sequence[dict[str, Any]] | None = None, **arena: Any) -> None:
        self._schedule = schedule
        super().__init__(**{"title": "arena-dynamic", **arena})

    def set_obstacles(self, obstacles: Sequence[Any]) -> None:
        """Replace the obstacles at once, and drop the schedule."""
        shapes = tuple(_obstacles(obstacles))
        self.world.set_changes([Change(0, clear_edges(self.world.map.graph, shapes), shapes)])
        self._walkers["phase"] = 0

    def _timeline(self, obstacles: list[Any]) -> dict[int, tuple[Any, ...]]:
        schedule = self._schedule
        if schedule is None and obstacles:
            schedule = [{"at": _PAPER_CHANGE, "remove": int(shapely.area(obstacles).argmax())}]
        return unfold(obstacles, [] if schedule is None else schedule)


def _obstacles(obstacles: Any) -> list[Any]:
    if isinstance(obstacles, str | shapely.Geometry):
        obstacles = [obstacles]
    if not isinstance(obstacles, list | tuple | np.ndarray):
        raise InputError(f"obstacles must be a list of shapes, not {obstacles!r}")
    return [to_obstacle(shape, f"obstacles[{i}]") for i, shape in enumerate(obstacles)]


def _points(values: Any, name: str, form: str) -> Array:
    try:
        points = np.array(values, float)
    except (TypeError, ValueError, OverflowError):
        points = np.empty(0)
    points = points.reshape(2, 2) if name == "bounds" and points.shape == (4,) else points
    if points.shape[1:] != (2,) or len(points) < 2 or not (np.abs(points) < 1e15).all():
        raise InputError(f"{name} must be {form}, not {values!r:.80}")
    return points


def _box(bounds: Any, places: Array | None) -> Array:
    if bounds is None:
        assert places is not None
        margin = np.ptp(places, axis=0).max() / 10 or 1
        return np.concatenate([places.min(axis=0) - margin, places.max(axis=0) + margin])
    corners = _points(bounds, "bounds", "[x0, y0, x1, y1]")
    if len(corners) != 2 or not (corners[0] < corners[1]).all():
        raise InputError(f"bounds must be [x0, y0, x1, y1] with x0 < x1 and y0 < y1, not {bounds}")
    return corners.ravel()


def _spacing(box: Array, places: Array | None, num_obstacles: int) -> float:
    """Given places have theirs. Otherwise, the more obstacles, the finer the gaps between them."""
    area = math.prod(box[2:] - box[:2])
    if places is None:
        return math.sqrt(area / min(max(400, 12 * num_obstacles), 20_000))
    points = shapely.points(places)
    gaps = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)[1]
    return float(gaps.max(initial=0)) or 1.0
