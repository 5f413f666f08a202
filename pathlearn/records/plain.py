"""A recording as the plain data of an archive. docs/formats.md has the keys."""

import bisect
from collections.abc import Sequence

import numpy as np
import shapely

from pathlearn.graph.plain import graph_from_plain, graph_to_plain
from pathlearn.records.recording import Checkpoint, Recording, Testimony
from pathlearn.records.trajectory import Beginnings, Truth, extend
from pathlearn.support.types import Array, Saved
from pathlearn.worlds.dynamics import NO_EDGE
from pathlearn.worlds.state import WorldMap, WorldState

_FACTS = ("changed_at", "has_plans", "settings", "seconds", "quantity", "last_is_provisional")
_SERIES = ("edges", "walkers", "lengths")
# The columns of the phases and of the checkpoints that hold an array, or None, in each row.
_ARRAYS = ("open_edges", "optimum", "blocked", "costs", "plan", "changed", "values", "assumed")


def recording_to_plain(recording: Recording) -> Saved:
    penalties = {truth.map: truth.mask_penalty for truth in recording.truths}
    numbers = {world_map: number for number, world_map in enumerate(penalties)}
    phases = [
        vars(truth.state)
        | {
            "map": numbers[truth.map],
            "obstacles": [shapely.to_wkb(each, hex=True) for each in truth.state.obstacles],
        }
        for truth in recording.truths
    ]
    return {
        **{name: getattr(recording, name) for name in ("agent", "seed", "varies", *_FACTS)},
        **{name: np.array(getattr(recording, name)) for name in _SERIES},
        "testimony": recording.testimony._asdict(),
        "maps": [
            vars(each) | {"graph": graph_to_plain(each.graph), "mask_penalty": penalty}
            for each, penalty in penalties.items()
        ],
        "episode_beginnings": vars(recording.episode_beginnings),
        "open_episodes": list(recording.open_episodes.values()),
        "phase_beginnings": vars(recording.phase_beginnings),
        "phases": _to_columns(phases),
        "checkpoints": _to_columns([each._asdict() for each in recording.checkpoints]),
    }


def recording_from_plain(content: Saved) -> Recording:
    content = _upgraded(content) if content["version"] == 1 else content
    penalties = [each.pop("mask_penalty") for each in content["maps"]]
    maps = [WorldMap(graph=graph_from_plain(each.pop("graph")), **each) for each in content["maps"]]
    truths = []
    for phase in _to_rows(content["phases"]):
        number, obstacles = phase.pop("map"), tuple(map(shapely.from_wkb, phase.pop("obstacles")))
        state = WorldState(**phase, obstacles=obstacles)
        truths.append(Truth(maps[number], state, penalties[number]))

    recording = Recording(truths[0], content["agent"], content["seed"], varies=content["varies"])
    vars(recording).update({name: content[name] for name in _FACTS})
    for name in _SERIES:
        extend(getattr(recording, name), content[name])
    episodes = recording.episode_beginnings = Beginnings(**content["episode_beginnings"])
    phases = recording.phase_beginnings = Beginnings(**content["phase_beginnings"])
    recording.open_episodes = {episodes.walkers[each]: each for each in content["open_episodes"]}
    recording.present_phases = {walker: number for number, walker in enumerate(phases.walkers)}
    recording.truths, recording.testimony = truths, Testimony(**content["testimony"])
    recording.checkpoints = [Checkpoint(**row) for row in _to_rows(content["checkpoints"])]
    extend(recording.nodes, _nodes_reached(recording))
    return recording


def _upgraded(old: Saved) -> Saved:
    """Version 1 has one map and one walker, and keeps no drawn lengths."""
    starts, points = old["episode_starts"].tolist(), _to_rows(old["checkpoints"])
    changes, costs = [phase.pop("step") for phase in old["phases"]], old["graph"]["costs"]
    longest = 0 if old["stage"]["kind"] == "sequence" else costs[np.isfinite(costs)].max(initial=0)
    for point in points:
        point |= {"phase": bisect.bisect_right(changes, point["step"]) - 1, "assumed": None}
    has_converged = bool(old["learner"] and old["learner"]["progress"]["converged"])
    return old | {
        "varies": False,
        "changed_at": changes[-1],
        "has_plans": True,
        "settings": {},
        "last_is_provisional": False,
        "walkers": [],
        "lengths": [],
        "testimony": {"converged": has_converged},
        "maps": [old["stage"] | {"graph": old["graph"], "mask_penalty": float(longest) or 1.0}],
        "episode_beginnings": {"steps": starts, "walkers": [0] * len(starts)},
        "open_episodes": [len(starts) - 1] if starts else [],
        "phase_beginnings": {"steps": changes, "walkers": [0] * len(changes)},
        "phases": _to_columns([phase | {"map": 0} for phase in old["phases"]]),
        "checkpoints": _to_columns(points),
    }


def _nodes_reached(recording: Recording) -> Array:
    """A masked step stays where the step before it ended, or where its episode began."""
    heads, starts = np.empty((2, recording.steps), np.int32)
    for truth, at, edges in recording.steps_by_truth():
        heads[at] = np.where(edges == NO_EDGE, -1, truth.map.graph.targets[edges])
        starts[at] = truth.state.start
    episodes = recording.numbers_of_steps(recording.episode_beginnings)
    order = episodes.argsort(kind="stable")
    is_first = np.diff(episodes[order], prepend=-1) > 0
    nodes = np.where(is_first & (heads[order] < 0), starts[order], heads[order])
    heads[order] = nodes[np.maximum.accumulate(np.where(nodes < 0, 0, np.arange(len(nodes))))]
    return np.asarray(heads)


def _to_columns(rows: Sequence[Saved]) -> Saved:
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return {name: _pack(each) if name in _ARRAYS else each for name, each in columns.items()}


def _to_rows(columns: Saved) -> list[Saved]:
    lists = [_unpack(each) if name in _ARRAYS else each for name, each in columns.items()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _pack(arrays: Sequence[Array | None]) -> dict[str, Array]:
    present = [each for each in arrays if each is not None]
    sizes = np.array([-1 if each is None else len(each) for each in arrays])
    return {"sizes": sizes, "joined": np.concatenate(present) if present else np.empty(0, int)}


def _unpack(packed: dict[str, Array]) -> list[Array | None]:
    parts = np.split(packed["joined"], packed["sizes"].clip(0).cumsum()[:-1])
    return [None if size < 0 else part for size, part in zip(packed["sizes"], parts, strict=True)]
