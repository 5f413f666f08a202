"""Play letters in the right order."""

from collections.abc import Sequence

from pathlearn.envs.walk import RenderMode, WalkEnv
from pathlearn.support.options import checks_options
from pathlearn.worlds.sequence import PAPER_ALPHABET, sequence_world


class SequenceEnv(WalkEnv):
    """Action i plays letter i of `alphabet`, for +1 if it comes next in `target` and −1 if not.

    If the target repeats a letter, it is a tune, and the observation is the position in it.
    The alphabet is by default ABCDEF if that covers the target, and else the target's own letters.
    An episode is truncated after `time_limit` steps. `render_mode` is Gymnasium's.
    """

    @checks_options
    def __init__(
        self,
        target: str | Sequence[str] = PAPER_ALPHABET,
        alphabet: str | Sequence[str] | None = None,
        *,
        time_limit: int | None = None,
        render_mode: RenderMode = None,
    ) -> None:
        world = sequence_world(target, alphabet)
        super().__init__(world, time_limit=time_limit, render_mode=render_mode)
