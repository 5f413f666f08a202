"""Moving AI's benchmark maps."""

import functools

from pathlearn import Graph, read_graph
from pathlearn.formats.movingai import Query, read_scenario
from scripts.common import DATA


@functools.cache
def load(name: str) -> tuple[Graph, list[Query]]:
    """A map, and its published queries from the shortest to the longest."""
    graph = read_graph(DATA / "movingai" / f"{name}.map")
    queries = read_scenario(next((DATA / "movingai").glob(f"{name}*.scen")), graph)
    return graph, sorted((q for q in queries if q.start != q.goal), key=lambda q: q.published_cost)
