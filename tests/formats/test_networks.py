"""The formats of other graph programs, road networks in GeoJSON, and kinds that are not read."""

import json

import networkx as nx
import numpy as np
import pytest

from pathlearn import InputError, read_graph
from pathlearn.planners import shortest_route
from tests.formats.helpers import edges_text, read_with_notes
from tests.formats.samples import GRAPHS

WRITERS = {
    "g.gexf": nx.write_gexf,
    "g.gml": nx.write_gml,
    "g.net": nx.write_pajek,
    "g.graphml": nx.write_graphml,
    "g.json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="links"))),
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", WRITERS)
def test_what_networkx_writes(tmp_path, name, kind):
    rng, network = np.random.default_rng(0), kind()
    for u, v, cost in rng.integers(1, 7, (20, 3)).tolist():
        network.add_edge(f"é {u}", f"é {v}", weight=cost / 2)
    WRITERS[name](network, tmp_path / name)
    graph, notes = read_with_notes(tmp_path / name)
    assert edges_text(graph) == edges_text(type(graph).from_networkx(network))
    assert "took" not in notes


def test_an_osmnx_graph():
    streets = nx.MultiDiGraph([(1, 2, {"osmid": 7, "length": 30.0, "travel_time": np.float32(4)})])
    nx.set_node_attributes(streets, {1: {"x": 10, "y": 50}, 2: {"x": 10.001, "y": 50}})
    assert edges_text(read_graph(streets, "travel_time")) == "1>2:4"
    graph, notes = read_with_notes(streets)
    assert (edges_text(graph), "took 'length'" in notes) == ("1>2:30", True)
    assert graph.index("10.0009,50.0001") == 1
    with pytest.raises(InputError, match="longitude, first"):
        graph.index("50,10")


GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<graph defaultedgetype="directed"><nodes>
<node id="0" label="Home"><viz:position x="1" y="2"/></node>
<node id="1" label="Work"><viz:position x="3" y="4"/></node></nodes><edges>
<edge source="0" target="1" weight="2"/><edge source="1" target="0"/></edges></graph></gexf>"""
GRAPHML = """<graphml xmlns:my="urn:my" xmlns:y="urn:y"><key id="g" for="node"/>
<key id="i" for="node" attr.name="x"/><key id="f" for="node" attr.name="x"/>
<key id="y" for="node" attr.name="y"/><key id="w" for="edge" attr.name="weight"/>
<graph edgedefault="directed">
<node id="0"><data key="i">1</data><data key="y">2</data>
<data key="g"><y:NodeLabel>Home</y:NodeLabel><my:edge source="0" target="9"/></data></node>
<node id="1"><data key="f">3.0</data><data key="y">4</data>
<data key="g"><y:NodeLabel>Work<y:LabelModel/></y:NodeLabel></data></node>
<edge source="0" target="1"><data key="w">2</data></edge>
<edge source="1" target="0"><data key="w">1</data></edge></graph></graphml>"""
GML = """Creator "someone"\ngraph\n[ directed 1
node [ id 0 label "Home" Longitude 1 Latitude 2 ] node [ id 1 label "Work" Longitude 3 Latitude 4 ]
edge [ source 0 target 1 value 2 ] edge [ source 1 target 0 value 1 ] ]"""
D3 = """{"directed": true, "nodes": [{"name": "Home", "x": 1, "y": 2}, {"name": "Work", "x": 3,
"y": 4}], "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 0, "value": 1}]}
"""
PAJEK = '% Roads\n*Vertices 2\n1 "Home" 1 -2\n2 "Work" 3 -4\n*Arcs\n1 2 2 c Red\n*Arcslist\n2 1\n'


@pytest.mark.parametrize("text", [GEXF, GRAPHML, GML, D3, PAJEK], ids=lambda text: text[:5])
def test_names_and_positions_as_other_programs_write_them(write, text):
    graph = read_graph(write(text, "graph"))
    assert (graph.num_edges, graph.positions.tolist()) == (2, [[1, 2], [3, 4]])
    assert shortest_route(graph, "Home", "Work").cost == 2
    assert shortest_route(graph, "Work", "Home").cost == 1


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("*Vertices 3\n*Arcs\n1 2 5\n*Edges\n2 3\n", "1>2:5 2>3:1 3>2:1"),
        (
            '<gexf><graph mode="dynamic"><edges><edge id="0" source="a" target="b" start="2020"/>'
            '<edge id="0" source="a" target="b" type="directed" weight="3"/>'
            "</edges></graph></gexf>",
            "a>b:1 a>b:3 b>a:1",
        ),
        ("*Vertices 2\n*Matrix\n0 2.5\n0.0 0\n", "1>2:2.5"),
        (
            "graph [ node [ id 1 ] edge [ source 1 target 1 ] edge [ source 1 target 1 ] ]",
            "1>1:1 1>1:1",
        ),
        ("*Vertices 3 1\n*Matrix\n2 3\n", "1>2:2 1>3:3"),
        ('*Vertices 2\n0 "a"\n1 "b"\n*Arcs\n0 1 [1-4]\n', "a>b:1"),
        (
            "graph [ Creator Gephi directed 1 node [ id 1 ] node [ id 2 ]\n"
            "edge [ source 1 target 2 weight 1e-05 ] ]",
            "1>2:1e-05",
        ),
        (
            '<gexf><graph><edges><edge source="a" target="b"><attvalues>'
            '<attvalue id="length" value="7"/></attvalues></edge></edges></graph></gexf>',
            "a>b:7 b>a:7",
        ),
        ('{"vertices": ["a", "b"], "directed": true, "edges": [["a", "b", 5]]}', "a>b:5"),
        ('{"elements": {"edges": [{"data": {"source": 1, "target": 2}}]}}', "1>2:1 2>1:1"),
        (
            '{"options": {"type": "directed"}, "nodes": [{"key": "a"}, {"key": "b"}], "edges": '
            '[{"source": "a", "target": "b", "attributes": {"weight": 5}}]}',
            "a>b:5",
        ),
        (
            '[{"from": 1, "to": 2, "km": 5, "oneway": true}, {"from": 2, "to": 3, "km": 6}]',
            "1>2:5 2>3:6 3>2:6",
        ),
        ("[['a', 'b', 5], ['b', 'c', 6]]", "a>b:5 b>c:6"),
        ("1\t2,10\t3,5\n2\t1,10\t3,1\n3\t1,5\n", "1>2:10 1>3:5 2>1:10 2>3:1 3>1:5"),
        ("a -> b 5\nb <-> c 3\n", "a>b:5 b>c:3 c>b:3"),
        ("LINK,ID,A,B,Length\n1,1,1,2,6\n2,2,1,3,4\n3,3,2,1,6\n", "1>2:6 1>3:4 2>1:6"),
        ("from,to,distance,cost\na,b,5,\nb,c,6,\na,c,7,90\n", "a>b:5 a>c:7 b>c:6"),
        ("from,to,free_speed,lanes\na,b,50,2\n", "a>b:1"),
        ("from,to,km,is_one_way_street\na,b,5,0\n", "a>b:5 b>a:5"),
        ("a b {'weight': np.float64(2.5), 'name': 'x y'}\n", "a>b:2.5"),
        ("(0, 0) (0, 1) {}\n", "(0, 0)>(0, 1):1"),
        (
            GRAPHS["town_net.tntp"]
            .replace("\t", "    ")
            .replace("free_flow_time", "Free Flow Time"),
            None,
        ),
        (GRAPHS["town_net.tntp"].replace("free_flow_time\t;", "fftt (min)\t;\t."), None),
        (GRAPHS["town_net.tntp"].replace("METADATA>\n\n", "METADATA> "), None),
        (GRAPHS["roads.mtx"].replace("real", "unsigned-integer"), None),
    ],
)
def test_dialects(write, text, edges):
    assert edges_text(read_graph(write(text, "graph"))) == (edges or "1>2:1.5 1>3:7 2>3:2000")


def roads(*lines, **more):
    features = [
        {"properties": properties, "geometry": {"type": "LineString", "coordinates": points}}
        for points, properties in lines
    ]
    return json.dumps({"type": "FeatureCollection", "features": features} | more)


def test_lines_meet_at_any_shared_vertex_and_share_out_their_cost(write):
    street = [[200, 0, 9], [203, 0, 9], [204, 0, 9]], {"minutes": 8, "oneway": "yes"}
    path = write(roads(street, ([[203, 0], [203, 5]], {"minutes": 1, "oneway": None})), "a.json")
    assert shortest_route(read_graph(path), "200,0", "203,5").cost == 8
    assert shortest_route(read_graph(path, "minutes"), "200,0", "203,5").cost == 7
    assert shortest_route(read_graph(path), "203,5", "204,0").cost == 6
    assert shortest_route(read_graph(path), "203,5", "200,0").path is None


@pytest.mark.parametrize(
    "properties",
    [{"tags": {"oneway": "yes"}}, {"other_tags": '"oneway"=>"yes"'}, {"junction": "roundabout"}],
)
def test_one_way_streets_as_converters_of_openstreetmap_write_them(write, properties):
    text = roads(([[200, 0], [201, 0]], properties), ([[201, 0], [202, 0]], {}))
    assert read_graph(write(text, "a.json")).num_edges == 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,cost,status\na,b,1,open\nb,c,1,closed\n", "did not use 'status'"),
        ("from,to,cost,blocked\na,b,1,0\nb,c,1,1\n", "did not use 'blocked'"),
        ('{"links": [{"source": 1, "target": 2, "weight": 1, "length": 7}]}', "--weight: length"),
    ],
)
def test_what_could_change_the_answer_is_not_dropped_in_silence(write, text, words):
    assert words in read_with_notes(write(text, "graph"))[1]


@pytest.mark.parametrize(
    ("lines", "crs"),
    [
        ([[[179.999, 60], [180, 60]], [[-180, 60], [-179.999, 60]]], None),
        ([[[0, 8399737.89], [222.639, 8399737.89]]], "EPSG:3857"),
    ],
)
def test_roads_are_measured_on_the_globe(write, lines, crs):
    text = roads(*((line, {}) for line in lines), crs=crs and {"properties": {"name": crs}})
    route = shortest_route(read_graph(write(text, "a.geojson")), lines[0][0], lines[-1][-1])
    assert route.cost == pytest.approx(111.195, rel=1e-4)  # A thousandth of a degree of arc.


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.csv", "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS"),
        ("a.csv", "\n<!DOCTYPE html>\n<html>", "a web page"),
        ("a.txt", "digraph G {\n a -> b\n}\n", "Graphviz"),
        ("a.xml", '<?xml version="1.0"?>\n<osm version="0.6">', "OpenStreetMap"),
        ("a.xml", '<?xml version="1.0"?>\n<network name="x">', "MATSim"),
        ("a.xml", '<?xml version="1.0"?>\n<shop/>', "not GraphML or GEXF"),
        ("a.txt", "NAME: a\nTYPE: TSP\nNODE_COORD_SECTION\n1 2 3\n", "TSPLIB"),
        ("a.col", "c colouring\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("a.graph", "3 3\n2 3\n1 3\n1 2\n", "METIS"),
        ("a.json", '{"a": {"b": 1}}', "neither GeoJSON"),
        ("a.yaml", "a: 1\n", "not a ROS map"),
        ("a.zip", b"PK\3\4", "an archive"),
        ("a.shp", b"\0\0'\n", "a shapefile"),
        ("a_trips.tntp", "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 6\nOrigin 1\n", "table of trips"),
    ],
)
def test_other_kinds_are_refused_by_name(write, name, content, kind):
    with pytest.raises(InputError, match=kind):
        read_graph(write(content, name))
