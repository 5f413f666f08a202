"""The entry points of `gym.make_vec`."""

import functools
from collections.abc import Callable
from typing import Any

from gymnasium.vector import AutoresetMode

from pathlearn.envs.arena import ArenaEnv, DynamicArenaEnv
from pathlearn.envs.batch import BatchEnv
from pathlearn.envs.factory import make_env
from pathlearn.envs.graph import GraphEnv
from pathlearn.envs.maze import MazeEnv
from pathlearn.envs.sequence import SequenceEnv
from pathlearn.envs.stochastic import StochasticGraphEnv
from pathlearn.envs.walk import unwrap
from pathlearn.support.types import Env


def make_batch(
    make: Callable[..., Env],
    num_envs: int = 1,
    autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
    max_episode_steps: int | None = None,
    **options: Any,
) -> BatchEnv:
    return BatchEnv(unwrap(make(**options)), num_envs, autoreset_mode, max_episode_steps)


AnyVectorEnv = functools.partial(make_batch, make_env)
ArenaVectorEnv = functools.partial(make_batch, ArenaEnv)
DynamicArenaVectorEnv = functools.partial(make_batch, DynamicArenaEnv)
GraphVectorEnv = functools.partial(make_batch, GraphEnv)
MazeVectorEnv = functools.partial(make_batch, MazeEnv)
SequenceVectorEnv = functools.partial(make_batch, SequenceEnv)
StochasticGraphVectorEnv = functools.partial(make_batch, StochasticGraphEnv)
