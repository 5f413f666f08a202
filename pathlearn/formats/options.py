"""What a user can say about a file that the file does not say itself."""

from dataclasses import dataclass
from typing import Literal

from pathlearn.support.errors import InputError
from pathlearn.support.types import FilePath


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """Each is a keyword of `read_graph` and a flag of the command line; see docs/files.md."""

    kind: str | None = None
    weight: str | int | None = None
    source_column: str | int | None = None
    target_column: str | int | None = None
    undirected: bool = False
    directed: bool = False
    skip_incomplete: bool = False
    header: bool | None = None
    comments: bool | None = None
    delimiter: str | None = None
    decimal: Literal[".", ",", None] = None
    encoding: str | None = None
    sheet: str | None = None
    nodes: FilePath | None = None
    moves: int | None = None
    planar: bool | None = None

    def refuse_all_but(self, taken: str, kind: str) -> None:
        """Refuse an option that this `kind` of input would ignore. `taken` lists the others."""
        for name, value in vars(self).items():
            is_set = value != getattr(FileOptions, name)
            if is_set and name not in ("kind", "undirected", *taken.split()):
                raise InputError(f"{kind} has no use for this; drop --{name.replace('_', '-')}")
