"""After learning, move the goal: can the agent use what it knows for another route?"""

import numpy as np

from pathlearn.envs.walk import WalkEnv
from pathlearn.planners import shortest_paths
from pathlearn.records.recording import cost_ratio
from pathlearn.records.training import Training
from pathlearn.support.types import Saved


def transfer(run: Training, seed: int, steps: int) -> Saved | None:
    """Move the goal. Score the plan at once, and after `steps` more steps."""
    goal = _new_goal(run.core, seed)
    if goal is None:
        return None
    since = len(run.recording.checkpoints)
    run.move_ends(goal=run.core.task.labels[goal])
    first = run.recording.checkpoints[-1]
    run.learn(steps)
    return {
        "goal": run.core.graph.node_text(goal),
        "optimal_at_once": cost_ratio(first.cost, first.optimal_cost) == 1,
        "steps_to_optimal": run.steps_to_optimal(since),
    }


def _new_goal(env: WalkEnv, seed: int) -> int | None:
    """A far node whose best route avoids the old goal, beyond which no episode has gone.

    It is chosen in the world's first phase, so it is the same however far an agent has got.
    """
    if env.task.is_sequence or env.task.ends_vary or env.task.layouts_vary:
        return None
    graph, task = env.world.graph_in(0), env.task
    before_goal = graph.subset(graph.sources != task.goal)
    distances = shortest_paths(graph, env.start).distances
    fair = np.isfinite(distances) & (shortest_paths(before_goal, env.start).distances == distances)
    fair[[task.start, task.goal]] = False
    if graph.zones is not None:
        fair &= ~graph.zones
    if not fair.any():
        return None
    far = np.flatnonzero(fair & (distances >= np.median(distances[fair])))
    goal = int(np.random.default_rng(seed).choice(far))
    return goal if shortest_paths(env.graph, env.start).distances[goal] < np.inf else None
