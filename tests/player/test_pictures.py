"""What a picture shows, and that it can be read."""

import itertools
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image

import pathlearn
from pathlearn import Graph, make_env
from pathlearn.player import panel
from pathlearn.player.chart import shared_axes
from pathlearn.player.story import stories_of
from pathlearn.render import theme
from pathlearn.render.layout import layout_of
from pathlearn.render.scene import Belief, Scene
from pathlearn.render.wave import Wave
from tests.player.kit import colour_at, count, notes_of, painted, record, recorded

COMMUTE = Path(__file__).parents[2] / "examples" / "commute.csv"


def rectangle(box):
    return shapely.box(box.left, box.top, box.right, box.bottom)


@pytest.mark.parametrize("runs", [1, 2, 4])
@pytest.mark.parametrize("size", [(320, 240), (600, 900), (1326, 616), (3840, 2100)])
def test_no_text_is_cropped_or_written_over_at_any_size(size, runs):
    notes, _ = notes_of(
        [recorded(), recorded("graph3", "dla", 3000)][:runs] * (runs // 2 or 1), size
    )
    for text, box, clip in notes.texts:
        room = rectangle(clip).intersection(shapely.box(0, 0, *size)).buffer(0.5)
        assert room.contains(rectangle(box)) and not text.endswith("…"), text
    for (one, box, _), (other, second, _) in itertools.combinations(notes.texts, 2):
        assert not rectangle(box).intersects(rectangle(second)), (one, other)
    assert notes.words.count("optimum") >= runs and "start" in notes.words


def test_text_grows_with_the_picture():
    small, large = (notes_of([recorded()], size)[0].texts for size in [(1000, 700), (3000, 2100)])
    assert [box.height * 3 for _, box, _ in small] == pytest.approx(
        [box.height for _, box, _ in large], rel=0.02
    )


def test_runs_side_by_side_share_their_axes_and_say_what_they_are():
    slow, fast = (record("graph2", "dla", 900, {"a": rate}) for rate in (0.03, 0.2))
    stories = stories_of([slow, fast, recorded("graph3", "thompson", 300)])
    assert [story.title for story in stories] == ["dla, a=0.03", "dla, a=0.2", "thompson"]
    assert len(set(shared_axes([story.curve() for story in stories]))) == 1
    assert len({story.title for story in stories_of([slow, slow])}) == 2
    words = notes_of([slow, recorded("graph3", "thompson", 300)], (1300, 620))[0].words
    assert {"thicker: likelier action (dla)", "sampled; thicker: shorter (thompson)"} <= set(words)


@pytest.mark.parametrize("steps", [0, 7, 600, 3000])
def test_the_chart_names_its_axes(steps):
    words = notes_of([recorded("graph3", "dla", steps)], node_labels=False)[0].words
    chart = words[words.index("plan's cost, % over the optimum") : words.index("start")]
    ticks = chart[chart.index("no plan") + 1 : -1]
    assert (chart[1], ticks[0], len(ticks) > 1, chart[-1][:5]) == ("0", "0", True, "steps")


ROADWORKS = [{"at": 40, "close": [(1, 2)], "block": [7], "scale": [(1, 4, 2.0)]}]


@pytest.mark.parametrize(
    "run",
    [
        recorded,
        lambda: record("arena", "random", 50),
        lambda: record("blocking-maze", steps=1001),
        lambda: record("four-rooms", "nnbf-route", 14, chart=True),
        lambda: record("graph3", "nnbf", 41, schedule=ROADWORKS),
    ],
)
def test_the_legend_lists_just_what_is_drawn(run):
    recording = run()
    for step, optimum in ((0, False), (recording.steps, True)):
        pixels, keys, _ = painted(recording.scene_at(step), (700, 700), optimum=optimum)
        listed = {key.colour for key in keys}
        for name in ("PLAN", "OPTIMUM", "STALE", "AGENT", "START", "GOAL", "WALL"):
            colour = getattr(theme, name)
            assert (count(colour, pixels) > 8) == (colour in listed), (name, step)
        assert len({key[1:] for key in keys}) == len(keys)


def test_an_arena_numbers_its_places_and_a_grid_its_rows_and_columns():
    assert set(map(str, range(25))) <= set(notes_of([recorded()], panel=False)[0].words)
    words = notes_of([record("dyna-maze", steps=1)], panel=False)[0].words
    assert words == [*"012345678", *"012345", "S", "G"]


def crowded_streets():
    """Two-way streets between junctions of which some nearly coincide."""
    graph = Graph.from_edges([(a, a + by, 1) for a in range(20) for by in (1, 4)])
    graph = graph.with_edges(
        np.r_[graph.sources, graph.targets], np.r_[graph.targets, graph.sources], np.ones(80)
    )
    graph.positions = np.array([((a % 4) ** 2, (a // 4) ** 1.5) for a in graph.labels], float)
    return record(graph, steps=60)


@pytest.mark.parametrize(
    "run", [crowded_streets, lambda: record(COMMUTE, "thompson", 60, start="Home", goal="Work")]
)
def test_nodes_and_their_names_cover_no_arrowhead_and_no_other_node(run):
    notes, board = notes_of([run()], panel=False)
    place = board.painters[0].place
    nodes = [
        shapely.LineString([(x - stretch, y), (x + stretch, y)]).buffer(place.radius)
        for (x, y), stretch in zip(place.pixels, place.stretch, strict=True)
    ]
    assert shapely.union_all(nodes).area == pytest.approx(sum(node.area for node in nodes))
    assert notes.words == [str(label) for label in board.scenes[0].map.graph.labels]
    assert all(
        node.contains(rectangle(text[1])) for node, text in zip(nodes, notes.texts, strict=True)
    )
    heads = shapely.union_all([shapely.Polygon(outline) for outline in notes.outlines])
    assert heads.area > 0 and not heads.intersects(shapely.union_all(nodes))


def test_a_learned_street_never_looks_unexplored():
    lengths = np.random.default_rng(0).lognormal(0, 2, 120)
    graph = Graph.from_arrays(range(120), range(1, 121), lengths)
    graph.positions = np.array([(x if y % 2 else 10 - x, y) for y, x in np.ndindex(11, 11)], float)
    scene = record(graph, steps=70, start=0, goal=120).scene_at(70)
    pixels, _, place = painted(Scene(scene.map, scene.state, scene.belief))
    middles = np.mean(place.segments(np.arange(120)), axis=0)
    blueness = np.array([colour_at(pixels, each) for each in middles]) @ (-1, 0, 1)
    assert blueness[:70].min() > 60 > 20 > blueness[70:].max()


def test_walls_outweigh_all_that_was_learned_on_a_map():
    walls = np.random.default_rng(0).random((24, 24)) < 0.15
    scene = record(walls, steps=4000, moves=8).scene_at(4000)
    belief = Belief("weight", scene.belief.values)
    pixels, _, place = painted(Scene(scene.map, scene.state, belief))
    free = np.delete(place.pixels, [scene.state.start, scene.state.goal], axis=0)
    lightness = [np.mean(colour_at(pixels, each)) for each in free]
    assert min(lightness) > 2 * np.mean(theme.WALL) and np.median(lightness) < 240


def test_a_chart_shows_what_was_seen_apart_from_what_is_assumed():
    recording = record("four-rooms", "nnbf-route", 3, chart=True)
    pixels, keys, place = painted(recording.scene_at(3))
    near_wall, far_wall, far_floor = place.camera.to_pixels([(0.2, 1.2), (9.2, 0.2), (9.2, 1.2)])
    assert [colour_at(pixels, each) for each in (near_wall, far_wall, far_floor)] == [
        theme.WALL,
        theme.UNSEEN_WALL,
        theme.PAPER,
    ]
    assert {"seen", "wall not yet seen", "plan, where unseen"} <= {key.name for key in keys}


@pytest.mark.parametrize("world", ["arena-dynamic", "dyna-maze"])
def test_the_wave_has_its_own_colours_and_legend(world):
    scene = recorded(world).scene_at(600)
    pixels, keys, _ = painted(scene, activity=Wave(scene).after(2))
    assert count(theme.PLAN, pixels) == 0 and count(theme.INK, pixels) > 50
    assert "ramp" in [key.shape for key in keys] and "plan" not in [key.name for key in keys]


def test_the_cell_that_the_agent_has_just_left_is_shown_as_seen():
    recording = recorded("four-rooms", "nnbf-route", 19, chart=True)
    for scene in map(recording.scene_at, range(1, 20)):
        assert not scene.belief.assumed[recording.edges[scene.step - 1]]


def test_every_hue_is_one_of_okabe_and_itos():
    theirs = ["E69F00", "56B4E9", "009E73", "F0E442", "0072B2", "D55E00", "CC79A7"]
    colours = [each for name, each in vars(theme).items() if name.isupper() and len(each) == 3]
    hues = {bytes(each).hex().upper() for each in colours if np.ptp(each) > 25}
    assert hues == set(theirs)


@pytest.mark.parametrize("options", [{}, {"ends": "random"}, {"layouts": range(9)}])
def test_a_loop_of_ones_own_shows_its_walks_and_episodes(options):
    env, episodes = pathlearn.record(make_env("maze", size=5, time_limit=9999, **options)), []
    rng, (_, info) = np.random.default_rng(0), env.reset(seed=0)
    for _ in range(4):
        nodes, best, is_over = [info["node"]], env.unwrapped.optimal_cost(), False
        while not is_over:
            *_, is_over, _, info = env.step(rng.choice(np.flatnonzero(info["action_mask"])))
            nodes.append(info["node"])
        episodes.append((list(itertools.pairwise(nodes)), best))
        _, info = env.reset()
    notes, board = notes_of([env.run.recording])
    scene, shown = board.scenes[0], episodes[: 3 if options else 4]
    graph, (last, best) = scene.map.graph, shown[-1]
    pairs = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    counted = last if "layouts" in options else [pair for each, _ in shown for pair in each]
    assert scene.belief.values.tolist() == [counted.count(pair) for pair in pairs]
    assert {pairs[edge] for edge in scene.belief.plan} == set(last)
    assert (scene.belief.cost, scene.state.optimal_cost) == (len(last), best)
    excess = [100 * (len(each) / best - 1) for each, best in episodes]
    assert board.stories[0].curve().excess == pytest.approx(excess)
    assert "latest episode" in notes.words and "no plan" not in notes.words


def test_where_layouts_vary_an_episodes_end_shows_that_episode():
    recording = record("maze", "nnbf-route", 200, size=13, layouts=range(9), chart=True)
    story, episodes = stories_of([recording])[0], recording.episodes()
    scenes = [story.scene_at(end) for end in episodes.ends[episodes.ends < 200]]
    assert len(scenes) > 1 and all(scene.belief.is_episode for scene in scenes)
    lengths = np.diff([0, *(scene.step for scene in scenes)])
    assert [scene.belief.cost for scene in scenes] == lengths.tolist()


def test_an_agent_that_shows_no_values_shows_where_it_walked():
    recording = record("arena", "random", 50)
    notes, board = notes_of([recording])
    walks = np.bincount(recording.edges, minlength=recording.map.graph.num_edges)
    assert board.scenes[0].belief.values.tolist() == walks.tolist()
    assert "thicker: walked more often" in notes.words


def test_a_sequence_is_judged_by_its_wrong_pairs():
    recording, seen = record("sequence"), set()
    for step in recording.episode_starts:
        scene = recording.scene_at(step)
        path = scene.map.graph.targets[scene.belief.plan]
        wrong = int((np.diff([0, *path]) != 1).sum())
        assert panel.verdict(scene).startswith(f"{wrong} wrong pair" if wrong else "optimal")
        seen.add(wrong)
    assert len(seen) > 1


def test_a_hole_is_not_filled():
    ring = shapely.box(0.3, 0.3, 0.9, 0.9).difference(shapely.box(0.48, 0.48, 0.72, 0.72))
    scene = record("arena", steps=0, obstacles=[ring], threshold=0.35).scene_at(0)
    pixels, _, place = painted(scene, node_labels=False)
    spots = place.camera.to_pixels([(0.33, 0.5), (0.5, 0.5)])
    assert [colour_at(pixels, each) for each in spots] == [theme.WALL, theme.PAPER]


@pytest.mark.parametrize("options", [{}, {"chart": True}, {"schedule": []}])
def test_a_robots_map_is_cropped_to_what_it_has_seen(tmp_path, options):
    grey = np.full((30, 40), 205, np.uint8)
    grey[10:14, 20:26] = 254
    Image.fromarray(grey).save(tmp_path / "floor.pgm")
    (tmp_path / "floor.yaml").write_text("image: floor.pgm\nresolution: 0.5\n")
    world_map = make_env(tmp_path / "floor.yaml", **options).unwrapped.world.map
    assert layout_of(world_map).box.tolist() == [[17.5, 7.5], [27.5, 15.5]]
