"""Let a person walk a world, and score them against the optimum."""

import math

import numpy as np
import pygame

from pathlearn.agents.base import Agent
from pathlearn.agents.experience import Move, Route, View
from pathlearn.player.panel import Fact, verdict
from pathlearn.player.replay import Player
from pathlearn.records.training import Training
from pathlearn.render.canvas import Point
from pathlearn.render.scene import Scene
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


class _Person(Agent):
    """Takes the action that it is handed. Its plan is its walk, once that reaches the goal."""

    action, has_ended, last_length = 0, False, 0.0

    def begin_episode(self, view: View) -> None:
        self.walk = Route([view.node], [])

    def act(self, view: View) -> int:
        return self.action

    def observe(self, move: Move) -> None:
        self.walk.nodes.append(move.after.node)
        self.walk.actions.append(move.action)
        self.last_length = move.length
        self.has_ended = move.terminated or move.truncated

    def route(self) -> Route | None:
        return self.walk if self.episodes and self.walk.actions else None


class ManualPlayer(Player):
    keys = (
        ("click", "step towards the mouse"),
        ("← → ↑ ↓", "step that way; in a sequence, type"),
        ("keypad 7 9 1 3", "diagonals; also Home, PgUp, End, PgDn"),
        ("R", "start again"),
        ("right drag", "pan"),
        *(row for row in Player.keys if row[0] in ("O", "N, L", "wheel, + −", "S", "H", "Esc, Q")),
    )
    hint = "Walk to the goal by clicks or arrow keys.    R: again    H: help"

    def __init__(self, env: Env, seed: int) -> None:
        self.run = Training.begin(env, _Person, seed, {})
        assert isinstance(self.run.agent, _Person)
        self._person, self.run.recording.agent = self.run.agent, "you"
        super().__init__([self.run.recording])
        self.is_playing = False
        self._is_random = self.run.core.task.has_random_lengths
        self.board.edge_labels = "draws" if self._is_random else None
        self.scores: list[str] = []
        self._walked, self._is_over = 0.0, False

    def facts(self) -> list[Fact]:
        return [("walked, as drawn" if self._is_random else "walked", number_text(self._walked, 6))]

    def toggle(self) -> None:
        self._restart()

    def press(self, key: int, *, shift: bool) -> None:
        graph = self.run.recording.map.graph
        if self.run.core.task.is_sequence and 32 < key < 127:
            typed = [
                e for e in self._ways() if graph.node_text(graph.targets[e]).lower() == chr(key)
            ]
            if typed:
                return self._take(typed[0])
        if key in _DIRECTIONS:
            return self._head(_DIRECTIONS[key])
        if key == pygame.K_r:
            return self._restart()
        return None if key == pygame.K_a else super().press(key, shift=shift)

    def click(self, pixel: Point, button: int) -> None:
        if button != pygame.BUTTON_LEFT or not self.board.under(pixel):
            return super().click(pixel, button)
        place, graph = self.board.painters[0].place, self.run.recording.map.graph
        clicked = [edge for edge in self._ways() if graph.targets[edge] == place.node_at(pixel)]
        if clicked:
            return self._take(min(clicked, key=graph.costs.__getitem__))
        return self._head(tuple(pixel - place.pixels[self._here]))

    @property
    def _here(self) -> int:
        return self.run.core.node

    def _ways(self) -> list[int]:
        actions = np.flatnonzero(self.run.core.action_masks())
        edges = self.run.core.world.edges_of(np.full(len(actions), self._here), actions)
        return [] if self._is_over else edges.tolist()

    def _head(self, direction: Point) -> None:
        """Take the edge nearest in angle, if one is within 60°."""
        pixels, ways = self.board.painters[0].place.pixels, self._ways()
        steps = pixels[self.run.recording.map.graph.targets[ways]] - pixels[self._here]
        cosines = steps @ direction / np.maximum(np.hypot(*steps.T) * math.hypot(*direction), 1e-9)
        if cosines.max(initial=0) > 0.5:
            self._take(ways[cosines.argmax()])

    def _take(self, edge: int) -> None:
        run, person = self.run, self._person
        person.action = int(run.core.world.actions[edge])
        expected = run.recording.scene_at(run.recording.steps).lengths[edge]
        run.learn(1)
        self._walked += person.last_length if self._is_random else expected
        self.seek(run.recording.steps)
        if person.has_ended:
            self.scores.append(self._score(run.recording.scene_at(self.step)))
            self.message, self._is_over = f"You {self.scores[-1]}.    R: again", True
            self.board.look = self.board.look._replace(optimum=True)

    def _score(self, scene: Scene) -> str:
        """Luck is no merit: where lengths are random, the route's mean is what is judged."""
        outcome = verdict(scene) if scene.walker == scene.state.goal else "no way on"
        is_judged = self._is_random and scene.belief.cost < math.inf
        mean = f" on a route whose mean is {scene.belief.cost:.6g}" * is_judged
        return f"walked {self._walked:.6g}{mean}, optimum {scene.state.optimal_cost:.6g}: {outcome}"

    def _restart(self) -> None:
        self.run.env.reset()
        self._person.walk = Route([], [])
        self.run.checkpoint()
        self._walked, self._is_over, self.message = 0.0, False, ""
        self.board.look = self.board.look._replace(optimum=False)
