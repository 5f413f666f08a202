"""A comparison as rows of text, for the terminal, the report and CSV files."""

from collections.abc import Callable
from typing import Any

Comparison = dict[str, Any]
_FLAT = (
    *(
        "label",
        "agent",
        "seed",
        "steps",
        "optimal",
        "converged",
        "cost",
        "optimal_cost",
        "cost_ratio",
    ),
    *("steps_to_optimal", "steps_to_recover", "regret", "iterations", "samples_on_best_path"),
    *("seconds", "error"),
)
CAPTION = (
    "Interquartile means over seeds, with 95% bootstrap intervals. A run that never got there "
    'counts as infinite: "never" or "none" means that more than a quarter did not.'
)


def summary_table(comparison: Comparison) -> list[list[str]]:
    rows = comparison["summary"]
    is_random = comparison["kind"] == "stochastic"
    has_transfer = any(row["transfer_success"] for row in rows)
    columns: list[tuple[str, bool, Callable[[Any], str]]] = [
        ("agent", True, lambda row: row["label"]),
        ("optimal", True, lambda row: f"{row['optimal_runs']}/{row['runs']}"),
        ("steps to optimal", True, lambda row: _interval(row["steps_to_optimal"])),
        ("cost ratio", True, lambda row: _interval(row["cost_ratio"], ".3f", "none")),
        (
            "steps to recover",
            any(row["steps_to_recover"] for row in rows),
            lambda row: _interval(row["steps_to_recover"]),
        ),
        ("regret", True, lambda row: _interval(row["regret"], None, "-")),
        (
            "new goal",
            has_transfer,
            lambda row: _number((row["transfer_success"] or {}).get("value"), ".0%"),
        ),
        (
            "steps for it",
            has_transfer and comparison["transfer_steps"] > 0,
            lambda row: _interval(row["transfer_steps"]),
        ),
        ("mean iterations", is_random, lambda row: _number(row["mean_iterations"])),
        (
            "mean samples" if is_random else "mean steps",
            True,
            lambda row: _number(row["mean_steps"]),
        ),
        ("on best path", is_random, lambda row: _number(row["mean_samples_on_best_path"])),
        ("seconds", True, lambda row: _number(row["seconds"]["value"], None)),
        ("errors", any(row["errors"] for row in rows), lambda row: str(row["errors"])),
    ]
    shown = [(title, cell) for title, is_shown, cell in columns if is_shown]
    return [[title for title, _ in shown], *([cell(row) for _, cell in shown] for row in rows)]


def beats_table(comparison: Comparison, *, intervals: bool) -> list[list[str]]:
    """The probability that the row's agent beats the column's on the same world."""

    def cell(estimate: dict[str, Any] | None) -> str:
        return (
            _interval(estimate, ".2f")
            if intervals
            else _number((estimate or {}).get("value"), ".2f")
        )

    labels = [row["label"] for row in comparison["summary"]]
    rows = (
        [row["label"], *(cell(row["beats"].get(other)) for other in labels)]
        for row in comparison["summary"]
    )
    return [["P(row beats column)", *labels], *rows]


def results_csv(comparison: Comparison) -> list[list[Any]]:
    rows: list[list[Any]] = [
        [*_FLAT, "transfer_optimal_at_once", "transfer_steps_to_optimal", "path"]
    ]
    for result in comparison["results"]:
        transfer = [
            (result["transfer"] or {}).get(name) for name in ("optimal_at_once", "steps_to_optimal")
        ]
        rows.append(
            [*(result[name] for name in _FLAT), *transfer, " -> ".join(result["path"] or [])]
        )
    return rows


def summary_csv(comparison: Comparison) -> list[list[Any]]:
    flat = [dict(_flattened(row)) for row in comparison["summary"]]
    names = list(dict.fromkeys(name for row in flat for name in row))
    return [names, *([row.get(name) for name in names] for row in flat)]


def _flattened(row: dict[str, Any], prefix: str = "") -> list[tuple[str, Any]]:
    cells = []
    for name, value in row.items():
        key = prefix if name == "value" else f"{prefix}_{name}".lstrip("_")
        cells += _flattened(value, key) if isinstance(value, dict) else [(key, value)]
    return cells


def _interval(
    estimate: dict[str, Any] | None, style: str | None = ",.0f", infinite: str = "never"
) -> str:
    if estimate is None:
        return "-"
    value, low, high = (
        _number(estimate[name], style, infinite) for name in ("value", "low", "high")
    )
    return value if estimate["low"] is None else f"{value} [{low}, {high}]"


def _number(value: float | None, style: str | None = ",.0f", missing: str = "-") -> str:
    """With no style, show three digits, or all of a large number's."""
    if value is None:
        return missing
    return format(value, style or (",.0f" if 100 <= value < 1e9 else ".3g"))
