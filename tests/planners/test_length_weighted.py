import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pathlearn import Graph, InputError, InputWarning
from pathlearn.planners import all_length_weighted_distances, length_weighted_paths
from tests.helpers import graph_of

N = 8
dags = st.lists(
    st.tuples(st.integers(0, N - 1), st.integers(0, N - 1), st.integers(0, 9)), max_size=22
).map(lambda edges: [(min(u, v), max(u, v), cost) for u, v, cost in edges if u != v])


def brute_force(edges, source, weighting):
    best, stack = [math.inf] * N, [(source, 0, 0)]
    while stack:
        node, total, count = stack.pop()
        best[node] = min(best[node], weighting(count) * total if count else 0)
        stack += [(v, total + cost, count + 1) for u, v, cost in edges if u == node]
    return best


def check(edges, weighting, /, **options):
    graph = Graph.from_edges(edges, nodes=range(N))
    for source, direction in ((0, "out"), (N - 1, "in")):
        arcs = edges if direction == "out" else [(v, u, cost) for u, v, cost in edges]
        found = length_weighted_paths(graph, source, direction=direction, **options)
        assert found.distances.tolist() == pytest.approx(brute_force(arcs, source, weighting))
        for node in np.flatnonzero(np.isfinite(found.distances)):
            used = [arcs[edge] for edge in found.path_edges(node)]
            assert found.path(node) == [source, *(v for _, v, _ in used)]
            if used:
                assert weighting(len(used)) * sum(e[2] for e in used) == pytest.approx(
                    found.distance(node)
                )
                assert found.parents[node] == used[-1][0]


@settings(max_examples=200)
@given(dags, st.sampled_from([0, 0.5, 1, 2, 3.5]))
def test_any_power_matches_brute_force(edges, power):
    check(edges, lambda count: count**-power, power=power)


@given(dags)
def test_any_weighting_matches_brute_force(edges):
    table = [5, 5, 2, 1.9, 1.9, 0.1, 0.1]
    check(edges, lambda count: table[count - 1], weighting=table)
    check(edges, lambda count: 0.5**count, weighting=lambda count: 0.5**count)


@settings(max_examples=200)
@given(dags, st.sampled_from([1, 2]), st.sampled_from(["never-fall", "never-rise"]))
def test_the_special_filters_match_brute_force(edges, power, name):
    # An edge's weight lies between the numbers of its ends, so along a path it never falls.
    rising = [(u, v, u + (v - u) * cost / 9) for u, v, cost in edges]
    ordered = rising if name == "never-fall" else [(u, v, N - cost) for u, v, cost in rising]
    check(ordered, lambda count: count**-power, power=power, filter=name)


def test_a_special_filter_is_used_only_where_it_holds():
    falls, mixed = graph_of("0>1:5 1>2:1"), graph_of("0>1:5 1>2:1 2>3:4")
    searches = (falls, 1), (falls, 0.5), (mixed, 1)
    assert [length_weighted_paths(g, 0, k).filter for g, k in searches] == [
        "never-rise",
        "general",
        "general",
    ]
    with pytest.raises(InputError, match="needs the general filter"):
        length_weighted_paths(falls, 0, filter="never-fall")


def test_a_best_paths_prefix_need_not_be_best():
    found = length_weighted_paths(graph_of("0>2:1 0>1:2 1>2:2 2>3:10"), 0)
    assert (found.path(2), found.path(3)) == ([0, 2], [0, 1, 2, 3])


@given(dags)
def test_all_pairs(edges):
    matrix = all_length_weighted_distances(Graph.from_edges(edges, nodes=range(N)), 2)
    assert np.allclose(matrix, [brute_force(edges, u, lambda count: count**-2) for u in range(N)])


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ("0>1:1 1>2:1 2>1:1 2>3:1", {}, "1 -> 2 -> 1"),
        ("0>1:1 1>2:1 2>3:1 3>1:1", {"direction": "in"}, "1 -> 2 -> 3 -> 1"),
        ("0>1:-1", {}, "edge 0 -> 1 has a negative weight"),
        ("0>1:1 1>2:1", {"weighting": [1, 2]}, r"W\(2\) is 2"),
        ("0>1:1", {"power": -1}, "power must be at least 0"),
    ],
)
def test_refusals(edges, options, message):
    with pytest.raises(InputError, match=message):
        length_weighted_paths(graph_of(edges), 0, **options)


def test_a_power_beside_a_weighting_gets_a_note():
    with pytest.warns(InputWarning, match="power, which was not used"):
        best = length_weighted_paths(Graph.from_edges([("a", "b", 4)]), "a", 2, weighting=[0.5])
    assert best.distance("b") == 2
