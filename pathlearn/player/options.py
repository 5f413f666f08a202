"""What a picture, a film, a figure or a window shows."""

from dataclasses import dataclass
from typing import Literal, Self

from pathlearn.support.errors import InputError
from pathlearn.support.options import check_options, is_whole

EdgeLabels = Literal["lengths", "probabilities", "samples", "values", "draws", None]
_LEAST_SIDE, _MOST_SIDE = 64, 8192


@dataclass(frozen=True)
class PictureOptions:
    """`step` is the one moment to show, and `steps` the first and the last of a film or a sheet.

    `size` is a width and a height, in pixels, or in points for SVG and PDF. `panel` shows the
    facts, the chart and the legend. `optimum` draws the best route; if None, it is drawn in a
    still picture whose plan falls short of it. `node_labels` names the nodes, or numbers a grid's
    rows and columns; if None, that is done where there is room.

    `edge_labels` prints on each edge its true "lengths", the agent's "probabilities" or other
    learned "values", its count of "samples", or its "draws" of a random length in this episode.
    `wave` shows NN-BF's activity spreading at `step`, in place of the learning.
    """

    step: int | None = None
    steps: tuple[int, int] | None = None
    size: tuple[int, int] | None = None
    panel: bool = True
    optimum: bool | None = None
    node_labels: bool | None = None
    edge_labels: EdgeLabels = None
    wave: bool = False

    @classmethod
    def of(cls, **keywords: object) -> Self:
        """Build from a user's keywords, and refuse any that is unknown."""
        check_options(cls, keywords, "option")
        return cls(**keywords)  # type: ignore[arg-type]

    def __post_init__(self) -> None:
        check_options(type(self), vars(self), "option")
        for name, meaning in (("steps", "(first, last)"), ("size", "(width, height)")):
            if (pair := getattr(self, name)) is not None:
                if not (isinstance(pair, tuple | list) and [*map(is_whole, pair)] == [True, True]):
                    raise InputError(f"{name} must be two whole numbers, {meaning}, not {pair!r}")
                object.__setattr__(self, name, tuple(map(int, pair)))
        if self.size and not _LEAST_SIDE <= min(self.size) <= max(self.size) <= _MOST_SIDE:
            raise InputError(
                f"size must be from {_LEAST_SIDE} to {_MOST_SIDE} each way, not {self.size}"
            )
        if self.steps and self.steps[0] > self.steps[1]:
            raise InputError(f"steps must be (first, last), in that order, not {self.steps}")
        if self.steps and (self.step is not None or self.wave):
            other = "the wave, which spreads at one step" if self.wave else "step"
            raise InputError(f"steps is a range, and cannot go with {other}")
