"""The NN-BF paper's arena: jittered places among obstacles, which may come and go."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from pathlearn.formats.shapes import ShapeLike
from pathlearn.graph.points import as_point
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.options import check_positive, check_range
from pathlearn.support.types import Array, Label
from pathlearn.worlds.layouts import Layouts, Seeds
from pathlearn.worlds.obstacles import Obstacles, as_obstacles
from pathlearn.worlds.places import (
    check_lattice,
    check_places,
    jittered_grid,
    lattice_counts,
    neighbour_graph,
    touches,
)
from pathlearn.worlds.schedule import Entry, Phase, unfold
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.world import World

_PAPER_SIZE, _PAPER_SPACING = 5, 0.2
_MOST_PLACES_KEPT = 100_000


class PaperArena(NamedTuple):
    """The `threshold` in spacings, and the obstacles as `boxes` in shares of the arena's side."""

    threshold: float
    boxes: tuple[tuple[float, ...], ...]


STATIC = PaperArena(
    1.25,
    (
        (0.0, 0.36, 0.38, 0.44),
        (0.56, 0.2, 0.64, 0.64),
        (0.2, 0.76, 0.44, 0.84),
        (0.76, 0.56, 0.84, 0.8),
    ),
)
DYNAMIC = PaperArena(1.75, ((0.2, 0.2, 0.8, 0.8),))


class ArenaWorld(World):
    """A start or goal is a place's number, or a point, which stands for the nearest free place."""

    def node_of(self, end: Label, role: str, phase: int) -> int:
        places, obstacles = self.map.graph.positions, self.phases[phase].obstacles
        assert places is not None
        assert self.map.bounds is not None
        point = as_point(end)
        where = places[self._named(end, role)] if point is None else point
        if touches(shapely.points([where]), obstacles)[0]:
            raise InputError(f"the {role} ({where[0]:.4g}, {where[1]:.4g}) is inside an obstacle")
        if point is None:
            return self._named(end, role)
        reach = shapely.box(*self.map.bounds).buffer(self.mask_penalty)
        if not reach.intersects(shapely.Point(point)):
            raise InputError(f"the {role} ({point[0]:.6g}, {point[1]:.6g}) is outside the arena")
        nearest = np.hypot(*(places - point).T).argsort()[:64]
        sight_lines = shapely.linestrings([[point, place] for place in places[nearest]])
        in_sight = nearest[~touches(sight_lines, obstacles)]
        if not len(in_sight):
            raise InputError(f"obstacles seal the {role} off: no place can be reached from it")
        return int(in_sight[0])


@dataclass(frozen=True, eq=False)
class Arena:
    """All that an arena's layouts have in common. A seed draws the jitter of its places.

    Unless it `keeps_cut_edges`, an edge that an obstacle cuts has no action.
    """

    box: Array
    places: Array | None
    spacing: float
    jitter: float
    threshold: float
    obstacles: list[Geometry]
    start: Label | None
    goal: Label | None
    title: str = "arena"
    schedule: Sequence[Entry] = ()
    keeps_cut_edges: bool = False

    @property
    def most_neighbours(self) -> int:
        """How many places any jitter can bring within the threshold of one."""
        reach = math.floor((self.threshold + 2 * self.jitter) / self.spacing)
        counts = lattice_counts(self.box, self.spacing).astype(int)
        steps = (np.arange(-min(reach, count - 1), min(reach, count - 1) + 1) for count in counts)
        dx, dy = (np.maximum(np.abs(each) * self.spacing - 2 * self.jitter, 0) for each in steps)
        return min(int((np.hypot(dx[:, None], dy) <= self.threshold).sum()), int(counts.prod())) - 1

    def world(self, seed: int, num_actions: int | None = None) -> World:
        """Draw one layout. If its jitter cuts the goal off or covers an end, draw another."""
        rng, drawn = np.random.default_rng(seed), 0
        while True:
            places = self.places
            if places is None:
                places = jittered_grid(self.box, self.spacing, self.jitter, rng)
            graph = neighbour_graph(places, self.threshold)
            phases = unfold(self.schedule, Obstacles(graph, self.obstacles))
            if not self.keeps_cut_edges:
                graph = graph.subset(phases[0].open_edges)
                phases = [Phase(0, np.ones(graph.num_edges, bool), *phases[0][2:])]
            world_map = WorldMap("arena", self.title, graph, tuple(self.box.tolist()))
            try:
                return ArenaWorld(
                    world_map, self.start, self.goal, phases=phases, num_actions=num_actions
                )
            except InputError:
                drawn += max(len(places), 300)
                if drawn > 60_000 or self.places is not None or not self.jitter:
                    raise


