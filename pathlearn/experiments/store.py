"""A comparison's folder. Each finished trial is saved at once, so that a comparison can resume."""

import contextlib
import itertools
import json
import logging
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from pathlearn.support.archive import check_format, opening
from pathlearn.support.errors import InputError
from pathlearn.support.files import refuse_existing, replacing, write_text, writing_to
from pathlearn.support.types import Saved

COMPARISON_FORMAT = 2
COMPARISON, REPORT = "comparison.json", "report.html"
REPORT_FILES = (
    *(COMPARISON, REPORT, "results.csv", "summary.csv"),
    *(f"curves.{kind}" for kind in ("csv", "png", "svg", "pdf")),
)
_MARKER = Path("trials", "identity.json")
_log = logging.getLogger(__name__)


class Store:
    """The trials in `folder`. `keys` has, for each agent's label, a digest of all that decides its
    results. A trial that was saved under another key is never given back.
    """

    def __init__(self, folder: Path, keys: dict[str, str]) -> None:
        self.folder, self._keys = folder, keys
        self._numbers = {label: number for number, label in enumerate(keys)}
        self._stems = dict(zip(keys, _file_stems(list(keys)), strict=True))

    def claim(self, identity: str, about: Saved, *, overwrite: bool) -> None:
        """Take the folder for the comparison `identity`, unless it holds another."""
        marker = self.folder / _MARKER
        if overwrite:
            with writing_to(self.folder):
                for path in self._reports() + self._all_trials():
                    path.unlink()
        elif not marker.exists():
            for name in REPORT_FILES:
                refuse_existing(self.folder / name, overwrite=False)
        elif not self._holds(saved := read_document(marker, "trials"), identity, about):
            raise InputError(
                f"{self.folder} holds a comparison with another world, agents, seeds or settings; "
                "choose another --out, or pass --overwrite"
            )
        elif saved["version"] < COMPARISON_FORMAT:
            self._set_aside(self._all_trials(), "pathlearn has changed")
        _write(marker, "trials", {"identity": identity})

    def finished(self, seeds: Sequence[int]) -> dict[tuple[str, int], Saved]:
        """The results that still hold. Outdated ones are set aside, and damaged ones left out."""
        results, outdated = {}, []
        for label, seed in itertools.product(self._keys, seeds):
            with contextlib.suppress(InputError, KeyError):
                saved = read_document(self._result_path(label, seed), "trial")
                if saved["identity"] == self._keys[label]:
                    results[label, seed] = saved["result"]
                else:
                    outdated.append((label, seed))
        if outdated:
            labels = ", ".join(dict.fromkeys(label for label, _ in outdated))
            places = self._result_path, self._record_path
            paths = [place(*trial) for trial in outdated for place in places]
            self._set_aside(paths, f"The code or the libraries of {labels} have changed")
        return results

    def save(self, result: Saved, record: bytes) -> None:
        label, seed = result["label"], result["seed"]
        with replacing(self._record_path(label, seed), overwrite=True) as draft:
            draft.write_bytes(record)
        content = {"identity": self._keys[label], "result": result}
        _write(self._result_path(label, seed), "trial", content)

    def save_comparison(self, comparison: Saved) -> None:
        _write(self.folder / COMPARISON, "comparison", comparison)

    def record(self, label: str, seed: int) -> Path:
        """The file from which a trial is played."""
        if read_document(self._result_path(label, seed), "trial")["identity"] != self._keys[label]:
            raise InputError(f"{label} has since been run again in {self.folder}, with other code")
        return self._record_path(label, seed)

    def _holds(self, marker: Saved, identity: str, about: Saved) -> bool:
        if marker["version"] == COMPARISON_FORMAT:
            return bool(marker["identity"] == identity)
        if not (self.folder / COMPARISON).exists():
            return True
        # The first format's identity took in the release, so go by what its report says.
        saved = read_document(self.folder / COMPARISON, "comparison")
        is_alike = all(saved[key] == about[key] for key in ("world", "seeds", "steps"))
        return is_alike and list(saved["settings"]) == list(self._keys)

    def _set_aside(self, trials: list[Path], reason: str) -> None:
        """Move trials, with the report that counted them, to a comparison's folder of their own."""
        numbered = (self.folder / "earlier" / str(number) for number in itertools.count(1))
        earlier = next(each for each in numbered if not each.exists())
        with writing_to(earlier):
            (earlier / "trials").mkdir(parents=True)
            shutil.copy(self.folder / _MARKER, earlier / _MARKER)
            for path in filter(Path.exists, self._reports() + trials):
                path.replace(earlier / path.relative_to(self.folder))
        _log.warning("%s, so the saved runs are run again. They are kept in %s.", reason, earlier)

    def _reports(self) -> list[Path]:
        return [path for name in REPORT_FILES if (path := self.folder / name).exists()]

    def _all_trials(self) -> list[Path]:
        return [*self.folder.glob("trials/trial-*.json"), *self.folder.glob("trials/*-seed*.zip")]

    def _result_path(self, label: str, seed: int) -> Path:
        return self.folder / "trials" / f"trial-{self._numbers[label]}-{seed}.json"

    def _record_path(self, label: str, seed: int) -> Path:
        return self.folder / "trials" / f"{self._stems[label]}-seed{seed}.zip"


def read_document(path: Path, kind: str) -> Saved:
    with opening(path, kind):
        document: Saved = json.loads(path.read_bytes())
        check_format(document, kind, COMPARISON_FORMAT)
        return document


def _write(path: Path, kind: str, content: Saved) -> None:
    document = {"format": f"pathlearn-{kind}", "version": COMPARISON_FORMAT} | content
    write_text(path, json.dumps(document, allow_nan=False) + "\n", overwrite=True)


def _file_stems(labels: list[str]) -> list[str]:
    """Names that need no quoting, and that differ even where a file system ignores case."""
    stems = [re.sub(r"[^\w.+]+", "-", label.lower())[:60].strip("-.") for label in labels]
    if len(set(stems)) == len(stems):
        return stems
    return [f"{number}-{stem}" for number, stem in enumerate(stems, 1)]
