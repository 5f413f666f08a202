"""What is kept of each edge's samples, and how it follows a length that changes."""

import math
from typing import Any, TypeAlias

import numpy as np

from pathlearn.support.jit import leaf_jit
from pathlearn.support.types import Array

Row: TypeAlias = Any  # One record of an array. numba reads its fields as attributes.

SAMPLES = np.dtype(
    [
        ("count", "f8"),
        ("mean", "f8"),
        ("squares", "f8"),  # The sum of the squared deviations from the mean,
        ("cubes", "f8"),  # and of the cubed ones.
        ("longest", "f8"),
        # The rest serves only in a world that can change.
        ("rise", "f8"),  # Evidence that the mean has risen,
        ("fall", "f8"),  # or fallen, in standard deviations.
        ("sampled_at", "i8"),
        ("checked_at", "i8"),  # When it was last sampled, seen closed, or made for by a patrol.
        ("is_closed", "?"),
    ],
    align=True,
)

# Page's cumulative sums. With normal lengths they raise under one false alarm in 100,000 samples.
_ALLOWANCE, _ALARM = 0.5, 12.0
_LARGEST_SURPRISE = 3.0  # So that one long delay is not taken for a change.
_SAMPLES_TO_JUDGE = 3
_MEMORY_PER_EDGE = 200  # Steps, in which a sample's weight falls to 1/e.


@leaf_jit
def add_sample(samples: Array, e: int, length: float) -> None:
    edge = samples[e]
    edge.count = n = edge.count + 1
    shift = (length - edge.mean) / n
    added = shift * shift * n * (n - 1)
    edge.cubes += added * shift * (n - 2) - 3 * shift * edge.squares
    edge.squares += added
    edge.mean += shift
    edge.longest = max(edge.longest, length)


@leaf_jit
def forget_outdated(samples: Array, e: int, length: float, step: int) -> bool:
    """Before `length` is added, fade the edge's samples, or drop them if it shows a change.

    Return whether they were dropped. Fading follows the changes that are too small to be seen.
    """
    edge = samples[e]
    age, edge.sampled_at, edge.checked_at = step - edge.sampled_at, step, step
    if edge.count < _SAMPLES_TO_JUDGE:
        return False
    deviation = math.sqrt(edge.squares / (edge.count - 1)) + 1e-9 * edge.mean + 1e-300
    surprise = min(max((length - edge.mean) / deviation, -_LARGEST_SURPRISE), _LARGEST_SURPRISE)
    edge.rise = max(edge.rise + surprise - _ALLOWANCE, 0.0)
    edge.fall = max(edge.fall - surprise - _ALLOWANCE, 0.0)
    if max(edge.rise, edge.fall) > _ALARM:
        edge.count = edge.mean = edge.squares = edge.cubes = edge.longest = 0.0
        edge.rise = edge.fall = 0.0
        return True
    kept = max(math.exp(-age / (_MEMORY_PER_EDGE * len(samples))), 2 / edge.count)
    edge.count, edge.squares, edge.cubes = kept * edge.count, kept * edge.squares, kept * edge.cubes
    return False


def patrol_urgency(samples: Array, detours: Array, step: int) -> Array:
    """How much each edge needs another look, given the extra length of a trip that takes it in.

    It grows with the time since the last look and with any hint of a fall. It is less for an edge
    that would not join the best route even if it shrank to nothing.
    """
    is_near = samples["is_closed"] | (detours <= samples["mean"])
    nearness = np.divide(samples["mean"], detours, out=np.ones(len(samples)), where=~is_near)
    urgency: Array = (step - samples["checked_at"]) * np.exp(samples["fall"]) * nearness**2
    return urgency
