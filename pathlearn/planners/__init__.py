"""Exact shortest paths: the true answer against which agents are scored."""

from pathlearn.planners.length_weighted import (
    all_length_weighted_distances,
    length_weighted_paths,
)
from pathlearn.planners.route import Route, shortest_route
from pathlearn.planners.shortest import many_shortest_paths, shortest_paths
from pathlearn.planners.tree import PathTree

__all__ = [
    "PathTree",
    "Route",
    "all_length_weighted_distances",
    "length_weighted_paths",
    "many_shortest_paths",
    "shortest_paths",
    "shortest_route",
]
