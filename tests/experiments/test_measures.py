"""A comparison's numbers, against sums done by hand and against a run of the same seed."""

import pytest

import pathlearn
from pathlearn.agents import Agent
from pathlearn.agents.catalog import AGENTS, is_neural
from pathlearn.experiments import compare, tables
from pathlearn.experiments.curves import curves_of
from tests.experiments.own_agents import Idle, Quitter
from tests.helpers import graph_of

pytestmark = pytest.mark.usefixtures("without_report")
# From 0, action 0 reaches the goal in two steps for 2, and action 1 in one step for 5.
FORK, ENDS = graph_of("0>1:1 1>2:1 0>2:5 2>0:1"), {"start": 0, "goal": 2}
CLOSURE = {"schedule": [{"at": 50, "close": [(0, 1)]}]}
LATE_CLOSURE = {"schedule": [{"at": 5000, "close": [(0, 1)]}]}


class SlowLearner(Agent):
    """Goes the dear way as many times as its seed says."""

    def act(self, view):
        return int(view.node == 0 and self.steps < self.seed)

    greedy = act


def test_each_measure_and_its_summary():
    comparison = compare(FORK, [SlowLearner], 6, first_seed=1, steps=20, options=ENDS)
    for dear, result in enumerate(comparison["results"], 1):
        cheap = (20 - dear) // 2
        assert (result["steps_to_optimal"], result["first_optimal"]) == (dear, dear)
        assert (result["regret"], result["goals"]) == (3 * dear, dear + cheap)
        paid, least = 5 * dear + 2 * cheap, 2 * (dear + cheap)
        assert result["episode_cost_ratio"] == pytest.approx(paid / least)
    (row,) = comparison["summary"]
    assert (row["steps_to_optimal"]["value"], row["regret"]["value"]) == (3.5, 10.5)
    assert 1 <= row["steps_to_optimal"]["low"] < 2 < 5 < row["steps_to_optimal"]["high"] <= 6

    names = "step", "cost_ratio", "regret", "episodes", "episode_cost"
    points = [[each[name] for name in names] for each in comparison.curves if each["seed"] == 2]
    assert points[:5] == [
        *([0, 2.5, 0, 0, None], [1, 2.5, 3, 1, 5], [2, 1, 6, 1, 5]),
        *([3, 1, 6, 0, None], [4, 1, 6, 1, 2]),
    ]
    drawn = {name: each["SlowLearner"] for name, each in curves_of(comparison).items()}
    assert drawn["optimal"].value[:7] == pytest.approx([count / 6 for count in range(7)])
    assert drawn["regret"].value[-1] == 10.5


@pytest.mark.parametrize(
    ("world", "agent", "steps", "options", "settings"),
    [
        ("arena-dynamic", "q-learning", 700, {}, {}),
        ("graph2", "thompson", 40, {}, {}),
        ("bridge", "q-learning", 100, {}, {}),
        ("sequence", "q-learning", 60, {"target": "HELLO"}, {}),
        ("blocking-maze", "d-star-lite", 60, {"chart": True}, {}),
        ("maze", "r-max", 150, {"size": 5, "layouts": 3, "ends": "random"}, {}),
        ("arena", "maskable-ppo", 150, {"time_limit": 10}, {"n_envs": 4}),
    ],
)
def test_a_trial_is_the_run_of_the_same_seed_and_can_be_played(
    cli, world, agent, steps, options, settings
):
    call = {"first_seed": 3, "steps": steps, "options": options, "out": "out"}
    comparison = compare(world, [agent], 1, settings={agent: settings}, **call)
    (trial,), played = comparison["results"], comparison.run(agent, 3).result
    alone = pathlearn.run(world, agent, steps, 3, **options, **settings).result
    assert (trial["error"], trial["steps"]) == (None, steps)
    for name in alone.keys() - {"seconds", "out"}:
        assert trial[name] == pytest.approx(alone[name]), name
        assert played[name] == alone[name], name
    assert cli("play", f"out/trials/{agent}-seed3.zip", "--export", "sheet.png").status == 0


@pytest.mark.parametrize(
    ("action", "options", "regret"),
    [
        (0, {}, 0),
        (1, {}, 3 * 100),
        (1, LATE_CLOSURE, 3 * 100),
        (1, CLOSURE, 3 * 50),
        (0, CLOSURE, 5 * 50),
    ],
)
def test_an_agent_that_stops_scores_as_one_that_walks_its_plan_to_the_horizon(
    action, options, regret
):
    """The dear way costs 3 too much, and waiting at a closed edge 5 a step."""
    agents = [(Quitter, {"action": action, "patience": each}) for each in (4, 1000)]
    stopped, walked = compare(FORK, agents, 1, steps=100, options=ENDS | options)["results"]
    assert (stopped["steps"], walked["steps"], stopped["regret"]) == (4, 100, regret)
    assert stopped["regret_while_learning"] == 3 * 4 * action
    for name in ("regret", "goals", "episode_cost_ratio", "history", "optimal", "steps_to_optimal"):
        assert stopped[name] == walked[name], name


