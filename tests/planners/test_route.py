import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pathlearn import Graph, InputError, NegativeCycleError
from pathlearn.graph import grid_graph, random_graph
from pathlearn.planners import shortest_paths, shortest_route
from pathlearn.planners.landmarks import MOST_LANDMARKS
from pathlearn.planners.network import network_of
from pathlearn.planners.route import router_of
from tests.helpers import exact_distances, graph_of


def check_route(graph, start, goal, expected):
    route = shortest_route(graph, start, goal)
    assert route.cost == expected
    if expected == math.inf:
        assert route == (None, None, math.inf)
        return route
    assert [start, *graph.targets[route.edges]] == route.path
    assert [*graph.sources[route.edges], goal] == route.path
    assert len(set(route.path)) == len(route.path)
    assert math.fsum(graph.costs[route.edges]) == pytest.approx(expected, rel=1e-13, abs=0)
    return route


def random_pairs(graph, count):
    return np.random.default_rng(0).integers(graph.num_nodes, size=(count, 2)).tolist()


NODES = st.integers(0, 6)


@pytest.mark.parametrize("least", [0, -2])
@settings(max_examples=120)
@given(data=st.data(), zones=st.sets(NODES, max_size=2))
def test_small_graphs_match_fractions(least, data, zones):
    costs = st.integers(least, 4) | st.just(math.inf)
    edges = data.draw(st.lists(st.tuples(NODES, NODES, costs), max_size=20))
    graph = Graph.from_edges(edges, nodes=range(7))
    graph.zones = [node in zones for node in range(7)]
    usable = [(u, v, cost) for u, v, cost in edges if u not in zones - {0} and v not in zones & {0}]
    expected = exact_distances(7, usable, 0)
    for goal in range(7):
        if expected is None:
            with pytest.raises(NegativeCycleError):
                shortest_route(graph, 0, goal)
        else:
            check_route(graph, 0, goal, expected[goal])


COSTS = {
    "ties": lambda rng, size: rng.choice([1, math.sqrt(2)], size),
    "tenths": lambda rng, size: rng.choice([0.1, 0.2, 0.3], size),
    "zeros": lambda rng, size: rng.choice([0.0, 1], size),
    "only zeros": lambda rng, size: np.zeros(size),
    "closures": lambda rng, size: rng.choice([1, 2, 1e18, math.inf], size),
    "all sizes": lambda rng, size: 10 ** rng.uniform(-12, 12, size),
    "tiny": lambda rng, size: rng.integers(1, 9, size) * 5e-324,
    "overflowing": lambda rng, size: rng.uniform(0, 3e307, size),
}


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", [grid_graph(24, 20), random_graph(300, 0.01)])
def test_landmarks_change_neither_a_route_nor_a_bit_of_its_cost(shape, costs):
    rng = np.random.default_rng(1)
    graph = shape.with_edges(shape.sources, shape.targets, COSTS[costs](rng, shape.num_edges))
    graph.zones = rng.random(graph.num_nodes) < 0.05
    pairs, router, network = random_pairs(graph, 50), router_of(graph), network_of(graph, "out")
    expected = [shortest_paths(graph, start).distance(goal) for start, goal in pairs]
    routes = [check_route(graph, *pair, cost) for pair, cost in zip(pairs, expected, strict=True)]
    while router.landmarks.number < MOST_LANDMARKS:
        router.landmarks = router.landmarks.with_another(network, *pairs[router.landmarks.number])
        assert [shortest_route(graph, *pair) for pair in pairs] == routes


def test_labels_and_parallel_edges():
    graph = Graph.from_edges([("a", (1, 2), 7), ("a", (1, 2), 2), ((1, 2), 5, 0)])
    assert shortest_route(graph, "a", "5") == (["a", (1, 2), 5], [1, 2], 2)
    assert shortest_route(graph, "1,2", [1, 2]) == ([(1, 2)], [], 0)
    with pytest.raises(InputError, match="unknown node 'z'"):
        shortest_route(graph, "a", "z")
    with pytest.raises(InputError, match=r"expected a pathlearn\.Graph"):
        shortest_route({}, "a", "z")


def test_negative_costs_cancel_exactly():
    assert shortest_route(graph_of("0>1:1e12 1>2:1e-12 2>3:-1e12 0>3:2e-12"), 0, 3).cost == 1e-12


def test_a_near_pair_scans_as_little_in_a_large_graph_as_in_a_small_one():
    scanned = []
    for side in (21, 301):
        graph, middle = grid_graph(side, side, costs=(1, 1)), side * side // 2
        assert shortest_route(graph, middle, middle + 4).cost == 4
        scanned.append(router_of(graph).scanned)
    assert scanned[0] == scanned[1] < 200


def test_landmarks_are_placed_only_where_they_help():
    grid, tangle = grid_graph(80, 80), random_graph(2000, 0.002)
    totals = []
    for _ in range(8):
        for graph in (grid, tangle):
            for pair in random_pairs(graph, 60):
                shortest_route(graph, *pair)
        totals.append(router_of(grid).scanned)
    assert router_of(tangle).landmarks.number == 0
    assert 2 * (totals[-1] - totals[-2]) < totals[0]


def test_threads_get_the_routes_that_one_thread_gets():
    alone, shared = (grid_graph(60, 60, costs=(1, 1)) for _ in range(2))
    pairs = random_pairs(alone, 300)
    with ThreadPoolExecutor(6) as pool:
        routes = list(pool.map(shortest_route, itertools.repeat(shared), *zip(*pairs, strict=True)))
    assert routes == [shortest_route(alone, *pair) for pair in pairs]
