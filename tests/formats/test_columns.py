"""Which columns hold the ends, the cost and the direction."""

import pytest

from pathlearn import InputError, read_graph
from tests.formats.helpers import edges_text, read_with_notes


def table(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    ("text", "edges", "words"),
    [
        ("FNODE_,TNODE_,LENGTH / 1,2,3", "1>2:3", "'FNODE_' to 'TNODE_'"),
        ("link_id,a_node,b_node,distance / 7,1,2,3", "1>2:3", "'a_node' to 'b_node'"),
        ("VendorID,PULocationID,DOLocationID,trip_distance / 9,1,2,3", "1>2:3", "PULocationID"),
        ("o_zone_id,d_zone_id,minutes / 1,2,3", "1>2:3", "o_zone_id"),
        ("km,City B,City A / 3,y,x", "x>y:3", "'City A' to 'City B'"),
        ("source,from,to,cost / osm,a,b,3", "a>b:3", "'from' to 'to'"),
        ("u,v,key,from,to,length / 2,1,0,1,2,3", "1>2:3", "'from' to 'to'"),
        ("from,to,start,end,cost / a,b,1,2,3", "a>b:3", "'from' to 'to'"),
        ("edge_id,p,q,cost / 1,1,2,5 / 2,2,7,6 / 3,1,7,9", "1>2:5 1>7:9 2>7:6", "'p' to 'q'"),
        ("day,p,q,cost / 2024-01-01,a,b,1 / 2024-01-02,b,c,2", "a>b:1 b>c:2", "'p' to 'q'"),
        ("road,p,q,cost / A1,a,b,1 / A2,b,c,2", "a>b:1 b>c:2", "'p' to 'q'"),
        ("road,from,onto,cost / A1,a,b,1 / A2,b,c,2", "a>b:1 b>c:2", "'from' to 'onto'"),
        ("user,item,rating,timestamp / 1,70,4,964982703", "1>70:4", "'user' to 'item'"),
        ("0 a b / 1 b c / 2 a c", "a>b:1 a>c:1 b>c:1", "column 2 to column 3"),
        ("1 2 4 9 / 2 3 2 9 / 3 4 3 9", "1>2:4 2>3:2 3>4:3", "column 1 to column 2"),
        ("3 2 / 1 2 5 / 2 3 6", "1>2:5 2>3:6", "a count"),
        ("3 / 2 / 0 1 0.5 / 1 2 0.25", "0>1:0.5 1>2:0.25", "a count"),
        ("3 3 2 / 1 2 5 / 2 3 6", "1>2:5 2>3:6", "counts of nodes and edges"),
        ("x,y,z / a,b,3", "a>b:3", "took 'z'"),
        ("s,t,d / 1.1,1.2,3", "1.1>1.2:3", "'s' to 't'"),
        ("link_id,from,to / 7,a,b", "a>b:1", "every edge costs 1"),
        ("from,to,lanes,length_m / a,b,2,30", "a>b:30", "took 'length_m'"),
        ("from,to,time,km / a,b,2024-01-01 08:00,3", "a>b:3", ""),
        ("from,to,cost,length / a,b,,3", "a>b:3", "took 'length'"),
        ("1 2 1082040961 / 2 3 1082155839", "1>2:1.08204e+09 2>3:1.08216e+09", "Unix times"),
    ],
)
def test_ends_and_costs(write, text, edges, words):
    graph, notes = read_with_notes(write(table(text)))
    assert edges_text(graph) == edges
    assert words in notes if words else not notes


def test_a_column_is_passed_over_only_if_all_of_it_is_zero(write):
    rows = "".join(f"{n},{n + 1},0,7\n" for n in range(900))
    assert read_graph(write(f"u,v,cost,length\n{rows}1,5,2,7\n")).costs.sum() == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1,y1,x2,y2,cost / 0.5,0.5,1.5,1.5,2", "--source-column"),
        ("0.5 0.25 1.5 1.75 / 1.5 1.75 2.5 3.5", "--source-column"),
        ("1 3 2 9 / 2 1 3 9 / 3 2 1 9", "--source-column"),
        ("from,to,miles,seconds / a,b,1,2", "set --weight.*miles, seconds"),
        ("id,lat,lon / 1,50.5,10.5", "a table of nodes.*--nodes"),
        ("Id,Label / 1,Home", "a table of nodes"),
        ("9 7 / 1 2 5 / 2 3 6", "does not fit the 2 edges"),
        ("a b c / b c / c a d e / d a b", "--kind adjlist"),
        ("from,to,cost / a,b,NA", "--skip-incomplete"),
    ],
)
def test_a_guess_without_evidence_is_a_question(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(table(text)))


