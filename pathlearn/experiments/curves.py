"""A comparison's curves: for each agent and measure, an estimate with its interval at each step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathlearn.experiments.statistics import bootstrap, wilson
from pathlearn.experiments.summary import by_label
from pathlearn.support.types import Array, Saved

_RESAMPLES = 400


class Curve(NamedTuple):
    """NaN marks the steps at which too few runs have a value."""

    steps: Array
    value: Array
    low: Array
    high: Array


def curves_of(comparison: Saved) -> dict[str, dict[str, Curve]]:
    """The curves that this world has, by measure and then by the agent's label."""
    groups, curves = by_label(comparison["results"]), {}
    histories = [each["history"] for each in comparison["results"] if each.get("history")]
    has_travel = histories and not comparison["continuing"]
    if not (comparison.get("varies") and has_travel):
        last = last_step(comparison)
        curves["optimal"] = {label: _share_optimal(runs, last) for label, runs in groups.items()}
    if has_travel:
        steps = np.array([each for each in histories[0]["step"] if each <= comparison["horizon"]])
        has_episodes = any(any(each["episodes"]) for each in histories)
        for measure in ["regret"] + ["episode_cost_ratio"] * has_episodes:
            curves[measure] = {
                label: _middle(runs, measure, steps) for label, runs in groups.items()
            }
    return curves


def last_step(comparison: Saved) -> int:
    """The horizon, or the end of any run that went past it."""
    ends = (each["steps"] or 0 for each in comparison["results"])
    return max(10, comparison.get("horizon", 0), *ends)


def _share_optimal(runs: Sequence[Saved], last: int) -> Curve:
    """An agent that has stopped keeps its last plan."""
    steps = np.unique([last, *(step for run in runs for step, _ in run["curve"])])
    optimal = np.zeros(len(steps), int)
    for run in runs:
        turns, ratios = zip(*run["curve"], strict=True)
        optimal += (np.array(ratios) == 1)[np.searchsorted(turns, steps, side="right") - 1]
    shares = np.array([wilson(count, len(runs)) for count in range(len(runs) + 1)])
    return Curve(steps, *shares[optimal].T)


def _middle(runs: Sequence[Saved], measure: str, steps: Array) -> Curve:
    """Between the ends of its episodes a run keeps its last value. With none, it is infinite."""
    values = np.full((len(steps), len(runs)), np.inf)
    for seed, run in enumerate(runs):
        for i, value in enumerate(run["history"][measure][: len(steps)] if run["history"] else ()):
            if value is not None:
                values[i:, seed] = value
    estimates = np.array([bootstrap(each, _RESAMPLES) for each in values])
    return Curve(steps, *np.where(np.isfinite(estimates), estimates, np.nan).T)
