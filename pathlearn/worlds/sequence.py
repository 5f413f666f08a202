"""The world of a sequence: any letter can follow any other, and the target is the best route."""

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


def sequence_world(target: str | Sequence[str], alphabet: str | Sequence[str] | None) -> World:
    """A right pair pays 1 and a wrong one −1. In the graph they cost 1 and the target's length."""
    wanted = _letters(target, "target", "no letter can be played twice")
    if alphabet is None:
        alphabet = PAPER_ALPHABET if set(wanted) <= set(PAPER_ALPHABET) else sorted(wanted)
    letters = _letters(alphabet, "alphabet", "each letter is one neuron")
    if missing := [letter for letter in wanted if letter not in letters]:
        raise InputError(f"the alphabet lacks the target's {listing(missing)}")
    check_limit("edges", len(letters) ** 2)
    # The env, a learner and a picture each hold something for every pair.
    check_memory(500 * len(letters) ** 2, f"an alphabet of {len(letters):,} letters")

    order = [letters.index(letter) for letter in wanted]
    follower = np.full(len(letters), -1)
    follower[order[:-1]] = order[1:]
    sources, targets = np.nonzero(~np.eye(len(letters), dtype=bool))
    is_right = follower[sources] == targets
    graph = Graph(letters, sources, targets, np.where(is_right, 1, len(wanted)))
    return World(
        WorldMap("sequence", "sequence", graph),
        wanted[0],
        wanted[-1],
        actions=graph.targets,
        lengths=np.where(is_right, -1.0, 1.0),
    )


def _letters(text: object, name: str, why_once: str) -> tuple[str, ...]:
    if not isinstance(text, Sequence) or len(text) < 2:
        raise InputError(f"the {name} must be text of at least two letters, not {text!r}")
    letters = tuple(map(str, text))
    letter, count = collections.Counter(letters).most_common(1)[0]
    if count > 1:
        raise InputError(
            f"the {name} repeats {letter!r}, but {why_once}: a shortest path visits a node once"
        )
    return letters
