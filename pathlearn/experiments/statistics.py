"""Summaries over seeds. A run that never got there counts as infinite."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import stats

from pathlearn.support.text import finite
from pathlearn.support.types import Array

Result = dict[str, Any]
Estimate = dict[str, float | None]
_RESAMPLES, _TAIL = 2000, 0.025
_PARTS = ("value", "low", "high")
_INTERQUARTILE = ("cost_ratio", "steps_to_optimal", "regret", "seconds")
_PAPER_MEASURES = ("steps", "iterations", "samples_on_best_path")


def iqm(values: Array) -> Array:
    """The mean of the middle half, along the last axis."""
    middle: Array = stats.trim_mean(values, 0.25, axis=-1)
    return middle


def bootstrap(
    values: Array, statistic: Callable[[Array], Array], resamples: int = _RESAMPLES
) -> tuple[float, float, float]:
    """The statistic and its 95% percentile interval. scipy's interpolates, and so fails on inf."""
    if len(values) < 2:
        return float(statistic(values)), math.nan, math.nan
    picks = np.random.default_rng(0).integers(
        len(values), size=(resamples, len(values)), dtype=np.int32
    )
    spread = np.sort(statistic(values[picks]))
    cut = int(_TAIL * resamples)
    return float(statistic(values)), float(spread[cut]), float(spread[-1 - cut])


@functools.cache
def wilson(successes: int, runs: int) -> tuple[float, float, float]:
    """A share and its 95% Wilson interval. A bootstrap would call 10 out of 10 certain."""
    interval = stats.binomtest(successes, runs).proportion_ci(method="wilson")
    return successes / runs, float(interval.low), float(interval.high)


def summarise(results: Sequence[Result]) -> list[dict[str, Any]]:
    """One row for each entrant. Null stands for infinite."""
    groups = by_label(results)
    has_change = any(each["changed_at"] for each in results)
    rows = []
    for label, runs in groups.items():
        done = [each for each in runs if not each["error"]]
        moved = [each["transfer"] for each in runs if each["transfer"]] + [{}] * (
            len(runs) - len(done)
        )
        rows.append(
            {
                "agent": runs[0]["agent"],
                "label": label,
                "runs": len(runs),
                "errors": len(runs) - len(done),
                "optimal_runs": sum(each["optimal"] for each in runs),
                "converged_runs": sum(each["converged"] for each in runs),
                "success": _share([each["optimal"] for each in runs]),
                **{name: _estimate(column(runs, name), iqm) for name in _INTERQUARTILE},
                "steps_to_recover": _estimate(column(runs, "steps_to_recover"), iqm)
                if has_change
                else None,
                "transfer_success": _share([each.get("optimal_at_once", False) for each in moved]),
                "transfer_steps": _estimate(column(moved, "steps_to_optimal"), iqm)
                if moved
                else None,
                **{
                    f"mean_{name}": float(column(done, name).mean()) if done else None
                    for name in _PAPER_MEASURES
                },
                "beats": {
                    other: _estimate(_wins(runs, groups[other]), _mean)
                    for other in groups
                    if other != label
                },
            }
        )
    return rows


def by_label(results: Sequence[Result]) -> dict[str, list[Result]]:
    return {
        label: list(runs) for label, runs in itertools.groupby(results, lambda each: each["label"])
    }


def column(runs: Sequence[Result], name: str) -> Array:
    return np.array([math.inf if each.get(name) is None else each[name] for each in runs], float)


def _wins(runs: Sequence[Result], others: Sequence[Result]) -> Array:
    """On each seed, fewer steps to the optimum wins, then the cheaper plan; a tie is half."""
    ours, theirs = (
        zip(column(each, "steps_to_optimal"), column(each, "cost_ratio"), strict=True)
        for each in (runs, others)
    )
    return np.array([0.5 if a == b else float(a < b) for a, b in zip(ours, theirs, strict=True)])


def _mean(values: Array) -> Array:
    mean: Array = values.mean(axis=-1)
    return mean


def _estimate(values: Array, statistic: Callable[[Array], Array]) -> Estimate:
    return dict(zip(_PARTS, map(finite, bootstrap(values, statistic)), strict=True))


def _share(outcomes: Sequence[bool]) -> Estimate | None:
    return (
        dict(zip(_PARTS, wilson(sum(outcomes), len(outcomes)), strict=True)) if outcomes else None
    )
