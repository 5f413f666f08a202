"""Graphs, the distributions of their edges' lengths, and generators of both."""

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
