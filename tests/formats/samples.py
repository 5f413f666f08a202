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
