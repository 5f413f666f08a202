"""Whole DLA runs in compiled code, step for step the same as through Gymnasium."""

import numpy as np

from pathlearn.agents.automata import kernels
from pathlearn.agents.automata.dla import DLAAgent
from pathlearn.agents.base import View
from pathlearn.envs.walk import unwrap
from pathlearn.support.errors import InputError
from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array
from pathlearn.worlds import dynamics


def learn_compiled(agent: DLAAgent, steps: int) -> Array:
    """Do what `agent.learn(steps)` does, and return how often each edge of the world was sampled.

    It bypasses Gymnasium, so it takes only an env without wrappers.
    """
    env = unwrap(agent.env)
    if agent.env is not env or not isinstance(agent, DLAAgent):
        raise InputError("the compiled loop takes a DLA agent in an env without wrappers")
    agent._follow_task()
    if not agent.episodes:
        env.reset(seed=agent.seed)
    is_walking = agent._is_walking and agent._view is not None and env._calls == agent._calls_seen
    counts = np.zeros(env._world.map.graph.num_edges, np.int64)
    episodes, agent._is_walking = _walk(
        steps,
        agent.max_walks,
        is_walking,
        counts,
        agent._topology.actions,
        *agent._arrays(),
        env._walkers,
        *env._world.tables,
    )
    agent.steps, agent.episodes = agent.steps + int(counts.sum()), agent.episodes + episodes
    agent.converged = bool(agent._state["converged"][0])
    node, mask = int(env._walkers["node"][0]), env.action_masks().view(np.int8)
    agent._view, agent._calls_seen = View(node, env._observe(node, mask, None), mask), env._calls
    return counts


@leaf_jit
def _walk(
    steps: int,
    max_walks: int,
    is_walking: bool,
    counts: Array,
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
