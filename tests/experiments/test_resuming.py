"""A saved run is given back only if running it again would give the same."""

import functools
import importlib
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from pathlearn import Graph, InputError
from pathlearn.experiments import compare, load_comparison, provenance

pytestmark = pytest.mark.usefixtures("without_report")
RELEASED = Path(__file__).parent.parent / "released" / "saved"
ROADS = "from,to,cost\na,b,1\nb,c,1\na,c,5\n"
ENDS = {"start": "a", "goal": "c"}
CELL = """
from pathlearn.agents import Agent

ACTION = 0

class Mine(Agent):
    def __init__(self, env, seed=0, choose=lambda: ACTION):
        super().__init__(env, seed)
        self.choose = choose

    def act(self, view):
        return 0 if view.node else self.choose()

    greedy = act
"""


@pytest.fixture
def cost(write):
    """That of the last agent's plan, which is 2 by action 0 and 5 by action 1."""

    def find(*agents, **keywords):
        comparison = compare(write(ROADS), agents, 2, steps=20, options=ENDS, **keywords)
        return comparison["results"][-1]["cost"], comparison.reused

    return find


def defined(cell):
    exec(cell, scope := {"__name__": "__main__"})
    return scope["Mine"]


@pytest.mark.parametrize("out", [None, "out"])
def test_an_edited_class_runs_again_and_its_rivals_do_not(cost, here, caplog, out):
    assert cost("random", defined(CELL), out=out) == (2, 0)
    assert cost("random", defined(CELL), out=out) == (2, 4)
    assert "Reused 4 of 4 runs" in caplog.text
    assert cost("random", defined(CELL.replace("ACTION = 0", "ACTION = 1")), out=out) == (5, 2)
    (earlier,) = here.glob("**/earlier/1")
    assert "of Mine have changed" in caplog.text
    assert load_comparison(earlier)["results"][-1]["cost"] == 2
    assert load_comparison(earlier).run("Mine").result["cost"] == 2


def test_a_result_in_hand_never_plays_a_later_run(write):
    call = {"seeds": 1, "steps": 20, "options": ENDS}
    first = compare(write(ROADS), [defined(CELL)], **call)
    compare(write(ROADS), [defined(CELL.replace("ACTION = 0", "ACTION = 1"))], **call)
    with pytest.raises(InputError, match="has since been run again"):
        first.run("Mine")


def test_a_setting_that_is_code_or_an_array(cost):
    def reading(table):
        return defined(CELL), {"choose": lambda: int(table[2000])}

    table = np.zeros(4000)
    assert [cost(reading(table)), cost(reading(table))] == [(2, 0), (2, 2)]
    table[2000] = 1
    assert cost(reading(table)) == (5, 0)


@pytest.mark.parametrize("choose", ["lambda: helper.ACTION", "late"])
def test_an_edited_helper_module(cost, here, caplog, monkeypatch, choose):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    first = "import helper\n" * (choose != "late")
    late = "def late():\n    from helper import ACTION\n    return ACTION\n"
    (here / "mine.py").write_text(first + late + CELL.replace("lambda: ACTION", choose))
    (here / "helper.py").write_text("ACTION = 0")
    assert cost("mine:Mine") == (2, 0)
    (here / "helper.py").write_text("ACTION = 1")
    cost("mine:Mine")
    assert "helper.py has been edited, but Python still runs it as imported" in caplog.text
    importlib.reload(sys.modules["helper"])
    assert [cost("mine:Mine"), cost("mine:Mine")] == [(5, 0), (5, 2)]


@pytest.mark.parametrize("part", ["source_digest", "source_on_disk", "versions"])
def test_another_pathlearn_or_library(cost, monkeypatch, part):
    cost("random")
    monkeypatch.setattr(provenance, part, functools.cache(lambda *_: "another"))
    assert cost("random")[1] == 0


def test_code_that_cannot_be_read_is_never_reused(cost, caplog):
    mine = defined(CELL.replace("lambda: ACTION", "lambda: globals()['ACTION']"))
    assert [cost(mine), cost(mine)] == [(2, 0), (2, 0)]
    assert "Mine uses globals(), which cannot be checked" in caplog.text


def test_the_least_edit_of_a_world_makes_another_comparison(write):
    def optimum(world, **keywords):
        found = compare(world, ["random"], 1, steps=5, options=ENDS, **keywords)
        return found["results"][0]["optimal_cost"], found.reused

    for length in (1, 1 + 1e-12):
        graph = Graph.from_edges([("a", "b", length), ("b", "c", 1)])
        assert optimum(write(ROADS.replace("a,b,1", f"a,b,{length}"))) == (1 + length, 0)
        assert optimum(graph) == (1 + length, 0)
    assert optimum(graph)[1] == 1
    optimum(graph, out="out")
    graph.positions = np.eye(3, 2)
    with pytest.raises(InputError, match="holds a comparison with another"):
        optimum(graph, out="out")


def test_a_damaged_trial_runs_again_and_another_budget_is_refused(here):
    compare("arena", ["nnbf"], 3, out="out")
    (here / "out" / "trials" / "trial-0-1.json").write_text('{"format": "pathl')
    assert compare("arena", ["nnbf"], 3, out="out").reused == 2
    with pytest.raises(InputError, match="holds a comparison with another"):
        compare("arena", ["nnbf"], 3, steps=5, out="out")
    again = compare("arena", ["nnbf"], 1, steps=5, out="out", overwrite=True)
    assert (again["results"][0]["steps"], len(list(here.glob("out/trials/*")))) == (5, 3)


@pytest.mark.parametrize("is_finished", [True, False])
def test_a_folder_of_the_first_release_is_kept_whole_and_never_mixed_in(here, caplog, is_finished):
    shutil.copytree(RELEASED / "trials-1", here / "out" / "trials")
    if is_finished:
        shutil.copy(RELEASED / "comparison-1.json", here / "out" / "comparison.json")
        with pytest.raises(InputError, match="holds a comparison with another"):
            compare("arena", ["random"], 2, out="out")
    before = {each.relative_to("out"): each.read_bytes() for each in Path("out").rglob("*.json")}
    assert compare("arena", ["nnbf"], 2, out="out").reused == 0
    assert {name: Path("out/earlier/1", name).read_bytes() for name in before} == before
    assert str(Path("out/earlier/1")) in caplog.text
    assert compare("arena", ["nnbf"], 2, out="out").reused == 2


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_comparison_of_each_format_opens_and_shows(version):
    path = RELEASED / f"comparison-{version}.json"
    comparison = load_comparison(path)
    assert comparison == json.loads(path.read_text())
    assert [len(comparison.results), comparison.summary[0]["optimal_runs"]] == [2, 2]
    assert comparison.curves[-1]["optimal"]
    assert ("not recorded" in comparison._repr_html_()) == (version == 1)
