"""What every agent promises."""

import zipfile

import gymnasium as gym
import numpy as np
import pytest
from stable_baselines3.common.evaluation import evaluate_policy

from pathlearn import InputError, load_agent, make_agent, make_env
from pathlearn.agents import Rule
from pathlearn.agents.catalog import AGENTS, is_neural
from pathlearn.support.archive import digest
from pathlearn.worlds.world import World

OURS = [name for name in AGENTS if not is_neural(name)]
NEED_RANDOM_LENGTHS = ("dla", "dla-paper", "thompson", "uniform")
NEED_A_CHART = ("lrta", "d-star-lite")
CASES = [(name, "graph3") for name in OURS if name not in NEED_A_CHART] + [
    (name, world)
    for name in OURS
    if name not in NEED_RANDOM_LENGTHS + NEED_A_CHART
    for world in ("arena", "arena-dynamic", "sequence")
]


class Count(gym.Wrapper):
    steps = 0

    def step(self, action):
        self.steps += 1
        return super().step(action)


@pytest.mark.parametrize("name", AGENTS)
def test_budgets_are_exact_and_the_truth_is_never_read(name, monkeypatch):
    env = Count(
        make_env("arena-dynamic", chart=True) if name in NEED_A_CHART else make_env("graph3")
    )
    for secret in ("graph", "obstacles", "optimal_path", "optimal_cost"):
        monkeypatch.setattr(
            type(env.unwrapped),
            secret,
            property(lambda _: pytest.fail("read the truth")),
            raising=False,
        )
    monkeypatch.setattr(World, "state", None)
    vars(env.unwrapped.world.map.graph)["costs"] = None
    agent = make_agent(name, env).learn(0).learn(37).learn(100)
    agent.plan()
    assert agent.predict(np.array([0, 1]))[0].shape == (2,)
    assert env.steps == agent.steps == 137


@pytest.mark.parametrize(("name", "world"), CASES)
@pytest.mark.parametrize("first", [5, 200])
def test_saving_resumes_exactly(name, world, first, tmp_path):
    whole = make_agent(name, make_env(world), 2).learn(400)
    make_agent(name, make_env(world), 2).learn(first).save(tmp_path / "agent")
    resumed = load_agent(tmp_path / "agent", make_env(world)).learn(400 - first)
    assert digest(resumed.saved_state()) == digest(whole.saved_state())
    assert resumed.plan() == whole.plan()


@pytest.mark.parametrize("name", [name for name in AGENTS if is_neural(name)])
def test_networks_are_saved_as_weights_and_settings(name, tmp_path):
    agent = make_agent(name, make_env("arena"), net_arch=[8]).learn(300)
    agent.save(tmp_path / "agent.zip")
    loaded = load_agent(tmp_path / "agent.zip", make_env("arena"))
    assert np.array_equal(loaded.edge_values().values, agent.edge_values().values)
    assert {
        each.rpartition(".")[2] for each in zipfile.ZipFile(tmp_path / "agent.zip").namelist()
    } == {"json", "npy"}
    assert loaded.learn(10).steps == 310


@pytest.mark.parametrize("name", ["nnbf", "q-learning"])
@pytest.mark.parametrize(
    ("world", "options"), [("arena", {}), ("arena", {"observation": "sensors"}), ("sequence", {})]
)
def test_sb3_can_evaluate_it_and_learning_then_goes_on(name, world, options):
    env = make_env(world, **options)
    agent = make_agent(name, env).learn(3001)
    best = 5 if world == "sequence" else -env.unwrapped.optimal_cost()
    assert evaluate_policy(agent, env, 2, warn=False)[0] == pytest.approx(best)
    assert agent.learn(100).plan() == env.unwrapped.optimal_path()


def test_the_wrong_world_and_an_existing_file(tmp_path):
    agent = make_agent("nnbf", make_env("arena")).learn(400)
    agent.save(tmp_path / "agent")
    with pytest.raises(InputError, match="saved in another world"):
        load_agent(tmp_path / "agent", make_env("arena", layout_seed=1))
    with pytest.raises(InputError, match="exists"):
        agent.save(tmp_path / "agent")
    elsewhere = make_env("arena", goal=20)
    assert load_agent(tmp_path / "agent", elsewhere).plan() == elsewhere.unwrapped.optimal_path()


def test_a_file_never_chooses_the_code_to_run(tmp_path):
    class Half(Rule):
        def update(self, weight, reward, visits):
            return 0.5

    make_agent("nnbf", make_env("arena"), rule=Half()).learn(9).save(tmp_path / "agent")
    with pytest.raises(InputError, match="your own rule; pass it again"):
        load_agent(tmp_path / "agent", make_env("arena"))
    assert load_agent(tmp_path / "agent", make_env("arena"), rule=Half()).steps == 9
