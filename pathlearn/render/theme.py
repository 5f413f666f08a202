"""Colours. Every hue is one of Okabe and Ito's for colour-blind viewers, and the rest are greys.

Only activity has a scale of its own, viridis. Shape tells things apart too.
"""

import numpy as np
from numpy.typing import ArrayLike

from pathlearn.support.types import Array

Colour = tuple[int, int, int]

PAPER = (255, 255, 255)
PANEL = (244, 245, 247)
RULE = (218, 221, 227)
UNLEARNED = (196, 200, 208)
MUTED = (104, 112, 126)
INK = (33, 37, 46)

WALL = (84, 92, 106)
UNSEEN_WALL = (205, 208, 214)
UNMAPPED = (160, 166, 176)

LEARNED = (0, 114, 178)  # Blue
OPTIMUM = (86, 180, 233)  # Sky blue
PLAN = (213, 94, 0)  # Vermilion
STALE = (230, 159, 0)  # Orange
AGENT = (240, 228, 66)  # Yellow
START = (0, 158, 115)  # Bluish green
GOAL = (204, 121, 167)  # Reddish purple

ACTIVITY = ((68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37))


def tints(colour: Colour, strengths: ArrayLike) -> Array:
    """A colour for each strength, from the paper's at 0 to `colour` at 1."""
    mixed: Array = PAPER + np.multiply.outer(strengths, np.subtract(colour, PAPER))
    return mixed


def tint(colour: Colour, strength: float) -> Colour:
    red, green, blue = tints(colour, strength).round().astype(int).tolist()
    return red, green, blue


def activity_colours(activations: Array) -> Array:
    """From violet for the farthest neuron, whose activation is 1/e, to yellow for the start's 1."""
    levels = np.linspace(-1, 0, len(ACTIVITY))
    logs = np.log(activations)
    return np.column_stack([np.interp(logs, levels, each) for each in np.transpose(ACTIVITY)])
