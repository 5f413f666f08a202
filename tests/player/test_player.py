"""The player, driven by posted events."""

import numpy as np
import pygame
import pytest
import shapely
from PIL import Image

from pathlearn import Graph, InputError, make_env
from pathlearn.player import panel
from pathlearn.player.export import export, image_of, picture
from pathlearn.player.live import LivePlayer
from pathlearn.player.manual import ManualPlayer
from pathlearn.player.replay import Player
from pathlearn.player.sandbox import SandboxPlayer
from pathlearn.records.training import Training
from pathlearn.render import theme
from pathlearn.render.fonts import lettering
from pathlearn.render.raster import RasterCanvas
from tests.envs.worlds import GRID
from tests.helpers import is_optimal


def record(world="arena-dynamic", agent="nnbf", steps=600, **options):
    return Training.begin(make_env(world, **options), agent, 0, {}).learn(steps).recording


def post(player, kind, seconds=0.0, **fields):
    pygame.event.post(pygame.Event(kind, **fields))
    player.tick(seconds)


def press(player, *keys):
    for key in keys:
        post(player, pygame.KEYDOWN, key=key)


def drag(player, start, end, button=1):
    post(player, pygame.MOUSEBUTTONDOWN, pos=start, button=button)
    post(player, pygame.MOUSEMOTION, pos=end)
    post(player, pygame.MOUSEBUTTONUP, pos=end, button=button)


def pixel_of(player, point):
    return tuple(player.board.painters[0].place.camera.to_pixels(point).astype(int).tolist())


def node_pixel(player, node):
    return tuple(player.board.painters[0].place.pixels[node].astype(int).tolist())


def count(colour, surface=None):
    """The pixels of a colour, left of the panel."""
    pixels = np.asarray(surface or image_of(pygame.display.get_surface()))[:700, :600]
    return (pixels == colour).all(axis=2).sum()


@pytest.fixture
def player(screen):
    player = Player([record()])
    player.tick(0)
    return player


def test_playing_pausing_and_stepping(player):
    player.tick(1)
    assert player.step == 8
    press(player, pygame.K_UP)
    player.tick(1)
    assert player.step == 24
    press(player, pygame.K_SPACE)
    player.tick(1)
    press(player, pygame.K_RIGHT, pygame.K_RIGHT, pygame.K_LEFT)
    assert (player.step, player.is_playing) == (25, False)
    walker = node_pixel(player, player.board.recordings[0].nodes[24])
    assert pygame.display.get_surface().get_at((walker[0], walker[1] - 11))[:3] == theme.AGENT


def test_the_timeline_shows_obstacles_and_plans_as_they_were(player):
    assert (count(theme.WALL) > 50_000, count(theme.PLAN)) == (True, 0)
    box = player.timeline
    drag(player, (box.left, box.top + 9), (box.right, box.top + 9))
    assert (player.step, count(theme.WALL) < 500, count(theme.PLAN) > 2000) == (600, True, True)
    press(player, pygame.K_HOME)
    assert count(theme.PLAN) == 0


def test_optimum_activity_help_and_screenshot(player, here):
    press(player, pygame.K_END)
    assert count(theme.OPTIMUM) == 0
    press(player, pygame.K_o)
    assert count(theme.OPTIMUM) > 1000
    press(player, pygame.K_a)
    assert (player.board.waves[0].after(int(player.sweep))[0] > 0).sum() == 1
    assert count(theme.ACTIVITY[0]) == 0
    player.tick(60)
    assert (player.board.waves[0].after(int(player.sweep))[0] > 0).all()
    press(player, pygame.K_a, pygame.K_h)
    assert count(theme.INK) > 50_000
    press(player, pygame.K_ESCAPE, pygame.K_s, pygame.K_s)
    assert [Image.open(each).size for each in here.iterdir()] == [player.size] * 2


