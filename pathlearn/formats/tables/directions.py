"""Read the columns that say which way an edge runs, and lay the edges out accordingly."""

import re
from collections.abc import Sequence

import numpy as np

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.headings import paired, plain_name
from pathlearn.graph import Graph
from pathlearn.graph.adjacency import pair_keys
from pathlearn.support.errors import listing, note
from pathlearn.support.types import Array

# The ways that an edge is open, as bits.
CLOSED, FORWARD, BACKWARD, BOTH = range(4)

_YES, _NO = "yes y true t 1 on", "no n false f 0 off"
_WORDS = {
    FORWARD: "directed oneway forward forwards fwd ft ab unidirectional -> → >",
    BACKWARD: "reverse reversed backward backwards back tf ba -1 <- ← <",
    BOTH: "undirected mutual twoway 2way both bothways bothdirections bidirectional <-> ↔ <>",
    CLOSED: "closed",
}
_ONE_WAY = re.compile(r"(is)?one?way(flag|yn|ind|dir|street|road|traffic)?")
_DIRECTED = re.compile(r"(is)?directed")
_TWO_WAY = re.compile(
    r"(is)?(bidir(ectional|ected)?|twoway(street|road|traffic)?|undirected|bothways|symmetric)"
)
_DIRECTION = re.compile(r"(travel|traffic|traf|flow)?dir(ection)?((of)?travel)?|directionality")
_TYPE = re.compile(r"(edge)?type")
_CLOSING = re.compile(r"^(is)?(closed|blocked|open|enabled|passable)$|^(car|bike)backward$")
_REVERSE_WORDS = "ab:ba ft:tf forward:backward forward:reverse fwd:bwd fwd:rev"
_REVERSE = re.compile(r"(?:reverse|rev|return|backward|back|r)(.+)|(.+?)(?:reversed?|rev|back)")


def direction_column(columns: Sequence[Column]) -> Column | None:
    """Find the column that says which way each edge runs."""
    for pattern in (_DIRECTED, _ONE_WAY, _TWO_WAY, _DIRECTION, _TYPE):
        for column in columns:
            if pattern.fullmatch(column.name) and (pattern is not _TYPE or _is_gephis(column)):
                return column
    return next((each for each in columns if each.holds_arrows), None)


def note_unused(columns: Sequence[Column]) -> None:
    """Point out a column that seems to close some edges, or one way along them."""
    for column in columns:
        values = {cell.lower() for cell in column.sample}
        is_flag = _CLOSING.search(column.name) and len(values) > 1 and not column.holds_fractions
        if is_flag or (column.name.endswith("status") and values & {"closed", "blocked"}):
            note(f"did not use {column}, so it closes no edge (remove the rows of closed edges)")
            return


def reverse_costs(columns: Sequence[Column]) -> dict[Column, Column]:
    """Pair each column of costs with the one for the way back, as cost with reverse_cost."""
    costs = {each.name: each for each in columns if each.names_a_cost or each.name == "rcost"}
    ordered = list(costs.values())
    pairs = {ordered[there]: ordered[back] for there, back in paired([*costs], _REVERSE_WORDS)}
    for name, back in costs.items():
        if (match := _REVERSE.fullmatch(name)) and (there := costs.get(match[1] or match[2])):
            pairs[there] = back
    return {there: back for there, back in pairs.items() if not there.holds_dates}


def read_ways(column: Column, cells: Sequence[str], default: int, *, has_ab_ends: bool) -> Array:
    """Return the ways that each row is open. A value that is not understood gets `default`."""
    spelt = {cell: _spelling(cell) for cell in dict.fromkeys(cells)}
    meanings = {"": default} | _meanings(column.name, set(spelt.values()), has_ab_ends)
    if odd := [cell for cell, word in spelt.items() if word not in meanings]:
        taken, flag = ("both ways", "directed") if default == BOTH else ("one way", "undirected")
        note(
            f"did not understand {listing(map(repr, odd[:4]))} in {column}, "
            f"so those edges run {taken} (change with --{flag})"
        )
    ways = {cell: meanings.get(word, default) for cell, word in spelt.items()}
    return np.array([ways[cell] for cell in cells], np.uint8)


