"""Notice a start that reaches almost nothing, which is how a missed direction shows."""

from pathlearn.graph.graph import Graph
from pathlearn.support.errors import note

_SMALL_SHARE = 0.2


def note_if_stranded(graph: Graph, start: int) -> None:
    """Say so if node `start` reaches few of the nodes. On a grid, the walls show why."""
    if graph.terrain is not None:
        return
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    is_open = graph.costs < float("inf")
    ends = graph.sources[is_open], graph.targets[is_open]
    matrix = csr_array((is_open[is_open], ends), shape=(graph.num_nodes,) * 2)
    reached = len(breadth_first_order(matrix, start, True, False))
    if reached > max(1, _SMALL_SHARE * graph.num_nodes) or reached == graph.num_nodes:
        return
    joined = len(breadth_first_order(matrix, start, False, False))
    cause = (
        "if the edges run both ways, add --undirected"
        if joined >= 2 * reached
        else "the graph is in pieces, so see that its ends are the right ones, and meet"
    )
    note(f"{graph.node_text(start)} reaches only {reached:,} of {graph.num_nodes:,} nodes; {cause}")
