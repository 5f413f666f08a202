"""Check options against the signature that receives them, so that each is declared once."""

import functools
import inspect
import math
import numbers
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar, cast

import numpy as np

from pathlearn.support.errors import InputError, UnknownKeywordError, unknown
from pathlearn.support.types import Options

Init = TypeVar("Init", bound=Callable[..., None])

_PLAIN_TYPES: dict[object, tuple[str, type | tuple[type, ...]]] = {
    bool: ("true or false", (bool, np.bool_)),
    int: ("a whole number", numbers.Integral),
    float: ("a number", numbers.Real),
    str: ("text", str),
    type(None): ("none", type(None)),
}


def options_of(receiver: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the keyword options of a function or class, with those it hands to its base."""
    functions = [receiver]
    if isinstance(receiver, type):
        functions = [vars(cls)["__init__"] for cls in receiver.__mro__ if "__init__" in vars(cls)]
    found: dict[str, inspect.Parameter] = {}
    for function in functions:
        parameters = inspect.signature(function).parameters.values()
        for each in parameters:
            if each.kind is each.KEYWORD_ONLY or each.default is not each.empty:
                found.setdefault(each.name, each)
        if not any(each.kind is each.VAR_KEYWORD for each in parameters):
            break
    return found


def defaults_of(receiver: Callable[..., Any], but: str = "") -> Options:
    """Return the default of each public option of `receiver`, except the one named by `but`."""
    declared = options_of(receiver).items()
    return {name: each.default for name, each in declared if name != but and name[0] != "_"}


def check_options(receiver: Callable[..., Any], options: Mapping[str, Any], what: str) -> None:
    """Refuse a name that `receiver` does not take, and a plain value of the wrong type."""
    known = options_of(receiver)
    for name, value in options.items():
        if name not in known:
            raise UnknownKeywordError(
                f"{receiver.__name__}() got an unexpected keyword argument {name!r}: "
                f"{unknown(what, name, known)}"
            )
        _check_type(name, value, known[name].annotation)


def checks_options(initialise: Init) -> Init:
    """Make an `__init__` check its keywords, and those that it hands on to its base."""

    @functools.wraps(initialise)
    def checking(self: object, *arguments: object, **options: object) -> None:
        owner = next(cls for cls in type(self).__mro__ if vars(cls).get("__init__") is checking)
        check_options(owner, options, "option")
        initialise(self, *arguments, **options)

    return cast(Init, checking)


def _check_type(name: str, value: object, annotation: object) -> None:
    if typing.get_origin(annotation) is Literal:
        if value not in typing.get_args(annotation):
            raise unknown(name, value, map(str, typing.get_args(annotation)))
        return
    is_union = typing.get_origin(annotation) in (types.UnionType, typing.Union)
    allowed = typing.get_args(annotation) if is_union else (annotation,)
    if all(each in _PLAIN_TYPES for each in allowed):
        words, classes = zip(*(_PLAIN_TYPES[each] for each in allowed), strict=True)
        if not isinstance(value, classes) or (isinstance(value, bool) and bool not in allowed):
            raise InputError(f"{name} must be {' or '.join(words)}, not {value!r}")


def check_range(name: str, value: object, low: float, high: float = math.inf) -> None:
    """Refuse anything but a finite number from `low` to `high`."""
    if not (isinstance(value, numbers.Real) and low <= float(value) <= high and value != math.inf):
        bounds = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {bounds}, not {value!r}")


def check_positive(name: str, value: object) -> None:
    if not (isinstance(value, numbers.Real) and 0 < float(value) < math.inf):
        raise InputError(f"{name} must be a positive number, not {value!r}")


def is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral)
