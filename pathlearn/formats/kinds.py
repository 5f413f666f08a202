"""Decide what kind of file this is, before any of it is read as a table."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pathlearn.formats.arrays import read_npy
from pathlearn.formats.dimacs import read_dimacs
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.gexf import read_gexf
from pathlearn.formats.gml import read_gml
from pathlearn.formats.graphml import read_graphml
from pathlearn.formats.images import read_image
from pathlearn.formats.lists import read_adjacency_list, read_attribute_list
from pathlearn.formats.matrix_market import read_matrix_market
from pathlearn.formats.mazes import is_maze, read_maze
from pathlearn.formats.movingai import read_map
from pathlearn.formats.node_link import read_node_link
from pathlearn.formats.options import FileOptions
from pathlearn.formats.pajek import read_pajek
from pathlearn.formats.roads import read_roads
from pathlearn.formats.ros import read_ros_map
from pathlearn.formats.tables.text_table import NESTED_ROWS, read_text_table
from pathlearn.formats.tables.xlsx import read_xlsx
from pathlearn.formats.text import begins_with, extension, opening_text
from pathlearn.formats.tntp import read_tntp
from pathlearn.formats.unsupported import refuse_other_files
from pathlearn.support.errors import InputError, unknown


class Kind(NamedTuple):
    """A reader, with the `options` that it honours, or None if they depend on what it finds."""

    read: Callable[[Path, bytes, FileOptions], EdgeRows]
    options: str | None
    extensions: str = ""


_NUMBERED = "directed decimal encoding nodes"
_ATTRIBUTES = f"{_NUMBERED} weight skip_incomplete"
_GRID = "moves encoding"
KINDS = {
    "table": Kind(read_text_table, None),
    "xlsx": Kind(read_xlsx, None, ".xlsx .xlsm"),
    "npy": Kind(read_npy, None, ".npy"),
    "maze": Kind(read_maze, f"{_GRID} walls"),
    "map": Kind(read_map, _GRID, ".map"),
    "ros": Kind(read_ros_map, _GRID, ".yaml .yml"),
    "image": Kind(
        read_image, "moves walls", ".png .pgm .pbm .ppm .bmp .gif .jpg .jpeg .tif .tiff .webp"
    ),
    "geojson": Kind(read_roads, f"{_ATTRIBUTES} planar", ".geojson"),
    "tntp": Kind(read_tntp, None, ".tntp"),
    "dimacs": Kind(read_dimacs, _NUMBERED, ".gr"),
    "mtx": Kind(read_matrix_market, _NUMBERED, ".mtx"),
    "graphml": Kind(read_graphml, _ATTRIBUTES, ".graphml"),
    "gexf": Kind(read_gexf, _ATTRIBUTES, ".gexf"),
    "gml": Kind(read_gml, _ATTRIBUTES, ".gml"),
    "node-link": Kind(read_node_link, _ATTRIBUTES),
    "pajek": Kind(read_pajek, _NUMBERED, ".paj"),
    "edgelist": Kind(read_attribute_list, _ATTRIBUTES),
    "adjlist": Kind(read_adjacency_list, _NUMBERED, ".adjlist"),
}
# What a table, a sheet or an array may hold.
_CONTENTS = ("edges", "matrix", "grid")

_COMMENTS = rb"(?:[#%~][^\r\n]*+\s+)*+"
_SIGNATURES = {
    "xlsx": rb"PK\x03\x04",
    "npy": rb"\x93NUMPY",
    "map": rb"type octile",
    "ros": rb"(.*\n)?image: .*\nresolution: ",
    "image": (
        rb"\x89PNG|GIF8[79]a|\xd8\xff[\xdb\xe0-\xef]|RIFF.{1,4}WEBP|P[1-6][\r\n]+[#\d]"
        rb"|BM.{2,8}[(l|].{2,8}\x01[\x01\x04\x08\x18 ]|(II|MM)\*\x08"
    ),
    "tntp": _COMMENTS + rb"<NUMBER OF",
    "dimacs": rb"(c\b[^\r\n]*[\r\n]+)*p sp ",
    "mtx": rb"%%?MatrixMarket",
    "graphml": rb"(<.*)?<(\w+:)?graphml\b",
    "gexf": rb"(<.*)?<gexf\b",
    "gml": _COMMENTS + rb"((creator|version)\b[^\r\n]*+\s+)*graph\s*\[",
    "pajek": _COMMENTS + rb"\*(vertices|network)\b",
    "edgelist": _COMMENTS + rb"""[^\r\n{"]+[ \t,;]\{('|\}\s*([\r\n]|$))""",
    "adjlist": rb"#[^\r\n]*\s+# GMT \w{3} |(\d+([ \t]+\d+,\d+){2,}+[ \t]*[\r\n]+){2}",
}


def read_file(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    if options.kind in KINDS:
        name, options = options.kind, replace(options, kind=None)
    elif options.kind in (None, *_CONTENTS):
        name = _kind_of(path, data, options)
    else:
        raise unknown("kind", options.kind, [*_CONTENTS, *KINDS])
    if (taken := KINDS[name].options) is not None:
        options.refuse_all_but(taken, f"this {name} file")
    return KINDS[name].read(path, data, options)


def _kind_of(path: Path, data: bytes, options: FileOptions) -> str:
    """Go by the first bytes, then by the extension. What is left is a table."""
    signed = next((name for name, start in _SIGNATURES.items() if begins_with(data, start)), None)
    if options.kind and signed in ("xlsx", "npy"):
        return signed
    if options.kind in ("edges", "matrix"):
        return "table"
    if signed in (None, "xlsx"):  # Many kinds of file are zip archives.
        refuse_other_files(path, data)
    if signed:
        return signed
    if begins_with(data, NESTED_ROWS.encode()):
        return "table"
    if begins_with(data, rb'\{\s*["}]|\[\s*[\[{]') or extension(path) == ".json":
        return _kind_of_json(data)
    if options.delimiter is None and is_maze(opening_text(data, options.encoding), options):
        return "maze"
    for name, kind in KINDS.items():
        if extension(path) in kind.extensions.split():
            return name
    if begins_with(data, rb"<\?xml"):
        raise InputError("this is XML, but not GraphML or GEXF; save its edges as CSV")
    return "table"


def _kind_of_json(data: bytes) -> str:
    text = data.replace(b"\0", b"")

    def has_key(pattern: bytes) -> bool:
        return bool(re.search(rb'"(%s)"\s*:' % pattern, text, re.IGNORECASE))

    if has_key(b"links|edges") and not has_key(b"features"):
        return "node-link"
    if has_key(b"features|coordinates"):
        return "geojson"
    if has_key(b"source|from|src") and has_key(b"target|to|dst|destination"):
        return "node-link"
    raise InputError(
        'this JSON is neither GeoJSON nor a graph with "nodes" and "edges"; save its edges as CSV'
    )
