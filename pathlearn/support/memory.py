"""Refuse work that cannot fit in memory, before the memory is asked for."""

import contextlib
import math
import os
import sys
from pathlib import Path

from pathlearn.support.errors import InputError

_ALWAYS_FITS = 50e6
_BYTES_PER_NODE_OR_EDGE = 200  # An env alone takes about 110, or 180 with a chart.
_FOR_LIBRARIES = 300e6  # Those that are yet to be loaded, and the compiler.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def check_memory(needed: float, what: str) -> None:
    """Raise an InputError if `needed` more bytes cannot be had for `what`."""
    if needed > _ALWAYS_FITS and needed > (room := memory_left()):
        raise InputError(
            f"{what} needs about {needed / 1e9:,.1f} GB of memory, and {max(room, 0) / 1e9:,.1f} "
            "GB is all that this process may still take; make it smaller"
        )


def check_world_size(num_nodes: float, num_edges: float) -> None:
    """Refuse a world that could not be built, searched, learned and drawn in the memory left."""
    needed = _BYTES_PER_NODE_OR_EDGE * (num_nodes + num_edges)
    check_memory(
        needed + min(needed, _FOR_LIBRARIES),
        f"a world of {round(num_nodes):,} nodes and {round(num_edges):,} edges",
    )


def memory_left() -> float:
    """The bytes left under the machine's memory, a container's limit and `ulimit -v`."""
    if sys.platform == "win32":
        return math.inf
    import resource

    page, mapped, resident = os.sysconf("SC_PAGE_SIZE"), 0, 0
    with contextlib.suppress(OSError):
        mapped, resident = map(int, Path("/proc/self/statm").read_text().split()[:2])
    rooms = [(os.sysconf("SC_PHYS_PAGES") - resident) * page]
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            rooms.append(int(Path(path).read_text()) - resident * page)
    for kind, used in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, resident)):
        if (most := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            rooms.append(most - used * page)
    return min(rooms)