@pytest.mark.parametrize("options", [{}, LATE_CLOSURE])
def test_the_episode_in_which_an_agent_stops_is_charged(options):
    class Wanderer(Quitter):
        def act(self, view):
            return 1 if view.node else 0  # From node 1, that is not allowed.

        def greedy(self, view):
            return 0

    (result,) = compare(FORK, [Wanderer], 1, steps=10, options=ENDS | options)["results"]
    assert (result["regret"], result["goals"]) == (3 * 5, 3)
    assert result["episode_cost_ratio"] == (2 + 3 * 5 + 3 * 2) / (4 * 2)


@pytest.mark.parametrize("options", [{}, LATE_CLOSURE])
def test_a_stopped_agent_keeps_the_dearer_of_two_parallel_edges(options):
    world, agents = graph_of("0>1:1 0>1:3 1>2:1"), [(Quitter, {"action": 1})]
    (result,) = compare(world, agents, 1, steps=10, options=ENDS | options)["results"]
    assert (result["cost"], result["optimal"], result["regret"]) == (4, False, 5 * 2)


def test_an_agent_that_takes_no_step_wins_neither_on_regret_nor_on_episode_cost():
    class Still(Idle):
        def learn(self, steps):
            pass

        def plan(self):
            return None

    (result,) = compare(FORK, [Still], 1, steps=100, options=ENDS | {"time_limit": 10})["results"]
    assert (result["regret"], result["goals"]) == (5 * 100, 0)
    assert result["episode_cost_ratio"] == (2 + 5 * 10) / 2


def test_a_walk_that_never_ends_shows_no_regret_as_stopping_would_win_it():
    comparison = compare(FORK, [Quitter], 1, steps=10, options=ENDS | {"continuing": True})
    assert "regret" not in [*tables.summary_table(comparison)[0], *curves_of(comparison)]


def test_a_tune_shows_no_goals_as_any_letters_end_it():
    comparison = compare("sequence", ["random"], 1, steps=10, options={"target": "HELLO"})
    assert {"regret", "goals"} & set(tables.summary_table(comparison)[0]) == {"regret"}


def test_an_agent_that_took_more_than_the_horizon_is_named(monkeypatch):
    monkeypatch.setattr("pathlearn.records.training._LEAST_BUDGET", 20)
    patient = type("Patient", (Quitter,), {"stops_itself": True})
    agents = [(each, {"patience": 50}) for each in (Quitter, patient)]
    comparison = compare(FORK, agents, 1, options=ENDS)
    assert [(each["steps"], each["regret"]) for each in comparison["results"]] == [
        (20, 60),
        (50, 60),
    ]
    assert "over 20 steps, as Patient (patience=50) did" in tables.caption(comparison)


@pytest.mark.parametrize("options", [{"ends": "random"}, {"layouts": range(5)}])
def test_each_episode_is_scored_against_its_own_optimum(options):
    class Oracle(Agent):
        def act(self, view):
            world = self.env.unwrapped.world
            edges = self.env.unwrapped.world_state.optimum
            return int(world.actions[edges[world.map.graph.sources[edges] == view.node][0]])

        greedy = act

    comparison = compare("arena", [Oracle, "random", Quitter], 2, steps=120, options=options)
    oracle, random, quitter = comparison["summary"]
    assert (oracle["episode_cost_ratio"]["high"], oracle["regret"]["high"]) == pytest.approx(
        (1, 0), abs=1e-9
    )
    assert min(random["episode_cost_ratio"]["low"], quitter["episode_cost_ratio"]["low"]) > 2
    assert oracle["beats"]["random"]["value"] == 1
    assert oracle["steps_to_optimal"] is None
    assert "steps to optimal" not in tables.summary_table(comparison)[0]


@pytest.mark.parametrize("agent", [each for each in AGENTS if not is_neural(each)])
def test_no_agent_is_helped_by_the_order_of_two_equal_ways(agent):
    options = {"chart": True} if ".baselines" in AGENTS[agent][0] else {"lengths": "exponential"}
    diamond = graph_of("0>1:.01 1>3:.01 0>2:.01 2>3:.01")
    env = pathlearn.make_env(diamond, start=0, goal=3, **options)
    plans = (pathlearn.make_agent(agent, env, seed).learn(8).plan() for seed in range(20))
    assert {plan[1] for plan in plans if plan} == {1, 2}


def test_a_plan_from_one_walk_is_right_only_by_chance():
    (row,) = compare("graph3", ["thompson"], 20, steps=3)["summary"]
    assert row["optimal_runs"] < 15
