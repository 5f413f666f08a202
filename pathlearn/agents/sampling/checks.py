"""Compiled code trusts its arrays, so whatever goes into them from outside is checked here."""

from collections.abc import Collection, Mapping

import numpy as np

from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Saved

_LONGEST = 1e100  # The cube of a length must be finite.


def checked_length(length: float) -> float:
    """A reward wrapper may have made anything of it."""
    if not 0 <= length < _LONGEST:
        raise InputError(
            f"a step paid the reward {-length:g}, and this agent reads −reward as a length, from 0 "
            f"to {_LONGEST:g}. A wrapper may scale rewards, but must not make them positive"
        )
    return float(length)


def fill_fields(records: Array, saved: Mapping[str, Array], signed: Collection[str] = ()) -> None:
    """Copy in the fields that were saved. Only those that are `signed` may be negative."""
    for name in saved.keys() & (records.dtype.names or ()):
        fresh, values = records[name], np.asarray(saved[name])
        fits = fresh.shape == values.shape and np.can_cast(values.dtype, fresh.dtype)
        if not fits or np.isnan(values).any() or (name not in signed and (values < 0).any()):
            raise InputError(f"the saved values of {name!r} do not fit this world")
        fresh[...] = values


def own_arrays(state: Saved) -> Saved:
    """Copy an unpickled object's read-only arrays, such as those that joblib maps from a file."""
    return {
        name: np.array(value)
        if isinstance(value, np.ndarray) and not value.flags.writeable
        else value
        for name, value in state.items()
    }
