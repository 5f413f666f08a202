"""Exact shortest paths: how agents plan, and the true answer against which they are scored.

`shortest` finds the paths from one source, by `nnbf` or by the published `sweeps`. Both search a
`network`, take the one step in `relaxation`, and return a `tree`. `route` joins one pair of nodes,
by a `bidirectional` search that `landmarks` steer. `length_weighted` minimises another distance,
with the fronts of `pareto`.
"""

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
