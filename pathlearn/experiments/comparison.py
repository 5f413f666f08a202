"""Compare agents on the same worlds, seeds and budget."""

import collections
import contextlib
import inspect
import json
import os
import platform
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import cloudpickle

from pathlearn.agents.catalog import AGENTS, is_neural
from pathlearn.agents.registry import agent_class, default_settings, make_agent
from pathlearn.envs.factory import WorldSpec, world_spec
from pathlearn.envs.walk import unwrap
from pathlearn.experiments.store import Store, load_comparison
from pathlearn.experiments.trial import AgentSpec, Protocol
from pathlearn.experiments.workers import results_of
from pathlearn.records.training import build_env
from pathlearn.support.archive import digest
from pathlearn.support.errors import InputError, unknown
from pathlearn.support.files import safe_name
from pathlearn.support.options import check_range
from pathlearn.support.types import FilePath
from pathlearn.support.version import __version__


def compare(
    world: Any,
    agents: Sequence[str],
    seeds: int = 10,
    *,
    steps: int | None = None,
    first_seed: int = 0,
    transfer_steps: int = 0,
    options: Mapping[str, Any] | None = None,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    command: str | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[str, Any]:
    """Run every agent on every seed, write the report to `out`, and return what it holds.

    `options` are the world's and `settings` each agent's, by name. The same call resumes. `jobs`
    is a number of local processes (−1: one for each core), and `scheduler` a Dask address.
    """
    jobs = (os.cpu_count() or 1) if jobs == -1 else jobs
    for name, value, least in (
        ("seeds", seeds, 1),
        ("jobs", jobs, 1),
        ("the seed", first_seed, 0),
        ("steps", steps or 0, 0),
        ("transfer_steps", transfer_steps, 0),
    ):
        check_range(name, value, least)
    options = dict(options or {})
    protocol = Protocol(world_spec(world, **options), steps, transfer_steps)
    entrants = _entrants(agents, settings or {}, ship=bool(scheduler))
    core = unwrap(protocol.world.build(first_seed))
    numbers = list(range(first_seed, first_seed + seeds))
    about = {
        "world": core.world.map.title,
        "kind": core.world.map.kind,
        "options": _as_json(options),
        "seeds": numbers,
        "steps": steps,
        "transfer_steps": transfer_steps,
        "settings": {
            each.label: _full_settings(each, protocol.world, first_seed) for each in entrants
        },
        "versions": _versions(agents),
    }
    contents = core.world.fingerprint, core.world.first_ends, _as_json(protocol.world.options)
    identity = digest([about, contents, [*map(_source, agents)]])
    folder = (
        Path("runs", f"compare-{safe_name(about['world'])}-{identity[:8]}")
        if out is None
        else Path(out)
    )
    store = Store(folder, identity, overwrite=overwrite)

    results = {(i, seed): store.load(i, seed) for i in range(len(entrants)) for seed in numbers}
    missing = [(entrants[i], seed) for (i, seed), result in results.items() if result is None]
    index, done = {each.label: i for i, each in enumerate(entrants)}, len(results) - len(missing)
    on_progress(done, len(results))
    with contextlib.closing(results_of(protocol, missing, jobs, scheduler)) as finished:
        for result in finished:
            results[index[result["label"]], result["seed"]] = result
            if not result["error"]:  # A failure may be the machine's, so a resume tries it again.
                store.save(index[result["label"]], result)
            on_progress(done := done + 1, len(results))

    # Imported late, as plotting and statistics take a second to load.
    from pathlearn.experiments.report import write_report
    from pathlearn.experiments.statistics import summarise

    ordered = [result for result in results.values() if result is not None]
    command = (
        command or f"pathlearn.experiments.compare({about['world']!r}, {list(agents)}, {seeds})"
    )
    comparison = about | {
        "command": command,
        "out": str(folder),
        "results": ordered,
        "summary": summarise(ordered),
    }
    store.save_comparison(comparison)
    write_report(comparison, protocol.world, folder)
    return load_comparison(folder)


def _entrants(
    agents: Sequence[str],
    settings: Mapping[str, Mapping[str, Any]],
    *,
    ship: bool,
) -> list[AgentSpec]:
    if not agents or isinstance(agents, str):
        raise InputError(f"agents must be a list of one or more names, not {agents!r}")
    if odd := [name for name in settings if name not in agents]:
        raise unknown("agent in the settings", odd[0], agents)
    entered, entrants = collections.Counter[str](), []
    for name in agents:
        maker, own = agent_class(name), dict(settings.get(name, {}))
        entered[name] += 1
        label = name if entered[name] == 1 else f"{name} ({entered[name]})"
        entrants.append(
            AgentSpec(label, name, own, _shipped(maker) if ship and name not in AGENTS else None)
        )
    return entrants


def _shipped(maker: type) -> bytes:
    module = sys.modules[maker.__module__]
    if module.__name__.startswith("pathlearn."):
        return bytes(cloudpickle.dumps(maker))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(maker))
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def _full_settings(entrant: AgentSpec, world: WorldSpec, seed: int) -> Any:
    """A built-in agent is made here, so a wrong setting is refused now and not on every seed."""
    settings = default_settings(entrant.agent) | entrant.settings
    if entrant.agent in AGENTS:
        env = build_env(world, entrant.agent, seed)
        try:
            settings |= make_agent(entrant.agent, env, seed, **entrant.settings).settings
        except InputError as error:
            raise InputError(f"{entrant.agent}: {error}") from None
        if is_neural(entrant.agent):
            settings["observation space"] = env.observation_space
    return _as_json(settings)


def _source(agent: str) -> str:
    """A user's agent is part of the command: editing it starts a new comparison."""
    with contextlib.suppress(OSError, TypeError):
        if agent not in AGENTS:
            return inspect.getsource(sys.modules[agent_class(agent).__module__])
    return agent


def _versions(agents: Sequence[str]) -> dict[str, str]:
    names = ["gymnasium", "numpy", "numba", "scipy", "shapely"]
    if any(map(is_neural, agents)):
        names += ["torch", "stable-baselines3", "sb3-contrib"]
    ours = {"pathlearn": __version__, "python": platform.python_version()}
    return ours | {name: metadata.version(name) for name in names}


def _as_json(value: Any) -> Any:
    """Spell out whatever JSON lacks, leaving off the memory addresses that differ in each run."""

    def spell(each: Any) -> Any:
        return each.tolist() if hasattr(each, "tolist") else re.sub(r" at 0x\w+", "", str(each))

    return json.loads(json.dumps(value, default=spell), parse_constant=str)
