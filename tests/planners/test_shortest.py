import itertools
import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

from pathlearn import Graph, InputError, NegativeCycleError
from pathlearn.graph import grid_graph, random_graph
from pathlearn.planners import many_shortest_paths, shortest_paths
from tests.helpers import edge_list, exact_distances, graph_of

EXACT = ["nnbf", "bf-edges", "bf-nodes", "bf-frontier"]
every_method = pytest.mark.parametrize("method", [*EXACT, "nnbf-paper"])
exact_methods = pytest.mark.parametrize("method", EXACT)


def arcs_of(edges, direction):
    forwards, backwards = list(edges), [(v, u, cost) for u, v, cost in edges]
    joined = {edge[:2] for edge in edges}
    unjoined = [arc for arc in backwards if arc[:2] not in joined]
    return {
        "out": forwards,
        "in": backwards,
        "both": forwards + backwards,
        "pgx": forwards + unjoined,
    }[direction]


def check_cycle(graph, error, direction="out"):
    edges = edge_list(graph)
    for edge, step in zip(
        error.edges, itertools.pairwise(error.cycle + error.cycle[:1]), strict=True
    ):
        assert step in [arc[:2] for arc in arcs_of([edges[edge]], direction)]
    assert len(set(error.cycle)) == len(error.cycle)
    assert error.cost == float(sum(Fraction(edges[edge][2]) for edge in error.edges)) < 0


def check_against_fractions(n, edges, method, direction):
    graph = Graph.from_edges(edges, nodes=range(n))
    expected = exact_distances(n, arcs_of(edges, direction), 0)
    if expected is None:
        with pytest.raises(NegativeCycleError) as caught:
            shortest_paths(graph, 0, method, direction)
        return check_cycle(graph, caught.value, direction)
    tree = shortest_paths(graph, 0, method, direction)
    assert tree.distances.tolist() == pytest.approx([*map(float, expected)], rel=1e-12, abs=0)
    for node in range(1, n):
        if expected[node] == math.inf:
            assert (tree.path(node), tree.parents[node], tree.parent_edges[node]) == (None, -1, -1)
        else:
            path, used = tree.path(node), tree.path_edges(node)
            assert (path[0], path[-2], path[-1], used[-1]) == (
                0,
                tree.parents[node],
                node,
                tree.parent_edges[node],
            )
            assert float(sum(Fraction(edges[e][2]) for e in used)) == pytest.approx(
                float(expected[node]), rel=1e-12, abs=0
            )
    return None


def graphs(costs):
    nodes = st.integers(0, 6)
    return st.lists(st.tuples(nodes, nodes, costs), max_size=16)


directions = st.sampled_from(["out", "in", "both", "pgx"])


@every_method
@settings(max_examples=200)
@given(graphs(st.integers(-3, 12) | st.just(math.inf)), directions)
def test_small_integers_match_fractions(method, edges, direction):
    check_against_fractions(7, edges, method, direction)


@exact_methods
def test_costs_of_all_sizes_that_cancel_match_fractions(method):
    rng = np.random.default_rng(0)
    for _ in range(400):
        # Whole large costs cancel exactly, and leave the tiny ones to decide.
        heights = rng.choice([0, 7, 1e6, 1e12], 8)
        edges = [
            (u, v, heights[u] - heights[v] or rng.uniform(-0.2, 1) * rng.choice([1e-12, 1e-5, 0.1]))
            for u, v in rng.integers(8, size=(14, 2)).tolist()
        ]
        check_against_fractions(8, edges, method, "out")


