"""Worlds in which shortest paths must be learned, and agents that learn them by planning.

Importing this package registers its environments with Gymnasium.
"""

from typing import TYPE_CHECKING

from pathlearn.envs.registry import register_envs as _register_envs
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, InputWarning, NegativeCycleError
from pathlearn.support.lazy import lazy_exports as _lazy_exports
from pathlearn.support.version import __version__ as __version__

if TYPE_CHECKING:
    from pathlearn.agents.registry import load_agent, make_agent
    from pathlearn.envs.factory import make_env
    from pathlearn.formats.graphs import read_graph
    from pathlearn.player.learning import run
    from pathlearn.player.recorded import record
    from pathlearn.player.run import Run, load_run
else:
    __getattr__ = _lazy_exports(
        __name__,
        {
            "load_agent": "agents.registry",
            "make_agent": "agents.registry",
            "make_env": "envs.factory",
            "read_graph": "formats.graphs",
            "run": "player.learning",
            "record": "player.recorded",
            "Run": "player.run",
            "load_run": "player.run",
            **{name: name for name in ("agents", "experiments", "planners")},
        },
    )

__all__ = [
    "Graph",
    "InputError",
    "InputWarning",
    "NegativeCycleError",
    "Run",
    "load_agent",
    "load_run",
    "make_agent",
    "make_env",
    "read_graph",
    "record",
    "run",
]

_register_envs()
