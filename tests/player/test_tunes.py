"""A tune's piano roll, in pictures and under the keys."""

import numpy as np
import pygame
import pytest

import pathlearn
from pathlearn import make_env
from pathlearn.player.manual import ManualPlayer
from pathlearn.player.options import PictureOptions
from pathlearn.player.replay import Player
from pathlearn.player.story import stories_of
from pathlearn.render import theme
from tests.player.kit import colour_at, notes_of, painted, post, press, recorded

LETTERS = "EHLO"


def hello():
    return recorded("sequence", steps=None, target="HELLO")


def spot(place, position, letter, across=0.5):
    """A pixel in a cell of HELLO's roll."""
    roll = place.roll
    x, y = (position + across) / 5, (LETTERS.index(letter) + 0.5) / 4
    return int(roll.left + x * roll.width), int(roll.top + y * roll.height)


def test_the_darkest_cell_of_each_column_spells_the_tune():
    pixels, _, place = painted(hello().scene_at(hello().steps))
    corners = [[np.add(spot(place, at, each, 0.1), (0, 30)) for each in LETTERS] for at in range(5)]
    reds = np.array([[colour_at(pixels, each)[0] for each in column] for column in corners])
    assert "".join(LETTERS[row] for row in reds.argmin(axis=1)) == "HELLO"
    for at, letter in enumerate("HELLO"):
        assert colour_at(pixels, np.add(spot(place, at, letter), (0, 9))) == theme.PLAN


def test_the_panel_and_the_curve_count_wrong_letters():
    curve = stories_of([hello()])[0].curve()
    for step in (0, 8, hello().steps):
        words = notes_of([hello()], step=step)[0].words
        plan, target = (words[words.index(name) + 1] for name in ("plan", "target"))
        wrong = sum(one != other for one, other in zip(plan, "HELLO", strict=True))
        assert target == "HELLO" and curve.excess[curve.steps <= step][-1] == wrong
        assert words[words.index("target") + 2].startswith(
            f"{wrong} wrong letter" if wrong else "o"
        )
    assert curve.excess[0] > curve.excess[-1] == 0


def test_a_saved_tune_is_drawn_alike_with_words_for_letters(tmp_path):
    run = pathlearn.run("sequence", target=["do", "re", "do", "sol#"], out=tmp_path / "run")
    saved = pathlearn.load_run(tmp_path / "run")
    for options in ({"step": 3, "edge_labels": "values"}, {"wave": True}):
        assert saved.picture(**options) == run.picture(**options)
    words = notes_of([saved.recording])[0].words
    assert words[:3] == ["do", "re", "sol#"] and words.count("do re do sol#") == 2


def test_hovering_names_a_cell_however_far_one_zooms(screen):
    player = Player([hello()], PictureOptions(step=hello().steps))
    player.tick(0)
    post(player, pygame.MOUSEMOTION, pos=spot(player.board.painters[0].place, 2, "L"))
    post(player, pygame.MOUSEWHEEL, y=40)
    assert player.hovered()[0].startswith("2 → 3   plays L   weight")


def test_a_person_types_or_clicks_a_tune(screen):
    player = ManualPlayer(make_env("sequence", target="HELLO"), 0)
    player.tick(0)
    press(player, *b"hex", pygame.K_RIGHT, *b"ol")
    assert player.board.scenes[0].played.tolist() == [1, 4, 11, 14]
    press(player, *b"olh ")
    assert (player.board.edge_labels, player.shows_help) == (None, False)
    assert not len(player.board.scenes[0].played)
    for letter in "HELLO":
        player.click(spot(player.board.painters[0].place, 0, letter), 1)
    assert player.scores == ["played HEOLO: 1 wrong letter", "played HELLO: optimal"]


@pytest.mark.parametrize("mode", ["ansi", "rgb_array"])
def test_the_env_draws_a_tune(mode):
    env = make_env("sequence", target="HELLO", render_mode=mode)
    env.reset()
    before = env.render()
    env.step(1)
    assert not np.array_equal(before, env.render())
    assert mode != "ansi" or env.render() == "step 1: 1 of 5 played; can play E H L O\n"
