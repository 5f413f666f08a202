"""Look at a graph as a person would, for the signs that its file was misread."""

import numpy as np

from pathlearn.graph import Graph
from pathlearn.graph.adjacency import pair_keys
from pathlearn.support.errors import note

_EDGES_COMPARED = 200_000
_UNIX_TIMES = 7e8, 2.2e9  # From 1992 to 2039.


def note_odd_costs(graph: Graph) -> None:
    costs = graph.costs
    if len(costs) and graph.cheapest == 0 and not costs.any():
        note("every cost is 0; is it the right column? (change with --weight)")
    elif len(costs) and _UNIX_TIMES[0] < graph.cheapest <= costs.max() < _UNIX_TIMES[1]:
        note("the costs look like Unix times, not lengths (change with --weight)")


def note_repeats(graph: Graph) -> None:
    """Many rows for one pair are trips, of which a shortest path would take the luckiest."""
    rows = slice(_EDGES_COMPARED)
    pairs = pair_keys(graph.sources[rows], graph.targets[rows])
    _, firsts, counts = np.unique(pairs, return_index=True, return_counts=True)
    repeats, most = len(pairs) - len(counts), counts.max(initial=0)
    is_many = (
        most >= 10 or (most >= 3 and 4 * repeats >= len(pairs)) or 2 * repeats >= len(pairs) > 2
    )
    if is_many:
        edge = firsts[counts.argmax()]
        if np.ptp(graph.costs[rows][pairs == pairs[edge]].clip(max=1e308)) > 0:
            note(
                f"{graph.edge_text(edge)} is listed {most} times, and a route takes the cheapest; "
                "if they are observed trips, --lengths empirical takes their mean"
            )