@pytest.mark.parametrize(
    ("heading", "forward", "both", "backward"),
    [
        ("oneway", "yes", "no", "-1"),
        ("One-Way", "True", "", "reversed"),
        ("oneway", "F", "B", "T"),
        ("ONEWAY", "FT", "", "TF"),
        ("one_way", "1", "2", "-1"),
        ("is_oneway", "t", "f", "-1.0"),
        ("directed", "1", "0", "-1"),
        ("is_bidirectional", "0", "1", "-1"),
        ("two_way", "N", "Y", "backward"),
        ("direction", "1", "0", "-1"),
        ("Direction", "One way", "Both directions", "Backward"),
        ("DIR_TRAVEL", "F", "B", "T"),
    ],
)
def test_directions_in_their_usual_spellings(write, heading, forward, both, backward):
    text = f"from,to,cost,{heading} / a,b,1,{forward} / b,c,2,{both} / c,d,3,{backward}"
    graph, notes = read_with_notes(write(table(text)))
    assert (edges_text(graph), notes) == ("a>b:1 b>c:2 c>b:2 d>c:3", "")


@pytest.mark.parametrize(
    ("heading", "value"), [("oneway", "alternating"), ("direction", "NB"), ("direction", "0")]
)
def test_a_direction_that_is_not_understood(write, heading, value):
    graph, notes = read_with_notes(write(table(f"from,to,cost,{heading} / a,b,1,{value}")))
    assert edges_text(graph) == "a>b:1"
    assert f"did not understand '{value}' in '{heading}'" in notes


@pytest.mark.parametrize(
    ("rows", "edges"),
    [
        ("a,b,2,False / b,a,2.01,False / b,c,1,True", "a>b:2 b>a:2.01 b>c:1"),
        ("a,b,2,no / b,a,2,no / b,c,1,no", "a>b:2 b>a:2 b>c:1 c>b:1"),
        ("a,b,2,no / b,a,9,no / b,c,1,no", "a>b:2 a>b:9 b>a:2 b>a:9 b>c:1 c>b:1"),
        ("a,b,2,no / b,a,9,yes", "a>b:2 b>a:2 b>a:9"),
    ],
)
def test_a_way_that_is_listed_already_gains_no_copy(write, rows, edges):
    assert edges_text(read_graph(write(table(f"u,v,length,oneway / {rows}")))) == edges


@pytest.mark.parametrize(
    ("text", "weight", "edges"),
    [
        ("cost,rcost / a,b,1,2 / b,c,3,", None, "a>b:1 b>a:2 b>c:3"),
        ("time_ab,time_ba / a,b,1,2 / b,c,-1,4", None, "a>b:1 b>a:2 c>b:4"),
        ("length,cost,reverse_cost / a,b,7,1,2 / b,c,8,-3,3", "length", "a>b:7 b>a:7 c>b:8"),
        ("cost,reverse_cost,cost_s,reverse_cost_s / a,b,1,1,5,6", "cost_s", "a>b:5 b>a:6"),
        ("cost,reverse_cost,oneway / a,b,1,2,yes / b,c,3,4,", None, "a>b:1 b>c:3 c>b:4"),
        ("cost / a,b,-1", None, "a>b:-1"),
    ],
)
def test_reverse_costs(write, text, weight, edges):
    assert edges_text(read_graph(write(table(f"source,target,{text}")), weight)) == edges


