"""Where each node lies in a world's picture, at any size."""

import functools
import weakref

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import pair_keys
from pathlearn.graph.points import east_scale
from pathlearn.graph.terrain import cell_kinds
from pathlearn.render.embedding import positions_by_hops, spread_out
from pathlearn.support.types import Array
from pathlearn.worlds.state import WorldMap

MOST_NAMED_NODES = 100
_MOST_ARROWS = 400


class Layout:
    """The `positions` of a world's nodes, in the world's own units.

    `box` has the picture's lowest and highest corner, and `spacing` is a typical edge's span.
    A diagram is a small graph, whose nodes may be nudged apart and whose edges have arrowheads.
    A tune's nodes are in a line, and `roll` has two corners of the piano roll under them.
    """

    def __init__(self, world_map: WorldMap) -> None:
        graph = self._graph = world_map.graph
        self.is_grid, self.is_arena = graph.terrain is not None, world_map.kind == "arena"
        self.roll = _roll_of(graph) if world_map.kind == "tune" else None
        is_drawn_true = self.is_grid or self.is_arena or self.roll is not None
        self.is_diagram = graph.num_nodes <= MOST_NAMED_NODES and not is_drawn_true
        is_sparse = graph.num_edges <= _MOST_ARROWS or world_map.kind == "sequence"
        self.has_arrows = self.is_diagram and is_sparse and not graph.undirected
        self.positions = _lay_out(world_map)
        if self.is_diagram:
            self.positions = spread_out(self.positions)
        self.box = _box_of(world_map, self.positions)
        self.spacing = 1.0 if self.is_grid else _spacing(graph, self.positions)

    @property
    def extent(self) -> Array:
        """The box's width and height, neither of which is 0."""
        sides = self.box[1] - self.box[0]
        return np.array(np.maximum(sides, sides.max() / 1e3 or 1))

    @functools.cached_property
    def line_of(self) -> Array:
        """A number for each edge, which is the same for those that are drawn on one line."""
        graph = self._graph
        if self.has_arrows:
            return np.arange(graph.num_edges)
        low, high = np.sort([graph.sources, graph.targets], axis=0)
        return np.unique(pair_keys(low, high), return_inverse=True)[1]

    @functools.cached_property
    def lanes(self) -> Array:
        """How many lanes to the right each arrow keeps, among those that join the same nodes."""
        between: dict[frozenset[int], list[int]] = {}
        tails, heads = self._graph.sources.tolist(), self._graph.targets.tolist()
        for edge in sorted(range(len(tails)), key=tails.__getitem__):
            between.setdefault(frozenset((tails[edge], heads[edge])), []).append(edge)
        lanes = np.zeros(len(tails))
        for edges in between.values():
            lanes[edges] = (len(edges) - 1) / 2 - np.arange(len(edges))
        return np.where(np.less(tails, heads), lanes, -lanes)


_layouts: weakref.WeakKeyDictionary[WorldMap, Layout] = weakref.WeakKeyDictionary()


def layout_of(world_map: WorldMap) -> Layout:
    """Return a world's layout, which is worked out only once."""
    if world_map not in _layouts:
        _layouts[world_map] = Layout(world_map)
    return _layouts[world_map]


def _box_of(world_map: WorldMap, positions: Array) -> Array:
    graph = world_map.graph
    if graph.terrain is not None:
        whole = np.array([(0, 0), graph.terrain.shape[::-1]])
        if graph.frame is not None:  # A robot's map is mostly ground that it never saw.
            free = np.argwhere(cell_kinds(graph.terrain))[:, ::-1]
            if world_map.bounds is not None:  # Its walls are nodes, so the terrain has none.
                free = np.reshape(world_map.bounds, (2, 2))
            margin = 2 + np.ptp(free) // 40
            whole = np.clip([free.min(axis=0) - margin, free.max(axis=0) + 1 + margin], *whole)
        return np.array(whole - 0.5)
    if world_map.letters is not None:  # With room for letters beside the roll, and numbers below.
        (length, bottom), longest = _roll_of(graph)[1], max(map(len, world_map.letters))
        left = -length * (0.02 + 0.02 * min(longest, 8))
        return np.array([(left, bottom - 0.015 * length), (length, 0)])
    if world_map.bounds is not None:
        return np.reshape(world_map.bounds, (2, 2))
    return np.array([positions.min(axis=0), positions.max(axis=0)])


def _roll_of(graph: Graph) -> Array:
    """Cells are square, unless that would make the roll very wide or very tall."""
    length = graph.num_nodes - 1
    letters, gap = graph.num_edges // length, length / 22
    return np.array([(0, -gap), (length, -gap - np.clip(letters, length / 1.8, length * 1.1))])


def _spacing(graph: Graph, positions: Array) -> float:
    some = slice(None, None, 1 + graph.num_edges // 2000)
    spans = np.hypot(*(positions[graph.targets[some]] - positions[graph.sources[some]]).T)
    crowding = np.ptp(positions, axis=0).max() / graph.num_nodes**0.5
    return float(min(np.median(np.append(spans, crowding)), crowding) or crowding or 1)


def _lay_out(world_map: WorldMap) -> Array:
    graph = world_map.graph
    if world_map.kind == "sequence":
        angles = np.pi / 2 - np.linspace(0, 2 * np.pi, graph.num_nodes, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    if world_map.kind == "tune":
        return np.column_stack([np.arange(graph.num_nodes), np.zeros(graph.num_nodes)])
    if graph.positions is None or not np.isfinite(graph.positions).all():
        return positions_by_hops(graph)
    if world_map.kind == "arena" or graph.terrain is not None:
        return graph.positions
    return np.array(graph.positions * (east_scale(graph.positions), 1))
