"""Whole DLA runs in compiled code, step for step the same as through Gymnasium."""

import numpy as np

from pathlearn.agents.automata import kernels
from pathlearn.agents.automata.dla import DLAAgent, Progress
from pathlearn.agents.automata.memory import Automata
from pathlearn.agents.sampling.samples import Row
from pathlearn.envs.walk import unwrap
from pathlearn.support.errors import InputError
from pathlearn.support.jit import leaf_jit
from pathlearn.support.options import is_whole
from pathlearn.support.types import Array
from pathlearn.worlds import dynamics


def learn_compiled(agent: DLAAgent, steps: int) -> Array:
    """Do what `agent.learn(steps)` does, and return how often each edge of the world was sampled.

    It bypasses Gymnasium, so `agent` must be a `dla` or a `dla-paper` in an env without wrappers.
    """
    if not isinstance(agent, DLAAgent) or agent.env is not (env := unwrap(agent.env)):
        raise InputError("the compiled loop takes a DLA agent in an env without wrappers")
    if not is_whole(steps) or steps < 0:
        raise InputError(f"steps must be a whole number of at least 0, not {steps!r}")
    counts = np.zeros(env.world.map.graph.num_edges, np.int64)
    limits = int(min(steps, 2**62)), float(agent.max_walks)

    def loop(automata: Automata) -> Progress:
        mask = np.zeros(env.world.num_actions, np.int8)
        taken, episodes = _walk(*limits, counts, mask, automata, *env.kernel_arguments())
        return Progress(taken, episodes, *env.look())

    agent.learn_in(loop)
    return counts


@leaf_jit
def _walk(
    steps: int,
    max_walks: float,
    counts: Array,
    mask: Array,
    automata: Automata,
    walkers: Array,
    offsets: Array,
    slots: Array,
    flags: Array,
    phase_ends: Array,
    parameters: Array,
) -> tuple[int, int]:
    states, choices, edges, nodes = automata
    state, walker, taken, episodes = states[0], walkers[0], 0, 0
    while taken < steps and not state.converged and state.k < max_walks:
        if not state.is_walking:
            dynamics.begin_episode(walker, None)
            kernels.begin_walk(states, nodes)
            _look(automata, walker, mask, offsets, flags)
            episodes += 1
        action = kernels.choose(states, choices, edges, nodes)
        reward = dynamics.move(walker, action, None, offsets, slots, flags, phase_ends, parameters)
        taken += 1
        _look(automata, walker, mask, offsets, flags)
        if walker.edge == dynamics.NO_EDGE:
            state.is_walking = False
            continue
        counts[walker.edge] += 1
        length, ended = max(-reward - walker.penalty, 0.0), walker.status != dynamics.RUNNING
        kernels.record(states, choices, edges, nodes, length, ended)
    return taken, episodes


@leaf_jit
def _look(automata: Automata, walker: Row, mask: Array, offsets: Array, flags: Array) -> None:
    if automata.states[0].can_change:
        dynamics.write_mask(walker, mask, None, offsets, flags)
        kernels.look(automata.offsets, automata.edges, int(walker.node), mask)
