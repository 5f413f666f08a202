"""TOML files: an arena's options, or the name of a graph's file with the options of its world."""

import os
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pathlearn.formats.markup import check_nesting
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import decode, extension, read_bytes, reading
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import check_options, options_of
from pathlearn.support.types import Options

VERSION = 1
_FILE_KEYS = ("graph", "map")
_WORLD_KEYS = ("start", "goal", "schedule", "chart", "lengths")


def read_world_file(path: Path) -> tuple[Path | str, Options] | None:
    """Return the graph's file that a TOML file names, and its other options; or None.

    A bare word that is no file's name stays text, as it may name a built-in world.
    """
    if extension(path) != ".toml":
        return None
    with reading(path):
        document = parse_toml(decode(read_bytes(path), has_labels=False))
        if not (named := [key for key in _FILE_KEYS if key in document]):
            return None
        check_keys(document, (named[0], *_WORLD_KEYS, *options_of(FileOptions)))
        for_file = {key: document[key] for key in options_of(FileOptions) if key in document}
        check_options(FileOptions, for_file, "file option")
        if not isinstance(document.get("lengths", ""), str):
            raise InputError('lengths must be text, such as "empirical"')
        for key in (named[0], "nodes"):
            if key in document:
                if not isinstance(document[key], str) or "\0" in document[key]:
                    raise InputError(f"{key} must be the name of a file")
                document[key] = path.parent / document[key]
        if extension(document[named[0]]) == ".toml":
            raise InputError(f"{named[0]} must name a map or a graph, not another TOML file")
    file = document.pop(named[0])
    is_word = not file.suffix and file.parent == path.parent and not os.path.lexists(file)
    return file.name if is_word else file, document


def parse_toml(text: str) -> Options:
    """Return the document, with its keys in lower case and its version checked."""
    check_nesting(text)
    if re.search(r"(\.[\w-]+){64}", text):
        raise InputError("a dotted key is nested too deeply")
    try:
        document: Options = _lower_keys(tomllib.loads(text))
    except ValueError as error:
        raise InputError(f"malformed TOML: {error}") from None
    if (version := document.pop("version", VERSION)) != VERSION:
        raise InputError(f"format version {version!r} is not one this release reads; upgrade")
    return document


def check_keys(document: Options, known: Sequence[str]) -> None:
    if odd := [key for key in document if key not in known]:
        raise unknown("key", odd[0], known)


def _lower_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.strip().lower(): _lower_keys(each) for key, each in value.items()}
    return [_lower_keys(each) for each in value] if isinstance(value, list) else value
