"""The worlds of a sequence, in which playing the target is the best route."""

import collections
from collections.abc import Sequence

import numpy as np

from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, listing
from pathlearn.support.limits import check_limit
from pathlearn.support.memory import check_memory
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.world import World

PAPER_ALPHABET = "ABCDEF"
_BYTES_PER_EDGE = 500  # The env, a learner and a picture each hold something for every one.


def sequence_world(target: str | Sequence[str], alphabet: str | Sequence[str] | None) -> World:
    """A right letter pays 1 and a wrong one −1. A target that repeats a letter is a *tune*."""
    wanted = _letters(target, "target", 2)
    if alphabet is None:
        alphabet = PAPER_ALPHABET if set(wanted) <= set(PAPER_ALPHABET) else sorted(set(wanted))
    letters = _letters(alphabet, "alphabet", 1)
    letter, count = collections.Counter(letters).most_common(1)[0]
    if count > 1:
        raise InputError(f"the alphabet repeats {letter!r}, but each letter is one neuron")
    numbers = {letter: number for number, letter in enumerate(letters)}
    if missing := [letter for letter in dict.fromkeys(wanted) if letter not in numbers]:
        raise InputError(f"the alphabet lacks the target's {listing(missing)}")
    is_tune = len(set(wanted)) < len(wanted)
    num_edges = len(letters) * len(wanted if is_tune else letters)
    check_limit("edges", num_edges)
    check_memory(_BYTES_PER_EDGE * num_edges, f"a sequence from {len(letters):,} letters")
    order = [numbers[letter] for letter in wanted]
    return _tune(letters, order) if is_tune else _pairs(letters, order)


def _pairs(letters: tuple[str, ...], order: list[int]) -> World:
    """A node for each letter. A right pair costs 1, and a wrong one the target's length."""
    follower = np.full(len(letters), -1)
    follower[order[:-1]] = order[1:]
    sources, targets = np.nonzero(~np.eye(len(letters), dtype=bool))
    is_right = follower[sources] == targets
    graph = Graph(letters, sources, targets, np.where(is_right, 1, len(order)))
    return World(
        WorldMap("sequence", "sequence", graph),
        letters[order[0]],
        letters[order[-1]],
        actions=graph.targets,
        lengths=np.where(is_right, -1.0, 1.0),
    )


def _tune(letters: tuple[str, ...], order: list[int]) -> World:
    """A node for each position, and an edge on for each letter: 1 if it is right, and else 2."""
    positions, actions = np.divmod(np.arange(len(order) * len(letters)), len(letters))
    is_right = np.array(order)[positions] == actions
    graph = Graph(range(len(order) + 1), positions, positions + 1, np.where(is_right, 1, 2))
    world_map = WorldMap("tune", "tune", graph, letters=letters)
    return World(world_map, 0, len(order), lengths=np.where(is_right, -1.0, 1.0))


def _letters(text: object, name: str, fewest: int) -> tuple[str, ...]:
    if not isinstance(text, Sequence) or len(text) < fewest:
        count = "one letter" if fewest == 1 else "two letters"
        raise InputError(f"the {name} must be text of at least {count}, not {text!r}")
    return tuple(map(str, text))
