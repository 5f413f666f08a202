"""Play letters in the right order."""

import collections
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from pathlearn.envs.walk import WalkEnv
from pathlearn.graph import Graph
from pathlearn.support.errors import InputError, listing
from pathlearn.support.limits import check_limit
from pathlearn.support.options import checks_options
from pathlearn.worlds.state import WorldMap
from pathlearn.worlds.world import World

_PAPER_ALPHABET = "ABCDEF"


class SequenceEnv(WalkEnv):
    """Action i plays letter i, for +1 if it follows the last one in `target` and −1 if not.

    In `graph`, a right pair costs 1 and a wrong one more than the whole target, so that the
    target is the shortest path.
    """

    @checks_options
    def __init__(
        self,
        target: str | Sequence[str] = _PAPER_ALPHABET,
        alphabet: str | Sequence[str] | None = None,
        *,
        time_limit: int | None = None,
        render_mode: Literal["human", "rgb_array", "ansi", None] = None,
    ) -> None:
        wanted = _letters(target, "target", "no letter can be played twice")
        if alphabet is None:
            alphabet = _PAPER_ALPHABET if set(wanted) <= set(_PAPER_ALPHABET) else sorted(wanted)
        letters = _letters(alphabet, "alphabet", "each letter is one neuron")
        if missing := [letter for letter in wanted if letter not in letters]:
            raise InputError(f"the alphabet lacks the target's {listing(missing)}")
        check_limit("edges", len(letters) ** 2)

        order = [letters.index(letter) for letter in wanted]
        follower = np.full(len(letters), -1)
        follower[order[:-1]] = order[1:]
        sources, targets = np.nonzero(~np.eye(len(letters), dtype=bool))
        is_right = follower[sources] == targets
        graph = Graph(letters, sources, targets, np.where(is_right, 1, len(wanted)))
        world = World(
            WorldMap("sequence", "sequence", graph),
            wanted[0],
            wanted[-1],
            actions=graph.targets,
            lengths=np.where(is_right, -1.0, 1.0),
        )
        super().__init__(world, time_limit=time_limit, render_mode=render_mode)

    def _move_ends(self, options: Mapping[str, Any], phase: int) -> None:
        raise InputError("a sequence takes no reset options: its target fixes the start and goal")


def _letters(text: Any, name: str, why_once: str) -> tuple[str, ...]:
    if not isinstance(text, Sequence) or len(text) < 2:
        raise InputError(f"the {name} must be text of at least two letters, not {text!r}")
    letters = tuple(map(str, text))
    letter, count = collections.Counter(letters).most_common(1)[0]
    if count > 1:
        raise InputError(
            f"the {name} repeats {letter!r}, but {why_once}: a shortest path visits a node once"
        )
    return letters
