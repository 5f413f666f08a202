"""Write files so that a crash or a full disk never harms what was there."""

import contextlib
import itertools
import os
import re
import secrets
from collections.abc import Iterator
from pathlib import Path

from pathlearn.support.errors import InputError
from pathlearn.support.types import FilePath


def refuse_existing(path: FilePath, *, overwrite: bool) -> None:
    if not overwrite and os.path.lexists(path):
        raise InputError(
            f"{path} exists; choose another name, or pass --overwrite (overwrite=True)"
        )


@contextlib.contextmanager
def writing_to(path: FilePath) -> Iterator[None]:
    """Report a failure of the disk as an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextlib.contextmanager
def replacing(path: FilePath, *, overwrite: bool) -> Iterator[Path]:
    """Yield a draft's path, and give the draft the name `path` once it is whole and on disk."""
    refuse_existing(path, overwrite=overwrite)
    path = Path(path)
    draft = path.parent / f".draft-{secrets.token_hex(6)}{path.suffix}"
    try:
        with writing_to(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            refuse_existing(path, overwrite=overwrite)
            draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_text(path: FilePath, text: str, *, overwrite: bool) -> None:
    with replacing(path, overwrite=overwrite) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")


def unused_name(path: Path) -> Path:
    """Return `path`, numbered if it is taken."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))


def new_folder(path: Path) -> Path:
    """Create a folder that no other process has, numbered if `path` is taken."""
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        while True:
            with contextlib.suppress(FileExistsError):
                (folder := unused_name(path)).mkdir()
                return folder


def safe_name(title: str) -> str:
    """Make part of a folder's name from a world's or an agent's."""
    return re.sub(r"[^\w]+", "-", title.split(".")[0])[:40].strip("-") or "world"
