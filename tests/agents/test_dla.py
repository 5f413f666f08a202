import gymnasium as gym
import numpy as np
import pytest

from pathlearn import InputError, InputWarning, make_agent, make_env
from pathlearn.agents import learn_compiled
from pathlearn.agents.automata import kernels
from tests.helpers import graph_of, is_optimal


def scripted(**settings):
    """An agent on the paper's example, and a function that walks it along given samples."""
    agent = make_agent("dla-paper", make_env("example"), **settings)
    states, _, edges, nodes = automata = agent.automata
    states["mean"], states["warm_up"] = 10, 10
    numbers = {(t + 1, h + 1): e for e, (t, h) in enumerate(edges[["tail", "head"]].tolist())}

    def walk(samples):
        kernels.begin_walk(states, nodes)
        for edge, length in samples.items():
            states["chosen"] = numbers[edge]
            kernels.record(*automata, float(length), False)
        return states[["mean", "threshold"]].item(), edges["p"].tolist()

    return walk


def test_the_worked_example_of_section_4_1():
    walk = scripted(a=0.3)
    # The edges are (1,2) (1,3) (1,4), (2,3) (2,4), (3,2) (3,4).
    after_two = pytest.approx([0.4, 0.3, 0.3, 0.55, 0.45, 0.5, 0.5])
    assert walk({(1, 2): 1.5, (2, 3): 1, (3, 4): 1.5}) == ((7, 7), after_two)
    assert walk({(1, 4): 10}) == ((8, 7), after_two)
    after_four = pytest.approx([0.436, 0.282, 0.282, 0.517, 0.483, 0.5, 0.5])
    assert walk({(1, 2): 1, (2, 4): 1}) == ((6.5, 6.5), after_four)


def test_algorithm_5_rewards_a_walk_that_beats_the_mean_of_all_so_far():
    walk = scripted(a=0.5, eta=0.0, threshold="mean")
    (mean, _), unchanged = walk({(1, 4): 21})
    assert (mean, unchanged[:3]) == (pytest.approx(121 / 11), pytest.approx([1 / 3] * 3))
    (mean, _), rewarded = walk({(1, 4): 10.5})
    assert (mean, rewarded[:3]) == (pytest.approx(131.5 / 12), pytest.approx([1 / 6, 1 / 6, 2 / 3]))


def test_a_threshold_that_pursuit_would_ignore_gets_a_note():
    with pytest.warns(InputWarning, match="reward-inaction"):
        make_agent("dla", make_env("graph2"), threshold="mean")


def test_a_penalty_is_shared_among_the_other_actions():
    walk = scripted(a=0.5, eta=0.0, update="reward-penalty", threshold="moving-average")
    chosen, other = (1 - 0.005) / 3, 0.005 / 2 + (1 - 0.005) / 3
    assert walk({(1, 4): 11})[1][:3] == pytest.approx([other, other, chosen])


def test_as_printed_it_runs_out_of_iterations():
    agent = make_agent("dla-paper", make_env("graph2"), max_walks=2000).learn(10**6)
    assert (agent.converged, agent.episodes < 2100, agent.plan_probability() < 0.2) == (
        False,
        True,
        True,
    )
    assert agent.plan()[-1] == 10


@pytest.mark.parametrize(
    ("world", "most_samples"),
    [("graph2", 8724), ("graph3", 36380), ("random", 36380), ("kronecker", 36380)],
)
def test_the_defaults_find_the_best_path(world, most_samples):
    for seed in range(30):
        env = make_env(world, layout_seed=seed)
        agent = make_agent("dla", env, seed)
        learn_compiled(agent, most_samples)
        assert (agent.converged, is_optimal(env, agent.plan())) == (True, True)
        assert agent.plan_probability() >= 0.9 - 1e-9


ROADWORKS = [
    {"at": 300, "close": [(2, 5)], "scale": [(1, 4, 3.0)]},
    {"at": 900, "close": [(1, 2), (1, 3), (1, 4)]},
    {"at": 950, "open": [(1, 2), (1, 4), (2, 5)]},
]


@pytest.mark.parametrize(
    ("world", "options"), [("graph3", {}), ("random", {}), ("graph3", {"schedule": ROADWORKS})]
)
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("dla", {}),
        ("dla-paper", {}),
        ("dla", {"update": "reward-inaction"}),
        ("dla", {"update": "reward-penalty"}),
    ],
)
def test_the_compiled_loop_matches_gymnasium(world, options, name, settings):
    stepped = make_agent(name, make_env(world, time_limit=9, **options), 3, **settings).learn(2000)
    compiled = make_agent(name, make_env(world, time_limit=9, **options), 3, **settings)
    learn_compiled(compiled, 401)
    learn_compiled(compiled.learn(399), 1200)
    assert stepped.automata.edges.tobytes() == compiled.automata.edges.tobytes()
    assert (stepped.steps, stepped.episodes, stepped.converged) == (
        compiled.steps,
        compiled.episodes,
        compiled.converged,
    )
    totals = np.bincount(stepped.automata.edges["tail"], stepped.automata.edges["p"])
    assert totals[totals > 0] == pytest.approx(1)


@pytest.mark.parametrize("name", ["dla", "dla-paper"])
def test_walks_are_simple_and_survive_dead_ends(name):
    class Watch(gym.Wrapper):
        def reset(self, **options):
            self.seen = [0]
            return super().reset(**options)

        def step(self, action):
            result = super().step(action)
            assert result[0] not in self.seen
            self.seen.append(result[0])
            return result

    graph = graph_of("0>1:1 1>0:1 1>2:1 2>1:1 0>3:1 1>4:1 0>4:9 1>1:0")
    env = Watch(make_env(graph, lengths="exponential", start=0, goal=4))
    assert make_agent(name, env).learn(2000).plan()[-1] == 4


@pytest.mark.parametrize("name", ["dla", "thompson"])
def test_cycles_of_zero_length_are_no_trap(name):
    graph = graph_of("0>1:2 1>2:0 2>1:0 1>4:0 4>1:0 2>3:4 0>3:12")
    agent = make_agent(name, make_env(graph, lengths="lognormal:0.3", start=0, goal=3))
    assert (agent.learn(20_000).converged, agent.plan()) == (True, [0, 1, 2, 3])


def test_it_needs_random_lengths():
    with pytest.raises(InputError, match="random lengths"):
        make_agent("dla", make_env("arena"))
