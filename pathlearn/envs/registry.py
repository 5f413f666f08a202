"""The environments' Gymnasium ids, and the names of the built-in worlds."""

from typing import NamedTuple

import gymnasium as gym

from pathlearn.support.types import Options

_ENVS = ("Arena", "DynamicArena", "Sequence", "StochasticGraph", "Graph", "Maze")


class BuiltIn(NamedTuple):
    env: str
    summary: str
    options: Options


WORLDS = {
    "arena": BuiltIn("Arena", "jittered places among obstacles", {}),
    "arena-dynamic": BuiltIn("DynamicArena", "an arena whose obstacles come and go", {}),
    "maze": BuiltIn("Maze", "generated mazes or scattered obstacles, of any size", {}),
    **{
        name: BuiltIn("Graph", summary, {"graph": name})
        for name, summary in {
            "dyna-maze": "Sutton and Barto's maze of 9 by 6 cells",
            "blocking-maze": "a maze whose short way closes at move 1,000",
            "shortcut-maze": "a maze in which a short way opens at move 3,000",
            "four-rooms": "four rooms, joined by four doors",
        }.items()
    },
    "sequence": BuiltIn("Sequence", "play letters in the right order, or a tune with repeats", {}),
    **{
        name: BuiltIn("StochasticGraph", summary, {"graph": name})
        for name, summary in {
            "example": "the DLA paper's 4 nodes, with random lengths",
            "graph2": "the DLA paper's Graph 2: 10 nodes, with random lengths",
            "graph3": "the DLA paper's Graph 3: 15 nodes, with random lengths",
            "random": "a random graph of any size, with random lengths",
            "kronecker": "a Kronecker graph, which has hubs, with random lengths",
            "bridge": "the binomial bridge: 184,756 routes, with random lengths",
        }.items()
    },
}


def env_id(env: str) -> str:
    return f"pathlearn/{env}-v0"


def register_envs() -> None:
    for env in _ENVS:
        # The environments check their own order of calls, in a tenth of the wrappers' time.
        gym.register(
            env_id(env),
            entry_point=f"pathlearn.envs:{env}Env",
            vector_entry_point=f"pathlearn.envs.vector:{env}VectorEnv",
            order_enforce=False,
            disable_env_checker=True,
        )