def test_zoom_pan_resize_and_hover(player):
    press(player, pygame.K_END)
    middle = node_pixel(player, 12)
    post(player, pygame.MOUSEMOTION, pos=middle)
    assert player.hovered()[0] == "node 12"
    post(player, pygame.MOUSEWHEEL, y=4)
    assert player.board.look.lens.zoom > 2
    assert np.abs(np.subtract(node_pixel(player, 12), middle)).max() <= 3
    before = node_pixel(player, 12)
    drag(player, (300, 300), (340, 280))
    assert np.subtract(node_pixel(player, 12), before) == pytest.approx((40, -20), abs=1)
    press(player, pygame.K_0)
    post(
        player,
        pygame.MOUSEMOTION,
        pos=tuple(np.add(node_pixel(player, 0), node_pixel(player, 1)) // 2),
    )
    assert any("0 → 1" in line and "weight" in line for line in player.hovered())
    post(player, pygame.VIDEORESIZE, w=700, h=500)
    assert player.frame().get_size() == (700, 500)


def test_closing_while_paused_ends_at_once(player):
    press(player, pygame.K_SPACE)
    pygame.event.post(pygame.Event(pygame.QUIT))
    player.play("")
    assert not pygame.display.get_init()


def test_with_no_display_it_says_what_to_do():
    with pytest.raises(InputError, match=r"no display.*do this"):
        Player([record(steps=1)]).play("do this")


def test_runs_side_by_side_keep_in_step(screen):
    player = Player(
        [record("arena"), record(agent="q-learning"), record("sequence"), record("graph2", "dla")]
    )
    player.seek(15)
    player.tick(0)
    assert [scene.step for scene in player.board.scenes] == [15] * 4
    press(player, pygame.K_END, pygame.K_a, pygame.K_RIGHT)
    assert [scene.is_optimal for scene in player.board.scenes[::2]] == [True, True]


def test_a_sequence_is_judged_by_its_wrong_pairs():
    recording, seen = record("sequence"), set()
    for step in recording.episode_starts:
        scene = recording.scene_at(step)
        path = scene.map.graph.targets[scene.belief.plan]
        wrong = int((np.diff([0, *path]) != 1).sum())
        assert panel.verdict(scene).startswith(f"{wrong} wrong pair" if wrong else "optimal")
        seen.add(wrong)
    assert len(seen) > 1


def test_live_learning_leaves_its_window_open(screen):
    run = Training.begin(make_env("arena"), "nnbf", 0, {})
    endings = []
    player = LivePlayer(run, None, lambda: endings.append(run.recording.steps))
    player.tick(1)
    assert 0 < run.recording.steps <= 11
    for _ in range(20):
        player.tick(10)
    assert (player.is_open, player.is_playing, run.result()["optimal"]) == (True, False, True)
    press(player, pygame.K_SPACE)
    assert (player.step, player.is_playing, endings) == (0, True, [run.recording.steps])


def test_a_person_is_scored(screen):
    env = make_env(GRID, start=(0, 0), goal=(2, 2))
    player = ManualPlayer(env, 0)
    player.tick(0)
    press(
        player,
        pygame.K_DOWN,
        pygame.K_RIGHT,
        pygame.K_RIGHT,
        pygame.K_DOWN,
        pygame.K_DOWN,
        pygame.K_r,
    )
    for cell in env.unwrapped.optimal_path()[1:]:
        post(player, pygame.MOUSEBUTTONDOWN, pos=pixel_of(player, cell), button=1)
    assert player.scores == [
        "walked 4, optimum 3.41421: 17.2% over the optimum",
        "walked 3.41421, optimum 3.41421: optimal",
    ]


def test_a_person_types_a_sequence(screen):
    player = ManualPlayer(make_env("sequence", target="DAB"), 0)
    player.tick(0)
    press(player, pygame.K_a, pygame.K_b)
    assert player.scores[0].endswith(": optimal")


def test_the_sandbox(screen, here):
    player = SandboxPlayer(make_env("arena", obstacles=[], threshold=0.35), "nnbf", 0, {})

    def settle():
        goal = player.run.recording.steps + 400
        while player.run.recording.steps < goal:
            player.tick(20)
        assert is_optimal(player.env, player.run.agent.plan())
        return player.env.optimal_cost()

    direct = settle()
    drag(player, pixel_of(player, (0.3, 0.3)), pixel_of(player, (0.9, 0.9)))
    assert settle() > direct
    drag(player, node_pixel(player, 24), pixel_of(player, (0.6, 0.6)))
    assert "inside an obstacle" in player.message
    drag(player, node_pixel(player, 24), node_pixel(player, 14))
    around = settle()
    press(player, pygame.K_w)
    saved = make_env(here / "arena.toml").unwrapped
    assert (saved.goal, saved.optimal_cost()) == (14, around)
    assert shapely.equals_exact(saved.obstacles[0], player.env.obstacles[0], 1e-12)
    post(player, pygame.MOUSEBUTTONDOWN, pos=pixel_of(player, (0.5, 0.5)), button=3)
    assert settle() < around


def test_exports(tmp_path):
    import imageio_ffmpeg

    long, short = record(steps=20_000), record("sequence")
    export([long], tmp_path / "a.gif")
    export([short], tmp_path / "a.MP4")
    export([long, short], tmp_path / "a.png")
    assert 100 < Image.open(tmp_path / "a.gif").n_frames <= 150
    frame = Image.open(tmp_path / "a.gif").convert("RGB")
    assert (frame.getpixel((0, 0)), frame.getpixel((-1, 0))) == (theme.PAPER, theme.PANEL)
    assert (tmp_path / "a.gif").stat().st_size < 3e6
    assert imageio_ffmpeg.count_frames_and_secs(tmp_path / "a.MP4")[0] > short.steps
    assert Image.open(tmp_path / "a.png").size == (1600, 792)
    for name, message in (("a.gif", "exists"), ("a.avi", "unknown film format")):
        with pytest.raises(InputError, match=message):
            export([short], tmp_path / name)


def test_a_hole_is_not_filled():
    ring = shapely.box(0.3, 0.3, 0.9, 0.9).difference(shapely.box(0.48, 0.48, 0.72, 0.72))
    image = picture([record("arena", obstacles=[ring], threshold=0.35)])
    assert [image.getpixel((x, 290)) for x in (190, 280)] == [theme.WALL, theme.PAPER]


def test_lines_are_antialiased_and_as_wide_as_asked():
    canvas = RasterCanvas((200, 200))
    canvas.polyline([(20, 30), (140, 190)], 3, (255, 0, 0))
    red = canvas.to_array()[:, :, 0] / 255
    assert red.sum() == pytest.approx(3 * 200 + np.pi * 1.5**2, rel=0.01)
    assert len(np.unique(red)) > 4


def test_odd_labels_draw():
    graph = Graph.from_edges([("Москва", "$\\x$\0", 1), ("$\\x$\0", "東京" * 500, 1)])
    assert count(theme.PLAN, picture([record(graph)])) > 100
    one, other = (
        image_of(lettering(text, 14, theme.INK, False)[0].premul_alpha()) for text in ("Жук", "Щур")
    )
    assert not np.array_equal(one, other)