class ArenaLayouts(Layouts):
    """Every place has an action for each neighbour that any layout could give it."""

    moves_places = True

    def __init__(self, arena: Arena, layouts: Seeds, layout_seed: int) -> None:
        if arena.places is not None or not arena.jitter:
            raise InputError("layouts differ in their jitter, and this arena's places have none")
        self._arena = arena
        self._drawn: dict[int, World] = {}
        super().__init__(layouts, layout_seed)

    def world(self, seed: int) -> World:
        if seed not in self._drawn:
            world = self._arena.world(seed, self._arena.most_neighbours)
            if len(self._drawn) * world.map.graph.num_nodes > _MOST_PLACES_KEPT:
                self._drawn.clear()
            self._drawn[seed] = world
        return self._drawn[seed]

    @property
    def fingerprint(self) -> str:
        arena = self._arena
        sizes = np.array([*arena.box, arena.spacing, arena.jitter, arena.threshold], np.float32)
        phases = [
            (phase.since, [shapely.to_wkt(each) for each in phase.obstacles])
            for phase in self.first.phases
        ]
        return digest(["arenas", sizes, phases, arena.keeps_cut_edges])

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_drawn": {}}


def describe_arena(
    paper: PaperArena,
    *,
    size: int | None,
    threshold: float | None,
    obstacles: Sequence[ShapeLike] | None,
    start: Label | None,
    goal: Label | None,
    bounds: Sequence[float] | None,
    spacing: float | None,
    jitter: float | None,
    places: Sequence[Sequence[float]] | None,
) -> Arena:
    """Check `ArenaEnv`'s options, and fill in those that are None."""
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
            obstacles = list(spacing * (0.5 + size * np.array(paper.boxes)))
    elif size is not None:
        raise InputError("size is for the paper's arena; with bounds, set the spacing")

    shapes = as_obstacles([] if obstacles is None else obstacles)
    given = None if places is None else _points(places, "places", "a list of [x, y] points")
    if given is not None and jitter:
        note("places that are listed stay where they are, so jitter was not used")
    box = _box(bounds, given)
    spacing = spacing or _spacing(box, given, len(shapes))
    jitter = spacing / 4 if jitter is None else jitter
    check_range("jitter", jitter, 0)
    threshold = threshold or spacing * (paper.threshold if is_papers else 1.75)
    if given is None:
        check_lattice(box, spacing, threshold)
    else:
        check_places(given, threshold)
    return Arena(box, given, spacing, jitter, float(threshold), shapes, start, goal)


def _points(values: object, name: str, form: str) -> Array:
    try:
        points = np.array(values, float)
    except (TypeError, ValueError, OverflowError):
        points = np.empty(0)
    points = points.reshape(2, 2) if name == "bounds" and points.shape == (4,) else points
    if points.shape[1:] != (2,) or len(points) < 2 or not (np.abs(points) < 1e15).all():
        raise InputError(f"{name} must be {form}, not {values!r:.80}")
    return points


def _box(bounds: Sequence[float] | None, places: Array | None) -> Array:
    if bounds is None:
        assert places is not None
        margin = np.ptp(places, axis=0).max() / 10 or 1
        return np.concatenate([places.min(axis=0) - margin, places.max(axis=0) + margin])
    corners = _points(bounds, "bounds", "[x0, y0, x1, y1]")
    if len(corners) != 2 or not (corners[0] < corners[1]).all():
        raise InputError(f"bounds must be [x0, y0, x1, y1] with x0 < x1 and y0 < y1, not {bounds}")
    return corners.ravel()


def _spacing(box: Array, places: Array | None, num_obstacles: int) -> float:
    """Measure the spacing of listed places, or choose a lattice's: finer among more obstacles."""
    area = math.prod(box[2:] - box[:2])
    if places is None:
        return math.sqrt(area / min(max(400, 12 * num_obstacles), 20_000))
    points = shapely.points(places)
    gaps = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)[1]
    return float(gaps.max(initial=0)) or 1.0
