import numpy as np
import pytest

from pathlearn import make_agent, make_env
from pathlearn.records.scoring import belief_of
from pathlearn.records.storage import load_recording, save_recording
from pathlearn.records.training import Training
from pathlearn.support.archive import digest
from tests.experiments import own_agents
from tests.helpers import graph_of


@pytest.mark.parametrize(
    ("world", "name"),
    [
        ("arena-dynamic", "nnbf"),
        ("arena-dynamic", "q-learning"),
        ("arena-dynamic", "a2c"),
        ("graph3", "thompson"),
        ("sequence", "nnbf"),
    ],
)
def test_scoring_disturbs_nothing(world, name):
    scored = Training.begin(make_env(world), name, 1, {}).learn(400)
    alone = make_agent(name, make_env(world), 1).learn(400)
    assert digest(scored.agent.saved_state()) == digest(alone.saved_state())


def test_a_record_replays_every_moment_in_any_order(tmp_path):
    run, moments = Training.begin(make_env("arena-dynamic", time_limit=40), "a2c", 0, {}), {}
    for _ in run.learning(700):
        belief = belief_of(run.agent, run.core, with_values=True)
        moments[run.recording.steps] = (
            belief.values,
            belief.cost,
            run.core.node,
            len(run.core.obstacles),
        )
    save_recording(run.recording, tmp_path / "run.zip", overwrite=False)
    loaded = load_recording(tmp_path)
    assert (
        1 < sum(each.changed is None for each in loaded.checkpoints) < len(loaded.checkpoints) / 4
    )
    for step in np.random.default_rng(0).permutation(list(moments)).tolist() + list(moments):
        scene = loaded.scene_at(step)
        np.testing.assert_equal(
            (scene.belief.values, scene.belief.cost, scene.walker, len(scene.state.obstacles)),
            moments[step],
        )


def test_the_measures_of_a_run_that_can_be_worked_out_by_hand():
    env = make_env(graph_of("0>1:1 1>2:1 0>2:5"), start=0, goal=2)
    results = [Training.begin(env, "nnbf", seed, {}).learn().result() for seed in range(8)]
    measures = ("steps", "iterations", "samples_on_best_path", "regret", "cost", "converged")
    assert {tuple(result[name] for name in measures) for result in results} == {
        (3, 2, 2, 3, 2, True)
    }
    assert {result["steps_to_optimal"] for result in results} == {2, 3}


def test_recovery_counts_from_the_change():
    result = Training.begin(make_env("arena-dynamic"), "nnbf", 0, {}).learn(1200).result()
    assert result["changed_at"] == 300
    assert result["steps_to_optimal"] == 300 + result["steps_to_recover"] > 300


@pytest.mark.filterwarnings("ignore:.*after the episode had ended")
@pytest.mark.parametrize("agent", [own_agents.Idle, own_agents.Teleporter, own_agents.Greedy])
def test_standing_still_inventing_edges_and_overstepping_gain_nothing(agent):
    result = Training.begin(make_env("arena"), agent, 0, {}).learn(50).result()
    assert (result["steps"], result["cost"], result["optimal"], result["steps_to_optimal"]) == (
        50,
        None,
        False,
        None,
    )


def test_the_wrong_parallel_edge_costs_what_it_costs():
    class First(own_agents.Idle):
        def predict(self, observation, deterministic=True):
            return 0, None

    assert Training.begin(make_env(graph_of("0>1:7 0>1:2")), First, 0, {}).result()["cost"] == 7
