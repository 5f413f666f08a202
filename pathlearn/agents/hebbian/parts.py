"""Turn an NN-BF agent's settings into its rule and its exploration."""

from typing import NamedTuple

from pathlearn.agents.hebbian.blind import BlindSearch
from pathlearn.agents.hebbian.charted import ChartedSearch
from pathlearn.agents.hebbian.exploration import (
    Exploration,
    LeastTried,
    NearestUntried,
    PlayThePlan,
    RandomWalk,
    Survey,
)
from pathlearn.agents.hebbian.optimism import Optimism
from pathlearn.agents.hebbian.rules import ExactRule, PrintedRule, Rule
from pathlearn.support.errors import InputError, note, unknown
from pathlearn.support.options import check_positive, check_range
from pathlearn.support.types import Options
from pathlearn.task import NO_NODE, Task

_BEST_ROUTE, _SWEEP, _PATROL = "best-route", "nearest-untried", 0.03
_SIMPLE = {
    _SWEEP: NearestUntried,
    "least-tried": LeastTried,
    "random": RandomWalk,
    "plan": PlayThePlan,
}


class Parts(NamedTuple):
    """`settings` has what was left open filled in."""

    rule: Rule
    exploration: Exploration
    settings: Options


def sequence_parts(
    rule: str | Rule | None,
    exploration: str | Exploration | None,
    alpha: float | None,
    beta: float | None,
    patrol: float | None,
) -> Parts:
    rule, exploration = rule or "printed", exploration or "plan"
    _check(rule, exploration, alpha, beta, patrol)
    if rule == "exact" or exploration == _BEST_ROUTE:
        raise InputError("the exact rule and best-route learn lengths, and a sequence has none")
    if beta is not None:
        note("beta scales lengths, and a sequence has none")
    made = rule if isinstance(rule, Rule) else PrintedRule(alpha or 0.9)
    chosen = {"alpha": alpha or 0.9, "beta": None} if rule == "printed" else {}
    return Parts(made, _simple(exploration), chosen | {"rule": rule, "exploration": exploration})


def route_parts(
    task: Task,
    rule: str | Rule,
    exploration: str | Exploration | None,
    alpha: float | None,
    beta: float | None,
    patrol: float | None,
    *,
    maps_rest: bool,
) -> Parts:
    # Only exact weights can prove anything.
    exploration = exploration or (_BEST_ROUTE if rule == "exact" else _SWEEP)
    _check(rule, exploration, alpha, beta, patrol)
    settings: Options = {"rule": rule, "exploration": exploration}
    if exploration == _BEST_ROUTE:
        if rule != "exact":
            raise InputError("the exploration best-route needs the exact rule")
        settings["patrol"] = patrol = _PATROL if patrol is None else patrol

    if task.goal == NO_NODE and exploration in (_BEST_ROUTE, _SWEEP):
        explorer: Exploration = Survey()
    elif patrol is None:
        explorer = _simple(exploration)
    elif task.has_random_lengths:
        explorer = Optimism(patrol)
    else:
        search = BlindSearch if task.chart is None else ChartedSearch
        explorer = search(maps_rest=maps_rest, patrol_share=patrol)

    if rule == "printed":
        settings |= {"alpha": alpha or 0.02, "beta": beta or 1.0}
        rule = PrintedRule(settings["alpha"], settings["beta"])
    elif not isinstance(rule, Rule):
        rule = _exact_rule(task, sweeps=exploration != _BEST_ROUTE)
    return Parts(rule, explorer, settings)


def _exact_rule(task: Task, *, sweeps: bool) -> ExactRule:
    sharpness = 1e-6 if task.has_random_lengths else 1.0
    if sweeps and task.goal != NO_NODE:
        return ExactRule(sharpness, floor=0.1 * task.can_change)
    # A fixed length is its latest sample.
    return ExactRule(sharpness, floor=float(not task.has_random_lengths))


def _simple(exploration: str | Exploration) -> Exploration:
    return exploration if isinstance(exploration, Exploration) else _SIMPLE[exploration]()


def _check(
    rule: str | Rule,
    exploration: str | Exploration,
    alpha: float | None,
    beta: float | None,
    patrol: float | None,
) -> None:
    if not isinstance(rule, Rule) and rule not in ("exact", "printed"):
        raise unknown("rule", rule, ("exact", "printed"))
    if not isinstance(exploration, Exploration) and exploration not in (_BEST_ROUTE, *_SIMPLE):
        raise unknown("exploration", exploration, (_BEST_ROUTE, *_SIMPLE))
    for name, value in (("alpha", alpha), ("beta", beta)):
        if value is not None:
            check_positive(name, value)
            if rule != "printed":
                raise InputError(
                    "alpha and beta are settings of the printed rule; set rule=printed"
                )
    if patrol is not None:
        check_range("patrol", patrol, 0, 1)
        if exploration != _BEST_ROUTE:
            raise InputError("patrol is a setting of the exploration best-route")
