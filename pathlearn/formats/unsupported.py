"""Kinds of file that are not read. Each is refused by its name, with what to do."""

from pathlib import Path

from pathlearn.formats.text import begins_with, extension
from pathlearn.support.errors import InputError

_TO_CSV = "save its edges as CSV"
_TO_GEOJSON = "convert it to GeoJSON, as with ogr2ogr"
_TO_GRAPHML = "load it with networkx or igraph, and save it as GraphML"
_UNPACK = "unpack it, and name the file inside"

# A name, its extensions, what its first bytes hold, and what to do.
_OTHERS = (
    ("a Git LFS pointer", "", rb"version https://git-lfs", "fetch the file with git lfs pull"),
    ("a web page", ".html .htm", rb"<!doctype html|<html", "download the raw file"),
    ("a PDF document", ".pdf", rb"%PDF-", _TO_CSV),
    ("an old Excel workbook", ".xls", rb"\xd0\xcf\x11\xe0", "save the workbook as .xlsx or .csv"),
    ("a spreadsheet of another kind", ".ods .xlsb .numbers", None, "save it as .xlsx or .csv"),
    ("a Parquet or Arrow table", ".parquet .feather .arrow", rb"PAR1\x15|ARROW1", _TO_CSV),
    (
        "a pickle",
        ".pkl .pickle .gpickle",
        rb"\x80[\x02-\x05]",
        "load it, and pass the graph itself",
    ),
    ("a numpy archive", ".npz", None, "save the one array with numpy.save"),
    ("a MATLAB or HDF5 file", ".mat .h5 .hdf5 .omx", rb"MATLAB \d|\x89HDF", _TO_CSV),
    ("an archive", ".zip .7z .rar .tar .tgz", rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar", _UNPACK),
    (
        "packed by other means than gzip",
        ".bz2 .xz .zst",
        rb"BZh\d1AY|\xfd7zXZ|\(\xb5/\xfd",
        _UNPACK,
    ),
    ("a shapefile", ".shp .shx .dbf", rb"'\n.{1,8}\xe8\x03", _TO_GEOJSON),
    ("a GeoPackage or SQLite database", ".gpkg .sqlite .db", rb"SQLite format", _TO_GEOJSON),
    ("KML or GPX", ".kml .kmz .gpx", rb"<.*<(kml|gpx)\b", _TO_GEOJSON),
    ("Geography Markup Language", "", rb"<.*opengis\.net/gml", _TO_GEOJSON),
    ("TopoJSON", ".topojson", rb'\{.*"type"\s*:\s*"Topology"', _TO_GEOJSON),
    ("OpenStreetMap data", ".osm .pbf", rb"(<.*)?<osm\b", "save its streets as GraphML with OSMnx"),
    ("a MATSim or SUMO network", "", rb"(<.*)?<(network|net)[\s>]", _TO_CSV),
    ("a vector drawing", ".svg", rb"(<.*)?<svg\b", "save it as PNG"),
    (
        "a Graphviz drawing",
        ".dot .gv",
        rb"((//|#)[^\n]*\n\s*)*(strict\s+)?(di)?graph\b[^\n,;\[]*\s*\{",
        _TO_GRAPHML,
    ),
    (
        "a TSPLIB problem",
        ".tsp .atsp .vrp",
        rb".*\b(NODE_COORD|EDGE_WEIGHT)_SECTION",
        "save its distances as a matrix in CSV",
    ),
    ("a SteinLib problem", ".stp", rb"33D32945", _TO_CSV),
    ("a METIS graph", ".metis", None, _TO_CSV),
    (
        "a LEDA, UCINET, GDF or Tulip graph",
        ".gw .dl .gdf .tlp",
        rb"LEDA\.|dl\s+n\s*=|nodedef>",
        _TO_CSV,
    ),
    ("a graph6 or sparse6 graph", ".g6 .s6", rb">>(graph|sparse)6<<", _TO_GRAPHML),
    ("a Cytoscape network", ".cyjs .sif .xgmml", None, "export it as GraphML"),
    (
        "a DIMACS file of another problem than shortest paths",
        "",
        rb"(c\b[^\r\n]*[\r\n]+)*p (edges?|col|max|min|aux|cnf|asn|tw) \w",
        "read the .gr file, or " + _TO_CSV,
    ),
    (
        "a Moving AI scenario",
        ".scen",
        rb"version 1(\.0)?\s+\d+\s+\S+\.map",
        "a scenario goes with its map: pathlearn solve MAP --scenario FILE",
    ),
)


def refuse_other_files(path: Path, data: bytes) -> None:
    by_content = (other for other in _OTHERS if other[2] and begins_with(data, other[2]))
    by_name = (other for other in _OTHERS if extension(path) in other[1].split())
    if other := next(by_content, None) or next(by_name, None):
        raise InputError(f"this is {other[0]}; {other[3]}")
    if extension(path) == ".graph":  # Some are plain lists of edges.
        counts, *lines = [line for line in data.splitlines() if line[:1] != b"%"] or [b""]
        if counts.split()[:1] == [b"%d" % len(lines)]:
            raise InputError(f"this is a METIS graph; {_TO_CSV}, or if they are, set --kind edges")
