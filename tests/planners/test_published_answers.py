"""Public data sets, against their published answers or scipy's."""

import re

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from pathlearn import InputError, NegativeCycleError, read_graph
from pathlearn.formats.movingai import read_scenario
from pathlearn.planners import shortest_paths


@pytest.mark.parametrize(
    ("name", "scenario", "every", "tolerance"),
    [
        ("room-32-32-4", "room-32-32-4-even-1", 1, 1e-6),
        ("maze-32-32-2", "maze-32-32-2-even-1", 1, 1e-6),
        ("arena", "arena.map", 1, 1e-4),
        ("AR0011SR", "AR0011SR.map", 40, 0.006),
    ],
)
def test_moving_ai_scenarios(data, name, scenario, every, tolerance):
    graph = read_graph(data(f"movingai/{name}.map"))
    queries = read_scenario(data(f"movingai/{scenario}.scen"), graph)[::every]
    assert len(queries) > 30
    for start, goal, published in queries:
        assert shortest_paths(graph, start).distance(goal) == pytest.approx(
            published, abs=tolerance
        )


def test_a_scenario_that_does_not_fit_its_map(data):
    graph = read_graph(data("movingai/bootybay.map"))
    with pytest.raises(InputError, match=r"line \d+: cell \d+,\d+ is on a wall"):
        read_scenario(data("movingai/bootybay.map.scen"), graph)


@pytest.mark.parametrize(("name", "source"), [("directed", "1"), ("undirected", "2")])
def test_graphalytics(data, name, source):
    graph = read_graph(data(f"graphalytics/example-{name}.e"), undirected=name == "undirected")
    tree = shortest_paths(graph, source)
    for line in data(f"graphalytics/example-{name}-SSSP").read_text().splitlines():
        assert tree.distance(line.split()[0]) == pytest.approx(float(line.split()[1]))


@pytest.mark.parametrize(
    ("city", "total"), [("SiouxFalls", 7480225.344921), ("Anaheim", 1419913.851059)]
)
def test_equilibrium_identities(data, city, total):
    network = read_graph(data(f"tntp/{city}_net.tntp"))
    flows = read_graph(data(f"tntp/{city}_flow.tntp"), "Cost")
    graph = network.with_edges(flows.sources, flows.targets, flows.costs)
    found = 0
    for block in data(f"tntp/{city}_trips.tntp").read_text().split("Origin")[1:]:
        tree = shortest_paths(graph, block.split()[0])
        found += sum(
            float(trips) * tree.distance(to)
            for to, trips in re.findall(r"(\d+) *: *([\d.]+)", block)
        )
    assert found == pytest.approx(total, rel=1e-9)


def check_against_scipy(graph, edges):
    dense = np.full((graph.num_nodes,) * 2, np.inf)
    for u, v, cost in edges:
        at = graph.index(u), graph.index(v)
        dense[at] = min(dense[at], float(cost))
    matrix = csgraph_from_dense(dense, null_value=np.inf)
    for source in range(0, graph.num_nodes, graph.num_nodes // 10):
        found = shortest_paths(graph, graph.labels[source]).distances
        assert found == pytest.approx(dijkstra(matrix, indices=source), rel=1e-12)


def test_rome(data):
    path = data("dimacs/rome99.gr")
    arcs = [line.split()[1:] for line in path.read_text().splitlines() if line.startswith("a")]
    check_against_scipy(read_graph(path), arcs)


def test_piedmont(data):
    path = data("graphml/piedmont.graphml")
    check_against_scipy(
        read_graph(path), nx.read_graphml(path, force_multigraph=True).edges(data="length")
    )


def test_bitcoin_has_a_negative_cycle(data):
    path = data("csv/soc-sign-bitcoinalpha.csv")
    ratings = {
        (u, v): int(r) for u, v, r, _ in (row.split(",") for row in path.read_text().split())
    }
    with pytest.raises(NegativeCycleError) as caught:
        shortest_paths(read_graph(path, 3), "1")
    cycle = caught.value.cycle
    assert (
        sum(ratings[pair] for pair in zip(cycle, cycle[1:] + cycle[:1], strict=True))
        == caught.value.cost
        < 0
    )


def test_london(data):
    graph = read_graph(data("csv/london.connections.csv"), "time", undirected=True)
    assert shortest_paths(graph, "11").distance("200") == 26


def test_munich_has_a_missing_time(data):
    with pytest.raises(
        InputError, match=r"munich_net.tntp, line 1418, column 5 \(free_flow_time\)"
    ):
        read_graph(data("tntp/munich_net.tntp"))
    assert read_graph(data("tntp/munich_net.tntp"), skip_incomplete=True).num_edges == 1871
