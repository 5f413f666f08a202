"""GeoJSON lines as a road network: each vertex is a node, and lines meet where they share one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pathlearn.formats.attributes import as_cell, columns_of
from pathlearn.formats.coordinates import great_circle_metres, is_planar
from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.geojson import Feature, crs_of, features_of, malformed, points_of
from pathlearn.formats.markup import parse_json
from pathlearn.formats.numbers import is_missing
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.columns import Column
from pathlearn.formats.tables.costs import Cost
from pathlearn.formats.tables.directions import BOTH, CLOSED, FORWARD, lay_out
from pathlearn.formats.tables.headings import COSTS, SOURCE, TARGET
from pathlearn.formats.tables.traffic import Traffic, choose_traffic
from pathlearn.formats.text import decode
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit
from pathlearn.support.text import label_text
from pathlearn.support.types import Array

_MEASURED = "geometry"  # The weight that asks for the lines' own lengths.
_WEB_MERCATOR, _WEB_RADIUS = re.compile(r"\b(3857|900913|102100)\b"), 6_378_137.0


def read_roads(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    document = parse_json(decode(data, options.encoding))
    features = [*map(_with_osm_tags, features_of(document, "LineString"))]
    if not features:
        raise InputError(
            "there is no LineString to be a road; open polygons as an arena, with run or make_env"
        )
    points, line_of, feature_of = _vertices(features)
    crs = crs_of(document)
    is_flat = is_planar(points, crs, options.planar)
    if not is_flat:  # Lines that are cut at 180° meet again.
        points[points[:, 0] == -180, 0] = 180
    places, nodes = np.unique(points + 0.0, axis=0, return_inverse=True)
    steps = np.flatnonzero((line_of[:-1] == line_of[1:]) & (nodes[:-1] != nodes[1:]))
    sources, targets, owners = nodes[steps], nodes[steps + 1], feature_of[steps]
    lengths, unit = _lengths(places[sources], places[targets], is_flat, crs)

    columns = columns_of([each.properties for each in features])
    traffic = _traffic(features, columns, unit, options)
    # A cost that is given for a whole line is shared among its segments, by their lengths.
    shares = lengths / np.bincount(owners, lengths, len(features))[owners].clip(1e-300)
    graph = Graph(
        tuple(map(tuple, places.tolist())),
        sources,
        targets,
        lengths if traffic.costs is None else traffic.costs[owners] * shares,
        positions=places,
    )
    bounds = np.searchsorted(feature_of, np.arange(len(features) + 1))
    graph.names = _junction_names(graph, features, columns, nodes[[bounds[:-1], bounds[1:] - 1]])
    back_costs = None if traffic.back_costs is None else traffic.back_costs[owners] * shares
    return lay_out(EdgeRows(graph), np.asarray(traffic.ways)[owners], back_costs)


def _with_osm_tags(feature: Feature) -> Feature:
    """Bring out what OpenStreetMap's tags say of direction, wherever a converter has put them."""
    properties = feature.properties
    nested = properties.get("tags", properties.get("other_tags"))
    if isinstance(nested, str):
        nested = dict(re.findall(r'"(oneway|junction)"=>"([^"]*)"', nested))
    tags = (nested if isinstance(nested, dict) else {}) | properties
    oneway = tags.get("oneway")
    if oneway is None and tags.get("junction") == "roundabout":
        oneway = "yes"
    return (
        feature if oneway is None else feature._replace(properties=properties | {"oneway": oneway})
    )


def _vertices(features: Sequence[Feature]) -> tuple[Array, Array, Array]:
    """Return every point, with the numbers of its line and of its feature."""
    lines: list[Array] = []
    owners: list[int] = []
    for number, feature in enumerate(features):
        with malformed(feature.name):
            lines += [points_of(part) for part in feature.parts]
            if not all((np.abs(line) < 1e15).all() for line in lines[len(owners) :]):
                raise ValueError("one is out of range or not a number")
        owners += [number] * len(feature.parts)
    line_of = np.repeat(np.arange(len(lines)), [*map(len, lines)])
    check_limit("nodes", len(line_of))
    return np.concatenate(lines), line_of, np.array(owners)[line_of]


def _lengths(starts: Array, ends: Array, is_flat: bool, crs: str | None) -> tuple[Array, str]:
    if is_flat and not _WEB_MERCATOR.search(crs or ""):
        return np.hypot(*(ends - starts).T), "the unit of the coordinates"
    if is_flat:  # Its own metres are too long by half in most of Europe.
        starts, ends = (
            np.degrees(np.column_stack([x, 2 * np.arctan(np.tanh(y / 2))]))
            for x, y in (starts.T / _WEB_RADIUS, ends.T / _WEB_RADIUS)
        )
    return great_circle_metres(starts, ends), "metres"


def _traffic(
    features: Sequence[Feature], columns: Sequence[Column], unit: str, options: FileOptions
) -> Traffic:
    """Return each feature's ways, and its costs if a property gives them."""

    def cells_of(column: Column) -> list[str]:
        return [as_cell(each.properties.get(column.title)) for each in features]

    def guess(rest: Sequence[Column]) -> Cost | None:
        if is_measured:
            return None
        for column in (each for name in COSTS for each in rest if each.name == name):
            is_full = column.holds_numbers and not any(map(is_missing, cells_of(column)))
            is_stroke = column.name == "weight" and any(each.name == "opacity" for each in rest)
            if is_full and not (column.is_all_zero or is_stroke):
                note(f"took {column} as the cost (change with --weight, or --weight {_MEASURED})")
                return Cost(column)
        note(f"took each line's length as its cost, in {unit} (change with --weight)")
        return None

    is_measured = options.weight == _MEASURED
    chosen = choose_traffic(
        columns, (), guess, replace(options, weight=None) if is_measured else options
    )
    cells = {column: cells_of(column) for column in chosen.columns}
    lacking = np.zeros(len(features), bool)
    for column in chosen.required if options.skip_incomplete else ():
        lacking |= [*map(is_missing, cells[column])]
        stand_in = next((cell for cell in cells[column] if not is_missing(cell)), "0")
        cells[column] = [stand_in if is_missing(cell) else cell for cell in cells[column]]
    if lacking.any():
        note(f"skipped {lacking.sum()} lines that have no cost")

    traffic = chosen.read(
        cells, lambda row, column: f"{features[row].name}, property {column}", options, unsaid=BOTH
    )
    if traffic.ways is None and not (options.directed or options.undirected):
        note("took every line as two-way (change with --directed)")
    unsaid = FORWARD if options.directed else BOTH
    ways = np.where(lacking, CLOSED, unsaid if traffic.ways is None else traffic.ways)
    return traffic._replace(ways=ways)


def _junction_names(
    graph: Graph, features: Sequence[Feature], columns: Sequence[Column], ends: Array
) -> list[str] | None:
    """Name the ends of each line by properties such as from and to."""
    titles = [
        [e.title for e in columns if pattern.fullmatch(e.name)] for pattern in (SOURCE, TARGET)
    ]
    if not all(titles):
        return None
    names = [*map(label_text, graph.labels)]
    for (title, *_), nodes in zip(titles, ends.tolist(), strict=True):
        for feature, node in zip(features, nodes, strict=True):
            names[node] = as_cell(feature.properties.get(title)) or names[node]
    return names
