"""A comparison's folder. Each finished trial is saved at once, so that a comparison can resume."""

import contextlib
import json
from pathlib import Path
from typing import Any

from pathlearn.support.archive import check_format, opening
from pathlearn.support.errors import InputError
from pathlearn.support.files import refuse_existing, write_text, writing_to
from pathlearn.support.types import FilePath

COMPARISON_FORMAT = 1
REPORT_FILES = (
    "comparison.json",
    "results.csv",
    "summary.csv",
    "curves.png",
    "curves.svg",
    "report.html",
)


class Store:
    """`identity` is a digest of all that decides the results; trials of another never mix in."""

    def __init__(self, folder: Path, identity: str, *, overwrite: bool) -> None:
        self.folder, self._identity = folder, identity
        self._trials = folder / "trials"
        marker = self._trials / "identity.json"
        if marker.exists() and not overwrite:
            if _read(marker, "trials")["identity"] != identity:
                raise InputError(
                    f"{folder} holds a comparison with another world, agents, seeds or settings; "
                    "choose another --out, or pass --overwrite"
                )
            return
        for name in REPORT_FILES:
            refuse_existing(folder / name, overwrite=overwrite)
        with writing_to(folder):
            for old in (
                [*self._trials.glob("trial-*.json"), *(folder / name for name in REPORT_FILES)]
                if overwrite
                else []
            ):
                old.unlink(missing_ok=True)
        _write(marker, "trials", {"identity": identity})

    def load(self, entrant: int, seed: int) -> dict[str, Any] | None:
        """Return a finished trial's result. A damaged one is simply run again."""
        with contextlib.suppress(InputError):
            saved = _read(self._path(entrant, seed), "trial")
            if saved["identity"] == self._identity:
                return dict(saved["result"])
        return None

    def save(self, entrant: int, result: dict[str, Any]) -> None:
        _write(
            self._path(entrant, result["seed"]),
            "trial",
            {"identity": self._identity, "result": result},
        )

    def save_comparison(self, comparison: dict[str, Any]) -> None:
        _write(self.folder / REPORT_FILES[0], "comparison", comparison)

    def _path(self, entrant: int, seed: int) -> Path:
        return self._trials / f"trial-{entrant}-{seed}.json"


def load_comparison(path: FilePath) -> dict[str, Any]:
    """Read what `compare` saved, from its folder or its comparison.json."""
    return _read(Path(path) / REPORT_FILES[0] if Path(path).is_dir() else Path(path), "comparison")


def _write(path: Path, kind: str, content: dict[str, Any]) -> None:
    document = {"format": f"pathlearn-{kind}", "version": COMPARISON_FORMAT} | content
    write_text(path, json.dumps(document, allow_nan=False) + "\n", overwrite=True)


def _read(path: Path, kind: str) -> dict[str, Any]:
    with opening(path, kind):
        document: dict[str, Any] = json.loads(path.read_bytes())
        check_format(document, kind, COMPARISON_FORMAT)
        return document
