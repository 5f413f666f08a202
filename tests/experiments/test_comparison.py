import json
import re

import gymnasium as gym
import numpy as np
import pytest
from PIL import Image

from pathlearn import InputError
from pathlearn.agents import NNBFAgent
from pathlearn.experiments import compare, load_comparison, tables
from tests.experiments import own_agents
from tests.experiments.own_agents import Quitter

OWN = own_agents.__name__


def test_results_and_summaries(without_report):
    comparison = compare(
        "arena-dynamic", ["nnbf", "random", "nnbf"], 4, steps=500, transfer_steps=20
    )
    results = [each | {"seconds": None, "label": None} for each in comparison["results"]]
    nnbf, random, _ = comparison["summary"]
    assert results[:4] == results[8:]
    assert [each["optimal_cost"] for each in results[:4]] == [
        each["optimal_cost"] for each in results[4:8]
    ]
    assert len({each["optimal_cost"] for each in results}) == 4
    assert {each["steps"] for each in results} == {500}
    assert (
        nnbf["optimal_runs"],
        nnbf["transfer_success"]["value"],
        random["steps_to_optimal"]["value"],
    ) == (4, 1, None)
    assert {label: each["value"] for label, each in nnbf["beats"].items()} == {
        "random": 1,
        "nnbf (2)": 0.5,
    }
    assert nnbf["steps_to_recover"]["value"] == np.mean(
        sorted(each["steps_to_recover"] for each in results[:4])[1:3]
    )
    assert load_comparison(comparison["out"]) == comparison


def test_labels_stay_text_in_every_file(here, write):
    world = write(
        "from,to,cost\n=cmd(),<script>x</script>,1\n<script>x</script>,$\\bad{$,1\n", "<i>$x^$.csv"
    )
    compare(world, ["nnbf", f"{OWN}:Broken"], 1, out="out")
    page = (here / "out" / "report.html").read_text()
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script", "<i>", "<b>boom", 'src="http'))
    assert ",'=cmd() ->" in (here / "out" / "results.csv").read_text()


def test_an_entry_is_named_for_its_own_settings(without_report):
    agents = [
        *("q-learning(epsilon=0.5)", ("q-learning", {"epsilon": 0.25}), "q-learning"),
        *(NNBFAgent, Quitter, (Quitter, {"patience": 9}), "dyna-q(epsilon=0.5)"),
    ]
    settings = {
        "q-learning": {"learning_rate": 0.5},
        "q-learning (3)": {"epsilon": 1},
        Quitter: {"action": 0},
    }
    used = compare("arena", agents, 1, steps=10, settings=settings)["settings"]
    assert list(used) == [
        *(f"q-learning (epsilon={each})" for each in (0.5, 0.25, 1)),
        *("nnbf", "Quitter (patience=4)", "Quitter (patience=9)", "dyna-q (epsilon=0.5)"),
    ]
    assert [(each["epsilon"], each["learning_rate"]) for each in list(used.values())[:3]] == [
        (0.5, 0.5),
        (0.25, 0.5),
        (1, 0.5),
    ]
    assert used["Quitter (patience=9)"] == {"action": 0, "patience": 9}


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"agents": ["nnbf(3)"]}, r"NAME\(KEY=VALUE"),
        ({"agents": ["nnbf(alpha=1"]}, r"NAME\(KEY=VALUE"),
        ({"agents": ["nnbf(alfa=1)"]}, "did you mean 'alpha'"),
        ({"agents": [3]}, "a name, a class, or a pair"),
        ({"agents": Quitter}, "must be a list"),
        ({"settings": {"nnbf (2)": {}}}, "unknown agent in the settings"),
        ({"transfer_steps": 5, "options": {"ends": "random"}}, "each episode has its own"),
        ({"world": gym.Env()}, "give compare what you gave make_env"),
        ({"seeds": 2.5}, "seeds must be a whole number"),
    ],
)
def test_a_bad_call_is_refused_before_anything_is_written(here, keywords, reason):
    with pytest.raises(InputError, match=reason):
        compare(**{"world": "arena", "agents": ["nnbf"]} | keywords)
    assert not list(here.iterdir())


@pytest.mark.parametrize(
    ("world", "options", "offered"),
    [("arena", {}, []), ("graph2", {}, ["edges"]), ("arena", {"chart": True}, ["chart"])],
)
def test_an_agent_is_given_what_it_uses_of_what_is_offered(without_report, world, options, offered):
    knowing = type("Knowing", (Quitter,), {"uses": ("chart", "edges")})
    agents = [Quitter, knowing, "q-learning", own_agents.Idle]
    comparison = compare(world, agents, 1, steps=4, options=options)
    given = [row["given"] for row in comparison["summary"]]
    assert given == [[], offered, ["masks"], ["masks", *offered]]
    for table in (tables.summary_table(comparison), tables.beats_table(comparison)):
        assert [row[1] for row in table[:4:3]] == ["given", "masks"]


def test_rows_go_into_data_frames_as_the_csv_files_do(here):
    pandas = pytest.importorskip("pandas")
    comparison = compare("arena", ["nnbf", "random", f"{OWN}:Broken"], 2, steps=400, out="out")
    assert json.loads(json.dumps(comparison)) == comparison
    for name in ("results", "summary", "curves"):
        frame, saved = (
            pandas.DataFrame(getattr(comparison, name)),
            pandas.read_csv(f"out/{name}.csv"),
        )
        assert (list(frame), list(frame["given"])) == (list(saved), list(saved["given"]))
        assert len(pandas.DataFrame(comparison[name])) == len(frame)
        numbers = frame.select_dtypes(["number", "bool"])
        pandas.testing.assert_frame_equal(numbers, saved[numbers.columns])
    last = pandas.DataFrame(comparison.curves).query("step == 400")
    assert list(last["regret"]) == [each["regret"] for each in comparison["results"][:4]]
    assert list(last["learning"]) == [False, False, True, True]


def test_ten_agents_fit_a_terminal_and_a_column_and_the_report_explains_itself(
    here, cli, monkeypatch
):
    monkeypatch.setenv("COLUMNS", "80")
    agents = ",".join(["nnbf", *(f"q-learning(epsilon=0.{each})" for each in range(1, 10))])
    flags = ["--agents", agents, "--seeds", 2, "--steps", 310, "--transfer-steps", 5, "--out", "o"]
    printed = cli("compare", "arena-dynamic", *flags).out
    assert max(map(len, printed.splitlines())) <= 80
    comparison = load_comparison("o")
    assert all(cell in printed for row in tables.summary_table(comparison) for cell in row)
    picture = Image.open("o/curves.png")
    assert picture.width / picture.info["dpi"][0] == pytest.approx(3.25, abs=0.01)
    assert "nnbf [masks]</text>" in (here / "o" / "curves.svg").read_text()
    explained = re.findall("<dt>(.*?)</dt>", (here / "o" / "report.html").read_text())
    assert {*tables.summary_table(comparison)[0][1:], "vertical line"} <= set(explained)
