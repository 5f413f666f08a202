"""`pathlearn.record`: a `Run` from a loop of the user's own."""

from typing import SupportsFloat

from pathlearn.player.run import Run
from pathlearn.records.recorder import Recorder, SeeThroughWrapper
from pathlearn.records.recording import Recording
from pathlearn.records.storage import Snapshot
from pathlearn.render.scene import Belief
from pathlearn.support.types import Env, Info, Observation


class RecordedEnv(SeeThroughWrapper):
    """Behaves as the env that it wraps, and has the attribute `run`."""

    def __init__(self, env: Env, name: str) -> None:
        self._recorder = Recorder(env, name, None)
        super().__init__(self._recorder.outermost)

    def step(self, action: object) -> tuple[Observation, SupportsFloat, bool, bool, Info]:
        result = self.env.step(action)
        if result[2] or result[3]:  # A wrapper's time limit, which the recorder cannot see.
            self._recorder.recording.end_episode()
        return result

    @property
    def run(self) -> Run:
        """The run so far."""
        return _run_so_far(self._recorder.recording)


def record(env: Env, name: str = "your loop") -> RecordedEnv:
    """Wrap `env`, so that every step taken in it is kept. The wrapper's `run` is the `Run` so far.

    `env` is one of pathlearn's, under any wrappers. `name` is the run's title in its pictures.

    >>> from pathlearn import make_env
    >>> env = record(make_env("sequence", target="ABC"))
    >>> _ = env.reset(), env.step(1), env.step(2)
    >>> env.run.result["goals"]
    1
    """
    return RecordedEnv(env, name)


def _run_so_far(live: Recording) -> Run:
    live.regret_at(live.steps)  # Before the copy, so that no step is priced twice.
    recording = live.copy()
    recording.has_plans = False
    recording.add_checkpoint(Belief())
    return Run(Snapshot(recording))
