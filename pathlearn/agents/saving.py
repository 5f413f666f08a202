"""What may go into a saved agent, and how it is put back."""

import numbers
from collections.abc import Iterable

import numpy as np

from pathlearn.support.errors import InputError
from pathlearn.support.types import Saved

AGENT_FORMAT = 2


def restore(owner: object, saved: Saved, names: Iterable[str]) -> None:
    """Set the named attributes. Compiled code trusts its arrays' sizes, so those must fit."""
    for name in names:
        fresh, value = getattr(owner, name, None), saved[name]
        if (
            isinstance(fresh, np.ndarray)
            and fresh.size
            and (fresh.shape, fresh.dtype) != (value.shape, value.dtype)
        ):
            raise InputError(f"the saved {name.strip('_')} do not fit this world")
        setattr(owner, name, value)


def is_code(value: object) -> bool:
    """Is there more to it than numbers, text and arrays?"""
    if isinstance(value, dict | list | tuple):
        return any(map(is_code, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, str | numbers.Number | np.bool_ | np.ndarray | None)
