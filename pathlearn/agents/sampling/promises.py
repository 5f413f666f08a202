"""What `thompson` does and does not promise of its plan, in plain words."""

from typing import Protocol

from pathlearn.support.types import Saved
from pathlearn.task import Task


class Learner(Protocol):
    @property
    def aim(self) -> str: ...

    task: Task
    converged: bool
    bound: float | None
    tolerance: float
    rare: float


def promises(agent: Learner, report: Saved, *, is_proven: bool) -> list[str]:
    """`is_proven` says that the report's interval comes from a bound that no length has broken."""
    if report["estimated_length"] is None:
        return ["No route is known yet."]
    low, high = report["length_interval"]
    confidence, doubt = _percent(report["confidence"]), _percent(1 - report["confidence"])
    sentences = [
        f"The route's mean length is estimated at {report['estimated_length']:.4g}, with a "
        f"{confidence} interval from {low:.4g} to {high:.4g}."
    ]
    if not is_proven:
        return [*sentences, _verdict(agent), _warning(agent)]
    condition = f"If lengths are independent, do not drift and never exceed {agent.bound:g},"
    if not agent.converged:
        return [*sentences, f"{condition} the interval is guaranteed.", _verdict(agent)]
    return [
        *sentences,
        f"{condition} it is guaranteed that at most {doubt} of runs give a wrong interval, or stop "
        f"on a route more than {_percent(agent.tolerance)} longer on average than the best.",
    ]


def _verdict(agent: Learner) -> str:
    if agent.converged:
        return (
            f"It stopped because, under its model of the lengths, no route is likely to be over "
            f"{_percent(agent.tolerance)} shorter."
        )
    if agent.aim == "regret":
        why = "It aims to keep its trips short, and never stops"
    elif not agent.task.is_still:
        why = "It never stops where the world or the ends can change"
    else:
        why = "It has not stopped"
    return f"{why}, so it does not claim that the route is the best."


def _warning(agent: Learner) -> str:
    if agent.task.can_change:
        return "Nothing is guaranteed: a length may have changed since it was last sampled."
    seen = f"on under {_percent(agent.rare)} of trips" if agent.converged else "that is rare"
    warning = f"Nothing is guaranteed: a long delay {seen} may not have shown itself."
    if not agent.task.is_still:
        return warning
    gain = "a guaranteed interval" if agent.aim == "regret" else "a guarantee"
    return f"{warning} If you know the most that an edge can take, set bound to it for {gain}."


def _percent(share: float) -> str:
    return f"{100 * share:.6g}%"
