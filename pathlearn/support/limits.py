"""Bounds on input, so that a damaged or hostile file is refused before it fills the memory."""

import os

from pathlearn.support.errors import InputError

DEFAULTS = {
    "nodes": 30_000_000,
    "edges": 200_000_000,
    "map_cells": 4096 * 4096,
    "places": 4_000_000,
    "nesting": 64,
    "unpacked_bytes": 2**30,
}


def _variable(name: str) -> str:
    return f"PATHLEARN_MAX_{name.upper()}"


def limit(name: str) -> int:
    """Return a limit, from its environment variable if that is set."""
    text = os.environ.get(_variable(name))
    try:
        return DEFAULTS[name] if text is None else int(float(text))
    except (ValueError, OverflowError):
        raise InputError(f"{_variable(name)} must be a number, not {text!r}") from None


def check_limit(name: str, amount: float) -> None:
    if amount > limit(name):
        raise InputError(
            f"over the limit on {name.replace('_', ' ')}: {amount:,} is more than "
            f"{limit(name):,}; set {_variable(name)} to raise it"
        )
