"""Whole DLA runs in compiled code, step for step the same as through Gymnasium."""

import numpy as np

from pathlearn.agents.automata import kernels
from pathlearn.agents.automata.dla import DLAAgent
from pathlearn.envs.walk import unwrap
from pathlearn.support.errors import InputError
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array, Info, Observation
from pathlearn.worlds import dynamics


def learn_compiled(agent: DLAAgent, steps: int) -> Array:
    """Do what `agent.learn(steps)` does, and return how often each edge of the world was sampled.

    It bypasses Gymnasium, so it takes only an env without wrappers.
    """
    env = unwrap(agent.env)
    if agent.env is not env or not isinstance(agent, DLAAgent):
        raise InputError("the compiled loop takes a DLA agent in an env without wrappers")
    counts = np.zeros(env.world.map.graph.num_edges, np.int64)

    def loop(*automata: object) -> tuple[int, int, bool, Observation, Info]:
        episodes, is_walking = _walk(steps, counts, *automata, *env.kernel_arguments())  # type: ignore[arg-type]
        return int(counts.sum()), episodes, is_walking, *env.look()

    agent.learn_in(loop)
    return counts


@leaf_jit
def _walk(
    steps: int,
    counts: Array,
    max_walks: int,
    is_walking: bool,
    actions: Array,
    states: Array,
    choices: Array,
    edges: Array,
    nodes: Array,
    walkers: Array,
    offsets: Array,
    slots: Array,
    is_open: Array,
    phase_ends: Array,
    parameters: Array,
) -> tuple[int, bool]:
    state, walker, episodes = states[0], walkers[0], 0
    for _ in range(steps):
        if state.converged or state.k >= max_walks:
            break
        if not is_walking:
            dynamics.begin_episode(walker, None)
            kernels.begin_walk(state, nodes, np.int64(walker.node))
            episodes += 1
        e = kernels.choose(state, choices, edges, nodes, np.int64(walker.node))
        reward = dynamics.move(
            walker, actions[e], None, offsets, slots, is_open, phase_ends, parameters
        )
        counts[walker.edge] += 1
        length, ended = max(-reward - walker.penalty, 0.0), walker.status != dynamics.RUNNING
        is_walking = not kernels.record(state, choices, edges, nodes, e, length, ended)
    return episodes, is_walking
