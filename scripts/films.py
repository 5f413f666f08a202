"""Make the films and pictures of the README and the manual: all of them, or those named."""

import sys
from pathlib import Path

from pathlearn import make_env
from pathlearn.player.export import export, picture, save_png
from pathlearn.player.options import PictureOptions
from pathlearn.records.recording import Recording
from pathlearn.records.training import Training
from scripts.common import ROOT

MEDIA = ROOT / "docs" / "media"
FILM_SIZE = (760, 520)


def record(
    world: str | Path, agent: str = "nnbf", steps: int | None = None, **options: object
) -> Recording:
    return Training.begin(make_env(world, **options), agent, 0, {}).learn(steps).recording


def make(name: str) -> None:
    def write(*recordings: Recording, **options: object) -> None:
        export(recordings, MEDIA / name, PictureOptions.of(**options), overwrite=True)

    match name:
        case "arena-dynamic.gif":
            write(record("arena-dynamic", steps=420), size=FILM_SIZE)
        case "four-rooms.gif":
            write(record("four-rooms", "nnbf-route", chart=True), size=FILM_SIZE)
        case "wave.gif":
            write(record("maze", size=21, style="loops"), wave=True, size=FILM_SIZE)
        case "sequence.gif":
            write(record("sequence"), size=FILM_SIZE)
        case "tune.png":
            write(record("sequence", target="EDCDEEEDDDEGG"), step=20, size=(900, 480))
        case "graph3.gif":
            write(record("graph3", "thompson"), size=FILM_SIZE)
        case "sheet.png":
            write(record("arena-dynamic", steps=600))
        case "rules.png":
            write(*(record("arena-dynamic", agent, 1200) for agent in ("nnbf-paper", "nnbf")))
        case "automata.svg":
            run = record("graph3", "dla", 3000)
            write(run, size=(560, 480), panel=False, edge_labels="probabilities")
        case "office.png":
            office = picture([record(ROOT / "examples" / "office.toml")])
            save_png(office, MEDIA / name, overwrite=True)
        case _:
            sys.exit(f"there is no recipe for {name}")


if __name__ == "__main__":
    for wanted in sys.argv[1:] or sorted(path.name for path in MEDIA.iterdir()):
        make(wanted)
