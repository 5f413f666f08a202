"""Decide which columns of a table hold an edge's ends and its cost."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from pathlearn.formats.numbers import is_number
from pathlearn.formats.options import FileOptions
from pathlearn.support.errors import InputError, listing, note, unknown

_END = r"(?:node|vertex|station|zone|stop|city|place)?(?:id|name)?"
_SOURCE = re.compile(rf"(?:source|src|from|origin|tail|init|start){_END}|u|(?:node|station)[1a]")
_TARGET = re.compile(
    rf"(?:target|tgt|dst|dest|destination|to|head|term|end){_END}|v|(?:node|station)[2b]"
)
_WEIGHTS = ("weight", "cost", "length", "distance", "time", "traveltime", "duration", "w")
_PROBABILITIES = ("probability", "prob")
_NEVER_WEIGHTS = ("", "id", "key", "osmid", "label", "name", "type", *_PROBABILITIES)


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None
    probability: int | None = None
    direction: int | None = None


def plain_name(name: str) -> str:
    """A heading without its case, spacing, punctuation and unit."""
    return re.sub(r"[\W_]+|(?<=.)[(\[].*", "", unicodedata.normalize("NFKC", name[:200]).casefold())


def names_the_ends(cells: Sequence[str], options: FileOptions) -> bool:
    """Is this row a header, by its words alone?"""
    names = [plain_name(cell) for cell in cells]
    asked = (options.source_column, options.target_column, options.weight)
    if any(isinstance(a, str) and not a.isdigit() and plain_name(a) in names for a in asked):
        return sum(map(bool, names)) >= 2
    if any(map(is_number, cells)):
        return False
    return any(map(_SOURCE.fullmatch, names)) and any(map(_TARGET.fullmatch, names))


def choose_columns(
    header: Sequence[str] | None, sample: Sequence[Sequence[str]], options: FileOptions
) -> Columns:
    width = len(header or sample[0])
    titles = list(header or (str(number + 1) for number in range(width)))
    names = [plain_name(title) for title in titles]
    cells = [[row[i] for row in sample if i < len(row) and row[i]] for i in range(width)]
    weight = find_column(options.weight, titles)
    free = [i for i in range(width) if (names[i] if header else cells[i]) and i != weight]

    ends = [find_column(each, titles) for each in (options.source_column, options.target_column)]
    for side, pattern in enumerate((_SOURCE, _TARGET)):
        named = [i for i in free if pattern.fullmatch(names[i]) and i not in ends]
        if ends[side] is None and len(named) > 1:
            flag = ("--source-column", "--target-column")[side]
            raise InputError(f"set {flag} to one of {listing(titles[i] for i in named)}")
        if ends[side] is None and named:
            ends[side] = named[0]
    unnamed = [i for i in free if i not in ends and names[i] not in _WEIGHTS]
    if ends.count(None) > len(unnamed):
        raise InputError("an edge needs two columns for its ends; is --delimiter right?")
    source, target = (unnamed.pop(0) if end is None else end for end in ends)
    if source == target:
        raise InputError(f"the source and the target are both column {titles[source]!r}")
    if header and None in ends:
        note(
            f"took edges from column {titles[source]!r} to {titles[target]!r} "
            "(change with --source-column and --target-column)"
        )

    rest = [i for i in free if i not in (source, target)]
    if weight is None:
        numeric = [i for i in rest if names[i] in _WEIGHTS or any(map(is_number, cells[i]))]
        if header:
            title = choose_weight([titles[i] for i in numeric])
            weight = None if title is None else find_column(title, titles)
        elif rest:
            weight = (numeric or rest)[0]
            if len(rest) > 1:
                note(f"took column {weight + 1} as the cost (change with --weight)")
        else:
            choose_weight([])
    return Columns(
        source,
        target,
        weight,
        next((i for i in rest if names[i] in _PROBABILITIES), None),
        next((i for i in rest if names[i] in ("type", "direction", "edgetype")), None),
    )


def choose_weight(numeric_titles: Sequence[str]) -> str | None:
    """Pick the cost among numeric columns or attributes, and say so unless it is plain."""
    titles = [title for title in numeric_titles if plain_name(title) not in _NEVER_WEIGHTS]
    likely = [title for name in _WEIGHTS for title in titles if plain_name(title) == name]
    if not titles:
        note("found no costs, so every edge costs 1 (name a column with --weight)")
        return None
    if len(titles) > 1 and not likely:
        raise InputError(f"set --weight to the column that holds the cost: {listing(titles)}")
    chosen = (likely or titles)[0]
    if len(titles) > 1 or not likely:
        others = listing(title for title in titles if title != chosen)
        note(f"took {chosen!r} as the cost (change with --weight{others and ': '}{others})")
    return chosen


def find_column(wanted: str | int | None, titles: Sequence[str]) -> int | None:
    """Find a column by its heading, or by its number from 1."""
    if wanted is None:
        return None
    text = str(wanted).strip()
    for spelling in (str, str.casefold, plain_name):
        found = [i for i, title in enumerate(titles) if spelling(title) == spelling(text)]
        if len(found) > 1:
            numbers = listing(i + 1 for i in found)
            raise InputError(f"columns {numbers} are all called {text!r}; name one by its number")
        if found:
            return found[0]
    if re.fullmatch(r"\d{1,6}", text) and 1 <= int(text) <= len(titles):
        return int(text) - 1
    raise unknown("column", text, filter(None, titles))
