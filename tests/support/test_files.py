import csv
import errno
import json
import os
import pickle
import zipfile

import numpy as np
import pytest

from pathlearn import InputError
from pathlearn.support.archive import open_archive, save_archive
from pathlearn.support.files import new_folder, write_text
from pathlearn.support.text import printable, write_csv


def load(path, kind="thing"):
    with open_archive(path, kind, 1) as content:
        return content


def test_archives_round_trip(tmp_path):
    content = {"pair": (1, ["é", None]), "nested": {"numbers": np.arange(3.0)}, "huge": 2**100}
    save_archive(tmp_path / "a", "thing", 1, content, overwrite=False)
    np.testing.assert_equal(
        load(tmp_path / "a"), content | {"format": "pathlearn-thing", "version": 1}
    )


def test_every_truncation_is_an_input_error(tmp_path, write):
    save_archive(tmp_path / "a", "thing", 1, {"numbers": np.arange(9)}, overwrite=False)
    whole = (tmp_path / "a").read_bytes()
    for size in range(len(whole)):
        with pytest.raises(InputError, match="truncated, damaged"):
            load(write(whole[:size], "cut"))


def test_newer_versions_and_other_kinds(tmp_path):
    save_archive(tmp_path / "a", "thing", 2, {}, overwrite=False)
    with pytest.raises(InputError, match="version 2 is newer"):
        load(tmp_path / "a")
    with pytest.raises(InputError, match="not a pathlearn-other file"):
        load(tmp_path / "a", "other")


def test_a_pickle_in_an_archive_is_not_run(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    with zipfile.ZipFile(tmp_path / "a", "w") as archive:
        archive.writestr(
            "content.json",
            json.dumps({"format": "pathlearn-thing", "version": 1, "x": {"$array": 0}}),
        )
        with archive.open("0.npy", "w") as file:
            np.save(file, np.array([Trap()]))
    with pytest.raises(InputError):
        load(tmp_path / "a")
    assert not (tmp_path / "ran").exists()
    pickle.loads(pickle.dumps(Trap()))
    assert (tmp_path / "ran").exists()


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_text(tmp_path / "a", "old", overwrite=False)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_text(tmp_path / "a", "new", overwrite=True)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_new_folders_are_never_shared(tmp_path):
    assert [new_folder(tmp_path / "run").name for _ in range(3)] == ["run", "run-2", "run-3"]


def test_labels_stay_text(tmp_path):
    write_csv(tmp_path / "a.csv", [["=1+1", "@x", "-2", -2.5, "a,b", None]], overwrite=False)
    with (tmp_path / "a.csv").open() as file:
        assert next(csv.reader(file)) == ["'=1+1", "'@x", "-2", "-2.5", "a,b", ""]
    assert printable("\x1b[31mé\n") == "\\x1b[31mé\\n"
