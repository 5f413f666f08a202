"""Whatever a caller does to a graph, a search gives the right answer or a clear error."""

import copy
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

from pathlearn import Graph, InputError
from pathlearn.graph import random_graph
from pathlearn.graph.adjacency import group_by_tail
from pathlearn.planners import length_weighted_paths, shortest_paths, shortest_route
from tests.helpers import edge_list, graph_of

TRIANGLE = "0>1:1 0>2:5 1>2:1"


def costs_by_each_planner(graph):
    return {
        shortest_paths(graph, 0).distance(2),
        shortest_route(graph, 0, 2).cost,
        length_weighted_paths(graph, 0, power=0).distance(2),
    }


@pytest.mark.parametrize("dtype", [">i4", ">i8", ">f8", "<i4", "<u4", "<u8", "<f8", "i1"])
@pytest.mark.parametrize("step", [1, -1])
def test_any_dtype_byte_order_or_stride(dtype, step):
    columns = np.array([[0, 1, 1], [0, 2, 5], [1, 2, 1]], dtype)[::step].T
    graph = Graph(range(3), *columns)
    columns[:] = 99
    assert costs_by_each_planner(graph) == {2}


def test_an_unpickled_graph_does_not_follow_the_buffers_it_came_from():
    graph, buffers = graph_of(TRIANGLE), []
    graph.zones = np.zeros(3, bool)
    assert costs_by_each_planner(graph) == {2}
    data = pickle.dumps(graph, 5, buffer_callback=buffers.append)
    memory = [np.frombuffer(buffer, np.uint8).copy() for buffer in buffers]
    copies = pickle.loads(data, buffers=memory), copy.deepcopy(graph), copy.copy(graph)
    assert len(memory) == 4
    for block in memory:
        block[:] = 127
    assert [costs_by_each_planner(each) for each in copies] == [{2}] * 3


@pytest.mark.parametrize("name", ["sources", "targets", "costs", "zones"])
def test_arrays_cannot_be_made_writable(name):
    graph = graph_of(TRIANGLE)
    graph.zones = [False] * 3
    with pytest.raises(ValueError, match="WRITEABLE"):
        getattr(graph, name).flags.writeable = True


@pytest.mark.parametrize(
    ("name", "value", "cost"),
    [
        ("zones", [0, 1, 0], 5),
        ("costs", [1, 9, 7], 8),
        ("targets", [2, 2, 2], 1),
        ("sources", [0, 1, 1], 2),
        ("labels", [0, 2, 1], 1),
    ],
)
def test_an_assignment_after_a_search_is_honoured(name, value, cost):
    graph = graph_of(TRIANGLE)
    before = copy.copy(graph)
    assert costs_by_each_planner(graph) == {2}
    setattr(graph, name, value)
    assert (costs_by_each_planner(graph), costs_by_each_planner(before)) == ({cost}, {2})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("zones", [True] * 9),
        ("zones", [[True]] * 3),
        ("positions", np.zeros((2, 2))),
        ("costs", [1]),
        ("costs", [1, np.nan, 1]),
        ("costs", np.ma.masked_equal([1, 2, 3], 2)),
        ("targets", [1, 2, 10**9]),
        ("targets", np.array([1, 2, 2**32 + 1])),
        ("sources", [0, -1, 1]),
        ("labels", [0]),
    ],
)
def test_an_assignment_that_does_not_fit_is_refused(name, value):
    graph = graph_of(TRIANGLE)
    with pytest.raises(InputError):
        setattr(graph, name, value)
    assert costs_by_each_planner(graph) == {2}


def test_new_edges_must_be_of_one_length():
    graph = graph_of(TRIANGLE)
    with pytest.raises(InputError, match="3 sources, 3 targets and 2 costs"):
        graph.with_edges(graph.sources, graph.targets, graph.costs[:2])


def test_a_masked_array_is_read_as_scipy_reads_it():
    matrix = np.ma.masked_equal([[7.0, 0, 7], [7, 7, 9], [1, 7, 7]], 7)
    graph = Graph.from_scipy(matrix)
    assert edge_list(graph) == [(0, 1, 0), (1, 2, 9), (2, 0, 1)]
    assert shortest_paths(graph, 0).distances.tolist() == dijkstra(matrix, indices=0).tolist()


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "array"])
def test_a_graph_does_not_follow_its_matrix(form):
    matrix = scipy.sparse.csr_matrix([[0, 2.0, 3], [0, 0, 0], [4, 0, 0]])
    graph = Graph.from_scipy(matrix.asformat(form))
    matrix.data[:] = matrix.indices[:] = 1
    assert sorted(edge_list(graph)) == [(0, 1, 2), (0, 2, 3), (2, 0, 4)]


@pytest.mark.parametrize("shuffled", [False, True])
def test_arcs_keep_their_order_within_a_group(shuffled):
    graph = random_graph(60, 0.03)
    if shuffled:
        graph = graph.subset(np.random.default_rng(0).permutation(graph.num_edges))
    arcs = group_by_tail(62, graph.sources, graph.targets, graph.costs, share=True)
    order = np.argsort(graph.sources, kind="stable")
    offsets = np.searchsorted(graph.sources[order], range(63))
    expected = offsets, graph.sources[order], graph.targets[order], graph.costs[order], order
    assert [each.tolist() for each in arcs] == [each.tolist() for each in expected]
    assert np.shares_memory(arcs.costs, graph.costs) != shuffled


ANSWERS = """
import numpy as np
from pathlearn.graph import grid_graph, random_dag
from pathlearn.planners import length_weighted_paths, shortest_paths, shortest_route

grid, dag = grid_graph(30, 4), random_dag(14, 0.5, costs=(-5, 5))
for goal in range(95, 120):
    print(shortest_route(grid, 0, goal))
for method in ("nnbf", "nnbf-paper", "bf-edges", "bf-nodes", "bf-frontier"):
    for graph in (grid, dag):
        tree = shortest_paths(graph, 0, method)
        print(tree.distances.tolist(), tree.parent_edges.tolist())
best = length_weighted_paths(random_dag(14, 0.5), 0)
print(best.distances.tolist(), best.path(13))
"""


def test_the_planners_answer_the_same_without_compilation(capsys):
    exec(ANSWERS, {})
    plain = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", ANSWERS],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert (plain.stderr, plain.stdout) == ("", capsys.readouterr().out)
