"""Make the films and pictures of the README and the manual."""

from typing import Any

from pathlearn import make_env
from pathlearn.player.export import export, picture, save_png
from pathlearn.records.recording import Recording
from pathlearn.records.training import Training
from scripts.common import ROOT

MEDIA = ROOT / "docs" / "media"


def record(world: Any, agent: str = "nnbf", steps: int | None = None) -> Recording:
    return Training.begin(make_env(world), agent, 0, {}).learn(steps).recording


if __name__ == "__main__":
    films = {
        "arena-dynamic.gif": [record("arena-dynamic", steps=480)],
        "sequence.gif": [record("sequence")],
        "graph3.gif": [record("graph3", "thompson")],
        "rules.png": [record("arena-dynamic", name, 1200) for name in ("nnbf-paper", "nnbf")],
    }
    for name, recordings in films.items():
        export(recordings, MEDIA / name, overwrite=True)
    save_png(
        picture([record(ROOT / "examples" / "office.toml")]),
        MEDIA / "office.png",
        overwrite=True,
    )
