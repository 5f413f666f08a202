"""The player's frame rate on large worlds, and the size of a long run's record."""

import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pygame

from pathlearn import make_env
from pathlearn.player.replay import Player
from pathlearn.records.storage import RECORD, load_recording, save_recording
from pathlearn.records.training import Training
from scripts.bench.timing import seconds
from scripts.common import data_file, report

FRAMES = 600


def measure(name: str, world: Any, agent: str, steps: int | None) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        training = Training.begin(make_env(world), agent, 0, {}).learn(steps)
        save_recording(training.recording, Path(scratch, RECORD), overwrite=False)
        size, recording = Path(scratch, RECORD).stat().st_size, load_recording(scratch)
    player = Player([recording])
    pygame.display.set_mode(player.size)
    player.tick(0)

    def jump(step: int) -> None:
        player.seek(step)
        player.tick(0)

    # The whole run passes in 600 frames, so that every checkpoint has to be drawn.
    playing = sum(seconds(jump, step) for step in np.linspace(0, recording.steps, FRAMES))
    seeks = [
        seconds(jump, step) for step in np.random.default_rng(0).integers(recording.steps, size=50)
    ]
    return [
        name,
        f"{recording.steps:,}",
        f"{size / 1e6:.1f}",
        f"{FRAMES / playing:.0f}",
        f"{1e3 * np.median(seeks):.0f}",
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()
    rows = [measure("arena-dynamic, a random walk", "arena-dynamic", "nnbf-paper", 1_000_000)]
    for file in ("movingai/AR0011SR.map", "tntp/ChicagoRegional_net.tntp"):
        if path := data_file(file):
            rows.append(measure(path.name, path, "nnbf", None))
    report(
        "bench/player",
        "Player",
        ["world", "steps", "record, MB", "frames a second", "seek and draw, ms"],
        rows,
    )
