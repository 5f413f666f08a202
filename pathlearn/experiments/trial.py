"""One agent on one seed: the unit of a comparison, which any process or machine can run."""

import contextlib
import functools
import pickle
import sys
import threading
import traceback
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathlearn.agents.registry import make_agent
from pathlearn.envs.factory import WorldSpec, make_env
from pathlearn.envs.walk import WalkEnv, unwrap
from pathlearn.planners import shortest_paths
from pathlearn.records.recording import cost_ratio
from pathlearn.records.training import Training, build_env
from pathlearn.support.errors import InputWarning
from pathlearn.support.text import finite
from pathlearn.support.version import __version__

# A Dask worker may have several threads, and they would share torch's random generator.
_ONE_AT_A_TIME = threading.Lock()
_MEASURES = (
    *("steps", "path", "cost", "optimal_path", "optimal_cost", "cost_ratio", "steps_to_optimal"),
    *("changed_at", "steps_to_recover", "regret", "iterations", "samples_on_best_path", "seconds"),
    *("transfer", "plan_edges", "world", "out"),
)


@dataclass(frozen=True)
class AgentSpec:
    """`code` carries a user's own class to a worker that cannot import it."""

    label: str
    agent: str
    settings: dict[str, Any]
    code: bytes | None = None


@dataclass(frozen=True)
class Protocol:
    """What every trial of a comparison shares."""

    world: WorldSpec
    steps: int | None
    transfer_steps: int
    version: str = __version__


def run_trials(protocol: Protocol, entrant: AgentSpec, seeds: list[int]) -> list[dict[str, Any]]:
    results = []
    # An agent's prints must not land in `--json`; the parent has already shown the input's notes.
    with (
        _ONE_AT_A_TIME,
        contextlib.redirect_stdout(sys.stderr),
        warnings.catch_warnings(action="ignore", category=InputWarning),
    ):
        for seed in seeds:
            try:
                results.append(_run_trial(protocol, entrant, seed))
            except (Exception, SystemExit) as error:  # One failure must not lose the others.
                results.append(failure(entrant, seed, describe(error)))
    return results


def failure(entrant: AgentSpec, seed: int, reason: str) -> dict[str, Any]:
    names = {"agent": entrant.agent, "label": entrant.label, "seed": seed}
    outcome = {"optimal": False, "converged": False, "curve": [[0, None]], "error": reason}
    return names | dict.fromkeys(_MEASURES) | outcome


def describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def _run_trial(protocol: Protocol, entrant: AgentSpec, seed: int) -> dict[str, Any]:
    if protocol.version != __version__:
        raise RuntimeError(f"this worker has pathlearn {__version__}, not {protocol.version}")
    agent = entrant.agent if entrant.code is None else pickle.loads(entrant.code)
    env = build_env(protocol.world, entrant.agent, seed)
    if ":" not in entrant.agent:
        _warm_up(entrant.agent, unwrap(env).world.map.kind)
    run = Training.begin(env, agent, seed, entrant.settings, with_values=False)
    run.learn(protocol.steps)
    steps, ratios = run.recording.learning_curve()
    plan = run.recording.checkpoints[-1].plan
    result = run.result() | {
        "agent": entrant.agent,
        "label": entrant.label,
        "curve": [[int(step), finite(ratio)] for step, ratio in zip(steps, ratios, strict=True)],
        "plan_edges": None if plan is None else plan.tolist(),
        "out": None,
        "error": None,
    }
    return result | {"transfer": _transfer(run, seed, protocol.transfer_steps)}


@functools.cache
def _warm_up(agent: str, kind: str) -> None:
    """Load an agent's compiled code now, or its first run would be timed for it."""
    env = make_env({"sequence": "sequence", "stochastic": "example"}.get(kind, "arena"))
    make_agent(agent, env).learn(50).plan()


def _transfer(run: Training, seed: int, steps: int) -> dict[str, Any] | None:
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
    if env.task.is_sequence:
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
