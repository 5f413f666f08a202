"""What a user can say about a file that the file does not say itself."""

from dataclasses import dataclass
from typing import Literal

from pathlearn.support.errors import InputError, note
from pathlearn.support.types import FilePath

# These say how to get at the values. Ignoring any other would give a graph that was not asked for.
_HARMLESS = ("skip_incomplete", "header", "comments", "delimiter", "decimal", "encoding", "sheet")


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """The keywords of `read_graph`, which are also flags. docs/files.md explains them."""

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
    walls: str | int | None = None
    planar: bool | None = None

    def refuse_all_but(self, taken: str, kind: str) -> None:
        """Object to each option that this `kind` of input would ignore. `taken` lists the rest."""
        for name, value in vars(self).items():
            if (
                value != getattr(FileOptions, name)
                and name not in f"kind undirected {taken}".split()
            ):
                flag = f"--{name.replace('_', '-')}"
                if name not in _HARMLESS:
                    raise InputError(f"{kind} has no use for this; drop {flag}")
                note(f"{kind} has no use for {flag}")
