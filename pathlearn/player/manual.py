"""Let a person walk a world, and score them against the optimum."""

import math

import numpy as np
import pygame

from pathlearn.player.panel import Fact, spelt, verdict
from pathlearn.player.replay import Player
from pathlearn.records.recorder import Recorder, core_of
from pathlearn.records.recording import Recording
from pathlearn.render.canvas import Point
from pathlearn.render.scene import Belief, Scene
from pathlearn.support.text import number_text
from pathlearn.support.types import Env

# Screen directions, with the keypad's corners for the diagonals.
_DIRECTIONS = {
    **dict.fromkeys((pygame.K_LEFT, pygame.K_KP4), (-1, 0)),
    **dict.fromkeys((pygame.K_RIGHT, pygame.K_KP6), (1, 0)),
    **dict.fromkeys((pygame.K_UP, pygame.K_KP8), (0, -1)),
    **dict.fromkeys((pygame.K_DOWN, pygame.K_KP2), (0, 1)),
    **dict.fromkeys((pygame.K_HOME, pygame.K_KP7), (-1, -1)),
    **dict.fromkeys((pygame.K_PAGEUP, pygame.K_KP9), (1, -1)),
    **dict.fromkeys((pygame.K_END, pygame.K_KP1), (-1, 1)),
    **dict.fromkeys((pygame.K_PAGEDOWN, pygame.K_KP3), (1, 1)),
}


class ManualPlayer(Player):
    """The person's walks are recorded and drawn as those of any loop that has no plan."""

    keys = (
        ("click", "step towards the mouse"),
        ("← → ↑ ↓", "step that way; in a sequence, type"),
        ("keypad 7 9 1 3", "diagonals; also Home, PgUp, End, PgDn"),
        ("R, Space", "start again"),
        ("right drag", "pan"),
        *(row for row in Player.keys if row[0] in ("O", "N, L", "wheel, + −", "S", "H", "Esc, Q")),
    )
    hint = "Walk to the goal by clicks or arrow keys.    Space: again    H: help"

    def __init__(self, env: Env, seed: int) -> None:
        env.reset(seed=seed)
        self._core = core_of(env)
        self._recording = Recording.of(self._core.walkers, "you", seed)
        self._env = Recorder(env, self._recording).outermost
        self._recording.has_plans = False
        self._recording.add_checkpoint(Belief())
        super().__init__([self._recording])
        self.is_playing = False
        self._is_random = self._core.task.has_random_lengths
        self.board.edge_labels = "draws" if self._is_random else None
        if self._core.task.is_sequence:  # Its letters take over their keys.
            self.hint = "Type or click the letters.    Space: again    F1: help    Esc: quit"
            self.repeats_keys = False
        self.scores: list[str] = []
        self._edges: list[int] = []
        self._walked, self._is_over = 0.0, False

    def facts(self) -> list[Fact]:
        if self._core.task.is_sequence:
            return [("played", spelt(self._core.world.map, np.array(self._edges, int)))]
        return [("walked, as drawn" if self._is_random else "walked", number_text(self._walked, 6))]

    def toggle(self) -> None:
        self._env.reset()
        self._edges, self._walked, self._is_over, self.message = [], 0.0, False, ""
        self.board.look = self.board.look._replace(optimum=False)

    def press(self, key: int, *, shift: bool) -> None:
        if self._core.task.is_sequence and 32 < key < 127 and self._type(chr(key), shift=shift):
            return None
        if key in _DIRECTIONS:
            return self._head(_DIRECTIONS[key])
        if key == pygame.K_r:
            return self.toggle()
        return None if key == pygame.K_a else super().press(key, shift=shift)

    def click(self, pixel: Point, button: int) -> None:
        if button != pygame.BUTTON_LEFT or not self.board.under(pixel):
            return super().click(pixel, button)
        place, ways = self.board.painters[0].place, self._ways()
        if place.roll is not None:  # Any cell of a row plays its letter.
            cells = place.edges_at(pixel)
            return self._take(ways[cells[0] % len(ways)]) if cells and ways else None
        clicked = [edge for edge in ways if place.graph.targets[edge] == place.node_at(pixel)]
        if clicked:
            return self._take(min(clicked, key=place.graph.costs.__getitem__))
        return self._head(tuple(pixel - place.pixels[self._core.node]))

    def _ways(self) -> list[int]:
        actions = np.flatnonzero(self._core.action_masks())
        edges = self._core.world.edges_of(np.full(len(actions), self._core.node), actions)
        return [] if self._is_over else edges.tolist()

    def _type(self, character: str, *, shift: bool) -> bool:
        """Play a letter, and say if it is one. Shift matters only if both of its cases are."""
        world_map, typed = self._core.world.map, character.upper() if shift else character
        alphabet = world_map.letters or world_map.graph.labels
        letter = typed if typed in alphabet else typed.swapcase()
        for edge in self._ways():
            if world_map.labels_along(np.array([edge]))[-1] == letter:
                self._take(edge)
        return letter in alphabet

    def _head(self, direction: Point) -> None:
        """Take the edge nearest in angle, if one is within 60°."""
        place, ways = self.board.painters[0].place, self._ways()
        steps = place.pixels[place.graph.targets[ways]] - place.pixels[self._core.node]
        cosines = steps @ direction / np.maximum(np.hypot(*steps.T) * math.hypot(*direction), 1e-9)
        if place.roll is None and cosines.max(initial=0) > 0.5:
            self._take(ways[cosines.argmax()])

    def _take(self, edge: int) -> None:
        recording = self._recording
        expected = recording.scene_at(recording.steps).lengths[edge]
        _, _, terminated, truncated, _ = self._env.step(int(self._core.world.actions[edge]))
        self._edges.append(edge)
        self._walked += recording.lengths[-1] if self._is_random else expected
        self.seek(recording.steps)
        if terminated or truncated:
            recording.end_episode()
            self.scores.append(self._score(self.board.stories[0].scene_at(self.step)))
            self.message, self._is_over = f"You {self.scores[-1]}.    Space: again", True
            self.board.look = self.board.look._replace(optimum=True)

    def _score(self, scene: Scene) -> str:
        """Luck is no merit: where lengths are random, the route's mean is what is judged."""
        outcome = verdict(scene) if scene.walker == scene.state.goal else "no way on"
        if scene.map.is_sequence:
            return f"played {spelt(scene.map, np.array(self._edges))}: {outcome}"
        is_judged = self._is_random and scene.belief.cost < math.inf
        mean = f" on a route whose mean is {scene.belief.cost:.6g}" * is_judged
        return f"walked {self._walked:.6g}{mean}, optimum {scene.state.optimal_cost:.6g}: {outcome}"
