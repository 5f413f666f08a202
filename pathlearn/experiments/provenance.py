"""What a result depends on beside its world and its seed: code, settings and libraries."""

import functools
import logging
import platform
import weakref
from collections.abc import Sequence
from importlib import metadata
from types import ModuleType

from pathlearn.agents.catalog import is_neural
from pathlearn.experiments.fingerprint import Fingerprint, file_digest
from pathlearn.experiments.lineup import AgentSpec
from pathlearn.support.archive import digest
from pathlearn.support.errors import listing
from pathlearn.support.source import source_digest
from pathlearn.support.types import Saved
from pathlearn.support.version import __version__

_LIBRARIES = ("gymnasium", "numpy", "numba", "scipy", "shapely")
_FOR_NETWORKS = ("torch", "stable-baselines3", "sb3-contrib")
_log = logging.getLogger(__name__)
# Each of the user's modules as it was first seen. Reloading one gives it another `__spec__`.
_first_seen = weakref.WeakKeyDictionary[ModuleType, tuple[object, str]]()


def code_key(agent: AgentSpec, *shared: object) -> str:
    """A digest that changes with anything in `shared`, the agent's code, or the code it runs on."""
    fingerprint = Fingerprint(agent.recipe)
    if fingerprint.unreadable:
        _log.warning(
            "%s uses %s, which cannot be checked for changes, so its runs are never reused.",
            agent.label,
            listing(sorted(fingerprint.unreadable), " and "),
        )
    for module in fingerprint.modules.values():
        _warn_if_edited(module)
    ours = source_digest(), source_on_disk()  # They differ if it was edited while in use.
    return digest([*shared, fingerprint.digest, fingerprint.files(), ours, versions(agent.name)])


def source_on_disk() -> str:
    """A digest of the pathlearn that a new process would load."""
    return source_digest.__wrapped__()


@functools.cache
def versions(agent: str) -> dict[str, str]:
    """Those of this process, which for a trial is its worker."""
    names = _LIBRARIES + _FOR_NETWORKS * is_neural(agent)
    ours = {"pathlearn": __version__, "python": platform.python_version()}
    return ours | {name: metadata.version(name) for name in names}


def versions_used(results: Sequence[Saved]) -> dict[str, str]:
    """The versions that the trials ran with. Where they differ, all are given, with a warning."""
    found: dict[str, set[str]] = {}
    for result in results:
        for name, version in (result["versions"] or {}).items():
            found.setdefault(name, set()).add(version)
    used = {name: " and ".join(sorted(each)) for name, each in found.items()}
    if mixed := [f"{name} {used[name]}" for name, each in found.items() if len(each) > 1]:
        _log.warning("The runs were made with different versions: %s.", "; ".join(mixed))
    return used


def _warn_if_edited(module: ModuleType) -> None:
    now = module.__spec__, file_digest(module)
    spec, source = _first_seen.get(module, now)
    if spec is not module.__spec__ or module not in _first_seen:
        _first_seen[module] = now
    elif source != now[1]:
        _log.warning(
            "%s has been edited, but Python still runs it as imported; call importlib.reload.",
            module.__file__,
        )