@every_method
@pytest.mark.parametrize(
    ("edges", "distances"),
    [
        ("0>1:0.3 1>2:0.6 2>0:-0.9", [0, 0.3, 0.9]),
        ("0>1:0 1>2:5e-10 0>2:1", [0, 0, 5e-10]),
        ("0>1:7 0>1:2 1>2:1 0>2:5", [0, 2, 3]),
        ("0>1:2 1>2:3 2>1:-3 2>3:4", [0, 2, 5, 9]),
        ("0>3:1 0>1:5 1>2:1 2>3:-9", [0, 5, 6, -3]),
        ("0>1:1 2>3:-5 3>2:1", [0, 1, math.inf, math.inf]),
        ("0>1:inf 0>0:0 0>2:1", [0, math.inf, 1]),
    ],
)
def test_pitfalls(method, edges, distances):
    tree = shortest_paths(graph_of(edges, nodes=range(len(distances))), 0, method)
    assert tree.distances.tolist() == pytest.approx(distances, rel=1e-15, abs=0)


@every_method
def test_parent_edges_and_paths(method):
    assert shortest_paths(graph_of("0>1:7 0>1:2 1>2:1 0>2:5"), 0, method).parent_edges[1] == 1
    assert shortest_paths(graph_of("0>1:2 1>2:3 2>1:-3 2>3:4"), 0, method).path(3) == [0, 1, 2, 3]


def test_a_zero_and_a_tiny_cost_survive_every_way_of_building():
    edges = [(0, 1, 0.0), (1, 2, 5e-10), (0, 2, 1.0)]
    sources, targets, costs = zip(*edges, strict=True)
    for graph in (
        Graph.from_arrays(sources, targets, costs),
        Graph.from_scipy(scipy.sparse.csr_array((costs, (sources, targets)), shape=(3, 3))),
        Graph.from_networkx(nx.DiGraph([(u, v, {"weight": cost}) for u, v, cost in edges])),
    ):
        assert shortest_paths(graph, 0).distance(2) == 5e-10


@every_method
@pytest.mark.parametrize(
    "edges", ["0>1:3e-12 1>0:-4e-12", "0>1:1e5 1>2:3e-12 2>1:-4e-12", "0>1:1 1>1:-1"]
)
def test_tiny_negative_cycles_are_found(method, edges):
    with pytest.raises(NegativeCycleError) as caught:
        shortest_paths(graph_of(edges), 0, method)
    check_cycle(graph_of(edges), caught.value)


@exact_methods
def test_a_real_cycle_is_found_behind_one_of_rounding(method):
    with pytest.raises(NegativeCycleError) as caught:
        shortest_paths(graph_of("0>1:0.3 1>2:0.6 2>0:-0.9 2>3:1 3>4:1e-9 4>3:-2e-9"), 0, method)
    assert caught.value.cycle == [3, 4]


@every_method
def test_the_same_cycle_in_any_edge_order(method):
    for order in itertools.permutations(["0>1:1", "1>2:2", "2>3:-5", "3>1:1", "3>4:1"]):
        with pytest.raises(NegativeCycleError) as caught:
            shortest_paths(graph_of(" ".join(order), nodes=range(5)), 0, method)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.cycle, error.cost) == ([1, 2, 3], -2)


@pytest.mark.parametrize(("undirected", "direction"), [(True, "out"), (False, "both")])
def test_a_negative_undirected_edge_is_named(undirected, direction):
    with pytest.raises(NegativeCycleError, match="edge 1-2 can be walked back and forth"):
        shortest_paths(graph_of("0>1:3 1>2:-1", undirected=undirected), 0, direction=direction)


def test_pgx_walks_backwards_only_where_no_edge_goes_forwards():
    graph = graph_of("0>1:10 1>0:1")
    assert [shortest_paths(graph, 0, direction=d).distance(1) for d in ("pgx", "both")] == [10, 1]


def test_the_printed_weights_err_where_the_exact_ones_do_not():
    graph = graph_of("0>2:4000 0>1:2001 1>2:2000")
    printed = shortest_paths(graph, 0, "nnbf-paper")
    assert printed.distance(2) == 4001
    assert printed.activations[graph.index(2)] == (1 - 2001 / 1e6) * (1 - 2000 / 1e6)
    assert shortest_paths(graph, 0, "nnbf-paper", k=1e9).distance(2) == 4000
    exact = shortest_paths(graph, 0, k=1000)
    assert (exact.distance(2), exact.activations[graph.index(2)]) == (4000, math.exp(-4))


