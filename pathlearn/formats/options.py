"""What a user can say about a file that the file does not say itself."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """Each is a keyword of `read_graph` and a flag of the command line; see docs/files.md."""

    weight: str | int | None = None
    source_column: str | int | None = None
    target_column: str | int | None = None
    undirected: bool = False
    skip_incomplete: bool = False
    header: bool | None = None
    comments: bool | None = None
    delimiter: str | None = None
    decimal: Literal[".", ",", None] = None
    encoding: str | None = None
    sheet: str | None = None
    moves: int | None = None
