"""Graphs, the distributions of their edges' lengths, and generators of both.

`graph.Graph` is the centre. `arrays` checks what it is given, `labels`, `cells` and `points` find
its nodes, `terrain` builds one from a grid, and `adjacency` arranges its edges for the planners.
A `stochastic` graph has one of the distributions of `lengths` on each edge, from which `sampling`
draws.
"""

from pathlearn.graph.generators import grid_graph, random_dag, random_graph
from pathlearn.graph.graph import Graph
from pathlearn.graph.lengths import (
    Discrete,
    Empirical,
    Exponential,
    Gamma,
    LogNormal,
    Normal,
    Uniform,
)
from pathlearn.graph.stochastic import StochasticGraph

__all__ = [
    "Discrete",
    "Empirical",
    "Exponential",
    "Gamma",
    "Graph",
    "LogNormal",
    "Normal",
    "StochasticGraph",
    "Uniform",
    "grid_graph",
    "random_dag",
    "random_graph",
]
