"""`pathlearn.run`: let an agent learn a world, and keep its work safe meanwhile."""

import contextlib
from collections.abc import Callable, Mapping
from pathlib import Path
from time import monotonic

from pathlearn.player.run import Run
from pathlearn.records import starting
from pathlearn.records.storage import Snapshot, load_snapshot, record_path, run_folder, save_run
from pathlearn.records.training import Training
from pathlearn.support.errors import InputError
from pathlearn.support.files import safe_name
from pathlearn.support.interrupts import deferred_interrupt
from pathlearn.support.options import is_whole
from pathlearn.support.progress import progress
from pathlearn.support.types import FilePath, Saved

_SECONDS_BETWEEN_SAVES, _MOST_SHARE_SAVING = 3.0, 0.2


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `run`, which has been saved."""

    def __init__(self, run: Run) -> None:
        super().__init__(f"the run so far is saved in {run.folder}; pass that as resume=")
        self.run = run


def run(
    world: object = None,
    agent: str | type | None = None,
    steps: int | None = None,
    seed: int | None = None,
    *,
    options: Mapping[str, object] | None = None,
    settings: Mapping[str, object] | None = None,
    out: FilePath | bool | None = None,
    overwrite: bool = False,
    resume: FilePath | None = None,
    render: bool = False,
    **keywords: object,
) -> Run:
    """Let an agent learn a world, and return the `Run`.

    `world` is anything that `make_env` takes, or an env that it made, under any wrappers. `agent`
    is a name ("nnbf" by default), "module:Class" or a class. It learns for `steps` steps or until
    it converges; by default it gets the world's budget. `seed` (0) seeds the agent, the random
    lengths and, unless the world is an env, its layout.

    `options` are the world's and `settings` the agent's. Other `keywords` go to the world if it
    takes them, and else to the agent.

    Nothing is written unless `out` names a folder, or is True for a new one under runs/. The run
    is then saved every few seconds, on Ctrl-C and at the end. An earlier run there is replaced
    only with `overwrite`. `resume` names a saved run, which goes on in its own folder for `steps`
    more steps, or else to the end of its budget. `render` shows the learning in a window.

    >>> run("sequence", target="ACDF").result["path"]
    ['A', 'C', 'D', 'F']
    """
    if steps is not None and not (is_whole(steps) and steps >= 0):
        raise InputError(f"steps must be a whole number of at least 0, not {steps!r}")
    request = starting.Request(world, agent, seed, dict(options or {}), dict(settings or {}))
    if resume is None:
        request = request.with_keywords(keywords, agent or "nnbf")
        training, recipe = starting.begin(request), request.recipe
    else:
        saved, home = load_snapshot(resume), record_path(resume).parent
        request = request.with_keywords(keywords, agent or saved.recording.agent)
        training, recipe = starting.resume(saved, request), request.recipe or saved.recipe
        steps = (saved.steps_left or None) if steps is None else steps
        out = home if out is None else out
        overwrite |= not isinstance(out, bool) and Path(out).resolve() == home.resolve()

    learn = _watch if render else _learn
    with contextlib.closing(training):
        if not out:
            learn(training, steps, lambda: False)
            return Run(Snapshot.of(training, recipe), training.agent)
        recording = training.recording
        name = f"{safe_name(recording.map.title)}-{safe_name(recording.agent)}"
        with (
            run_folder(None if out is True else Path(out), name, overwrite=overwrite) as folder,
            deferred_interrupt() as interrupts,
        ):
            learn(training, steps, _Keeper(training, recipe, folder, interrupts))
            finished = Run(Snapshot.of(training, recipe), training.agent)
            finished.save(folder, overwrite=True)
    if interrupts:
        raise Interrupted(finished)
    return finished


class _Keeper:
    """Called between steps: saves the run when that is due, and says whether to stop."""

    def __init__(
        self, training: Training, recipe: Saved | None, folder: Path, interrupts: list[int]
    ) -> None:
        self._training, self._recipe, self._folder = training, recipe, folder
        self._interrupts, self._saved_steps = interrupts, training.recording.steps
        self._due = monotonic() + _SECONDS_BETWEEN_SAVES

    def __call__(self) -> bool:
        steps, now = self._training.recording.steps, monotonic()
        if now >= self._due and self._saved_steps < steps < self._training.last_step:
            save_run(Snapshot.of(self._training, self._recipe), self._folder)
            took, self._saved_steps = monotonic() - now, steps
            self._due = now + max(_SECONDS_BETWEEN_SAVES, took / _MOST_SHARE_SAVING)
        return bool(self._interrupts)


def _learn(training: Training, steps: int | None, should_stop: Callable[[], bool]) -> None:
    recording, is_open_ended = training.recording, steps is None and training.stops_itself
    with (
        progress(f"{recording.agent} is learning {recording.map.title}") as show,
        contextlib.closing(training.learning(steps)) as learning,
    ):
        for _ in learning:
            show(recording.steps, None if is_open_ended else training.last_step)
            if should_stop():
                break


def _watch(training: Training, steps: int | None, should_stop: Callable[[], bool]) -> None:
    from pathlearn.player.live import LivePlayer

    player = LivePlayer(training, steps)
    with contextlib.closing(player.learning):
        advice = "drop --render, and film the run with `pathlearn play RUN --export film.gif`"
        player.play(advice, until=should_stop)
