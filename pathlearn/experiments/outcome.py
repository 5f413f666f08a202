"""What `compare` returns: the saved dict, which also gives rows, runs, and itself to a notebook."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from pathlearn.experiments import rows, tables
from pathlearn.experiments.store import COMPARISON, Store, read_document
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.types import FilePath, Saved

if TYPE_CHECKING:
    from pathlearn.player.run import Run


class Comparison(dict[str, Any]):
    """The `content` of the comparison.json in `folder`; docs/comparing.md lists its keys.

    `results`, `summary` and `curves` are the rows of the three CSV files, each of which goes
    straight into `pandas.DataFrame`. `reused` counts the runs that `compare` found already done.
    """

    def __init__(self, content: Saved, folder: Path) -> None:
        super().__init__(content)
        self.folder, self.reused = folder, 0

    @property
    def results(self) -> list[Saved]:
        """A row for each agent and seed."""
        return rows.result_rows(self)

    @property
    def summary(self) -> list[Saved]:
        """A row for each agent, with the bounds of each estimate in columns of their own."""
        return rows.summary_rows(self)

    @property
    def curves(self) -> list[Saved]:
        """A row for each agent, seed and sampled step."""
        return list(rows.curve_rows(self))

    def run(self, label: str, seed: int | None = None) -> "Run":
        """The run of the agent with this `label` on `seed` (the first), to show, play or export."""
        from pathlearn.player.run import load_run

        seed = self["seeds"][0] if seed is None else seed
        results = {(each["label"], each["seed"]): each for each in self["results"]}
        if label not in self["settings"]:
            raise unknown("agent", label, self["settings"])
        if (label, seed) not in results:
            raise unknown("seed", seed, map(str, self["seeds"]))
        if error := results[label, seed]["error"]:
            raise InputError(f"{label} failed on seed {seed}: {error}")
        if "code" not in self:
            raise InputError("pathlearn 0.1.0 kept no record of its runs; run the comparison again")
        return load_run(Store(self.folder, self["code"]).record(label, seed))

    def __missing__(self, key: str) -> list[Saved]:
        """The curves are derived, so the file leaves them out."""
        if key != "curves":
            raise KeyError(key)
        return self.curves

    def _repr_html_(self) -> str:
        from pathlearn.experiments import markup
        from pathlearn.experiments.figures import Figures

        figures = Figures(self)
        parts = (
            markup.paragraph(tables.headline(self)),
            markup.summary(self),
            f"<details><summary>What the columns mean</summary>{markup.glossary(self)}</details>",
            markup.main_figure(figures, figures.main("svg")["svg"]),
        )
        return markup.styled("\n".join(parts))

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        """Without this, IPython would write the whole dict into the notebook beside the HTML."""
        printer.text(f"<Comparison of {', '.join(self['settings'])} on {tables.headline(self)}>")


def load_comparison(path: FilePath) -> Comparison:
    """Read what `compare` saved. `path` is its folder, or its comparison.json."""
    file = Path(path) / COMPARISON if Path(path).is_dir() else Path(path)
    return Comparison(read_document(file, "comparison"), file.absolute().parent)
