"""Figures, films and contact sheets."""

from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from PIL import Image

from pathlearn import Graph, InputError
from pathlearn.player.board import Board
from pathlearn.player.export import export, film, picture
from pathlearn.player.moments import film_steps, sheet_steps
from pathlearn.player.options import PictureOptions
from pathlearn.player.story import stories_of
from pathlearn.render import theme
from pathlearn.render.canvas import Box
from pathlearn.render.raster import RasterCanvas
from pathlearn.render.vector import VectorCanvas
from tests.player.kit import count, notes_of, record, recorded

SVG = "{http://www.w3.org/2000/svg}"


def svg_of(recording, folder, **options):
    export([recording], folder / "a.svg", PictureOptions(**options), overwrite=True)
    root = ElementTree.parse(folder / "a.svg").getroot()
    return root, [each.text for each in root.iter(f"{SVG}text")]


def test_a_figure_is_paths_and_text(tmp_path):
    maze = recorded("dyna-maze")
    root, words = svg_of(maze, tmp_path, step=50, size=(640, 400), wave=True)
    assert (root.get("width"), root.get("height")) == ("640pt", "400pt")
    assert not list(root.iter(f"{SVG}image")) and {"nnbf", "50", "activity"} <= set(words)
    assert "nnbf" not in svg_of(maze, tmp_path, panel=False)[1]
    assert "nnbf, step 200" in svg_of(recorded(), tmp_path, steps=(200, 200))[1]
    for name in ("a.pdf", "b.pdf"):
        export([maze], tmp_path / name, PictureOptions(panel=False))
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"/CIDFontType2" in pdf and b"/Subtype /Image" not in pdf
    assert pdf == (tmp_path / "b.pdf").read_bytes()


def test_the_two_canvases_draw_the_same_picture(tmp_path):
    ring = shapely.box(0.3, 0.3, 0.9, 0.9).difference(shapely.box(0.45, 0.45, 0.75, 0.75))
    runs = [record("arena", steps=99, obstacles=[ring], threshold=0.35), recorded("dyna-maze")]
    board, raster, vector = (
        Board(runs, PictureOptions()),
        RasterCanvas((960, 640)),
        VectorCanvas((960, 640)),
    )
    for canvas in (raster, vector):
        board.draw(canvas, 99)
    vector.save(tmp_path / "a.png")  # matplotlib makes the pixels.
    one, other = (
        np.asarray(image.convert("RGB").reduce(16), int)
        for image in (Image.fromarray(raster.to_array()), Image.open(tmp_path / "a.png"))
    )
    assert np.abs(one - other).max() < 40 and one.std() > 30


def test_edges_can_carry_lengths_probabilities_or_samples():
    recording = recorded("graph3", "dla", 3000)
    graph, values = recording.map.graph, recording.scene_at(3000).belief.values
    expected = {
        "lengths": graph.costs,
        "probabilities": values,
        "samples": np.bincount(recording.edges, minlength=graph.num_edges),
    }
    for labels, numbers in expected.items():
        options = {"panel": False, "node_labels": False, "edge_labels": labels}
        words = notes_of([recording], **options)[0].words[:-2]
        printed = {float(word.replace(",", "")) for word in words}
        assert len(words) > 0.9 * graph.num_edges
        assert all(
            np.abs(np.array([*printed]) - each).min() <= 0.0051 * max(each, 1) for each in numbers
        )


def test_odd_labels_draw(tmp_path):
    recording = record(Graph.from_edges([("Москва", "$\\x$\0", 1), ("$\\x$\0", "東京" * 500, 1)]))
    assert count(theme.PLAN, picture([recording], PictureOptions(panel=False))) > 100
    assert {"Москва", "$\\x$\\x00"} <= set(svg_of(recording, tmp_path)[1])


def test_a_films_frames_go_where_things_happen():
    recording = record(steps=15_000)
    stories, (turns, _) = stories_of([recording]), recording.learning_curve()
    change, recovery = recording.phase_starts[1], turns[-1]
    steps = np.array(film_steps(stories, 0, 15_000, 150))
    assert (steps[0], steps[-1]) == (0, 15_000) and 130 < len(steps) <= 150
    assert (steps <= recovery + 50).mean() > 0.65
    assert ((change <= steps) & (steps <= recovery)).sum() >= min(25, recovery - change)

    scenes = [recording.scene_at(step) for step in sheet_steps(stories, 0, 15_000, 5)]
    assert {change, recovery} <= {scene.step for scene in scenes}
    assert any(scene.is_optimal and scene.step < change for scene in scenes)
    assert len({(scene.step < change, scene.belief.cost) for scene in scenes}) >= 4