@pytest.mark.parametrize(
    ("columns", "seconds"),
    [
        ("duration / 26:03:04.5", 93784.5),
        ("duration / 0 days 00:10:00", 600),
        ('duration / "1 day, 0:00:01"', 86401),
        ("duration / PT1H30S", 3630),
        ("duration / 1:30", 5400),
        ("time (mm:ss) / 1:30", 90),
        ("time (h:mm) / 1:30", 5400),
        ("departure,arrival / 23:50,0:05", 900),
        ("depart,arrive / 11:50 AM,12:05 PM", 900),
        ('start,end / 31 Jan 2024 23:55,"February 1, 2024 12:05 AM"', 600),
        ("start_time,end_time / 100,160", 60),
        ("Start Date,End Date / 01/02/2024 23:55,02/02/2024 00:05", 600),
        ("starttime,stoptime / 2/1/2024 11:55:00 PM,2/2/2024 12:05:00 AM", 600),
        ("Departure,Return / 2024-03-31T01:55:00+01:00,2024-03-31T03:05:00+02:00", 600),
    ],
)
def test_durations_are_in_seconds(write, columns, seconds):
    text = "from,to," + columns.replace(" / ", "\na,b,")
    assert read_graph(write(text)).costs.tolist() == [seconds]


def test_a_trip_that_ends_before_it_starts(write):
    path = write(table("from,to,start_time,end_time / a,b,9:00,8:59 / a,b,9:00,9:01"))
    with pytest.raises(InputError, match=r"line 2.*ends before it starts"):
        read_graph(path)
    assert edges_text(read_graph(path, skip_incomplete=True)) == "a>b:60"


@pytest.mark.parametrize(
    ("edges", "nodes", "text"),
    [
        ("link.csv", "node.csv", "zone,node_id,x_coord,y_coord / 1,2,3,4 / 1,1,1,2 / 2,9,0,0"),
        ("Town-Edges.tsv", "town-nodes.tsv", "osmid\ty\tx / 1\t2\t1 / 2\t4\t3"),
        (
            "a.connections.csv",
            "a.stations.csv",
            "id;latitude;longitude / 1.0;2,000;1,0 / 2.0;4,000;3,0",
        ),
        ("edges.txt", "nodes.txt", "1 1 2 / 2 3 4"),
    ],
)
def test_a_node_table_beside_the_edges(write, edges, nodes, text):
    path = write(table("from,to,cost / 1,2,5"), edges)
    write(table(text), nodes)
    graph, notes = read_with_notes(path)
    assert (graph.positions.tolist(), notes) == ([[1, 2], [3, 4]], "")


def test_a_node_table_blocks_its_edges_only_if_it_was_named(write):
    path, nodes = write(table("from,to,cost / 1,2,5")), write(table("id,x,y / 1,0,0"), "nodes.csv")
    graph, notes = read_with_notes(path)
    assert (graph.positions, notes) == (None, "took no positions from nodes.csv: it lacks node 2")
    with pytest.raises(InputError, match=r"nodes\.csv: it lacks node 2"):
        read_graph(path, nodes=nodes)


def test_gmns(data):
    graph = read_graph(data("gmns/link.csv"))
    flags = [line.split(",")[4] for line in data("gmns/link.csv").read_text().splitlines()[1:]]
    assert graph.num_edges == flags.count("1") + 2 * flags.count("0")
    assert graph.positions[graph.index(1)].tolist() == [322754, 4698346]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("from,to,distance / a,b,4 km / b,c,300 m", r"column 3 \(distance\): '4 km'"),
        ("from,to,toll,distance_km / a,b,1,4km / b,c,2,3km", r"column 4 \(distance_km\): '4km'"),
        ("from,to,walking time / a,b,1 h 5 min / b,c,3 min", r"column 3 .*: '1 h 5 min'"),
        ("from,to,cost / a,b,$4 / b,c,$3", r"column 3 \(cost\): '\$4'"),
    ],
)
def test_costs_with_units_are_refused_by_their_cause_and_place(write, text, place):
    with pytest.raises(InputError, match=f"line 2, {place} is not a number; .*leave the unit out"):
        read_graph(write(table(text)))


def test_a_column_with_units_does_not_hide_one_without(write):
    path = write(table("from,to,maxlength,length_m / a,b,12 m,40"))
    assert edges_text(read_graph(path)) == "a>b:40"
