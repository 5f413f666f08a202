"""One small file of each format. Each graph has the edges 1→2 at 1.5, 2→3 at 2000 and 1→3 at 7."""

GRAPHS = {
    "edges.csv": "source,target,weight\n1,2,1.5\n2,3,2000\n1,3,7\n",
    "edges.txt": "# roads\n1 2 1.5\n2 3 2000\n1 3 7\n",
    "roads.gr": "c roads\np sp 3 3\na 1 2 1.5\na 2 3 2000\na 1 3 7\n",
    "roads.mtx": (
        "%%MatrixMarket matrix coordinate real general\n% roads\n3 3 3\n1 2 1.5\n2 3 2e3\n1 3 7\n"
    ),
    "town_net.tntp": (
        "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n\n"
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n"
        "\t1\t2\t90\t4\t1.5\t;\n\t2\t3\t90\t5\t2000;\n\t1\t3\t90\t6\t7\n"
    ),
    "roads.graphml": """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="length" attr.type="string"><default>7</default></key>
  <graph edgedefault="directed">
    <node id="1"/><node id="2"/><node id="3"/>
    <edge source="1" target="2" id="0"><data key="d0">1.5</data></edge>
    <edge source="2" target="3" id="0"><data key="d0">2000</data></edge>
    <edge source="1" target="3" id="0"/>
  </graph>
</graphml>
""",
}
# Other kinds of file, which cannot all hold just those edges.
OTHERS = {
    "a.gexf": (
        '<gexf xmlns="http://gexf.net/1.3"><graph><nodes><node id="1" label="a"/><node id="2"/>'
        '</nodes><edges><edge source="1" target="2" weight="1.5"/></edges></graph></gexf>'
    ),
    "a.gml": (
        'graph [\n node [ id 1 label "a" x 0 y 1 ]\n node [ id 2 label "b" x 1 y 1 ]\n'
        " edge [ source 1 target 2 weight 1.5 ]\n]\n"
    ),
    "a.json": (
        '{"directed": true, "nodes": [{"id": 1, "pos": [0, 1]}, {"id": 2, "pos": [1, 1]}], '
        '"edges": [{"source": 1, "target": 2, "weight": 1.5}]}'
    ),
    "vis.json": (
        '{"graph": {"nodes": {"a": {"x": 0, "y": 1}, "b": [1, 1]}, "edges": [["a", "b", 2], '
        '{"from": "b", "to": {"id": "a"}, "data": {"km": 1.5, "weight": 3, "oneway": true}}]}}'
    ),
    "rows.txt": "[[0, 4, 9], [4, 0, 2],\n [9, 2, 0]]\n",
    "costs.adjlist": "1 2,10 3,5\n2 1,10 3,1\n",
    "a.net": '*Vertices 3\n1 "a" 0 1\n2 "b" 1 1\n3 "c" 1 2\n*Arcs\n1 2 1.5\n*Edgeslist\n2 3 1\n',
    "a.edgelist": "1 2 {'weight': 1.5}\n2 3 {'weight': 2000, 'name': 'high street'}\n",
    "a.adjlist": "1 2 3\n2 3\n3\n",
    "roads.geojson": (
        '{"crs": {"properties": {"name": "CRS84"}}, "features": [{"properties": {"from": "a", '
        '"to": "b", "cost": 2, "oneway": "no"}, "geometry": {"type": "MultiLineString", '
        '"coordinates": [[[2, 48], [2.001, 48]], [[2.001, 48], [2.001, 48.001, 7]]]}}]}'
    ),
    "labelled.csv": ",a,b,c\na,0,1.5,7\nb,,0,2000\nc,7,inf,0\n",
    "matrix.txt": "0 1.5 7 2\n1.5 0 3 2\n7 3 0 1\n2 2 1 0\n",
    "grid.csv": "0,0,0,1\n1,1,0,1\n0,0,0,0\n",
    "maze.txt": "######\n#S # #\n#   G#\n######\n",
    "maze.pgm": "P2\n3 2\n255\n255 255 255\n255 0 205\n",
    "floor.yaml": "image: floor.pgm\nresolution: 0.05\norigin: [-1, -1, 0]\nnegate: 0\n",
    "world.toml": 'map = "grid.map"\nmoves = 4\nstart = [0, 0]\nundirected = true\n',
    "streets.csv": "id,source,target,cost,reverse_cost,oneway\n1,a,b,1.5,-1,yes\n2,b,c,2,3,no\n",
    "trips.csv": (
        "start_time,end_time,start_stop,end_stop\n"
        "2024-01-31 08:00:00,2024-01-31 08:10:00,a,b\n2024-01-31 23:55:00,2024-02-01 00:05:00,b,c\n"
    ),
    "clock.csv": "from,to,duration\na,b,0:10:00\nb,c,1 days 02:00:00\n",
    "counted.txt": "3 2\n1 2 5\n2 3 6\n",
}
NODES = "id,name,lon,lat\n1,a,2,48\n2,b,2.001,48\n3,c,2.001,48.001\n"
MAP = "type octile\nheight 3\nwidth 4\nmap\n..@W\n.G.W\nTS..\n"
SCENARIO = "version 1\n0\tmy map.map\t4\t3\t0\t0\t3\t2\t3.82842712\n"
ARENAS = {
    "yard.toml": (
        "bounds = [0, 0, 4, 4]\nspacing = 1\nstart = [0.5, 0.5]\ngoal = [3.5, 3.5]\n"
        "[[obstacles]]\nbox = [1, 1, 2, 3]\n[[obstacles]]\nwkt = 'POLYGON ((3 1, 4 1, 4 2, 3 1))'\n"
        "[[schedule]]\nat = 50\nremove = 0\n"
    ),
    "yard.geojson": (
        '{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": '
        '{"type": "Polygon", "coordinates": [[[2, 48], [2.001, 48], [2.001, 48.001], [2, 48]]]}}]}'
    ),
}
