"""Watch an agent as it learns."""

import time

from pathlearn.player.replay import Player
from pathlearn.records.training import Training

_MOST_SECONDS_A_FRAME = 0.05


class LivePlayer(Player):
    """Learning keeps just ahead of the picture. When it ends, the window stays open as a replay."""

    def __init__(self, run: Training, steps: int | None) -> None:
        super().__init__([run.recording])
        self.position = run.recording.steps
        self.learning = run.learning(steps)
        self.is_done = False

    @property
    def has_ended(self) -> bool:
        return self.is_done and super().has_ended

    def steps_per_second(self) -> float:
        return max(10, self.position / 8)

    def advance(self, seconds: float) -> None:
        wanted = self.position + seconds * self.speed * self.steps_per_second()
        deadline = time.monotonic() + _MOST_SECONDS_A_FRAME
        while not self.is_done and self.board.steps < wanted and time.monotonic() < deadline:
            self.is_done = next(self.learning, "done") == "done"
        self.seek(wanted)
        if self.has_ended:
            self.is_playing = False
            self.message = "Learning has ended.    Space: replay    Q: close"
