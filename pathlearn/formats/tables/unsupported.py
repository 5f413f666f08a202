"""Tables that look like edges and are not, known by their headings."""

from collections.abc import Sequence

from pathlearn.formats.tables.headings import (
    END_LETTERS,
    END_WORDS,
    SOURCE,
    X,
    Y,
    paired,
    plain_name,
)
from pathlearn.support.errors import InputError

_GTFS = "a GTFS timetable's {}; write a table of from, to and duration for consecutive stops"
_KNOWN = (
    ({"tripid", "stopid", "stopsequence"}, _GTFS.format("stop times")),
    ({"routeid", "serviceid", "tripid"}, _GTFS.format("trips")),
    ({"routeid", "routetype"}, _GTFS.format("routes")),
    ({"shapeid", "shapeptsequence"}, _GTFS.format("shapes")),
)
_IF_NOT = "or, if it holds edges, set --source-column and --target-column"
_NODES = "a table of nodes; read the table of edges, and name this one with --nodes"


def refuse_other_tables(titles: Sequence[str]) -> None:
    names = [plain_name(title) for title in titles]
    if any(map(SOURCE.fullmatch, names)):
        return
    for headings, kind in _KNOWN:
        if headings.issubset(names):
            raise InputError(f"this is {kind}; {_IF_NOT}")
    has_place = any(map(X.fullmatch, names)) and any(map(Y.fullmatch, names))
    # Where x and y come first, they may well be the ends.
    is_of_nodes = (has_place and names[:2] != ["x", "y"]) or names[:2] == ["id", "label"]
    if is_of_nodes and not any(paired(names, f"{END_WORDS} {END_LETTERS}")):
        raise InputError(f"this is {_NODES}; {_IF_NOT}")
