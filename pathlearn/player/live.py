"""Watch an agent as it learns."""

import time

from pathlearn.player.replay import Player
from pathlearn.records.training import Training

_LINGER_SECONDS, _MOST_SECONDS_A_FRAME = 3.0, 0.05


class LivePlayer(Player):
    """Learning keeps just ahead of the picture. The window closes soon after it ends."""

    def __init__(self, run: Training, steps: int | None) -> None:
        super().__init__([run.recording])
        self.position = run.recording.steps
        self.learning = run.learning(steps)
        self.is_done, self._lingered = False, 0.0

    @property
    def has_ended(self) -> bool:
        return False

    def steps_per_second(self) -> float:
        return max(10, self.position / 8)

    def advance(self, seconds: float) -> None:
        wanted = self.position + seconds * self.speed * self.steps_per_second()
        deadline = time.monotonic() + _MOST_SECONDS_A_FRAME
        while not self.is_done and self.board.steps < wanted and time.monotonic() < deadline:
            self.is_done = next(self.learning, "done") == "done"
        self.seek(wanted)
        if self.is_done and self.step == self.board.steps:
            self.message, self._lingered = (
                "Done. Space keeps the window open.",
                self._lingered + seconds,
            )
            self.is_open = self._lingered < _LINGER_SECONDS
