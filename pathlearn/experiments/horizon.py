"""Score every run over the same number of steps. An agent that stops early follows its plan."""

import math

import numpy as np

from pathlearn.envs.walk import unwrap
from pathlearn.records.scoring import Learner, belief_of
from pathlearn.records.training import Training
from pathlearn.support.text import finite
from pathlearn.support.types import Array, Env, Label, Saved
from pathlearn.worlds.state import is_optimal

_EVEN_SAMPLES, _SAMPLES_A_DECADE = 50, 10


def follow_plan(run: Training, horizon: int) -> None:
    """Walk on without learning, in a world where what the plan is worth may yet change."""
    task = run.core.task
    if (task.can_change or task.ends_vary or task.layouts_vary) and run.recording.steps < horizon:
        agent, run.agent = run.agent, _Follower(run.env.outermost, run.agent)
        run.learn(horizon - run.recording.steps)
        run.agent = agent
        run.take_stock()


def travel(run: Training, horizon: int) -> Saved:
    """The measures of how a run travelled up to the horizon, and their "history" along the way.

    In a world that stays as it is, the rest of a stopped run needs no walking: each further
    episode is its plan. With no plan it stands still, which costs the penalty at every step.
    """
    recording, last = run.recording, run.recording.checkpoints[-1]
    steps = sampled_steps(horizon, recording.steps)
    idle = np.maximum(steps - recording.steps, 0)
    regret = recording.regret_at(steps)

    episodes = recording.episodes()
    is_scored = np.isfinite(episodes.optima)
    ended, goals, optima, excess = (
        np.r_[0.0, np.cumsum(np.where(is_scored, each, 0))][
            np.searchsorted(episodes.ends, steps, side="right")
        ]
        for each in (1, episodes.reached, episodes.optima, episodes.regrets)
    )
    if last.plan is None or last.cost == math.inf:
        regret = regret + idle * run.core.world.mask_penalty
    else:
        gap = 0 if is_optimal(last.cost, last.optimal_cost) else last.cost - last.optimal_cost
        regret = regret + idle * gap / len(last.plan)
        trips = 0 if run.core.task.continuing else idle // len(last.plan)
        ended, goals = ended + trips, goals + trips
        optima, excess = optima + trips * last.optimal_cost, excess + trips * gap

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


class _Follower:
    """Stands in for an agent that has stopped. It asks for the plan as each episode begins."""

    def __init__(self, env: Env, agent: Learner) -> None:
        self._env, self._core, self._agent = env, unwrap(env), agent
        self._actions: dict[int, int] | None = None

    def learn(self, steps: int) -> None:
        for _ in range(steps):
            if self._actions is None:
                self._env.reset()
                edges, world = self._plan_edges(), self._core.world
                tails = world.map.graph.sources[edges].tolist()
                self._actions = dict(zip(tails, world.actions[edges].tolist(), strict=True))
            # Off its plan, it takes an action that is not allowed, if there is one: it waits.
            waiting = int(np.argmin(self._core.action_masks()))
            *_, terminated, truncated, _ = self._env.step(
                self._actions.get(self._core.node, waiting)
            )
            if terminated or truncated:
                self._actions = None

    def plan(self) -> list[Label] | None:
        graph, edges = self._core.world.map.graph, self._plan_edges()
        return [self._core.start, *graph.labels_of(graph.targets[edges])] if len(edges) else None

    def _plan_edges(self) -> Array:
        plan = belief_of(self._agent, self._core, with_values=False).plan
        return np.empty(0, int) if plan is None else plan
