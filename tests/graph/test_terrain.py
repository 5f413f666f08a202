import math

import numpy as np
import pytest

from pathlearn import InputError, read_graph
from pathlearn.graph.plain import graph_from_plain, graph_to_plain
from pathlearn.graph.terrain import array_graph
from pathlearn.planners import shortest_paths

WALLS = [[0, 0, 0], [0, 0, 7], [0, 1, 0]]


@pytest.mark.parametrize(("moves", "cost"), [(4, 2), (8, math.sqrt(2))])
def test_an_array_is_a_grid_of_x_y_cells(moves, cost):
    graph = array_graph(WALLS, moves)
    paths = shortest_paths(graph, (0, 0))
    assert paths.distance((1, 1)) == cost
    assert paths.distance((2, 0)) == 2
    assert paths.distance((2, 2)) == math.inf  # No move cuts between two walls.
    assert graph_from_plain(graph_to_plain(graph)).moves == moves


def test_only_a_map_has_eight_moves_unless_told(tmp_path):
    path = tmp_path / "open.map"
    path.write_text("type octile\nheight 2\nwidth 2\nmap\n..\n..\n")
    assert read_graph(path).num_edges == 12
    assert read_graph(path, moves=4).num_edges == array_graph(np.zeros((2, 2))).num_edges == 8


@pytest.mark.parametrize(
    ("walls", "moves", "cause"),
    [
        (WALLS, 6, "4 or 8"),
        ([0, 1], 4, "two-dimensional"),
        ([[0], [0, 1]], 4, "same length"),
        ([["a"]], 4, "numbers"),
        ([[1, 1]], 4, "no free cell"),
    ],
)
def test_a_bad_grid_is_refused(walls, moves, cause):
    with pytest.raises(InputError, match=cause):
        array_graph(walls, moves)
