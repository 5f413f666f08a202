"""Small files that are easy to misread, each with the answer that a person would give."""

import json
from pathlib import Path

import pytest

from pathlearn import make_env

FOLDER = Path(__file__).parent / "misread"

# The file and the flags, the cost, and words of the note; "" where there must be none.
ANSWERS = [
    ("gmns_directed_false.csv 1 3", 5, ""),
    ("oneway_no.csv A C", 5, ""),
    ("oneway_no.csv A C --directed", 10, ""),
    ("pgrouting.csv 1 3", 5, ""),
    ("pgrouting.csv 1 4", None, ""),
    ("gmns_zero_cost.csv 1 3", 5, "took 'length'"),
    ("gmns_zero_cost.csv 1 3 --weight cost", 0, "every cost is 0"),
    ("time_of_day.csv A C", 15, "took 'duration'"),
    ("observed.csv Home Work", 10, "--lengths empirical"),
    ("observed.csv Home Work --lengths empirical", 23, ""),
    ("matrix_pandas.csv A C", 6, ""),
    ("matrix.xlsx A C", 6, ""),
    ("matrix3.csv 0 2", 6, "--kind matrix"),
    ("matrix3.csv 0 2 --kind matrix", 6, ""),
    ("matrix3.csv 0 4 --kind edges", 9, ""),
    ("grid01.txt 0,0 3,4", 13, "--kind grid"),
    ("grid01.txt 0,0 3,4 --kind grid", 13, ""),
    ("id_first.txt 10 12", 4, "from column 2 to column 3"),
    ("node_from.csv 10 12", 5, "from 'node_from' to 'node_to'"),
    ("start_end_times.csv A C", 15, "from 'pickup' to 'dropoff'"),
    ("start_end_times.csv A C --weight duration", 900, "--source-column"),
    ("uber_web.csv 1 2", 600, "from 'Origin Movement ID'"),
    ("count_line.txt 1 4", 3, "counts of nodes and edges"),
    ("count_line.txt 4 3", None, "counts of nodes and edges"),
    ("count_line.txt 4 3 --no-header", 1, "costs 1"),
    ("nx_regular.adjlist 1 4", 2, "neighbours"),
    ("hms.csv A C", 900, ""),
    ("times.xlsx A C", 900, ""),
    ("bikeshare.csv A C", 900, "'ended_at' less 'started_at'"),
    ("nfd.csv Home Work", 2, ""),
    ("case.csv Home Work", 9, "Market and market"),
    ("two_sheets.xlsx A C", 5, "took the sheet 'Edges'"),
    ("undirected.gexf C A", 5, ""),
    ("nx_default.edgelist A C", 5, ""),
    ("nx.gml A C", 5, ""),
    ("nx_node_link.json A C", 5, ""),
    ("igraph_names.graphml Home Work", 5, ""),
    ("igraph_names.graphml n0 n2", 5, ""),
    ("yed_group.graphml a c", 2, "costs 1"),
    ("padded_net.tntp 0.5,1.5 3", 5, "free_flow_time"),
    ("short_header_net.tntp 1 3", 5, "free_flow_time"),
    ("town_network_2020.tntp 0.1,0.1 3", 5, "took 1, the nearest node to 0.1,0.1"),
    ("roads.geojson 0,0 0.002,0", 5, "took 'length'"),
    ("roads.geojson C A", 5, "two-way"),
    ("maze.txt 1,1 5,3", 6, ""),
    ("maze.png 1,0 1,4", 8, ""),
]


@pytest.mark.parametrize(("question", "cost", "words"), ANSWERS)
def test_solve(cli, question, cost, words):
    name, start, goal, *flags = question.split()
    status, out, err = cli("solve", FOLDER / name, "--from", start, "--to", goal, "--json", *flags)
    assert (status, json.loads(out)["cost"]) == (0, cost)
    assert words in err if words else not err


@pytest.mark.parametrize(
    ("question", "cost"), [(q, cost) for q, cost, _ in ANSWERS if cost and "--" not in q]
)
def test_make_env(question, cost):
    name, start, goal = question.split()
    assert make_env(FOLDER / name, start=start, goal=goal).unwrapped.optimal_cost() == cost


@pytest.mark.parametrize(("name", "cost"), [("maze.txt", 6), ("maze.png", 8)])
def test_a_maze_gives_its_own_ends(cli, name, cost):
    assert json.loads(cli("solve", FOLDER / name, "--json").out)["cost"] == cost


def test_nodes_that_are_asked_for_by_name_are_answered_by_name(cli):
    file = FOLDER / "igraph_names.graphml"
    assert "Home -> Market -> Work" in cli("solve", file, "--from", "Home", "--to", "Work").out
    assert "n0 -> n1 -> n2" in cli("solve", file, "--from", "n0", "--to", "n2").out


def test_a_timetable_is_refused_by_name(cli):
    status, _, err = cli("solve", FOLDER / "stop_times.txt", "--from", "A")
    assert (status, "GTFS" in err) == (2, True)


@pytest.mark.parametrize(
    ("flags", "words"), [([], "add --undirected"), (["--undirected"], "")], ids=["one", "two"]
)
def test_a_start_that_reaches_almost_nothing(cli, write, flags, words):
    file = write("from,to,cost\n" + "".join(f"{n + 1},{n},1\n" for n in range(12)))
    err = cli("solve", file, "--from", "1", *flags).err
    assert words in err if words else not err


@pytest.mark.parametrize(
    ("name", "ends", "cost", "nodes"),
    [
        ("geojson/network.json", "8.44460166,59.48947469 8.44651,59.51392", 6375.1, 220),
        ("mazes/normal.png", "3,0 31,40", 308, 309),
        ("mazes/map.yaml", "-2.0,-0.5 2.0,0.5", 5, 101),
    ],
)
def test_public_files(cli, data, name, ends, cost, nodes):
    start, goal = ends.split()
    answer = json.loads(cli("solve", data(name), "--from", start, "--to", goal, "--json").out)
    assert (round(answer["cost"], 1), len(answer["path"])) == (cost, nodes)
