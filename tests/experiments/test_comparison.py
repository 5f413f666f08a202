import csv
import json
import re

import numpy as np
import pytest
from PIL import Image

import pathlearn
from pathlearn import InputError
from pathlearn.agents import Agent, NNBFAgent
from pathlearn.experiments import compare, load_comparison, tables
from tests.experiments import own_agents

OWN = own_agents.__name__
ROADS = "from,to,cost\na,b,1\nb,c,1\na,c,5\nc,a,1\n"


class Quitter(Agent):
    """Always takes `action` at the start, and claims to have converged after `patience` steps."""

    uses = ()

    def __init__(self, env, seed=0, action=1, patience=4):
        super().__init__(env, seed)
        self.action, self.patience = action, patience

    def act(self, view):
        return 0 if view.node else self.action

    def observe(self, move):
        self.converged = self.steps >= self.patience

    greedy = act


def test_results_summaries_and_files(here):
    comparison = compare(
        "arena-dynamic", ["nnbf", "random", "nnbf"], 4, steps=700, transfer_steps=300
    )
    results = [each | {"seconds": None, "label": None} for each in comparison["results"]]
    nnbf, random, _ = comparison["summary"]
    assert results[:4] == results[8:]
    assert [each["optimal_cost"] for each in results[:4]] == [
        each["optimal_cost"] for each in results[4:8]
    ]
    assert len({each["optimal_cost"] for each in results}) == 4
    assert {each["steps"] for each in results} == {700}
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
    with (here / comparison["out"] / "results.csv").open() as file:
        assert [row["optimal"] for row in csv.DictReader(file)] == [
            str(each["optimal"]) for each in results
        ]


def test_labels_stay_text_in_every_file(here, write):
    world = write(
        "from,to,cost\n=cmd(),<script>x</script>,1\n<script>x</script>,$\\bad{$,1\n", "<i>$x^$.csv"
    )
    compare(world, ["nnbf", f"{OWN}:Broken"], 1, out="out")
    page = (here / "out" / "report.html").read_text()
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script", "<i>", "<b>boom", 'src="http'))
    assert ",'=cmd() ->" in (here / "out" / "results.csv").read_text()


@pytest.mark.parametrize("world", ["arena-dynamic", "graph2"])
def test_a_trial_is_the_run_of_the_same_seed_and_can_be_played(without_report, cli, world):
    comparison = compare(world, ["q-learning"], 1, first_seed=3, steps=2000, out="out")
    run, (trial,) = (
        pathlearn.run(world, agent="q-learning", steps=2000, seed=3),
        comparison["results"],
    )
    for name in run.result.keys() - {"seconds", "out"}:
        assert trial[name] == pytest.approx(run.result[name]), name
    assert trial["first_optimal"] <= trial["steps_to_optimal"]
    assert comparison.run("q-learning", 3).result["path"] == trial["path"]
    assert cli("play", "out/trials/q-learning-seed3.zip", "--export", "sheet.png").status == 0


@pytest.mark.parametrize(
    ("action", "schedule", "regret"),
    [
        (0, None, 0),
        (1, None, 3 * 100),
        (1, [{"at": 50, "close": [("a", "b")]}], 3 * 50),
        (0, [{"at": 50, "close": [("a", "b")]}], 5 * 50),
    ],
)
def test_an_agent_that_stops_scores_as_one_that_walks_its_plan_to_the_horizon(
    without_report, write, action, schedule, regret
):
    """The long way costs 3 too much, and waiting at a closed edge 5 a step."""
    agents = [(Quitter, {"action": action, "patience": each}) for each in (4, 1000)]
    options = {"start": "a", "goal": "c"} | ({"schedule": schedule} if schedule else {})
    stopped, walked = compare(write(ROADS), agents, 1, steps=100, options=options)["results"]
    assert (stopped["steps"], walked["steps"], stopped["regret"]) == (4, 100, regret)
    assert stopped["regret_while_learning"] == 3 * 4 * action
    for name in ("regret", "goals", "episode_cost_ratio", "history", "optimal", "steps_to_optimal"):
        assert stopped[name] == walked[name], name


