"""Score what an agent believes against the world's truth, without disturbing either."""

import itertools
import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from pathlearn.agents.base import Agent, link_to
from pathlearn.agents.experience import Route
from pathlearn.envs.walk import WalkEnv
from pathlearn.render.scene import Belief
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array, Label
from pathlearn.worlds.dynamics import NO_EDGE


class Learner(Protocol):
    """An `Agent`, or anything with this method and either `plan()` or SB3's `predict`."""

    def learn(self, steps: int, /) -> object: ...


def belief_of(agent: Learner, env: WalkEnv, *, with_values: bool) -> Belief:
    """A plan that does not lead from the start to the goal by open edges costs infinity."""
    world, graph = env.world, env.world.map.graph
    plan, cost = _plan_edges(agent, env), math.inf
    if plan is not None and world.usable_edges(env.phase, plan).all():
        cost = math.fsum(world.costs_in(env.phase)[plan])
    if not (with_values and isinstance(agent, Agent)):
        return Belief(plan=plan, cost=cost)
    quantity = values = assumed = None
    if (learned := agent.edge_values()) is not None:
        quantity, values = learned.quantity, np.full(graph.num_edges + 1, np.nan, np.float32)
        edges = world.edges_of(learned.nodes, learned.actions)
        with np.errstate(over="ignore"):
            values[edges] = learned.values
        values = values[:NO_EDGE]
        if learned.assumed is not None:
            assumed = np.zeros(graph.num_edges, bool)
            assumed[edges[learned.assumed & (edges != NO_EDGE)]] = True
    return Belief(quantity, values, plan, cost, agent.plan_probability(), assumed)


def _plan_edges(agent: Learner, env: WalkEnv) -> Array | None:
    world = env.world
    if isinstance(agent, Agent) and type(agent).plan is Agent.plan:
        route = agent.current_route()
    elif hasattr(agent, "plan"):
        route = _route_of_labels(agent.plan(), env)
    elif hasattr(agent, "predict"):
        route = link_to(env).rehearse(
            lambda view: agent.predict(view.observation, deterministic=True)[0]
        )
    else:
        raise InputError("an agent needs the method plan(), or else predict(observation)")
    if route is None or (route.nodes[0], route.nodes[-1]) != (world.start, world.goal):
        return None
    nodes = np.array(route.nodes)
    edges = world.edges_of(nodes[:-1], np.array(route.actions))
    is_a_walk = (edges != NO_EDGE).all() and (world.map.graph.targets[edges] == nodes[1:]).all()
    return edges if is_a_walk else None


def _route_of_labels(labels: Sequence[Label] | None, env: WalkEnv) -> Route | None:
    """Between two labels, take the shortest of any parallel edges that are open."""
    if labels is None or len(labels) < 2:
        return None
    world, graph, letters = env.world, env.world.map.graph, env.world.map.letters
    if letters is not None:  # A tune's plan is its letters, one for each move.
        if len(labels) != world.goal or not set(labels) <= set(letters):
            return None
        return Route([*range(len(labels) + 1)], [letters.index(each) for each in labels])
    costs = np.where(world.usable_edges(env.phase), world.costs_in(env.phase), np.inf)
    try:
        nodes, actions = [graph.index(label) for label in labels], []
    except InputError:
        return None
    for tail, head in itertools.pairwise(nodes):
        slots = world.tables.slots[world.tables.offsets[tail] : world.tables.offsets[tail + 1]]
        edges = slots["edge"][(slots["head"] == head) & (slots["edge"] != NO_EDGE)]
        if not len(edges):
            return None
        actions.append(int(world.actions[edges[costs[edges].argmin()]]))
    return Route(nodes, actions)
