"""Score what an agent believes against the world's truth, without disturbing either."""

import itertools
import math
from typing import Any

import numpy as np

from pathlearn.agents.base import Agent, link_to
from pathlearn.agents.experience import Route
from pathlearn.envs.walk import WalkEnv
from pathlearn.render.scene import Belief
from pathlearn.support.errors import InputError
from pathlearn.support.types import Array
from pathlearn.worlds.dynamics import NO_EDGE
from pathlearn.worlds.world import World


def belief_of(agent: Any, env: WalkEnv, *, with_values: bool) -> Belief:
    """A plan that does not lead from the start to the goal by open edges costs infinity."""
    world, graph = env.world, env.world.map.graph
    plan, cost = _plan_edges(agent, env), math.inf
    if plan is not None and world.usable_edges(env.phase, plan).all():
        cost = math.fsum(graph.costs[plan])
    if not (with_values and isinstance(agent, Agent)):
        return Belief(plan=plan, cost=cost)
    quantity = values = None
    if (learned := agent.edge_values()) is not None:
        quantity, values = learned.quantity, np.full(graph.num_edges + 1, np.nan, np.float32)
        with np.errstate(over="ignore"):
            values[world.edges_of(learned.nodes, learned.actions)] = learned.values
        values = values[:NO_EDGE]
    return Belief(quantity, values, plan, cost, agent.plan_probability())


def regret_of(world: World, phase: int, edges: Array) -> float:
    """What steps cost beyond the progress they made: c(u, v) + d(v) − d(u), d being the optimum.

    Over a whole episode this sums to its expected length less the shortest.
    """
    graph, walked = world.map.graph, edges[edges != NO_EDGE]
    to_go = np.minimum(world.costs_to_go(phase), world.give_up_cost(phase))
    gaps = graph.costs[walked] + to_go[graph.targets[walked]] - to_go[graph.sources[walked]]
    return float(gaps.clip(0).sum() + world.mask_penalty * (len(edges) - len(walked)))


def _plan_edges(agent: Any, env: WalkEnv) -> Array | None:
    world = env.world
    if isinstance(agent, Agent) and type(agent).plan is Agent.plan:
        route = agent.current_route()
    elif hasattr(agent, "plan"):
        route = _route_of_labels(agent.plan(), env)
    else:
        route = link_to(env).rehearse(
            lambda view: agent.predict(view.observation, deterministic=True)[0]
        )
    if route is None or (route.nodes[0], route.nodes[-1]) != (world.start, world.goal):
        return None
    nodes = np.array(route.nodes)
    edges = world.edges_of(nodes[:-1], np.array(route.actions))
    is_a_walk = (edges != NO_EDGE).all() and (world.map.graph.targets[edges] == nodes[1:]).all()
    return edges if is_a_walk else None


def _route_of_labels(labels: Any, env: WalkEnv) -> Route | None:
    """Between two labels, take the shortest of any parallel edges."""
    if labels is None or len(labels) < 2:
        return None
    world, graph = env.world, env.world.map.graph
    try:
        nodes, actions = [graph.index(label) for label in labels], []
    except InputError:
        return None
    for tail, head in itertools.pairwise(nodes):
        slots = world.tables.slots[world.tables.offsets[tail] : world.tables.offsets[tail + 1]]
        edges = slots["edge"][(slots["head"] == head) & (slots["edge"] != NO_EDGE)]
        if not len(edges):
            return None
        actions.append(int(world.actions[edges[graph.costs[edges].argmin()]]))
    return Route(nodes, actions)
