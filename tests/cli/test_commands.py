import csv
import json
import os
import signal
import subprocess

import numpy as np
import pytest
from PIL import Image

from pathlearn import __version__
from pathlearn.agents.catalog import AGENTS
from pathlearn.envs.registry import WORLDS
from pathlearn.records.storage import load_recording
from pathlearn.render import theme
from tests.formats.samples import MAP, SCENARIO
from tests.helpers import COMMAND, python

ROADS = "from,to,cost\na,b,2\nb,c,-1\na,c,4\nz,a,1\n"


def result_of(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


# Too many of the bridge's routes nearly tie for a short run to find the very best.
@pytest.mark.parametrize("world", [name for name in WORLDS if name != "bridge"])
def test_every_world_runs_and_draws_its_plan(cli, world):
    result = result_of(cli("run", world, "--steps", 2900, "--seed", 3, "--json"))
    assert (result["optimal"], result["cost"]) == (True, pytest.approx(result["optimal_cost"]))
    assert all(isinstance(label, str) for label in result["path"])
    pixels = np.asarray(Image.open(f"{result['out']}/picture.png").convert("RGB"))[:, :640]
    assert (pixels == theme.PLAN).all(axis=2).sum() > 50


def test_output_is_never_overwritten_unasked(cli, here):
    assert cli("run", "arena").status == cli("run", "arena").status == 0
    assert len(list((here / "runs").iterdir())) == 2
    assert "converged after" in cli("run", "arena", "--out", "é x").out
    assert "--overwrite" in cli("run", "sequence", "--out", "é x").err
    assert load_recording("é x").map.kind == "arena"
    assert cli("run", "sequence", "--out", "é x", "--overwrite").status == 0


def test_the_seed_sets_the_layout_unless_that_is_set(cli):
    flags = [["--seed", 1], ["--seed", 2], ["--seed", 2, "--set", "layout_seed=1"]]
    costs = [result_of(cli("run", "arena", "--json", *each))["optimal_cost"] for each in flags]
    assert costs[0] == costs[2] != costs[1]


@pytest.mark.parametrize(("world", "agent"), [("arena-dynamic", "nnbf"), ("graph3", "dla")])
def test_resume(cli, world, agent):
    whole = result_of(
        cli("run", world, "--agent", agent, "--steps", 400, "--out", "whole", "--json")
    )
    cli("run", world, "--agent", agent, "--steps", 200, "--out", "part")
    resumed = result_of(cli("run", "--resume", "part", "--steps", 200, "--json"))
    assert load_recording("part").edges == load_recording("whole").edges
    assert (resumed["path"], resumed["regret"]) == (whole["path"], pytest.approx(whole["regret"]))
    assert "keeps its settings" in cli("run", "--resume", "part", "--seed", 5).err


def test_ctrl_c_leaves_a_playable_resumable_run(cli, here):
    (here / "impatient.py").write_text(
        "import signal\nfrom pathlearn.agents import NNBFAgent\n"
        "class Agent(NNBFAgent):\n"
        "    def observe(self, move):\n"
        "        super().observe(move)\n"
        "        if self.steps == 50: signal.raise_signal(signal.SIGINT)\n"
    )
    outcome = cli("run", "arena-dynamic", "--agent", "impatient:Agent", "--out", "run")
    assert (outcome.status, load_recording("run").steps) == (130, 50)
    assert cli("play", "run", "--export", "sheet.png").status == 0
    assert "name it: impatient:Agent" in cli("run", "--resume", "run").err
    assert (
        result_of(
            cli("run", "--resume", "run", "--agent", "impatient:Agent", "--steps", 9, "--json")
        )["steps"]
        == 59
    )


def test_kill_9_while_saving_leaves_the_earlier_run_whole(cli):
    cli("run", "arena-dynamic", "--steps", 20, "--out", "run")
    code = "import os; os.fsync = lambda _: os.kill(os.getpid(), 9)\n"
    code += "from pathlearn.cli import main; main()"
    killed = subprocess.run(
        [COMMAND[0], "-c", code, "run", "--resume", "run", "--steps", "5"], check=False
    )
    assert killed.returncode == -signal.SIGKILL
    assert result_of(cli("run", "--resume", "run", "--steps", 1, "--json"))["steps"] == 21


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run arenna", "did you mean 'arena'"),
        ("run arena --agent nnfb", "did you mean 'nnbf'"),
        ("run arena --agent missing:Class", "No module named 'missing'"),
        ("run arena --agent tests.experiments.own_agents:Broken", "boom"),
        ("run arena --set sise=4", "did you mean 'size'"),
        ("run arena --set size=big", "size must be a whole number"),
        ("run arena --set size", "KEY=VALUE"),
        ("run arena --stepz 4", "--steps"),
        ("run arena --steps -1", "--steps"),
        ("run arena --lengths exponential", "unknown option 'lengths'"),
        ("run graph2 --agent dla --set update=persuit", "did you mean 'pursuit'"),
        ("run a.map --from 2,0", "cell 2,0 is on a wall"),
        ("run a.map --from 0,0 --to 3,0", "cannot be reached"),
        ("run missing.csv", "No such file"),
        ("run roads.csv", "negative length"),
        ("run arena --out roads.csv", "cannot write"),
        ("run arena --render", "no display"),
        ("run", "name a world"),
        ("solve roads.csv", "--from"),
        ("solve roads.csv --from A", "did you mean 'a'"),
        ("solve roads.csv --from a --weight cots", "did you mean 'cost'"),
        ("solve roads.csv --from a --method dijkstra", "unknown method"),
        ("solve a.map --from 0,0 --method length-weighted", "without cycles"),
        ("play roads.csv", "not a pathlearn run"),
        ("play arena", "--manual"),
        ("play sequence --sandbox", "needs an arena"),
        ("compare arena --agents nnbf,thompson", "thompson: this agent needs"),
        ("compare arena --set ppo.gamma=1", "unknown agent in --set"),
        ("sovle", "sovle"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(cli, write, here, arguments, message):
    write(MAP, "a.map")
    write(ROADS, "roads.csv")
    status, out, err = cli(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (here / "runs").exists()


def test_solve(cli, write):
    roads = write(ROADS)
    assert result_of(cli("solve", roads, "--from", "a", "--to", "c", "--json")) == {
        "path": ["a", "b", "c"],
        "cost": 1,
    }
    assert result_of(cli("solve", roads, "--from", "a", "--to", "z", "--json")) == {
        "path": None,
        "cost": None,
    }
    assert result_of(cli("solve", roads, "--from", "a", "--json")) == {
        "distances": {"a": 0, "b": 2, "c": 1, "z": None},
        "parents": {"a": None, "b": "a", "c": "b", "z": None},
    }
    status, out, err = cli("solve", roads, "--from", "a", "--undirected", "--json")
    assert (status, json.loads(out)["negative_cycle"], json.loads(out)["cost"]) == (
        3,
        ["b", "c"],
        -2,
    )
    assert "back and forth" in err
    weighted = cli(
        "solve",
        write(ROADS.replace("-1", "4")),
        "--from",
        "a",
        "--method",
        "length-weighted",
        "--power",
        2,
        "--json",
    )
    assert result_of(weighted)["distances"]["c"] == 1.5


def test_solve_writes_tables_and_pictures(cli, write, here):
    grid = write(MAP, "a.map")
    assert result_of(cli("solve", grid, "--scenario", write(SCENARIO, "a.scen"), "--json"))[
        "costs"
    ] == pytest.approx([3.82842712])
    outcome = cli(
        "solve", grid, "--from", "0,0", "--to", "3,2", "--draw", "a.png", "--csv", "a.csv"
    )
    assert "Cost 3.828427125 by 0,0 -> 1,1" in outcome.out
    assert (np.asarray(Image.open("a.png").convert("RGB")) == theme.PLAN).all(axis=2).any()
    with (here / "a.csv").open() as file:
        assert [row["node"] for row in csv.DictReader(file)][::3] == ["0,0", "3,2"]


def test_labels_are_not_terminal_markup(cli, write):
    out = cli("solve", write("from,to,cost\n[/red],\x1b[2J,1\n"), "--from", "[/red]").out
    assert ("[/red]" in out, "\x1b" in out) == (True, False)


def test_compare_routes_settings_and_keeps_stdout_for_json(cli):
    agents = "nnbf,q-learning,tests.experiments.own_agents:Idle"
    flags = [
        "--seeds",
        2,
        "--steps",
        200,
        "--set",
        "epsilon=0.5",
        "--set",
        "size=4",
        "--set",
        "nnbf.exploration=random",
    ]
    comparison = result_of(cli("compare", "arena", "--agents", agents, *flags, "--json"))
    settings = comparison["settings"]
    assert (settings["q-learning"]["epsilon"], settings["nnbf"]["exploration"]) == (0.5, "random")
    assert (comparison["options"], len(comparison["results"])) == ({"size": 4}, 6)
    assert "P(row beats column)" in cli("compare", "arena", "--agents", agents, *flags).out


def test_list_and_version(cli):
    listed = cli("list").out
    assert all(f"  {name} " in listed for name in [*WORLDS, *AGENTS])
    assert cli("--version").out == f"pathlearn {__version__}\n"


def test_a_closed_pipe_and_an_ascii_terminal(write):
    command = [*COMMAND, "solve", write("from,to,cost\né,東京,1\n"), "--from", "é"]
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True, check=False)
    os.close(writer)
    assert (closed.returncode, "Error" in closed.stderr) == (0, False)
    assert b"\\u6771" in subprocess.check_output(
        command, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )


def test_without_the_rl_extra_one_line_says_how_to_get_it(here):
    code = """
import sys
sys.modules["torch"], sys.stderr = None, sys.stdout
from pathlearn.cli import main
for arguments in (["run", "arena"], ["list"], ["run", "arena", "--agent", "ppo"]):
    sys.argv = ["pathlearn", *arguments]
    try:
        main()
    except SystemExit as ending:
        print("exit", ending.code)
"""
    out = python(code)
    assert out.count("exit None") == 2
    assert out.endswith('pip install ".[rl]" in the pathlearn folder\nexit 2\n')


def test_the_real_files_of_the_manual(cli, data):
    room = cli(
        "run", data("movingai/room-32-32-4.map"), "--from", "13,29", "--to", "17,0", "--json"
    )
    assert result_of(room)["cost"] == pytest.approx(49.72792206)
    flags = ["--lengths", "lognormal:0.3", "--from", 1, "--to", 20, "--agent", "thompson", "--json"]
    sioux = result_of(cli("run", data("tntp/SiouxFalls_net.tntp"), *flags))
    assert (sioux["path"], sioux["cost"]) == (["1", "2", "6", "8", "7", "18", "20"], 22)
    taxis = [
        "run",
        data("csv/taxis.csv"),
        "--lengths",
        "empirical",
        "--weight",
        "fare",
        "--steps",
        500,
    ]
    taxis += ["--source-column", "pickup_zone", "--target-column", "dropoff_zone"]
    assert "line 44, column 11 (pickup_zone)" in cli(*taxis).err
    assert "skipped 50 incomplete rows" in cli(*taxis, "--skip-incomplete").err
