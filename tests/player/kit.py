"""Recordings, posted events, and a canvas that only takes notes."""

import functools

import numpy as np
import pygame

from pathlearn import make_env
from pathlearn.player.board import Board
from pathlearn.player.options import PictureOptions
from pathlearn.records.training import Training
from pathlearn.render.canvas import Box, Canvas
from pathlearn.render.fonts import text_width
from pathlearn.render.painter import Look, Painter
from pathlearn.render.raster import RasterCanvas


def record(world="arena-dynamic", agent="nnbf", steps=600, settings=None, **options):
    env = make_env(world, **options)
    return Training.begin(env, agent, 0, settings or {}).learn(steps).recording


recorded = functools.cache(record)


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


def count(colour, image):
    return (np.asarray(image) == colour).all(axis=2).sum()


def painted(scene, size=(500, 500), activity=None, **look):
    painter, canvas = Painter(), RasterCanvas(size)
    keys = painter.draw(canvas, scene, Look(**look), activity)
    return canvas.to_array(), keys, painter.place


def colour_at(pixels, point):
    return tuple(pixels[int(point[1]), int(point[0])].tolist())


class Notes(Canvas):
    """`texts` are (text, box, clip), and `outlines` those of filled shapes."""

    def __init__(self, size):
        super().__init__(size)
        self.texts, self.outlines = [], []

    @property
    def words(self):
        return [text for text, *_ in self.texts]

    def _text(self, text, at, size, colour, align, bold):
        width = text_width(text, size, bold)
        left = at[0] - width * ["left", "center", "right"].index(align) / 2
        self.texts.append((text, Box(left, at[1] - 0.73 * size, width, 0.73 * size), self._clip))

    def _shapes(self, shapes, colours):
        self.outlines += [shape[0] for shape in shapes]

    def _fill(self, *drawn): ...

    _strokes = _cells = _fill


def notes_of(recordings, size=(900, 620), **options):
    board = Board(recordings, PictureOptions(**options))
    board.draw(notes := Notes(size), board.chosen_step)
    return notes, board
