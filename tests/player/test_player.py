"""The player, driven by posted events."""

import numpy as np
import pygame
import pytest
import shapely
from PIL import Image

from pathlearn import InputError, make_env
from pathlearn.player.export import image_of
from pathlearn.player.live import LivePlayer
from pathlearn.player.manual import ManualPlayer
from pathlearn.player.options import PictureOptions
from pathlearn.player.replay import Player
from pathlearn.player.sandbox import SandboxPlayer
from pathlearn.records.training import Training
from pathlearn.render import theme
from pathlearn.render.window import Viewer
from tests.envs.worlds import GRID
from tests.helpers import is_optimal
from tests.player.kit import Notes, count, drag, node_pixel, pixel_of, post, press, record, recorded


def on_screen(colour):
    """The pixels of a colour, left of the panel."""
    return count(colour, image_of(pygame.display.get_surface()).crop((0, 0, 600, 700)))


@pytest.fixture
def player(screen):
    player = Player([recorded()])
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
    assert (on_screen(theme.WALL) > 50_000, on_screen(theme.PLAN)) == (True, 0)
    box = player.timeline
    drag(player, (box.left, box.top + 9), (box.right, box.top + 9))
    assert (player.step, on_screen(theme.WALL) < 500, on_screen(theme.PLAN) > 2000) == (
        600,
        True,
        True,
    )
    press(player, pygame.K_HOME)
    assert on_screen(theme.PLAN) == 0


def test_optimum_activity_help_and_screenshot(player, here):
    press(player, pygame.K_END)
    assert on_screen(theme.OPTIMUM) == 0
    press(player, pygame.K_o)
    assert on_screen(theme.OPTIMUM) > 1000
    press(player, pygame.K_a)
    assert (player.board.waves[0].after(int(player.sweep))[0] > 0).sum() == 1
    assert on_screen(theme.ACTIVITY[0]) == 0
    player.tick(60)
    assert (player.board.waves[0].after(int(player.sweep))[0] > 0).all()
    press(player, pygame.K_a, pygame.K_h)
    assert on_screen(theme.INK) > 50_000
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


def test_live_learning_leaves_its_window_open(screen):
    run = Training.begin(make_env("arena"), "nnbf", 0, {})
    player = LivePlayer(run, None)
    player.tick(1)
    assert 0 < run.recording.steps <= 11
    for _ in range(20):
        player.tick(10)
    assert (player.is_open, player.is_playing, run.result()["optimal"]) == (True, False, True)
    press(player, pygame.K_SPACE)
    assert (player.step, player.is_playing) == (0, True)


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
    drag(player, *[pixel_of(player, (0.5, 0.5))] * 2, button=3)
    assert settle() < around


def words_on(player):
    player.draw(notes := Notes(player.size))
    return notes.words


def test_the_sandbox_marks_what_a_new_wall_makes_stale(screen):
    arena = make_env("arena", obstacles=[], threshold=0.35)
    for env, wall in (
        (arena, [(0.3, 0.5), (0.9, 0.52)]),
        (make_env("dyna-maze"), [(3, 3), (3, 5)]),
    ):
        player = SandboxPlayer(env, "nnbf", 0, {})
        player.run.learn(400)
        player.seek(400)
        player.tick(0)
        before = on_screen(theme.STALE)
        drag(player, *(pixel_of(player, corner) for corner in wall))
        assert (before, on_screen(theme.STALE) > 20) == (0, True)


