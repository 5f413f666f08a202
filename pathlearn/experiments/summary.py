"""One row of estimates for each agent. A run that failed or never got there counts as infinite."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from pathlearn.experiments.statistics import Interval, bootstrap, wilson
from pathlearn.support.text import finite
from pathlearn.support.types import Array, Saved

Estimate = dict[str, float | None]
_INTERQUARTILE = ("cost_ratio", "regret", "episode_cost_ratio", "seconds")
_PLAIN_MEANS = ("steps", "iterations", "samples_on_best_path", "goals")


def summarise(comparison: Saved) -> list[Saved]:
    """In JSON, null stands for infinite."""
    groups, horizon = by_label(comparison["results"]), comparison["horizon"]
    changed_at = max(each["changed_at"] or 0 for each in comparison["results"])
    order = ["episode_cost_ratio"] if comparison["varies"] else ["steps_to_optimal", "cost_ratio"]
    rows = []
    for label, runs in groups.items():
        done = [each for each in runs if not each["error"]]
        moved = [each["transfer"] or {} for each in runs if each["transfer"] or each["error"]]
        watched = np.array([max(horizon, each["steps"] or 0) for each in runs])
        scored = [] if comparison["varies"] else runs  # Varying episodes have no one best plan.
        counts = {
            "runs": len(runs),
            "errors": len(runs) - len(done),
            "optimal_runs": sum(each["optimal"] for each in runs),
            "converged_runs": sum(each["converged"] for each in runs),
        }
        estimates = {
            "success": _share([each["optimal"] for each in runs]),
            "steps_to_optimal": _wait(scored, "steps_to_optimal", watched),
            "first_optimal": _wait(scored, "first_optimal", watched),
            "steps_to_recover": _wait(scored, "steps_to_recover", watched - changed_at)
            if changed_at
            else None,
            **{name: _estimate(bootstrap(column(runs, name))) for name in _INTERQUARTILE},
            "transfer_success": _share([each.get("optimal_at_once", False) for each in moved]),
            "transfer_steps": _wait(moved, "steps_to_optimal", comparison["transfer_steps"]),
        }
        means = {
            f"mean_{name}": float(column(done, name).mean()) if done else None
            for name in _PLAIN_MEANS
        }
        beats = {
            other: _share(_wins(runs, groups[other], order)) for other in groups if other != label
        }
        names = {name: runs[0][name] for name in ("agent", "label", "given")}
        rows.append(names | counts | estimates | means | {"beats": beats})
    return rows


def by_label(results: Sequence[Saved]) -> dict[str, list[Saved]]:
    return {
        label: list(runs) for label, runs in itertools.groupby(results, lambda each: each["label"])
    }


def column(runs: Sequence[Saved], name: str) -> Array:
    return np.array([math.inf if each.get(name) is None else each[name] for each in runs], float)


def _wait(runs: Sequence[Saved], name: str, watched: Array | int) -> Estimate | None:
    """The steps until something happened, in runs that were each watched for so many.

    A run in which it did not happen would have needed more than that. Counting just that many
    gives `at_least`, a bound on an estimate that is itself unknown, and the interval's low end.
    """
    if not runs:
        return None
    steps = column(runs, name)
    at_least, low, _ = bootstrap(np.minimum(steps, watched))
    bounds = {"low": finite(low), "at_least": at_least, "watched": int(np.min(watched))}
    return _estimate(bootstrap(steps)) | bounds


def _wins(runs: Sequence[Saved], others: Sequence[Saved], order: Sequence[str]) -> list[float]:
    """On each seed, the first measure that differs decides. A tie is half a win."""
    ours, theirs = (
        zip(*(column(each, name) for name in order), strict=True) for each in (runs, others)
    )
    return [0.5 if a == b else float(a < b) for a, b in zip(ours, theirs, strict=True)]


def _estimate(interval: Interval) -> Estimate:
    return dict(zip(("value", "low", "high"), map(finite, interval), strict=True))


def _share(outcomes: Sequence[float]) -> Estimate | None:
    return _estimate(wilson(sum(outcomes), len(outcomes))) if outcomes else None