def test_the_printed_weights_refuse_what_they_cannot_represent():
    with pytest.raises(InputError, match="needs c < K"):
        shortest_paths(graph_of("0>1:5"), 0, "nnbf-paper", k=5)
    chain = Graph.from_arrays(range(2000), range(1, 2001), [1] * 2000)
    with pytest.raises(InputError, match="underflow"):
        shortest_paths(chain, 0, "nnbf-paper", k=2)


def test_sweeps_are_counted():
    forwards, backwards = (
        graph_of("0>1:1 1>2:1 2>3:1"),
        graph_of("2>3:1 1>2:1 0>1:1", nodes=range(4)),
    )
    counts = [shortest_paths(backwards, 0, method).sweeps for method in EXACT]
    assert (shortest_paths(forwards, 0, "bf-edges").sweeps, counts) == (1, [None, 3, 1, 3])


def test_the_wave_spreads_one_edge_a_sweep():
    tree = shortest_paths(graph_of("0>1:1 1>2:1 0>2:5"), 0, k=1, record_wave=True)
    assert [nodes.tolist() for nodes, _ in tree.wave] == [[0], [1, 2], [2]]
    assert [-np.log(values[-1]) for _, values in tree.wave] == pytest.approx([0, 5, 2])


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.uint64, np.float16, np.float32])
def test_narrow_dtypes_do_not_overflow(dtype):
    graph = Graph.from_arrays(*np.array([[0, 1, 2], [1, 2, 3], [120, 120, 120]], dtype))
    assert shortest_paths(graph, 0).distance(3) == 360


@pytest.mark.parametrize("cost", [0.1, -0.1])
def test_a_very_long_chain(cost):
    n = 300_000
    tree = shortest_paths(Graph.from_arrays(range(n), range(1, n + 1), np.full(n, cost)), 0)
    assert tree.distance(n) == pytest.approx(n * cost, rel=1e-10)
    assert len(tree.path(n)) == n + 1


@pytest.mark.parametrize(
    "graph", [grid_graph(60, 60), random_graph(3000, 0.002), random_graph(300, 0.9)]
)
@pytest.mark.parametrize("spread", [0, 1, 12])
def test_larger_graphs_match_scipy_with_and_without_negative_costs(graph, spread):
    rng, n = np.random.default_rng(1), graph.num_nodes
    costs = graph.costs * 10 ** rng.uniform(-spread, spread, graph.num_edges)
    expected = dijkstra(
        scipy.sparse.csr_array((costs, (graph.sources, graph.targets)), (n, n)), indices=5
    )
    found = shortest_paths(graph.with_edges(graph.sources, graph.targets, costs), 5)
    assert found.distances == pytest.approx(expected, rel=1e-12, abs=0)
    heights = rng.uniform(0, 30, n)
    shifted = costs + (heights[graph.sources] - heights[graph.targets])
    found = shortest_paths(graph.with_edges(graph.sources, graph.targets, shifted), 5)
    assert found.distances == pytest.approx(expected + heights[5] - heights, rel=1e-12, abs=1e-9)


def test_many_sources_on_threads():
    graph = random_graph(400, 0.02)
    for source, tree in enumerate(many_shortest_paths(graph, range(30), threads=3, direction="in")):
        assert np.array_equal(
            tree.distances, shortest_paths(graph, source, "bf-edges", "in").distances
        )


@every_method
def test_no_path_passes_through_a_zone(method):
    graph = graph_of("0>1:1 1>2:1 0>2:9 2>0:1")
    graph.zones = np.array([True, True, False])
    tree = shortest_paths(graph, 0, method)
    assert (tree.distances.tolist(), tree.parents.tolist()) == ([0, 1, 9], [-1, 0, 0])


@pytest.mark.parametrize(
    "options", [{"method": "bf"}, {"direction": "up"}, {"k": 0}, {"method": "bf-edges", "k": 5}]
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        shortest_paths(graph_of("0>1:1"), 0, **options)
