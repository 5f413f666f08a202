"""From a world's name or file to its environment."""

import contextlib
import dataclasses
import numbers
import os
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
import shapely

from pathlearn import envs
from pathlearn.envs.registry import WORLDS, env_id
from pathlearn.envs.sources import WorldSource, read_world_graph
from pathlearn.formats.arenas import is_arena, read_arena
from pathlearn.formats.options import FileOptions
from pathlearn.formats.text import reading
from pathlearn.formats.world_files import read_world_file
from pathlearn.graph import Graph, StochasticGraph
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.options import options_of
from pathlearn.support.types import Env, FilePath, Options

_OF_GYMNASIUM = ("max_episode_steps", "disable_env_checker")
_MOST_LISTED = 1 << 16


@dataclasses.dataclass(frozen=True)
class WorldSpec:
    """A world with its file already read, so that any process or machine can build it."""

    env: str
    options: Options
    file: Path | None = None

    def build(self, seed: int | None = None, **overrides: Any) -> Env:
        """`seed` is the layout seed, where the world has one and it is not already set."""
        options = self.options | overrides
        if "layout_seed" not in _env_options(self.env):
            options.pop("layout_seed", None)  # The world is the same under every seed.
        elif seed is not None and options.get("layouts") is None:
            options.setdefault("layout_seed", seed)
        with contextlib.nullcontext() if self.file is None else reading(self.file):
            try:
                return gym.make(env_id(self.env), **options)
            except TypeError as error:  # Gymnasium raises it again, with every option spelt out.
                if isinstance(error.__context__, InputError):
                    raise error.__context__ from None
                raise


def make_env(world: WorldSource, **options: Any) -> Env:
    """Make the environment of a `world`: a built-in name, a file, a graph, or an array of walls.

    The `options` are the environment's, which `pathlearn list` shows, and those of `read_graph`.

    >>> make_env("graph2").unwrapped.optimal_path()
    [1, 4, 9, 10]
    """
    env = world_spec(world, **options).build()
    core = env.unwrapped
    assert core.spec is not None
    if not (isinstance(world, str) and world in WORLDS):
        # A graph cannot be written as JSON, so the spec says how to read it again.
        own = {name: each for name, each in options.items() if name not in _OF_GYMNASIUM}
        core.spec.entry_point = "pathlearn:make_env"
        core.spec.vector_entry_point = "pathlearn.envs.vector:AnyVectorEnv"
        source = Path(world).absolute() if isinstance(world, str | os.PathLike) else world
        core.spec.kwargs = {"world": source, **own, "render_mode": core.render_mode}
    core.spec.kwargs = _plain(core.spec.kwargs)
    if isinstance(layouts := options.get("layouts"), range):
        core.spec.kwargs["layouts"] = repr(layouts)
    return env


def world_spec(world: WorldSource, **options: Any) -> WorldSpec:
    if isinstance(world, str) and world in WORLDS:
        return WorldSpec(WORLDS[world].env, WORLDS[world].options | options)
    path = _file(world) if isinstance(world, str | os.PathLike) else None
    if path is not None:
        options = {"title": path.name} | options
        if (named := read_world_file(path)) is not None:
            with reading(path):
                return dataclasses.replace(world_spec(named[0], **named[1] | options), file=path)
        if options.get("kind") is None and is_arena(path):
            options = read_arena(path, **options)
            return WorldSpec("DynamicArena" if "schedule" in options else "Arena", options, path)
    are_triples = options.get("lengths") is not None and _lists_edges(world)
    if not (isinstance(world, Graph | StochasticGraph) or are_triples):
        for_file = {name: options.pop(name) for name in options_of(FileOptions) if name in options}
        world, options["lengths"] = read_world_graph(world, options.get("lengths"), **for_file)
    if options.get("lengths") is None:
        options.pop("lengths", None)
    is_random = isinstance(world, StochasticGraph) or "lengths" in options
    return WorldSpec("StochasticGraph" if is_random else "Graph", {"graph": world} | options, path)


def option_names(world: str) -> list[str]:
    """The options that `make_env` takes for a world, without reading its graph."""
    if world in WORLDS:
        names = [name for name in _env_options(WORLDS[world].env) if name != "graph"]
    elif (named := read_world_file(_file(world))) is not None:
        return option_names(str(named[0]))
    elif is_arena(_file(world)):
        names = [*_env_options("DynamicArena"), "planar", "encoding", "kind"]
    else:
        names = [*_env_options("Graph")[1:], "lengths", *options_of(FileOptions)]
    return list(dict.fromkeys([*names, "layout_seed"]))


def _lists_edges(world: object) -> bool:
    """Are these (source, target, length) triples, and not the rows of a grid of walls?"""
    return isinstance(world, list | tuple) and not all(
        isinstance(row, list | tuple | np.ndarray)
        and all(isinstance(cell, numbers.Real | np.bool_) for cell in row)
        and (len(row) != 3 or {*row} <= {0, 1})
        for row in world
    )


def _plain(value: Any) -> Any:
    """The same option, in a form that JSON can hold if there is one."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    if isinstance(value, np.ndarray | np.generic) and value.size <= _MOST_LISTED:
        return value.tolist()
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkt(value, rounding_precision=-1)
    return str(value) if isinstance(value, Path) else value


def _file(world: FilePath) -> Path:
    path = Path(world)
    if not path.suffix and len(path.parts) < 2 and not os.path.lexists(path):
        raise unknown("world", str(world), WORLDS)
    return path


def _env_options(env: str) -> list[str]:
    return list(options_of(getattr(envs, f"{env}Env")))
