"""Choose the columns that hold an edge's ends: by the flags, the headings, then the values."""

import itertools
from collections.abc import Sequence

from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column, find_column, titles_of
from pathlearn.formats.tables.headings import (
    COSTS,
    END_LETTERS,
    END_WORDS,
    PLACE,
    SOURCE,
    TARGET,
    paired,
)
from pathlearn.support.errors import InputError, listing, note

Ends = tuple[Column, Column]

_FLAGS = "--source-column and --target-column"
_MOST_COMPARED = 30
# With this many rows, a coincidence in the values is no longer likely.
_ENOUGH_ROWS = 20


def choose_ends(columns: Sequence[Column], options: FileOptions) -> Ends:
    """Return the source and the target, and report them unless they are beyond doubt."""
    source, target = (
        None if wanted is None else find_column(wanted, columns)
        for wanted in (options.source_column, options.target_column)
    )
    if source and target:
        if source is target:
            raise InputError(f"the source and the target are both {source}")
        return source, target
    has_header = any(each.title for each in columns)
    weight = _weight_column(columns, options)
    free = [e for e in columns if (e.name if has_header else e.sample) and e is not weight]
    free = [each for each in free if not each.holds_arrows]
    if len(free) < 2:
        raise InputError("an edge needs two columns for its ends; is --delimiter right?")

    sources, targets = (
        [given] if given else [e for e in free if e is not other and pattern.fullmatch(e.name)]
        for given, other, pattern in ((source, target, SOURCE), (target, source, TARGET))
    )
    are_named = len(sources) == len(targets) == 1
    if are_named and not sources[0].holds_times:
        return sources[0], targets[0]
    pairs = [
        (tail, head)
        for tail, head in _paired_headings(free)
        if source in (None, tail) and target in (None, head)
    ]
    if pairs:
        ends = min(pairs, key=lambda pair: pair[0] not in sources or pair[1] not in targets)
    elif len(sources) > 1 or len(targets) > 1:
        raise _question(sources + targets)
    elif are_named:
        others = [each for each in free if _could_be_labels(each)]
        ends = _sharing_labels(others) or (sources[0], targets[0])
    elif sources or targets:
        (known,) = sources or targets
        other = _partner(known, free)
        ends = (known, other) if sources else (other, known)
    else:
        ends = _by_values(free) if has_header else _by_place(free)
        if not has_header and len(free) <= 3 and not _may_be_numbered(free):
            return ends  # Source, target, cost: the one convention that all share.
    note(f"took edges from {ends[0]} to {ends[1]} (change with {_FLAGS})")
    return ends


def _weight_column(columns: Sequence[Column], options: FileOptions) -> Column | None:
    try:
        return None if options.weight is None else find_column(options.weight, columns)
    except InputError:  # It may be a trip's duration; if not, the choice of the cost will say.
        return None


def _paired_headings(columns: Sequence[Column]) -> list[Ends]:
    usable = [
        each
        for each in columns
        if each.sample and not (each.holds_times or each.names_a_coordinate or each.names_a_cost)
    ]
    places = [each for each in usable if PLACE.search(each.name) or len(each.name) == 1]
    pairs = [
        (among[tail], among[head])
        for among, words in ((usable, END_WORDS), (places, END_LETTERS))
        for tail, head in paired([each.name for each in among], words)
    ]
    return sorted(pairs, key=lambda pair: not PLACE.search(pair[0].name))


def _by_values(columns: Sequence[Column]) -> Ends:
    """Headings that say nothing: the ends are two columns that hold the same labels."""
    first, second = columns[:2]
    are_dotted = first.holds_fractions and second.holds_fractions  # As 1.1 and 1.2 are.
    are_alike = len(columns) <= 3 or _overlap(first, second)
    if are_dotted and are_alike and not first.names_a_coordinate:
        return first, second
    usable = [each for each in columns if _could_be_labels(each)]
    if len(usable) > 2 and usable[0].counts_rows and _overlap(*usable[1:3]):
        return _unnumbered(usable)
    is_telling = len(columns) > 4 and len(columns[0].sample) >= _ENOUGH_ROWS
    if len(usable) > 1 and (_overlap(*usable[:2]) or len(columns) <= 3):
        return usable[0], usable[1]
    if ends := _sharing_labels([each for each in usable if not each.holds_numbers]):
        return ends
    if usable[:2] == columns[:2] and not is_telling:
        return usable[0], usable[1]
    raise _question(columns)


def _by_place(columns: Sequence[Column]) -> Ends:
    """No headings: the ends come first, unless the rows are numbered or dated."""
    if len(columns) > 2 and columns[0].holds_times and not columns[2].holds_numbers:
        return _by_values(columns)
    if _may_be_numbered(columns) and (len(columns) > 3 or not columns[2].holds_numbers):
        return _unnumbered(columns)
    if len(columns) > 3 and columns[0].holds_fractions and not _overlap(*columns[:2]):
        raise _question(columns)
    return columns[0], columns[1]


def _may_be_numbered(columns: Sequence[Column]) -> bool:
    if len(columns) < 3 or not columns[0].counts_rows or columns[2].holds_fractions:
        return False
    pairs = zip(columns[0].sample, columns[1].sample, strict=False)
    is_chain = sum(head == str(int(tail) + 1) for tail, head in pairs) >= len(columns[0].sample) - 1
    return not is_chain and _overlap(*columns[1:3]) > 0


def _unnumbered(columns: Sequence[Column]) -> Ends:
    """The first column counts the rows. It could still be the source, of one edge a node."""
    first, second, third = columns[:3]
    if first.names_an_id or not _overlap(first, second) or len(first.sample) >= _ENOUGH_ROWS:
        return second, third
    if first.title:
        return first, second
    raise _question(columns)


def _partner(known: Column, columns: Sequence[Column]) -> Column:
    others = [each for each in columns if each is not known and _could_be_labels(each)]
    if not others:
        raise _question(columns)
    return max(others, key=lambda each: _overlap(known, each))


def _sharing_labels(columns: Sequence[Column]) -> Ends | None:
    pairs = itertools.combinations(columns[:_MOST_COMPARED], 2)
    sharing = [pair for pair in pairs if _overlap(*pair)]
    return sharing[0] if len(sharing) == 1 else None


def _could_be_labels(column: Column) -> bool:
    is_measure = column.name in COSTS or column.holds_fractions or column.holds_times
    return not (is_measure or (column.names_a_coordinate and len(column.name) > 1))


def _overlap(first: Column, second: Column) -> int:
    return len(set(first.sample).intersection(second.sample))


def _question(columns: Sequence[Column]) -> InputError:
    are_points = sum(each.names_a_coordinate for each in columns) >= 4
    return InputError(
        f"cannot tell which columns hold an edge's ends; set {_FLAGS} "
        f"to two of {listing(titles_of(columns))}"
        + "; if the ends are points, save the rows as GeoJSON lines"
        * are_points
    )
