import math

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from pathlearn import Graph, InputError
from pathlearn.graph import grid_graph, random_dag, random_graph
from pathlearn.graph.plain import graph_from_plain, graph_to_plain
from tests.helpers import edge_list


def test_labels_may_be_any_hashable_and_are_found_by_their_text():
    graph = Graph.from_edges([((3, 4), 7, 1), (7, "7 a", 2), (None, frozenset([1]), 3)])
    assert [graph.index(each) for each in ("3,4", "(3, 4)", [3, 4], "7", None)] == [0, 0, 0, 1, 3]


def test_an_exact_label_wins_over_a_spelling():
    graph = Graph.from_edges([(1, "1", 1), ("01", 1, 1)])
    assert [graph.index(each) for each in (1, "1", "01")] == [0, 1, 2]


def test_a_misspelt_node_gets_the_nearest_match():
    with pytest.raises(InputError, match="did you mean 'Boston'"):
        Graph.from_edges([("Boston", "Albany", 1)]).index("Bostn")


@pytest.mark.parametrize("cost", [math.nan, -math.inf])
def test_an_impossible_cost_names_its_edge(cost):
    with pytest.raises(InputError, match=r"edge 1 \(b -> c\)"):
        Graph.from_edges([("a", "b", 1), ("b", "c", cost)])


@pytest.mark.parametrize(
    "arrays",
    [([0], [1, 2], [1]), ([-1], [0], [1]), ([0.5], [1], [1]), ([0], [1], ["x"]), ([0], [1], [1j])],
)
def test_malformed_arrays_are_refused(arrays):
    with pytest.raises(InputError):
        Graph.from_arrays(*arrays)


def test_a_graph_does_not_follow_its_callers_arrays():
    costs = np.array([1.0])
    graph = Graph.from_arrays([0], [1], costs, num_nodes=3)
    costs[0] = 9
    assert (edge_list(graph), graph.num_nodes) == ([(0, 1, 1.0)], 3)


def test_scipy_zeros_and_repeats_are_edges():
    matrix = scipy.sparse.coo_array(([0.0, 2, 3], ([0, 1, 1], [1, 2, 2])), shape=(3, 3))
    assert edge_list(Graph.from_scipy(matrix)) == [(0, 1, 0), (1, 2, 2), (1, 2, 3)]


def test_networkx_round_trip_keeps_parallels_positions_and_lone_nodes():
    original = nx.MultiGraph([("a", "b", {"km": 2}), ("a", "b", {"km": 5})])
    original.add_node("c")
    nx.set_node_attributes(original, {"a": (0, 0), "b": (1, 0), "c": (2, 2)}, "pos")
    back = Graph.from_networkx(original, "km").to_networkx()
    expected = [("a", "b", 2), ("a", "b", 5), ("b", "a", 2), ("b", "a", 5)]
    assert sorted(back.edges(data="weight")) == expected
    assert back.nodes["c"]["pos"] == (2, 2)


def test_a_misspelt_networkx_weight_is_not_a_count_of_hops():
    with pytest.raises(InputError, match="did you mean 'length'"):
        Graph.from_networkx(nx.DiGraph([(0, 1, {"length": 2})]), "lenght")


def test_plain_data_round_trip():
    graph = Graph.from_edges([(("x", 1), "NA", 1.5), ("NA", 7, math.inf)])
    assert edge_list(graph_from_plain(graph_to_plain(graph))) == edge_list(graph)


def test_plain_data_holds_a_grids_fields_only_where_they_are_set():
    graph = grid_graph(2, 2)
    assert not {"moves", "ends", "frame"} & graph_to_plain(graph).keys()
    graph.moves, graph.ends, graph.frame = 4, (None, 3), np.eye(2, 3)
    back = graph_from_plain(graph_to_plain(graph))
    assert (back.moves, back.ends, back.frame.tolist()) == (4, (None, 3), [[1, 0, 0], [0, 1, 0]])


def test_random_graphs_have_the_density_costs_and_negative_share_asked_for():
    graph = random_graph(300, 0.2, costs=(1, 100), negative_share=0.1, seed=3)
    assert graph.num_edges == pytest.approx(0.2 * 300 * 299, rel=0.03)
    assert (graph.costs < 0).mean() == pytest.approx(0.1, abs=0.01)
    assert -10 <= graph.costs.min() < graph.costs.max() <= 100
    assert len({edge[:2] for edge in edge_list(graph) if edge[0] != edge[1]}) == graph.num_edges
    assert random_graph(9, 1).num_edges == 72


def test_grids_and_dags():
    assert nx.is_isomorphic(nx.Graph(grid_graph(3, 4).to_networkx()), nx.grid_2d_graph(3, 4))
    assert nx.is_directed_acyclic_graph(random_dag(40, 0.5).to_networkx())
