"""Export names without importing their modules, so that starting up stays quick."""

import importlib
from collections.abc import Callable
from typing import Any


def lazy_exports(package: str, modules: dict[str, str]) -> Callable[[str], Any]:
    """Return a module `__getattr__` that finds each name in its module within `package`.

    A module whose name begins with a dot lies beside the package.
    """

    def find(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = importlib.import_module(f".{modules[name]}", package)
        return module if modules[name] == name else getattr(module, name)

    return find
