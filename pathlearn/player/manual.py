"""Let a person walk a world, and score them against the optimum."""

import math
from typing import Any

import gymnasium as gym
import numpy as np
import pygame

from pathlearn.agents.base import Agent
from pathlearn.agents.experience import Move, Route, View
from pathlearn.player.panel import Fact, verdict
from pathlearn.player.replay import Player
from pathlearn.records.training import Training
from pathlearn.support.text import number_text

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

    action, has_ended = 0, False

    def begin_episode(self, view: View) -> None:
        self.walk = Route([view.node], [])

    def act(self, view: View) -> int:
        return self.action

    def observe(self, move: Move) -> None:
        self.walk.nodes.append(move.after.node)
        self.walk.actions.append(move.action)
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
        *(row for row in Player.keys if row[0] in ("O", "wheel, + −", "S", "H", "Esc, Q")),
    )
    hint = "Walk to the goal by clicks or arrow keys.    R: again    H: help"

    def __init__(self, env: gym.Env[Any, Any], seed: int) -> None:
        self.run = Training.begin(env, _Person, seed, {}, growth=0)
        self.run.recording.agent = "you"
        super().__init__([self.run.recording])
        self.is_playing = False
        self.scores: list[str] = []
        self._walked, self._is_over = 0.0, False

    def facts(self) -> list[Fact]:
        return [("walked", number_text(self._walked, 6))]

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

    def click(self, pixel: tuple[int, int], button: int) -> None:
        if button != pygame.BUTTON_LEFT or not self.board.under(pixel):
            return super().click(pixel, button)
        painter, graph = self.board.painters[0], self.run.recording.map.graph
        clicked = [edge for edge in self._ways() if graph.targets[edge] == painter.node_at(pixel)]
        if clicked:
            return self._take(min(clicked, key=graph.costs.__getitem__))
        return self._head(pixel - painter.pixels[self._here])

    @property
    def _here(self) -> int:
        return self.run.core.node

    def _ways(self) -> list[int]:
        actions = np.flatnonzero(self.run.core.action_masks())
        edges = self.run.core.world.edges_of(np.full(len(actions), self._here), actions)
        return [] if self._is_over else edges.tolist()

    def _head(self, direction: Any) -> None:
        """Take the edge nearest in angle, if one is within 60°."""
        pixels, ways = self.board.painters[0].pixels, self._ways()
        steps = pixels[self.run.recording.map.graph.targets[ways]] - pixels[self._here]
        cosines = steps @ direction / np.maximum(np.hypot(*steps.T) * math.hypot(*direction), 1e-9)
        if cosines.max(initial=0) > 0.5:
            self._take(ways[cosines.argmax()])

    def _take(self, edge: int) -> None:
        run = self.run
        run.agent.action = int(run.core.world.actions[edge])
        run.learn(1)
        self._walked += run.recording.map.graph.costs[edge]
        self.seek(run.recording.steps)
        if run.agent.has_ended:
            scene = run.recording.scene_at(self.step)
            outcome = verdict(scene) if scene.walker == scene.state.goal else "no way on"
            self.scores.append(
                f"walked {self._walked:.6g}, optimum {scene.state.optimal_cost:.6g}: {outcome}"
            )
            self.message = f"You {self.scores[-1]}.    R: again"
            self._is_over = self.board.shows_optimum = True

    def _restart(self) -> None:
        run = self.run
        run.env.reset()
        run.agent.walk = Route([], [])
        run.checkpoint()
        self._walked, self._is_over, self.board.shows_optimum, self.message = 0.0, False, False, ""
