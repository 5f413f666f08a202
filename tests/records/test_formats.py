"""A sample of each version of each format, as the code of its day saved it."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

import pathlearn
from pathlearn import load_agent, load_run, make_env
from pathlearn.experiments import compare

SAVED = Path(__file__).parent.parent / "released" / "saved"
every_version = pytest.mark.parametrize("version", [1, 2])


def formats_in(folder):
    texts = [path.read_bytes() for path in folder.rglob("*.json")]
    texts += [zipfile.Path(path, "content.json").read_bytes() for path in folder.rglob("*.zip")]
    return {(each["format"], each["version"]) for each in map(json.loads, texts)}


def test_every_version_up_to_todays_has_a_sample(tmp_path):
    pathlearn.run("sequence", out=tmp_path / "run")
    compare("sequence", ["nnbf"], 1, steps=20, out=tmp_path / "comparison")
    written = formats_in(tmp_path)
    assert formats_in(SAVED) == {(kind, n + 1) for kind, last in written for n in range(last)}


@every_version
@pytest.mark.parametrize("name", ["nnbf", "q-learning", "random", "dla", "thompson", "a2c"])
def test_an_agent_opens_and_learns_on(name, version):
    agent = load_agent(SAVED / f"{name}-{version}.zip", make_env("example"))
    assert (agent.steps, agent.learn(10).steps) == (30, 40)
    assert name in ("random", "a2c") or agent.plan()[-1] == 4


@every_version
def test_a_run_opens_is_drawn_and_resumes_in_its_folder(version, tmp_path):
    shutil.copy(SAVED / f"run-{version}.zip", tmp_path / "run.zip")
    old = load_run(tmp_path)
    assert (old.result["steps"], old.recording.phase_starts) == (320, [0, 300])
    assert old.recording.scene_at(299).is_optimal
    pathlearn.run(resume=tmp_path, steps=1000)
    new = load_run(tmp_path)
    assert (new.result["optimal"], new.recording.edges[:320]) == (True, old.recording.edges)
    assert (tmp_path / "picture.png").exists()


def test_a_result_keeps_its_keys():
    old = json.loads((SAVED / "result-1.json").read_text())
    assert old.keys() - pathlearn.run("sequence").result.keys() == {"format", "version"}