def test_the_sandbox_takes_a_map(screen, here):
    player = SandboxPlayer(make_env(np.zeros((4, 5)), start=(0, 0), goal=(4, 0)), "nnbf", 0, {})
    player.tick(0)
    drag(player, pixel_of(player, (2, 0)), pixel_of(player, (2, 3)))
    press(player, pygame.K_w)
    assert (player.env.optimal_path(), player.message[:9]) == (None, "Not saved")
    drag(player, pixel_of(player, (2, 2)), pixel_of(player, (2, 2)), button=3)
    drag(player, pixel_of(player, (4, 0)), pixel_of(player, (4, 1)))
    player.run.learn(300)
    assert (player.env.optimal_cost(), len(player.run.agent.plan())) == (7, 8)
    press(player, pygame.K_w)
    assert player.message.endswith("sandbox.map --from 0,0 --to 4,1 --set moves=4")
    saved = make_env(here / "sandbox.map", start=(0, 0), goal=(4, 1), moves=4)
    assert saved.unwrapped.optimal_cost() == 7
    with pytest.raises(InputError, match="needs an arena or a map"):
        SandboxPlayer(make_env("graph3"), "nnbf", 0, {})
    with pytest.warns(UserWarning, match="takes this world as it begins"):
        SandboxPlayer(make_env("blocking-maze"), "nnbf", 0, {})


def test_a_person_draws_random_lengths(screen):
    player = ManualPlayer(env := make_env("graph3"), 0)
    player.tick(0)
    for _ in range(4):
        for node in env.unwrapped.optimal_path()[1:]:
            pixel = node_pixel(player, env.unwrapped.task.index(node))
            post(player, pygame.MOUSEBUTTONDOWN, pos=pixel, button=1)
        draws = [float(text) for text in player.board.scenes[0].numbers.texts.values()]
        assert player.scores[-1].startswith(f"walked {sum(draws):g} on a route whose mean is 64.5")
        assert player.scores[-1].endswith("optimal")
        press(player, pygame.K_r)
    assert len(set(player.scores)) > 1


@pytest.mark.parametrize(
    ("world", "options"),
    [
        ("four-rooms", {"chart": True}),
        ("blocking-maze", {}),
        ("maze", {"size": 7, "layouts": range(5), "ends": "random"}),
        ("arena", {"layouts": range(5)}),
        ("bridge", {}),
    ],
)
def test_each_world_can_be_walked_by_hand_twice(screen, world, options):
    player = ManualPlayer(env := make_env(world, **options), 0)
    player.size = 400, 300
    for _ in range(2):
        press(player, pygame.K_r)
        for label in env.unwrapped.optimal_path()[1:]:
            player.click(node_pixel(player, env.unwrapped.task.index(label)), 1)
    assert [score.rpartition(": ")[2] for score in player.scores] == ["optimal"] * 2


def test_hover_tells_the_true_mean_from_the_estimate(screen):
    recording = recorded("graph3", "thompson", 300)
    player, graph = Player([recording], PictureOptions(step=300)), recording.map.graph
    player.tick(0)
    post(player, pygame.MOUSEMOTION, pos=node_pixel(player, graph.index(1)))
    edge = recording.phases[0].optimum[0]
    draws = np.array(recording.lengths)[np.array(recording.edges) == edge]
    assert (
        f"1 → 2   true mean {graph.costs[edge]:g}   estimate {draws.mean():.4g}   "
        f"{len(draws)} samples"
    ) in player.hovered()


def test_the_window_honours_the_options_and_its_keys_change_the_labels(screen):
    player = Player([recorded()], PictureOptions(steps=(290, 310), size=(800, 600)))
    assert (player.step, player.size) == (290, (800, 600))
    player.tick(100)
    assert (player.step, player.is_playing) == (310, False)
    assert ("24" in words_on(player), "length" in words_on(player)) == (True, False)
    press(player, pygame.K_n, pygame.K_l)
    assert ("24" in words_on(player), "length" in words_on(player)) == (False, True)


@pytest.mark.parametrize("runs", [1, 2, 4, 9])
def test_the_window_fits_the_screen(screen, monkeypatch, runs):
    monkeypatch.setattr(pygame.display, "get_desktop_sizes", lambda: [(1366, 768)])
    player = Player([recorded()] * runs)
    player.play("", until=lambda: True)
    assert player.size[0] < 1366 and player.size[1] < 700


def test_human_mode_with_no_display_warns_once():
    scene = recorded().scene_at(0)
    viewer = Viewer(scene.map)
    with pytest.warns(UserWarning, match="draws nothing: there is no display") as warnings:
        viewer.show(scene, 10)
        viewer.show(scene, 10)
    assert len(warnings) == 1
