"""Compare agents on the same worlds, seeds and budget."""

import contextlib
import logging
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pathlearn.envs.factory import world_spec
from pathlearn.envs.walk import unwrap
from pathlearn.experiments.fingerprint import Fingerprint
from pathlearn.experiments.lineup import AgentSpec, full_settings, line_up
from pathlearn.experiments.notation import Entry, spelled
from pathlearn.experiments.outcome import Comparison, load_comparison
from pathlearn.experiments.provenance import code_key, source_on_disk, versions_used
from pathlearn.experiments.store import Store
from pathlearn.experiments.summary import summarise
from pathlearn.experiments.trial import Protocol
from pathlearn.experiments.workers import trials_of, usable_cores
from pathlearn.records.training import world_budget
from pathlearn.support.errors import InputError
from pathlearn.support.files import safe_name
from pathlearn.support.options import check_range, is_whole
from pathlearn.support.progress import progress
from pathlearn.support.types import FilePath, Saved

_log = logging.getLogger(__name__)


def compare(
    world: object,
    agents: Sequence[Entry],
    seeds: int = 10,
    *,
    steps: int | None = None,
    first_seed: int = 0,
    transfer_steps: int = 0,
    options: Mapping[str, Any] | None = None,
    settings: Mapping[Any, Mapping[str, Any]] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    command: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Run every agent on every seed, write a report, and return what it holds, as a dict.

    The same call resumes. It runs again whatever has since changed its code, and says so.

    Args:
        world: A name, a file, a graph or an array, as for `make_env`.
        agents: Names, "module:Class" texts or classes. To enter one with settings of its own,
            write `("dla", {"a": 0.01})` or `"dla(a=0.01)"`.
        seeds: How many runs each agent gets. A run's seed also draws its world's layout.
        steps: The budget of each run. By default it suits the world's size.
        first_seed: The seeds count up from this one.
        transfer_steps: Further steps in which to learn a new goal, after the budget.
        options: The world's options, as for `make_env`.
        settings: Each agent's settings, under its name or class.
        jobs: The number of local processes, or -1 for one on each usable core.
        scheduler: The address of a Dask scheduler, whose workers replace the local processes.
        out: The folder to write. By default it lies under runs/, and is named for this call.
        overwrite: Whether to discard what the folder holds, and run everything afresh.
        command: What the report shows as the way to repeat it. By default, this call.
        on_progress: Called with the runs done and their total, in place of the progress bar.
    """
    jobs = usable_cores() if jobs == -1 else jobs
    _check_counts(1, seeds=seeds, jobs=jobs)
    _check_counts(0, first_seed=first_seed, steps=steps or 0, transfer_steps=transfer_steps)
    if hasattr(world, "unwrapped"):
        raise InputError(
            "each run makes an env of its own, so give compare what you gave make_env: "
            "the world, and its keywords as options"
        )
    spec = world_spec(world, **(options or {}))
    env = unwrap(spec.build(first_seed))
    varies = env.task.ends_vary or env.task.layouts_vary
    if varies and transfer_steps:
        raise InputError("transfer_steps moves a fixed goal, and here each episode has its own")
    lineup = line_up(agents, settings or {}, env.task)
    horizon = world_budget(env.world.map.graph) if steps is None else steps
    about = spelled(
        {
            "world": env.world.map.title,
            "kind": env.world.map.kind,
            "options": options or {},
            "seeds": list(range(first_seed, first_seed + seeds)),
            "steps": steps,
            "transfer_steps": transfer_steps,
            "horizon": horizon,
            "varies": varies,
            "continuing": env.task.continuing,
        }
    )

    # The identity says what was asked for, and an agent's key adds the code that answers it.
    asked = [(each.label, each.name, spelled(each.unpack()[1])) for each in lineup]
    contents = spec.env, sorted(spec.options.items()), env.fingerprint, env.world.first_ends
    identity = Fingerprint([about | {"options": None}, contents, asked]).digest
    used = {each.label: spelled(full_settings(each, spec, first_seed)) for each in lineup}
    keys = {each.label: code_key(each, identity, used[each.label]) for each in lineup}
    default_folder = Path("runs", f"compare-{safe_name(about['world'])}-{identity[:8]}")
    store = Store(default_folder if out is None else Path(out), keys)
    store.claim(identity, about, overwrite=overwrite)

    protocol = Protocol(spec, steps, horizon, transfer_steps, source_on_disk())
    finished = store.finished(about["seeds"])
    reused, wanted = len(finished), [(each, seed) for each in lineup for seed in about["seeds"]]
    if reused:
        _log.warning("Reused %d of %d runs from %s.", reused, len(wanted), store.folder)
    missing = [(each, seed) for each, seed in wanted if (each.label, seed) not in finished]
    with (
        contextlib.nullcontext(on_progress) if on_progress else progress("Runs") as show,
        contextlib.closing(trials_of(protocol, missing, jobs, scheduler)) as trials,
    ):
        show(len(finished), len(wanted))
        for result, record in trials:
            finished[result["label"], result["seed"]] = result
            if not result["error"]:  # A failure may be the machine's, so a resume tries it again.
                store.save(result, record)
            show(len(finished), len(wanted))

    results = [finished[each.label, seed] for each, seed in wanted]
    _report_failures(results)
    comparison = about | {
        "settings": used,
        "versions": versions_used(results),
        "code": keys,
        "command": command or _call_text(world, lineup, about),
        "out": str(store.folder),
        "results": results,
    }
    comparison["summary"] = summarise(comparison)
    store.save_comparison(comparison)
    from pathlearn.experiments.report import write_report  # Plotting takes a second to load.

    write_report(comparison, store)
    outcome = load_comparison(store.folder)
    outcome.reused = reused
    return outcome


def _check_counts(least: int, **counts: int) -> None:
    for name, count in counts.items():
        if not is_whole(count):
            raise InputError(f"{name} must be a whole number, not {count!r}")
        check_range(name, count, least)


def _report_failures(results: Sequence[Saved]) -> None:
    firsts = {each["label"]: each for each in reversed(results) if each["error"]}
    for label, first in reversed(firsts.items()):
        _log.warning("%s failed, first on seed %d: %s", label, first["seed"], first["error"])


def _call_text(world: object, lineup: Sequence[AgentSpec], about: Saved) -> str:
    """A call that repeats the comparison, as far as its world and settings can be written out."""
    name = os.fspath(world) if isinstance(world, str | os.PathLike) else about["world"]
    agents = [
        (each.name, own) if (own := spelled(each.unpack()[1])) else each.name for each in lineup
    ]
    keywords = {"first_seed": about["seeds"][0]} | {
        key: about[key] for key in ("steps", "transfer_steps", "options")
    }
    given = [f"{key}={value!r}" for key, value in keywords.items() if value]
    arguments = ", ".join([repr(name), repr(agents), str(len(about["seeds"])), *given])
    return f"pathlearn.experiments.compare({arguments})"
