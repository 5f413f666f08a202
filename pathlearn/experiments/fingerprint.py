"""Tell one state of an agent's code from another, so that no saved result outlives its code.

A class in a notebook has no file, and a file can differ from what was imported. So the user's own
code is read as it stands in memory: each class with its bases, and each function with its
defaults, its closure and the globals that it names. A library is known by its source files.
"""

import contextlib
import dis
import hashlib
import importlib
import io
import secrets
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import cloudpickle
import numpy as np

from pathlearn.support.source import source_digest

_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes)
_WITHOUT_EFFECT = (io.IOBase, type(threading.Lock()), type(threading.RLock()), threading.local)
# Python adds these to a class as it is used, or they say only where and how it was written.
_BOOKKEEPING = frozenset(
    "__dict__ __weakref__ __doc__ __slotnames__ __firstlineno__ __static_attributes__ _abc_impl "  # noqa: SIM905
    "__annotations__ __annotations_cache__ __annotate_func__".split()
)
_MADE_AT_RUN_TIME = 1 << 9  # A flag of every class that is not built into Python.


class Fingerprint:
    """`digest` is the same in any process for equal values, and differs for unequal ones.

    `modules` are the user's own that the value draws on, and `libraries` the others' names.
    `unreadable` names whatever hides its state. If there is any, no digest comes twice.
    """

    def __init__(self, value: object) -> None:
        self.modules: dict[str, ModuleType] = {}
        self.libraries: set[str] = set()
        self.unreadable: set[str] = set()
        self._known: dict[int, tuple[object, str]] = {}  # Holding an object keeps its id its own.
        self.digest = self._digest([value], 0)

    def files(self) -> dict[str, str]:
        """A digest of the source of each module and library, as it is on disk."""
        own = {name: file_digest(module) for name, module in self.modules.items()}
        return own | {name: _library_digest(name) for name in self.libraries}

    def _digest(self, value: object, depth: int) -> str:
        if _is_plain(value):
            return repr(value)
        if id(value) not in self._known:
            self._known[id(value)] = value, f"the ancestor at depth {depth}"
            try:
                parts = [self._digest(part, depth + 1) for part in self._parts(value)]
            except Exception:  # An object's own pickling may raise anything.
                parts = [self._unknown(f"a {type(value).__name__}")]
            if isinstance(value, set | frozenset):  # Their order differs between processes.
                parts.sort()
            text = repr((type(value).__name__, parts))
            self._known[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()
        return self._known[id(value)][1]

    def _unknown(self, what: str) -> str:
        self.unreadable.add(what)
        return secrets.token_hex()

    def _parts(self, value: object) -> list[object]:
        match value:
            case list() | tuple() | set() | frozenset() if type(value).__module__ == "builtins":
                return list(value)
            case dict() if type(value) is dict:
                return list(value.items())
            case np.ndarray() if type(value) is np.ndarray and not value.dtype.hasobject:
                return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
            case ModuleType() if self._is_own(value.__name__):
                return [each for each in vars(value).items() if not each[0].startswith("__")]
            case ModuleType():
                return [value.__name__]
            case type():
                return self._class_parts(value)
            case FunctionType():
                return self._function_parts(value)
            case CodeType():
                names = value.co_names, value.co_varnames, value.co_freevars
                return [value.co_code, value.co_exceptiontable, value.co_consts, *names]
            case _ if isinstance(value, _WITHOUT_EFFECT):
                return []
        return self._object_parts(value)

    def _class_parts(self, cls: type) -> list[object]:
        members = {name: each for name, each in vars(cls).items() if name not in _BOOKKEEPING}
        is_importable = getattr(sys.modules.get(cls.__module__), cls.__name__, None) is cls
        is_as_shipped = is_importable or not cls.__flags__ & _MADE_AT_RUN_TIME
        if not self._is_own(cls.__module__) and is_as_shipped:
            members = {  # Only the methods that the user has patched into it.
                name: each
                for name, each in members.items()
                if isinstance(each, FunctionType) and self._is_own_function(each)
            }
        return [cls.__module__, cls.__qualname__, cls.__bases__, members]

    def _function_parts(self, function: FunctionType) -> list[object]:
        code, is_own = function.__code__, self._is_own_function(function)
        parts: list[object] = [function.__module__, code.co_qualname]
        if is_own or "<locals>" in code.co_qualname:
            parts += [code, function.__defaults__, function.__kwdefaults__, vars(function)]
            for cell in function.__closure__ or ():
                with contextlib.suppress(ValueError):  # It is empty.
                    parts.append(cell.cell_contents)
        return [*parts, *self._named_in(code, function.__globals__)] if is_own else parts

    def _named_in(self, code: CodeType, scope: dict[str, object]) -> Iterator[object]:
        """The globals that code reads, and the modules that it imports."""
        steps = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
        for i, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in scope:
                yield step.argval, scope[step.argval]
            elif step.opname == "LOAD_GLOBAL" and step.argval in ("globals", "eval", "exec"):
                yield self._unknown(f"{step.argval}()")
            elif step.opname == "IMPORT_NAME":
                level, members = steps[i - 2].argval, steps[i - 1].argval or ()
                yield from _imported("." * level + step.argval, members, scope)
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                yield from self._named_in(inner, scope)

    def _object_parts(self, value: object) -> list[object]:
        """What pickling would keep of it."""
        kind = type(value)
        wrapped = getattr(value, "__dict__", {}).get("__wrapped__")
        if wrapped is not None and not self._is_own(kind.__module__):  # Cached, or compiled.
            return [kind, wrapped]
        if hasattr(kind, "detach") and hasattr(kind, "numpy"):  # A tensor pickles its address.
            return [kind, value.detach().cpu().numpy()]  # type: ignore[attr-defined]
        reducer = cloudpickle.Pickler.dispatch_table.get(kind)
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [kind, getattr(value, "__module__", None), reduced]
        return [kind, *(list(each) if isinstance(each, Iterator) else each for each in reduced)]

    def _is_own_function(self, function: FunctionType) -> bool:
        return self._is_own(function.__globals__.get("__name__") or "__main__")

    def _is_own(self, name: str) -> bool:
        """Is this module the user's? Either way, note that the value draws on it."""
        package = name.partition(".")[0]
        if _is_library(package):
            self.libraries.add(package)
            return False
        if name in sys.modules and name != "__main__":
            self.modules[name] = sys.modules[name]
        return True


def file_digest(module: ModuleType) -> str:
    with contextlib.suppress(OSError, AttributeError):
        return hashlib.sha256(Path(module.__file__ or "").read_bytes()).hexdigest()
    return ""


def _is_plain(value: object) -> bool:
    return type(value) in _ATOMS or (type(value) is tuple and all(map(_is_plain, value)))


def _is_library(package: str) -> bool:
    file = getattr(sys.modules.get(package), "__file__", None)
    if package in ("pathlearn", "__main__"):
        return package == "pathlearn"
    if file is None:  # It is built in, or made by an extension, or the user made it in memory.
        return package in sys.stdlib_module_names or package.startswith("_")
    is_installed = "site-packages" in file or "dist-packages" in file
    # On Windows the compiled part of the standard library lies beside the rest, not within it.
    is_with_python = Path(file).is_relative_to(Path(contextlib.__file__).parent.parent)
    return is_installed or (is_with_python and package in sys.stdlib_module_names)


def _library_digest(package: str) -> str:
    if package in sys.stdlib_module_names or package not in sys.modules:
        return ""  # Python's version stands for these.
    module = sys.modules[package]
    folders = getattr(module, "__path__", ())
    return "".join(source_digest(Path(each)) for each in folders) or file_digest(module)


def _imported(name: str, members: tuple[str, ...], scope: dict[str, object]) -> list[ModuleType]:
    """What an import statement inside a function would load."""
    modules = []
    for each in (name, *(f"{name.removesuffix('.')}.{member}" for member in members)):
        with contextlib.suppress(Exception):  # It is no module, or the trial will report it.
            modules.append(importlib.import_module(each, str(scope.get("__package__") or "")))
    return modules