def test_films_and_sheets_are_written(tmp_path):
    import imageio_ffmpeg

    arena, letters, small = recorded(), record("sequence"), {"size": (401, 300)}
    export([arena], tmp_path / "a.gif", PictureOptions(steps=(295, 310), **small))
    export([letters], tmp_path / "a.MP4", PictureOptions(**small))
    export([arena, letters], tmp_path / "a.png")
    gif = Image.open(tmp_path / "a.gif")
    assert (gif.n_frames, gif.size) == (16, (401, 300))
    assert [gif.convert("RGB").getpixel((x, 0)) for x in (0, -1)] == [theme.PAPER, theme.PANEL]
    assert imageio_ffmpeg.count_frames_and_secs(tmp_path / "a.MP4")[0] > letters.steps
    sheet = Image.open(tmp_path / "a.png")
    assert sheet.size == (1600, 792) and count(theme.PLAN, sheet.crop((0, 740, 1600, 792))) > 20


def test_the_wave_is_a_film_of_sweeps():
    frames = list(film([recorded()], PictureOptions(step=299, wave=True, panel=False)))
    assert [sweep for sweep, _ in frames] == list(range(len(frames))) and len(frames) > 8
    white = [count(theme.PAPER, frame) for _, frame in frames]
    assert white[0] > white[-1] + 3000


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.avi", {}, "unknown film format '.avi'"),
        ("there.gif", {}, "exists"),
        ("a.gif", {"step": 5}, "a film has more than one step"),
        ("a.png", {"step": 601}, "no step 601: the run has 600"),
        ("a.svg", {"steps": (-1, 5)}, "no step -1"),
        ("a.svg", {"steps": (5, 1)}, "in that order"),
        ("a.svg", {"steps": 5}, "two whole numbers"),
        ("a.svg", {"steps": (1, 5), "step": 2}, "cannot go with step"),
        ("a.svg", {"size": (10, 400)}, "size must be from"),
        ("a.svg", {"panel": "no"}, "true or false"),
        ("a.svg", {"pannel": False}, "did you mean 'panel'"),
        ("a.svg", {"edge_labels": "length"}, "did you mean 'lengths'"),
        ("a.svg", {"edge_labels": "probabilities"}, "the agent keeps none"),
        ("a.svg", {"edge_labels": "draws"}, "not random"),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_nothing_is_written(tmp_path, name, options, message):
    (tmp_path / "there.gif").write_text("kept")
    with pytest.raises(InputError, match=message):
        export([recorded()], tmp_path / name, PictureOptions.of(**options))
    assert [each.read_text() for each in tmp_path.iterdir()] == ["kept"]


def test_lines_are_antialiased_and_as_wide_as_asked():
    canvas = RasterCanvas((200, 200))
    canvas.polyline([(20, 30), (140, 190)], 3, (255, 0, 0))
    red = canvas.to_array()[:, :, 0] / 255
    assert red.sum() == pytest.approx(3 * 200 + np.pi * 1.5**2, rel=0.01)
    assert len(np.unique(red)) > 4


@pytest.mark.parametrize("box", [(5, 6, 10, 9), (-9, -9, 20, 20), (15, 15, 99, 99), (40, 40, 5, 5)])
def test_no_stroke_leaves_its_part_of_the_canvas(box):
    """The tests run the kernel with its indices checked."""
    odd = [np.nan, np.inf, -np.inf, 1e300, -1e300, 1e-300, 0, 7, -3, 30]
    rows, canvas = np.random.default_rng(0).choice(odd, (3000, 5)), RasterCanvas((21, 20))
    canvas.part(Box(*box)).strokes(rows[:, :2], rows[:, 2:4], rows[:, 4], theme.PAPER)
    ys, xs = np.indices((20, 21))
    is_inside = (box[0] <= xs) & (xs < box[0] + box[2]) & (box[1] <= ys) & (ys < box[1] + box[3])
    assert np.array_equal(canvas.to_array().any(axis=2), is_inside)
