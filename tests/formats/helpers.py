import warnings

from pathlearn import InputWarning, read_graph
from tests.helpers import edge_list


def read_with_notes(source, **options):
    """Return the graph, and its notes as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        graph = read_graph(source, **options)
    return graph, "\n".join(str(each.message) for each in caught if each.category is InputWarning)


def edges_text(graph):
    """Spell the edges, sorted, as in "a>b:2 b>c:3"."""
    return " ".join(sorted(f"{u}>{v}:{cost:g}" for u, v, cost in edge_list(graph)))
