"""What the words of a heading say about its column."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from pathlearn.formats.numbers import is_number
from pathlearn.formats.options import FileOptions

_END = r"(?:node|vertex|station|zone|stop|city|place)?(?:id|name)?"
SOURCE = re.compile(rf"(?:source|src|from|origin|tail|init|start){_END}|u|(?:node|station)[1a]")
TARGET = re.compile(
    rf"(?:target|tgt|dst|dest|destination|to|head|term|end){_END}|v|(?:node|station)[2b]"
)
# Two headings that differ in just such a pair of words stand for the two ends of something.
END_WORDS = (
    "source:target source:destination source:dest source:sink src:dst src:dest src:tgt src:trg "
    "from:to origin:destination origin:dest orig:dest tail:head init:term start:end start:stop "
    "start:finish begin:end pickup:dropoff pulocation:dolocation departure:arrival "
    "depart:arrive dep:arr departure:return sender:receiver parent:child"
)
# These say so only in a heading that names a place.
END_LETTERS = "u:v a:b 1:2 i:j o:d f:t s:t s:e first:second"
PLACE = re.compile(r"node|vert|station|zone|stop|city|town|place|point|junction|taz|id|name")
COORDINATES = {"x", "y", "lat", "lon", "lng", "long", "latitude", "longitude", "coord"}
X = re.compile(r"(node|stop|station|pos)?(x|lon|lng|long|longitude|easting)(coord(inate)?|pos)?")
Y = re.compile(r"(node|stop|station|pos)?(y|lat|latitude|northing)(coord(inate)?|pos)?")
COSTS = ("weight", "cost", "length", "distance", "traveltime", "duration", "time", "w")
UNITS = {
    *("km", "kilometers", "kilometres", "meters", "metres", "miles"),
    *("hours", "minutes", "mins", "seconds", "secs", "dist", "len"),
}


def plain_name(title: str) -> str:
    """A heading without its case, spacing, punctuation and unit."""
    folded = unicodedata.normalize("NFKC", title[:200]).casefold()
    return re.sub(r"[\W_]+|(?<=.)[(\[].*", "", folded)


def words_of(title: str) -> list[str]:
    """Split a heading into its words.

    >>> words_of("PULocationID"), words_of("start_lat2")
    (['pu', 'location', 'id'], ['start', 'lat'])
    """
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title[:200])]


def paired(names: Sequence[str], word_pairs: str) -> Iterator[tuple[int, int]]:
    """Yield the places of names that differ in one pair of words, as from_zone and to_zone do."""
    swaps = [pair.split(":") for pair in word_pairs.split()]
    places = {name: at for at, name in reversed(list(enumerate(names)))}
    for at, name in enumerate(names):
        for old, new in swaps:
            for found in re.finditer(old, name) if old in name else ():
                other = places.get(name[: found.start()] + new + name[found.end() :])
                if other is not None:
                    yield at, other


def names_the_ends(cells: Sequence[str], options: FileOptions) -> bool:
    """Is this row a header, by its words alone?"""
    names = [plain_name(cell) for cell in cells]
    asked = (options.source_column, options.target_column, options.weight)
    if any(isinstance(a, str) and not a.isdigit() and plain_name(a) in names for a in asked):
        return sum(map(bool, names)) >= 2
    if any(map(is_number, cells)):
        return False
    is_plain = any(map(SOURCE.fullmatch, names)) and any(map(TARGET.fullmatch, names))
    return is_plain or (len(names) > 2 and any(paired(names, END_WORDS)))
