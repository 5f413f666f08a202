import json
import math

import pytest
import shapely

from pathlearn import InputError, InputWarning, make_agent, make_env
from pathlearn.formats.arenas import read_arena
from scripts.common import ROOT
from tests.formats.samples import ARENAS
from tests.helpers import is_optimal


def geojson(*geometries):
    features = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(each)} for each in geometries
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_toml_with_a_schedule(write, encoding):
    env = make_env(write(ARENAS["yard.toml"].replace("\n", "\r").encode(encoding), "yard.TOML"))
    assert [each.area for each in env.unwrapped.obstacles] == [2, 0.5]
    assert (env.unwrapped.start, env.unwrapped.goal) == (0, 15)
    assert is_optimal(env, make_agent("nnbf", env).learn(600).plan())
    assert len(env.unwrapped.obstacles) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("spacing", "spaceing", "did you mean 'spacing'"),
        ("= 1\n", "= \n", "line 2"),
        ("spacing = 1", "spacing = 'wide'", "spacing must be a number"),
        ("[0.5, 0.5]", "[1.5, 2]", "the start .* is inside an obstacle"),
        ("[3.5, 3.5]", "[35, 35]", "the goal .* is outside the arena"),
        ("box = [1, 1, 2, 3]", "box = [1, 1, 2]", r"obstacles\[0\] must be a box"),
        ("remove = 0", "remove = 5", r"schedule\[0\], remove: there is no obstacle 5"),
        ("bounds", "version = 2\nbounds", "upgrade"),
    ],
)
def test_toml_errors(write, old, new, message):
    with pytest.raises(InputError, match=f"yard.toml.*{message}"):
        make_env(write(ARENAS["yard.toml"].replace(old, new, 1), "yard.toml"))


def test_degrees_become_metres(write):
    # At 60° north on WGS 84, a degree is 55,800 m east and 111,412 m north.
    path = write(geojson(shapely.box(10, 59.999, 10.002, 60.001)), "block.geojson")
    env = make_env(path, start="9.9995,60", goal=(10.0025, 60)).unwrapped
    assert env.obstacles[0].bounds[2:] == pytest.approx((111.6, 222.8), rel=1e-3)
    assert env.graph.positions[env.start] == pytest.approx((-28, 111), abs=12)


@pytest.mark.parametrize(
    ("crs", "width"), [("urn:ogc:def:crs:EPSG::6668", 91.29), ("EPSG:6677", 0.001), ("?", 0.001)]
)
def test_the_crs_says_whether_coordinates_are_degrees(write, crs, width):
    document = json.loads(geojson(shapely.box(139, 35, 139.001, 35.001)))
    document["crs"] = {"type": "name", "properties": {"name": crs}}
    (block,) = read_arena(write(json.dumps(document), "a.geojson"))["obstacles"]
    assert block.bounds[2] - block.bounds[0] == pytest.approx(width, rel=1e-3)


def test_a_town_that_is_cut_at_180_degrees(write):
    halves = shapely.box(179.999, -17, 180, -16.999), shapely.box(-180, -17, -179.999, -16.999)
    path = write(geojson(*halves, shapely.Polygon()), "fiji.geojson")
    arena = read_arena(path, start="179.9985,-17", goal="-179.9985,-17")
    assert len(arena["obstacles"]) == 2
    assert math.dist(arena["start"], arena["goal"]) == pytest.approx(3 * 106.49, rel=1e-3)


def test_holes_multipolygons_and_repairs(write):
    ring = shapely.box(200, 0, 300, 100).difference(shapely.box(220, 20, 280, 80))
    bow_tie = shapely.Polygon([(320, 0), (360, 40), (360, 0), (320, 40)])
    text = geojson(
        shapely.MultiPolygon([ring, shapely.box(320, 60, 360, 100)]), bow_tie, shapely.Point(0, 0)
    )
    with pytest.warns(InputWarning) as notes:
        env = make_env(write(text, "town.geojson")).unwrapped
    assert any("repaired feature 2" in str(each.message) for each in notes)
    assert [each.area for each in env.obstacles] == [8000, 800]
    assert math.dist(*env.graph.positions[[env.start, env.goal]]) > 150
    inside = make_env(write(text, "town.geojson"), start=(230, 30), goal=(270, 70)).unwrapped
    assert inside.optimal_cost() < 80


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples").glob("*.*[ln]")), ids=lambda path: path.name
)
def test_the_examples_are_learned(path):
    env = make_env(path)
    assert is_optimal(env, make_agent("nnbf", env).learn(8000).plan())


def test_nantes(data):
    env = make_env(data("geojson/nantes_buildings.geojson"))
    plan = make_agent("nnbf", env).learn(200_000).plan()
    route = shapely.LineString(env.unwrapped.graph.positions[plan])
    assert is_optimal(env, plan)
    assert route.length > 900
    assert not shapely.intersects(route, env.unwrapped.obstacles).any()
