"""A walk on the user's own graph or map."""

import os
from pathlib import Path
from typing import Any

from pathlearn.envs.walk import WalkEnv
from pathlearn.formats.graphs import read_graph
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError
from pathlearn.support.options import checks_options
from pathlearn.support.types import Label
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.world import World


class GraphEnv(WalkEnv):
    """`graph` is a `Graph`, a networkx graph or a file. Ends left open are put far apart."""

    @checks_options
    def __init__(
        self,
        graph: Any = None,
        start: Label | None = None,
        goal: Label | None = None,
        *,
        title: str | None = None,
        **walk: Any,
    ) -> None:
        world_map = WorldMap("graph", title or title_of(graph), as_graph(graph))
        super().__init__(World(world_map, start, goal), **walk)


def as_graph(graph: Any) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | os.PathLike):
        return read_graph(graph)
    if hasattr(graph, "is_directed"):
        return Graph.from_networkx(graph)
    raise InputError(f"graph must be a Graph, a networkx graph or a file's path, not {graph!r:.80}")


def title_of(graph: Any) -> str:
    return Path(graph).name if isinstance(graph, str | os.PathLike) else "graph"
