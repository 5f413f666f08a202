import math
from fnmatch import fnmatchcase

import numpy as np
import pytest
from scipy import stats

from pathlearn.experiments import tables
from pathlearn.experiments.lineup import AgentSpec
from pathlearn.experiments.statistics import bootstrap, iqm, wilson
from pathlearn.experiments.summary import summarise
from pathlearn.experiments.trial import failure


def summary_of(**waits):
    """Agents whose runs of 2,000 steps became optimal at the given steps."""
    results = [
        failure(AgentSpec(label, label, [], b""), seed, None).result
        | {"steps": 2000, "steps_to_optimal": steps}
        for label, runs in waits.items()
        for seed, steps in enumerate(runs)
    ]
    return summarise({"results": results, "horizon": 2000, "varies": False, "transfer_steps": 0})


def test_the_interquartile_mean_is_scipys():
    for n in range(1, 14):
        values = np.random.default_rng(n).exponential(size=n)
        assert iqm(values) == pytest.approx(stats.trim_mean(values, 0.25))
    assert iqm(np.array([9, 1, 2, 3, 4, 5, math.inf, 0])) == 3.5


@pytest.mark.parametrize("seeds", [6, 10, 30])
def test_an_interval_holds_the_truth_as_often_as_it_says(seeds):
    truth = 2 * stats.expon.expect(lb=stats.expon.ppf(0.25), ub=stats.expon.ppf(0.75))
    samples = np.random.default_rng(0).exponential(size=(300, seeds))
    held = [low <= truth <= high for _, low, high in (bootstrap(each, 1000) for each in samples)]
    assert 0.93 <= np.mean(held) <= 0.99


def test_a_share_has_scipys_wilson_interval():
    for successes in range(8):
        theirs = stats.binomtest(successes, 7).proportion_ci(method="wilson")
        assert wilson(successes, 7) == pytest.approx((successes / 7, *theirs))


def test_six_wins_are_not_certainty_and_nor_are_six_ties():
    beats = summary_of(quick=[1] * 6, slow=[2] * 6, twin=[1] * 6)[0]["beats"]
    assert tables.estimate_text(beats["slow"], ".2f") == "1.00 [0.61, 1.00]"
    assert tables.estimate_text(beats["twin"], ".2f") == "0.50 [0.19, 0.81]"


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        ([1000, 1200, 1400, 1800, None, None], "over 1,600 [1,0??, over 2,000]"),
        ([1000, 1200, 1400, 1800, 2000, None], "1,600 [1,0??, over 2,000]"),
        ([None] * 6, "over 2,000"),
        ([None], "over 2,000"),
        ([70], "70"),
    ],
)
def test_runs_that_never_got_there_give_a_true_lower_bound(runs, text):
    assert fnmatchcase(
        tables.steps_text(summary_of(a=runs)[0]["steps_to_optimal"]), text.replace("[", "[[]")
    )
