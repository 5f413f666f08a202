"""Posterior sampling over routes: to find the best and stop, or to travel well while learning."""

import math
from typing import Literal

from pathlearn.agents.experience import View
from pathlearn.agents.sampling import posterior, regret
from pathlearn.agents.sampling.guarantee import Guarantee, no_bets, settle_bets
from pathlearn.agents.sampling.promises import promises
from pathlearn.agents.sampling.routes import Walk
from pathlearn.agents.sampling.walks import SamplingAgent
from pathlearn.agents.saving import restore
from pathlearn.support.errors import InputError
from pathlearn.support.options import check_positive, check_range
from pathlearn.support.types import Array, Env, Saved

_TOLERANCE, _RARE = 0.01, 0.1
_LOSSES_ALLOWED = 4  # The stopping test makes as many draws as it takes to expect this many.
_WALKS_TO_FULL_TOLERANCE = 500
_MOST_WALKS_AT_ONCE = 100
_WALKS_PER_PATROL = {"best": 4, "regret": 25}


class ThompsonAgent(SamplingAgent):
    """Draws plausible mean lengths, and walks the routes that are best for them.

    `env` has random lengths, and `seed` seeds it and the draws.

    With `aim="best"` it walks the leader, which is the best route by the sample means, and rivals
    that beat it in a draw. It stops when, in a `confidence` share of draws, no route beats the
    leader by more than `tolerance` of its length, and the leader has been walked often enough that
    a delay which strikes a `rare` share of trips would have shown itself.

    `bound` says that no length exceeds it. The agent then stops only on proof: the chance that its
    route is worse than the best by more than `tolerance` is at most 1 − `confidence`.

    With `aim="regret"` it keeps the total length of its trips low, and never stops. Nor does it
    stop where the world or the ends can change.
    """

    saved = (*SamplingAgent.saved, "_share_won")

    def __init__(
        self,
        env: Env,
        seed: int = 0,
        *,
        aim: Literal["best", "regret"] = "best",
        confidence: float = 0.995,
        tolerance: float = _TOLERANCE,
        rare: float = _RARE,
        bound: float | None = None,
    ) -> None:
        check_range("confidence", confidence, 0.5, 0.99999)
        check_range("tolerance", tolerance, 0, 1)
        check_range("rare", rare, 1e-9, 1)
        if aim == "regret" and (tolerance, rare) != (_TOLERANCE, _RARE):
            raise InputError('tolerance and rare say when to stop, and aim="regret" never does')
        if bound is not None:
            check_positive("bound", bound)
            if rare != _RARE:
                raise InputError("a bound covers delays however rare, so give rare or bound")
        self.aim, self.bound = aim, None if bound is None else float(bound)
        self.confidence, self.tolerance, self.rare = confidence, tolerance, rare
        self._share_won = 0.0
        super().__init__(env, seed)
        if bound is not None and not self.task.is_still:
            raise InputError(
                "a bound proves one route best, and here the world or the ends can change"
            )

    @property
    def stops_itself(self) -> bool:
        return self.aim == "best" and self.task.is_still

    def begin_episode(self, view: View) -> None:
        if self.task.can_change and self.episodes % _WALKS_PER_PATROL[self.aim] == 0:
            self._walks.append(self._patrol())
        super().begin_episode(view)

    def next_walks(self) -> list[Walk]:
        if self.bound is not None and self.samples["longest"].max() > self.bound:
            raise self._over_bound(int(self.samples["longest"].argmax()), self.bound)
        if self.aim == "regret":
            costs = regret.draw_costs(self.samples, self.rng, trip=self.episodes)
            return [self.planner.best(self._with_tolls(costs))]
        leader = self.planner.best(self._hopeful_costs())
        walked = int(self.count[leader].min())
        if walked < 2 or self.samples["is_closed"][leader].any():
            self._share_won = 0.0
            return [leader]
        walks = self._walks_to_prove(leader) if self.bound else self._walks_to_test(leader, walked)
        if self.task.ends_vary:  # Only the first of them will be walked.
            return [walks[self.rng.integers(len(walks))] if walks else leader]
        return walks if walks or self.stops_itself else [leader] * _at_once(walked)

    def estimates(self) -> Array:
        return regret.estimates(self.samples) if self.aim == "regret" else self.mean

    def plan_probability(self) -> float | None:
        """The share of draws that the leader won, once it has been tested and has won any."""
        return self._share_won or None

    def report(self) -> Saved:
        """The plan's expected length as estimated, and an interval for it at the confidence.

        "guaranteed" says whether the plan is proven to be within the tolerance of the best.
        """
        route, length, interval = self._planned_edges(), None, None
        if route:
            length = math.fsum(self.estimates()[route])
            if (guarantee := self._guarantee()) is not None:
                interval = list(guarantee.interval(route))
            else:
                beliefs = posterior.fit(self.samples)[route]
                interval = list(posterior.credible_interval(beliefs, self.confidence))
        return {
            "estimated_length": length,
            "length_interval": interval,
            "confidence": float(self.confidence),
            "guaranteed": self.converged and self.bound is not None,
        }

    def remarks(self) -> list[str]:
        """What is and is not promised of the plan, in plain words."""
        return promises(self, self.report(), is_proven=self._guarantee() is not None)

    def layout_changed(self) -> None:
        super().layout_changed()
        self._bets = no_bets(len(self.samples) if self.bound else 0)

    def learned_state(self) -> Saved:
        return super().learned_state() | {"bound": self.bound, "_bets": self._bets}

    def restore_learned(self, learned: Saved) -> None:
        super().restore_learned(learned)
        if self.bound and learned.get("bound") == self.bound:  # Bets for another prove nothing.
            restore(self, learned, ["_bets"])

    def _add_sample(self, e: int, length: float) -> None:
        if self.bound is not None:
            if length > self.bound * (1 + 1e-12):  # A wrapper's scaling may round.
                super()._add_sample(e, length)
                self._walks = []
                raise self._over_bound(e, self.bound)
            length = min(length, self.bound)
            settle_bets(self._bets, self.samples, e, length, self.bound)
        super()._add_sample(e, length)

    def _renumber(self, old: Array, new: Array) -> None:
        super()._renumber(old, new)
        if self.bound:
            known, self._bets = self._bets, no_bets(len(self.samples))
            self._bets[new] = known[old]

    def _walks_to_test(self, leader: Walk, walked: int) -> list[Walk]:
        # A tie is accepted only after a real attempt to break it.
        margin = self.tolerance * min(1, walked / _WALKS_TO_FULL_TOLERANCE) ** 2 + 1e-9
        at_once = _at_once(walked)
        rivals, drawn = posterior.find_rivals(
            posterior.fit(self.samples),
            self.planner,
            ~self.samples["is_closed"],
            leader,
            self.rng,
            margin=margin,
            wanted=max(_LOSSES_ALLOWED + 1, at_once),
            most_draws=round(_LOSSES_ALLOWED / (1 - self.confidence)),
        )
        self._share_won = 1 - len(rivals) / drawn
        if len(rivals) > _LOSSES_ALLOWED:
            rivals = rivals[:at_once]
            return [*rivals, *[leader] * len(rivals)]
        return [leader] * min(self._least_walks(len(leader)) - walked, _MOST_WALKS_AT_ONCE)

    def _least_walks(self, hops: int) -> int:
        """A short route is cheap to check, so it is checked for still rarer delays."""
        if self.rare == 1:
            return 0
        to_see_delay = math.log1p(-self.confidence) / math.log1p(-self.rare)
        return math.ceil(to_see_delay * max(1, 3 / hops) ** 2)

    def _walks_to_prove(self, leader: Walk) -> list[Walk]:
        """The plan may tie with the leader, and it is the plan that must be proven."""
        guarantee = self._guarantee()
        assert guarantee is not None
        return guarantee.walks_to_prove(leader, self.tolerance) or guarantee.walks_to_prove(
            self._planned_edges(), self.tolerance
        )

    def _guarantee(self) -> Guarantee | None:
        if self.bound is None or self.samples["longest"].max() > self.bound:
            return None
        return Guarantee(self._bets, self.samples, self.planner, self.bound, self.confidence)

    def _planned_edges(self) -> Walk:
        route = self.current_route()
        steps = () if route is None else zip(route.nodes, route.actions, strict=False)
        return [e for node, action in steps for e in self._edges_of(node, action)]

    def _over_bound(self, e: int, bound: float) -> InputError:
        tail, head = (self.task.labels[ends[e]] for ends in (self.edges.tails, self.edges.heads))
        return InputError(
            f"the edge from {tail} to {head} took {self.samples['longest'][e]:.12g}, which is over "
            f"bound={bound:.12g}, so nothing can be guaranteed; start again with a true bound"
        )


def _at_once(walked: int) -> int:
    """Late on, one more walk changes little, so several are chosen at once."""
    return min(1 + walked // 16, _MOST_WALKS_AT_ONCE)
