"""A seeded run of each agent in each kind of world. `python -m tests.released.runs` prints them."""

import json
import zlib

import gymnasium as gym
import numpy as np

from pathlearn import make_agent, make_env
from pathlearn.graph.terrain import terrain_graph
from tests.helpers import graph_of

ROOMS = np.frombuffer(b"...@.....@...........@..@@.@..", np.uint8).reshape(5, 6)
WORLDS = {
    "map": lambda: make_env(terrain_graph(ROOMS), start=(0, 0), goal=(5, 4)),
    "trap": lambda: make_env(graph_of("0>1:1 0>2:2 1>3:4 1>0:0 0>4:1 2>3:1"), start=0, goal=3),
}
FIXED = ("arena", "arena-dynamic", "sequence", "map", "trap")
RANDOM = ("example", "graph2", "graph3", "random", "kronecker")
CASES = [
    *(
        f"{agent} {world}"
        for agent in ("dla", "dla-paper", "thompson", "uniform")
        for world in RANDOM
    ),
    *(
        f"{agent} {world}"
        for agent in ("nnbf", "nnbf-paper", "q-learning", "random")
        for world in (*FIXED, "graph3")
    ),
    *(
        f"{agent} {world}"
        for agent in ("ppo", "maskable-ppo", "a2c", "dqn")
        for world in ("arena", "sequence")
    ),
]


class Log(gym.Wrapper):
    checksum = total = 0

    def step(self, action):
        result = super().step(action)
        self.checksum = zlib.crc32(f"{action} {result[4]['node']};".encode(), self.checksum)
        self.total += result[1]
        return result


def run(case):
    name, world = case.split()
    env = Log(WORLDS[world]() if world in WORLDS else make_env(world))
    sweeps = name == "nnbf" and world != "sequence"
    agent = make_agent(name, env, 3, **{"exploration": "nearest-untried"} if sweeps else {})
    # A network's sums differ in their last bits between processors, so its run is kept short.
    agent.learn(150 if hasattr(agent, "model") else 700)
    return [
        agent.steps,
        agent.episodes,
        agent.converged,
        env.checksum,
        round(env.total, 6),
        str(agent.plan()),
    ]


if __name__ == "__main__":
    print("{\n" + ",\n".join(f'"{case}": {json.dumps(run(case))}' for case in CASES) + "\n}")
