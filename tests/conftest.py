import os
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

# Every compiled loop runs with its indices checked, from a cache apart from the unchecked one.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ.setdefault("NUMBA_CACHE_DIR", os.path.abspath(".pytest_cache/numba"))  # noqa: PTH100
os.environ["OMP_NUM_THREADS"] = "1"
for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"):
    os.environ.pop(name, None)

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture
def data():
    """Find a public data set, or skip."""
    from scripts.common import DATA

    def find(name):
        if not (DATA / name).exists():
            pytest.skip(f"{name} is not in the data folder (set PATHLEARN_DATA)")
        return DATA / name

    return find


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty folder. What a test imports from it is forgotten, so that order cannot matter."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture
def write(tmp_path):
    def make(content, name="edges.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return make


@pytest.fixture
def screen(monkeypatch):
    """A window that SDL keeps in memory, whose frames are never cut short by the clock."""
    import pygame

    monkeypatch.setattr("pathlearn.player.live._MOST_SECONDS_A_FRAME", float("inf"))
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()
    pygame.display.set_mode((990, 776))
    yield
    pygame.display.quit()


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(here, monkeypatch, capsys):
    """Run the command in this process, in an empty folder."""
    from pathlearn.cli import main

    def invoke(*arguments):
        monkeypatch.setattr(sys, "argv", ["pathlearn", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        lines = [line for line in err.splitlines(keepends=True) if not line.startswith("Compiling")]
        return Outcome(ending.value.code or 0, out, "".join(lines))

    return invoke