def test_an_agent_that_takes_no_step_does_not_win_on_regret(without_report, write):
    class Still(own_agents.Idle):
        def learn(self, steps):
            pass

        def plan(self):
            return None

    assert compare(write(ROADS), [Still], 1, steps=100)["results"][0]["regret"] == 5 * 100


def test_an_agent_entered_twice_is_named_for_its_settings(without_report):
    agents = [
        *("q-learning(epsilon=0.5)", ("q-learning", {"epsilon": 0.25}), "q-learning"),
        *(NNBFAgent, Quitter, (Quitter, {"patience": 9})),
    ]
    settings = {
        "q-learning": {"learning_rate": 0.5},
        "q-learning (3)": {"epsilon": 1},
        Quitter: {"action": 0},
    }
    used = compare("arena", agents, 1, steps=10, settings=settings)["settings"]
    assert list(used) == [
        *(f"q-learning (epsilon={each})" for each in (0.5, 0.25, 1)),
        *("nnbf", "Quitter (patience=4)", "Quitter (patience=9)"),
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
        ({"seeds": 2.5}, "seeds must be a whole number"),
    ],
)
def test_a_bad_call_is_refused_before_anything_is_written(here, keywords, reason):
    with pytest.raises(InputError, match=reason):
        compare("arena", **{"agents": ["nnbf"]} | keywords)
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


@pytest.mark.parametrize("options", [{"ends": "random"}, {"layouts": range(5)}])
def test_each_episode_is_scored_against_its_own_optimum(without_report, options):
    class Oracle(Agent):
        def act(self, view):
            world = self.env.unwrapped.world
            edges = self.env.unwrapped.world_state.optimum
            return int(world.actions[edges[world.map.graph.sources[edges] == view.node][0]])

        greedy = act

    comparison = compare("arena", [Oracle, "random", Quitter], 2, steps=300, options=options)
    oracle, random, quitter = comparison["summary"]
    assert (oracle["episode_cost_ratio"]["high"], oracle["regret"]["high"]) == pytest.approx(
        (1, 0), abs=1e-9
    )
    assert min(random["episode_cost_ratio"]["low"], quitter["episode_cost_ratio"]["low"]) > 2
    assert oracle["beats"]["random"]["value"] == 1
    assert "steps to optimal" not in tables.summary_table(comparison)[0]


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
    last = pandas.DataFrame(comparison.curves).query("step == 400")
    assert list(last["regret"]) == [each["regret"] for each in comparison["results"][:4]]
    assert list(last["learning"]) == [False, False, True, True]


def test_ten_agents_fit_a_terminal_and_a_column_and_the_report_explains_itself(
    here, cli, monkeypatch
):
    monkeypatch.setenv("COLUMNS", "80")
    agents = ",".join(["nnbf", *(f"q-learning(epsilon=0.{each})" for each in range(1, 10))])
    flags = ["--agents", agents, "--seeds", 2, "--steps", 350, "--transfer-steps", 5, "--out", "o"]
    printed = cli("compare", "arena-dynamic", *flags).out
    assert max(map(len, printed.splitlines())) <= 80
    comparison = load_comparison("o")
    assert all(cell in printed for row in tables.summary_table(comparison) for cell in row)
    picture = Image.open("o/curves.png")
    assert picture.width / picture.info["dpi"][0] == pytest.approx(3.25, abs=0.01)
    assert "nnbf [masks]</text>" in (here / "o" / "curves.svg").read_text()
    explained = re.findall("<dt>(.*?)</dt>", (here / "o" / "report.html").read_text())
    assert {*tables.summary_table(comparison)[0][1:], "vertical line"} <= set(explained)
