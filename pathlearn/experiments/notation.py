"""Agents and their settings as text: read from what a user types, and spelled for a report."""

import ast
import collections
import contextlib
import inspect
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from pathlearn.support.errors import InputError
from pathlearn.support.types import Options

Entry: TypeAlias = str | type | tuple[str | type, Mapping[str, Any]]
"""An agent as the user enters it: a name or a class, alone or with its settings."""

_WORDS = {"true": True, "false": False, "none": None, "null": None}


def split_entry(entry: Entry) -> tuple[str | type, Options]:
    """Part an agent from the settings that come with it.

    >>> split_entry("q-learning(epsilon=0.1)"), split_entry("nnbf(exploration=random)")
    (('q-learning', {'epsilon': 0.1}), ('nnbf', {'exploration': 'random'}))
    """
    match entry:
        case (str() | type() as agent, Mapping() as settings):
            agent, own = split_entry(agent)
            return agent, own | dict(settings)
        case str() if "(" in entry:
            name, _, rest = entry.partition("(")
            return name.strip(), _keywords(rest, entry)
        case str() | type():
            return entry, {}
    raise InputError(f"an agent is a name, a class, or a pair of one and its settings: {entry!r}")


def split_at_commas(text: str) -> list[str]:
    """Split at the commas that are outside all brackets.

    >>> split_at_commas("nnbf, ppo(net_arch=[8, 8], gamma=1),")
    ['nnbf', 'ppo(net_arch=[8, 8], gamma=1)']
    """
    parts, depth = [""], 0
    for letter in text:
        depth += (letter in "([{") - (letter in ")]}")
        if letter == "," and not depth:
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts if part.strip()]


def number_repeats(names: Sequence[str]) -> list[str]:
    """Tell equal names apart.

    >>> number_repeats(["a", "b", "a"])
    ['a', 'b', 'a (2)']
    """
    seen, numbered = collections.Counter[str](), []
    for name in names:
        seen[name] += 1
        numbered.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return numbered


def parse_value(text: str) -> object:
    """A Python literal, or true, false or none. Anything else stays text."""
    with contextlib.suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return _WORDS[text.lower()] if text.lower() in _WORDS else ast.literal_eval(text.strip())
    return text


def spelled(value: object) -> Any:
    """As JSON can hold it. Code is named, without the address that differs in each process."""
    match value:
        case None | bool() | int() | str():
            return value
        case float():
            return float(value) if math.isfinite(value) else str(value)
        case Mapping():
            return {str(spelled(key)): spelled(each) for key, each in value.items()}
        case list() | tuple():
            return [spelled(each) for each in value]
        case set() | frozenset():
            return sorted(map(spelled, value), key=str)
        case _ if inspect.isroutine(value) or inspect.isclass(value):
            return value.__name__
        case _ if hasattr(value, "tolist"):
            return spelled(value.tolist())
    return re.sub(r" at 0x\w+", "", str(value))


def _keywords(text: str, entry: str) -> Options:
    pairs = [each.partition("=") for each in split_at_commas(text.rstrip().removesuffix(")"))]
    if not text.rstrip().endswith(")") or not all(equals for _, equals, _ in pairs):
        raise InputError(f"write an agent's settings as NAME(KEY=VALUE, ...), not {entry!r}")
    return {key.strip().replace("-", "_"): parse_value(value.strip()) for key, _, value in pairs}
