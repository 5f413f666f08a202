"""Compile hot loops with numba: serial, free of the GIL, and cached where a cache can be kept."""

import contextlib
import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from pathlearn.support.source import source_digest

F = TypeVar("F", bound=Callable[..., Any])

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)

log = logging.getLogger("pathlearn.compile")


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A damaged cache or a full disk costs a compilation, and nothing more."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # numba watches only a kernel's own file, and would keep old code inlined from the others.
        self._cache_file._source_stamp = source_digest()  # noqa: SLF001

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):
            if (compiled := super().load_overload(signature, context)) is not None:
                return compiled
        log.info("Compiling for this machine. It takes a few seconds, and only the first time.")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)


def jit(function: F) -> F:
    if IS_INTERPRETED:
        return _interpreted(function)
    kernel = numba.njit(nogil=True, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # No folder is writable.
        kernel._cache = _ForgivingCache(function)  # noqa: SLF001
    return cast(F, kernel)


def leaf_jit(function: F) -> F:
    """Compile a kernel that allocates nothing, and so need not count references to arrays."""
    kernel = jit(function)
    getattr(kernel, "targetoptions", {}).update(_nrt=False, forceinline=True)
    return kernel


def specialise(kernel: F, *arguments: Any) -> F:
    """Return a kernel's code for these arguments' types alone, which later calls must keep to.

    It skips numba's look at the types, which takes longer than a step of an environment.
    """
    if IS_INTERPRETED:
        return kernel
    return cast(F, cast(Any, kernel).compile(tuple(map(numba.typeof, arguments))))


def _interpreted(function: F) -> F:
    """For NUMBA_DISABLE_JIT=1. As in a kernel, fields are attributes and integers wrap round."""

    @functools.wraps(function)
    def run(*arguments: object) -> object:
        with np.errstate(all="ignore"):
            return function(*map(_with_attributes, arguments))

    return cast(F, run)


def _with_attributes(value: object) -> object:
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view((np.record, value.dtype))
    return value


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` starts loading an element that will soon be read."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # Read, keep, data.

    return numba.void(array, index), generate


@intrinsic  # type: ignore[untyped-decorator]
def select(typing_context: Any, condition: Any, yes: Any, no: Any) -> Any:
    """In a kernel, `yes if condition else no` for a condition that is too random to branch on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    kind = typing_context.unify_types(yes, no)
    return kind(numba.boolean, kind, kind), generate


if IS_INTERPRETED:
    globals().update(
        prefetch=lambda array, index: None,
        select=lambda condition, yes, no: yes if condition else no,
    )
