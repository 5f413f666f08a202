"""A run's folder: its record, agent, result and picture. docs/formats.md has the keys."""

import contextlib
import copy
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pathlearn.agents.base import Agent
from pathlearn.agents.saving import AGENT_FORMAT
from pathlearn.records.plain import recording_from_plain, recording_to_plain
from pathlearn.records.recording import Recording
from pathlearn.records.results import result_of
from pathlearn.records.training import Training
from pathlearn.support.archive import open_archive, save_archive
from pathlearn.support.files import new_folder, refuse_existing, write_text, writing_to
from pathlearn.support.types import FilePath, Saved
from pathlearn.support.version import __version__

RUN_FORMAT, RESULT_FORMAT = 2, 1
RUN_FILES = RECORD, AGENT, RESULT, PICTURE = "run.zip", "agent.zip", "result.json", "picture.png"


class Snapshot(NamedTuple):
    """A run at one moment: its recording, and what it takes to go on from there.

    `recipe` holds the "world" and "options" that `make_env` builds the world from, if those can be
    saved. `learner` is the agent's saved state, and `last_step` where it was asked to stop.
    """

    recording: Recording
    recipe: Saved | None = None
    learner: Saved | None = None
    last_step: int = 0

    @property
    def steps_left(self) -> int:
        return max(self.last_step - self.recording.steps, 0)

    @classmethod
    def of(cls, training: Training, recipe: Saved | None) -> "Snapshot":
        training.take_stock()
        agent, recording = training.agent, training.recording.copy()
        learner = None
        if isinstance(agent, Agent) and agent.saved is not None:
            learner = copy.deepcopy(agent.saved_state())
        last_step = recording.steps if training.is_finished else training.last_step
        return cls(recording, recipe, learner, last_step)


def save_run(snapshot: Snapshot, folder: Path) -> None:
    """Replace the run in `folder`, and take away what it does not have of an earlier one."""
    # The record holds the agent too, so that one atomic write leaves a run that can be resumed.
    _save_record(snapshot, folder / RECORD, overwrite=True)
    with writing_to(folder):
        (folder / PICTURE).unlink(missing_ok=True)
        if snapshot.learner is None:
            (folder / AGENT).unlink(missing_ok=True)
    if snapshot.learner is not None:
        save_archive(folder / AGENT, "agent", AGENT_FORMAT, snapshot.learner, overwrite=True)
    result = {"format": "pathlearn-result", "version": RESULT_FORMAT}
    text = json.dumps(result | result_of(snapshot.recording) | result, indent=2)
    write_text(folder / RESULT, text + "\n", overwrite=True)


def save_recording(recording: Recording, path: FilePath, *, overwrite: bool) -> None:
    """Write a record that can be played, but not resumed."""
    _save_record(Snapshot(recording), path, overwrite=overwrite)


def load_snapshot(path: FilePath) -> Snapshot:
    with open_archive(record_path(path), "run", RUN_FORMAT) as content:
        recording, last_step = recording_from_plain(content), content.get("last_step", 0)
        return Snapshot(recording, content["recipe"], content["learner"], last_step)


def load_recording(path: FilePath) -> Recording:
    return load_snapshot(path).recording


def record_path(path: FilePath) -> Path:
    return Path(path) / RECORD if Path(path).is_dir() else Path(path)


@contextlib.contextmanager
def run_folder(folder: Path | None, name: str, *, overwrite: bool) -> Iterator[Path]:
    """Make the folder before the work begins, and take a default one back if it stays empty."""
    made = folder or new_folder(Path("runs", name))
    for file in RUN_FILES:
        refuse_existing(made / file, overwrite=overwrite)
    with writing_to(made):
        made.mkdir(parents=True, exist_ok=True)
    try:
        yield made
    finally:
        if folder is None:
            with contextlib.suppress(OSError):
                made.rmdir()
                made.parent.rmdir()


def _save_record(snapshot: Snapshot, path: FilePath, *, overwrite: bool) -> None:
    content: Saved = snapshot._asdict() | {"pathlearn": __version__}
    content |= recording_to_plain(content.pop("recording"))
    save_archive(path, "run", RUN_FORMAT, content, overwrite=overwrite)
