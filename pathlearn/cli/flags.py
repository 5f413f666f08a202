"""The flags that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument, Option

World = Annotated[str, Argument(metavar="WORLD", help="A name from `pathlearn list`, or a file.")]
Start = Annotated[str | None, Option("--from", metavar="NODE", help="The start: a label, or x,y.")]
Goal = Annotated[str | None, Option("--to", metavar="NODE", help="The goal: a label, or x,y.")]
Lengths = Annotated[
    str | None,
    Option(
        metavar="KIND", help="Random lengths: empirical, exponential, normal:SD or lognormal:CV."
    ),
]
Sets = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="An option of the world or of an agent; repeatable."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and all else to stderr.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace earlier output.")]

_TEXT_FLAGS = {
    "kind": ("KIND", "What the file holds: edges, matrix, grid, adjlist, or a format's name."),
    "weight": ("COLUMN", "The column or attribute that holds the cost."),
    "source_column": ("COLUMN", "The column where an edge starts."),
    "target_column": ("COLUMN", "The column where an edge ends."),
    "delimiter": ("CHAR", "What parts a table's columns: a character, tab or space."),
    "decimal": ("MARK", "The decimal mark: . or ,"),
    "encoding": ("NAME", "The file's encoding, such as cp1251."),
    "sheet": ("NAME", "The workbook's sheet."),
    "walls": ("MARKS", "A grid's walls: characters, numbers such as 0 or 1,4, or black or white."),
    "nodes": ("FILE", "A table of the nodes' positions."),
}
_SWITCHES = {
    "undirected": ("--undirected", "Every edge goes both ways."),
    "directed": ("--directed", "Every edge goes one way, as it is listed."),
    "skip_incomplete": ("--skip-incomplete", "Skip, and count, rows with an empty end or cost."),
    "header": ("--header/--no-header", "Whether the table's first row names its columns."),
    "comments": ("--comments/--no-comments", "Whether lines that begin with # or % are comments."),
    "planar": ("--planar/--no-planar", "Whether GeoJSON is in a plane, or in degrees."),
}


def with_file_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags of `read_graph`. Those that are used reach it as `file_options`."""
    flags: dict[str, Any] = {
        name: Annotated[str | None, Option(metavar=metavar, help=text)]
        for name, (metavar, text) in _TEXT_FLAGS.items()
    } | {
        name: Annotated[bool | None, Option(flag, help=text, show_default=False)]
        for name, (flag, text) in _SWITCHES.items()
    }
    flags["moves"] = Annotated[int | None, Option(metavar="4|8", help="A grid's moves.")]

    @functools.wraps(command)
    def collecting(**arguments: Any) -> None:
        given = {name: value for name in flags if (value := arguments.pop(name)) is not None}
        command(file_options=given, **arguments)

    own = [
        each
        for each in inspect.signature(command).parameters.values()
        if each.name != "file_options"
    ]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in flags.items()
    ]
    collecting.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
    return collecting
