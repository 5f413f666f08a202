import gzip
import math

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from pathlearn import InputError, InputWarning, read_graph
from pathlearn.formats.movingai import read_scenario
from pathlearn.planners import shortest_paths
from tests.formats.samples import GRAPHS, MAP, SCENARIO
from tests.helpers import edge_list

SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.strip().encode(), mtime=0),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", GRAPHS)
def test_every_format_however_it_is_saved_and_named(write, name, saving):
    for called in (name, name.upper() + ".GZ", "no extension"):
        graph = read_graph(write(SAVINGS[saving](GRAPHS[name]), called))
        found = [(int(u), int(v), cost) for u, v, cost in edge_list(graph)]
        assert found == [(1, 2, 1.5), (2, 3, 2000), (1, 3, 7)]


@pytest.mark.parametrize("saving", SAVINGS)
def test_maps_and_scenarios(write, saving):
    graph = read_graph(write(SAVINGS[saving](MAP), "a.map"))
    ((start, goal, published),) = read_scenario(write(SAVINGS[saving](SCENARIO), "a.scen"), graph)
    tree = shortest_paths(graph, start)
    assert tree.distance(goal) == pytest.approx(published)
    assert tree.distance("2,1") == pytest.approx(1 + math.sqrt(2))
    assert shortest_paths(graph, "1,0").distance("2,1") == 2  # No corner is cut.
    assert (tree.distance("3,1"), shortest_paths(graph, "3,0").distance("3,1")) == (math.inf, 1)


@pytest.mark.parametrize(("name", "value"), [(name, "1.5") for name in GRAPHS])
@pytest.mark.parametrize("bad", ["", "fast"])
def test_a_bad_value_names_its_line(write, name, value, bad):
    line = GRAPHS[name][: GRAPHS[name].index(value)].count("\n") + 1
    with pytest.raises(InputError, match=f"{name}, line {line}, (column|attribute)"):
        read_graph(write(GRAPHS[name].replace(value, bad), name))


@pytest.mark.parametrize(
    "name", ["roads.gr", "roads.mtx", "town_net.tntp", "roads.graphml", "a.map"]
)
def test_a_file_that_is_cut_short(write, name):
    with pytest.raises(InputError, match=r"cut short|malformed XML"):
        read_graph(write(GRAPHS.get(name, MAP).rstrip().rpartition("\n")[0], name))


def test_code_pages(write):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read_graph(write("Zürich,Besançon,1".encode("cp1252"))).labels == (
            "Zürich",
            "Besançon",
        )
    for label, page in (("Москва", "cp1251"), ("Łódź", "cp1250"), ("東京", "cp932")):
        path = write(f"{label},b,1".encode(page))
        with pytest.raises(InputError, match="set --encoding"):
            read_graph(path)
        assert read_graph(path, encoding=page).labels[0] == label


def test_tntp_zones_positions_and_other_costs(write):
    write("Node\tX\tY\t;\n3\t5\t6\t;\n1\t1\t2\t;\n2\t3\t4\t;\n", "town_node.tntp")
    text = (
        GRAPHS["town_net.tntp"].replace("THRU NODE> 1", "THRU NODE> 3").replace("\t6\t7", "\t60\t7")
    )
    graph = read_graph(write(text, "town_net.tntp"), "length")
    assert graph.positions.tolist() == [[1, 2], [3, 4], [5, 6]]
    assert shortest_paths(graph, 1).distances.tolist() == [0, 4, 60]


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("symmetry", "sign"), [("general", 0), ("symmetric", 1), ("skew-symmetric", -1)]
)
def test_matrix_market_as_scipy_writes_it(tmp_path, form, symmetry, sign):
    matrix = np.random.default_rng(0).integers(-3, 4, (5, 5)).astype(float)
    matrix += sign * matrix.T
    scipy.io.mmwrite(tmp_path / "m.mtx", form(matrix), symmetry=symmetry)
    expected = [(u + 1, v + 1, matrix[u, v]) for u, v in np.argwhere(matrix)]
    assert sorted(edge_list(read_graph(tmp_path / "m.mtx"))) == expected


def test_graphml_as_networkx_writes_it(tmp_path):
    original = nx.MultiGraph([("北京", "b", {"weight": 2}), ("北京", "b", {"weight": 0.5})])
    nx.set_node_attributes(original, {"北京": {"x": 1.0, "y": 2.0}, "b": {"x": 3.0, "y": 4.0}})
    nx.write_graphml(original, tmp_path / "g.graphml")
    graph = read_graph(tmp_path / "g.graphml")
    assert edge_list(graph) == [
        ("北京", "b", 2),
        ("北京", "b", 0.5),
        ("b", "北京", 2),
        ("b", "北京", 0.5),
    ]
    assert graph.positions.tolist() == [[1, 2], [3, 4]]


def test_a_harmless_option_that_the_format_has_no_use_for(write):
    with pytest.warns(InputWarning, match="no use for --skip-incomplete"):
        assert (
            read_graph(write(GRAPHS["roads.gr"], "roads.gr"), skip_incomplete=True).num_edges == 3
        )


def test_a_weight_that_the_format_cannot_honour(write):
    with pytest.raises(InputError, match="drop --weight"):
        read_graph(write(GRAPHS["roads.gr"], "roads.gr"), "time")
