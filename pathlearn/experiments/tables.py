"""A comparison's tables as text, with what each column means."""

import math
from collections.abc import Callable
from typing import NamedTuple

from pathlearn.experiments.rows import given_text
from pathlearn.experiments.statistics import FEWEST_SEEDS
from pathlearn.experiments.summary import Estimate
from pathlearn.support.errors import listing
from pathlearn.support.types import Saved

GIVEN = (
    "What the agent is told beyond its observations and rewards. Masks: which actions are open "
    "where it stands. Edges: where every edge leads, but not its length. Chart: the whole world "
    "with its lengths, but without its obstacles and closures."
)


class Column(NamedTuple):
    title: str
    meaning: str
    cell: Callable[[Saved], str]


def summary_columns(comparison: Saved) -> list[Column]:
    """Those that have something to say of this world."""
    rows, varies = comparison["summary"], comparison.get("varies")
    is_random = comparison["kind"] == "stochastic"

    def mean(title: str, name: str, meaning: str) -> Column:
        return Column(title, meaning, lambda row: number(row[f"mean_{name}"]))

    def wait(title: str, name: str, meaning: str) -> list[Column]:
        is_measured = any(row.get(name) for row in rows)
        return [Column(title, meaning, lambda row: steps_text(row[name]))] * is_measured

    columns = [Column("agent", "", lambda row: row["label"]), Column("given", GIVEN, given_text)]
    if not varies:
        columns += [
            Column(
                "optimal",
                "The runs whose final plan is a shortest route.",
                lambda row: f"{row['optimal_runs']}/{row['runs']}",
            ),
            *wait(
                "steps to optimal",
                "steps_to_optimal",
                "The step from which the plan was optimal and stayed so to the end.",
            ),
            *wait(
                "first optimal", "first_optimal", "The step at which the plan was first optimal."
            ),
            *wait(
                "steps to recover",
                "steps_to_recover",
                "Steps to optimal, counted from the world's last change.",
            ),
            Column(
                "cost ratio",
                'The final plan\'s cost over the optimum. "No plan" means that more than a quarter '
                "of the runs had none that reaches the goal.",
                lambda row: estimate_text(row["cost_ratio"], ".3f", "no plan"),
            ),
        ]
    if "horizon" not in comparison:  # The first format.
        meaning = "What was lost against an agent that knew the way, until the agent stopped."
        columns.append(Column("regret", meaning, lambda row: estimate_text(row["regret"])))
    elif not comparison["continuing"]:  # A walk that goes on past the goal loses by every step.
        columns += [
            Column(
                "regret",
                "The cost of all steps, less the progress that they made towards the goal: what "
                "was lost against an agent that knew the way. An agent that stops learning early "
                "follows its plan from then on, so all are scored over the same number of steps.",
                lambda row: estimate_text(row["regret"]),
            ),
            Column(
                "episode cost",
                "The cost of the episodes over their optimum, each against its own. One that was "
                "cut short is also charged the shortest way from there to the goal.",
                lambda row: estimate_text(row["episode_cost_ratio"], ".2f"),
            ),
        ]
        if comparison["kind"] not in ("sequence", "tune"):  # Wrong letters also reach the end.
            meaning = "The mean number of episodes that reached the goal."
            columns.append(mean("goals", "goals", meaning))
    if any(each["transfer"] for each in comparison["results"]):
        columns.append(
            Column(
                "new goal",
                "After learning, the goal moves to a far node. This is the share of runs whose "
                "plan for it is optimal at once, with no further step.",
                lambda row: number((row["transfer_success"] or {}).get("value"), ".0%"),
            )
        )
        if comparison["transfer_steps"]:
            columns += wait("steps for it", "transfer_steps", "Steps to optimal for the new goal.")
    if is_random:
        columns += [
            mean("mean iterations", "iterations", "The episodes begun while learning."),
            mean("on best path", "samples_on_best_path", "The mean samples of its edges."),
        ]
    columns += [
        mean(
            "mean samples" if is_random else "mean steps",
            "steps",
            "The steps taken before the agent stopped by its own rule, or ran out of budget.",
        ),
        Column(
            "seconds",
            "Wall time spent learning. Loading, and asking for the plan to score it, are left out.",
            lambda row: number(row["seconds"]["value"], None),
        ),
    ]
    if any(row["errors"] for row in rows):
        columns.append(Column("errors", "The runs that failed.", lambda row: str(row["errors"])))
    return columns


