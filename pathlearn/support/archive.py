"""The container of all saved work: a zip of one JSON document and the arrays that it names.

Nothing in it is pickled, so opening one runs no code.
"""

import contextlib
import hashlib
import json
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pathlearn.support.errors import InputError
from pathlearn.support.files import replacing
from pathlearn.support.limits import check_limit
from pathlearn.support.types import Array, FilePath, Saved

_DOCUMENT = "content.json"


def save_archive(
    path: FilePath, kind: str, version: int, content: Saved, *, overwrite: bool
) -> None:
    """Save nested dicts, lists, tuples, numbers, text and arrays."""
    arrays: list[Array] = []
    document = {"format": f"pathlearn-{kind}", "version": version} | _encode(content, arrays)
    with (
        replacing(path, overwrite=overwrite) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DOCUMENT, json.dumps(document))
        for number, array in enumerate(arrays):
            with archive.open(f"{number}.npy", "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)


@contextlib.contextmanager
def open_archive(path: FilePath, kind: str, version: int) -> Iterator[Saved]:
    """Yield what was saved. A failure to make sense of it, here or in the body, names the file."""
    with opening(path, kind):
        with zipfile.ZipFile(path) as archive:
            check_limit("unpacked_bytes", sum(each.file_size for each in archive.infolist()))
            document = json.loads(archive.read(_DOCUMENT))
            check_format(document, kind, version)

            def read_array(number: int) -> Any:
                with archive.open(f"{number}.npy") as file:
                    return np.lib.format.read_array(file, allow_pickle=False)

            content = _decode(document, read_array)
        yield content


@contextlib.contextmanager
def opening(path: FilePath, kind: str) -> Iterator[None]:
    """Report any failure to read a saved file of this `kind` as an `InputError` that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except Exception as error:  # zipfile, zlib, json and numpy each have their own.
        raise InputError(
            f"{path} is truncated, damaged or not a pathlearn {kind} ({error})"
        ) from error


def check_format(document: Saved, kind: str, version: int) -> None:
    if document["format"] != f"pathlearn-{kind}":
        raise InputError(f"this is a {document['format']} file, not a pathlearn-{kind} file")
    if document["version"] > version:
        raise InputError(
            f"format version {document['version']} is newer than this release reads "
            f"({version}); upgrade pathlearn"
        )


def digest(content: object) -> str:
    """Fingerprint anything that can be saved."""
    arrays: list[Array] = []
    hasher = hashlib.sha256(json.dumps(_encode(content, arrays), sort_keys=True).encode())
    for array in arrays:
        hasher.update(array.tobytes())
    return hasher.hexdigest()


def _encode(value: object, arrays: list[Array]) -> Any:
    match value:
        case None | bool() | int() | float() | str():
            return value
        case np.generic():
            return value.item()
        case np.ndarray():
            arrays.append(value)
            return {"$array": len(arrays) - 1}
        case tuple():
            return {"$tuple": [_encode(each, arrays) for each in value]}
        case list():
            return [_encode(each, arrays) for each in value]
        case dict():
            return {key: _encode(each, arrays) for key, each in value.items()}
    raise InputError(f"{value!r} cannot be saved: only numbers, text, lists and arrays can")


def _decode(value: Any, read_array: Callable[[int], Array]) -> Any:
    match value:
        case {"$array": number}:
            return read_array(number)
        case {"$tuple": items}:
            return tuple(_decode(each, read_array) for each in items)
        case list():
            return [_decode(each, read_array) for each in value]
        case dict():
            return {key: _decode(each, read_array) for key, each in value.items()}
    return value
