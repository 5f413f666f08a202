"""A comparison as flat rows, for CSV files and DataFrames."""

import bisect
from collections.abc import Iterator

from pathlearn.support.types import Saved

_RESULT = (
    *("label", "agent", "seed", "steps", "optimal", "converged", "cost", "optimal_cost"),
    *("cost_ratio", "steps_to_optimal", "steps_to_recover", "regret", "iterations"),
    *("samples_on_best_path", "seconds", "error"),
    *("transfer_optimal_at_once", "transfer_steps_to_optimal", "path"),
    *("given", "first_optimal", "regret_while_learning", "episode_cost_ratio", "goals"),
)
HISTORY = ("regret", "episodes", "episode_cost", "episode_cost_ratio")


def result_rows(comparison: Saved) -> list[Saved]:
    rows = []
    for result in comparison["results"]:
        cells = result | dict(_flattened(result["transfer"] or {}, "transfer"))
        cells |= {"path": " -> ".join(result["path"] or []), "given": given_text(result)}
        rows.append({name: cells.get(name) for name in _RESULT})
    return rows


def summary_rows(comparison: Saved) -> list[Saved]:
    rows = [dict(_flattened(row | {"given": given_text(row)})) for row in comparison["summary"]]
    names = dict.fromkeys(name for row in rows for name in row)
    return [{name: row.get(name) for name in names} for row in rows]


def curve_rows(comparison: Saved) -> Iterator[Saved]:
    for result in comparison["results"]:
        if result["error"]:
            continue
        names = {"label": result["label"], "agent": result["agent"], "given": given_text(result)}
        turns, ratios = zip(*result["curve"], strict=True)
        history = result.get("history") or {"step": turns}
        for i, step in enumerate(history["step"]):
            ratio = ratios[bisect.bisect_right(turns, step) - 1]
            yield names | {
                "seed": result["seed"],
                "step": step,
                "learning": step <= result["steps"],
                "optimal": ratio == 1,
                "cost_ratio": ratio,
                **{name: history[name][i] if name in history else None for name in HISTORY},
            }


def given_text(row: Saved) -> str:
    """What an agent was given, from its result or its summary."""
    return ", ".join(row.get("given", ["not recorded"])) or "nothing"


def _flattened(row: Saved, prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in row.items():
        key = prefix if name == "value" else f"{prefix}_{name}".lstrip("_")
        yield from _flattened(value, key) if isinstance(value, dict) else [(key, value)]