def lay_out(rows: EdgeRows, ways: Array, back_costs: Array | None = None) -> EdgeRows:
    """Make an edge for each way that a row is open, but none that the table lists already."""
    graph = rows.graph
    if back_costs is None:
        ways = np.where(_is_listed_both_ways(graph, ways == BOTH), FORWARD, ways)
        if (ways == BOTH).all():
            return rows._replace(two_way=ways == BOTH)
        back_costs = graph.costs
    there = np.flatnonzero(ways & FORWARD)
    back = np.flatnonzero(
        (ways & BACKWARD > 0) & ((graph.sources != graph.targets) | (ways < BOTH))
    )
    edges = graph.with_edges(
        np.r_[graph.sources[there], graph.targets[back]],
        np.r_[graph.targets[there], graph.sources[back]],
        np.r_[graph.costs[there], back_costs[back]],
    )
    chances = None if rows.probabilities is None else rows.probabilities[np.r_[there, back]]
    return EdgeRows(edges, chances)


def is_edge_type(column: Column | None) -> bool:
    """Gephi's Type column makes each row an undirected edge, whatever the other rows are."""
    return bool(column and _TYPE.fullmatch(column.name))


def _is_gephis(column: Column) -> bool:
    return any(cell.lower() in ("directed", "undirected", "mutual") for cell in column.sample)


def _spelling(cell: str) -> str:
    text = cell.replace("\u2212", "-")
    return plain_name(text) if re.search(r"[^\W\d]", text) else re.sub(r"[.,]0+$", "", text)


def _meanings(name: str, values: set[str], has_ab_ends: bool) -> dict[str, int]:
    """Letters and numbers mean different things from one source of data to the next."""
    words = [*_WORDS.items()]
    if _TWO_WAY.fullmatch(name):
        words += [(BOTH, _YES), (FORWARD, _NO)]
    elif _DIRECTED.fullmatch(name):
        words += [(FORWARD, _YES), (BOTH, _NO)]
    elif _ONE_WAY.fullmatch(name):  # osm2pgrouting writes 2 for no, and 0 for unknown.
        words += [(FORWARD, _YES), (BOTH, f"{_NO} 2 unknown na nan null none")]
    elif has_ab_ends or "-1" in values:  # TransCAD and AequilibraE.
        words += [(FORWARD, "1"), (BOTH, "0")]
    if values & {"ft", "tf"}:  # ArcGIS.
        words += [(CLOSED, "n")]
    if "b" in values and values <= {"b", "f", "t", "n", "ft", "tf", ""}:  # HERE and Geofabrik.
        words += [(BOTH, "b"), (FORWARD, "f"), (BACKWARD, "t"), (CLOSED, "n")]
    meanings = {word: ways for ways, listed in words for word in listed.split()}
    # As in OpenStreetMap, a street is two-way unless it is marked.
    return meanings | {"": BOTH} if _ONE_WAY.fullmatch(name) and values != {""} else meanings


def _is_listed_both_ways(graph: Graph, two_way: Array) -> Array:
    """Mark the two-way rows whose reverse is a row too: all of them, or some at the same cost."""
    there, back = pair_keys(graph.sources, graph.targets), pair_keys(graph.targets, graph.sources)
    has_reverse = two_way & np.isin(back, there[two_way])
    if (has_reverse == two_way).all():
        return np.asarray(has_reverse)
    rows = np.flatnonzero(has_reverse)
    costs = graph.costs[rows].tolist()
    listed = set(zip(there[rows].tolist(), costs, strict=True))
    has_reverse[rows] = [edge in listed for edge in zip(back[rows].tolist(), costs, strict=True)]
    return np.asarray(has_reverse)
