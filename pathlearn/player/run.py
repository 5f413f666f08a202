"""A run as its user holds it: its measures, its pictures and its files."""

import importlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from PIL import Image

from pathlearn.player import export, notebook
from pathlearn.player.options import PictureOptions
from pathlearn.player.summary import findings, headline
from pathlearn.records.recording import Recording
from pathlearn.records.results import result_of
from pathlearn.records.scoring import Learner
from pathlearn.records.storage import PICTURE, Snapshot, load_snapshot, run_folder, save_run
from pathlearn.render.scene import Belief
from pathlearn.support.errors import InputError
from pathlearn.support.progress import in_notebook
from pathlearn.support.types import Array, FilePath, Saved

_WITHOUT_DISPLAY = "write a film or a picture instead, with --export FILE or run.export(FILE)"


class Run:
    """What `run`, `load_run` and a recorded env's `run` give. Later steps do not change it.

    As a notebook cell's value, it shows itself as a picture with a slider that goes back in time.
    `agent` is the trained agent, if `run` has just made this, and `folder` is where it was last
    saved or loaded from. Either may be None.

    `picture`, `export` and `play` take `beside`, another run or several to draw alongside, and
    these options:

    - `step`, the one moment to show, or `steps`, the (first, last) of a film or a contact sheet;
    - `size`, as (width, height) in pixels, or in points for SVG and PDF;
    - `panel=False`, to leave out the facts, the chart and the legend;
    - `optimum` and `node_labels`, to draw the best route and the nodes' names, or not to;
    - `edge_labels`: "lengths", "probabilities", "values", "samples" or "draws";
    - `wave=True`, for NN-BF's activity as it spreads at `step`, in place of the learning.
    """

    def __init__(
        self, snapshot: Snapshot, agent: Learner | None = None, folder: Path | None = None
    ) -> None:
        self.snapshot, self.recording = snapshot, snapshot.recording
        self.agent, self.folder = agent, folder

    @property
    def result(self) -> Saved:
        """The measures that `pathlearn run --json` prints."""
        return self._measures | {"out": self.folder and str(self.folder)}

    @property
    def episodes(self) -> dict[str, Array]:
        """Columns with a row for each finished episode, ready for a DataFrame.

        It ended at `step`, and may have `reached` the goal. `cost` is its true expected cost,
        `paid` its cost as drawn, `optimum` the least expected cost, and `regret` what it wasted.
        """
        names = "step", "cost", "paid", "optimum", "regret", "reached"
        columns = [column.copy() for column in self.recording.episodes()]
        return dict(zip(names, columns, strict=True))

    def picture(
        self, step: int | None = None, *, beside: "Run | Iterable[Run]" = (), **options: object
    ) -> Image.Image:
        """Draw the run after `step` steps, or else its outcome. `Run` has the options."""
        return export.picture(self._with(beside), PictureOptions.of(step=step, **options))

    def export(
        self,
        path: FilePath,
        *,
        beside: "Run | Iterable[Run]" = (),
        overwrite: bool = False,
        **options: object,
    ) -> None:
        """Write a film (.gif, .mp4), a vector figure (.svg, .pdf) or a picture (.png) to `path`.

        A figure shows one moment, or a contact sheet if `steps` is given. A PNG is a contact sheet
        unless `step` is given. An existing file is replaced only with `overwrite`. `Run` explains
        `beside` and the other options.
        """
        export.export(self._with(beside), path, PictureOptions.of(**options), overwrite=overwrite)

    def play(self, *, beside: "Run | Iterable[Run]" = (), **options: object) -> None:
        """Replay the run in a window or, in a notebook, under the cell. `Run` has the options."""
        recordings, chosen = self._with(beside), PictureOptions.of(**options)
        if in_notebook():
            film = _film(recordings, chosen, [*map(headline, recordings)])
            importlib.import_module("IPython.display").display({"text/html": film}, raw=True)
        else:
            from pathlearn.player.replay import Player

            Player(recordings, chosen).play(_WITHOUT_DISPLAY)

    def save(self, folder: FilePath, *, overwrite: bool = False) -> None:
        """Write the run into `folder`. An earlier run there is replaced only with `overwrite`."""
        with run_folder(Path(folder), "", overwrite=overwrite) as made:
            save_run(self.snapshot, made)
            self.folder = made
            export.save_png(self.picture(), made / PICTURE, overwrite=True)

    def __repr__(self) -> str:
        return "\n".join(self._caption)

    def _repr_html_(self) -> str:
        return _film([self.recording], PictureOptions(), self._caption)

    def _repr_png_(self) -> bytes:
        return export.png_bytes(self.picture())

    @cached_property
    def _measures(self) -> Saved:
        return result_of(self.recording)

    @property
    def _caption(self) -> list[str]:
        return [headline(self.recording), *findings(self.recording, self._measures)]

    def _with(self, others: "Run | Iterable[Run]") -> list[Recording]:
        runs = [self, *(others if isinstance(others, Iterable) else [others])]
        if not all(isinstance(each, Run) for each in runs):
            raise InputError(f"beside takes a Run or several, as load_run gives, not {others!r}")
        return [each.recording for each in runs]


class HasRun:
    """What `record` adds to each kind of env."""

    _recording: Recording

    @property
    def run(self) -> Run:
        """The run so far."""
        live = self._recording
        live.regret_at(live.steps)  # Before the copy, so that no step is priced twice.
        recording = live.copy()
        recording.has_plans = False
        recording.add_checkpoint(Belief())
        return Run(Snapshot(recording))


def load_run(path: FilePath) -> Run:
    """Open a saved run. `path` is its folder, its run.zip, or a trial of a comparison."""
    return Run(load_snapshot(path), folder=Path(path))


def _film(recordings: list[Recording], options: PictureOptions, caption: list[str]) -> str:
    frames = export.film(recordings, options, notebook.MOST_FRAMES)
    return notebook.film_html(frames, "sweep" if options.wave else "step", caption)
