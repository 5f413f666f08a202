"""A run's folder: its record, agent, result and picture. docs/formats.md has the keys."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from pathlearn.agents.base import Agent
from pathlearn.agents.registry import agent_from_content
from pathlearn.agents.saving import AGENT_FORMAT
from pathlearn.envs.factory import world_spec
from pathlearn.envs.walk import unwrap
from pathlearn.graph.plain import graph_from_plain, graph_to_plain
from pathlearn.records.recorder import Recorder
from pathlearn.records.recording import Checkpoint, Recording
from pathlearn.records.training import Training, build_env
from pathlearn.support.archive import open_archive, save_archive
from pathlearn.support.errors import InputError
from pathlearn.support.files import write_text
from pathlearn.support.types import Array, FilePath
from pathlearn.support.version import __version__
from pathlearn.worlds.state import WorldMap, WorldState

RUN_FORMAT = 1
RUN_FILES = RECORD, AGENT, RESULT, PICTURE = "run.zip", "agent.zip", "result.json", "picture.png"
_SCORES = ("step", "cost", "optimal_cost", "probability", "regret")


def save_run(run: Training, recipe: dict[str, Any], folder: Path, *, overwrite: bool) -> None:
    """`recipe` holds the "world" and "options" that `blueprint` builds the world from."""
    can_save = isinstance(run.agent, Agent) and run.agent.saved is not None
    agent = run.agent.saved_state() if can_save else None
    # The record holds the agent too, so that one atomic write leaves a run that can be resumed.
    content = _to_plain(run.recording) | {
        "pathlearn": __version__,
        "recipe": recipe,
        "seconds": run.seconds,
        "learner": agent,
    }
    save_archive(folder / RECORD, "run", RUN_FORMAT, content, overwrite=overwrite)
    if agent is not None:
        save_archive(folder / AGENT, "agent", AGENT_FORMAT, agent, overwrite=overwrite)
    elif overwrite:
        (folder / AGENT).unlink(missing_ok=True)
    result = {"format": "pathlearn-result", "version": RUN_FORMAT} | run.result()
    write_text(folder / RESULT, json.dumps(result, indent=2) + "\n", overwrite=overwrite)


def load_recording(path: FilePath) -> Recording:
    with open_archive(record_path(path), "run", RUN_FORMAT) as content:
        return _from_plain(content)


def resume_run(
    path: FilePath, recipe: dict[str, Any] | None, agent: str | None
) -> tuple[Training, dict[str, Any]]:
    """Return the run and its recipe. A `recipe` replaces the saved one, for a file that moved."""
    with open_archive(record_path(path), "run", RUN_FORMAT) as content:
        if content["learner"] is None:
            raise InputError("this run's agent could not be saved, so it cannot be resumed")
        recording, recipe = _from_plain(content), recipe or content["recipe"]
        world = world_spec(recipe["world"], **recipe["options"])
        env = build_env(world, recording.agent, recording.seed)
        # The agent restores the env through the recorder, which must not take that for news.
        recorder = Recorder(env, Recording(recording.map, recording.agent, recording.seed))
        learner = agent_from_content(content["learner"], recorder, agent, {})
        if not unwrap(env).world_state.is_like(recording.phases[-1]):
            raise InputError("the run had another start or goal")
        recorder.carry_on(recording)
        run = Training(recorder, learner)
        run.seconds = content["seconds"]
    return run, recipe


def record_path(path: FilePath) -> Path:
    return Path(path) / RECORD if Path(path).is_dir() else Path(path)


def _to_plain(recording: Recording) -> dict[str, Any]:
    world_map, points = recording.map, recording.checkpoints
    phases = [
        vars(phase)
        | {"step": step, "obstacles": [shapely.to_wkb(each, hex=True) for each in phase.obstacles]}
        for step, phase in zip(recording.phase_starts, recording.phases, strict=True)
    ]
    return {
        "agent": recording.agent,
        "seed": recording.seed,
        "stage": {"kind": world_map.kind, "title": world_map.title, "bounds": world_map.bounds},
        "graph": graph_to_plain(world_map.graph),
        "edges": np.array(recording.edges),
        "episode_starts": np.array(recording.episode_starts, np.int64),
        "phases": phases,
        "quantity": recording.quantity,
        "checkpoints": {name: [getattr(each, name) for each in points] for name in _SCORES}
        | {
            name: _pack([getattr(each, name) for each in points])
            for name in ("plan", "changed", "values")
        },
    }


def _from_plain(content: dict[str, Any]) -> Recording:
    world_map = WorldMap(graph=graph_from_plain(content["graph"]), **content["stage"])
    recording = Recording(world_map, content["agent"], content["seed"])
    recording.quantity, recording.episode_starts = (
        content["quantity"],
        content["episode_starts"].tolist(),
    )
    for phase in content["phases"]:
        recording.phase_starts.append(phase.pop("step"))
        recording.phases.append(
            WorldState(**phase | {"obstacles": tuple(map(shapely.from_wkb, phase["obstacles"]))})
        )
    columns = content["checkpoints"]
    columns |= {name: _unpack(columns[name]) for name in ("plan", "changed", "values")}
    recording.checkpoints = list(map(Checkpoint, *(columns[name] for name in Checkpoint._fields)))
    recording.edges.frombytes(content["edges"].astype("i").tobytes())
    recording.nodes.frombytes(_nodes_reached(recording, content["edges"]).astype("i").tobytes())
    return recording


def _nodes_reached(recording: Recording, edges: Array) -> Array:
    """A masked step stays where the step before it ended, or where its episode began."""
    nodes = np.where(edges >= 0, recording.map.graph.targets[edges], -1)
    for first in recording.episode_starts:
        if first < len(nodes) and nodes[first] < 0:
            nodes[first] = recording.phase_at(first).start
    reached: Array = nodes[np.maximum.accumulate(np.where(nodes >= 0, np.arange(len(nodes)), 0))]
    return reached


def _pack(arrays: Sequence[Array | None]) -> dict[str, Array]:
    present = [each for each in arrays if each is not None]
    sizes = np.array([-1 if each is None else len(each) for each in arrays])
    return {"sizes": sizes, "joined": np.concatenate(present) if present else np.empty(0, int)}


def _unpack(packed: dict[str, Array]) -> list[Array | None]:
    parts = np.split(packed["joined"], packed["sizes"].clip(0).cumsum()[:-1])
    return [None if size < 0 else part for size, part in zip(packed["sizes"], parts, strict=True)]
