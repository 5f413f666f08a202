"""Score every run over the same number of steps. An agent that stops early follows its plan."""

import math
from typing import NamedTuple

import numpy as np

from pathlearn.records.training import Training
from pathlearn.support.text import finite
from pathlearn.support.types import Array, Saved
from pathlearn.worlds.state import is_optimal
from pathlearn.worlds.world import World

_EVEN_SAMPLES, _SAMPLES_A_DECADE = 50, 10


class _Episode(NamedTuple):
    steps: int
    regret: float
    optimum: float
    arrives: bool


def follow_plan(run: Training, horizon: int) -> None:
    """Walk a stopped agent's plan to the horizon, unless `travel` can work out how that goes."""
    env, core, recording = run.env.outermost, run.core, run.recording
    if core.task.is_still or recording.steps >= horizon:
        return

    def score_any_change() -> None:
        if recording.checkpoints[-1].phase != recording.present_phases[0]:
            run.checkpoint()

    run.checkpoint()
    while recording.steps < horizon:
        env.reset()
        score_any_change()
        actions, is_over = _actions_along(recording.checkpoints[-1].plan, core.world), False
        while not is_over and recording.steps < horizon:
            waiting = int(np.argmin(core.action_masks()))  # An action that is not allowed.
            *_, terminated, truncated, _ = env.step(actions.get(core.node, waiting))
            is_over = terminated or truncated
            score_any_change()
    run.checkpoint()


def travel(run: Training, horizon: int) -> Saved:
    """The measures of how a run travelled up to the horizon, and their "history" along the way."""
    recording = run.recording
    if recording.steps < horizon:  # The episode in which it stopped is cut short, and counts.
        recording = recording.copy()
        recording.begin_episode()
    steps = sampled_steps(horizon, recording.steps)
    episodes = recording.episodes()
    is_scored = np.isfinite(episodes.optima)
    ended, goals, optima, excess = (
        np.r_[0.0, np.cumsum(np.where(is_scored, each, 0))][
            np.searchsorted(episodes.ends, steps, side="right")
        ]
        for each in (1, episodes.reached, episodes.optima, episodes.regrets)
    )

    # After a stop in a world that stays as it is, every further episode is the same.
    idle, trip = np.maximum(steps - recording.steps, 0), _further_episode(run)
    regret = recording.regret_at(steps) + idle * (trip.regret / trip.steps)
    if not run.core.task.continuing and trip.optimum < math.inf:
        trips = idle // trip.steps
        ended, goals = ended + trips, goals + trips * trip.arrives
        optima, excess = optima + trips * trip.optimum, excess + trips * trip.regret

    at, cost = np.searchsorted(steps, horizon), optima + excess
    count, recent_cost, recent_optima = (np.diff(each, prepend=0) for each in (ended, cost, optima))
    return {
        "regret": finite(regret[at]),
        "goals": int(goals[at]),
        "episode_cost_ratio": _ratios(cost, optima)[at],
        "history": {
            "step": steps.tolist(),
            "regret": [finite(each) for each in regret],
            "episodes": count.astype(int).tolist(),
            "episode_cost": _ratios(recent_cost, count),
            "episode_cost_ratio": _ratios(recent_cost, recent_optima),
        },
    }


def sampled_steps(horizon: int, taken: int) -> Array:
    """Steps that suit both a linear and a logarithmic axis, and are the same for every run."""
    end = max(horizon, taken)
    growing = 10 ** np.arange(0, math.log10(end or 1), 1 / _SAMPLES_A_DECADE)
    even = np.linspace(0, horizon, _EVEN_SAMPLES + 1)
    return np.unique(np.r_[growing, even, end].round().astype(np.int64))


def _ratios(above: Array, below: Array) -> list[float | None]:
    with np.errstate(divide="ignore", invalid="ignore"):
        return [finite(each) for each in above / below]


def _further_episode(run: Training) -> _Episode:
    """The final plan or, with none, a wait until the time limit at the penalty for each step."""
    last = run.recording.checkpoints[-1]
    if last.plan is None or last.cost == math.inf:
        limit = int(run.core.walkers.records["time_limit"][0])
        return _Episode(
            limit, limit * run.core.world.mask_penalty, last.optimal_cost, arrives=False
        )
    regret = 0 if is_optimal(last.cost, last.optimal_cost) else last.cost - last.optimal_cost
    return _Episode(len(last.plan), regret, last.optimal_cost, arrives=True)


def _actions_along(plan: Array | None, world: World) -> dict[int, int]:
    """The action at each of the plan's nodes."""
    if plan is None:
        return {}
    nodes, actions = world.map.graph.sources[plan], world.actions[plan]
    return dict(zip(nodes.tolist(), actions.tolist(), strict=True))
