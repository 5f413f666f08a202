"""`pathlearn.run`, and the commands over it."""

import itertools
import json
import shlex
import signal

import gymnasium as gym
import numpy as np
import pytest

import pathlearn
from pathlearn import InputError, load_agent, load_run, make_env
from pathlearn.agents import NNBFAgent
from pathlearn.player import learning
from tests.helpers import graph_of


def measures(run):
    return run.result | {"seconds": None, "out": None}


def test_a_run_writes_nothing_unasked_and_is_what_the_command_gives(cli, here):
    run = pathlearn.run("arena-dynamic", agent="nnbf", steps=400, seed=2)
    assert list(here.iterdir()) == []
    printed = json.loads(cli("run", "arena-dynamic", "--steps", 400, "--seed", 2, "--json").out)
    assert printed | {"seconds": None, "out": None} == measures(run)
    assert load_run(printed["out"]).result == printed


def test_saving_keeps_the_run_as_it_ended_whatever_its_agent_does_later(here):
    run = pathlearn.run("arena-dynamic", "q-learning", 100)
    assert run.agent.learn(50).steps == 150
    run.save("kept")
    assert measures(load_run("kept")) == measures(run)
    assert load_agent("kept/agent.zip", make_env("arena-dynamic", layout_seed=0)).steps == 100
    with pytest.raises(InputError, match="exists"):
        run.save("kept")


def test_a_keyword_goes_to_the_world_or_the_agent():
    run = pathlearn.run("arena", "q-learning", 5, size=5, epsilon=0.375)
    same = pathlearn.run("arena", "q-learning", 5, options={"size": 5}, settings={"epsilon": 0.375})
    assert (run.recording.map.graph.num_nodes, run.recording.settings) == (25, {"epsilon": 0.375})
    assert measures(run) == measures(same)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pathlearn.run(gym.make("CliffWalking-v1")), "make_agent"),
        (lambda: pathlearn.run(gym.make_vec("pathlearn/Arena-v0", 2)), "n_envs"),
        (lambda: pathlearn.run(make_env("arena"), options={"size": 3}), "size to make_env"),
        (lambda: pathlearn.run("arena", NNBFAgent(make_env("arena"))), "a name or a class"),
        (lambda: pathlearn.run("arena", sise=3), "did you mean 'size'"),
        (lambda: pathlearn.run("arena", "q-learning", epsilom=0.1), "did you mean 'epsilon'"),
        (lambda: pathlearn.run("arena", steps=1.5), "whole number"),
        (lambda: pathlearn.run("arena", seed=-1), "whole number"),
        (lambda: load_run("nowhere"), "cannot read"),
    ],
)
def test_what_cannot_be_run_says_why(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_world_of_many_layouts_resumes_and_has_no_time_to_optimal(here):
    maze = {"size": 5, "layouts": range(3, 30), "ends": "random"}
    pathlearn.run("maze", steps=70, out="part", **maze)
    resumed = pathlearn.run(resume="part", steps=50)
    assert measures(resumed) == measures(pathlearn.run("maze", steps=120, **maze))
    assert (resumed.result["goals"] > 3, resumed.result["first_optimal"]) == (True, None)


def test_a_world_made_in_python_is_given_again_to_resume(here):
    graph = graph_of("0>1:1 1>2:1 0>2:5 1>0:1")
    pathlearn.run(graph, "q-learning", 13, out="part")
    with pytest.raises(InputError, match="give it again"):
        pathlearn.run(resume="part")
    resumed = pathlearn.run(graph, resume="part", steps=20)
    assert measures(resumed) == measures(pathlearn.run(graph, "q-learning", 33))


@pytest.mark.parametrize(("world", "agent"), [("arena-dynamic", "q-learning"), ("graph3", "dla")])
def test_every_save_along_the_way_resumes_to_the_same_end(world, agent, here, monkeypatch):
    whole, saves, save_run = pathlearn.run(world, agent, 500), [], learning.save_run
    clock = itertools.count(step=0.02)
    monkeypatch.setattr(learning, "monotonic", lambda: next(clock))

    def save_apart(snapshot, folder):
        saves.append(here / f"killed-{len(saves)}")
        save_run(snapshot, saves[-1])

    monkeypatch.setattr(learning, "save_run", save_apart)
    assert measures(pathlearn.run(world, agent, 500, out="run")) == measures(whole)
    assert len(saves) >= 2
    for folder in list(saves):
        assert 0 < load_run(folder).result["steps"] <= 500
        resumed = pathlearn.run(resume=folder, out=False)
        assert measures(resumed) == measures(whole)
        np.testing.assert_equal(resumed.episodes, whole.episodes)


def test_the_hint_after_ctrl_c_finishes_the_budget(cli, here):
    (here / "impatient.py").write_text(
        "import signal\nfrom pathlearn.agents import NNBFAgent\n"
        "class Agent(NNBFAgent):\n"
        "    def observe(self, move):\n"
        "        super().observe(move)\n"
        "        if self.steps in (50, 70): signal.raise_signal(signal.SIGINT)\n"
    )
    words = ["run", "arena-dynamic", "--agent", "impatient:Agent", "--steps", 90, "--out", "my run"]
    for steps in (50, 70):
        outcome = cli(*words)
        assert (outcome.status, load_run("my run").result["steps"]) == (130, steps)
        words = shlex.split(outcome.err.partition("Carry on with: pathlearn")[2])
    assert (cli(*words).status, load_run("my run").result["steps"]) == (0, 90)


def test_ctrl_c_in_python_saves_and_is_passed_on(here):
    class Impatient(NNBFAgent):
        def observe(self, move):
            super().observe(move)
            if self.steps == 20:
                signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt, match="saved in run"):
        pathlearn.run("arena-dynamic", Impatient, 60, out="run")
    assert pathlearn.run(resume="run", agent=Impatient).result["steps"] == 60
