"""The Gymnasium environments: one walk on a graph, and the worlds built on it.

`walk.WalkEnv` has `reset` and `step`, `observations` what an agent sees, and `truth` what it does
not. `arena`, `graph`, `maze`, `sequence` and `stochastic` each give it a world. `batch` steps many
walks at once. `factory.make_env` is the way in, and `registry` names the built-in worlds.
"""

from typing import TYPE_CHECKING

from pathlearn.support.lazy import lazy_exports

if TYPE_CHECKING:
    from pathlearn.envs.arena import ArenaEnv, DynamicArenaEnv
    from pathlearn.envs.graph import GraphEnv
    from pathlearn.envs.maze import MazeEnv
    from pathlearn.envs.sb3_vector import SB3VecEnv
    from pathlearn.envs.sequence import SequenceEnv
    from pathlearn.envs.stochastic import StochasticGraphEnv
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "ArenaEnv": "arena",
            "DynamicArenaEnv": "arena",
            "GraphEnv": "graph",
            "MazeEnv": "maze",
            "SB3VecEnv": "sb3_vector",
            "SequenceEnv": "sequence",
            "StochasticGraphEnv": "stochastic",
        },
    )

__all__ = [
    "ArenaEnv",
    "DynamicArenaEnv",
    "GraphEnv",
    "MazeEnv",
    "SB3VecEnv",
    "SequenceEnv",
    "StochasticGraphEnv",
]
