"""A grid whose walls can change, or must not show: every cell is a node, and walls are blocked."""

from collections.abc import Sequence

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.terrain import LAND, WALLS, cell_kinds, compass, terrain_graph
from pathlearn.support.errors import InputError
from pathlearn.support.memory import check_world_size
from pathlearn.support.types import Array
from pathlearn.task import NO_NODE
from pathlearn.worlds.schedule import Phase


def is_grid(graph: Graph) -> bool:
    return graph.terrain is not None and graph.positions is not None


def cells_of(graph: Graph) -> Array:
    """Each node's x and y."""
    assert graph.positions is not None
    return graph.positions.astype(np.int32)


def node_grid(graph: Graph) -> Array:
    """`[y, x]` is the node of that cell, or NO_NODE."""
    assert graph.terrain is not None
    nodes, (xs, ys) = np.full(graph.terrain.shape, NO_NODE, np.int32), cells_of(graph).T
    nodes[ys, xs] = np.arange(graph.num_nodes)
    return nodes


def compass_points(graph: Graph) -> Array:
    """Each edge's place in `compass`."""
    xs, ys = cells_of(graph).T
    points = np.full((5, 5), -1, np.int32)  # By dx and dy, with room for those that are too long.
    points[tuple(np.transpose(compass(graph.moves)))] = range(graph.moves)
    dx, dy = (each[graph.targets] - each[graph.sources] for each in (xs, ys))
    found: Array = points[dx.clip(-2, 2, out=dx), dy.clip(-2, 2, out=dy)]
    if found.min(initial=0) < 0:
        raise InputError(
            f"edge {graph.edge_text(int(found.argmin()))} is none of the grid's {graph.moves} "
            "moves; to walk it as a plain graph, set its terrain to None"
        )
    return found


def corners_of(graph: Graph) -> Array:
    """For each edge, the two cells that it brushes past if it is a diagonal, and else NO_NODE."""
    if not is_grid(graph) or graph.moves == 4:
        return np.broadcast_to(np.int32(NO_NODE), (graph.num_edges, 2))
    if "corners" not in graph.prepared:
        nodes, (xs, ys) = node_grid(graph), cells_of(graph).T
        x0, y0, x1, y1 = xs[graph.sources], ys[graph.sources], xs[graph.targets], ys[graph.targets]
        corners = np.column_stack([nodes[y0, x1], nodes[y1, x0]])
        corners[(x0 == x1) | (y0 == y1)] = NO_NODE
        graph.prepared["corners"] = corners
    found: Array = graph.prepared["corners"]
    return found


def cut_edges(graph: Graph, blocked: Array) -> Array:
    """Mark the edges, of any graph, that have a blocked end or brush past a blocked corner."""
    is_cut: Array = blocked[graph.sources] | blocked[graph.targets]
    if is_grid(graph) and graph.moves == 8:
        for corner in corners_of(graph).T:
            is_cut |= blocked[corner] & (corner != NO_NODE)
    return is_cut


def open_grid(width: int, height: int, moves: int) -> Graph:
    """A grid with no walls. Node `y * width + x` is the cell (x, y)."""
    check_world_size(width * height, width * height * moves)
    return terrain_graph(np.full((height, width), LAND[0], np.uint8), moves)


def lift_walls(grid: Graph) -> tuple[Graph, Phase]:
    """Return `grid` as it would be with no walls, and the phase that puts them back."""
    assert grid.terrain is not None
    height, width = grid.terrain.shape
    whole, is_wall = open_grid(width, height, grid.moves), cell_kinds(grid.terrain) == 0
    # The whole grid's edge for each edge of the given one, by way of its cell and compass point.
    by_move = np.empty((width * height, grid.moves), np.int32)
    by_move[whole.sources, compass_points(whole)] = np.arange(whole.num_edges)
    xs, ys = cells_of(grid).T
    edges = by_move[(ys * width + xs)[grid.sources], compass_points(grid)]

    costs = whole.costs * (grid.cheapest if 0 < grid.cheapest < np.inf else 1)  # A cell's side.
    costs[edges] = grid.costs
    whole.costs, whole.ends, whole.frame = costs, grid.ends, grid.frame
    whole.terrain = np.where(is_wall, np.uint8(LAND[0]), grid.terrain)

    blocked, is_open = is_wall.ravel(), np.zeros(whole.num_edges, bool)
    is_open[edges] = True
    closed = ~(is_open | cut_edges(whole, blocked))  # A shore, between land and water.
    return whole, Phase(0, is_open, (), blocked, closed if closed.any() else None)


def free_bounds(graph: Graph, phases: Sequence[Phase]) -> tuple[int, ...]:
    """The (x0, y0, x1, y1) of the cells that are free in any phase."""
    is_free = np.zeros(graph.num_nodes, bool)
    for phase in phases:
        is_free |= True if phase.blocked is None else ~phase.blocked
    cells = cells_of(graph)[is_free if is_free.any() else ~is_free]
    return *cells.min(axis=0).tolist(), *cells.max(axis=0).tolist()


def with_walls(graph: Graph, blocked: Array) -> Array:
    """The terrain of `graph`, with a wall on each blocked cell."""
    assert graph.terrain is not None
    walled, (xs, ys) = graph.terrain.copy(), cells_of(graph)[blocked].T
    walled[ys, xs] = WALLS[0]
    return walled