def summary_table(comparison: Saved) -> list[list[str]]:
    columns = summary_columns(comparison)
    rows = ([each.cell(row) for each in columns] for row in comparison["summary"])
    return [[each.title for each in columns], *rows]


def beats_table(comparison: Saved, *, intervals: bool = True) -> list[list[str]]:
    """The probability that the row's agent beats the column's on the same world."""

    def cell(estimate: Estimate | None) -> str:
        return estimate_text(
            estimate if intervals else estimate and estimate | {"low": None}, ".2f"
        )

    labels = [row["label"] for row in comparison["summary"]]
    rows = (
        [row["label"], given_text(row)] + [cell(row["beats"].get(other)) for other in labels]
        for row in comparison["summary"]
    )
    return [["agent", "given", *labels], *rows]


def beats_caption(comparison: Saved) -> str:
    winner = (
        "whose episodes cost less against their optimum"
        if comparison["varies"]
        else "with fewer steps to optimal, or failing that the cheaper final plan"
    )
    return (
        f"P(row beats column), as a share of the seeds. The winner is the agent {winner}. "
        "A tie counts half."
    )


def headline(comparison: Saved) -> str:
    seeds, steps = len(comparison["seeds"]), comparison.get("horizon", comparison["steps"])
    over = "" if steps is None else f", {steps:,} steps"
    return f"{comparison['world']}: {seeds} seed{'s' * (seeds != 1)}{over}"


def caption(comparison: Saved) -> str:
    text = (
        "Estimates are interquartile means over the seeds, with 95% intervals in brackets. "
        '"Over" marks a lower bound, where too many runs ended before they got there.'
    )
    if len(comparison["seeds"]) < FEWEST_SEEDS:
        text += f" With under {FEWEST_SEEDS} seeds, the means' intervals are too narrow for 95%."
    horizon = comparison.get("horizon", math.inf)
    longer = [each["label"] for each in comparison["results"] if (each["steps"] or 0) > horizon]
    if longer:
        text += (
            f" No budget was set, so agents that stop by their own rule could take over "
            f"{horizon:,} steps, as {listing(list(dict.fromkeys(longer)), ' and ')} did. "
            "Their plans are those at the stop. For equal budgets, set the steps."
        )
    return text


def steps_text(estimate: Estimate | None, *, interval: bool = True) -> str:
    """Steps that were not seen to end are given by what is known of them: a lower bound."""
    if estimate is None or "watched" not in estimate:  # The first format kept no bounds.
        return estimate_text(estimate, ",.0f", "over budget")
    beyond = f"over {number(estimate['watched'])}"
    value = number(estimate["value"], missing=f"over {number(estimate['at_least'])}")
    if not interval or estimate["low"] in (None, estimate["high"], estimate["watched"]):
        return value
    return f"{value} [{number(estimate['low'])}, {number(estimate['high'], missing=beyond)}]"


def estimate_text(estimate: Estimate | None, style: str | None = None, infinite: str = "-") -> str:
    """Where the runs agree there is no spread to estimate, and so no interval is shown."""
    if estimate is None:
        return "-"
    value, low, high = (
        number(estimate[each], style, infinite) for each in ("value", "low", "high")
    )
    has_interval = None not in (estimate["value"], estimate["low"]) and low != high
    return f"{value} [{low}, {high}]" if has_interval else value


def number(value: float | None, style: str | None = ",.0f", missing: str = "-") -> str:
    """With no style, show three digits, or all of a large number's."""
    if value is None:
        return missing
    return format(value, style or (",.0f" if 100 <= value < 1e9 else ".3g"))
